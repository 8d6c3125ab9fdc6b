"""The chances in a burn-in (Kwon). Each of N units is defective with chance p, and at most d may be left.

y is a defective unit's cumulative hazard. K(y), the failures by then, is Binomial(N, p (1 - e^-y)), and the stop times
never rise with it. That gives each result in closed form, without the paper's backward recursion.
"""

import math
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import ArrayLike

from reliplan.plugin import Array, Bound, Boundary, binomial_pmf, binomial_sf, floats, integrate, least, special

from .model import BurnInSpec


def stop_hazard(spec: BurnInSpec, failures: ArrayLike) -> Array:
    """w(k): the y at which Binomial(N - k, π) is at most d with the confidence, where π = p e^-y / (1 - p + p e^-y)."""
    d = spec.requirement.max_defectives
    p = spec.prior.defective_fraction
    allowed_fraction = special.betaincinv(d + 1, spec.lot.size - floats(failures) - d, spec.claim.consumer_risk)
    return floats(np.maximum(0, special.logit(p) - special.logit(allowed_fraction)))


def risk_without_burn_in(spec: BurnInSpec, failures: int = 0) -> float:
    """The chance of more than d defectives among the other units, if this many fail at once."""
    return float(binomial_sf(spec.requirement.max_defectives, spec.lot.size - failures, spec.prior.defective_fraction))


def posterior_bound(spec: BurnInSpec, failures: int, time: float) -> Bound:
    """The most defectives left, with the confidence, after this many failures by this time: Binomial(N - k, π)."""
    fraction = special.expit(special.logit(spec.prior.defective_fraction) - spec.hazard(time))
    survivors = spec.lot.size - failures

    def chance_of_more(defectives: int) -> float:
        return float(binomial_sf(defectives, survivors, fraction))

    most = least(lambda defectives: spec.claim.meets_consumer_risk(chance_of_more(defectives)), 0, survivors)
    return Bound(
        measure="defectives_left",
        bound=most or 0,
        confidence=1 - spec.claim.consumer_risk,
        method="posterior; it holds under any stopping rule, but only at the assumed defective fraction",
        side="upper",
        posterior_risk=chance_of_more(spec.requirement.max_defectives),
    )


@attrs.frozen
class Performance:
    """How a table of stop times does. Each method takes the true defective fraction p."""

    spec: BurnInSpec
    boundary: Boundary

    @cached_property
    def _starts(self) -> Array:
        """Each row's first failure count."""
        return floats(self.boundary.failures_from)

    @cached_property
    def _ends(self) -> Array:
        """One more than each row's last failure count."""
        return np.append(self._starts[1:], self.spec.lot.size + 1)

    @cached_property
    def _stop_times(self) -> Array:
        return floats(self.boundary.accept_at)

    def _failing(self, time: Array, p: float) -> Array:
        """The chance that a unit is defective and has failed by this time."""
        return floats(-p * np.expm1(-self.spec.hazard(time)))

    def _at_most(self, failures: Array, time: Array, p: float) -> Array:
        """P(K ≤ failures) at this time."""
        return 1 - binomial_sf(failures, self.spec.lot.size, self._failing(time, p))

    def guarantee_holds(self, p: float) -> float:
        """With m defectives, the guarantee holds if failure m - d comes by the stop time for one failure fewer."""
        size = self.spec.lot.size
        d = self.spec.requirement.max_defectives
        reach = 9 * math.sqrt(size * p * (1 - p)) + 40  # Further from the mean, m has no weight.
        m = np.arange(max(0, int(size * p - reach)), min(size, int(size * p + reach)) + 1)
        rows = np.searchsorted(self._starts, m - d - 1, side="right") - 1
        surviving = np.exp(-self.spec.hazard(self._stop_times[rows]))
        # Averaging the misses keeps a small risk accurate, which 1 less a sum near 1 would not.
        return 1 - float(np.average(binomial_sf(d, m, surviving), weights=binomial_pmf(m, size, p)))

    def expected_time(self, p: float) -> float:
        """Between a row's time and the next one's, the test is still running while K is below the next row's count."""
        most = self._ends - 1
        highs = self._stop_times
        lows = np.append(highs[1:], 0)
        running_at_low = self._at_most(most, lows, p)
        running_at_high = self._at_most(most, highs, p)
        flat = running_at_low - running_at_high < 1e-13
        trapezoids = (highs - lows) * (running_at_low + running_at_high) / 2
        total = float(trapezoids[flat].sum())
        if flat.all():
            return total
        return total + self._integral(most[~flat, None], lows[~flat, None], highs[~flat, None], p)

    def _integral(self, most: Array, lows: Array, highs: Array, p: float) -> float:
        """The sum, over the rows of these three columns, of the integral of P(K ≤ most) from low to high."""
        # The chance falls while the mean of K passes most + 1, so the panels end around there.
        mean_failures = most + 1 + np.array([-6, 0, 8]) * np.sqrt(most + 1)
        share_failed = np.clip(mean_failures / (self.spec.lot.size * p), 0, 1)
        bends = np.clip(self.spec.time_for(-np.log1p(-share_failed)), lows, highs)
        edges = np.hstack([lows, bends, highs])
        row, panel = np.nonzero(np.diff(edges) > 0)
        panels = np.stack([edges[row, panel], edges[row, panel + 1]], axis=1)
        return float(integrate(lambda time: self._at_most(most[row], time, p), panels).sum())

    def expected_remaining(self, p: float) -> float:
        """N p less E(removed). The sum over a row of P(K ≥ k + 1) is a difference of two E min(K, r)."""
        size = self.spec.lot.size
        failing = self._failing(self._stop_times, p)

        def capped_mean(r: Array) -> Array:
            below_cap = size * failing * (1 - binomial_sf(r - 2, size - 1, failing))
            return below_cap + r * binomial_sf(r - 1, size, failing)

        removed = float((capped_mean(self._ends) - capped_mean(self._starts)).sum())
        return max(0.0, size * p - removed)
