"""The days between two dates as people jot them: "1-14 Feb", "24.03.–07.04.2026", "3월 16일", "KW 10".

These are too loose to give a time on test, but they can show that there was no room for one.
"""

import contextlib
import datetime
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import attrs

from .cells import tidy
from .vocabulary import WORDS, finder, plain

_BETWEEN = re.compile(r"[-–—~〜]|\b(?:to|bis)\b")
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_LEAP_YEAR = 2024  # It leaves the most room.
_MOST_DAYS_A_YEAR = 366
_MOST_WEEKS_A_YEAR = 53


@attrs.frozen
class _Day:
    """What is not written is 0."""

    year: int
    month: int
    day: int


@lru_cache(maxsize=1024)
def days_in(text: str) -> range | None:
    """The days of a cell that holds both dates."""
    text = tidy(text[:60])
    found = (days_between(text[: mark.start()], text[mark.end() :]) for mark in _BETWEEN.finditer(text))
    return next(filter(None, found), None)


@lru_cache(maxsize=1024)
def days_between(start: str, end: str) -> range | None:
    """The most days, as ordinals, that any reading of the two gives; None if either is no date."""
    if (first := _week(start)) and (last := _week(end)):
        if last < first:
            last += _MOST_WEEKS_A_YEAR
        return range(7 * first, 7 * (last + 1))
    spans = []
    for one, other in product(_readings(start), _readings(end)):
        year = one.year or other.year or _LEAP_YEAR
        month = one.month or other.month
        with contextlib.suppress(ValueError):
            began = datetime.date(year, month, one.day)
            ended = datetime.date(other.year or year, other.month or month, other.day)
            last_day = ended.toordinal()
            if ended < began and not (one.year and other.year):  # It runs over the new year.
                last_day += _MOST_DAYS_A_YEAR
            spans.append(range(began.toordinal(), last_day + 1))
    return max(spans, key=len, default=None) or None


def _week(text: str) -> int:
    found = finder("parts.weeks", before="^", after=r" ?(\d{1,2})(?: 20\d\d)?$").match(plain(text))
    return int(found[1]) if found else 0


def _readings(text: str) -> Iterator[_Day]:
    text = tidy(text[:60])
    year = _YEAR.search(text)
    words = re.findall(r"[^\W\d]+", text.casefold())
    months = [WORDS.months.get(word[:3]) for word in words if word not in ("年", "月", "日", "년", "월", "일")]
    numbers = [int(number) for number in re.findall(r"\d+", _YEAR.sub(" ", text))]
    known_year = int(year[0]) if year else 0
    if len(numbers) == 1 and len(months) < 2 and None not in months:
        yield _Day(known_year, next(filter(None, months), 0), numbers[0])
    elif len(numbers) == 2 and not months:
        is_month_first = bool(words) or (year is not None and year.start() == 0)
        is_day_first = re.match(r"\d+\.\d+\.", text) and not is_month_first
        if not is_day_first:
            yield _Day(known_year, numbers[0], numbers[1])
        if not is_month_first:
            yield _Day(known_year, numbers[1], numbers[0])
