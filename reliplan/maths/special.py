"""`scipy.special`, imported on first use: it takes longer to load than a simple plan takes to design and render.

`special.gammaln(x)` is `scipy.special.gammaln(x)`, and so on for each public name.
"""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    function = getattr(import_module("scipy.special"), name)
    globals()[name] = function  # Later uses find it without coming here.
    return function
