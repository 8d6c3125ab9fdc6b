"""Keeping enough of a sheet's cells for a report."""

from itertools import islice

from ..model.excerpt import MOST_ROWS, Excerpt
from .audit.fields import line_of
from .cells import is_blank, is_empty, text_of
from .events import Body
from .proposal import Proposal
from .states import ALIVE

_LONGEST_CELL = 300


def excerpt_of(proposal: Proposal, body: Body) -> Excerpt:
    first_rows = list(islice((row for row in proposal.table.body() if not is_empty(row[1])), MOST_ROWS + 1))
    kept = dict(islice({**body.failed_rows, **dict(first_rows)}.items(), MOST_ROWS))
    columns = [
        column
        for column in proposal.table.columns
        if column.sample or any(text_of(column.cell(cells)) for cells in kept.values())
    ]
    titles = {line_of(cells): [row] for row, cells in proposal.table.title_rows()}
    footers = {line_of(cells): [row] for row, cells in body.asides[:MOST_ROWS]}
    remarks = _remarks(body) if proposal.has("note") else {}
    return Excerpt(
        titles=[column.text or column.label for column in columns],
        rows={row: [text_of(column.cell(kept[row]))[:_LONGEST_CELL] for column in columns] for row in sorted(kept)},
        is_whole=len(first_rows) <= MOST_ROWS,
        passed_over={column.label: why for column, why in proposal.passed_over.items() if column in columns},
        remarks=titles | remarks | footers,
    )


def _remarks(body: Body) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for event in body.events:
        if event.note and event.state in ALIVE and event.row not in body.failed_rows:
            rows.setdefault(event.note, []).append(event.row)
    return {remark: list(dict.fromkeys(found)) for remark, found in rows.items() if not is_blank(remark)}
