"""`scipy.special`, imported on first use: it takes longer to load than a simple plan takes to design and render.

`special.gammaln(x)` is `scipy.special.gammaln(x)`, and so on for each public name. The inverse beta and gamma functions
are checked against their forward functions, because scipy 1.17.1's betaincinv is far off when a parameter is 1000.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from .search import invert

# For each inverse: its forward function, whether that rises, and the greatest value of its last argument.
_INVERSES = {
    "betaincinv": ("betainc", True, 1.0),
    "betainccinv": ("betaincc", False, 1.0),
    "gammaincinv": ("gammainc", True, sys.float_info.max),
    "gammainccinv": ("gammaincc", False, sys.float_info.max),
}
_SLACK = 1e-9


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    scipy_special = import_module("scipy.special")
    function = getattr(scipy_special, name)
    if name in _INVERSES:
        forward, rises, highest = _INVERSES[name]
        function = _checked(function, getattr(scipy_special, forward), rises, highest)
    globals()[name] = function  # Later uses find it without coming here.
    return function


def _checked(inverse: Any, forward: Any, rises: bool, highest: float) -> Callable[..., Any]:
    """The inverse, with each result that the forward function does not bear out found again by bisection."""

    def checked(*arguments: Any, **options: Any) -> Any:
        result = inverse(*arguments, **options)
        *parameters, chance = arguments[: inverse.nin]
        is_one = isinstance(result, float)  # Plain floats are several times quicker, and most calls have one.
        x, chance = (float(result), float(chance)) if is_one else (result, np.asarray(chance))
        below = forward(*parameters, x * (1 - _SLACK))
        capped: Any = min if is_one else np.minimum
        above = forward(*parameters, capped(x * (1 + _SLACK) + 1e-300, highest))
        least, most = (below, above) if rises else (above, below)
        if is_one and least <= chance * (1 + _SLACK) and most >= chance * (1 - _SLACK):
            return result
        is_wrong = (least > chance * (1 + _SLACK)) | (most < chance * (1 - _SLACK))
        is_wrong = is_wrong & (chance > 0) & (chance < 1)
        if not np.any(is_wrong):
            return result
        found = invert(
            lambda x: forward(*parameters, x), np.broadcast_to(chance, np.shape(result)), rises=rises, most=highest
        )
        return np.where(is_wrong, found, result)[()]

    return checked
