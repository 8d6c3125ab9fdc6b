"""Rows that say by a range which units or periods they stand for. No two may share one, and none may count more."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise

from ...model.log import Doubt
from ..cells import text_of
from ..events import Body
from ..events.findings import Findings
from ..events.values import Cells
from ..kinds import NAMES
from ..proposal import Proposal
from ..ranges import Range, ranges_in
from ..sheets import Cell
from ..spans import days_in
from ..table import SAMPLE_ROWS, Column

Named = Mapping[int, Sequence[Range]]
"""By row: what it stands for."""


def doubts(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    if proposal.needs.total_time:
        yield from _of_periods(proposal, body)
    elif any(event.count > 1 for event in body.events[:SAMPLE_ROWS]):
        yield from _of_units(proposal, body)


def _of_periods(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    column = proposal.table.columns[0]
    if proposal.has("time") and not proposal.has("station", "unit") and column not in proposal.ignored.columns:
        periods = {row: _periods_in(cells[0]) for row, cells in _rows(proposal, body).items()}
        yield from _overlaps(proposal, column, periods, lots={}, times={})


def _periods_in(cell: Cell) -> list[Range]:
    """Each without its last day or number, at which the next may start."""
    days = days_in(text_of(cell))
    ranges = [Range("", days[0], days[-1])] if days else ranges_in(cell)
    return [Range(each.stem, each.first, each.last - 1) for each in ranges if each.size > 1]


def _of_units(proposal: Proposal, body: Body) -> Iterator[Doubt]:
    counts: Counter[int] = Counter()
    for event in body.events:
        counts[event.row] += event.count
    times = {event.row: event.time for event in body.events}
    lots = {row: lot for row, (lot, _) in body.groups.items()} if proposal.has("lot") else {}
    for column, named in _named(proposal, _rows(proposal, body)):
        # A name such as "24-1105" looks like a range too, but of nothing like its row's size.
        if column.kind == "names" or any(1 < _size(ranges) == counts[row] for row, ranges in named.items()):
            yield from _overlaps(proposal, column, named, {} if column.kind == "lot" else lots, times)
            yield from _too_few_names(proposal, column, named, counts)


def _rows(proposal: Proposal, body: Body) -> dict[int, Cells]:
    read = {event.row for event in body.events}
    return {row: cells for row, cells in islice(proposal.table.body(), SAMPLE_ROWS) if row in read}


def _named(proposal: Proposal, rows: Mapping[int, Cells]) -> Iterator[tuple[Column, Named]]:
    """The columns that may hold ranges, and those that may end one, as "Last serial" does beside "First serial"."""
    columns = [column for column in proposal.table.columns if column not in proposal.ignored.columns]
    for column in columns:
        if column.kind in (*NAMES, "lot") or column in proposal.passed_over:
            yield column, {row: ranges_in(column.cell(cells)) for row, cells in rows.items()}
    for first, last in pairwise(columns):
        if all(_holds_single_names(column) for column in (first, last)):
            spans = {row: f"{first.cell(cells)} to {last.cell(cells)}" for row, cells in rows.items()}
            yield last, {row: ranges_in(span) for row, span in spans.items()}


def _holds_single_names(column: Column) -> bool:
    return not column.is_mostly_numbers and all(_size(ranges_in(cell)) == 1 for cell in column.sample)


def _size(ranges: Sequence[Range]) -> int:
    return sum(each.size for each in ranges)


def _overlaps(
    proposal: Proposal, column: Column, named: Named, lots: Mapping[int, str], times: Mapping[int, float]
) -> Iterator[Doubt]:
    in_order = sorted((lots.get(row, ""), each, row) for row, ranges in named.items() for each in ranges)
    problems = {}
    for (lot, one, row), (other_lot, other, other_row) in pairwise(in_order):
        is_shared = (lot, one.stem) == (other_lot, other.stem) and other.first <= one.last
        is_a_later_reading = one == other and times.get(row) != times.get(other_row)
        if is_shared and not is_a_later_reading:
            problems[other_row] = f"overlaps row {row}, so the same units or hours were counted twice. Count them once"
    yield from _as_doubt(proposal, column, problems)


def _too_few_names(proposal: Proposal, column: Column, named: Named, counts: Mapping[int, int]) -> Iterator[Doubt]:
    problems = {
        row: f"names {_size(ranges)}, but the row counts {counts[row]} units. Mend one of them"
        for row, ranges in named.items()
        if 1 < _size(ranges) < counts[row]
    }
    yield from _as_doubt(proposal, column, problems)


def _as_doubt(proposal: Proposal, column: Column, problems: Mapping[int, str]) -> Iterator[Doubt]:
    findings = Findings(proposal.ignored.cells)
    for row in sorted(problems):
        findings.ask(row, column, problems[row])
    return map(Doubt, findings.questions())
