"""What a table's attrs class says of its keys."""

import re
import types
import typing
from functools import cache
from typing import Annotated, Any, Literal

import attrs

from .keys import Lines, Range, Text

Keys = dict[str, tuple["attrs.Attribute[Any]", Any]]


@cache
def split(hint: Any) -> tuple[Any, Range | None]:
    """A key's type without `| None`, and its range."""
    if is_optional(hint):
        return split(required(hint))
    if typing.get_origin(hint) is Annotated and hint not in (Text, Lines):
        kind, *notes = typing.get_args(hint)
        ranges = (note for note in notes if isinstance(note, Range))
        return kind, next(ranges, None)
    return hint, None


def is_optional(hint: object) -> bool:
    return typing.get_origin(hint) in (typing.Union, types.UnionType) and type(None) in typing.get_args(hint)


@cache
def required(hint: object) -> Any:
    """The X of `X | None`."""
    return next(arg for arg in typing.get_args(hint) if arg is not type(None))


@cache
def _keys(cls: type) -> Keys:
    hints = typing.get_type_hints(cls, include_extras=True)
    raw_field = type(attrs.field())  # The decorator takes these out of the class, so one that is left shows its lack.
    for base in cls.__mro__[:-1]:
        if any(type(member) is raw_field for member in vars(base).values()):
            raise ValueError(f"the class {base.__name__} lacks @attrs.frozen")
    for name in attrs.fields_dict(cls):
        if name not in hints:
            raise ValueError(f"{cls.__name__}.{name} lacks a type annotation")
    return {field.name: (field, hints[field.name]) for field in attrs.fields(cls) if field.metadata.get("is_key", True)}


def keys_of(cls: type) -> Keys:
    """Each key of a table, with its field and its type."""
    return _keys(cls)


@cache
def table_class(hint: object) -> type | None:
    """The class of the table that a key holds, or None if it holds something else."""
    kind, _ = split(hint)
    if isinstance(kind, type) and attrs.has(kind):
        return kind
    return None


def check_class(cls: type) -> None:
    """Raise ValueError unless this class, and each table in it, can be read."""
    for name, (_, hint) in keys_of(cls).items():
        kind = _innermost_kind(hint)
        if isinstance(kind, type) and attrs.has(kind):
            check_class(kind)
        elif kind not in (int, float, bool, str, Text, Lines) and typing.get_origin(kind) is not Literal:
            raise ValueError(
                f"{cls.__name__}.{name} is a {kind}; "
                "it must be a number, bool, str, Literal, tuple[X, ...] or a class with @attrs.frozen"
            )


def _innermost_kind(hint: object) -> Any:
    """A key's type or, for `list[X]` and `tuple[X, ...]` at any depth, that of the items."""
    kind, _ = split(hint)
    if typing.get_origin(kind) not in (tuple, list):
        return kind
    item, *rest = typing.get_args(kind)
    if rest in ([], [...]):
        return _innermost_kind(item)
    return kind


def key_for(name: object, cls: type) -> str | None:
    """The key of this table that takes a name: itself, or one whose pattern it fits."""
    keys = keys_of(cls)
    if name in keys and "pattern" not in keys[name][0].metadata:
        return str(name)
    for own_name, (field, _) in keys.items():
        if "pattern" in field.metadata and re.fullmatch(field.metadata["pattern"], str(name)):
            return own_name
    return None


def is_marked(hint: Any, mark: str) -> bool:
    """Whether a type, or that of its items, is annotated with a mark such as "time"."""
    return mark in getattr(hint, "__metadata__", ()) or any(is_marked(each, mark) for each in typing.get_args(hint))


def item_class(hint: Any) -> type | None:
    """The class of the items, if this key is a list of tables."""
    kind, _ = split(hint)
    for argument in typing.get_args(kind):
        if table := table_class(argument):
            return table
    return None
