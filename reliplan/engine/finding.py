"""What results show in each measure, under stated assumptions. It is the answer of `claim`, and `observed`."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from ..maths.distributions import floats
from ..maths.evidence import Evidence, Exposure, Tally
from ..maths.exact import meets
from ..maths.laws import EXPONENTIAL, LifeLaw, Weibull
from ..maths.search import highest
from ..model.log import Log
from ..spec.acceleration import Acceleration
from ..spec.measures import Fraction, Lifetime, Restated
from ..spec.tables import Document
from ..spec.units import HOURS_A_YEAR, hours_in

MEASURES = ("reliability", "mean_life", "b10_life", "characteristic_life", "failure_rate", "fit")
USUAL_CONFIDENCE = 0.9
Scale = Fraction | Lifetime | Restated


@attrs.frozen
class Target:
    """A requirement: the measure's name, and the value to show."""

    measure: str
    value: float
    synonym: str = attrs.field(default="", eq=False)
    """What the user called the measure, such as mtbf."""


@attrs.frozen(kw_only=True)
class Basis:
    """What is assumed, and what is asked. None is something that the user did not state."""

    time_unit: str | None = None
    law: LifeLaw | None = None
    shape_range: tuple[float, float] | None = None
    acceleration: Acceleration | None = None
    mission_time: float | None = None
    confidence: float | None = None
    requirement: Target | None = None
    document: Document = Document()


@attrs.frozen
class Estimate:
    """One measure of what a test showed. A figure with no finite value is None."""

    bound: float | None
    """On the safe side: the least life or reliability, or the most failure rate."""
    estimate: float | None


