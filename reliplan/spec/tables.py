"""The tables that several families share. A method named check_* runs when its table is read."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal

import attrs

from ..base import limits
from ..base.errors import SpecError
from ..base.wording import number
from ..maths.exact import complement
from ..maths.rounding import Rounding
from .keys import (
    Count,
    Lines,
    Percentage,
    Positive,
    Probability,
    Range,
    Text,
    Time,
    TimeOrZero,
    given,
    key,
    key_like,
    not_a_key,
    one_of,
)
from .measures import B_LIFE, SYNONYMS

Shape = Annotated[float, Range(0.1, 50)]
_BetaWeight = Annotated[float, Range(0.001, 1e7)]
_COMPLEMENTS = {"confidence": "consumer_risk", "pass_probability": "producer_risk"}
# These share the first page with the operator's summary, or a page header.
_LONGEST_TEXTS = {"title": 300, "product": 400, "number": 100, "revision": 60}


@attrs.frozen
class _Point:
    """A quality, stated in one of several measures."""

    measures: ClassVar[tuple[str, ...]] = ()

    def check_measure(self) -> None:
        if self.measures:
            one_of(self, *self.measures)

    @cached_property
    def stated(self) -> str:
        """The key that the user wrote."""
        name = given(self, *self.measures)[0]
        return getattr(self, "name_given", name) if name == "bx_life" else name

    @property
    def measure(self) -> str:
        """The stated key's usual name: mean_life for mtbf."""
        return SYNONYMS.get(self.stated, self.stated)

    @property
    def value(self) -> float:
        """The quality that the user wrote."""
        value: float = getattr(self, given(self, *self.measures)[0])
        return value

    def canonical(self, keys: dict[str, Any]) -> dict[str, Any]:
        """These keys in one spelling, so that equal specs have equal fingerprints."""
        for chance, risk in _COMPLEMENTS.items():
            if chance in keys:
                keys[risk] = complement(keys.pop(chance))
        return {SYNONYMS.get(name, name): value for name, value in keys.items()}


@attrs.frozen
class Requirement(_Point):
    """The base of a [requirement] table. A subclass adds the keys that state the quality.

    Args:
        confidence: How sure the claim must be.
        consumer_risk: 1 - confidence. Exactly one of the two is given.
    """

    confidence: Probability | None = key("How sure the claim must be. Or give consumer_risk.", None)
    consumer_risk: Probability | None = key("1 - confidence: the most chance of accepting a bad lot.", None)

    def check_risk(self) -> None:
        one_of(self, "confidence", "consumer_risk")

    @property
    def risk(self) -> float:
        """The consumer's risk, however it was stated."""
        return self.consumer_risk or complement(self.confidence or 0)


@attrs.frozen
class Goal(_Point):
    """The base of a [goal] table: what the producer expects to have."""

    producer_risk: Probability | None = key("The most chance of rejecting a product that meets the goal.", None)
    pass_probability: Probability | None = key("1 - producer_risk. Without either, the chance is only reported.", None)

    def check_risk(self) -> None:
        one_of(self, "producer_risk", "pass_probability", required=False)

    @property
    def risk(self) -> float | None:
        """The producer's risk, however it was stated, or None if it was not."""
        if self.pass_probability is None:
            return self.producer_risk
        return complement(self.pass_probability)


_LIFE_MEASURES = (
    "reliability", "mean_life", "mtbf", "mttf", "b10_life", "bx_life", "characteristic_life",
    "failure_rate", "fit", "afr",
)  # fmt: skip


@attrs.frozen(slots=False)
class _LifeKeys:
    reliability: Probability | None = key("The share of units that survive mission_time.", None)
    mission_time: Time | None = key("The time, in use, at which reliability is stated.", None)
    mean_life: Time | None = key("The mean life, in use.", None)
    mtbf: Time | None = key("Another name for mean_life.", None)
    mttf: Time | None = key("Another name for mean_life.", None)
    b10_life: Time | None = key("The time, in use, by which 10% of units fail.", None)
    bx_life: Time | None = key_like(B_LIFE, "Any B-life, with its percentage for x: b1_life, b0_1_life.")
    characteristic_life: Time | None = key("The time, in use, by which 63.2% fail: the Weibull scale.", None)
    failure_rate: Positive | None = key("A constant failure rate, per unit of time in use.", None)
    fit: Positive | None = key("A constant failure rate, in failures per 10^9 hours in use.", None)
    afr: Probability | None = key("The annual failure rate: the share that fails in the first year of use.", None)
    name_given: str = not_a_key("")


@attrs.frozen(slots=False)
class _CountKeys:
    reliability: Probability | None = key("The share of units that pass.", None)
    max_defectives: Count | None = key("The most defectives in the lot. Needs lot.size.", None)


_LTPD = "The share defective in a lot that should be rejected: 1 - reliability."
_AQL = "The share defective in a lot that should be accepted: 1 - reliability."


