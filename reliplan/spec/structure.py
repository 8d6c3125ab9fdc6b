"""From the mappings of TOML or JSON to frozen attrs values, strictly, with every error gathered."""

import datetime
import inspect
import json
import math
import numbers
import re
import typing
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, Literal, NoReturn, TypeVar

import attrs
import cattrs

from ..base.errors import Problem, SpecError
from ..base.wording import brief, listed, number
from .classes import is_optional, key_for, keys_of, required, split, table_class
from .hints import unknown_key, unknown_value
from .keys import Lines, Range, Text
from .units import Written, either_reading

T = TypeVar("T")
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_PERCENT = re.compile(r"\s*(\d{1,30}(?:[.,]\d{0,30})?|\.\d{1,30})\s*%\s*", re.ASCII)
_MOST_UNKNOWN_KEYS = 1000


class _Unknown:
    """Stands in for a bad value, so that the checks which do not touch it can still run and be reported."""

    def _stop(self, *_: object) -> NoReturn:
        raise TypeError("a bad value was used")

    __bool__ = _stop
    __eq__ = _stop
    __format__ = _stop
    __str__ = _stop
    __hash__ = _stop


def shown(value: object) -> str:
    """A value as it looks in TOML."""
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list" if value else "an empty list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a huge number"
    if isinstance(value, str | bool):
        return brief(json.dumps(value, ensure_ascii=False))
    return brief(str(value))


def _refuse(value: object, rule: str, cure: str = "") -> NoReturn:
    raise SpecError("", f"is {shown(value)}; it must be {rule}.{cure}")


def read_number(value: object, kind: type, allowed: Range | None = None) -> float:
    """Read a number strictly.

    Args:
        value: What the user gave.
        kind: int or float.
        allowed: Its range, if it has one.

    Returns:
        The number, as that kind.

    Raises:
        SpecError: With no key, which the caller adds.
    """
    noun = "a whole number" if kind is int else "a number"
    if isinstance(value, SpecError):  # It stands for an amount whose unit could not be converted.
        raise value
    if isinstance(value, str):
        amount = _read_percentage(value, noun, allowed)
    elif isinstance(value, list | tuple) and len(value) == 2:
        _refuse(
            value,
            _number_rule(noun, allowed),
            " Give one: your best estimate. A range needs a key of its own, such as shape_range.",
        )
    # int and float come before Real, which covers them, because they are much faster to test.
    elif isinstance(value, bool) or not isinstance(value, int | float | numbers.Real | Decimal):
        _refuse(value, _number_rule(noun, allowed))
    elif isinstance(value, int) and abs(value) > 10**300:
        amount = math.inf  # float() could overflow.
    else:
        amount = float(value)

    if allowed and amount not in allowed:
        if allowed.percent and not isinstance(value, str) and 1 < amount < 100:
            fraction = float(Decimal(repr(amount)) / 100)
            _refuse(value, str(allowed), f' Write {number(fraction)} or "{number(amount)}%".')
        _refuse(value, str(allowed))
    if not math.isfinite(amount):
        _refuse(value, noun)
    if isinstance(value, Written):
        return value
    if kind is not int:
        return amount + 0.0  # This turns -0.0 into 0.0.
    if not amount.is_integer():
        _refuse(value, noun)
    return int(amount)


def _read_percentage(text: str, noun: str, allowed: Range | None) -> float:
    """A percentage is the only text that may stand for a number, and only where the range says so."""
    if allowed and allowed.percent and (match := _PERCENT.fullmatch(text)):
        return float(Decimal(match[1].replace(",", ".")) / 100)
    if re.search(r"\d,\d", text):
        _refuse(text, _number_rule(noun, allowed), f" {either_reading(text, ',')}")
    if re.fullmatch(r"\s*-?[\d.]+([eE][-+]?\d+)?\s*", text):
        _refuse(text, _number_rule(noun, allowed), " Write it without quotes.")
    if text.strip()[:1].isdigit():  # Only dropping the unit might give another amount.
        _refuse(text, _number_rule(noun, allowed), " Convert it to the key's own unit, and write the number alone.")
    _refuse(text, _number_rule(noun, allowed))


