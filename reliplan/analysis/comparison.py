"""Plans side by side, on one classical footing and in one kind of time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
from numpy.typing import ArrayLike

from ..api import Plan
from ..base.errors import SpecError
from ..base.wording import format_rounded, percent
from ..engine import risks
from ..layouts.base import Effort
from ..maths.distributions import Array, floats
from ..model.procedure import Table
from ..spec.measures import Claim
from .curves import at_severity, quality_passing


@attrs.frozen
class Entry:
    label: str
    plan: Plan
    claim: Claim
    """The first plan's, on whose scale every quality here is given."""

    @property
    def effort(self) -> Effort:
        return self.plan._evaluator.effort() if self.plan.test_needed else Effort(units=0, longest=0, unit_time=0)

    def _own(self, at: ArrayLike) -> Array:
        own = self.plan.spec.claim.measure
        if own.label == self.claim.measure.label and own.domain == self.claim.measure.domain:
            return floats(at)
        return floats([at_severity(own, severity) for severity in self.claim.measure.severity(at).tolist()])

    def oc(self, at: ArrayLike) -> Array:
        return self.plan.oc(self._own(at))

    def time(self, at: ArrayLike) -> Array:
        """The expected calendar time, or the expected units tested."""
        return self.plan.expected_time(self._own(at)) / self.effort.stations


@attrs.frozen
class Comparison:
    entries: Sequence[Entry]
    good: float
    """The goal, or a stand-in for it."""
    notes: Sequence[str]
    extra_points: Sequence[float] = ()
    left_out: Mapping[str, str] = attrs.field(factory=dict)

    @property
    def claim(self) -> Claim:
        return self.entries[0].claim

    @property
    def clock(self) -> str:
        return self.entries[0].plan.spec.time_unit if self.claim.measure.timed else "units tested"

    def _figures(self, entry: Entry) -> dict[str, Any]:
        plan, effort, at = entry.plan, entry.effort, [self.claim.required, self.good, *self.extra_points]
        chances, times = entry.oc(at).tolist(), entry.time(at).tolist()
        accepts, prior_time = not self.claim.measure.outcome, plan.achieved.get("prior_expected_time")
        return {
            "label": entry.label,
            "family": plan.family,
            "plan": plan.to_dict()["plan"],
            "risk_basis": plan.achieved["risk_basis"],
            "units": effort.units,
            "stations": effort.stations,
            "longest_time": None if effort.longest is None else effort.longest / effort.stations,
            "unit_time": effort.unit_time,
            "consumer_risk": chances[0] if accepts else 1 - chances[0],
            "producer_risk": 1 - chances[1] if accepts else None,
            "expected_time_at_requirement": times[0],
            "expected_time_at_goal": times[1],
            "prior_expected_time": None if prior_time is None else prior_time / effort.stations,
            "points": [
                {"at": x, "probability": p, "expected_time": t} for x, p, t in zip(at, chances, times, strict=True)
            ],
            "warnings": plan.warnings,
        }

    def to_dict(self) -> dict[str, Any]:
        plans = [self._figures(entry) for entry in self.entries]
        # A plan that misses its own risks would win by being too weak.
        sound = [
            row
            for row, e in zip(plans, self.entries, strict=True)
            if e.plan.spec.claim.meets_consumer_risk(e.plan.achieved["consumer_risk"])
        ]
        return {
            "quality": self.claim.measure.name,
            "clock": self.clock,
            "requirement": self.claim.required,
            "goal": self.good,
            "plans": plans,
            "shortest": min(sound, key=lambda row: row["expected_time_at_goal"], default={}).get("label"),
            "kindest": min(
                (row for row in sound if row["producer_risk"] is not None),
                key=lambda row: row["producer_risk"],
                default={},
            ).get("label"),
            "not_applicable": [{"family": name, "reason": reason} for name, reason in self.left_out.items()],
            "notes": list(self.notes),
        }

    def tables(self) -> tuple[list[Table], list[str]]:
        """The comparison for a person: its tables, and the sentences under them."""
        data, measure = self.to_dict(), self.claim.measure
        columns = {"units": "Units", "longest_time": "Longest", "expected_time_at_requirement": "Expected, bad lot"}
        columns |= {"expected_time_at_goal": "Expected, good lot", "prior_expected_time": "Expected, prior"}
        columns |= {
            "unit_time": f"Unit-{self.clock}, most",
            "consumer_risk": "Consumer's risk",
            "producer_risk": "Producer's risk",
        }
        columns = {
            name: title for name, title in columns.items() if any(row[name] is not None for row in data["plans"])
        }
        rows = [[row["label"], *(_cell(name, row[name]) for name in columns)] for row in data["plans"]]
        bad, good = measure.describe(self.claim.required), measure.describe(self.good)
        times = f"Times are calendar {self.clock} on the test clock" if measure.timed else "Lengths are in units tested"
        basis = (
            f"The risk is the chance that it is untrue that {measure.outcome}"
            if measure.outcome
            else "Both risks are classical"
        )
        tables = [
            Table(
                ["Plan", *columns.values()], rows, note=f"{times}. {basis}. A bad lot has {bad}, and a good lot {good}."
            )
        ]
        if self.extra_points:
            titles = [f"{row['label']}: {what}" for row in data["plans"] for what in ("chance", "expected")]
            cells = [
                [format_rounded(at, 6), *(text for row in data["plans"] for text in _point(row["points"][index]))]
                for index, at in enumerate(self.extra_points, 2)
            ]
            tables.append(Table([measure.label, *titles], cells))
        winners = {"shortest": "Shortest on average for a good product", "kindest": "Kindest to a good product"}
        return tables, [*(f"{text}: {data[name]}." for name, text in winners.items() if data[name]), *self.notes]


