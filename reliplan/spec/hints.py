"""What to tell a user who wrote a key or a value that is not taken. A hint must never change the meaning."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import tomli

from ..base.errors import UnknownKey
from ..base.wording import brief, listed, slip_for
from .classes import is_marked, key_for, keys_of, table_class
from .units import is_measured


@cache
def _known() -> dict[str, Any]:
    return tomli.loads((files(__package__) / "hints.toml").read_text("utf-8"))


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word[:100].strip().lower())


def _tables(root: type) -> dict[str, type]:
    tables = {name: table_class(hint) for name, (_, hint) in keys_of(root).items()}
    return {"": root, **{name: table for name, table in tables.items() if table}}


def _field(root: type, path: str) -> Any:
    """The field that a key such as "test.units" stands for, or None if the family does not take it."""
    table_name, _, name = path.rpartition(".")
    table = _tables(root).get(table_name)
    own_name = table and key_for(name, table)
    return keys_of(table)[own_name][0] if table and own_name else None


def _meanings(name: str, root: type) -> list[dict[str, str]]:
    """All that a key may stand for in this family: the terms of that name, and keys of that name in other tables."""
    terms = [
        each for each in _known()["term"] if any(re.fullmatch(word, _plain(name)) for word in each["words"].split())
    ]
    namesakes = [{"key": f"{table}.{name}".lstrip(".")} for table in _tables(root)]
    found = [each for each in terms + namesakes if "key" in each and _field(root, each["key"])]
    return found or [each for each in terms if "key" not in each]


def _offer(meaning: Mapping[str, str], name: str, root: type) -> str:
    """A key in another table may well mean something else, so its own description goes with it."""
    if "cure" in meaning:
        return meaning["cure"]
    table_name, _, own_name = meaning["key"].rpartition(".")
    doc = _field(root, meaning["key"]).metadata.get("doc", "").partition(". ")[0].rstrip(".")
    place = f"under [{table_name}]" if table_name else "at the top of the file, above the first table"
    action = f"It belongs {place}" if own_name == name else f"Write it as {own_name}, {place}"
    return f'{action}, if it means "{doc}".' if doc else f"{action}."


def _cure(name: str, cls: type, root: type) -> tuple[str, str | None]:
    """The cure for a term of the field's, and the key of this table that it stands for, if it is only another name."""
    here = next((table_name for table_name, table in _tables(root).items() if table is cls), "")
    meanings = _meanings(name, root)
    for meaning in meanings:
        table_name, _, own_name = meaning.get("key", "").rpartition(".")
        if own_name and table_name == here:
            return meaning.get("cure") or f'Did you mean "{own_name}"?', own_name
    if not any("key" in meaning for meaning in meanings):
        meanings = meanings[:1]
    return " ".join(dict.fromkeys(_offer(meaning, name, root) for meaning in meanings)), None


def _without_its_unit(name: str, value: object, cls: type) -> tuple[str, str | None]:
    """A key such as mission_years holds part of its value in its name."""
    words = _plain(name).split("_")
    unit = next((word for word in words if len(word) > 1 and (is_measured(word) or word == "cycles")), None)
    if unit is None:
        return "", None
    rest = "_".join(word for word in words if word != unit)
    times = [key for key, (_, hint) in keys_of(cls).items() if is_marked(hint, "time")]
    starts = ("duration", "total_time", "mission_time") if rest in ("", "test") else rest
    meant = next((key for key in times if key.startswith(starts)), None)
    if meant is None:
        return "", None
    # A hint gets copied, so any figure in it must be the user's own.
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f'Write it as {meant}, with its unit in the value: "{brief(str(value))} {unit}".', meant
    return f"Write it as {meant}, with its unit in the value, after the number.", meant


def unknown_key(name: str, given: Mapping[str, Any], cls: type, root: type) -> tuple[UnknownKey, str | None]:
    """The problem with a key that this table does not take, and the key that it is a slip for, if any."""
    keys = keys_of(cls)
    cure, meant = _cure(name, cls, root)
    if not cure:
        cure, meant = _without_its_unit(name, given.get(name), cls)
    if not cure:
        meant = slip_for(name, keys.keys() - given.keys())
        cure = f'Did you mean "{meant}"?' if meant else f"Rename or remove it; the keys here are {listed(keys, 'and')}."
        if meant and _plain(name).startswith(f"{meant}_"):  # The rest may be a unit.
            cure += f" {keys[meant][0].metadata.get('doc', '')}".rstrip()
    problem = UnknownKey(brief(name), f"is not a key that this family uses here. {cure}")
    return problem, None if meant in given else meant


def unknown_value(value: str, choices: Iterable[str]) -> str:
    """The cure for a word that is none of the choices, with a space before it; or nothing."""
    choices = list(choices)
    for each in _known()["value"]:
        if _plain(value) in each["words"].split() and each["among"] in choices:
            return f" {each['cure']}"
    meant = slip_for(value, choices)
    return f' Did you mean "{meant}"?' if meant else ""
