"""The scales on which quality is stated, and the claim that a test makes on one."""

import math
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base.wording import counted, format_rounded, number
from ..maths.distributions import Array, floats
from ..maths.exact import meets
from .keys import POSITIVE, PROBABILITY, Range

_NOUNS = {"mean_life": "mean life", "b10_life": "B10 life", "characteristic_life": "characteristic life"}
_LABELS = {"mean_life": "Mean life", "b10_life": "B10 life", "characteristic_life": "Characteristic life"}


@attrs.frozen(kw_only=True)
class Measure:
    """The scale on which quality is stated: that of `at` in `oc`.

    Severity is the same scale as a rate: 0 is perfect, and more is worse. By default a quality is its own severity.
    For any other scale, override both `severity` and `quality`.

    Args:
        name: What data calls the measure, such as "mean_life".
        label: What a column or an axis calls it, such as "Mean life (hours)".
        domain: The values that a quality may take.
        footing: What is observed. Plans can be compared only if they have the same footing.
        timed: Whether the test runs on a clock.
    """

    name: str
    label: str
    domain: Range
    footing: str
    timed: bool = False
    whole: ClassVar[bool] = False
    """Whether a quality is a whole number."""
    outcome: ClassVar[str | None] = None
    """What `oc` gives the chance of, if it is not acceptance."""

    def describe(self, at: float) -> str:
        """The quality `at` as words that complete "a lot with ..."."""
        return f"a {self.label.lower()} of {format_rounded(at, 6)}"

    def severity(self, at: ArrayLike) -> Array:
        """The severity of each quality."""
        return floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        """The quality of each severity: the inverse of `severity`."""
        return floats(severity)


@attrs.frozen(kw_only=True)
class Fraction(Measure):
    """The share of units that pass."""

    name: str = "reliability"
    label: str = "Reliability"
    domain: Range = Range(0, 1, percent=True)
    footing: str = "pass/fail results"

    def describe_at_least(self, required: float) -> str:
        """The requirement, with every digit, as words that complete "an accepted lot has ..."."""
        return self.with_amount(f"at least {number(required)}")

    def with_amount(self, amount: str) -> str:
        return f"a reliability of {amount}"

    def severity(self, at: ArrayLike) -> Array:
        return 1 - floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        return 1 - floats(severity)


@attrs.frozen(kw_only=True)
class Defectives(Measure):
    """The number of defectives in a lot."""

    lot: int
    name: str = "defectives"
    label: str = "Defectives in the lot"
    footing: str = "pass/fail results"
    whole: ClassVar[bool] = True

    def describe(self, at: float) -> str:
        return f"{counted(int(at), 'defective')} in {self.lot} units"

    def severity(self, at: ArrayLike) -> Array:
        return floats(at) / self.lot

    def quality(self, severity: ArrayLike) -> Array:
        return floats(np.round(floats(severity) * self.lot))


@attrs.frozen(kw_only=True)
class Lifetime(Measure):
    """Any measure of a Weibull life of known shape. Severity is 1 / characteristic life, in use time."""

    shape: float
    unit: str
    mission_time: float | None
    timed: bool = True

    @classmethod
    def of(cls, name: str, shape: float, unit: str, mission_time: float | None) -> "Lifetime":
        if mission_time:
            label = f"Reliability at {number(mission_time)} {unit}"
            domain = PROBABILITY
        else:
            label = f"{_LABELS[name]} ({unit})"
            domain = POSITIVE
        return cls(
            name=name,
            label=label,
            domain=domain,
            footing=f"lives in {unit}",
            shape=shape,
            unit=unit,
            mission_time=mission_time,
        )

    @property
    def _per_scale(self) -> float:
        """This life, as a multiple of the characteristic life."""
        if self.name == "mean_life":
            return math.gamma(1 + 1 / self.shape)
        if self.name == "b10_life":
            return math.pow(-math.log(0.9), 1 / self.shape)
        return 1.0

    def describe(self, at: float) -> str:
        return self.with_amount(format_rounded(at, 6))

    def describe_at_least(self, required: float) -> str:
        """The requirement, with every digit, as words that complete "an accepted lot has ..."."""
        return self.with_amount(f"at least {number(required)}")

    def with_amount(self, amount: str) -> str:
        if self.mission_time:
            return f"a reliability of {amount} at {number(self.mission_time)} {self.unit}"
        return f"a {_NOUNS[self.name]} of {amount} {self.unit}"

    def severity(self, at: ArrayLike) -> Array:
        if self.mission_time:
            return floats((-np.log(floats(at))) ** (1 / self.shape) / self.mission_time)
        return self._per_scale / floats(at)

    def quality(self, severity: ArrayLike) -> Array:
        if self.mission_time:
            return floats(np.exp(-((floats(severity) * self.mission_time) ** self.shape)))
        return self._per_scale / floats(severity)


@attrs.frozen(kw_only=True)
class Rate(Measure):
    """A constant failure rate. Severity is 1 / mean life, in use time, as for a `Lifetime` of shape 1."""

    counted_in: str
    per_severity: float
    domain: Range = POSITIVE
    timed: bool = True

    @classmethod
    def per(cls, unit: str) -> "Rate":
        each = f"per {unit.removesuffix('s') if len(unit) > 2 else unit}"
        label = f"Failure rate ({each})"
        return cls(name="failure_rate", label=label, footing=f"lives in {unit}", counted_in=each, per_severity=1)

    @classmethod
    def in_fit(cls, unit: str, hours_in_unit: float) -> "Rate":
        """One FIT is one failure in 10^9 hours."""
        label = "FIT (failures per 10^9 hours)"
        per_severity = 1e9 / hours_in_unit
        return cls(name="fit", label=label, footing=f"lives in {unit}", counted_in="FIT", per_severity=per_severity)

    def with_amount(self, amount: str) -> str:
        return f"a failure rate of {amount} {self.counted_in}"

    def severity(self, at: ArrayLike) -> Array:
        return floats(at) / self.per_severity

    def quality(self, severity: ArrayLike) -> Array:
        return floats(severity) * self.per_severity


@attrs.frozen(kw_only=True)
class Claim:
    """The requirement and the goal, however the spec stated them.

    Args:
        measure: The scale of `required` and `goal`.
        statement: What an accepted lot has. It completes "an accepted lot has ...".
        required: The quality at which the consumer's risk is taken.
        consumer_risk: The most chance of accepting a lot of the required quality.
        goal: The quality that the producer expects to have, if the spec states one.
        producer_risk: The most chance of rejecting a lot as good as the goal, if the spec limits it.
    """

    measure: Measure
    statement: str
    required: float
    consumer_risk: float
    goal: float | None = None
    producer_risk: float | None = None

    def meets_consumer_risk(self, risk: float) -> bool:
        """Whether a consumer's risk meets the stated one."""
        return meets(risk, self.consumer_risk)

    def meets_producer_risk(self, risk: float) -> bool:
        """Whether a producer's risk meets the stated one, if there is one."""
        return meets(risk, self.producer_risk)