def _number_rule(noun: str, allowed: Range | None) -> str:
    if allowed:
        return f"{noun} {allowed}"
    return noun


def _string(value: object, _: object = None) -> str:
    if not isinstance(value, str):
        _refuse(value, "text in quotes")
    if bad := UNPRINTABLE.search(value):
        raise SpecError("", f"holds the control character {bad[0]!a}. Remove it, or double the backslash.")
    return value


def _boolean(value: object, _: object) -> bool:
    if not isinstance(value, bool):
        _refuse(value, "true or false, without quotes")
    return value


def _literal(value: object, hint: object) -> object:
    choices = typing.get_args(hint)
    cure = ""
    if isinstance(value, str):
        for choice in choices:
            if str(choice).lower() == value.lower():
                return choice
        cure = unknown_value(value, map(str, choices))
    _refuse(value, listed(map(shown, choices)), cure)


def _annotated(value: object, hint: Any) -> object:
    kind, allowed = split(hint)
    if "signed" in hint.__metadata__:
        return _signed(value, allowed)
    if allowed:
        return read_number(value, kind, allowed)
    if hint == Text:
        return _text(value)
    if hint == Lines:
        return _lines(value)
    return _CONVERTER.structure(value, kind)


def _signed(value: object, allowed: Range | None) -> float:
    if isinstance(value, str):
        return Written.of(read_number(value, float, allowed), value)
    amount = read_number(value, float)
    readings = f'"{number(amount)}%"'
    if amount < 1:
        readings += f' or "{number(float(Decimal(repr(amount)) * 100))}%"'
    raise SpecError("", f"is {shown(value)}, with no percent sign, and could be misread. Write {readings}.")


def _text(value: object) -> str:
    is_short_int = type(value) is int and abs(value) < 10**40
    if is_short_int or isinstance(value, float | datetime.date):
        value = str(value)
    return _string(value)


