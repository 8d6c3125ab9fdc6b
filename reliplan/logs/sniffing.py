"""What kind of test a sheet records, when there is no plan to say."""

from collections.abc import Sequence

import attrs

from .cells import is_number
from .kinds import NAMES, TIMES
from .mapping import LogMap
from .proposal import Ignored, Needs
from .proposing.downtime import is_repair_time
from .proposing.times import only_rises
from .remarks import is_a_repair
from .sheets import Sheet
from .states import code_of
from .table import Column, Table, find_table
from .vocabulary import is_unit, plain, unit_name

_USUAL_UNIT = "hours"
_SEVERAL = 2
_SIZES = ("tested", "count", "loose_count", "passed", "suspensions", "suspension_time")
_FAILURES = ("failed", "failures_so_far")
_TIME_KINDS = (*TIMES, "some_time", "station_time", "unit_hours")
_TIME_ROLES = ("time", "total_time", "end", "failure_time")


@attrs.frozen
class Hints:
    """What a question about a log gives away of its test."""

    time_unit: str | None = None
    needs_times: bool = False
    needs_own_times: bool = False
    has_repairs: bool = False
    test_celsius: float | None = None


def sniff(sheets: Sequence[Sheet], given: LogMap, hints: Hints) -> Needs:
    return attrs.evolve(_kind_of_test(sheets, given, hints), test_celsius=hints.test_celsius)


def _likeliest_table(sheets: Sequence[Sheet], given: LogMap, unit: str | None, needs_times: bool) -> Table:
    """Where times are sought and there are none, a row of counts can pass for a header of check times."""
    timed = find_table(sheets, given, unit or _USUAL_UNIT)
    if unit or needs_times or not any(is_number(column.text) for column in timed.columns):
        return timed
    return find_table(sheets, given, None)


def _kind_of_test(sheets: Sequence[Sheet], given: LogMap, hints: Hints) -> Needs:
    stated_unit = hints.time_unit or given.settings.time_unit
    table = _likeliest_table(sheets, given, stated_unit, hints.needs_times)
    ignored = Ignored.named(given.ignore, table, sheets).columns
    columns = [column for column in table.columns if column.sample and column not in ignored]
    mapped = [table.find(title) for role in _TIME_ROLES for title in given.columns.get(role, ())]
    clocks = [column for column in mapped if column] or _clocks(columns)
    if not (clocks or stated_unit or hints.needs_times):
        return Needs(None)
    # A column of some other time, such as "Out of service (days)", does not give the unit of one that is known.
    known = [column for column in clocks if column.kind != "some_time"] or clocks
    units = (column.title.unit or plain(column.title.check_time).lstrip("0123456789., ") for column in known)
    named_unit = next((unit_name(unit) for unit in units if is_unit(unit)), _USUAL_UNIT)
    unit = stated_unit or named_unit
    if hints.has_repairs or _shows_repairs(columns, given):
        return Needs(unit, total_time=True, stations=_SEVERAL)
    if mapped:
        return Needs(unit, total_time="total_time" in given.columns)
    return Needs(unit, total_time=_is_in_total_time(columns, hints))


def _shows_repairs(columns: Sequence[Column], given: LogMap) -> bool:
    """Whether rows are about systems that go on after a failure, so that a failure is not a further unit."""
    kinds = {column.kind for column in columns}
    events = (cell for column in columns if column.kind in ("state", "loose_state") for cell in column.sample)
    if "meter" in kinds and any(map(is_repair_time, columns)):
        return True
    if "station" in given.columns or any(is_a_repair(str(cell)) for cell in events):
        return True
    if kinds.isdisjoint(NAMES) and any(column.kind == "station" and column.has_repeats for column in columns):
        return "meter" in kinds or kinds.isdisjoint(_SIZES)
    counted = [column for column in columns if column.kind in _FAILURES and not column.title.check_time]
    if counted and "period" in kinds and kinds.isdisjoint((*_SIZES, *NAMES)):
        return True
    has_several = any(code_of(cell).isdecimal() and int(code_of(cell)) > 1 for each in counted for cell in each.sample)
    return has_several and kinds.isdisjoint(_SIZES) and not kinds.isdisjoint((*NAMES, "station", "date"))


def _clocks(columns: Sequence[Column]) -> list[Column]:
    """The columns that tell of a time on test, the surest first."""
    clocks = [column for kind in _TIME_KINDS for column in columns if column.kind == kind]
    clocks += [column for column in columns if column.title.check_time]
    starts, ends = ([column for column in columns if column.kind == kind] for kind in ("start", "end"))
    if starts and ends:
        clocks += ends if len({column.title.unit for column in ends}) == 1 else starts
    return clocks


def _is_in_total_time(columns: Sequence[Column], hints: Hints) -> bool:
    kinds = [column.kind for column in columns]
    if hints.needs_own_times and "time" in kinds:
        return False
    if "unit_hours" in kinds or kinds.count("station_time") > 1:
        return True
    has_names = any(kind in NAMES for kind in kinds)
    # "Total hours" beside a name may be that unit's own. If it could be one clock, that is the safe reading.
    return any(not has_names or only_rises(column) for column in columns if column.kind == "total_time")
