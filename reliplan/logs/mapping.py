"""The map: where a sheet's log is, what its columns hold, and what its words mean. docs/logs.md describes it."""

import json
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal

import attrs

from ..base import limits
from ..base.errors import LogError, SpecError
from ..base.wording import brief, listed, suggestion
from ..spec.keys import Range, Text, key
from ..spec.source import read
from ..spec.structure import structure
from ..spec.values import shown

ROLES = (
    "unit", "lot", "station", "time", "total_time", "time_unit", "start", "end", "downtime", "last_ok", "failure_time",
    "suspension_time", "state", "relevant", "count", "tested", "passed", "failures", "stage", "value", "note",
)  # fmt: skip
STATES = ("failed", "running", "suspended", "passed", "removed", "non-relevant")
_TAKE_SEVERAL = (
    "state",
    "failures",
    "tested",
    "passed",
    "value",
    "note",
    "time",
    "total_time",
    "start",
    "end",
    "downtime",
)


@attrs.frozen
class Settings:
    """The keys of a map that hold one value. Each may be left out."""

    sheet: Text | None = key("The sheet of a workbook that holds the log.", None)
    header_row: Annotated[int, Range(0, limits.LOG_ROWS)] | None = key("0 if there is no header.", None)
    time_unit: str | None = key("The unit of the sheet's times.", None)
    failure_times: Literal["exact"] | None = key("That each failure was seen as it happened.", None)
    downtime: Literal["subtract"] | None = key("That the times still include the downtime beside them.", None)
    date_order: Literal["day-first", "month-first"] | None = key("How to read 01/02/2026.", None)
    every_state: Literal["failed", "running", "suspended", "passed"] | None = key("For a list with no state.", None)


@attrs.frozen
class LogMap:
    """All or part of a map."""

    settings: Settings = Settings()
    ignore: Sequence[str] = ()
    columns: Mapping[str, Sequence[str]] = attrs.field(factory=dict)
    """The titles for each role. None at all says that the sheet has no such column."""
    states: Mapping[str, Sequence[str]] = attrs.field(factory=dict)

    def to_toml(
        self, guessed: Collection[str] = (), unread: Sequence[str] = (), may_have_downtime: bool = False
    ) -> str:
        """The map as a file. A guessed role stays a comment, so that saving the map settles nothing unseen."""
        lines = [f"{name} = {_toml(value)}" for name, value in attrs.asdict(self.settings).items() if value is not None]
        if may_have_downtime and not self.settings.downtime:
            lines.append('# downtime = "subtract"    # If the times still include downtime, remove the first #.')
        lines.append(f"ignore = {_toml(list(self.ignore))}")
        if unread:
            lines.append(f"# Not read: {', '.join(map(_toml, unread))}. Give each a role, or add it to ignore.")
        lines += ["", "[columns]"]
        for role, titles in self.columns.items():
            name = role if role.isidentifier() and role.isascii() else _toml(role)
            entry = f"{name} = {_toml(titles[0] if len(titles) == 1 else list(titles))}"
            lines.append(f"# {entry}    # A guess. If it is right, remove the first #." if role in guessed else entry)
        if self.states:
            lines += ["", "[states]", *(f"{state} = {_toml(list(words))}" for state, words in self.states.items())]
        return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def read_map(given: object, ignore: Iterable[str], own_roles: Sequence[str]) -> LogMap:
    """A map from a TOML file or a mapping, or an empty one for None. `own_roles` are a family's own columns."""
    ignore = _texts("ignore", ignore if isinstance(ignore, str) else list(ignore))
    if given is None:
        return LogMap(ignore=ignore)
    if not isinstance(given, str | os.PathLike | Mapping):
        raise LogError(f"The map is a {type(given).__name__}; give a path or a mapping.")
    try:
        source = read(given)
        with source.located():
            found = _structured(source.data, [*ROLES, *own_roles])
    except SpecError as error:
        raise LogError(f"In the map, {error}" if isinstance(given, Mapping) else str(error)) from None
    return attrs.evolve(found, ignore=[*found.ignore, *ignore])


def _structured(data: Mapping[str, Any], roles: Sequence[str]) -> LogMap:
    singles = list(attrs.fields_dict(Settings))
    _check_keys("", data, [*singles, "ignore", "columns", "states"])
    columns = _lists("columns", data.get("columns", {}), roles)
    for role, titles in columns.items():
        if len(titles) > 1 and role not in _TAKE_SEVERAL:
            raise SpecError(f"columns.{role}", f"names {len(titles)} columns, and can take only one. Keep one of them.")
    states = _lists("states", data.get("states", {}), [*STATES, "repaired"])
    if repaired := states.pop("repaired", None):  # Its failure has a row of its own.
        states["running"] = [*states.get("running", ()), *repaired]
    return LogMap(
        structure({name: data[name] for name in singles if name in data}, Settings),
        _texts("ignore", data.get("ignore", [])),
        columns,
        states,
    )


def _check_keys(table: str, data: Mapping[str, Any], allowed: Sequence[str]) -> None:
    for name in data:
        if name not in allowed:
            cure = suggestion(str(name), allowed) or f" The keys here are {listed(allowed, 'and')}."
            raise SpecError(f"{table}.{brief(str(name))}".lstrip("."), f"is not a key of a map.{cure}")


def _lists(table: str, data: object, allowed: Sequence[str]) -> dict[str, list[str]]:
    if not isinstance(data, Mapping):
        raise SpecError(table, f"is {shown(data)}; it must be a table, such as {table} = {{ {allowed[0]} = [...] }}.")
    _check_keys(table, data, allowed)
    return {name: _texts(f"{table}.{name}", value) for name, value in data.items()}


def _texts(name: str, value: object) -> list[str]:
    items = list(value) if isinstance(value, list | tuple) else [value]
    for item in items:
        if not isinstance(item, str | int | float):
            raise SpecError(name, f"holds {shown(item)}; it must be text in quotes, or a list of such.")
    return [str(item) for item in items]
