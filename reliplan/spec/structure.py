"""From the mappings of TOML or JSON to frozen attrs values and back, strictly, with every error gathered."""

import datetime
import inspect
import json
import math
import numbers
import re
import types
import typing
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, Literal, NoReturn, TypeVar

import attrs
import cattrs

from ..base.errors import Problem, SpecError
from ..base.wording import brief, listed, number, suggestion
from .keys import Lines, Range, Text

T = TypeVar("T")
Keys = dict[str, tuple["attrs.Attribute[Any]", Any]]
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# What engineers also call some keys. These are only suggested, never read.
_OTHER_NAMES = {
    **dict.fromkeys(("n", "samples", "sample_size"), "units"),
    **dict.fromkeys(("beta", "slope"), "shape"),
    "eta": "characteristic_life",
    "failures": "allowed_failures",
    "test_time": "duration",
    "time": "duration",
}
_PERCENT = re.compile(r"\s*(\d{1,30}(?:[.,]\d{0,30})?|\.\d{1,30})\s*%\s*", re.ASCII)


class _Unknown:
    """Stands in for a bad value, so that the checks which do not touch it can still run and be reported."""

    def _stop(self, *_: object) -> NoReturn:
        raise TypeError("a bad value was used")

    __bool__ = __eq__ = __format__ = __str__ = __hash__ = _stop


def shown(value: object) -> str:
    """A value as it looks in TOML."""
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list" if value else "an empty list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a huge number"
    return brief(json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value))


def _refuse(value: object, rule: str, cure: str = "") -> NoReturn:
    raise SpecError("", f"is {shown(value)}; it must be {rule}.{cure}")


def read_number(value: object, kind: type, allowed: Range | None = None) -> float:
    found, noun = value, "a whole number" if kind is int else "a number"
    if allowed and allowed.percent and isinstance(value, str) and (match := _PERCENT.fullmatch(value)):
        value = float(Decimal(match[1].replace(",", ".")) / 100)
    if isinstance(value, bool) or not isinstance(value, int | float | numbers.Real | Decimal):
        bare = isinstance(value, str) and value.strip()[:1].isdigit()
        _refuse(found, f"{noun} {allowed or ''}".strip(), " Write it without quotes or a unit." if bare else "")
    amount = math.inf if isinstance(value, int) and abs(value) > 10**300 else float(value)
    if allowed and amount not in allowed:
        meant = allowed.percent and not isinstance(found, str) and 1 < amount < 100
        cure = f' Write {number(float(Decimal(repr(amount)) / 100))} or "{number(amount)}%".' if meant else ""
        _refuse(found, str(allowed), cure)
    if not math.isfinite(amount) or (kind is int and not amount.is_integer()):
        _refuse(found, noun)
    return int(amount) if kind is int else amount + 0.0


def _string(value: object, _: object = None) -> str:
    if not isinstance(value, str):
        _refuse(value, "text in quotes")
    if bad := UNPRINTABLE.search(value):
        raise SpecError("", f"holds the control character {bad[0]!a}. Remove it, or double the backslash.")
    return value


def _boolean(value: object, _: object) -> bool:
    return value if isinstance(value, bool) else _refuse(value, "true or false, without quotes")


def _literal(value: object, hint: object) -> object:
    choices = typing.get_args(hint)
    for choice in choices:
        if isinstance(value, str) and str(choice).lower() == value.lower():
            return choice
    hinted = suggestion(value, map(str, choices)) if isinstance(value, str) else ""
    _refuse(value, listed(map(shown, choices)), hinted)


def _annotated(value: object, hint: Any) -> object:
    kind, allowed = split(hint)
    if allowed:
        return read_number(value, kind, allowed)
    if hint == Text:
        plain = isinstance(value, float | datetime.date) or (type(value) is int and abs(value) < 10**40)
        return _string(str(value) if plain else value)
    if hint == Lines:
        lines: tuple[str, ...] = _sequence([value] if isinstance(value, str) else value, tuple[str, ...])
        return tuple(line for line in lines if line.strip())
    return _CONVERTER.structure(value, kind)


