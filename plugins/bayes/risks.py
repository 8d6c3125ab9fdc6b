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


class Panels:
    """Gauss-Legendre nodes in ln y, where y = V/θ is gamma distributed. They serve test times close to `time`."""

    def __init__(self, averages: "Averages", time: float) -> None:
        ratio, shape = time / averages.prior_time, averages.shape
        moving = (averages.threshold.log_quantiles - math.log(ratio), averages.updated - math.log1p(ratio))
        edges = np.concatenate((gamma_log_quantiles(shape), (averages.bad, averages.good), *moving))
        edges.sort()
        half = (edges[1:] - edges[:-1])[:, None] / 2
        log_y = (edges[:-1, None] + half * (1 + _NODES)).ravel()
        self.time, self.y = time, np.exp(log_y)
        self.log_weights = shape * log_y - self.y + np.log(half * _WEIGHTS).ravel()
        self.good, self.bad = slice(log_y.searchsorted(averages.good)), slice(log_y.searchsorted(averages.bad), None)

    def given(self, chances: Array) -> tuple[Array, float]:
        """Weights for the posterior after an outcome with these chances, and the log of their scale."""
        logs = self.log_weights + np.log(chances)
        most = max(logs.max(), -1e300)
        return np.exp(logs - most), most


class Averages:
    """Means over the prior, for one number of allowed failures."""

    def __init__(self, spec: BayesSpec, threshold: Threshold) -> None:
        self.threshold, self.shape, self.prior_time = threshold, spec.prior.fitted[0], spec.prior_time
        self.bad, self.good = spec.log_limits
        # After an acceptance against a gloomy prior, the mass lies where neither the prior nor Z has any.
        middle = math.exp(threshold.log_quantiles[6])
        self.updated = np.append(gamma_log_quantiles(self.shape + round(middle)), gamma_log_quantiles(self.shape)[::2])
        self._reach = 0.5 / math.sqrt(self.shape + middle + 1)
        self._last: Panels | None = None

    def _panels(self, time: float) -> tuple[Panels, Array]:
        """The nodes, and T/θ at each. A small change of time moves no bend out of its panel, so they are kept."""
        if self._last is None or abs(math.log(time / self._last.time)) > self._reach:
            self._last = Panels(self, time)
        return self._last, self._last.y * (time / self.prior_time)

    def consumer_risk(self, time: float) -> float:
        """P(θ ≤ θ1 | accept)."""
        panels, exposure = self._panels(time)
        weights, _ = panels.given(self.threshold.accept(exposure))
        return float(weights[panels.bad].sum() / (weights.sum() or 1))

    def consumer_slope(self, time: float) -> tuple[float, float]:
        """The log of the consumer's risk, and its slope in ln T.

        In x = T/θ only the prior and the limit of a bad lot move with T, so the slope is two means and one density.
        """
        (panels, exposure), limit = self._panels(time), math.exp(self.bad)
        weights, scale = panels.given(self.threshold.accept(exposure))
        bad, whole = weights[panels.bad].sum(), weights.sum()
        edge = self.threshold.accept(floats(limit * time / self.prior_time)) * np.exp(
            self.shape * self.bad - limit - scale
        )
        slope = (weights[panels.bad] @ panels.y[panels.bad] - edge) / bad - weights @ panels.y / whole
        return float(np.log(bad / whole)), float(slope)

    def producer_risk(self, time: float) -> float:
        """P(θ ≥ θ0 | reject)."""
        panels, exposure = self._panels(time)
        weights, _ = panels.given(self.threshold.reject(exposure))
        return float(weights[panels.good].sum() / (weights.sum() or 1))

    def assessment(
        self, spec: BayesSpec, time: float, share_run: Callable[[Array], Array], count_key: str
    ) -> Assessment:
        """`share_run(T/θ)` is the expected test time over T."""
        panels, exposure = self._panels(time)
        weights = np.exp(panels.log_weights - math.lgamma(self.shape))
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
    _solved: dict[int, float] = attrs.field(factory=dict, init=False)

    def _of(self, failures: int) -> Averages:
        if failures not in self._averages:
            self._averages[failures] = Averages(self.spec, self.threshold(failures))
        return self._averages[failures]

    def _guess(self, failures: int, life: float) -> float:
        """T runs nearly in line with the middle of Z, so go on from the two nearest counts that are solved."""
        nearest = sorted(self._solved, key=lambda count: abs(count - failures))[:2]
        middle, *middles = (math.exp(self._of(count).threshold.log_quantiles[6]) for count in (failures, *nearest))
        times = [self._solved[count] for count in nearest]
        slope = (times[1] - times[0]) / (middles[1] - middles[0]) if len(nearest) == 2 else life
        return max(times[0] + slope * (middle - middles[0]), times[0] / 2) if nearest else life * middle

    def _time(self, failures: int) -> float:
        """The T at which the consumer's risk is the stated one: by Newton's method, or by bracketing if that strays."""
        averages, target = self._of(failures), math.log(self.spec.claim.consumer_risk)
        life = averages.prior_time / math.exp(averages.bad)
        if not failures:  # The posterior is then a gamma, so T is in closed form.
            quantile = special.gammainccinv(averages.shape, self.spec.claim.consumer_risk)
            self._solved[0] = float(life * quantile - averages.prior_time)
            return self._solved[0]
        log_time = start = math.log(self._guess(failures, life))
        for _ in range(8):
            log_risk, slope = averages.consumer_slope(math.exp(log_time))
            if not (slope < 0 and math.isfinite(step := (target - log_risk) / slope)):
                break
            log_time += min(1, max(-1, step))
            if abs(step) < 1e-6 and abs(target - log_risk) < 1e-6:
                return self._solved.setdefault(failures, math.exp(log_time))

        def excess(log_time: float) -> float:
            return math.log(averages.consumer_risk(math.exp(log_time)) + 1e-300) - target

        return math.exp(find_root(excess, start, step=0.3, bounds=(start - 100, start + 300), y_tolerance=1e-12))

    def _fair(self, failures: int, time: float) -> bool:
        claim = self.spec.claim
        return claim.producer_risk is None or claim.meets_producer_risk(self._of(failures).producer_risk(time))

    def solve(self, failures: int | None, time: float | None) -> tuple[int, float] | NoTest:
        claim, risk = self.spec.claim, self.spec.risk_after(0, 0)
        if failures is not None and time:
            return failures, time
        if claim.meets_consumer_risk(risk):
            return NoTest.by_prior(claim, risk)
        if time:
            unsafe = least(
                lambda count: not claim.meets_consumer_risk(self._of(count).consumer_risk(time)), 0, MAX_UNITS - 1
            )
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
