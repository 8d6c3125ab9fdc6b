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
    """An endless lot, and no prior. Here and in each subclass, n is the units tested and c the failures allowed."""

    spec: AttributeSpec

    def consumer_risk(self, n: int, c: int) -> float:
        """The risk that sets the sample size: BinomialCdf(c; n, 1 - R) at the required reliability R."""
        return float(binomial_cdf(c, n, 1 - self.spec.claim.required))

    def producer_risk(self, n: int, c: int) -> float:
        """The chance of more than c failures at the goal."""
        return float(binomial_sf(c, n, 1 - (self.spec.claim.goal or 0)))

    def assess(self, n: int, c: int) -> Assessment:
        """What this law adds to the classical risks."""
        return Assessment()


@attrs.frozen
class Hypergeometric(Binomial):
    """A lot of N units: a bad one holds ceil(N (1 - R)) defectives, and a good one floor(N (1 - R_goal))."""

    lot_size: int

    def _defectives(self, quality: float) -> int:
        return PassFail(self.spec, Boundary([1])).defectives(quality)

    @cached_property
    def _bad_lot_defectives(self) -> int:
        return self._defectives(self.spec.claim.required)

    @cached_property
    def _good_lot_defectives(self) -> int:
        assert self.spec.claim.goal is not None
        return self._defectives(self.spec.claim.goal)

    def consumer_risk(self, n: int, c: int) -> float:
        accepting, _ = hypergeometric_tails(c, n, self._bad_lot_defectives, self.lot_size)
        return accepting

    def producer_risk(self, n: int, c: int) -> float:
        _, rejecting = hypergeometric_tails(c, n, self._good_lot_defectives, self.lot_size)
        return rejecting

    def assess(self, n: int, c: int) -> Assessment:
        figures = {"bad_lot_defectives": self._bad_lot_defectives}
        if self.spec.claim.goal is not None:
            figures["good_lot_defectives"] = self._good_lot_defectives
        return Assessment(figures=figures)


def _beta_bends(a: float, b: float) -> list[float]:
    """Points across the bulk and the tails of Beta(a, b), so that quadrature cannot miss a narrow one."""
    mean = a / (a + b)
    std = math.sqrt(a * b / (a + b + 1)) / (a + b)
    return [mean + distance * std for distance in (-10, -3, 0, 3, 10, 40)]


@attrs.frozen
class BetaBinomial(Binomial):
    """An endless lot whose defective fraction has a Beta(alpha, beta) prior.

    The sample size is set by the posterior after all c failures, so that every accepted lot has the confidence.
    """

    alpha: float
    beta: float

    def _posterior_risk(self, n: int, k: int | Array) -> Array:
        """P(reliability < R | k failures in n). The reliability is then Beta(beta + n - k, alpha + k)."""
        return floats(special.betainc(self.beta + n - k, self.alpha + k, self.spec.claim.required))

    def consumer_risk(self, n: int, c: int) -> float:
        """P(bad | c failures in n)."""
        return float(self._posterior_risk(n, c))

    def producer_risk(self, n: int, c: int) -> float:
        """P(good | reject). The lot is rejected when its defective fraction exceeds Z, which is Beta(c + 1, n - c)."""
        a = self.alpha
        b = self.beta
        good_fraction = 1 - (self.spec.claim.goal or 0)
        bends = [0, good_fraction, 1, *_beta_bends(c + 1, n - c), *_beta_bends(a + c + 1, b + n - c)]
        edges = np.unique(np.clip(bends, 0, 1))

        def rejecting(z: Array, up_to: float) -> Array:
            """The density of Z at z, times the prior chance of a fraction between z and `up_to`."""
            log_density = special.xlogy(c, z) + special.xlog1py(n - c - 1, -z) - special.betaln(c + 1, n - c)
            between = special.betainc(b, a, 1 - z) - special.betainc(b, a, 1 - up_to)
            return floats(np.exp(log_density) * between)

        good_and_rejected = integrate(lambda z: rejecting(z, good_fraction), edges[edges <= good_fraction])
        rejected = float(integrate(lambda z: rejecting(z, 1), edges))
        return float(np.clip(good_and_rejected / max(rejected, 1e-300), 0, 1))

    def _accepted(self, n: int, c: int) -> tuple[float, float]:
        """P(bad | accept) and P(accept)."""
        failures = np.arange(c + 1.0)
        log_chances = beta_binomial_log_pmf(failures, n, self.alpha, self.beta)
        weights = np.exp(log_chances - log_chances.max())
        risk = float(np.average(self._posterior_risk(n, failures), weights=weights))
        return risk, float(np.exp(log_chances).sum())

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
    """A lot of N units whose defectives have a BetaBinomial(N, alpha, beta) prior."""

    lot_size: int

    @cached_property
    def _log_prior(self) -> Array:
        return beta_binomial_log_pmf(np.arange(self.lot_size + 1), self.lot_size, self.alpha, self.beta)

    def consumer_risk(self, n: int, c: int) -> float:
        """P(bad | c failures in n). The untested units hold BetaBinomial(N - n, alpha + c, beta + n - c) defectives."""
        room = self.spec.most_defectives(self.spec.requirement) - c
        return max(0.0, 1 - beta_binomial_cdf(room, self.lot_size - n, self.alpha + c, self.beta + n - c))

    def _places(self, n: int, c: int) -> Array:
        """Put the defectives first in the lot: the chance that each unit is the sample's (c + 1)th, and so rejects."""
        untested_before = np.arange(self.lot_size + 1) - c - 1
        return floats(np.exp(beta_binomial_log_pmf(untested_before, self.lot_size - n, c + 1, n - c)))

    def _share(self, chances: Array, most: int) -> float:
        """P(at most this many defectives | an outcome with these chances)."""
        logs = self._log_prior + np.log(chances)
        weights = np.exp(logs - logs.max())
        return float(weights[: most + 1].sum() / weights.sum())

    def producer_risk(self, n: int, c: int) -> float:
        """P(good | reject)."""
        assert self.spec.goal
        rejecting = np.cumsum(self._places(n, c))
        return self._share(rejecting, self.spec.most_defectives(self.spec.goal))

    def _accepted(self, n: int, c: int) -> tuple[float, float]:
        # A lot is accepted if the place that rejects lies past its last defective.
        at_or_past = np.cumsum(self._places(n, c)[::-1])[::-1]
        accepting = np.append(at_or_past[1:], 0)
        risk = 1 - self._share(accepting, self.spec.most_defectives(self.spec.requirement))
        return risk, float(np.exp(self._log_prior) @ accepting)


def law_of(spec: AttributeSpec) -> Binomial:
    """The law that fits the spec, by whether it has a prior and a lot size."""
    if spec.prior:
        alpha, beta = spec.prior.weights
        if spec.lot:
            return BetaHypergeometric(spec, alpha, beta, spec.lot.size)
        return BetaBinomial(spec, alpha, beta)
    if spec.lot:
        return Hypergeometric(spec, spec.lot.size)
    return Binomial(spec)
