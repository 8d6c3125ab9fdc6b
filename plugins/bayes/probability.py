"""The posterior risks of both plans (Jeong, Jin and Yum).

The mean life θ is θ1 at the requirement and θ0 at the goal, and its prior has shape U and scale V. T is the plan's
time, and x = T/θ is the exposure.

Both plans reject when a random threshold Z is at most x: the longest of k exponential lives for the failure-free
plan, and the sum of r of them for the hybrid. So one quadrature serves both.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import attrs
import numpy as np

from reliplan.plugin import Array, Assessment, Bound, floats, special

from .model import BayesSpec

_LOWER_TAILS = np.array([1e-16, 1e-10, 1e-6, 1e-3, 0.03, 0.25, 0.6, 0.9, 0.995, 1 - 1e-5, 1 - 1e-10, 1 - 1e-16])
_MIDDLE_TAIL = 6  # The index of the one nearest to a half.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_NODES_FROM_START = 1 + _NODES


def risk_after(spec: BayesSpec, failures: int, time: float) -> float:
    """P(θ ≤ θ1) after this many failures in this total time. The posterior has shape U + failures, scale V + time."""
    limit = (spec.prior_time + time) / spec.scale(spec.claim.required)
    return float(special.gammaincc(spec.prior_shape + failures, limit))


def time_to_show(spec: BayesSpec, failures: int) -> float:
    """The total time after which a lot with this many failures has the confidence: θ1 Q(C; U + failures) - V."""
    quantile = special.gammainccinv(spec.prior_shape + failures, spec.claim.consumer_risk)
    return float(spec.scale(spec.claim.required) * quantile - spec.prior_time)


def posterior_bound(spec: BayesSpec, failures: int, time: float) -> Bound:
    """The quality that the lot exceeds with the confidence, after this many failures in this total time."""
    claim = spec.claim
    quantile = special.gammainccinv(spec.prior_shape + failures, claim.consumer_risk)
    return Bound(
        measure=claim.measure.name,
        bound=spec.quality((spec.prior_time + time) / quantile),
        confidence=1 - claim.consumer_risk,
        method="posterior, from the inverted gamma prior; it holds under any stopping rule",
        posterior_risk=risk_after(spec, failures, time),
    )


@attrs.frozen(kw_only=True)
class Threshold:
    """The law of Z, for one number of allowed failures. Each function takes the exposure x."""

    accept: Callable[[Array], Array]
    reject: Callable[[Array], Array]
    share_run: Callable[[Array], Array]
    """The expected test time over T."""
    log_quantiles: Array
    """At _LOWER_TAILS. Panels end here, where the chance of acceptance bends."""

    @property
    def middle(self) -> float:
        """A value near the median of Z."""
        return math.exp(self.log_quantiles[_MIDDLE_TAIL])


@lru_cache(maxsize=1024)
def _gamma_log_quantiles(shape: float) -> Array:
    return floats(np.log(special.gammaincinv(shape, _LOWER_TAILS)))


def failure_free_accept(k: int, x: Array) -> Array:
    """P(accept) = 1 - (1 - e^-x)^k for k units. Its binomial expansion would cancel to noise for large k."""
    return floats(-np.expm1(k * np.log1p(-np.exp(-x))))


def failure_free_share_run(k: int, x: Array, checks: Sequence[float] = ()) -> Array:
    """E(time) / T for k units: the expected units, P(accept) e^x, times each one's expected share of T.

    That share is (1 - e^-x) / x or, with checks, the sum of each gap times the chance of working at its start.
    """
    capped = np.minimum(x, 600)  # By then the expected units have long been k.
    units = np.exp(capped) * failure_free_accept(k, capped)
    if not checks:
        return floats(units * -np.expm1(-capped) / x)
    shares = floats([0, *checks]) / checks[-1]
    return floats(units * (np.exp(-x[..., None] * shares[:-1]) @ np.diff(shares)))


@lru_cache(maxsize=256)
def _longest_life_log_quantiles(k: int) -> Array:
    return floats(np.log(-np.log(-np.expm1(np.log(_LOWER_TAILS) / k))))


def failure_free_threshold(allowed_failures: int, checks: Sequence[float] = ()) -> Threshold:
    """Z is the longest of k standard exponential lives: P(Z ≤ x) = (1 - e^-x)^k."""
    k = allowed_failures + 1
    return Threshold(
        accept=lambda x: failure_free_accept(k, x),
        reject=lambda x: np.exp(k * np.log(-np.expm1(-x))),
        share_run=lambda x: failure_free_share_run(k, x, checks),
        log_quantiles=_longest_life_log_quantiles(k),
    )


def hybrid_threshold(allowed_failures: int) -> Threshold:
    """Z is Gamma(r), where failure r rejects. E(time) / T = E min(N, r) / x, for N Poisson with mean x."""
    r = allowed_failures + 1
    return Threshold(
        accept=lambda x: special.gammaincc(r, x),
        reject=lambda x: special.gammainc(r, x),
        share_run=lambda x: floats(special.gammaincc(r, x) + r * special.gammainc(r + 1, x) / x),
        log_quantiles=_gamma_log_quantiles(r),
    )


class Panels:
    """Gauss-Legendre nodes in ln y, where y = V/θ is gamma distributed. They serve test times close to `time`.

    `good` and `bad` are the slices of the nodes that meet the goal, and that miss the requirement.
    """

    def __init__(self, averages: "Averages", time: float) -> None:
        ratio = time / averages.prior_time
        prior_edges = _gamma_log_quantiles(averages.shape)
        limits = (averages.log_bad, averages.log_good)
        threshold_edges = averages.threshold.log_quantiles - math.log(ratio)
        posterior_edges = averages.posterior_log_quantiles - math.log1p(ratio)
        edges = np.concatenate((prior_edges, limits, threshold_edges, posterior_edges))
        edges.sort()
        half_widths = (edges[1:] - edges[:-1])[:, None] / 2
        log_y = (edges[:-1, None] + half_widths * _NODES_FROM_START).ravel()

        self.time = time
        self.y = np.exp(log_y)
        self.log_weights = averages.shape * log_y - self.y + np.log(half_widths * _WEIGHTS).ravel()
        self.good = slice(log_y.searchsorted(averages.log_good))
        self.bad = slice(log_y.searchsorted(averages.log_bad), None)

    def given(self, chances: Array) -> tuple[Array, float]:
        """Weights for the posterior after an outcome with these chances, and the log of their scale."""
        logs = self.log_weights + np.log(chances)
        log_scale = max(logs.max(), -1e300)
        return np.exp(logs - log_scale), log_scale


class Averages:
    """Means over the prior, for one number of allowed failures. Each method takes the plan's time T."""

    def __init__(self, spec: BayesSpec, threshold: Threshold) -> None:
        self.spec = spec
        self.threshold = threshold
        self.shape = spec.prior_shape
        self.prior_time = spec.prior_time
        self.log_bad, self.log_good = spec.log_limits
        # After an acceptance against a gloomy prior, the mass lies where neither the prior nor Z has any.
        after_some_failures = _gamma_log_quantiles(self.shape + round(threshold.middle))
        after_no_failure = _gamma_log_quantiles(self.shape)[::2]
        self.posterior_log_quantiles = np.concatenate((after_some_failures, after_no_failure))
        self._reach = 0.5 / math.sqrt(self.shape + threshold.middle + 1)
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
        panels, exposure = self._panels(time)
        weights, log_scale = panels.given(self.threshold.accept(exposure))
        bad = weights[panels.bad].sum()
        whole = weights.sum()

        limit = math.exp(self.log_bad)
        accepting_at_limit = self.threshold.accept(floats(limit * time / self.prior_time))
        density_at_limit = accepting_at_limit * np.exp(self.shape * self.log_bad - limit - log_scale)
        slope = (weights[panels.bad] @ panels.y[panels.bad] - density_at_limit) / bad - weights @ panels.y / whole
        return float(np.log(bad / whole)), float(slope)

    def producer_risk(self, time: float) -> float:
        """P(θ ≥ θ0 | reject)."""
        panels, exposure = self._panels(time)
        weights, _ = panels.given(self.threshold.reject(exposure))
        return float(weights[panels.good].sum() / (weights.sum() or 1))

    def assessment(self, allowed_failures: int, time: float, defaults: Sequence[str]) -> Assessment:
        """All that a plan achieves over the prior. `defaults` are its fields that were neither given nor solved for."""
        panels, exposure = self._panels(time)
        weights = np.exp(panels.log_weights - math.lgamma(self.shape))
        return Assessment(
            posterior_consumer_risk=self.consumer_risk(time),
            posterior_producer_risk=None if self.spec.claim.goal is None else self.producer_risk(time),
            prior_pass_probability=min(1.0, float(weights @ self.threshold.accept(exposure))),
            prior_expected_time=time * float(weights @ self.threshold.share_run(np.maximum(exposure, 1e-300))),
            figures={
                "prior_consumer_risk": risk_after(self.spec, failures=0, time=0),
                # In either plan the worst pass has every allowed failure, and no more time than T.
                "worst_accepted_risk": risk_after(self.spec, allowed_failures, time),
            },
            defaults=defaults,
        )
