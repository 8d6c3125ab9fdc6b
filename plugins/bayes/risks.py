"""Posterior risks, and the search for the least plan that keeps them.

Both plans reject when a random threshold Z is at most T/θ: the longest of k exponential lives for the failure-free
plan, and the sum of r of them for the hybrid. So one quadrature serves both.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import attrs
import numpy as np

from reliplan.plugin import (
    MAX_UNITS,
    Array,
    Assessment,
    NoTest,
    SpecError,
    find_root,
    floats,
    least,
    least_timed_plan,
    number,
    percent,
    special,
)

from .prior import BayesSpec

LOWER_TAILS = np.array([1e-16, 1e-10, 1e-6, 1e-3, 0.03, 0.25, 0.6, 0.9, 0.995, 1 - 1e-5, 1 - 1e-10, 1 - 1e-16])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@attrs.frozen
class Threshold:
    """The law of Z, for one number of allowed failures."""

    accept: Callable[[Array], Array]
    reject: Callable[[Array], Array]
    log_quantiles: Array
    """At LOWER_TAILS. Panels end here, where the chance of acceptance bends."""


@lru_cache(maxsize=64)
def gamma_log_quantiles(shape: float) -> Array:
    return floats(np.log(special.gammaincinv(shape, LOWER_TAILS)))


class Averages:
    """Means over the prior, on Gauss-Legendre panels in ln y, where y = V/θ is gamma distributed."""

    def __init__(self, spec: BayesSpec, threshold: Threshold) -> None:
        self.threshold, self.shape, self.prior_time = threshold, spec.prior.fitted[0], spec.prior_time
        claim = spec.claim
        self.bad, self.good = np.log(self.prior_time / spec.scale([claim.required, claim.goal or claim.required]))
        self.fixed = np.append(gamma_log_quantiles(self.shape), [self.bad, self.good])
        # After an acceptance against a gloomy prior, the mass lies where neither the prior nor Z has any.
        self.updated = gamma_log_quantiles(self.shape + math.exp(threshold.log_quantiles[6]))

    def _nodes(self, time: float) -> tuple[Array, Array, Array]:
        """ln y, T/θ, and the log of the prior's weight at each node."""
        ratio = time / self.prior_time
        moving = (self.threshold.log_quantiles - math.log(ratio), self.updated - math.log1p(ratio))
        edges = np.concatenate((self.fixed, *moving, self.fixed[:-2:2] - math.log1p(ratio)))
        edges.sort()
        half = (edges[1:] - edges[:-1])[:, None] / 2
        log_y = (edges[:-1, None] + half * (1 + _NODES)).ravel()
        y = np.exp(log_y)
        return log_y, y * ratio, self.shape * log_y - y - math.lgamma(self.shape) + np.log(half * _WEIGHTS).ravel()

    @staticmethod
    def _share(log_weights: Array, chances: Array, part: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> float:
        logs = log_weights + np.log(chances)
        if not np.isfinite(most := logs.max()):
            return 0.0
        weights = np.exp(logs - most)
        return float(weights @ part / weights.sum())

    def consumer_risk(self, time: float) -> float:
        """P(θ ≤ θ1 | accept)."""
        log_y, exposure, log_weights = self._nodes(time)
        return self._share(log_weights, self.threshold.accept(exposure), log_y > self.bad)

    def producer_risk(self, time: float) -> float:
        """P(θ ≥ θ0 | reject)."""
        log_y, exposure, log_weights = self._nodes(time)
        return self._share(log_weights, self.threshold.reject(exposure), log_y < self.good)

    def assessment(
        self, spec: BayesSpec, time: float, share_run: Callable[[Array], Array], count_key: str
    ) -> Assessment:
        """`share_run(T/θ)` is the expected test time over T."""
        _, exposure, log_weights = self._nodes(time)
        weights = np.exp(log_weights)
        return Assessment(
            posterior_consumer_risk=self.consumer_risk(time),
            posterior_producer_risk=None if spec.claim.goal is None else self.producer_risk(time),
            prior_pass_probability=min(1.0, float(weights @ self.threshold.accept(exposure))),
            prior_expected_time=time * float(weights @ share_run(np.maximum(exposure, 1e-300))),
            figures={"prior_consumer_risk": spec.risk_after(0, 0)},
            defaults=[count_key] * (spec.claim.producer_risk is None),
        )


@attrs.frozen
class Search:
    """Finds the failures to allow and the time. `keys` name those two in [test], for error messages."""

    spec: BayesSpec
    threshold: Callable[[int], Threshold]
    keys: tuple[str, str]
    resolution: float | None
    _averages: dict[int, Averages] = attrs.field(factory=dict, init=False)

    def _of(self, failures: int) -> Averages:
        if failures not in self._averages:
            self._averages[failures] = Averages(self.spec, self.threshold(failures))
        return self._averages[failures]

    def _time(self, failures: int) -> float:
        averages, claim = self._of(failures), self.spec.claim
        start = math.log(self.spec.scale(claim.required)) + averages.threshold.log_quantiles[6]

        def excess(log_time: float) -> float:
            return math.log(averages.consumer_risk(math.exp(log_time)) / claim.consumer_risk + 1e-300)

        return math.exp(find_root(excess, start, step=0.3, bounds=(start - 100, start + 300), y_tolerance=1e-12))

    def _fair(self, failures: int, time: float) -> bool:
        claim = self.spec.claim
        return claim.producer_risk is None or claim.fair(self._of(failures).producer_risk(time))

    def solve(self, failures: int | None, time: float | None) -> tuple[int, float] | NoTest:
        claim, risk = self.spec.claim, self.spec.risk_after(0, 0)
        if failures is not None and time:
            return failures, time
        if claim.safe(risk):
            reason = (
                f"No test is needed: by the prior alone, the chance of missing the requirement is {percent(risk, 3)}"
            )
            return NoTest(f"{reason}, within the {percent(claim.consumer_risk)} allowed.", risk)
        if time:
            unsafe = least(lambda count: not claim.safe(self._of(count).consumer_risk(time)), 0, MAX_UNITS - 1)
            failures = (MAX_UNITS if unsafe is None else unsafe) - 1
            if failures < 0 or not self._fair(failures, time):
                raise SpecError(
                    self.keys[1], f"is {number(time)}, too short to keep the risks. Raise it, or remove it."
                )
            return failures, time
        highest = MAX_UNITS - 1 if failures is None else failures
        if found := least_timed_plan(self._time, self._fair, self.resolution, failures or 0, highest):
            return found
        if failures is not None:
            raise SpecError(
                self.keys[0], "is too small to keep the producer's risk. Raise it, or remove it to solve for it."
            )
        cure = "Move the goal further from the requirement, or allow larger risks."
        raise SpecError("goal", f"needs a plan with over {MAX_UNITS} failures, which is the limit. {cure}")
