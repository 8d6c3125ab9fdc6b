"""From the mappings of TOML or JSON to frozen attrs values, strictly, with every error gathered."""

import inspect
import typing
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Annotated, Any, Literal, NoReturn, TypeVar

import attrs
import cattrs

from ..base.errors import Problem, SpecError
from .classes import is_marked, is_optional, key_for, keys_of, required, split, table_class
from .hints import unknown_key
from .keys import Lines, Text
from .values import read_boolean, read_choice, read_number, read_signed, read_string, read_text, refuse, shown

T = TypeVar("T")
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


def _annotated(value: object, hint: Any) -> object:
    kind, allowed = split(hint)
    if "signed" in hint.__metadata__:
        return read_signed(value, allowed)
    if allowed:
        return read_number(value, kind, allowed)
    if hint == Text:
        return read_text(value)
    if hint == Lines:
        return _lines(value)
    return _CONVERTER.structure(value, kind)


def _lines(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [value]
    lines = _sequence(value, tuple[str, ...])
    return tuple(line for line in lines if line.strip())


def _sequence(value: object, hint: Any) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        refuse(value, "a list in square brackets")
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


@cache
def _readers(cls: type) -> dict[str, tuple[type | None, Callable[[object], object]]]:
    """For each key: the class of its table if it holds one, and what reads it. Looking a type up each time is slow."""
    readers: dict[str, tuple[type | None, Callable[[object], object]]] = {}
    for name, (_, hint) in keys_of(cls).items():
        kind, allowed = split(hint)
        if allowed and not is_marked(hint, "signed"):
            readers[name] = None, partial(read_number, kind=kind, allowed=allowed)
        else:
            readers[name] = table_class(hint), partial(_CONVERTER.structure, cl=hint)
    return readers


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

    for name, (field, _) in keys.items():
        value = given.get(names[name]) if name in names else None
        if value is None and (field.default is not attrs.NOTHING or name in values):
            continue
        inner, read = _readers(cls)[name]
        if inner:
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
                values[name] = read(value)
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
    converter.register_structure_hook(bool, read_boolean)
    converter.register_structure_hook(str, read_string)
    converter.register_structure_hook_func(attrs.has, _whole_table)
    converter.register_structure_hook_func(is_optional, _optional)
    converter.register_structure_hook_func(_built_on(tuple, list), _sequence)
    converter.register_structure_hook_func(_built_on(Literal), read_choice)
    converter.register_structure_hook_func(_built_on(Annotated), _annotated)
    return converter


_CONVERTER = _converter()


def structure(data: object, cls: type[T]) -> T:
    """Read plain data as this class, or raise one `SpecError` with every problem."""
    return _CONVERTER.structure(data, cls)
