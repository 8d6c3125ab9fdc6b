"""The chance that a lot is good, carried along a path of results, and a plan's posterior risks (Jeon and Ahn)."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from reliplan.plugin import Array, PassFail, beta_binomial_cdf, beta_binomial_log_pmf

from .model import FiniteLotPlan, FiniteLotSpec


class Walk:
    """P(the lot holds at most `most` defectives | the results so far), kept in `good`.

    The m untested units hold BetaBinomial(m, α, β) defectives, and there is room for x more. One more result moves
    the cumulative chance by a single term, f(x) (m - x) (α + x) / m, divided by β for a pass and by -α for a failure.
    That makes a whole table cost one step a unit, where summing each entry afresh would cost x.

    Args:
        lot_size: The units in the lot.
        most: The most defectives in a good lot, those found included.
        prior: The α and β of the beta prior.
        tested: The units tested before the walk starts.
        failures: The defectives found among them.
    """

    def __init__(
        self, lot_size: int, most: int, prior: tuple[float, float], tested: int = 0, failures: int = 0
    ) -> None:
        self.tested = tested
        self.untested = lot_size - tested
        self.room = most - failures
        self.alpha = prior[0] + failures
        self.beta = prior[1] + tested - failures
        self.good = beta_binomial_cdf(self.room, self.untested, self.alpha, self.beta)
        self.log_term = float(beta_binomial_log_pmf(self.room, self.untested, self.alpha, self.beta))

    @property
    def passes_to_certainty(self) -> int:
        """After this many more passes, the lot is good even if every untested unit is defective."""
        return self.untested - self.room

    def look_ahead(self, passes: int) -> tuple[Array, Array]:
        """The chance, and ln f(x), after each of this many more passes, which is at most `passes_to_certainty`."""
        m = self.untested
        x = self.room
        steps = np.arange(passes)
        factors = (m - steps - x) / ((m - steps) * (self.beta + steps))
        log_terms = self.log_term + np.cumsum(np.log(factors * (self.alpha + self.beta + steps)))
        rises = np.exp(log_terms) * (self.alpha + x) / (self.alpha + self.beta + steps)
        return self.good + np.cumsum(rises), log_terms

    def move(self, passes: int, good: float, log_term: float) -> None:
        """Take this many passes, with the two values that `look_ahead` gave for them."""
        self.tested += passes
        self.untested -= passes
        self.beta += passes
        self.log_term = log_term
        self.good = 1.0 if self.untested <= self.room else good

    def add_passes(self, count: int) -> None:
        """Take this many passes."""
        informative = min(count, self.passes_to_certainty)
        if informative > 0 and self.room >= 0:
            chances, log_terms = self.look_ahead(informative)
            self.move(count, chances[-1], log_terms[-1])
        else:
            self.move(count, self.good, self.log_term)

    def add_failure(self) -> None:
        """Take one failure."""
        m = self.untested
        x = self.room
        if x <= 0:
            self.good = 0.0
        elif m > x:
            self.good -= math.exp(self.log_term) * (m - x) * (self.alpha + x) / (m * self.alpha)
            self.log_term += math.log(x * (self.alpha + self.beta) / (m * self.alpha))
        self.tested += 1
        self.untested -= 1
        self.room -= 1
        self.alpha += 1


def chances_at(accept_at: Sequence[int], lot_size: int, most: int, prior: tuple[float, float]) -> Array:
    """The chance of at most `most` defectives at each accept number. Entry k is for k failures."""
    walk = Walk(lot_size, most, prior)
    chances = np.empty(len(accept_at))
    for failures, tested in enumerate(accept_at):
        if tested < walk.tested:  # A given table may repeat a number, and a walk cannot go back.
            walk = Walk(lot_size, most, prior, tested, failures)
        walk.add_passes(tested - walk.tested)
        chances[failures] = walk.good
        walk.add_failure()
    return np.clip(chances, 0, 1)


@attrs.frozen
class PosteriorRisks:
    """A plan's risks, averaged over the prior."""

    consumer_risk: float
    """P(bad | accept)."""
    producer_risk: float | None
    """P(as good as the goal | reject), or None if there is no goal."""
    pass_probability: float


def posterior_risks(spec: FiniteLotSpec, plan: FiniteLotPlan, layout: PassFail) -> PosteriorRisks:
    """Weigh the posterior at each accept number by the prior chance that the test ends there."""
    lot_size = spec.lot.size
    prior = spec.prior.weights
    units, not_sooner = layout.first_crossings
    log_endings = np.log(not_sooner) + beta_binomial_log_pmf(np.arange(len(units)), units, *prior)
    endings = np.exp(log_endings)
    passing = min(1.0, float(endings.sum()))

    weights = np.exp(log_endings - log_endings.max())
    bad = 1 - chances_at(plan.accept_at, lot_size, plan.max_defectives, prior)
    consumer_risk = float(weights @ bad / weights.sum())

    goal = spec.claim.goal
    if goal is None:
        producer_risk = None
    elif goal < len(units):  # A lot with fewer defectives than the table has rows is never rejected.
        producer_risk = 0.0
    else:
        good_and_accepted = endings @ chances_at(plan.accept_at, lot_size, int(goal), prior)
        good_and_rejected = beta_binomial_cdf(int(goal), lot_size, *prior) - good_and_accepted
        producer_risk = float(np.clip(good_and_rejected / max(1 - passing, 1e-12), 0, 1))
    return PosteriorRisks(consumer_risk, producer_risk, passing)
