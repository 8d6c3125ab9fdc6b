"""What to tell a user who wrote a key or a value that is not taken. A hint must never change the meaning."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import tomli

from ..base.errors import UnknownKey
from ..base.wording import brief, listed, slip_for
from .classes import key_for, keys_of, table_class


@cache
def _known() -> dict[str, Any]:
    return tomli.loads((files(__package__) / "hints.toml").read_text("utf-8"))


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word[:100].strip().lower())


def _tables(root: type) -> dict[str, type]:
    tables = {name: table_class(hint) for name, (_, hint) in keys_of(root).items()}
    return {"": root, **{name: table for name, table in tables.items() if table}}


def _takes(root: type, path: str) -> bool:
    table_name, _, name = path.rpartition(".")
    table = _tables(root).get(table_name)
    return table is not None and key_for(name, table) is not None


def _term(name: str, cls: type, root: type) -> tuple[str, str | None]:
    """The cure for a term of the field's, and the key of this table that it stands for, if it is only another name."""
    here = next((table_name for table_name, table in _tables(root).items() if table is cls), "")
    entries = [
        each for each in _known()["term"] if any(re.fullmatch(word, _plain(name)) for word in each["words"].split())
    ]
    usable = [each for each in entries if "key" not in each or _takes(root, each["key"])]
    usable.sort(key=lambda each: each.get("key", "").rpartition(".")[0] != here)
    if not usable:
        return "", None
    key, cure = usable[0].get("key", ""), usable[0].get("cure")
    table_name, _, own_name = key.rpartition(".")
    if cure:
        return cure, None
    if table_name == here:
        return f'Did you mean "{own_name}"?', own_name
    return f"Write it as {own_name}, {_place(table_name)}.", None


def _place(table_name: str) -> str:
    return f"under [{table_name}]" if table_name else "at the top of the file, above the first table"


def unknown_key(name: str, given: Mapping[str, Any], cls: type, root: type) -> tuple[UnknownKey, str | None]:
    """The problem with a key that this table does not take, and the key that it is a slip for, if any."""
    keys = keys_of(cls)
    cure, meant = _term(name, cls, root)
    homes = [table_name for table_name, table in _tables(root).items() if key_for(name, table)]
    if homes and not meant:
        cure = f"It belongs {_place(homes[0])}."
    elif not cure:
        meant = slip_for(name, keys.keys() - given.keys())
        cure = f'Did you mean "{meant}"?' if meant else f"Rename or remove it; the keys here are {listed(keys, 'and')}."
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