def _lines(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [value]
    lines = _sequence(value, tuple[str, ...])
    return tuple(line for line in lines if line.strip())


def _sequence(value: object, hint: Any) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        _refuse(value, "a list in square brackets")
    items = []
    problems = []
    for index, item in enumerate(value):
        try:
            items.append(_CONVERTER.structure(item, typing.get_args(hint)[0]))
        except SpecError as error:
            problems += _under(f"[{index}]", error.problems)
    if problems:
        raise SpecError.of(problems)
    return tuple(items)


def _under(parent: str, problems: list[Problem]) -> list[Problem]:
    """These problems, with their keys made relative to the table or list above."""
    return [problem._replace(key=_join_keys(parent, problem.key)) for problem in problems]


def _join_keys(parent: str, child: str) -> str:
    """A path such as "test.units" or "stop_times[2]", or just the parent if there is no child."""
    return f"{parent}.{child}".replace(".[", "[").rstrip(".")


def _optional(value: object, hint: Any) -> object:
    if value is None:
        return None
    return _CONVERTER.structure(value, required(hint))


@cache
def _checks(cls: type) -> list[Callable[[Any], None]]:
    """Every class's own checks, so that a subclass cannot switch one off by reusing its name."""
    checks: list[Callable[[Any], None]] = []
    for base in reversed(cls.__mro__):
        for name, member in vars(base).items():
            if name.startswith("check_") and inspect.isfunction(member):
                checks.append(member)
    return checks


def _table(given: object, cls: type, root: type) -> tuple[Any, list[Problem]]:
    """The table, as far as it can be read, and its problems. `root` is the class of the outermost table."""
    if isinstance(given, list | tuple) and given and hasattr(cls, "of_parts"):
        return _parts(given, cls, root)
    if not isinstance(given, Mapping):
        return _Unknown(), [Problem("", f"is {shown(given)}; it must be a table of keys.")]
    keys = keys_of(cls)
    values: dict[str, Any] = {}
    problems: list[Problem] = []

    own_names = {name: key_for(name, cls) for name in given}
    names = {own_name: name for name, own_name in own_names.items()}
    for name, own_name in own_names.items():
        if own_name and names[own_name] != name:
            problems.append(Problem(name, f"and {names[own_name]} are two ways to state one thing. Keep one of them."))
        elif own_name and own_name != name:
            values["name_given"] = name

    unknown_names = [str(name) for name, own_name in own_names.items() if not own_name]
    guessed = set()
    for name in unknown_names[:_MOST_UNKNOWN_KEYS]:
        problem, meant = unknown_key(name, given, cls, root)
        problems.append(problem)
        if meant:
            values[meant] = _Unknown()  # It is misspelt, so do not also call it missing.
            guessed.add(meant)

    for name, (field, hint) in keys.items():
        value = given.get(names[name]) if name in names else None
        if value is None and (field.default is not attrs.NOTHING or name in values):
            continue
        if inner := table_class(hint):
            # A missing table is read as an empty one, so that the problems name the keys that it needs.
            if value is None:
                value = {}
            values[name], inner_problems = _table(value, inner, root)
            problems += _under(name, inner_problems)
        elif value is None:
            values[name] = _Unknown()
            problems.append(Problem(name, f"is missing. {field.metadata.get('doc', '')}".strip()))
        else:
            try:
                values[name] = _CONVERTER.structure(value, hint)
            except SpecError as error:
                values[name] = _Unknown()
                problems += _under(names[name], error.problems)
    table, problems = _checked(cls, values, problems)
    return table, [problem for problem in problems if problem.key not in guessed]  # The user never wrote those.


def run_checks(*tables: object) -> None:
    """Run the checks of tables that were changed after they were read. Raises the first `SpecError`."""
    for table in tables:
        cls: type = type(table)
        for check in _checks(cls):
            check(table)


def _parts(given: Sequence[object], cls: Any, root: type) -> tuple[Any, list[Problem]]:
    """A list of tables, for a class that can join several into one."""
    parts = []
    problems = []
    for index, item in enumerate(given):
        part, own_problems = _table(item if isinstance(item, Mapping) else str(item), cls, root)
        parts.append(part)
        problems += _under(f"[{index}]", own_problems)
    try:
        return (_Unknown(), problems) if problems else (cls.of_parts(parts), [])
    except SpecError as error:
        return _Unknown(), error.problems


def _checked(cls: type, values: dict[str, Any], problems: list[Problem]) -> tuple[Any, list[Problem]]:
    """Make the table from its values, and add what its own checks find to the problems."""
    try:
        table = cls(**values)
    except (TypeError, ValueError) as error:  # An attrs validator, whose message cattrs would drop.
        if problems:
            return _Unknown(), problems
        cause = error.args[0] if error.args else error
        return _Unknown(), [Problem("", f"is not valid: {cause}")]
    if hasattr(table, "in_base_terms"):
        try:
            table = table.in_base_terms()
        except SpecError as error:
            return _Unknown(), [*problems, *error.problems]
        except Exception:  # It tripped on a bad value, as a check may.
            if not problems:
                raise
            return _Unknown(), problems
    sound = True
    for check in _checks(cls):
        try:
            check(table)
        except SpecError as error:
            problems += error.problems
            sound = False
        except Exception:
            # A check may trip on a bad value that is already reported. With no such value, the fault is its own.
            if not problems:
                raise
    if not sound:
        return _Unknown(), problems
    return table, problems


def _whole_table(value: object, cls: type) -> object:
    table, problems = _table(value, cls, root=cls)
    if problems:
        # A subclass's check may repeat what its base's found.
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
    converter.register_structure_hook_func(is_optional, _optional)
    converter.register_structure_hook_func(_built_on(tuple, list), _sequence)
    converter.register_structure_hook_func(_built_on(Literal), _literal)
    converter.register_structure_hook_func(_built_on(Annotated), _annotated)
    return converter


_CONVERTER = _converter()


def structure(data: object, cls: type[T]) -> T:
    """Read plain data as this class, or raise one `SpecError` with every problem."""
    return _CONVERTER.structure(data, cls)
