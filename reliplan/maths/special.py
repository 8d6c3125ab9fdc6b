"""`scipy.special`, imported on first use: it takes longer to load than a simple plan takes to design and render."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    function = globals()[name] = getattr(import_module("scipy.special"), name)
    return function
