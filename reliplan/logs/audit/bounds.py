"""The limits that a piece of text states: "max 5", "≥ 25 bar", "5 ± 0.5 V", "4.5 to 5.5 V"."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

import attrs

from ..amounts import SYMBOL, Amount, unit_of
from ..vocabulary import finder, plain

_NUMBER = r"(?<![\w.,])-?\d{1,9}(?:[.,]\d{1,9})?(?![.,]?\d)"
_UNIT = rf" ?(?:{SYMBOL})?"
_TOLERANCE = re.compile(rf"(?P<middle>{_NUMBER}) ?°?[A-Za-zµμΩ]* ?(?:±|\+/-) ?(?P<width>{_NUMBER}){_UNIT}")
_CHANGE = re.compile(rf"(?:±|\+/-) ?(?P<width>{_NUMBER}){_UNIT}")
_RANGE = re.compile(rf"(?<![-/:])(?P<low>{_NUMBER}) ?(?:[-–~]|\.\.+|to) ?(?P<high>\d+(?:[.,]\d+)?)(?![-/:\d]){_UNIT}")
_ONE = re.compile(rf"(?P<value>-?(?<![A-Za-z\d.,])\d{{1,9}}(?:[.,]\d{{1,9}})?){_UNIT}")


@attrs.frozen
class Bound:
    value: float
    side: int
    """-1 if the text asks for more than the value, and 1 if it asks for less."""
    symbol: str
    """The word after the number, which may be no unit at all."""

    @property
    def unit(self) -> str:
        return plain(self.symbol.partition("/")[0])

    @property
    def amount(self) -> Amount | None:
        unit = unit_of(self.symbol)
        return Amount(unit.base, self.value * unit.size, f"{self.value:g} {self.symbol}") if unit else None


@lru_cache(maxsize=1024)
def bounds_in(text: str) -> tuple[Bound, ...]:
    text = unicodedata.normalize("NFKC", text[:1000]).replace("−", "-")
    bounds = []
    for found in _TOLERANCE.finditer(text):
        middle, width, unit = _decimal(found["middle"]), _decimal(found["width"]), found["unit"] or ""
        if unit == "%":
            width, unit = abs(middle) * width / 100, ""
        bounds += [Bound(float(middle - width), -1, unit), Bound(float(middle + width), 1, unit)]
    for found in () if bounds else _CHANGE.finditer(text):  # With no middle, it bounds a drift from 0.
        drift, unit = float(_decimal(found["width"])), found["unit"] or ""
        bounds += [Bound(-drift, -1, unit), Bound(drift, 1, unit)]
    for found in _RANGE.finditer(text):
        low, high, unit = _decimal(found["low"]), _decimal(found["high"]), found["unit"] or ""
        if low < high and (
            plain(unit) or found[0].strip() == text.strip() or finder("parts.limit").search(plain(text))
        ):
            bounds += [Bound(float(low), -1, unit), Bound(float(high), 1, unit)]
    for found in _ONE.finditer(text):
        if side := _side(text[: found.start()], text[found.end() :]):
            bounds.append(Bound(float(_decimal(found["value"])), side, found["unit"] or ""))
    return tuple(bounds)


def _side(before: str, after: str) -> int:
    """Which way the sign or the word next to a number points, or 0 if there is none."""
    if sign := re.search(r"([<≤≦>≥≧])=? ?$", before):
        return 1 if sign[1] in "<≤≦" else -1
    last_words = plain(before[-40:]) if not re.search(r"/\s*\w+\W*$", before) else ""  # "ml/min 5" is no minimum.
    first_words = plain(after[:40]) if not after.startswith("/") else ""  # Nor is "5 ml/min".
    for side, name in ((-1, "remarks.more_than"), (1, "remarks.less_than")):
        if finder(name, after=" ?$").search(last_words) or finder(name, after=r"(?! ?\d)").match(first_words):
            return side
    return 0


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))
