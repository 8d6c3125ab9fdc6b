"""The closed forms of Seo (2015). n units run to time t, and a first failure by the cutoff u rejects."""

import math

import numpy as np

from reliplan.plugin import Array, LifeSpec, find_root, floats, integrate

from .model import MixedPlan, MixedSpec

# Hazards of all units together, between which the chance of still running falls smoothly.
_BENDS = np.array([0, 1e-7, 1e-2, 1, 4, 12, 50, 150])


def not_rejected(spec: LifeSpec, n: int, cutoff: float, time: Array | float, at: Array | float) -> Array:
    """P(not rejected by time t) = R(t)^n + n R(t)^(n-1) (R(u) - R(t)), the second term only past the cutoff u.

    `at` is the true quality. At the plan's duration, this is the chance of acceptance.
    """
    hazard = spec.hazard(time, at)
    early = np.minimum(hazard, spec.hazard(cutoff, at))
    return floats(np.exp(-n * hazard) - n * np.exp(-(n - 1) * hazard - early) * np.expm1(early - hazard))


def expected_time(spec: LifeSpec, units: int, cutoff: float, duration: float, at: Array) -> Array:
    """The integral of P(not rejected by t) up to the duration. The paper's equations 7 and 8 are not this time."""
    qualities = at[:, None]
    bends = np.minimum(spec.time_for(_BENDS / units, qualities), duration)
    limits = np.tile([cutoff, duration], (len(at), 1))
    edges = np.sort(np.hstack([bends, limits]))
    return integrate(lambda time: not_rejected(spec, units, cutoff, time, qualities), edges)


def producer_risk(spec: MixedSpec, plan: MixedPlan) -> float:
    """The chance of rejection at the goal, or 0 if there is no goal."""
    goal = spec.claim.goal
    if goal is None:
        return 0.0
    return 1 - spec.lowest(lambda each: not_rejected(each, plan.units, plan.early_failure_cutoff, plan.duration, goal))


def zero_failure_hazard(spec: MixedSpec) -> float:
    """The paper's k0, each unit's hazard in the zero-failure plan: e^(-n k0) = β."""
    return -math.log(spec.claim.consumer_risk) / spec.units


def one_failure_hazard(spec: MixedSpec) -> float:
    """The paper's k1, each unit's hazard in the one-failure plan: R^n + n (1 - R) R^(n-1) = β, with R = e^-k1."""
    n = spec.units
    log_risk = math.log(spec.claim.consumer_risk)

    def excess(log_hazard: float) -> float:
        hazard = math.exp(log_hazard)
        return math.log1p((1 - n) * math.expm1(-hazard)) - (n - 1) * hazard - log_risk

    return math.exp(find_root(excess, -math.log(n)))


def exact_cutoff(spec: MixedSpec, duration: float) -> float | None:
    """The least u at which P(accept) is at most β for every shape, or None if the duration is out of range."""
    cutoff = spec.highest(lambda each: _cutoff(each, duration))
    return cutoff if 0 < cutoff < duration else None


def _cutoff(spec: MixedSpec, duration: float) -> float:
    """The u at which P(accept) is β: 0 if any failure could be forgiven, and the duration if none can.

    R(u) - R(t) = (β - R(t)^n) / (n R(t)^(n-1)) is the chance of a late failure that the risk has room for.
    """
    n = spec.units
    claim = spec.claim
    hazard = float(spec.hazard(duration, claim.required))
    late = (claim.consumer_risk - math.exp(-n * hazard)) * math.exp(min(700, (n - 1) * hazard)) / n
    early = -math.expm1(-hazard) - late
    if late <= 0:
        return duration
    if early <= 0:
        return 0.0
    return float(spec.time_for(-math.log1p(-early), claim.required))
