"""Confidence bounds that several layouts share."""

import math
from collections.abc import Callable

import numpy as np

from ..maths import special
from ..maths.distributions import Array, floats
from ..maths.search import find_root
from ..model.results import Bound
from ..spec.base import Spec
from ..spec.life import LifeSpec

ON_THE_TIME_SO_FAR = "chi-square on the time logged; approximate, as it ignores the stopping rule"


def ordered_bound(spec: Spec, as_good: Callable[[Array], Array]) -> Bound:
    """The quality at which a result this good, or better, has only the consumer's risk of happening.

    With results ordered as the stopping rule orders them, the bound is exact under that rule.

    Args:
        spec: Gives the measure and the confidence.
        as_good: The chance of a result at least as good as the one in hand, at each quality.
    """
    claim, measure = spec.claim, spec.claim.measure

    def excess(log_severity: float) -> float:
        quality = np.maximum(measure.quality([math.exp(log_severity)]), 1e-300)  # A life has no scale at exactly 0.
        return float(as_good(quality)[0]) - claim.consumer_risk

    start = math.log(measure.severity(claim.required))
    worst = start + 200 if measure.timed else 0.0  # A fraction cannot pass 1.
    root = find_root(excess, start, bounds=(start - 200, worst), x_tolerance=1e-11)
    return Bound(
        measure=measure.name,
        bound=float(measure.quality(math.exp(root))),
        confidence=1 - claim.consumer_risk,
        method="exact under the plan's stopping rule",
    )


def exposure_bound(spec: LifeSpec, hazard: float, degrees: int, *, approximate: bool) -> Bound:
    """The chi-square bound: the quality at which the hazards add up to the gamma quantile Q(confidence; degrees).

    Args:
        spec: Gives the Weibull shape, the measure and the confidence.
        hazard: What all the units together would have run up, for a product at the requirement.
        degrees: The number of failures if the test ended at one, and one more if it ended on the clock.
        approximate: Whether the test did not end by the rule that the bound assumes.
    """
    claim = spec.claim
    ratio = floats(hazard / special.gammainccinv(degrees, claim.consumer_risk))
    if approximate:
        method = ON_THE_TIME_SO_FAR
    else:
        method = "chi-square; exact under the plan's stopping rule"
    return Bound(
        measure=claim.measure.name,
        bound=spec.quality(float(spec.scale(claim.required) * ratio ** (1 / spec.life.shape))),
        confidence=1 - claim.consumer_risk,
        method=method,
        approximate=approximate,
    )
