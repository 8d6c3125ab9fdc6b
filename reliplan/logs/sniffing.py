"""What kind of test a sheet records, when there is no plan to say."""

from collections.abc import Sequence

import attrs

from .mapping import LogMap
from .proposal import Ignored, Needs
from .proposing.times import only_rises
from .sheets import Sheet
from .table import Column, find_table
from .titles import NAMES, TIMES
from .vocabulary import is_unit, plain, unit_name

_USUAL_UNIT = "hours"
_TIME_KINDS = (*TIMES, "some_time", "station_time", "unit_hours")
_TIME_ROLES = ("time", "total_time", "end", "failure_time")


@attrs.frozen
class Hints:
    """What a question about a log gives away of its test."""

    time_unit: str | None = None
    needs_times: bool = False
    needs_own_times: bool = False


def sniff(sheets: Sequence[Sheet], given: LogMap, hints: Hints) -> Needs:
    stated_unit = hints.time_unit or given.settings.time_unit
    table = find_table(sheets, given, stated_unit or _USUAL_UNIT)
    ignored = Ignored.named(given.ignore, table, sheets).columns
    columns = [column for column in table.columns if column.sample and column not in ignored]
    mapped = [table.find(title) for role in _TIME_ROLES for title in given.columns.get(role, ())]
    clocks = [column for column in mapped if column] or _clocks(columns)
    if not (clocks or stated_unit or hints.needs_times):
        return Needs(None)
    units = (column.title.unit or plain(column.title.check_time).lstrip("0123456789., ") for column in clocks)
    named_unit = next((unit_name(unit) for unit in units if is_unit(unit)), _USUAL_UNIT)
    if mapped:
        is_total = "total_time" in given.columns
    else:
        is_total = _is_in_total_time(columns, hints)
    return Needs(stated_unit or named_unit, total_time=is_total)


def _clocks(columns: Sequence[Column]) -> list[Column]:
    """The columns that tell of a time on test, the surest first."""
    clocks = [column for kind in _TIME_KINDS for column in columns if column.kind == kind]
    clocks += [column for column in columns if column.title.check_time]
    if any(column.kind == "start" for column in columns):
        clocks += [column for column in columns if column.kind == "end"]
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
