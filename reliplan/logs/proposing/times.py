"""Proposing the columns that give each row's time on test."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..amounts import number_in
from ..blank import is_our_title
from ..cells import is_number, text_of
from ..dates import is_date, is_time_of_day
from ..kinds import TIMES
from ..proposal import Proposal
from ..states import state_in_words
from ..table import Column
from ..titles import is_for_one_period, names_an_exposure
from ..vocabulary import finder, is_unit, on_one_clock, plain, seconds_in
from .counts import is_row_number
from .names import distinct

# The kinds of title that can be a unit's own time, from the surest to the loosest.
_OWN_TIME = ("time", "meter", "loose_time", "upper", "end", "total_time", "reading", "some_time", "period")


def propose(proposal: Proposal) -> None:
    _pass_over_other_clocks(proposal)
    proposal.assign_only("last_ok", [column for column in proposal.free("last_ok") if _is_on_test_clock(column)])
    _propose_span(proposal)
    if proposal.needs.total_time and not proposal.has("time", "end"):
        _propose_total_time(proposal)
    _propose_lists(proposal)
    if not proposal.has("total_time"):
        _propose_own_time(proposal)
    if not (proposal.has("time", "total_time", "end") or _has_checks(proposal)) and proposal.has("state"):
        measured = [column for column in proposal.free() if column.title.measured or column.kind == "measurement"]
        measured += [column for column in _untitled_values(proposal) if column not in measured]
        proposal.assign("value", [column for column in measured if column.title.check_time])
    _check_not_time_of_day(proposal)


def _untitled_values(proposal: Proposal) -> list[Column]:
    """A grid's columns of numbers, if they stand beside the names of units and can be neither codes nor counts."""
    columns = [column for column in proposal.free("") if column.title.check_time and column.is_mostly_numbers]
    is_no_digit = [len(text_of(cell)) > 1 for column in columns for cell in column.sample]
    return columns if proposal.has("unit") and 2 * sum(is_no_digit) > len(is_no_digit) else []


def _is_on_test_clock(column: Column) -> bool:
    return not any(map(is_date, column.sample))


def _is_time_of_day(column: Column) -> bool:
    return bool(column.sample) and not column.title.unit and all(map(is_time_of_day, column.sample))


def _pass_over_other_clocks(proposal: Proposal) -> None:
    """Beside the plan's own clock, one in cycles or one on the wall is no time on test."""
    own = plain(proposal.needs.time_unit or "")

    def is_other(column: Column) -> bool:
        unit = column.title.unit
        is_foreign = is_unit(unit) and not on_one_clock(unit, own)
        is_wall_clock = column.kind in TIMES and (_is_time_of_day(column) or not _is_on_test_clock(column))
        return is_foreign or is_wall_clock or column.kind == "period"

    clocks = proposal.free(*TIMES, "some_time", "start", "end", "downtime", "period")
    usable = [column for column in clocks if not is_other(column) and column.kind in (*_OWN_TIME, "failure_time")]
    if usable or proposal.has("time", "total_time", "end") or _has_checks(proposal):
        others = [column for column in clocks if is_other(column)]
        proposal.pass_over((column for column in others if column.kind == "failure_time"), "cause")
        for column in [column for column in others if column.kind == "last_ok"]:
            is_routine = not column.has_gaps and all(map(is_date, column.sample))  # The day of each row's last check.
            proposal.pass_over([column], "harmless" if is_routine else "cause")
        proposal.pass_over((column for column in others if column not in proposal.passed_over), "harmless")


def _has_checks(proposal: Proposal) -> bool:
    return bool(proposal.checks) or any(column.title.check_time for column in proposal.free("failed"))


def _propose_span(proposal: Proposal) -> None:
    """A start and an end, which are two readings of a meter, two dates, or the ends of an interval."""
    starts, ends = _date_then_time(proposal.free("start")), _date_then_time(proposal.free("end"))
    others = proposal.free("time", "loose_time", "total_time", "some_time")
    has_time = bool(others) or proposal.has("time", "total_time") or _has_checks(proposal)
    if has_time and not ends and len(dates := _dates_from_start(proposal, starts)) == 2:
        starts, ends = dates[:1], dates[1:]
    dated = any(not _is_on_test_clock(column) for column in [*starts, *ends])
    if proposal.free("lower") and not (proposal.free("upper") and has_time):
        guess = "" if proposal.free("upper") else "It was taken for the last time that the unit was seen working."
        proposal.assign_only("last_ok", proposal.free("lower"), guess)
    elif starts and ends and not dated and not has_time and _are_intervals(proposal, starts[0], ends[0]):
        proposal.assign("last_ok", starts[:1])
        proposal.assign("time", ends[:1])
    elif has_time and _is_only_a_record(proposal, starts, ends, dated):
        proposal.pass_over([*starts, *ends], "harmless")
    elif (starts or proposal.has("start")) and (ends or proposal.has("end")):
        proposal.assign("start", starts)
        proposal.assign("end", ends, "" if has_time else _unclear_end(ends))
    elif starts and any(is_number(cell) and plain(str(cell)).strip("0 ") for cell in starts[0].sample):
        _propose_start_alone(proposal, starts[0])
    else:
        proposal.pass_over(starts, "measurement")


