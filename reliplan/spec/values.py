"""Reading one value of a spec strictly: a number, a percentage, text or a choice."""

import datetime
import json
import math
import numbers
import re
import typing
from collections.abc import Mapping
from decimal import Decimal
from typing import NoReturn

from ..base.errors import SpecError
from ..base.wording import brief, listed, number
from .hints import unknown_value
from .keys import Range
from .units import Written, either_reading

UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_PERCENT = re.compile(r"\s*(\d{1,30}(?:[.,]\d{0,30})?|\.\d{1,30})\s*%\s*", re.ASCII)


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


def refuse(value: object, rule: str, cure: str = "") -> NoReturn:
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
        refuse(
            value,
            _number_rule(noun, allowed),
            " Give one: your best estimate. A range needs a key of its own, such as shape_range.",
        )
    # int and float come before Real, which covers them, because they are much faster to test.
    elif isinstance(value, bool) or not isinstance(value, int | float | numbers.Real | Decimal):
        refuse(value, _number_rule(noun, allowed))
    elif isinstance(value, int) and abs(value) > 10**300:
        amount = math.inf  # float() could overflow.
    else:
        amount = float(value)

    if allowed and amount not in allowed:
        if allowed.percent and not isinstance(value, str) and 1 < amount < 100:
            fraction = float(Decimal(repr(amount)) / 100)
            refuse(value, str(allowed), f' Write {number(fraction)} or "{number(amount)}%".')
        refuse(value, str(allowed))
    if not math.isfinite(amount):
        refuse(value, noun)
    if isinstance(value, Written):
        return value
    if kind is not int:
        return amount + 0.0  # This turns -0.0 into 0.0.
    if not amount.is_integer():
        refuse(value, noun)
    return int(amount)


def _read_percentage(text: str, noun: str, allowed: Range | None) -> float:
    """A percentage is the only text that may stand for a number, and only where the range says so."""
    if allowed and allowed.percent and (match := _PERCENT.fullmatch(text)):
        return float(Decimal(match[1].replace(",", ".")) / 100)
    if re.search(r"\d,\d", text):
        refuse(text, _number_rule(noun, allowed), f" {either_reading(text, ',')}")
    if re.fullmatch(r"\s*-?[\d.]+([eE][-+]?\d+)?\s*", text):
        refuse(text, _number_rule(noun, allowed), " Write it without quotes.")
    if text.strip()[:1].isdigit():  # Only dropping the unit might give another amount.
        refuse(text, _number_rule(noun, allowed), " Convert it to the key's own unit, and write the number alone.")
    refuse(text, _number_rule(noun, allowed))


def _number_rule(noun: str, allowed: Range | None) -> str:
    if allowed:
        return f"{noun} {allowed}"
    return noun


def read_string(value: object, _: object = None) -> str:
    if not isinstance(value, str):
        refuse(value, "text in quotes")
    if bad := UNPRINTABLE.search(value):
        raise SpecError("", f"holds the control character {bad[0]!a}. Remove it, or double the backslash.")
    return value


def read_boolean(value: object, _: object) -> bool:
    if not isinstance(value, bool):
        refuse(value, "true or false, without quotes")
    return value


def read_choice(value: object, hint: object) -> object:
    choices = typing.get_args(hint)
    cure = ""
    if isinstance(value, str):
        for choice in choices:
            if str(choice).lower() == value.lower():
                return choice
        cure = unknown_value(value, map(str, choices))
    refuse(value, listed(map(shown, choices)), cure)


def read_signed(value: object, allowed: Range | None) -> float:
    if isinstance(value, str):
        return Written.of(read_number(value, float, allowed), value)
    amount = read_number(value, float)
    readings = f'"{number(amount)}%"'
    if amount < 1:
        readings += f' or "{number(float(Decimal(repr(amount)) * 100))}%"'
    raise SpecError("", f"is {shown(value)}, with no percent sign, and could be misread. Write {readings}.")


def read_text(value: object) -> str:
    is_short_int = type(value) is int and abs(value) < 10**40
    if is_short_int or isinstance(value, float | datetime.date):
        value = str(value)
    return read_string(value)
