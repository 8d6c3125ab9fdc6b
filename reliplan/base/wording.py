"""Numbers and lists as they are written for people."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

_LONGEST_QUOTE = 60


def number(value: float) -> str:
    """Write every digit of a value, so that a printed rule is the rule that decides.

    Args:
        value: Any number.

    Returns:
        The shortest text that reads back as the value: "225" for 225.0. Only a size below 1e-9, or of 1e16 or
        more, gets an exponent.
    """
    is_plain = math.isfinite(value) and (value == 0 or 1e-9 <= abs(value) < 1e16)
    shortest = repr(float(value))
    if is_plain:
        return format(Decimal(shortest).normalize(), "f")
    return shortest


def format_rounded(value: float, digits: int = 4) -> str:
    """Write a result for reading, not for deciding.

    Args:
        value: Any number.
        digits: The significant digits to keep. A value just below 1 keeps those that tell it from 1 too.

    Returns:
        The rounded value: "1235" for 1234.56, and "0.999988" for 0.9999877.
    """
    if 0.9 < value < 1:
        digits_to_tell_from_one = 1 - math.floor(math.log10(1 - value))
        digits = min(15, max(digits, digits_to_tell_from_one))
    if abs(value) <= 1e-300:
        return "0"
    return number(float(f"{value:.{digits}g}"))


def percent(probability: float, digits: int = 4) -> str:
    """Write a probability as a percentage.

    Args:
        probability: From 0 to 1.
        digits: The significant digits to keep, as in `format_rounded`.

    Returns:
        Text such as "12.35%". A near certainty is "almost 0%" or "almost 100%", never 0% or 100%.
    """
    if math.isnan(probability):
        return "not a number"
    if 0 < probability < 1e-12:
        return "almost 0%"
    if 1 - 1e-12 < probability < 1:
        return "almost 100%"
    percentage = Decimal(format_rounded(probability, digits)) * 100
    return f"{number(float(percentage))}%"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun.

    Args:
        count: How many.
        noun: The singular of a noun whose plural adds an s.

    Returns:
        Text such as "1 unit" or "2 units".
    """
    if count == 1:
        return f"{count} {noun}"
    return f"{count} {noun}s"


def range_label(first: int, last: int) -> str:
    """Write a run of whole numbers.

    Args:
        first: The first of the run.
        last: The last, which is included.

    Returns:
        Text such as "3 to 5", or just "3" if the two are the same.
    """
    if first == last:
        return str(first)
    return f"{first} to {last}"


def listed(items: Iterable[str], joiner: str = "or") -> str:
    """The items as "a, b or c"."""
    words = list(items)
    if not words:
        return ""
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}"


def brief(text: str, longest: int = _LONGEST_QUOTE) -> str:
    """A user's text, cut so that it cannot bury the message that quotes it."""
    printable = "".join(char if char.isprintable() else " " for char in text[: longest + 1])
    if len(printable) <= longest:
        return printable
    return printable[: longest - 3] + "..."


def closest_match(word: str, choices: Iterable[str]) -> str | None:
    """The lower-case choice that this word is most likely a slip for, if any is near."""
    typed = unicodedata.normalize("NFKC", word[:100]).strip().lower()
    close = difflib.get_close_matches(typed, list(choices), n=1, cutoff=0.7)
    return close[0] if close else None


def slip_for(word: str, choices: Iterable[str]) -> str | None:
    """The choice that this word is a slip of the fingers for. One that is merely alike may mean something else.

    Letter case and separators aside, they differ by one edit, or two in a long word. Digits never differ, and a word of
    up to four letters, such as mttr, may only lack a letter or have two in the wrong order.
    """
    typed = _letters(word)
    choices = sorted(choices)
    for choice in choices:
        if _letters(choice) == typed:
            return choice
    found = []
    for choice in choices:
        meant = _letters(choice)
        edits = _edits(typed, meant)
        if re.sub(r"\D", "", typed) != re.sub(r"\D", "", meant) or edits > 2:
            continue
        is_jumbled = sorted(typed) == sorted(meant)
        if len(meant) <= 4:
            is_slip = edits == 1 and (is_jumbled or len(typed) < len(meant) == 4)
        else:
            is_slip = edits == 1 or (len(meant) >= 10 and not _differs_in_a_short_word(word, choice))
        if is_slip:
            found.append((edits, choice))
    return min(found)[1] if found else None


def _letters(word: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", word[:100]).lower())


def _differs_in_a_short_word(word: str, choice: str) -> bool:
    """As "use_min_celsius" does from "use_max_celsius"."""
    return any(len(part) < 6 for part in set(re.split(r"[\W_]", choice)) - set(re.split(r"[\W_]", word.lower())))


def _edits(first: str, second: str) -> int:
    """The letters to add, drop or change, or the neighbours to swap, that turn one word into the other."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and (first[i - 2], letter) == (other, second[j - 2]):
                row[-1] = min(row[-1], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A "did you mean" sentence with a space before it, or nothing."""
    close = closest_match(word, choices)
    return f' Did you mean "{close}"?' if close else ""


def spoken(name: str) -> str:
    """A key's name as the start of a sentence."""
    return name.replace("_", " ").capitalize()
