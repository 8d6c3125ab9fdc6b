"""The failure-free plan by the obvious method: adaptive quadrature over the mean life, with k counted up from 1.

No other package has this plan, so this is its peer. Times are in units of the goal's mean life.
"""

import itertools
import math

import numpy as np
from scipy import integrate, optimize, special


def solve(shape: float, scale: float, required: float, risk: float) -> tuple[int, float]:
    """The most units and the period, or zeros if no test is needed."""
    log_norm = shape * math.log(scale) - math.lgamma(shape)

    def joint(life: float, k: int, period: float, accepted: bool) -> float:
        all_fail = (1 - np.exp(-period / life)) ** k
        prior = np.exp(log_norm - (shape + 1) * np.log(life) - scale / life)
        return float(prior * (1 - all_fail if accepted else all_fail))

    def given(k: int, period: float, accepted: bool, low: float, high: float) -> float:
        part, whole = (integrate.quad(joint, *ends, (k, period, accepted))[0] for ends in ((low, high), (0, np.inf)))
        return float(part / whole)

    if special.gammaincc(shape, scale / required) > risk:
        for k in itertools.count(1):
            period = optimize.brentq(lambda time, k: given(k, time, True, 0, required) - risk, 1e-6, 50, (k,))
            if given(k, period, False, 1, np.inf) <= risk:
                return k, period
    return 0, 0.0
