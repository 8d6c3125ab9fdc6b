"""Integration on fixed nodes, so that one array call serves many integrals."""

from collections.abc import Callable

import numpy as np

from .distributions import Array, floats

# The tanh-sinh rule: its nodes crowd the ends, where t^shape has no derivative.
_STEPS = np.arange(-26, 27) / 8
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.pi / 8 * np.cosh(_STEPS) * _NODES * _NODES[::-1]


def integrate(function: Callable[[Array], Array], edges: Array) -> Array:
    """The integral from the first edge to the last, along the last axis of `edges`.

    Put the inner edges where the function bends. It is called once, with the points along the last axis.
    """
    widths = np.diff(edges)[..., None]
    points = edges[..., :-1, None] + widths * _NODES
    values = function(points.reshape(*edges.shape[:-1], -1)).reshape(points.shape)
    return floats(np.where(widths > 0, values * widths * _WEIGHTS, 0).sum(axis=(-1, -2)))
