"""Rows that add units or hours, and may be copies of other rows."""

from collections.abc import Iterator

import attrs

from ...model.log import Doubt, Log
from ..cells import text_of
from ..events import Body, regroup
from ..events.values import COUNT_ROLES
from ..proposal import Proposal


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    """A row that has all of another's cells, its date or its number among them, was most likely pasted twice."""
    adds_up = proposal.needs.total_time or not proposal.has("unit") or proposal.has(*COUNT_ROLES)
    kinds = (
        ("index", "period", "date", "lot") if proposal.has(*COUNT_ROLES) or proposal.needs.total_time else ("index",)
    )
    keys = [column for column in proposal.table.columns if column.kind in kinds and len(set(column.sample)) > 1]
    if not (adds_up and keys):
        return
    read = {event.row for event in body.events} - {row for row, _ in proposal.ignored.cells}
    firsts: dict[tuple[str, ...], int] = {}
    copies = {}
    for row, cells in proposal.table.body():
        if row in read and any(text_of(column.cell(cells)) for column in keys):
            first = firsts.setdefault(tuple(map(text_of, cells)), row)
            if first != row:
                copies[row] = first
    # Where rows come in like pairs or threes throughout, each is another unit or station.
    neighbours = sum(copies.get(row - 1, row - 1) == first for row, first in copies.items())
    if not copies or 3 * neighbours > len(read):
        return
    row, first = next(iter(copies.items()))
    message = (
        f"Row {row} is the same as row {first}, and both were counted. If it is a copy, delete it; if not, add "
        f'--ignore "cell A{row}".'
    )
    kept = [event for event in body.events if event.row not in copies]
    yield Doubt(message, regroup(proposal, attrs.evolve(body, events=kept), attrs.evolve(log, doubts=())))
