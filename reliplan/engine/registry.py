"""Finding families. Only the one that is asked for is imported, and a broken one cannot break another."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib import metadata

import attrs

from ..base.errors import PluginError, SpecError
from ..base.wording import listed, suggestion
from ..spec.values import shown
from .family import Family

_registered: dict[str, Family] = {}


@attrs.frozen
class Broken:
    name: str
    distribution: str
    cause: str
    error: BaseException | None = None


def _distribution(entry: metadata.EntryPoint) -> str:
    return entry.dist.name if entry.dist else "an unknown distribution"


@cache
def _entries() -> dict[str, list[metadata.EntryPoint]]:
    """The entry points under each name. The first owns the name: a built-in, or else by distribution name."""
    entries: dict[str, list[metadata.EntryPoint]] = {}
    for entry in metadata.entry_points(group="reliplan"):
        entries.setdefault(entry.name, []).append(entry)
    for rivals in entries.values():
        if len(rivals) > 1:
            rivals.sort(key=lambda entry: (_distribution(entry) != "reliplan", _distribution(entry)))
    return entries


@cache
def _load(name: str) -> Family | Broken:
    entry = _entries()[name][0]
    try:
        with contextlib.redirect_stdout(sys.stderr):  # A print at import must not spoil JSON.
            family = Family(entry.load(), _distribution(entry))
        if family.name != name:
            raise ValueError(f'it calls itself "{family.name}", but its entry point is named "{name}"')
    except (Exception, SystemExit) as error:
        cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
        return Broken(name, _distribution(entry), " ".join(cause.split()), error)
    return family


def names() -> list[str]:
    return sorted({*_entries(), *_registered})


def find(name: object) -> Family:
    if not isinstance(name, str) or (name not in _registered and name not in _entries()):
        raise _not_installed(name)
    family = _registered.get(name) or _load(name)
    if isinstance(family, Broken):
        raise PluginError(
            f'The family "{name}" (from {family.distribution}) is broken: {family.cause}'
        ) from family.error
    return family


def _not_installed(name: object) -> SpecError:
    choices = f"The families are {listed(names(), 'and')}."
    if name is None:
        return SpecError("family", f"is missing. {choices}")
    close = suggestion(name, names()) if isinstance(name, str) else ""
    return SpecError("family", f"is {shown(name)}, which is not installed.{close} {choices}")


def rivals_of(family: Family) -> list[str]:
    """A warning if another package has a family of this name, which is then not used."""
    others = [_distribution(entry) for entry in _entries().get(family.name, ())[1:]]
    others = [name for name in others if name != family.distribution]
    if family.name in _registered or not others:
        return []
    return [
        f'The family "{family.name}" is that of {family.distribution}, not that of {listed(others)}, which has '
        "the same "
        "name. Uninstall the one that you do not want."
    ]


def survey() -> Iterator[Family | Broken]:
    """Every family that is installed or registered, working or not."""
    for name in names():
        yield _registered.get(name) or _load(name)
        rivals = [_distribution(entry) for entry in _entries().get(name, ())]
        yield from (Broken(name, other, f"the name is already in use by {rivals[0]}") for other in rivals[1:])


def working() -> list[Family]:
    return [family for family in survey() if isinstance(family, Family)]


def register(family: object) -> Callable[[], None]:
    """Make a family available in this process without installing it. Returns a function that undoes this.

    Registering a name again replaces it, so that a notebook cell can be run twice. An installed name is refused.
    """
    return _register(family, over_installed=False)


def _register(plugin: object, *, over_installed: bool) -> Callable[[], None]:
    try:
        family = Family(plugin, "a call to reliplan.register")
    except Exception as error:
        raise PluginError(f"{getattr(plugin, 'name', plugin)} cannot be registered: {error}") from error
    if family.name in _entries() and not over_installed:
        owner = _distribution(_entries()[family.name][0])
        raise PluginError(f'The name "{family.name}" is already in use by {owner}. Give the family another name.')
    previous = _registered.get(family.name)
    _registered[family.name] = family

    def undo() -> None:
        _registered.pop(family.name, None)
        if previous:
            _registered[family.name] = previous

    return undo


@contextlib.contextmanager
def trying(plugin: object) -> Iterator[None]:
    """Let this very object answer for its name for a while, even if an installed one has it."""
    undo = _register(plugin, over_installed=True)
    try:
        yield
    finally:
        undo()