def _dates_from_start(proposal: Proposal, starts: Sequence[Column]) -> list[Column]:
    """Two dates in every row, such as "Switched on" and "Last response", can be a check on its time."""
    if len(starts) > 1 or not proposal.is_open("start"):
        return []
    columns = [*starts, *proposal.free("", "some_time")]
    dates = sorted((each for each in columns if each.holds_dates and not each.has_gaps), key=lambda each: each.index)
    return dates if dates[: len(starts)] == starts else []


def _unclear_end(ends: Sequence[Column]) -> str:
    """Over dates, whatever stands in a title's brackets is no unit, and may say that they are only planned."""
    if (
        ends
        and ends[0].title.unit
        and not _is_on_test_clock(ends[0])
        and not re.search("yy|mm|utc", ends[0].title.unit)
    ):
        return "It was taken for the time at which each unit came off test, on the same clock as its start."
    if ends and ends[0].sample and _may_be_day_numbers(ends[0]):
        return "It was taken for a meter's reading, but may be dates that have lost their format."
    return ""


def _date_then_time(columns: Sequence[Column]) -> list[Column]:
    """The column of a start or an end; or two, if its date and its time of day stand apart."""
    dates = [column for column in columns if not _is_on_test_clock(column)]
    clocks = [column for column in columns if _is_time_of_day(column)]
    readings = [column for column in columns if column not in dates and column not in clocks]
    if any(column.sample for column in readings) or not (dates or clocks):
        return sorted(readings, key=lambda column: not column.sample)[:1]
    return dates[:1] + clocks[:1]


def _are_intervals(proposal: Proposal, start: Column, end: Column) -> bool:
    states = {state_in_words(cell) for column in proposal.roles.get("state", ()) for cell in column.sample}
    if proposal.has("state") or proposal.free("failed") or proposal.given.settings.every_state:
        return bool(states & {"left", "interval"})
    return start.has_gaps or end.has_gaps or bool(proposal.free("count", "loose_count"))


def _is_only_a_record(proposal: Proposal, starts: list[Column], ends: list[Column], dated: bool) -> bool:
    """Whether these dates or times of day give no length with which to check the time column."""
    if dated:
        both_dated = all(columns and not _is_on_test_clock(columns[0]) for columns in (starts, ends))
        return not (both_dated and seconds_in(plain(proposal.needs.time_unit or "")))
    return any(map(_is_time_of_day, [*starts, *ends])) or (
        bool(ends) and all(map(_may_be_day_numbers, [*starts, *ends]))
    )


def _may_be_day_numbers(column: Column) -> bool:
    """A spreadsheet's dates, from 2009 to 2050, become numbers from 40000 to 54999 when their format is lost."""
    is_a_meter = column.title.unit or finder("titles.meter", "titles.reading").search(plain(column.text))
    return not is_a_meter and all(re.fullmatch(r"(4\d|5[0-4])\d{3}([.,]\d+)?", str(cell)) for cell in column.sample)


def _propose_start_alone(proposal: Proposal, start: Column) -> None:
    """A start that is not 0 makes the time column the end."""
    meters = proposal.free("meter", "reading")
    if meters and not proposal.free("time"):
        proposal.assign("start", [start])
        proposal.assign("end", meters[:1])
    elif (ends := proposal.free("time")) and not proposal.needs.total_time:
        proposal.assign("start", [start], f"It was taken off {ends[0]}, as the unit did not start at 0.")
        proposal.assign("end", ends[:1], "It was taken for a meter's reading at the end.")


