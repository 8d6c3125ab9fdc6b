"""From what the user gives to a `Log`: cells, then a map, then events, then an audit."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import attrs

from ..base.errors import LogError, SpecError
from ..base.wording import brief, counted, listed
from ..model.log import Doubt, Log
from ..spec.keys import Range
from ..spec.values import read_number
from .audit import audit
from .audit.fields import line_of
from .audit.workbook import unread_sheets
from .events import Body, read_body, regroup
from .excerpting import excerpt_of
from .labels import first_filled, label_kind
from .mapping import LogMap, read_map
from .proposal import Ignored, Needs, Proposal
from .proposing import propose
from .sheets import Sheet
from .sniffing import Hints, sniff
from .sources import sheets_of
from .states import ALIVE, code_of
from .table import find_table
from .turning import runs_across, turned
from .vocabulary import finder, plain, seconds_in, spellings

# The names under which the summary has always given these roles.
_SUMMARY_NAMES = {"failures": "failed", "failure_time": "failed", "suspension_time": "suspended"}


def read_log(
    given: object,
    needs: Needs | Hints,
    *,
    elapsed: object = None,
    failed_code: object = None,
    mapping: object = None,
    ignore: Iterable[str] = (),
    encoding: str | None = None,
) -> Log:
    """Read a path, rows or a data frame. With no plan there are only hints. The rest is as for `Plan.decide`."""
    given_map = read_map(mapping, ignore, needs.own_roles if isinstance(needs, Needs) else ())
    sheets, warnings = sheets_of(given, encoding)
    log = _either_way(sheets, lambda these: _read(these, needs, given_map, elapsed, failed_code))
    files = [Path(file) for file in (given, mapping) if isinstance(file, str | os.PathLike)]
    return attrs.evolve(log, warnings=[*warnings, *log.warnings], files=files)


def _either_way(sheets: Sequence[Sheet], read: Callable[[Sequence[Sheet]], Log]) -> Log:
    """Sheets that make no sense as they stand may have their titles down the side."""
    if not any(map(runs_across, sheets)):
        try:
            return read(sheets)
        except LogError:
            if not any(map(turned, sheets)):
                raise
    others = [turned(sheet) for sheet in sheets]
    warning = next(other[1] for other in others if other)
    try:
        log = read([other[0] if other else sheet for other, sheet in zip(others, sheets, strict=True)])
    except LogError as error:
        error.args = (f"{error} {warning}",)
        raise
    return attrs.evolve(log, warnings=[warning, *log.warnings])


def _read(
    sheets: Sequence[Sheet], needs: Needs | Hints, given_map: LogMap, elapsed: object, failed_code: object
) -> Log:
    if isinstance(needs, Hints):
        needs = sniff(sheets, given_map, needs) if sheets else Needs(needs.time_unit or "hours")
    now = _elapsed(elapsed, needs.time_unit)
    if not sheets:
        nothing: dict[str, Any] = {
            "time_unit": needs.time_unit,
            "columns": {},
            "unread_columns": [],
            "ignored": [],
            "map": "",
        }
        return Log([], now, source=nothing)
    table = find_table(sheets, given_map, needs.time_unit, needs.typed if not needs.uses_states else ())
    proposal = Proposal(table, needs, given_map, Ignored.named(given_map.ignore, table, sheets))
    try:
        propose(proposal, None if failed_code is None else code_of(str(failed_code)))
        body = read_body(proposal)
        log = Log(
            body.events,
            now,
            name=table.sheet.name,
            warnings=_warnings(proposal, body, sheets),
            source=_source(proposal),
            has_states=needs.uses_states,
            exact_times=proposal.has("last_ok") or given_map.settings.failure_times == "exact",
        )
        log = regroup(proposal, body, log)
        doubts = [*_unit_doubts(proposal), *_uncounted_failures(log), *audit(proposal, body, log, sheets), *log.doubts]
    except LogError as error:
        error.map = proposal.to_toml()
        raise
    rows = len({event.row for event in body.events})
    return attrs.evolve(log, doubts=doubts, source={**log.source, "rows": rows}, excerpt=excerpt_of(proposal, body))


def _elapsed(elapsed: object, time_unit: str | None) -> float | None:
    if elapsed is None:
        return None
    if time_unit is None:
        raise LogError("--elapsed has no meaning for a pass/fail plan. Leave it out, and list every result in the log.")
    try:
        return read_number(elapsed, float, Range(0, 1e30, wording="0 or more"))
    except SpecError as error:
        raise LogError(f"--elapsed {error} It is the clock's reading now, in {time_unit}.") from None


def _unit_doubts(proposal: Proposal) -> list[Doubt]:
    """Neither a map that was made for another sheet, nor a title's "(week)", may stretch this one's times."""
    stated = proposal.given.settings.time_unit
    time = proposal.one("total_time") or proposal.one("time") or proposal.one("end")
    if time and time.kind == "unit_hours" and not proposal.needs.total_time:
        return [Doubt(f"The times in {time} were taken for each unit's own. Divide them by the number of units.")]
    if time and time.kind != "period" and not stated and _may_mean_per_period(proposal, time.title.unit):
        cure = "Title it with just its unit, or give time_unit in a map."
        return [Doubt(f'In {time}, "{time.title.unit}" was taken for the unit, but may mean each such period. {cure}')]
    if not (stated and time) or (seconds_in(plain(stated)) or 0) <= (seconds_in(time.title.unit) or 10**9):
        return []
    return [Doubt(f"The map's time_unit is {stated}, but {time} names a shorter unit. Mend one of them.")]


def _may_mean_per_period(proposal: Proposal, unit: str) -> bool:
    is_longer = (seconds_in(unit) or 0) > (seconds_in(plain(proposal.needs.time_unit or "")) or math.inf)
    has_periods = proposal.needs.total_time and proposal.has("failures")
    return is_longer and has_periods and unit in spellings("titles.period")


def _uncounted_failures(log: Log) -> list[Doubt]:
    """A family that judges values has no use for a failure, but it must not be lost."""
    failure = None if log.has_states else next((event for event in log.events if event.state == "failed"), None)
    if failure is None:
        return []
    cure = "If the values say all that matters, pass over the column of results with --ignore."
    if not failure.extra:
        cure = "It has none, so the engineer must settle it."
    return [Doubt(f"Row {failure.row} is marked as failed, and this plan judges only values. {cure}")]


def _warnings(proposal: Proposal, body: Body, sheets: Sequence[Sheet]) -> list[str]:
    warnings = list(proposal.table.warnings)
    # A total or a sign-off says what it is, and the audit checks it.
    passed_over = [(row, cells) for row, cells in body.asides if not label_kind(cells[first_filled(cells)])]
    if passed_over:
        row, cells = passed_over[0]
        verb = "was" if len(passed_over) == 2 else "were"
        more = f", and so {verb} {counted(len(passed_over) - 1, 'other row')}" if len(passed_over) > 1 else ""
        warnings.append(f'Row {row} ("{brief(line_of(cells))}") is no unit\'s result and was passed over{more}.')
    if others := unread_sheets(proposal, sheets):
        names = listed(f'"{brief(sheet.tab or "")}"' for sheet in others)
        warnings.append(f"Only one sheet was read, and not {names}. Look at the rest before you sign.")
    if body.findings.cut_short and proposal.needs.total_time:
        warnings.append(
            f"The time in row {min(body.findings.cut_short)} counts only up to its failure. If the unit ran on after a "
            "repair, write one row for each failure, and one for the last reading."
        )
    failures = (event for event in body.events if event.state == "failed" and event.note)
    excuses = finder("states.non-relevant", "remarks.outside_causes", "parts.equipment")
    if row := next((each.row for each in failures if excuses.search(plain(each.note))), 0):
        warnings.append(
            f"The failure in row {row} was counted, although its remark may blame something else. If the engineer "
            "signs it as non-relevant, write that as its result."
        )
    if _has_totals_by_station(proposal, body):
        column = proposal.roles["total_time"][0]
        warnings.append(
            f"The times in {column} were taken for totals of all stations. If each is one station's own, put "
            f'time = "{column.label}" under [columns] in a map.'
        )
    if body.findings.whole_days:
        warnings.append("Dates with no time of day were counted in whole days, which may be up to a day too long.")
    return warnings


def _has_totals_by_station(proposal: Proposal, body: Body) -> bool:
    """A total of all stations needs no row for each of those that run."""
    if not proposal.has("total_time"):
        return False
    running = {body.place_of(event) for event in body.events if event.state in ALIVE}
    return len(running - {""}) >= proposal.needs.stations > 1


def _source(proposal: Proposal) -> dict[str, Any]:
    """What was read from where, for the summary."""
    columns: dict[str, str] = {}
    for role in sorted(proposal.roles, key=lambda role: role != "failure_time"):
        name = _SUMMARY_NAMES.get(role, role)
        name = role if name in columns else name
        for number, column in enumerate(proposal.roles[role], 1):
            columns[name if number == 1 else f"{name} {number}"] = column.text or column.label
    unread = sorted([*proposal.passed_over, *proposal.ignored.columns], key=lambda column: column.index)
    return {
        "time_unit": proposal.needs.time_unit,
        "columns": columns,
        "unread_columns": [brief(column.text or column.label) for column in unread if column.text or column.sample],
        "ignored": list(proposal.given.ignore),
        "map": proposal.to_toml(),
    }
