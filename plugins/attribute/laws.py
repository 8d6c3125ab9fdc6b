"""The risks of "test n units, allow c failures" under the binomial and hypergeometric laws, with or without a prior."""

import math
from functools import cached_property

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Assessment,
    Boundary,
    PassFail,
    beta_binomial_cdf,
    beta_binomial_log_pmf,
    binomial_cdf,
    binomial_sf,
    floats,
    hypergeometric_tails,
    integrate,
    special,
)

from .model import AttributeSpec


@attrs.frozen
class Binomial:
    spec: AttributeSpec

    def consumer_risk(self, n: int, c: int) -> float:
        """The risk that sets the sample size."""
        return float(binomial_cdf(c, n, 1 - self.spec.claim.required))

    def producer_risk(self, n: int, c: int) -> float:
        return float(binomial_sf(c, n, 1 - (self.spec.claim.goal or 0)))

    def assess(self, n: int, c: int) -> Assessment:
        return Assessment()


@attrs.frozen
class Hypergeometric(Binomial):
    lot: int

    @cached_property
    def counts(self) -> list[int]:
        """The defectives in a bad lot, then those in a good one if there is a goal."""
        claim, layout = self.spec.claim, PassFail(self.spec, Boundary([1]))
        return [layout.defectives(at) for at in (claim.required, claim.goal) if at is not None]

    def consumer_risk(self, n: int, c: int) -> float:
        return hypergeometric_tails(c, n, self.counts[0], self.lot)[0]

    def producer_risk(self, n: int, c: int) -> float:
        return hypergeometric_tails(c, n, self.counts[1], self.lot)[1]

    def assess(self, n: int, c: int) -> Assessment:
        return Assessment(figures=dict(zip(("bad_lot_defectives", "good_lot_defectives"), self.counts, strict=False)))


@attrs.frozen
class BetaBinomial(Binomial):
    """The sample size is set by the posterior after all c failures, so that every accepted lot has the confidence."""

    alpha: float
    beta: float

    def _posterior_risk(self, n: int, k: int | Array) -> Array:
        return floats(special.betainc(self.beta + n - k, self.alpha + k, self.spec.claim.required))

    def consumer_risk(self, n: int, c: int) -> float:
        return float(self._posterior_risk(n, c))

    def producer_risk(self, n: int, c: int) -> float:
        """The lot is rejected when its defective fraction exceeds Z, which is Beta(c + 1, n - c)."""
        a, b, good = self.alpha, self.beta, 1 - (self.spec.claim.goal or 0)
        bends = [0, good, 1]
        for x, y in ((c + 1, n - c), (a + c + 1, b + n - c)):
            spread = math.sqrt(x * y / (x + y + 1)) / (x + y)
            bends += [x / (x + y) + z * spread for z in (-10, -3, 0, 3, 10, 40)]
        edges = np.unique(np.clip(bends, 0, 1))

        def rejecting(z: Array, up_to: float) -> Array:
            density = special.xlogy(c, z) + special.xlog1py(n - c - 1, -z) - special.betaln(c + 1, n - c)
            return floats(np.exp(density) * (special.betainc(b, a, 1 - z) - special.betainc(b, a, 1 - up_to)))

        wronged = integrate(lambda z: rejecting(z, good), edges[edges <= good])
        return float(np.clip(wronged / max(float(integrate(lambda z: rejecting(z, 1), edges)), 1e-300), 0, 1))

    def _accepted(self, n: int, c: int) -> tuple[float, float]:
        """P(bad | accept) and P(accept)."""
        k = np.arange(c + 1.0)
        logs = beta_binomial_log_pmf(k, n, self.alpha, self.beta)
        return float(np.average(self._posterior_risk(n, k), weights=np.exp(logs - logs.max()))), float(
            np.exp(logs).sum()
        )

    def assess(self, n: int, c: int) -> Assessment:
        consumer_risk, passing = self._accepted(n, c)
        return Assessment(
            posterior_consumer_risk=consumer_risk,
            posterior_producer_risk=None if self.spec.claim.goal is None else self.producer_risk(n, c),
            prior_pass_probability=min(1.0, passing),
            figures={"worst_accepted_lot_risk": self.consumer_risk(n, c)},
        )


@attrs.frozen
class BetaHypergeometric(BetaBinomial):
    lot: int

    @cached_property
    def _log_prior(self) -> Array:
        return beta_binomial_log_pmf(np.arange(self.lot + 1), self.lot, self.alpha, self.beta)

    def consumer_risk(self, n: int, c: int) -> float:
        room = self.spec.most_defectives(self.spec.requirement) - c
        return max(0.0, 1 - beta_binomial_cdf(room, self.lot - n, self.alpha + c, self.beta + n - c))

    def _places(self, n: int, c: int) -> Array:
        """Put the defectives first in the lot: the chance that each unit is the sample's (c + 1)th, and so rejects."""
        return floats(np.exp(beta_binomial_log_pmf(np.arange(self.lot + 1) - c - 1, self.lot - n, c + 1, n - c)))

    def _share(self, chances: Array, most: int) -> float:
        """P(at most this many defectives | an outcome with these chances)."""
        logs = self._log_prior + np.log(chances)
        weights = np.exp(logs - logs.max())
        return float(weights[: most + 1].sum() / weights.sum())

    def producer_risk(self, n: int, c: int) -> float:
        assert self.spec.goal
        return self._share(np.cumsum(self._places(n, c)), self.spec.most_defectives(self.spec.goal))

    def _accepted(self, n: int, c: int) -> tuple[float, float]:
        accepting = np.append(np.cumsum(self._places(n, c)[::-1])[-2::-1], 0)
        risk = 1 - self._share(accepting, self.spec.most_defectives(self.spec.requirement))
        return risk, float(np.exp(self._log_prior) @ accepting)


def law_of(spec: AttributeSpec) -> Binomial:
    if spec.prior:
        weights = spec.prior.weights
        return BetaHypergeometric(spec, *weights, spec.lot.size) if spec.lot else BetaBinomial(spec, *weights)
    return Hypergeometric(spec, spec.lot.size) if spec.lot else Binomial(spec)
