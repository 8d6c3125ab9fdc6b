"""The exact chance of acceptance and the expected length of any boundary, by carrying the failure count forward."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Protocol

import attrs
import numpy as np

from ..maths import special
from ..maths.distributions import Array, binomial_cdf, binomial_pmf, binomial_sf, floats
from ..maths.quadrature import integrate
from ..model.boundary import Boundary
from ..spec.life import LifeSpec

# Standard deviations from the mean. They reach further above it, where the tail is long.
_EDGE_DEVIATIONS = np.array([-np.inf, -8, -3, 0, 3, 10, 45, 150])
# Shares of the mean. A narrow law does nothing until close to them, however long the time before.
_EARLY_SHARES = np.array([1e-7, 1e-2])
_MOST_COUNTS_BY_MATRIX = 40
_NEGLIGIBLE = 1e-40


class Process(Protocol):
    """How failures arrive between two readings. Results have a row for each quality, and a column for each count."""

    def advance(self, running: Array, counts: Array, most: int, start: float, end: float) -> Array:
        """From the chance of each count at the start, that of each from the first of them up to `most` at the end."""

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        """The chance of still having at most `most` failures."""

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        """The expected time until the end, or until there are more than `most` failures."""


def first_passage(boundary: Boundary, process: Process, qualities: int, timed: bool) -> Array:
    """Follow a test from each reading at which its rule changes to the next.

    It carries the chance that the test is still running with each count of failures. At each reading, the counts
    that accept leave from the low end, and those that have rejected are gone from the high end.

    Args:
        boundary: The rule. Its accept times must never fall.
        process: How failures arrive, at each quality.
        qualities: How many qualities the process has.
        timed: Whether to give the expected length of the test, and not its chance of acceptance.

    Returns:
        The length, or the chance, at each quality.
    """
    if list(boundary.accept_at) != sorted(boundary.accept_at):
        raise ValueError("this evaluator needs accept times that never fall")
    longest = boundary.accept_at[-1]
    reject_times = [time for time in boundary.reject_by.values() if time < longest]
    readings = sorted({*boundary.accept_at, *reject_times})
    band_starts = [*boundary.failures_from, boundary.allowed_failures + 1]
    early_rejects = sorted(
        (failure, time) for failure, time in boundary.reject_by.items() if failure <= boundary.allowed_failures
    )
    # Just before a reading, the first failure whose reject time is not yet past is the first that rejects.
    latest_rejects = list(accumulate((time for _, time in early_rejects), max))
    mosts = [*(failure - 1 for failure, _ in early_rejects), boundary.allowed_failures]

    running = np.ones((qualities, 1))  # A row for each quality, and a column for each count from `fewest` up.
    fewest = 0
    total = np.zeros(qualities)
    start = 0.0
    for end in readings:
        if not running.size:
            break
        most = mosts[bisect_left(latest_rejects, end)]
        counts = np.arange(fewest, fewest + running.shape[1], dtype=np.float64)
        if timed:
            total += (running * process.waits(counts, most, start, end)).sum(axis=1)
        if end == longest:
            if not timed:
                total += (running * process.stays(counts, most, start, end)).sum(axis=1)
            break
        running = process.advance(running, counts, most, start, end)
        accepted_counts = band_starts[bisect_right(boundary.accept_at, end)] - fewest
        if not timed:
            total += running[:, :accepted_counts].sum(axis=1)
        running = running[:, accepted_counts:]
        fewest += accepted_counts
        start = end
    return total


def _convolved(running: Array, chances: Array) -> Array:
    """The counts after a jump, whose chances depend only on its size."""
    counts, width = running.shape[1], chances.shape[1]
    if counts <= _MOST_COUNTS_BY_MATRIX:
        padded = np.concatenate((np.zeros((len(chances), counts - 1)), chances), axis=1)
        jumps = np.arange(width) - np.arange(counts)[:, None]
        return floats((running[:, None, :] @ padded[:, jumps + counts - 1])[:, 0, :])
    # A matrix grows with the square of the counts, and nearly all of it is jumps that never happen.
    likely = _without_negligible_end(chances)
    after = floats([np.convolve(row, jump)[:width] for row, jump in zip(running, likely, strict=True)])
    return _without_negligible_end(after)


def _without_negligible_end(chances: Array) -> Array:
    last = np.flatnonzero(chances.max(axis=0) > _NEGLIGIBLE).max(initial=0)
    return chances[:, : last + 1]


@attrs.frozen
class Poisson:
    """Failures in total time, at a constant rate."""

    rate: Array

    def advance(self, running: Array, counts: Array, most: int, start: float, end: float) -> Array:
        jumps = np.arange(most + 1 - counts[0])
        mean = self.rate[:, None] * (end - start)
        log_chances = jumps * np.log(mean + 1e-300) - mean - special.gammaln(jumps + 1)
        return _convolved(running, np.exp(log_chances))

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return floats(special.gammaincc(most + 1 - counts, self.rate[:, None] * (end - start)))

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        # The wait for r more failures, cut off at t, has the mean t (1 - P(r, λt)) + r / λ P(r + 1, λt), where P is
        # the regularised incomplete gamma function. Neighbouring counts differ by 1 in r, so one call gives both.
        to_reject = most + 1 - counts
        rate = self.rate[:, None]
        reached = special.gammainc(np.append(to_reject[0] + 1, to_reject), rate * (end - start))
        time_if_running = (end - start) * (1 - reached[:, 1:])
        time_if_rejected = to_reject / rate * reached[:, :-1]
        return floats(time_if_running + time_if_rejected)


@attrs.frozen
class Bernoulli:
    """Units tested one after another, from a lot too large to deplete."""

    fraction: Array

    def advance(self, running: Array, counts: Array, most: int, start: float, end: float) -> Array:
        jumps = np.arange(most + 1 - counts[0])
        return _convolved(running, binomial_pmf(jumps, end - start, self.fraction[:, None]))

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return binomial_cdf(most - counts, end - start, self.fraction[:, None])

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        # The wait for r more failures, cut off at n units, has the mean n P(X(n) < r) + r / p P(X(n + 1) > r),
        # where X(n) is the failures in n units.
        to_reject = most + 1 - counts
        fraction = self.fraction[:, None]
        units_if_running = (end - start) * self.stays(counts, most, start, end)
        units_if_rejected = to_reject * binomial_sf(to_reject, end - start + 1, fraction) / np.maximum(fraction, 1e-300)
        return units_if_running + units_if_rejected


@attrs.frozen
class Deaths:
    """Units that start together and are not replaced. All that is used of their life is its hazard, and the inverse."""

    units: int
    spec: LifeSpec
    at: Array
    checks: Sequence[float] = ()
    """If there are any, failures are found only then. Each reading at which the rule changes must be one."""

    def _hazard(self, time: float | Array) -> Array:
        return self.spec.hazard(time, self.at[:, None, None])

    def _fraction(self, start: float, end: float | Array) -> Array:
        """The chance that a unit alive at `start` fails by `end`."""
        return floats(-np.expm1(np.minimum(0, self._hazard(start) - self._hazard(end))))

    def advance(self, running: Array, counts: Array, most: int, start: float, end: float) -> Array:
        jumps = np.arange(counts[0], most + 1) - counts[:, None]
        moves = binomial_pmf(jumps, self.units - counts[:, None], self._fraction(start, end))
        return floats((running[:, None, :] @ moves)[:, 0, :])

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return binomial_cdf(most - counts, self.units - counts, self._fraction(start, end)[:, 0])

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        # The mean wait is the integral of the chance that the test is still running.
        failures_to_spare = (most - counts)[:, None]
        alive = (self.units - counts)[:, None]

        def still_running(time: Array) -> Array:
            return binomial_cdf(failures_to_spare, alive, self._fraction(start, time))

        if self.checks:
            times = floats([start, *(time for time in self.checks if start < time < end), end])
            return floats(still_running(times[:-1]) @ np.diff(times))
        return integrate(still_running, self._edges(counts, most, start, end))

    def _edges(self, counts: Array, most: int, start: float, end: float) -> Array:
        """Times from `start` to `end` that crowd around the failure that rejects, where the integrand bends."""
        # That failure's hazard is a sum of exponential spacings, with means 1/j for j from `after` to `before` - 1.
        before = self.units - counts + 1
        after = max(self.units - most, 1)
        mean = special.digamma(before) - special.digamma(after)
        deviation = np.sqrt(np.abs(special.zeta(2, after) - special.zeta(2, before)))
        around = np.maximum(0, mean[:, None] + deviation[:, None] * _EDGE_DEVIATIONS)
        hazards = np.sort(np.nan_to_num(np.hstack([around, mean[:, None] * _EARLY_SHARES])))
        times = self.spec.time_for(self._hazard(start) + hazards, self.at[:, None, None])
        last_edge = np.full((*times.shape[:2], 1), end)
        edges = np.concatenate((np.clip(times, start, end), last_edge), axis=2)
        edges[..., 0] = start
        return edges
