"""The chance that a lot is good, carried along a path of results."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from reliplan.plugin import Array, Claim, beta_binomial_cdf, beta_binomial_log_pmf


class Walk:
    """P(the lot holds at most `most` defectives | k found in n tested).

    The m untested units hold BetaBinomial(m, α, β) defectives, of which x may still be there. One more result moves
    the cumulative chance by a single term, f(x) (m - x) (α + x) / m, divided by β for a pass and by -α for a failure.
    That makes a whole table cost one step a unit, where summing each entry afresh would cost x.
    """

    def __init__(self, lot: int, most: int, prior: tuple[float, float], n: int = 0, k: int = 0) -> None:
        self.n, self.m, self.x = n, lot - n, most - k
        self.alpha, self.beta = prior[0] + k, prior[1] + n - k
        self.good = beta_binomial_cdf(self.x, self.m, self.alpha, self.beta)
        self.log_f = float(beta_binomial_log_pmf(self.x, self.m, self.alpha, self.beta))

    def ahead(self, passes: int) -> tuple[Array, Array]:
        """The chance, and ln f(x), after each of this many more passes. There must be more than x units left."""
        steps = np.arange(passes)
        factors = (self.m - steps - self.x) / ((self.m - steps) * (self.beta + steps))
        log_f = self.log_f + np.cumsum(np.log(factors * (self.alpha + self.beta + steps)))
        rises = np.exp(log_f) * (self.alpha + self.x) / (self.alpha + self.beta + steps)
        return self.good + np.cumsum(rises), log_f

    def move(self, passes: int, good: float, log_f: float) -> None:
        self.n, self.m, self.beta, self.log_f = self.n + passes, self.m - passes, self.beta + passes, log_f
        self.good = 1.0 if self.m <= self.x else good

    def passes(self, count: int) -> None:
        if (open_ := min(count, self.m - self.x)) > 0 and self.x >= 0:
            good, log_f = self.ahead(open_)
            self.move(count, good[-1], log_f[-1])
        else:
            self.move(count, self.good, self.log_f)

    def fail(self) -> None:
        if self.x <= 0:
            self.good = 0.0
        elif self.m > self.x:
            self.good -= math.exp(self.log_f) * (self.m - self.x) * (self.alpha + self.x) / (self.m * self.alpha)
            self.log_f += math.log(self.x * (self.alpha + self.beta) / (self.m * self.alpha))
        self.n, self.m, self.x, self.alpha = self.n + 1, self.m - 1, self.x - 1, self.alpha + 1


def accept_numbers(claim: Claim, lot: int, most: int, prior: tuple[float, float], max_units: int) -> Iterator[int]:
    """For k = 0, 1, ...: the least n at which the lot is good with the confidence, while that is within max_units."""
    walk, stride = Walk(lot, most, prior), 16
    for _ in range(most + 1):
        start = walk.n
        while not claim.meets_consumer_risk(1 - walk.good) and walk.n < max_units:
            good, log_f = walk.ahead(min(stride, walk.m - walk.x, max_units - walk.n))
            # The chance only rises with passes. Stop a hair early, and let claim.meets_consumer_risk judge a tie.
            last = min(len(good) - 1, int(np.searchsorted(good, 1 - claim.consumer_risk * (1 + 1e-9))))
            walk.move(last + 1, good[last], log_f[last])
            stride *= 2
        if walk.n > max_units or not claim.meets_consumer_risk(1 - walk.good):
            return
        yield walk.n
        stride = (walk.n - start) * 9 // 8 + 2
        walk.fail()


def chances_at(accept_at: Sequence[int], lot: int, most: int, prior: tuple[float, float]) -> Array:
    """The chance of at most `most` defectives at each accept number."""
    walk, chances = Walk(lot, most, prior), np.empty(len(accept_at))
    for k, n in enumerate(accept_at):
        if n < walk.n:
            walk = Walk(lot, most, prior, n, k)
        walk.passes(n - walk.n)
        chances[k] = walk.good
        walk.fail()
    return np.clip(chances, 0, 1)
