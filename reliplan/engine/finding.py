"""What results show in each measure, under stated assumptions. It is the answer of `claim`, and `observed`."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from ..maths.distributions import floats
from ..maths.evidence import Evidence, Exposure, Tally
from ..maths.exact import meets
from ..model.log import Log
from ..spec.acceleration import Acceleration
from ..spec.measures import Fraction, Lifetime, Rate
from ..spec.tables import Document

MEASURES = ("reliability", "mean_life", "b10_life", "characteristic_life", "failure_rate", "fit")
USUAL_CONFIDENCE = 0.9
Scale = Fraction | Lifetime | Rate


@attrs.frozen
class Target:
    """A requirement: the measure's name, and the value to show."""

    measure: str
    value: float


@attrs.frozen(kw_only=True)
class Basis:
    """What is assumed, and what is asked. None is something that the user did not state."""

    time_unit: str | None = None
    shape: float | None = None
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
    def shape(self) -> float:
        return self.basis.shape or 1.0

    @property
    def factor(self) -> float:
        return self.basis.acceleration.value if self.basis.acceleration else 1.0

    @property
    def use_time(self) -> float:
        """The evidence's own time, in use."""
        return self.evidence.time * self.factor

    @cached_property
    def scales(self) -> Mapping[str, Scale]:
        """The measures that apply, in the order of MEASURES."""
        unit = self.basis.time_unit
        if unit is None:
            return {"reliability": Fraction()}
        scales: dict[str, Scale] = {}
        mission_time = self.basis.mission_time
        if mission_time is None and isinstance(self.evidence, Tally):
            mission_time = self.use_time
        if mission_time:
            scales["reliability"] = Lifetime.of("reliability", self.shape, unit, mission_time)
        for name in ("mean_life", "b10_life", "characteristic_life"):
            scales[name] = Lifetime.of(name, self.shape, unit, None)
        if self.shape == 1:
            scales["failure_rate"] = Rate.per(unit)
            if hours := _hours_in(unit):
                scales["fit"] = Rate.in_fit(unit, hours)
        return scales

    @property
    def lead(self) -> Scale:
        """The measure to answer in: the requirement's, or else the first that applies."""
        if self.basis.requirement:
            return self.scales[self.basis.requirement.measure]
        return next(iter(self.scales.values()))

    def _quality(self, scale: Scale, hazard: float) -> float:
        if not self.timed:
            return math.exp(-hazard)
        with np.errstate(all="ignore"):
            return float(scale.quality(floats(hazard) ** (1 / self.shape) / self.use_time))

    def bound(self, scale: Scale, confidence: float | None = None) -> float:
        return self._quality(scale, self.evidence.bound(confidence or self.confidence, self.shape))

    def estimate(self, scale: Scale) -> float:
        return self._quality(scale, self.evidence.estimate(self.shape))

    def confidence_in(self, scale: Scale, quality: float) -> float:
        """The confidence with which the results show this quality."""
        with np.errstate(all="ignore"):
            hazard = (scale.severity(quality) * self.use_time) ** self.shape if self.timed else -np.log(quality)
        return self.evidence.confidence(float(hazard), self.shape)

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
        name = "chi-square" if self.shape == 1 else "Weibayes (chi-square)"
        bound = f"{name} bound with {2 * self.evidence.failures + 2} degrees of freedom"
        if self.approximate:
            return f"{bound}; conventional, and approximate as it ignores how the test was stopped"
        return f"{bound}; exact, as nothing failed"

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
            "time_unit": self.basis.time_unit,
            "mission_time": reliability.mission_time if isinstance(reliability, Lifetime) else None,
            **{name: attrs.asdict(each) if each else None for name, each in self.estimates().items()},
        }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _hours_in(time_unit: str) -> float | None:
    from ..logs.vocabulary import plain, seconds_in  # A design need not wait for the languages to load.

    seconds = seconds_in(plain(time_unit))
    return seconds / 3600 if seconds else None