def _cell(name: str, value: float | None) -> str:
    if value is None:
        return "no limit" if name in ("longest_time", "unit_time") else "-"
    return percent(value, 3) if name.endswith("risk") else format_rounded(value, 8 if name == "units" else 4)


def _point(point: Mapping[str, float]) -> tuple[str, str]:
    return percent(point["probability"]), format_rounded(point["expected_time"])


def _footing_notes(label: str, plan: Plan, first: Plan) -> Iterator[str]:
    own, common = plan.spec.claim, first.spec.claim
    if own.measure.footing != common.measure.footing:
        found = f"is about {own.measure.footing}, and the first plan is about {common.measure.footing}"
        raise SpecError(label, f"{found}. They cannot share a table: state both requirements in the same terms.")
    shapes = {getattr(claim.measure, "shape", None) for claim in (own, common)}
    if own.measure.label != common.measure.label:
        if len(shapes) > 1:
            raise SpecError(
                label, "has another measure and another shape than the first plan. Make one of them the same."
            )
        yield f'{label} is stated in "{own.measure.label}", and was converted to "{common.measure.label}".'
    elif len(shapes) > 1:
        yield f"{label} assumes another Weibull shape than the first plan, and its figures hold for its own."
    if abs(own.measure.severity(own.required) / common.measure.severity(common.required) - 1) > 1e-6:
        yield f"{label} was designed to show {own.statement}. It is shown here at the first plan's requirement."
    if getattr(plan.spec, "factor", 1) != getattr(first.spec, "factor", 1):
        yield f"{label} has another acceleration factor than the first plan, so it runs at another stress."
    if plan.test_needed and (stations := plan._evaluator.effort().stations) > 1:
        yield f"{label} runs in total time, which is divided here among its {stations} stations."
    if not own.meets_consumer_risk(plan.achieved["consumer_risk"]):
        yield f"{label} is left out of the choice of shortest and kindest, because it misses its confidence."
    yield from (f"{label}: {sentence}" for sentence in risks.missed(own, plan.achieved))
    if plan.achieved["risk_basis"] == "posterior" and not own.measure.outcome:
        yield (
            f"{label} leans on its prior: its posterior consumer's risk is "
            f"{percent(plan.achieved['consumer_risk'], 3)}."
        )


def _stand_in(plan: Plan) -> float:
    """A round quality, better than the requirement, that the plan passes about four times in five."""
    claim, measure = plan.spec.claim, plan.spec.claim.measure
    required = float(measure.severity(claim.required))
    likely = float(measure.severity(quality_passing(plan, 0.8))) if plan.test_needed else required
    good = at_severity(measure, likely if likely < 0.9 * required else required / 2)
    return min(good, claim.required - 1) if measure.whole else min(float(format_rounded(good, 2)), measure.domain.high)


def compare(plans: Mapping[str, Plan], at: Sequence[Any] = (), left_out: Mapping[str, str] | None = None) -> Comparison:
    first = next(iter(plans.values()))
    claim = first.spec.claim
    notes = [note for label, plan in plans.items() for note in _footing_notes(label, plan, first)]
    entries = [Entry(label, plan, claim) for label, plan in plans.items()]
    good = claim.goal
    if good is None:
        good = _stand_in(first)
        notes.insert(0, f"The first spec has no goal, so {claim.measure.describe(good)} stands in for a good lot.")
    return Comparison(entries, good, notes, first._qualities(list(at)).tolist(), left_out or {})
