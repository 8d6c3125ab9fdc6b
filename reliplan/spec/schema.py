"""The JSON Schema for specs and the reference of their keys, both made from the families' attrs classes."""

from __future__ import annotations

import json
import typing
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import attrs

from ..base.wording import listed
from .keys import Lines, Text
from .structure import keys_of, split, table_class

if TYPE_CHECKING:
    from ..engine.family import Family

_PLAIN = {bool: "boolean", int: "integer", float: "number", str: "string"}


def _value(hint: Any) -> dict[str, Any]:
    kind, allowed = split(hint)
    if kind == Text:  # JSON Schema has no type for a TOML date, so say what text is not.
        return {"not": {"type": ["object", "array", "boolean"]}}
    if kind == Lines:
        return {"type": ["string", "array"], "items": {"type": "string"}}
    if typing.get_origin(kind) is Literal:
        return {"enum": list(typing.get_args(kind))}
    if typing.get_origin(kind) in (tuple, list):
        return {"type": "array", "items": _value(typing.get_args(kind)[0])}
    if table := table_class(kind):
        return _table(table)
    schema: dict[str, Any] = {"type": _PLAIN[kind]} if kind in _PLAIN else {}
    if allowed:
        schema |= {"minimum": allowed.low, "maximum": allowed.high}
    if allowed and allowed.percent:
        schema |= {"type": [schema["type"], "string"], "pattern": r"^\s*[0-9]*[.,]?[0-9]+\s*%\s*$"}
    return schema


def _table(cls: type) -> dict[str, Any]:
    properties = {}
    for name, (field, hint) in keys_of(cls).items():
        properties[name] = {"description": field.metadata.get("doc", ""), **_value(hint)}
        if isinstance(field.default, str | int | float):
            properties[name]["default"] = field.default
    required = [name for name, (field, _) in keys_of(cls).items() if field.default is attrs.NOTHING]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def schema(families: Sequence[Family]) -> dict[str, Any]:
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "reliplan spec",
        "type": "object",
        "required": ["family"],
        "properties": {"family": {"description": "The plan family.", "enum": [family.name for family in families]}},
        "allOf": [
            {"if": {"properties": {"family": {"const": f.name}}, "required": ["family"]}, "then": _table(f.spec_class)}
            for f in families
        ],
    }


def _kind(hint: Any) -> str:
    kind, allowed = split(hint)
    if kind in (Text, Lines, str):
        return "text, or a list" if kind == Lines else "text"
    if typing.get_origin(kind) is Literal:
        return listed(f"`{choice}`" for choice in typing.get_args(kind))
    if typing.get_origin(kind) in (tuple, list):
        return "list"
    if kind is bool:
        return "true or false"
    return f"{'whole number' if kind is int else 'number'} {allowed or ''}".split(" (")[0].strip()


def _rows(cls: type, prefix: str = "") -> Iterator[str]:
    for name, (field, hint) in keys_of(cls).items():
        if table_class(hint):
            continue
        default = f"`{json.dumps(field.default)}`" if isinstance(field.default, str | int | float) else ""
        default = "required" if field.default is attrs.NOTHING else default
        yield f"| `{prefix}{name}` | {_kind(hint)} | {default} | {field.metadata.get('doc', '')} |"
        if row := next(filter(None, map(table_class, typing.get_args(split(hint)[0]))), None):
            yield from _rows(row, f"{prefix}{name}[].")


def reference(families: Sequence[Family]) -> str:
    """Each distinct table once, with the families that take it."""
    tables: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for family in families:
        found = [(f"`[{name}]`", table_class(hint)) for name, (_, hint) in keys_of(family.spec_class).items()]
        for name, cls in [("Top level", family.spec_class), *found]:
            if cls:
                tables.setdefault((name, tuple(_rows(cls))), []).append(family.name)
    order = [
        "Top level",
        "`[requirement]`",
        "`[goal]`",
        "`[life]`",
        "`[lot]`",
        "`[prior]`",
        "`[test]`",
        "`[acceleration]`",
    ]
    order += sorted({name for name, _ in tables} - set(order))
    lines = [
        "# Spec keys",
        "",
        "Made by `reliplan schema --markdown`. [Specs](spec.md) explains how the tables fit together.",
    ]
    for heading in order:
        lines += ["", f"## {heading}"] * any(name == heading for name, _ in tables)
        for (name, rows), users in tables.items():
            if name == heading:
                who = "every family" if len(users) == len(families) else listed((f"`{user}`" for user in users), "and")
                lines += ["", f"For {who}:", "", "| Key | Value | Default | Meaning |", "|---|---|---|---|", *rows]
    return "\n".join(lines) + "\n"