def _propose_total_time(proposal: Proposal) -> None:
    totals = proposal.free("total_time") or proposal.free("total")
    if not totals:  # Some languages have one title for a unit's own time so far, and for that of all.
        so_far = [column for column in proposal.free("time") if finder("parts.so_far").search(plain(column.text))]
        totals = [column for column in so_far if not proposal.has("unit", "station") or _rises_like_a_total(column)]
    # With failures counted on a row for each station, a "total" is that station's.
    is_by_station = proposal.has("unit", "station") and proposal.free("failed") and not proposal.has("state")
    is_by_period = proposal.free("failed") and totals and not _is_meter(totals[0]) and not proposal.has("state")
    if totals and (is_by_station or is_by_period) and not is_our_title(totals[0].text, "total_time"):
        proposal.assign_only("time", totals)
        proposal.pass_over(proposal.free("time", "station_time"), "measurement")
    elif totals:
        proposal.assign_only("total_time", totals)
    elif unit_hours := proposal.free("unit_hours"):
        proposal.assign_only("time", unit_hours)
        proposal.pass_over(proposal.free("time", "tested", "count", "loose_count"), "measurement")
    elif len(meters := _station_times(proposal) or _lettered_times(proposal)) > 1:
        are_meters = all(map(_is_meter, meters)) and not all(map(_is_level, meters))
        proposal.assign("total_time" if are_meters else "time", meters)
    if proposal.has("total_time"):
        proposal.pass_over(proposal.free("time", "meter", "station_time", "total"), "measurement")
        if proposal.free("failed"):  # The hours of the units on test are in the total already.
            proposal.pass_over(proposal.free("tested", "count", "loose_count"), "measurement")


def _rises_like_a_total(column: Column) -> bool:
    """Units that run together have times that are alike. A total only rises."""
    return len(column.sample) > 2 and only_rises(column) and 2 * distinct(column) > len(column.sample) + 1


def _station_times(proposal: Proposal) -> list[Column]:
    """ "Rig 1-4 hours" is the sum of the others, and no further station."""
    return [column for column in proposal.free("station_time") if len(re.findall(r"\d+", column.text)) < 2]


def _lettered_times(proposal: Proposal) -> list[Column]:
    """As "B1 hours" to "B4 hours" are, where the plan has so many stations."""
    columns = [column for column in proposal.free("some_time") if re.match(r"[A-Za-z]{1,3}\W?\d{1,2}\b", column.text)]
    is_one_series = len({re.sub(r"\d+", "", column.text) for column in columns}) == 1
    return columns if is_one_series and len(columns) <= proposal.needs.stations else []


def _is_meter(column: Column) -> bool:
    return only_rises(column) and not is_for_one_period(column.text)


def _is_level(column: Column) -> bool:
    """As full weeks are, even if the first or the last is short."""
    uses = Counter(map(text_of, column.sample))
    return len(column.sample) > 2 and max(uses.values()) >= len(column.sample) - 1 - len(column.sample) // 5


def only_rises(column: Column) -> bool:
    """As a meter's readings do. Hours for each period go up and down, or stay the same throughout."""
    try:
        readings = [float(str(cell).replace(",", "")) for cell in column.sample]
    except ValueError:
        return True  # The smaller total is the safe one.
    in_order = readings in (sorted(readings), sorted(readings, reverse=True))
    return in_order and len(set(readings)) > min(1, len(readings) - 1)


def _propose_lists(proposal: Proposal) -> None:
    """A column for the time of failure, alone or beside one for the units that did not fail."""
    failures = proposal.free("failure_time")
    if proposal.free("suspension_time") and not proposal.has("state"):
        # `reliability` calls these two lists "failures" and "right censored".
        proposal.assign_only("failure_time", failures or proposal.free("failed")[:1])
        if proposal.has("failure_time"):
            proposal.assign_only("suspension_time", proposal.free("suspension_time"))
        return
    has_time = proposal.free(*_OWN_TIME) or proposal.has("time", "total_time", "end") or _has_checks(proposal)
    if proposal.has("total_time"):
        proposal.pass_over(failures, "cause")
    elif has_time:
        proposal.assign_only("failure_time", failures)
    elif proposal.has("state") or proposal.free("failed"):
        states = {state_in_words(cell) for column in proposal.roles.get("state", ()) for cell in column.sample}
        guess = "It was taken for the time on test, although units that passed have one." if "passed" in states else ""
        proposal.assign_only("time", failures, guess)
    elif not any(column.sample for column in proposal.free("", "loose_state", "sort")):  # Which might hold the states.
        proposal.assign_only("failure_time", failures)


