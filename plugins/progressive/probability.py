"""The risks and the expected time of a progressive test.

The score v is the sum of (time / L)^shape over all units, and w is one unit's hazard by the time L. At failure r, v w
is Gamma(r) whatever the removals, and the lot is accepted if v is at least the constant k.
"""

import math
from collections.abc import Sequence

import numpy as np

from reliplan.plugin import Array, LifeSpec, floats, special

from .model import ProgressivePlan, ProgressiveSpec


def constant_range(spec: ProgressiveSpec, failures: int) -> tuple[float, float]:
    """The least k that keeps the consumer's risk, and the greatest that keeps the producer's (equation 12).

    They are Q(1 - β; r) / w at the requirement and Q(α; r) / w at the goal, where Q is the gamma quantile.
    """
    claim = spec.claim
    required_hazard = spec.hazard(spec.reference_time, claim.required)
    low = float(special.gammainccinv(failures, claim.consumer_risk) / required_hazard)
    if claim.goal is None or claim.producer_risk is None:
        return low, math.inf
    goal_hazard = max(spec.hazard(spec.reference_time, claim.goal), 1e-250)
    return low, float(special.gammaincinv(failures, claim.producer_risk) / goal_hazard)


def _hazard_needed(spec: ProgressiveSpec, plan: ProgressivePlan, at: Array) -> Array:
    """k w: the hazard that all units together must run up before failure r."""
    return plan.acceptance_constant * spec.hazard(spec.reference_time, at)


def accept_chance(spec: ProgressiveSpec, plan: ProgressivePlan, at: Array) -> Array:
    """P(accept) = 1 - GammaCdf(k w; r), at each true quality."""
    return floats(special.gammaincc(plan.failures, _hazard_needed(spec, plan, at)))


def expected_time(spec: ProgressiveSpec, plan: ProgressivePlan, moments: Array, at: Array) -> Array:
    """The expected length of the test, from the plan's `failure_moments` of power s = 1 / shape.

    With stop_early, condition on the Poisson count j of failures by the time the hazard adds up to c. The spacings are
    then c times a Dirichlet vector. That vector times an independent Gamma(j + 1) has the law of the first j + 1
    spacings, so its moment is theirs over the gamma's.
    """
    if not spec.test.stop_early:
        return floats(spec.scale(at) * moments[-1])
    r = plan.failures
    s = 1 / spec.life.shape
    c = np.minimum(_hazard_needed(spec, plan, at), 1e300)
    j = np.arange(r)
    weights = np.exp(special.xlogy(j + s, c[:, None]) - c[:, None] - special.gammaln(j + 1 + s))
    stopped_early = weights @ moments
    ran_to_last_failure = moments[-1] * special.gammainc(r + s, c)
    return floats(spec.scale(at) * (stopped_early + ran_to_last_failure))


def confidence_if(truth: LifeSpec, spec: ProgressiveSpec, plan: ProgressivePlan) -> tuple[float, int]:
    """The confidence, and the tests simulated for it: with another true shape, the score is not gamma distributed."""
    runs = max(400, min(10_000, 400_000 // plan.failures))
    spacings = np.random.default_rng(0).standard_exponential((runs, plan.failures)) / plan.at_risk
    times = truth.time_for(np.cumsum(spacings, axis=1), spec.claim.required) / spec.reference_time
    scores = spec.law.hazard(times) @ (1 + floats(plan.removals))
    return round(float((scores < plan.acceptance_constant).mean()), 2), runs


def failure_moments(at_risk: Sequence[int], power: float) -> Array:
    """E(Y_j^power) for each j, where Y_j, the hazard at failure j, is a sum of exponential spacings of rates `at_risk`.

    For a whole q above the power, E(Y^s) = ∫ u^(q-s-1) E(Y^q e^(-uY)) du / Γ(q - s). The expectation inside is the
    Laplace transform times the q-th moment of the same sum with each rate raised by u. All its terms are positive, so
    it is stable where the usual alternating sum is not.
    """
    rates = floats(at_risk)
    order = math.ceil(power) + 1
    step = 0.3
    grid = np.arange(-40, 50, step)
    total = np.zeros(len(rates))
    for log_u in np.array_split(grid, 1 + len(rates) // 200):  # In pieces, to bound the memory.
        u = np.exp(log_u)[:, None]
        # Each moment is scaled by u^q / q!, which turns the cumulant recursion into one with no factorials.
        shares = u / (rates + u)
        sums = [np.cumsum(shares**i, axis=1) for i in range(1, order + 1)]
        moments = [np.ones_like(shares)]
        for q in range(1, order + 1):
            moments.append(floats(sum(sums[i] * moments[q - 1 - i] for i in range(q))) / q)
        log_transform = -np.cumsum(np.log1p(u / rates), axis=1)
        total += (moments[-1] * np.exp(log_transform - power * log_u[:, None])).sum(axis=0)
    return total * step * math.factorial(order) / math.gamma(order - power)
