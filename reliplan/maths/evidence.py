"""What test results say of a unit's cumulative hazard, with no plan behind them.

Both kinds answer for the hazard at their own `time`, from which a life law carries it to any other.
"""

import math
from collections import Counter
from collections.abc import Iterable

import attrs
import numpy as np

from . import special
from .distributions import Array, floats


@attrs.frozen
class Tally:
    """So many failures among so many units, which all ran to one time or had one trial. Clopper and Pearson's bound."""

    units: int
    failures: int
    time: float = 1.0

    def with_more_failures(self, more: int) -> "Tally":
        return attrs.evolve(self, units=self.units + more, failures=self.failures + more)

    def bound(self, confidence: float, shape: float) -> float:
        """The failing share is at most the `confidence` quantile of Beta(failures + 1, survivors)."""
        survivors = self.units - self.failures
        if not survivors:
            return math.inf
        return _hazard(float(special.betaincinv(self.failures + 1, survivors, confidence)))

    def estimate(self, shape: float) -> float:
        return _hazard(self.failures / self.units)

    def confidence(self, hazard: float, shape: float) -> float:
        """The confidence at which `bound` is this hazard."""
        survivors = self.units - self.failures
        if not survivors:
            return 0.0
        return float(special.betainc(self.failures + 1, survivors, -math.expm1(-hazard)))


def _hazard(failing_share: float) -> float:
    return -math.log1p(-failing_share) if failing_share < 1 else math.inf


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
        merged: Counter[float] = Counter()
        for time, count in spans:
            merged[time] += count
        units = None if is_total else merged.total()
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

    def _weight(self, shape: float) -> np.float64:
        """All the units' hazards, as a multiple of one unit's at `time`."""
        return np.float64((self.times / self.time) ** shape @ self.counts)

    def bound(self, confidence: float, shape: float) -> float:
        with np.errstate(divide="ignore"):
            return float(special.gammaincinv(self.failures + 1, confidence) / self._weight(shape))

    def estimate(self, shape: float) -> float:
        with np.errstate(divide="ignore"):
            return float(self.failures / self._weight(shape)) if self.failures else 0.0

    def confidence(self, hazard: float, shape: float) -> float:
        """The confidence at which `bound` is this hazard."""
        weight = float(self._weight(shape))
        return float(special.gammainc(self.failures + 1, hazard * weight)) if weight else 0.0


Evidence = Tally | Exposure
