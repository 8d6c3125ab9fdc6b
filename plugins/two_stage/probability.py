"""The chances of a timed test with a second stage of fresh units. One unit passes with the chance R = e^-hazard."""

import numpy as np

from reliplan.plugin import Array, floats


def second_stage_chance(units: int, hazard: Array) -> Array:
    """n (1 - R) R^(n-1): the chance of exactly one failure among the n units of the first stage."""
    return floats(-units * np.expm1(-hazard) * np.exp(-(units - 1) * hazard))


def accept_chance(units: int, extra_units: int, hazard: Array) -> Array:
    """R^n + n (1 - R) R^(n-1) R^m, with n units in the first stage and m in the second."""
    return floats(np.exp(-units * hazard) + second_stage_chance(units, hazard) * np.exp(-extra_units * hazard))