@attrs.frozen
class LifeRequirement(_LifeKeys, Requirement):
    measures: ClassVar[tuple[str, ...]] = (*_LIFE_MEASURES, "ltpd")
    ltpd: Percentage | None = key(_LTPD, None)


@attrs.frozen
class LifeGoal(_LifeKeys, Goal):
    measures: ClassVar[tuple[str, ...]] = (*_LIFE_MEASURES, "aql", "discrimination_ratio")
    aql: Percentage | None = key(_AQL, None)
    discrimination_ratio: Annotated[float, Range(1 + 1e-9, 1e9, wording="greater than 1")] | None = key(
        "The goal's life over the requirement's.", None
    )


@attrs.frozen
class CountRequirement(_CountKeys, Requirement):
    measures: ClassVar[tuple[str, ...]] = ("reliability", "max_defectives", "ltpd")
    ltpd: Percentage | None = key(_LTPD, None)


@attrs.frozen
class CountGoal(_CountKeys, Goal):
    measures: ClassVar[tuple[str, ...]] = ("reliability", "max_defectives", "aql")
    aql: Percentage | None = key(_AQL, None)


@attrs.frozen
class Life:
    """The [life] table. Reliability at time t is exp(-(t / scale) ^ shape).

    Args:
        shape: The known Weibull shape. 1 is the exponential life.
    """

    shape: Shape = key("The known Weibull shape. 1 is the exponential life.", 1.0)


@attrs.frozen
class Lot:
    """The [lot] table.

    Args:
        size: The number of units in the lot.
    """

    size: Annotated[int, Range(1, limits.LOT_SIZE)] = key("The number of units in the lot.")


@attrs.frozen
class TimedTest:
    """The base of a timed family's [test] table.

    Args:
        time_resolution: Solved times are multiples of this. None keeps four significant digits, and 0 rounds nothing.
    """

    time_resolution: TimeOrZero | None = key(
        "Solved times are multiples of this. Default: four significant digits. 0: round nothing.", None
    )

    @property
    def rounding(self) -> Rounding:
        """The rounding that the user asked for."""
        return Rounding(self.time_resolution)


@attrs.frozen
class BetaPrior:
    """A [prior] table: a beta prior on the defective fraction. With no keys it is uniform.

    It is Beta(alpha, beta), or else Beta(1 + failures, 1 + successes).

    Args:
        alpha: The weight on failures.
        beta: The weight on successes.
        failures: Earlier failures.
        successes: Earlier successes.
    """

    alpha: _BetaWeight | None = key("The beta prior's weight on failures. Needs beta.", None)
    beta: _BetaWeight | None = key("The beta prior's weight on successes. Needs alpha.", None)
    failures: Count | None = key("Earlier failures, added to a uniform prior. Needs successes.", None)
    successes: Count | None = key("Earlier successes, added to a uniform prior. Needs failures.", None)

    def check_form(self) -> None:
        one_of(self, ("alpha", "beta"), ("failures", "successes"), required=False)

    @property
    def weights(self) -> tuple[float, float]:
        """Alpha and beta, however the prior was stated."""
        alpha = self.alpha or (1.0 + (self.failures or 0))
        beta = self.beta or (1.0 + (self.successes or 0))
        return alpha, beta

    def __str__(self) -> str:
        alpha, beta = self.weights
        return f"Beta({number(alpha)}, {number(beta)})"


@attrs.frozen
class Document:
    """The [document] table: the text of the procedure, which does not change the plan."""

    title: Text | None = key("The procedure's title.", None)
    number: Text | None = key("The document number, printed on every page.", None)
    revision: Text | None = key("The revision, printed on every page.", None)
    date: Text | None = key("The date of issue. Today's date is never filled in.", None)
    product: Text | None = key("What is tested.", None)
    subject: Literal["lot", "batch", "design"] = key("What the verdict is on.", "lot")
    shape_source: Text | None = key("Where the life law and its shape come from.", None)
    acceleration_source: Text | None = key("Where the acceleration factor, or its constants, come from.", None)
    prior_source: Text | None = key("Where the prior comes from.", None)
    author: Text | None = key("The name on the author's signature line.", None)
    reviewer: Text | None = key("The name on the reviewer's signature line.", None)
    approver: Text | None = key("The name on the approver's signature line.", None)
    sample_selection: Lines = key("How units are chosen, beyond choosing them at random.", ())
    equipment: Lines = key("The equipment; each item gets calibration fields.", ())
    conditions: Lines = key("The test conditions.", ())
    safety: Lines = key("The safety precautions.", ())
    failure_definition: Lines = key("What counts as a failure.", ())
    paper: Literal["A4", "Letter"] = key("The page size.", "A4")

    def check_lengths(self) -> None:
        for name, most in _LONGEST_TEXTS.items():
            length = len(getattr(self, name) or "")
            if length > most:
                raise SpecError(name, f"has {length} characters; shorten it to {most}.")
