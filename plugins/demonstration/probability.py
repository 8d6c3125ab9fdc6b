"""The risks of running n units to time t and allowing c failures. The failures are Binomial(n, F(t))."""

import math

from reliplan.plugin import LifeSpec, binomial_cdf, binomial_sf, special


def failing_if_bad(spec: LifeSpec, time: float) -> float:
    """F(t) at the requirement: the chance that one unit fails by this time, at the shape that makes it least."""
    return -math.expm1(-spec.lowest(lambda each: each.hazard(time, spec.claim.required)))


def consumer_risk(spec: LifeSpec, units: int, duration: float, failures: int) -> float:
    """The chance of at most this many failures at the requirement."""
    return float(binomial_cdf(failures, units, failing_if_bad(spec, duration)))


def producer_risk(spec: LifeSpec, units: int, duration: float, failures: int) -> float:
    """The chance of more than this many failures at the goal, or 0 if there is no goal."""
    goal = spec.claim.goal
    if goal is None:
        return 0.0
    failing = -math.expm1(-spec.highest(lambda each: each.hazard(duration, goal)))
    return float(binomial_sf(failures, units, failing))


def exact_duration(spec: LifeSpec, n: int, c: int) -> float:
    """The t at which BinomialCdf(c; n, F(t)) is the consumer's risk, by the inverse incomplete beta function."""
    risk = spec.claim.consumer_risk
    failing = special.betainccinv(c + 1, n - c, risk)
    if failing < 0.5:
        hazard = -math.log1p(-failing)
    else:  # Close to 1, F(t) has lost the digits of 1 - F(t), so solve for that.
        hazard = -math.log(special.betaincinv(n - c, c + 1, risk))
    return spec.highest(lambda each: each.time_for(hazard, spec.claim.required))
