"""Integration on fixed nodes, so that one array call serves many integrals.

This stands in for scipy.integrate: it measured faster, and importing that package takes longer than a whole design.
"""

from collections.abc import Callable

import numpy as np

from .distributions import Array, floats

# The tanh-sinh rule on (0, 1): its nodes crowd the ends, where t^shape has no derivative.
_STEPS = np.arange(-26, 27) / 8
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
# The nodes are symmetric, so reversing them gives 1 - x without losing digits near 1.
_WEIGHTS = np.pi / 8 * np.cosh(_STEPS) * _NODES * _NODES[::-1]


def integrate(function: Callable[[Array], Array], edges: Array) -> Array:
    """Integrate from the first edge to the last, by the tanh-sinh rule on each piece between two edges.

    A piece is mapped to (0, 1), where x = 1 / (1 + exp(-π sinh s)) and dx = π cosh(s) x (1 - x) ds. The trapezoid rule
    then takes 53 values of s, 1/8 apart. The rule does not adapt, and gives no estimate of its error.

    Source: Takahasi and Mori (1974), "Double exponential formulas for numerical integration", Publications of the
    Research Institute for Mathematical Sciences 9, 721-741.

    Args:
        function: The integrand. It is called once, with all the points of each integral along the last axis.
        edges: Each integral's edges, in order along the last axis. Put the inner ones where the function bends.

    Returns:
        The integrals, in the shape of `edges` without its last axis.
    """
    widths = np.diff(edges)[..., None]
    points = edges[..., :-1, None] + widths * _NODES
    points_by_integral = points.reshape(*edges.shape[:-1], -1)
    values = function(points_by_integral).reshape(points.shape)
    # An empty piece adds nothing, even if the function is not finite there.
    areas = np.where(widths > 0, values * widths * _WEIGHTS, 0)
    return floats(areas.sum(axis=(-1, -2)))
