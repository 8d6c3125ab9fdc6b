"""Fractional moments of progressively censored order statistics."""

import math
from collections.abc import Sequence

import numpy as np

from reliplan.plugin import Array, floats


def failure_moments(at_risk: Sequence[int], power: float) -> Array:
    """E(Y_j^power) for each j, where Y_j, the hazard at failure j, is a sum of exponential spacings of rates `at_risk`.

    For a whole q above the power, E(Y^s) = ∫ u^(q-s-1) E(Y^q e^(-uY)) du / Γ(q - s). The expectation inside is the
    Laplace transform times the q-th moment of the same sum with each rate raised by u. All its terms are positive, so
    it is stable where the usual alternating sum is not.
    """
    rates, order, step = floats(at_risk), math.ceil(power) + 1, 0.3
    total = np.zeros(len(rates))
    for logs in np.array_split(np.arange(-40, 50, step), 1 + len(rates) // 200):
        u = np.exp(logs)[:, None]
        # Each moment is scaled by u^q / q!, which turns the cumulant recursion into one with no factorials.
        shares = u / (rates + u)
        sums = [np.cumsum(shares**i, axis=1) for i in range(1, order + 1)]
        moments = [np.ones_like(shares)]
        for q in range(1, order + 1):
            moments.append(floats(sum(sums[i] * moments[q - 1 - i] for i in range(q))) / q)
        total += (moments[-1] * np.exp(-np.cumsum(np.log1p(u / rates), axis=1) - power * logs[:, None])).sum(axis=0)
    return total * step * math.factorial(order) / math.gamma(order - power)
