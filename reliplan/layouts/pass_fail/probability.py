"""The chances of a pass/fail test that draws from a lot of known size, and the random places of its failures."""

from collections.abc import Iterator
from functools import cached_property

import attrs
import numpy as np

from ...maths import special
from ...maths.distributions import Array, floats, hypergeometric_pmf, hypergeometric_tails
from ...model.boundary import Boundary


@attrs.frozen
class Ending:
    accept_chance: float
    expected_units: float


@attrs.frozen
class Draws:
    """Units drawn without replacement, and judged by a boundary."""

    boundary: Boundary

    @cached_property
    def first_crossings(self) -> tuple[Array, Array]:
        """For each failure count k: its accept number, and the chance that k in that many were not accepted sooner.

        All orders of k failures are equally likely, so the chance is the same for every quality and every prior.
        """
        if self.boundary.reject_by:
            raise ValueError("reject_by cannot be used with a lot size")
        counts = np.arange(self.boundary.allowed_failures + 1)
        units = np.array([self.boundary.accept_time(k) for k in range(len(counts))], dtype=np.int64)
        first = np.ones(len(counts))
        if units[0] < units[-1]:
            log_factorial = special.gammaln(np.arange(units[-1] + 1) + 1.0)
            passes = units - counts
            log_paths = log_factorial[units] - log_factorial[counts] - log_factorial[passes]
            for k in range(1, len(counts)):
                # Take off the paths that first crossed at an earlier count j, and went on from there.
                j = np.flatnonzero(passes[:k] <= passes[k])
                onward = (
                    log_factorial[units[k] - units[j]] - log_factorial[k - j] - log_factorial[passes[k] - passes[j]]
                )
                first[k] = max(0.0, 1 - first[j] @ np.exp(log_paths[j] + onward - log_paths[k]))
        return floats(units), first

    def ending(self, lot: int, defectives: int) -> Ending:
        fatal = self.boundary.allowed_failures + 1
        fatal_place = fatal * (lot + 1) / (defectives + 1)  # Its expected place in the lot.
        if self.boundary.is_fixed:
            size = int(self.boundary.accept_at[0])
            passing = hypergeometric_tails(fatal - 1, size, defectives, lot)[0]
            stopped = hypergeometric_tails(fatal, size + 1, defectives + 1, lot + 1)[1]
            return Ending(passing, size * passing + fatal_place * stopped)
        units, first = self.first_crossings
        counts = np.arange(fatal)
        accepted = first * hypergeometric_pmf(counts, units, defectives, lot)
        if defectives < fatal:
            return Ending(1.0, float(accepted @ units))
        draws_saved = (fatal - counts) * (lot - units + 1) / (defectives - counts + 1)
        return Ending(float(accepted.sum()), fatal_place - float(accepted @ draws_saved))


def places_in_stream(fraction: float, rng: np.random.Generator) -> Iterator[int]:
    """The place of each defective among units that are each defective with this chance."""
    place = 0
    while fraction > 0:
        place += int(rng.geometric(fraction))
        yield place


def places_in_lot(lot: int, defectives: int, rng: np.random.Generator) -> Iterator[int]:
    """The place of each defective in a random order of the lot."""
    place = 0
    for left in range(defectives, 0, -1):
        # Give each unit a random rank: the sound ones before the next defective are those below its rank.
        place += 1 + int(rng.binomial(lot - place - left, rng.beta(1, left)))
        yield place
