"""How a long search tells whoever is watching that it is still at work. The library itself never prints."""

from collections.abc import Callable
from contextvars import ContextVar

watcher: ContextVar[Callable[[bool], object]] = ContextVar("watcher", default=bool)
"""It is called with False for each plan that is tried, and with True when a search has ended."""
