"""Reading one cell as a date, with or without a time of day."""

import datetime
import re
from typing import Literal

from .cells import CellError, tidy
from .sheets import Cell
from .vocabulary import WORDS

DateOrder = Literal["day-first", "month-first"]
SECONDS_A_DAY = 86_400
EPOCH = datetime.datetime(2000, 1, 1)

_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年년]\s*(\d{1,2})\s*[-/.月월]\s*(\d{1,2})\s*[.日일]?")
_REIWA = re.compile(r"(?:R|令和) ?(\d{1,2})(?=[./年]\d{1,2}[./月]\d)")
_BEFORE_REIWA = 2018
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d.])")
_DAY_THEN_NAME = re.compile(r"(?P<day>\d{1,2})[-./ ]*(?P<month>[^\W\d]{3,9})[-./, ]*(?P<year>\d{4}|\d{2})(?!\d)")
_NAME_THEN_DAY = re.compile(r"(?P<month>[^\W\d]{3,9})[-. ]*(?P<day>\d{1,2})[-, ]+(?P<year>\d{4})")
_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d{1,2}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?P<zone>z|utc|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)


def _text(cell: Cell) -> str:
    """With a year of Japan's present era, as Excel shows it there, in the usual count."""
    text = tidy(str(cell)[:100])
    era = _REIWA.match(text)
    return f"{_BEFORE_REIWA + int(era[1])}{text[era.end() :]}" if era else text


def is_date(cell: Cell) -> bool:
    text = _text(cell)
    return bool(_YEAR_FIRST.match(text) or _YEAR_LAST.match(text) or _with_month_name(text))


def is_time_of_day(cell: Cell) -> bool:
    found = _TIME_OF_DAY.fullmatch(tidy(str(cell)[:100]))
    return found is not None and int(found["hour"]) < 24


def has_time_of_day(cell: Cell) -> bool:
    return ":" in str(cell)


def order_shown_by(cell: Cell) -> DateOrder | None:
    """The order of day and month that this date proves, if it proves one. Only day-first dates have points."""
    found = _YEAR_LAST.match(tidy(str(cell)[:100]))
    if found is None:
        return None
    if int(found[3]) > 12:
        return "month-first"
    if int(found[1]) > 12 or found[2] == ".":
        return "day-first"
    return None


def moment(cell: Cell, order: DateOrder | None) -> datetime.datetime:
    """The date and time in a cell. One with an offset from UTC is given in UTC."""
    text = _text(cell)
    try:
        day, rest = _day(text, order)
        return day + _time_of_day(rest.strip(" ,T"))
    except (ValueError, OverflowError):
        raise CellError("is not a date and time. Write it like 2026-01-05 08:00.") from None


def _with_month_name(text: str) -> re.Match[str] | None:
    found = _DAY_THEN_NAME.match(text) or _NAME_THEN_DAY.match(text)
    return found if found and found["month"][:3].casefold() in WORDS.months else None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else 2000 + int(digits)


def _day(text: str, order: DateOrder | None) -> tuple[datetime.datetime, str]:
    """The start of the day that the text begins with, and the rest of the text."""
    if found := _YEAR_FIRST.match(text):
        year, month, day = map(int, found.groups())
    elif found := _with_month_name(text):
        year, month, day = _year(found["year"]), WORDS.months[found["month"][:3].casefold()], int(found["day"])
    elif found := _YEAR_LAST.match(text):
        year, month, day = _year(found[4]), int(found[1]), int(found[3])
        if order is None and month != day:
            raise CellError(
                'may have the day or the month first. Write it like 2026-01-05, or put date_order = "day-first" or '
                '"month-first" in a map.'
            )
        if order == "day-first":
            month, day = day, month
    else:
        raise ValueError(text)
    return datetime.datetime(year, month, day), text[found.end() :]


def _time_of_day(text: str) -> datetime.timedelta:
    if not text:
        return datetime.timedelta()
    found = _TIME_OF_DAY.fullmatch(text)
    if found is None or int(found["hour"]) > 24:
        raise ValueError(text)
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "p" else 0)
    time = datetime.timedelta(hours=hour, minutes=int(found["minute"]), seconds=int(found["second"] or 0))
    zone = found["zone"] or ""
    if zone.startswith(("+", "-")):
        time -= datetime.timedelta(hours=int(zone[:3]), minutes=int(zone[0] + zone[-2:]))
    return time