def _propose_own_time(proposal: Proposal) -> None:
    rivals = [column for column in proposal.free(*_OWN_TIME) if _can_be_own_time(proposal, column)]
    if proposal.has("end") or _has_checks(proposal):
        rivals = [column for column in rivals if column.kind in ("time", "total_time") or _is_an_exposure(column)]
    rivals = [column for column in rivals if column.sample] or rivals
    numbering = [column for column in rivals if _numbers_rows(column) and not column.title.unit]  # Such as "Run".
    if len(numbering) < len(rivals):
        proposal.pass_over(numbering, "harmless")
        rivals = [column for column in rivals if column not in numbering]
    if rivals and proposal.is_open("time"):
        best = [column for column in rivals if column.kind == rivals[0].kind]
        if not any(column.title.unit for column in best):  # "age" beside "time" is a covariate.
            best = [column for column in best if column.text.lower() == "time"] or best
        own = plain(proposal.needs.time_unit or "")
        in_own_unit = [column for column in best if seconds_in(column.title.unit or own) == seconds_in(own)]
        proposal.assign_only("time", in_own_unit or best, _guess(proposal, best[0]))
    if proposal.has("time", "end"):
        proposal.pass_over(proposal.free("time", "meter", "total_time", "reading"), "other_time")
        proposal.pass_over((each for each in proposal.free("some_time") if names_an_exposure(each.text)), "other_time")


def _is_an_exposure(column: Column) -> bool:
    """Such as "Burn hours", which is truer than the dates beside it. One that never varies may be only a dwell."""
    return column.kind == "some_time" and names_an_exposure(column.text) and distinct(column) > 1


def _numbers_rows(column: Column) -> bool:
    """As 1, 2, 3 does, even if it starts afresh for each station or stands on several rows."""
    numbers = [int(text) if (text := text_of(cell)).isdecimal() and len(text) < 7 else -1 for cell in column.sample]
    steps = all(later in (1, earlier, earlier + 1) for earlier, later in pairwise(numbers))
    return is_row_number(column) or (numbers[:1] == [1] and 2 in numbers and steps)


def _can_be_own_time(proposal: Proposal, column: Column) -> bool:
    if column.kind == "total_time":
        # "Total hours" beside a serial number is that unit's. Our own total_time never is.
        is_ours = is_our_title(column.text, "total_time")
        return not is_ours and (proposal.has("unit", "lot", "station") or bool(proposal.free("tested")))
    return column.kind != "period" or bool(column.title.unit)


def _may_be_of_all_units(proposal: Proposal, column: Column) -> bool:
    """A "total" beside a number of units that is twice what the plan asks of one."""
    is_grouped = proposal.free("tested", "count") and not proposal.needs.total_time
    times = [number_in(cell) or 0 for cell in column.sample] if is_grouped and column.kind == "total_time" else []
    return max(times, default=0) >= 2 * (proposal.needs.longest or math.inf)


def _guess(proposal: Proposal, column: Column) -> str:
    if _may_be_of_all_units(proposal, column):
        return "If it is of all the row's units together, divide it by their number. It was taken for each one's own."
    if column.kind == "period" and proposal.needs.total_time and not proposal.has("unit", "station"):
        return "Its numbers were taken for lengths of time and added up, but they may only number the periods."
    if column.kind == "reading" or (column.kind == "some_time" and not names_an_exposure(column.text)):
        name = proposal.one("unit")
        if name and column.kind == "reading" and column.title.unit and 2 * distinct(name) <= len(name.sample):
            return ""  # Each unit has readings of its own, in a unit of time.
        if name and not proposal.needs.total_time and len(column.sample) > 1 and only_rises(column):
            return "It was taken for each unit's own time from 0, but it only rises, as one counter for all would."
        if name and column.kind == "reading" and "counter" in plain(column.text) and column.title.unit:
            return ""  # That is a meter.
        return "It was taken for the time on test, counted from 0 for each unit."
    in_short_units = 0 < (seconds_in(column.title.unit) or 0) < 3600
    whole_minutes = (isinstance(cell, datetime.timedelta) and cell.total_seconds() % 60 == 0 for cell in column.sample)
    if in_short_units and column.sample and all(whole_minutes):
        return "The spreadsheet holds it as hours and minutes, but it may have been typed as minutes and seconds."
    return ""


def _check_not_time_of_day(proposal: Proposal) -> None:
    time = proposal.one("time")
    has_dates = any(column.kind == "date" for column in proposal.table.columns)
    if time and has_dates and _is_time_of_day(time) and "time" not in proposal.given.columns:
        raise proposal.refusal(
            f"beside a date, {time} looks like the time of day. Give the time on test instead; if it is that already, "
            f'name the column "{time.text} (h)".'
        )
