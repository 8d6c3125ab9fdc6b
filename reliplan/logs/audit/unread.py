"""What to ask about a column that was not understood, or that gives a second time."""

import math
from collections import Counter
from itertools import islice

from ...base.wording import brief, format_rounded
from ..cells import text_of
from ..events import Body
from ..events.values import BadCellError, Cells
from ..proposal import Proposal
from ..remarks import (
    tells_of_trouble,
)
from ..sheets import Cell
from ..table import SAMPLE_ROWS, Column

# A second clock may be rounded to whole days, or read a little earlier.
_OTHER_CLOCK_SLACK = 0.02
_TELL_ROWS_APART = ("step", "stage", "holder")


def about_unread(proposal: Proposal, body: Body, row: int, column: Column, cell: Cell) -> str:
    """Before a column is ignored, the cell to see is a good unit's that tells of trouble or is unlike the rest."""
    if column.kind in _TELL_ROWS_APART and not proposal.has("unit"):
        return (
            f"Rows that differ in {column} may be about the same units, and all were counted. Name each row's "
            f"unit in a column, and give that as unit in a map. If each row is other units in this same test, add "
            f'--ignore "{column.label}".'
        )
    rows = islice(proposal.table.body(), SAMPLE_ROWS)
    good = {number: text_of(column.cell(cells)) for number, cells in rows if number not in body.failed_rows}
    uses = Counter(text for text in good.values() if text) & Counter(map(text_of, column.sample))
    ranks = {text: (not tells_of_trouble(text), text == "0", count) for text, count in uses.items()}
    oddest = min(ranks, key=ranks.__getitem__, default="")
    odd_one = ""
    if oddest and ranks[oddest] < ranks.get(text_of(cell), (True, True, math.inf)):
        odd_row = next(number for number, text in good.items() if text == oddest)
        odd_one = f', and row {odd_row}, which has no failure, has "{brief(oddest)}"'
    name = str(column)
    cure = "mend the results or map the column"
    if column.title.unit and proposal.needs.timed:
        cure = f'mend the results or, if it is time lost, put downtime = "{column.label}" under [columns] in a map'
    return (
        f'{name[0].upper()}{name[1:]} was not read; row {row} has "{brief(text_of(cell))}"{odd_one}. If it changes '
        f'no result, add --ignore "{column.label}". If it does, {cure}.'
    )


def about_other_time(proposal: Proposal, body: Body, row: int, cells: Cells, column: Column, cell: Cell) -> str:
    """A second column of times is accounted for as long as it shows no less than the one that was read."""
    values, main = body.values, proposal.one("time")
    try:
        if main:
            time = values.time(main, cells) or 0.0
        else:
            start, end = values.span(cells) or (0.0, 0.0)
            time = end - start
        if (values.time(column, cells) or 0.0) >= time * (1 - _OTHER_CLOCK_SLACK):
            return ""
    except (BadCellError, IndexError):
        return about_unread(proposal, body, row, column, cell)
    return (
        f'In row {row}, {column} has "{brief(text_of(cell))}", but the time was read as '
        f"{format_rounded(time, 10)}. Name "
        f'the right column as time in a map, or add --ignore "{column.label}".'
    )
