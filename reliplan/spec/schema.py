"""The JSON Schema for specs and the reference of their keys, both made from the families' attrs classes."""

import json
import typing
from collections.abc import Iterator, Sequence
from typing import Any, Literal, Protocol

import attrs

from ..base.wording import listed
from .classes import is_marked, item_class, keys_of, split, table_class
from .keys import Lines, Range, Text

_JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}
_PERCENT_PATTERN = r"^\s*[0-9]*[.,]?[0-9]+\s*%\s*$"
_AMOUNT_PATTERN = r"^\s*[0-9.]+([eE][-+]?[0-9]+)?\s*[^0-9\s%,.]"
_TOP_LEVEL = "Top level"
_FIRST_TABLES = ("requirement", "goal", "life", "lot", "prior", "test", "acceleration")

_Rows = tuple[str, ...]


class NamedSpec(Protocol):
    """All that this module needs of a family."""

    @property
    def name(self) -> str: ...

    @property
    def spec_class(self) -> type: ...


def schema(families: Sequence[NamedSpec]) -> dict[str, Any]:
    """The JSON Schema for a spec of any of these families."""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "reliplan spec",
        "type": "object",
        "required": ["family"],
        "properties": {"family": {"description": "The plan family.", "enum": [family.name for family in families]}},
        "anyOf": [_family_schema(family) for family in families],
        "allOf": [_family_condition(family) for family in families],
    }


def _family_schema(family: NamedSpec) -> dict[str, Any]:
    """Editors complete keys from the branches of anyOf, but do not follow if and then."""
    rules = _table_schema(family.spec_class)
    rules["properties"]["family"]["const"] = family.name
    return {"title": family.name, **rules}


def _family_condition(family: NamedSpec) -> dict[str, Any]:
    """The same rules again. Released programs read them here, and a validator's errors then name the key."""
    return {
        "if": {"properties": {"family": {"const": family.name}}, "required": ["family"]},
        "then": _table_schema(family.spec_class),
    }


def _table_schema(cls: type) -> dict[str, Any]:
    properties = {}
    patterns = {}
    required = []
    for name, (field, hint) in keys_of(cls).items():
        if "pattern" in field.metadata:
            patterns[f"^{field.metadata['pattern']}$"] = {"description": field.metadata["doc"], **_value_schema(hint)}
            continue
        properties[name] = {"description": field.metadata.get("doc", ""), **_value_schema(hint)}
        if field.default is attrs.NOTHING:
            required.append(name)
        elif isinstance(field.default, str | int | float):
            properties[name]["default"] = field.default
    rules = {"type": "object", "properties": properties, "required": required, "additionalProperties": False}
    if patterns:
        rules["patternProperties"] = patterns
    if hasattr(cls, "of_parts"):
        return {**rules, "type": ["object", "array"], "items": rules}
    return rules


def _value_schema(hint: Any) -> dict[str, Any]:
    kind, allowed = split(hint)
    if kind == Text:  # JSON Schema has no type for a TOML date, so say what text is not.
        return {"not": {"type": ["object", "array", "boolean"]}}
    if kind == Lines:
        return {"type": ["string", "array"], "items": {"type": "string"}}
    if typing.get_origin(kind) is Literal:
        return {"enum": list(typing.get_args(kind))}
    if typing.get_origin(kind) in (tuple, list):
        return {"type": "array", "items": _value_schema(typing.get_args(kind)[0])}
    if table := table_class(kind):
        return _table_schema(table)
    if is_marked(hint, "signed"):
        return {"type": "string", "pattern": _PERCENT_PATTERN}
    rules = _scalar_schema(kind, allowed)
    if is_marked(hint, "time"):
        rules.update(type=["number", "string"], pattern=_AMOUNT_PATTERN)
    return rules


def _scalar_schema(kind: Any, allowed: Range | None) -> dict[str, Any]:
    rules: dict[str, Any] = {}
    if kind in _JSON_TYPES:
        rules["type"] = _JSON_TYPES[kind]
    if allowed:
        rules["minimum"] = allowed.low
        rules["maximum"] = allowed.high
        if allowed.percent:
            rules["type"] = [rules["type"], "string"]
            rules["pattern"] = _PERCENT_PATTERN
    return rules


def reference(families: Sequence[NamedSpec]) -> str:
    """The key reference, in Markdown: each distinct table once, with the families that take it."""
    sections = _sections(families)
    order = [_TOP_LEVEL, *map(_heading, _FIRST_TABLES)]
    order += sorted(sections.keys() - set(order))
    lines = [
        "# Spec keys",
        "",
        "Made by `reliplan schema --markdown`. [Specs](spec.md) explains how the tables fit together.",
    ]
    for heading in order:
        if heading not in sections:
            continue
        lines += ["", f"## {heading}"]
        for rows, users in sections[heading].items():
            if len(users) == len(families):
                who = "every family"
            else:
                who = listed((f"`{user}`" for user in users), "and")
            lines += ["", f"For {who}:", "", "| Key | Value | Default | Meaning |", "|---|---|---|---|", *rows]
    return "\n".join(lines) + "\n"


def _heading(table_name: str) -> str:
    return f"`[{table_name}]`"


def _sections(families: Sequence[NamedSpec]) -> dict[str, dict[_Rows, list[str]]]:
    """Under each heading, each version of that table, with the names of the families that take it."""
    sections: dict[str, dict[_Rows, list[str]]] = {}
    for family in families:
        tables = {_TOP_LEVEL: family.spec_class}
        for name, (_, hint) in keys_of(family.spec_class).items():
            if table := table_class(hint):
                tables[_heading(name)] = table
        for heading, cls in tables.items():
            versions = sections.setdefault(heading, {})
            versions.setdefault(tuple(_rows(cls)), []).append(family.name)
    return sections


def _rows(cls: type, prefix: str = "") -> Iterator[str]:
    for name, (field, hint) in keys_of(cls).items():
        if table_class(hint):
            continue
        meaning = field.metadata.get("doc", "")
        yield f"| `{prefix}{name}` | {_describe_kind(hint)} | {_describe_default(field.default)} | {meaning} |"
        if item := item_class(hint):
            yield from _rows(item, f"{prefix}{name}[].")


def _describe_default(default: object) -> str:
    if default is attrs.NOTHING:
        return "required"
    if isinstance(default, str | int | float):
        return f"`{json.dumps(default)}`"
    return ""


def _describe_kind(hint: Any) -> str:
    kind, allowed = split(hint)
    if kind == Lines:
        return "text, or a list"
    if kind in (Text, str):
        return "text"
    if typing.get_origin(kind) is Literal:
        return listed(f"`{choice}`" for choice in typing.get_args(kind))
    if typing.get_origin(kind) in (tuple, list):
        return "list"
    if kind is bool:
        return "true or false"
    if is_marked(hint, "signed"):
        return 'a percentage, as "2%"'
    noun = "whole number" if kind is int else "number"
    if is_marked(hint, "time"):
        noun = "time"
    if allowed:
        return f"{noun} {allowed.summary}"
    return noun