@attrs.frozen(eq=False)
class Finding:
    basis: Basis
    """Its `time_unit` is None for pass/fail results."""
    evidence: Evidence
    log: Log | None = None
    holds: Sequence[str] = ()
    """Each doubt about the log that could make the bounds too good."""

    @property
    def timed(self) -> bool:
        return self.basis.time_unit is not None

    @property
    def confidence(self) -> float:
        return self.basis.confidence or USUAL_CONFIDENCE

    @property
    def law(self) -> LifeLaw:
        return self.basis.law or EXPONENTIAL

    @property
    def has_constant_rate(self) -> bool:
        return self.law.is_exponential and self.basis.shape_range is None

    @property
    def use_unit(self) -> str | None:
        return (self.basis.acceleration and self.basis.acceleration.use_unit) or self.basis.time_unit

    @property
    def factor(self) -> float:
        return self.basis.acceleration.value if self.basis.acceleration else 1.0

    @property
    def use_time(self) -> float:
        """The evidence's own time, in use."""
        return self.evidence.time * self.factor

    @cached_property
    def scales(self) -> Mapping[str, Scale]:
        """The measures that apply, in the order of MEASURES; and then the requirement's, if it is another."""
        names = [*MEASURES, self.basis.requirement.measure] if self.basis.requirement else MEASURES
        return {name: scale for name in names if (scale := self._scale(name))}

    def _scale(self, name: str) -> Scale | None:
        unit, law = self.use_unit, self.law
        if name == "ltpd":
            base = self._scale("reliability")
            return Restated.of(name, base) if isinstance(base, Fraction | Lifetime) else None
        if unit is None:
            return Fraction() if name == "reliability" else None
        hours = hours_in(unit)
        if name == "reliability":
            mission_time = self.basis.mission_time or (self.use_time if isinstance(self.evidence, Tally) else None)
            return Lifetime.of(name, law, unit, mission_time) if mission_time else None
        if name == "afr":
            return (
                Restated.of(name, Lifetime.of("reliability", law, unit, float(HOURS_A_YEAR / hours))) if hours else None
            )
        if name in ("failure_rate", "fit"):
            applies = self.has_constant_rate and (hours or name == "failure_rate")
            return Restated.of(name, Lifetime.of("mean_life", law, unit, None)) if applies else None
        ends = self.basis.shape_range or [law.shape]
        if name == "mean_life" and not all(math.isfinite(type(law)(shape).mean) for shape in ends):
            return None
        target = self.basis.requirement
        if target and target.measure == name and target.synonym:
            return Lifetime.of(target.synonym, law, unit, None)
        return Lifetime.of(name, law, unit, None)

    @property
    def lead(self) -> Scale:
        """The measure to answer in: the requirement's, or else the first that applies."""
        if self.basis.requirement:
            return self.scales[self.basis.requirement.measure]
        return next(iter(self.scales.values()))

    def at_shape(self, shape: float) -> "Finding":
        return Finding(attrs.evolve(self.basis, law=type(self.law)(shape), shape_range=None), self.evidence)

    def _worst(self, figure: Callable[["Finding"], float], *, is_high: bool) -> float:
        if self.basis.shape_range is None:
            return figure(self)
        sign = 1 if is_high else -1
        return sign * highest(lambda shape: sign * figure(self.at_shape(shape)), *self.basis.shape_range)

    def quality_at(self, name: str, age: float) -> float:
        """`age` is the evidence's time as a multiple of the law's scale."""
        with np.errstate(all="ignore"):
            severity = floats(age) / self.use_time if self.timed else -math.expm1(-age)
            return float(self.scales[name].quality(severity))

    def bound(self, scale: Scale, confidence: float | None = None) -> float:
        """At the worst shape in the range, if there is one."""

        def at_one_shape(each: Finding) -> float:
            return each.quality_at(scale.name, each.evidence.bound(confidence or self.confidence, each.law))

        return self._worst(at_one_shape, is_high=isinstance(scale, Restated))

    def estimate(self, scale: Scale) -> float:
        return self.quality_at(scale.name, self.evidence.estimate(self.law))

    def confidence_in(self, scale: Scale, quality: float) -> float:
        """The confidence with which the results show this quality."""

        def at_one_shape(each: Finding) -> float:
            with np.errstate(all="ignore"):
                severity = each.scales[scale.name].severity(quality)
                age = severity * each.use_time if each.timed else -np.log1p(-severity)
                return each.evidence.confidence(float(age), each.law)

        return self._worst(at_one_shape, is_high=False)

    @property
    def confidence_reached(self) -> float | None:
        target = self.basis.requirement
        return self.confidence_in(self.lead, target.value) if target else None

    @property
    def shows_requirement(self) -> bool:
        return meets(1 - (self.confidence_reached or 0), 1 - self.confidence)

    @property
    def approximate(self) -> bool:
        return isinstance(self.evidence, Exposure) and self.evidence.failures > 0

    @property
    def method(self) -> str:
        if isinstance(self.evidence, Tally):
            return "Clopper-Pearson binomial bound; exact if the number of units was set before the test"
        name = "Weibayes (chi-square)" if isinstance(self.law, Weibull) and not self.has_constant_rate else "chi-square"
        bound = f"{name} bound with {2 * self.evidence.failures + 2} degrees of freedom"
        if self.approximate:
            return f"{bound}; conventional, and approximate as it ignores how the test was stopped"
        return f"{bound}; exact, with no failure to count"

    def estimates(self) -> dict[str, Estimate | None]:
        """Every name in MEASURES, with None for one that does not apply."""
        found: dict[str, Estimate | None] = dict.fromkeys(MEASURES)
        for name, scale in self.scales.items():
            found[name] = Estimate(_finite(self.bound(scale)), _finite(self.estimate(scale)))
        return found

    def to_dict(self) -> dict[str, Any]:
        reliability = self.scales.get("reliability")
        return {
            "units": self.evidence.units,
            "failures": self.evidence.failures,
            "confidence": self.confidence,
            "method": self.method,
            "approximate": self.approximate,
            "confidence_reached": self.confidence_reached,
            "time_unit": self.use_unit,
            "mission_time": reliability.mission_time if isinstance(reliability, Lifetime) else None,
            **{name: attrs.asdict(each) if each else None for name, each in self.estimates().items()},
        }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
