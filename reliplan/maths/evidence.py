"""What test results say of a life law's scale, with no plan behind them.

Both kinds answer with an age: their own `time`, as a multiple of the scale. For pass/fail results the law is the
exponential, so that the age is -ln(reliability).
"""

import math
from collections.abc import Iterable

import attrs
import numpy as np

from . import special
from .distributions import Array, floats
from .laws import LifeLaw


@attrs.frozen
class Tally:
    """So many failures among so many units, which all ran to one time or had one trial. Clopper and Pearson's bound."""

    units: int
    failures: int
    time: float = 1.0

    def with_more_failures(self, more: int) -> "Tally":
        return attrs.evolve(self, units=self.units + more, failures=self.failures + more)

    def bound(self, confidence: float, law: LifeLaw) -> float:
        """The failing share is at most the `confidence` quantile of Beta(failures + 1, survivors)."""
        survivors = self.units - self.failures
        if not survivors:
            return math.inf
        return _age(float(special.betaincinv(self.failures + 1, survivors, confidence)), law)

    def estimate(self, law: LifeLaw) -> float:
        return _age(self.failures / self.units, law)

    def confidence(self, age: float, law: LifeLaw) -> float:
        """The confidence at which `bound` is this age."""
        survivors = self.units - self.failures
        if not survivors:
            return 0.0
        return float(special.betainc(self.failures + 1, survivors, -np.expm1(-law.hazard(floats(age)))))


def _age(failing_share: float, law: LifeLaw) -> float:
    return float(law.age(floats(-math.log1p(-failing_share)))) if failing_share < 1 else math.inf


@attrs.frozen(eq=False)
class Exposure:
    """So many failures in the times that units worked. The chi-square bound with 2r + 2 degrees of freedom."""

    times: Array
    counts: Array
    failures: int
    units: int | None
    is_total: bool
    """Whether there is one time, that of all units together. Only a constant failure rate can then be assumed."""

    @classmethod
    def of(cls, spans: Iterable[tuple[float, int]], failures: int, *, is_total: bool) -> "Exposure":
        """`spans` are times, each with the number of units that worked for that long."""
        merged: dict[float, int] = {}
        for time, count in spans:
            merged[time] = merged.get(time, 0) + count
        units = None if is_total else sum(merged.values())
        return cls(floats(list(merged)), floats(list(merged.values())), failures, units, is_total)

    @property
    def total(self) -> float:
        return float(self.times @ self.counts)

    @property
    def time(self) -> float:
        """The longest, so that no power of a time can overflow."""
        return float(self.times[self.counts > 0].max(initial=0)) or 1.0

    def with_more_failures(self, more: int) -> "Exposure":
        return attrs.evolve(self, failures=self.failures + more)

    def _age_at(self, hazard: float, law: LifeLaw) -> float:
        """Where all the units' hazards add up to this."""
        if not (hazard and self.total):
            return math.inf if hazard else 0.0
        return law.speed_for(hazard, self.times / self.time, self.counts)

    def bound(self, confidence: float, law: LifeLaw) -> float:
        return self._age_at(float(special.gammaincinv(self.failures + 1, confidence)), law)

    def estimate(self, law: LifeLaw) -> float:
        return self._age_at(self.failures, law)

    def confidence(self, age: float, law: LifeLaw) -> float:
        """The confidence at which `bound` is this age."""
        worked = self.times > 0
        hazard = law.hazard(self.times[worked] / self.time * age) @ self.counts[worked]
        return float(special.gammainc(self.failures + 1, hazard))


Evidence = Tally | Exposure
