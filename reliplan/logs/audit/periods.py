"""Hours that a row's own period, or its units and their hours, cannot hold."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from ...base.wording import format_rounded
from ..amounts import number_in
from ..cells import text_of
from ..dates import SECONDS_A_DAY
from ..events import Body
from ..events.findings import Findings, about_cells
from ..events.values import Cells
from ..proposal import Proposal
from ..spans import days_between, days_in
from ..table import SAMPLE_ROWS
from ..vocabulary import plain, seconds_in

_ROUNDING = 1.01
_AN_HOUR = 3600


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    if proposal.needs.timed:
        yield from _outrun_units(proposal, body)
        yield from _outrun_days(proposal, body)
        yield from _short_unit_hours(proposal, body)


def _outrun_days(proposal: Proposal, body: Body) -> Iterator[str]:
    """Exact dates of a start and an end were checked as the row was read."""
    seconds = seconds_in(plain(proposal.needs.time_unit or ""))
    columns = proposal.roles.get("time", [])
    if not seconds or proposal.has_a_meter or not (dating := _dating(proposal)):
        return
    is_of_one_unit = proposal.has("unit", "station") or len(columns) > 1 or not proposal.needs.total_time
    if not is_of_one_unit or any(column.kind == "unit_hours" for column in columns):
        return
    times = {event.row: body.findings.parts.get(event.row, [event.time]) for event in body.events[:SAMPLE_ROWS]}
    for place, column in enumerate(columns):
        problems = {}
        for row, cells in islice(proposal.table.body(), SAMPLE_ROWS):
            days = dating(cells) if row in times and (row, column.index) not in proposal.ignored.cells else 0
            if days and (times[row][place] or 0) * seconds > _ROUNDING * days * SECONDS_A_DAY:
                problems[row] = f"has more time than the row's {days} days can hold. Mend one of them"
        # A station's column that is mostly too high for its period is a meter's, which has a question of its own.
        if problems and (len(columns) == 1 or 2 * len(problems) < len(times)):
            yield about_cells(column, problems)


def _dating(proposal: Proposal) -> Callable[[Cells], int] | None:
    """How many days a row spans at most, or 0 if it does not say."""
    columns = [column for column in proposal.table.columns if column.sample and column not in proposal.ignored.columns]
    start, end = (next((each for each in columns if each.kind == kind), None) for kind in ("start", "end"))
    if start and end and not (start.holds_dates or start.is_mostly_numbers):
        return lambda cells: len(days_between(text_of(start.cell(cells)), text_of(end.cell(cells))) or ())
    dated = (each for each in columns if each.kind in ("date", "period", "time"))
    if period := next((each for each in dated if all(days_in(text_of(cell)) for cell in each.sample)), None):
        return lambda cells: len(days_in(text_of(period.cell(cells))) or ())
    is_weekly = any(
        column.kind == "period" and seconds_in(plain(column.text)) == 7 * SECONDS_A_DAY for column in columns
    )
    has_own_hours = len(proposal.roles.get("time", ())) > 1
    return (lambda _: 7) if is_weekly and has_own_hours else None


def _outrun_units(proposal: Proposal, body: Body) -> Iterator[str]:
    total = proposal.one("total_time")
    hours = next((column for column in proposal.passed_over if column.kind == "time"), None)
    units = next((column for column in proposal.passed_over if column.kind in ("tested", "count")), None)
    if not (total and hours and units and hours.title.unit == total.title.unit):
        return
    totals = {event.row: event.time for event in body.events}
    rows = [(row, cells) for row, cells in islice(proposal.table.body(), SAMPLE_ROWS) if row in totals]
    findings = Findings(proposal.ignored.cells)
    for (before, _), (row, cells) in pairwise(rows):
        most = (number_in(hours.cell(cells)) or 0) * (number_in(units.cell(cells)) or 0)
        if 0 < most * _ROUNDING < totals[row] - totals[before]:
            problem = f"gains more than {units} times {hours}, which is {format_rounded(most, 10)}. Mend one"
            findings.ask(row, total, problem)
    yield from findings.questions()


def _short_unit_hours(proposal: Proposal, body: Body) -> Iterator[str]:
    column = next((column for column in proposal.passed_over if column.kind == "unit_hours"), None)
    if column is None or proposal.needs.total_time or seconds_in(plain(proposal.needs.time_unit or "")) != _AN_HOUR:
        return
    read: dict[int, float] = defaultdict(float)
    for event in body.events[:SAMPLE_ROWS]:
        read[event.row] += event.count * event.shown
    # At a read-point they may be those since the one before, so only a lot's single row is checked.
    lots = Counter(lot for lot, _ in body.groups.values())
    findings = Findings(proposal.ignored.cells)
    for row, cells in islice(proposal.table.body(), SAMPLE_ROWS):
        stated = number_in(text_of(column.cell(cells)).replace(",", "")) or math.inf
        lot, _ = body.groups.get(row, ("", ""))
        if stated * _ROUNDING < read[row] and lots[lot] <= 1:
            problem = f"is less than the row's units times their hours, {format_rounded(read[row], 10)}. Mend one"
            findings.ask(row, column, problem)
    yield from findings.questions()
