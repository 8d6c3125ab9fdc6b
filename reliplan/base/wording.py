"""Numbers and lists as they are written for people."""

import difflib
import math
import unicodedata
from collections.abc import Iterable
from decimal import Decimal


def number(value: float) -> str:
    """Every digit of a value, so that a printed rule is the rule that decides."""
    if not math.isfinite(value) or (value and not 1e-9 <= abs(value) < 1e16):
        return repr(float(value))
    return format(Decimal(repr(float(value))).normalize(), "f")


def format_rounded(value: float, digits: int = 4) -> str:
    """A result for reading, not for deciding. One close to 1 keeps the digits that tell it from 1."""
    if 0.9 < value < 1:
        digits = min(15, max(digits, 1 - math.floor(math.log10(1 - value))))
    return number(float(f"{value:.{digits}g}")) if abs(value) > 1e-300 else "0"


def percent(probability: float, digits: int = 4) -> str:
    """A probability as a percentage. A near certainty is never shown as 0% or 100%."""
    if 0 < probability < 1e-12:
        return "almost 0%"
    if 1 - 1e-12 < probability < 1:
        return "almost 100%"
    return number(float(Decimal(format_rounded(probability, digits)) * 100)) + "%"


def counted(count: int, noun: str) -> str:
    """`counted(2, "unit")` is "2 units"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def range_label(first: int, last: int) -> str:
    """`range_label(3, 5)` is "3 to 5", and `range_label(3, 3)` is "3"."""
    if first == last:
        return str(first)
    return f"{first} to {last}"


def listed(items: Iterable[str], joiner: str = "or") -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {joiner} {last}" if others else last


def brief(text: str) -> str:
    """A user's text, cut so that it cannot bury the message that quotes it."""
    text = "".join(char if char.isprintable() else " " for char in text[:61])
    return text if len(text) <= 60 else text[:57] + "..."


def closest_match(word: str, choices: Iterable[str]) -> str | None:
    """The lower-case choice that this word is most likely a slip for, if any is near."""
    typed = unicodedata.normalize("NFKC", word[:100]).strip().lower()
    close = difflib.get_close_matches(typed, list(choices), n=1, cutoff=0.7)
    return close[0] if close else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A "did you mean" sentence with a space before it, or nothing."""
    close = closest_match(word, choices)
    return f' Did you mean "{close}"?' if close else ""


def spoken(name: str) -> str:
    """A key's name as the start of a sentence."""
    return name.replace("_", " ").capitalize()
