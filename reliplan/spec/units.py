"""Amounts that are written with their unit, such as "5 years", and their conversion."""

import re
from decimal import Decimal
from fractions import Fraction

from ..base.errors import SpecError
from ..base.wording import brief, format_rounded, number
from ..maths.rounding import Rounding

HOURS_A_YEAR = 8760
_HOURS = {
    "s sec second": Fraction(1, 3600),
    "min minute": Fraction(1, 60),
    "h hr hour stunde stunden 시간 時間 小时": Fraction(1),
    "d day": Fraction(24),
    "wk week": Fraction(168),
    "mo month": Fraction(730),
    "y yr year": Fraction(HOURS_A_YEAR),
}
_KILOMETRES = {"km kilometre kilometer": Fraction(1), "mi mile": Fraction("1.609344")}
_SIZES = {
    name: (kind, size)
    for kind, sizes in (("time", _HOURS), ("distance", _KILOMETRES))
    for names, size in sizes.items()
    for name in names.split()
}
_AMOUNT = re.compile(r"\s*((?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)\s*([^\W\d].{0,40}?)\s*")


class Written(float):
    """A number that keeps the text that it was written as, so that it can be echoed and saved that way."""

    text: str = ""

    @classmethod
    def of(cls, value: float, text: str) -> "Written":
        written = cls(value)
        written.text = text
        return written


def _singular(unit: str) -> str:
    word = unit.strip().casefold().removesuffix(".")
    return word if word in _SIZES or word == "ms" else word.removesuffix("s")


def is_measured(unit: str) -> bool:
    """Whether this is a unit of time or of distance. Any other may be one that counts."""
    return _singular(unit) in _SIZES


def hours_in(unit: str) -> Fraction | None:
    """None unless it is a unit of time."""
    kind, size = _SIZES.get(_singular(unit), ("", None))
    return size if kind == "time" else None


def has_unit(text: str) -> bool:
    return bool(_AMOUNT.fullmatch(text))


def either_reading(text: str, mark: str) -> str:
    """The cure for a number whose comma or point may part thousands, or may start decimals."""
    whole, decimal = (brief(re.sub(rf"(?<=\d)[{mark}](?=\d)", new, text.strip())) for new in ("", "."))
    decimal = re.sub(r"(\.\d*?)0+(?!\d)", lambda found: found[1].rstrip("."), decimal)
    return f"Write it with no thousands separator, as {whole}; or, if those are decimals, as {decimal}."


def converted(text: str, unit: str, unit_key: str) -> Written:
    """Read an amount with its unit.

    Args:
        text: Such as "12 weeks". It must pass `has_unit`.
        unit: The unit to convert it to.
        unit_key: The key that names that unit, for the error.

    Raises:
        SpecError: With no key, if the one unit does not convert to the other.
    """
    found = _AMOUNT.fullmatch(text)
    assert found
    if re.fullmatch(
        r"[1-9]\d{0,2}\.\d\d0", found[1]
    ):  # Nobody writes decimals so, and half of Europe writes thousands.
        raise SpecError("", f'is "{brief(text)}", which could be misread. {either_reading(text, ".")}')
    amount, own = Fraction(Decimal(found[1])), _singular(found[2])
    if own == _singular(unit):
        return Written.of(float(amount), text)
    own_kind, own_size = _SIZES.get(own, ("", 0))
    kind, size = _SIZES.get(_singular(unit), ("other", 1))
    if own_kind != kind:
        cure = f"Write it in {unit}."
        if unit_key == "--time-unit":
            cure += f" Or give --time-unit {brief(found[2])}."
        if unit_key == "time_unit":
            cure += (
                f' Or add an [[acceleration]] with use_unit = "{brief(found[2])}", and as its factor the '
                f"{brief(found[2])} of use that one {unit.removesuffix('s')} stands for."
            )
        raise SpecError("", f'is "{brief(text)}", but {unit_key} is "{unit}", and the two do not convert. {cure}')
    return Written.of(float(amount * own_size / size), text)


def with_unit(value: float, unit: str, text: str = "") -> str:
    """An amount and its unit, then the words that it was written in if they differ. `text` stands for the number."""
    written = _AMOUNT.fullmatch(value.text) if isinstance(value, Written) else None
    if written and float(written[1]) != value:
        return f"{format_rounded(value, 7)} {unit} ({written[0].strip()})"
    if not text and float(f"{value:.14g}") != value:  # Nobody typed so many digits.
        return f"{format_rounded(value, 7)} {unit}"
    is_one = (text or number(value)) == "1"
    return f"{text or number(value)} {unit.removesuffix('s') if is_one and len(unit) > 3 else unit}"


def is_uneven(value: object) -> bool:
    """Whether this is a time whose own unit does not go evenly into the one that it was converted to."""
    return isinstance(value, Written) and has_unit(value.text) and float(f"{value:.12g}") != value


def as_written(value: float, like: float) -> str:
    """A time, and then the same in the unit that another was written in, rounded up, if that had one."""
    written = _AMOUNT.fullmatch(like.text) if isinstance(like, Written) else None
    if not written or float(written[1]) == like:
        return number(value)
    return f'{number(value)} ("{number(Rounding(digits=3).up(value * float(written[1]) / like))} {written[2]}")'
