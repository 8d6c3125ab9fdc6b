"""The risks of running n units to time t and allowing c failures. The failures are Binomial(n, F(t))."""

import math

from reliplan.plugin import LifeSpec, binomial_cdf, binomial_sf, special


def chance_of_failing(spec: LifeSpec, time: float, quality: float) -> float:
    """F(t): the chance that one unit of this quality fails by this time."""
    return -math.expm1(-spec.hazard(time, quality))


def consumer_risk(spec: LifeSpec, units: int, duration: float, failures: int) -> float:
    """The chance of at most this many failures at the requirement."""
    return float(binomial_cdf(failures, units, chance_of_failing(spec, duration, spec.claim.required)))


def producer_risk(spec: LifeSpec, units: int, duration: float, failures: int) -> float:
    """The chance of more than this many failures at the goal, or 0 if there is no goal."""
    if spec.claim.goal is None:
        return 0.0
    return float(binomial_sf(failures, units, chance_of_failing(spec, duration, spec.claim.goal)))


def exact_duration(spec: LifeSpec, n: int, c: int) -> float:
    """The t at which BinomialCdf(c; n, F(t)) is the consumer's risk, by the inverse incomplete beta function."""
    risk = spec.claim.consumer_risk
    failing = special.betainccinv(c + 1, n - c, risk)
    if failing < 0.5:
        hazard = -math.log1p(-failing)
    else:  # Close to 1, F(t) has lost the digits of 1 - F(t), so solve for that.
        hazard = -math.log(special.betaincinv(n - c, c + 1, risk))
    return float(spec.time_for(hazard, spec.claim.required))
