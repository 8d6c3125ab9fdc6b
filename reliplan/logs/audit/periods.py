"""A running total that gains more in a period than the row's own units and hours can give."""

from collections.abc import Iterator
from itertools import islice, pairwise

from ...base.wording import format_rounded
from ..amounts import number_in
from ..events import Body
from ..events.findings import about_cells
from ..proposal import Proposal
from ..table import SAMPLE_ROWS

_ROUNDING = 1.01


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    total = proposal.one("total_time")
    hours = next((column for column in proposal.passed_over if column.kind == "time"), None)
    units = next((column for column in proposal.passed_over if column.kind in ("tested", "count")), None)
    if not (total and hours and units and hours.title.unit == total.title.unit):
        return
    totals = {event.row: event.time for event in body.events}
    rows = [(row, cells) for row, cells in islice(proposal.table.body(), SAMPLE_ROWS) if row in totals]
    problems = {}
    for (before, _), (row, cells) in pairwise(rows):
        most = (number_in(hours.cell(cells)) or 0) * (number_in(units.cell(cells)) or 0)
        if 0 < most * _ROUNDING < totals[row] - totals[before] and (row, total.index) not in proposal.ignored.cells:
            problems[row] = f"gains more than {units} times {hours}, which is {format_rounded(most, 10)}. Mend one"
    if problems:
        yield about_cells(total, problems)
