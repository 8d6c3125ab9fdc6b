"""Design reliability demonstration tests, write their procedures, and judge their logs.

The names here, `reliplan.plugin` and `reliplan.testing` are the public API. Other modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.errors import LogError, OutputError, PluginError, ReliplanError, SpecError

if TYPE_CHECKING:
    from .api import Plan
    from .engine.hooks import hookimpl
    from .engine.registry import register
    from .engine.solving import design, load
    from .model.results import Decision

__version__ = "0.1.0"

__all__ = [
    "Decision",
    "LogError",
    "OutputError",
    "Plan",
    "PluginError",
    "ReliplanError",
    "SpecError",
    "design",
    "hookimpl",
    "load",
    "register",
]

# Imported on first use, so that `reliplan --help` does not wait for numpy.
_HOMES = {
    "Decision": "model.results",
    "Plan": "api",
    "design": "engine.solving",
    "hookimpl": "engine.hooks",
    "load": "engine.solving",
    "register": "engine.registry",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'reliplan' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
