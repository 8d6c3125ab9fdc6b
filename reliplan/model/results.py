"""What a family's hooks return, apart from numbers and the procedure."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Protocol

import attrs

from ..base.limits import MAX_UNITS
from ..base.wording import percent
from .log import Log

Verdict = Literal["accept", "reject", "continue"]
Outcome = Literal["accept", "reject", "continue", "hold"]


class _StatesARisk(Protocol):
    """A `Claim`, as far as this layer knows one."""

    @property
    def consumer_risk(self) -> float: ...


def _plain(number: Any) -> Any:
    """A numpy number as Python's own, which JSON can hold."""
    return number.item() if hasattr(number, "item") else number


def _plain_values(figures: Mapping[str, float]) -> Mapping[str, float]:
    return {name: _plain(value) for name, value in figures.items()}


@attrs.frozen
class NoTest:
    """What `design` returns when the prior alone meets the requirement."""

    reason: str
    consumer_risk: float

    @classmethod
    def by_prior(cls, claim: _StatesARisk, risk: float) -> "NoTest":
        """With the usual reason, for a prior whose chance of a bad lot is `risk`."""
        chance, allowed = percent(risk, 3), percent(claim.consumer_risk)
        reason = (
            f"No test is needed: by the prior alone, the chance of missing the requirement is {chance}, within the "
            f"{allowed} allowed."
        )
        return cls(reason, risk)


@attrs.frozen(kw_only=True)
class Assessment:
    """The risks that a plan achieves. The core reads the classical ones off `oc`, so give only what it cannot."""

    consumer_risk: float | None = None
    """The classical one, if some lots that just meet the requirement pass more often than `oc` says."""
    posterior_consumer_risk: float | None = None
    posterior_producer_risk: float | None = None
    prior_pass_probability: float | None = None
    prior_expected_time: float | None = None
    figures: Mapping[str, float] = attrs.field(factory=dict, converter=_plain_values)
    """More results to show and to add to `achieved` in the JSON."""
    defaults: Sequence[str] = ()
    """The plan's fields that were neither given nor solved for."""
    warnings: Sequence[str] = ()


@attrs.frozen(kw_only=True)
class Bound:
    """The one-sided bound that the data support."""

    measure: str
    bound: float = attrs.field(converter=_plain)
    confidence: float = attrs.field(converter=float)
    method: str
    approximate: bool = attrs.field(default=False, converter=bool)
    """True unless the bound is valid under the plan's stopping rule."""
    side: Literal["lower", "upper"] = "lower"
    posterior_risk: float | None = attrs.field(default=None, converter=_plain)
    """The chance that this lot misses the requirement, given the prior and the log."""
    posterior: Sequence[Mapping[str, float]] | None = None
    """The posterior distribution, as rows of a table."""


@attrs.frozen
class Decision:
    """The verdict on a log."""

    verdict: Verdict
    reason: str
    step: str = ""
    """The step that gives the verdict. A family returns the step's key, and the core turns it into its number."""
    failures: int = attrs.field(default=0, converter=int)
    """The failures counted up to the verdict."""
    reading: float | None = attrs.field(default=None, converter=_plain)
    """The plan's clock at the verdict or, while the test continues, as far as the log shows."""
    continue_until: float | None = attrs.field(default=None, converter=_plain)
    assumptions_ok: bool = attrs.field(default=True, converter=bool)
    demonstrated: Bound | None = None
    warnings: Sequence[str] = ()
    path: Sequence[tuple[float, int]] = attrs.field(default=(), repr=False)
    """The clock reading and the number of failures at each event, for the decision chart."""
    log_summary: Mapping[str, Any] = attrs.field(factory=dict)
    """What the core read in the log, so that a person can check it."""
    holds: Sequence[str] = ()
    """Each reason not to act on the verdict, with its cure."""
    log: Log | None = attrs.field(default=None, repr=False, eq=False)
    """The log that was judged, for the report. Like the fingerprint, it is added by the core."""
    fingerprint: str = ""
    observed: Mapping[str, Any] | None = None
    """What the whole log shows, as the JSON of `reliplan claim`. The core adds it."""
    _display: Callable[["Decision"], str | None] | None = attrs.field(default=None, repr=False, eq=False)

    def _repr_html_(self) -> str | None:
        return self._display(self) if self._display else None

    @property
    def outcome(self) -> Outcome:
        """What to do: the verdict, or "hold" if it may not be acted on."""
        if not self.assumptions_ok or (self.holds and self.verdict == "accept"):
            return "hold"
        return self.verdict

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan decide`."""
        result = attrs.asdict(self, filter=attrs.filters.exclude("path", "log", "_display"))
        return {"outcome": self.outcome, **result, "warnings": list(self.warnings), "holds": list(self.holds)}


@attrs.frozen
class Trial:
    """A simulated test whose success is not acceptance, and depends on what the log hides."""

    log: Log
    succeeded: Callable[[Decision], bool]


@attrs.frozen
class Choices:
    """The keys of [test] that a budget may choose, where the user has not given them.

    Args:
        size: The key for how many units run, or "" if there is none. With more of them a test must be no longer, no
            harder on a good product, and no less possible.
        sizes: The values that it may take.
        others: The values to try for each other key. Along a long sequence, the cost should fall and then rise.
    """

    size: str = ""
    sizes: range = range(1, MAX_UNITS + 1)
    others: Mapping[str, Sequence[Any]] = attrs.field(factory=dict)
