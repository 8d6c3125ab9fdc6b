"""The exact chance of acceptance and the expected length of any boundary, by carrying the failure count forward."""

from bisect import bisect_right
from typing import Protocol

import attrs
import numpy as np

from ..maths import special
from ..maths.distributions import Array, binomial_cdf, binomial_pmf, binomial_sf, floats
from ..maths.quadrature import integrate
from ..model.boundary import Boundary


class Process(Protocol):
    """How failures arrive between two readings. Results have a row for each quality, and a column for each count."""

    def moves(self, counts: Array, most: int, start: float, end: float) -> Array:
        """The chance of going from each count to each count from the first of them up to `most`, on a third axis."""

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        """The chance of still having at most `most` failures."""

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        """The expected time until the end, or until there are more than `most` failures."""


def first_passage(boundary: Boundary, process: Process, qualities: int, timed: bool) -> Array:
    """The expected length of the test if `timed`, or else its chance of acceptance."""
    if list(boundary.accept_at) != sorted(boundary.accept_at):
        raise ValueError("this evaluator needs accept times that never fall")
    longest = boundary.accept_at[-1]
    readings = sorted({*boundary.accept_at, *(time for time in boundary.reject_by.values() if time < longest)})
    starts = [*boundary.failures_from, boundary.allowed_failures + 1]
    early = sorted((k, time) for k, time in boundary.reject_by.items() if k <= boundary.allowed_failures)
    live, total = np.ones((qualities, 1)), np.zeros(qualities)
    fewest, start = 0, 0.0
    for end in readings:
        most = next((k - 1 for k, time in early if time >= end), boundary.allowed_failures)
        counts = np.arange(fewest, fewest + live.shape[1], dtype=np.float64)
        if not live.size:
            break
        if timed:
            total += (live * process.waits(counts, most, start, end)).sum(axis=1)
        if end == longest:
            return total if timed else total + (live * process.stays(counts, most, start, end)).sum(axis=1)
        live = (live[:, None, :] @ process.moves(counts, most, start, end))[:, 0, :]
        accepted = starts[bisect_right(boundary.accept_at, end)] - fewest
        if not timed:
            total += live[:, :accepted].sum(axis=1)
        live, fewest, start = live[:, accepted:], fewest + accepted, end
    return total


def _shifted(chances: Array, counts: int) -> Array:
    """Moves whose chances depend only on the size of the jump."""
    padded = np.concatenate((np.zeros((len(chances), counts - 1)), chances), axis=1)
    return padded[:, np.arange(chances.shape[1]) - np.arange(counts)[:, None] + counts - 1]


@attrs.frozen
class Poisson:
    """Failures in total time, at a constant rate."""

    rate: Array

    def moves(self, counts: Array, most: int, start: float, end: float) -> Array:
        jumps, mean = np.arange(most + 1 - counts[0]), self.rate[:, None] * (end - start)
        return _shifted(np.exp(jumps * np.log(mean + 1e-300) - mean - special.gammaln(jumps + 1)), len(counts))

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return floats(special.gammaincc(most + 1 - counts, self.rate[:, None] * (end - start)))

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        fatal, rate = most + 1 - counts, self.rate[:, None]
        reached = special.gammainc(np.append(fatal[0] + 1, fatal), rate * (end - start))
        return floats((end - start) * (1 - reached[:, 1:]) + fatal / rate * reached[:, :-1])


@attrs.frozen
class Bernoulli:
    """Units tested one after another, from a lot too large to deplete."""

    fraction: Array

    def moves(self, counts: Array, most: int, start: float, end: float) -> Array:
        jumps = np.arange(most + 1 - counts[0])
        return _shifted(binomial_pmf(jumps, end - start, self.fraction[:, None]), len(counts))

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return binomial_cdf(most - counts, end - start, self.fraction[:, None])

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        fatal, fraction = most + 1 - counts, self.fraction[:, None]
        stopped = fatal * binomial_sf(fatal, end - start + 1, fraction) / np.maximum(fraction, 1e-300)
        return (end - start) * self.stays(counts, most, start, end) + stopped


@attrs.frozen
class Deaths:
    """Units with Weibull lives that start together and are not replaced."""

    units: int
    shape: float
    scale: Array

    def _hazard(self, time: float | Array) -> Array:
        return np.minimum((time / self.scale[:, None, None]) ** self.shape, 1e300)

    def _fraction(self, start: float, end: float | Array) -> Array:
        return floats(-np.expm1(np.minimum(0, self._hazard(start) - self._hazard(end))))

    def moves(self, counts: Array, most: int, start: float, end: float) -> Array:
        jumps = np.arange(counts[0], most + 1) - counts[:, None]
        return binomial_pmf(jumps, self.units - counts[:, None], self._fraction(start, end))

    def stays(self, counts: Array, most: int, start: float, end: float) -> Array:
        return binomial_cdf(most - counts, self.units - counts, self._fraction(start, end)[:, 0])

    def waits(self, counts: Array, most: int, start: float, end: float) -> Array:
        # The fatal failure's hazard is a sum of exponential spacings; the edges follow its mean and its spread.
        before, after = self.units - counts + 1, max(self.units - most, 1)
        mean = special.digamma(before) - special.digamma(after)
        spread = np.sqrt(np.abs(special.zeta(2, after) - special.zeta(2, before)))
        bends = np.maximum(0, mean[:, None] + spread[:, None] * np.array([-np.inf, -8, -3, 0, 3, 10, 45, 150]))
        times = self.scale[:, None, None] * (self._hazard(start) + np.nan_to_num(bends)) ** (1 / self.shape)
        edges = np.concatenate((np.clip(times, start, end), np.full((*times.shape[:2], 1), end)), axis=2)
        edges[..., 0] = start
        room, alive = (most - counts)[:, None], (self.units - counts)[:, None]
        return integrate(lambda time: binomial_cdf(room, alive, self._fraction(start, time)), edges)
