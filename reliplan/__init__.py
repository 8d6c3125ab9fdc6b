"""Design reliability demonstration tests, write their procedures, and judge their logs.

The names here, `reliplan.plugin` and `reliplan.testing` are the public API. Other modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.errors import LogError, OutputError, PluginError, ReliplanError, SpecError
from .base.version import VERSION

if TYPE_CHECKING:
    from .api import Comparison, Finding, Plan, claim, compare, design, load, sweep
    from .engine.hooks import hookimpl
    from .engine.registry import register
    from .model.results import Decision

__version__ = VERSION

__all__ = [
    "Comparison",
    "Decision",
    "Finding",
    "LogError",
    "OutputError",
    "Plan",
    "PluginError",
    "ReliplanError",
    "SpecError",
    "claim",
    "compare",
    "design",
    "hookimpl",
    "load",
    "register",
    "sweep",
]

# Imported on first use, so that `reliplan --help` does not wait for numpy.
_HOMES = {
    "Comparison": "api",
    "Decision": "model.results",
    "Finding": "api",
    "Plan": "api",
    "claim": "api",
    "compare": "api",
    "design": "api",
    "hookimpl": "engine.hooks",
    "load": "api",
    "register": "engine.registry",
    "sweep": "api",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'reliplan' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