def _sequence(value: object, hint: Any) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        _refuse(value, "a list in square brackets")
    items, problems = [], []
    for index, item in enumerate(value):
        try:
            items.append(_CONVERTER.structure(item, typing.get_args(hint)[0]))
        except SpecError as error:
            problems += _under(f"[{index}]", error.problems)
    if problems:
        raise SpecError.of(problems)
    return tuple(items)


def _under(parent: str, problems: list[Problem]) -> list[Problem]:
    return [p._replace(key=f"{parent}.{p.key}".replace(".[", "[").rstrip(".")) for p in problems]


@cache
def split(hint: Any) -> tuple[Any, Range | None]:
    """A key's type without `| None`, and its range."""
    if _is_optional(hint):
        return split(_required(hint))
    if typing.get_origin(hint) is Annotated and hint not in (Text, Lines):
        return hint.__origin__, next((note for note in hint.__metadata__ if isinstance(note, Range)), None)
    return hint, None


def _is_optional(hint: object) -> bool:
    return typing.get_origin(hint) in (typing.Union, types.UnionType) and type(None) in typing.get_args(hint)


@cache
def _required(hint: object) -> Any:
    return next(arg for arg in typing.get_args(hint) if arg is not type(None))


def _optional(value: object, hint: Any) -> object:
    return None if value is None else _CONVERTER.structure(value, _required(hint))


@cache
def _keys(cls: type) -> Keys:
    hints = typing.get_type_hints(cls, include_extras=True)
    for base in cls.__mro__[:-1]:
        if any(type(member) is type(attrs.field()) for member in vars(base).values()):
            raise ValueError(f"the class {base.__name__} lacks @attrs.frozen")
    for name in attrs.fields_dict(cls).keys() - hints.keys():
        raise ValueError(f"{cls.__name__}.{name} lacks a type annotation")
    return {field.name: (field, hints[field.name]) for field in attrs.fields(cls)}


def keys_of(cls: type) -> Keys:
    """Each key of a table, with its field and its type."""
    return _keys(cls)


@cache
def table_class(hint: object) -> type | None:
    kind = split(hint)[0]
    return kind if isinstance(kind, type) and attrs.has(kind) else None


def check_class(cls: type) -> None:
    """Raise ValueError unless this class, and each table in it, can be read."""
    for name, (_, hint) in keys_of(cls).items():
        kind = split(hint)[0]
        while (origin := typing.get_origin(kind)) in (tuple, list) and typing.get_args(kind)[1:] in ((), (...,)):
            kind = split(typing.get_args(kind)[0])[0]
        if isinstance(kind, type) and attrs.has(kind):
            check_class(kind)
        elif kind not in (int, float, bool, str, Text, Lines) and origin is not Literal:
            kinds = "a number, bool, str, Literal, tuple[X, ...] or a class with @attrs.frozen"
            raise ValueError(f"{cls.__name__}.{name} is a {kind}; it must be {kinds}")


@cache
def _checks(cls: type) -> list[Callable[[Any], None]]:
    """Every class's own checks, so that a subclass cannot switch one off by reusing its name."""
    members = (pair for base in reversed(cls.__mro__) for pair in vars(base).items())
    return [member for name, member in members if name.startswith("check_") and inspect.isfunction(member)]


def _homes(cls: type) -> dict[str, str]:
    """For each key anywhere in a spec, the first table that takes it."""
    homes = dict.fromkeys(keys_of(cls), "at the top of the file, above the first table")
    for name, (_, hint) in keys_of(cls).items():
        if inner := table_class(hint):
            homes = dict.fromkeys(keys_of(inner), f"under [{name}]") | homes
    return homes


