"""Plans side by side, on one classical footing and in one kind of time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
from numpy.typing import ArrayLike

from ..base.errors import SpecError
from ..base.wording import format_rounded, percent
from ..engine import shortfall
from ..engine.costing import budget_of
from ..engine.solved import SolvedPlan
from ..engine.solving import spec_from
from ..maths.distributions import Array, floats
from ..maths.laws import LifeLaw
from ..spec.budget import Budget
from ..spec.measures import Claim, Defectives, Fraction, Lifetime, Measure, Restated
from ..spec.source import Source
from ..spec.unstructure import unstructure
from .curves import at_severity, quality_passing


@attrs.frozen
class Point:
    at: float
    probability: float
    expected_time: float


@attrs.frozen(kw_only=True)
class Figures:
    """One plan's row of the comparison. Times are calendar time, or units tested."""

    label: str
    family: str
    plan: Any
    risk_basis: str
    units: int | None
    stations: int
    longest_time: float | None
    unit_time: float | None
    consumer_risk: float
    producer_risk: float | None
    expected_time_at_requirement: float
    expected_time_at_goal: float
    prior_expected_time: float | None
    points: Sequence[Point]
    """At the requirement, at the goal, and then at each further quality."""
    warnings: Sequence[str]
    cost: float | None = None
    """By the comparison's budget. None if there is no budget, or no limit to what the plan takes."""
    fits: bool | None = None


@attrs.frozen
class Entry:
    label: str
    plan: SolvedPlan
    claim: Claim
    """The first plan's, on whose scale every quality here is given."""
    budget: Budget | None = None

    def _own(self, at: ArrayLike) -> Array:
        own, common = self.plan.claim.measure, self.claim.measure
        if _is_one_scale(self.plan.claim, self.claim):
            return floats(at)
        return floats([at_severity(own, severity) for severity in common.severity(at).tolist()])

    def oc(self, at: ArrayLike) -> Array:
        return self.plan.oc(self._own(at))

    def time(self, at: ArrayLike) -> Array:
        """The expected calendar time, or the expected units tested."""
        return self.plan.calendar_time(self._own(at))

    def figures(self, at: Sequence[float]) -> Figures:
        """`at` starts with the requirement and the goal."""
        plan, effort = self.plan, self.plan.effort
        points = [Point(*values) for values in zip(at, self.oc(at).tolist(), self.time(at).tolist(), strict=True)]
        bad, good = points[:2]
        cost = plan.demand.cost(self.budget) if self.budget else math.inf
        oc_is_acceptance = not self.claim.measure.outcome
        return Figures(
            label=self.label,
            family=plan.family.name,
            plan=unstructure(plan.parameters),
            risk_basis=plan.risks.basis,
            units=effort.units,
            stations=effort.stations,
            longest_time=self._in_calendar_time(effort.longest),
            unit_time=effort.unit_time,
            consumer_risk=bad.probability if oc_is_acceptance else 1 - bad.probability,
            producer_risk=1 - good.probability if oc_is_acceptance else None,
            expected_time_at_requirement=bad.expected_time,
            expected_time_at_goal=good.expected_time,
            prior_expected_time=self._in_calendar_time(plan.risks.prior_expected_time),
            points=points,
            warnings=plan.all_warnings,
            cost=cost if cost < math.inf else None,
            fits=not plan.demand.overrun(self.budget) if self.budget else None,
        )

    def _in_calendar_time(self, reading: float | None) -> float | None:
        return None if reading is None else reading / self.plan.effort.stations


@attrs.frozen
class Comparison:
    entries: Sequence[Entry]
    good: float
    """The goal, or a stand-in for it."""
    notes: Sequence[str]
    extra_points: Sequence[float] = ()
    left_out: Mapping[str, str] = attrs.field(factory=dict)
    """Why each other family has no plan."""

    @property
    def claim(self) -> Claim:
        return self.entries[0].claim

    @property
    def clock(self) -> str:
        return self.entries[0].plan.spec.time_unit if self.claim.measure.timed else "units tested"

    @cached_property
    def rows(self) -> list[Figures]:
        """With a budget they are in order of cost, and those that do not fit come last."""
        rows = [entry.figures([self.claim.required, self.good, *self.extra_points]) for entry in self.entries]
        return sorted(rows, key=lambda row: (row.fits is False, math.inf if row.cost is None else row.cost))

    @property
    def budget(self) -> Budget | None:
        return self.entries[0].budget

    def plan_of(self, label: str) -> SolvedPlan:
        return next(entry.plan for entry in self.entries if entry.label == label)

    def _sound_rows(self) -> list[Figures]:
        """A plan that misses its own confidence would win by being too weak. One that does not fit cannot be run."""
        return [row for row in self.rows if self.plan_of(row.label).shows_requirement and row.fits is not False]

    @property
    def cheapest(self) -> Figures | None:
        return next((row for row in self._sound_rows() if row.cost is not None), None)

    @property
    def shortest(self) -> str | None:
        return _least({row.label: row.expected_time_at_goal for row in self._sound_rows()})

    @property
    def kindest(self) -> str | None:
        return _least({row.label: row.producer_risk for row in self._sound_rows() if row.producer_risk is not None})

    def to_dict(self) -> dict[str, Any]:
        return {
            "quality": self.claim.measure.name,
            "clock": self.clock,
            "requirement": self.claim.required,
            "goal": self.good,
            "plans": [attrs.asdict(row) for row in self.rows],
            "shortest": self.shortest,
            "kindest": self.kindest,
            "cheapest": self.cheapest.label if self.cheapest else None,
            "least_cost": self.cheapest.cost if self.cheapest else None,
            "not_applicable": [{"family": name, "reason": reason} for name, reason in self.left_out.items()],
            "notes": list(self.notes),
        }


def _least(values: Mapping[str, float]) -> str | None:
    return min(values, key=values.__getitem__, default=None)


def compare(
    plans: Mapping[str, SolvedPlan], at: Sequence[Any] = (), left_out: Mapping[str, str] | None = None
) -> Comparison:
    first = next(iter(plans.values()))
    claim = first.claim
    notes = []
    for label, plan in plans.items():
        _check_footing(label, plan.claim, claim)
        if plan.timed and plan.spec.time_unit != first.spec.time_unit:
            units = f"runs in {plan.spec.time_unit}, and the first plan in {first.spec.time_unit}."
            raise SpecError(label, f"{units} They cannot share a table: give both the same time_unit.")
        notes += [*_footing_notes(label, plan, first), *_risk_notes(label, plan)]
    good = claim.goal
    if good is None:
        good = _stand_in(first)
        notes.insert(0, f"The first spec has no goal, so {claim.measure.describe(good)} stands in for a good lot.")
    budget = next(filter(None, (budget_of(plan.spec) for plan in plans.values())), None)
    if budget and budget == budget_of(first.spec) and all(plan.demand.overrun(budget) for plan in plans.values()):
        data = first.as_asked
        cure = shortfall.advice(first.family, spec_from(Source(data)), data, budget, data.get("test", ()))
        notes.insert(0, f"No plan fits the budget. With {first.family.name}: {cure}")
    entries = [Entry(label, plan, claim, budget) for label, plan in plans.items()]
    return Comparison(entries, good, notes, first.qualities(list(at)).tolist(), left_out or {})


def _is_one_scale(own: Claim, common: Claim) -> bool:
    """Whether a number means the same quality in both."""
    first, second = own.measure, common.measure
    if type(_base(own)) is not type(_base(common)) and (first.name, own.required) == (second.name, common.required):
        return True  # A family's own class, on the scale of the same key.
    return first.label == second.label and first.domain == second.domain


def can_convert(own: Claim, common: Claim) -> bool:
    """Severity has one meaning in our measures, and perhaps another in a family's own."""
    kinds = {type(_base(own)), type(_base(common))}
    return len(kinds) == 1 or kinds <= {Fraction, Defectives} or _is_one_scale(own, common)


def _shapes_differ(own: Claim, common: Claim) -> bool:
    return _law(own) != _law(common)


def _base(claim: Claim) -> Measure:
    return claim.measure.base if isinstance(claim.measure, Restated) else claim.measure


def _law(claim: Claim) -> LifeLaw | None:
    measure = _base(claim)
    return measure.law if isinstance(measure, Lifetime) else None


def _check_footing(label: str, own: Claim, common: Claim) -> None:
    if own.measure.footing != common.measure.footing:
        raise SpecError(
            label,
            f"is about {own.measure.footing}, and the first plan is about {common.measure.footing}. "
            "They cannot share a table: state both requirements in the same terms.",
        )
    if not can_convert(own, common):
        problem = f'is stated in "{own.measure.label}", which cannot be converted to "{common.measure.label}".'
        raise SpecError(label, f"{problem} Look at each with `reliplan oc`.")
    if not _is_one_scale(own, common) and _shapes_differ(own, common):
        raise SpecError(
            label, "has another measure and another life law or shape than the first plan. Make one of them the same."
        )


def _footing_notes(label: str, plan: SolvedPlan, first: SolvedPlan) -> Iterator[str]:
    own, common = plan.claim, first.claim
    if not _is_one_scale(own, common):
        yield f'{label} is stated in "{own.measure.label}", and was converted to "{common.measure.label}".'
    elif _shapes_differ(own, common):
        yield f"{label} assumes another life law or shape than the first plan, and its figures hold for its own."
    is_same = _is_one_scale(own, common) and own.required == common.required
    if not is_same and abs(own.measure.severity(own.required) / common.measure.severity(common.required) - 1) > 1e-6:
        yield f"{label} was designed to show {own.statement}. It is shown here at the first plan's requirement."
    if getattr(plan.spec, "factor", 1) != getattr(first.spec, "factor", 1):
        yield f"{label} has another acceleration factor than the first plan, so it runs at another stress."
    if getattr(plan.spec, "shape_range", None):
        yield f"{label} is designed for a range of shapes, and is shown here at the best estimate."
    if plan.effort.stations > 1:
        yield f"{label} runs in total time, which is divided here among its {plan.effort.stations} stations."


def _risk_notes(label: str, plan: SolvedPlan) -> Iterator[str]:
    if not plan.shows_requirement:
        yield f"{label} is left out of the choice of shortest and kindest, because it misses its confidence."
    for sentence in plan.missed_risks:
        yield f"{label}: {sentence}"
    if plan.risks.basis == "posterior" and not plan.claim.measure.outcome:
        yield f"{label} leans on its prior: its posterior consumer's risk is {percent(plan.risks.consumer_risk, 3)}."


def _stand_in(plan: SolvedPlan) -> float:
    """A round quality, better than the requirement, that the plan passes about four times in five."""
    claim, measure = plan.claim, plan.claim.measure
    required = float(measure.severity(claim.required))
    likely = float(measure.severity(quality_passing(plan, 0.8))) if plan.test_needed else required
    good = at_severity(measure, likely if likely < 0.9 * required else required / 2)
    if measure.whole:
        return min(good, claim.required - 1)
    return min(float(format_rounded(good, 2)), measure.domain.high)