def _table(value: object, cls: type, root: type | None = None) -> tuple[Any, list[Problem]]:
    """The table, as far as it can be read, and its problems."""
    if not isinstance(value, Mapping):
        return _Unknown(), [Problem("", f"is {shown(value)}; it must be a table of keys.")]
    keys, problems = keys_of(cls), []
    values: dict[str, Any] = {}
    for name in [str(name) for name in value if name not in keys][:1000]:
        close = suggestion(_OTHER_NAMES.get(name, name), keys.keys() - value.keys())
        home = _homes(root or cls).get(name)
        cure = (
            f" It belongs {home}."
            if home
            else close or f" Rename or remove it; the keys here are {listed(keys, 'and')}."
        )
        problems.append(Problem(brief(name), f"is not a key that this family uses here.{cure}"))
        if close and not home:
            values[close.split('"')[1]] = _Unknown()  # It is misspelt, so do not also call it missing.
    for name, (field, hint) in keys.items():
        if name not in value and field.default is not attrs.NOTHING:
            continue
        if (inner := table_class(hint)) and (
            value.get(name) is not None or (field.default is attrs.NOTHING and name not in values)
        ):
            values[name], found = _table({} if value.get(name) is None else value[name], inner, root or cls)
            problems += _under(name, found)
        elif value.get(name) is not None:
            try:
                values[name] = _CONVERTER.structure(value[name], hint)
            except SpecError as error:
                values[name] = _Unknown()
                problems += _under(name, error.problems)
        elif field.default is attrs.NOTHING and name not in values:
            values[name] = _Unknown()
            problems.append(Problem(name, f"is missing. {field.metadata.get('doc', '')}".strip()))
    return _checked(cls, values, problems)


def _checked(cls: type, values: dict[str, Any], problems: list[Problem]) -> tuple[Any, list[Problem]]:
    try:
        table = cls(**values)
    except (TypeError, ValueError) as error:  # An attrs validator, whose message cattrs would drop.
        return _Unknown(), problems or [Problem("", f"is not valid: {error.args[0] if error.args else error}")]
    sound = True
    for check in _checks(cls):
        try:
            check(table)
        except SpecError as error:
            problems += error.problems
            sound = False
        except Exception:
            if not problems:
                raise
    return (table if sound else _Unknown()), problems


def _whole_table(value: object, cls: type) -> object:
    table, problems = _table(value, cls)
    if problems:
        raise SpecError.of(dict.fromkeys(problems))
    return table


def _built_on(*origins: object) -> Callable[[object], bool]:
    return lambda hint: typing.get_origin(hint) in origins


def _converter() -> cattrs.BaseConverter:
    # cattrs' own hooks turn 2.7 into 2 and "false" into True, so each kind of value gets a strict one.
    converter = cattrs.BaseConverter()
    converter.register_structure_hook(float, read_number)
    converter.register_structure_hook(int, read_number)
    converter.register_structure_hook(bool, _boolean)
    converter.register_structure_hook(str, _string)
    converter.register_structure_hook_func(attrs.has, _whole_table)
    converter.register_structure_hook_func(_is_optional, _optional)
    converter.register_structure_hook_func(_built_on(tuple, list), _sequence)
    converter.register_structure_hook_func(_built_on(Literal), _literal)
    converter.register_structure_hook_func(_built_on(Annotated), _annotated)
    return converter


_CONVERTER = _converter()


def structure(data: object, cls: type[T]) -> T:
    return _CONVERTER.structure(data, cls)


def unstructure(value: Any, only: Mapping[str, Any] | None = None) -> Any:
    """Plain data without the unset keys. With `only`, just the keys that it has too."""
    if isinstance(value, list | tuple):
        return [unstructure(item) for item in value]
    if attrs.has(type(value)):
        pairs = ((name, getattr(value, name)) for name in keys_of(type(value)))
        if only is None:
            return {name: unstructure(item) for name, item in pairs if item is not None}
        return {name: unstructure(item, only[name]) for name, item in pairs if only.get(name) is not None}
    return value.tolist() if hasattr(value, "tolist") else value
