"""Measurements that the sheet's own limits contradict."""

import re
from collections.abc import Iterator
from itertools import islice

import attrs

from ...base.wording import format_rounded
from ..cells import is_number, text_of
from ..events import Body
from ..labels import first_filled
from ..proposal import Proposal
from ..sheets import Cell, cell_name
from ..table import Column
from ..titles import read_title

_SIDES = {"lowest": -1, "highest": 1, "limit": 0}


@attrs.frozen
class _Limit:
    side: int
    """-1 for a lower limit, 1 for an upper one, and 0 if the sheet does not say."""
    fixed: float | None = None
    column: Column | None = None
    """Where each row has its own."""


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    measured = [column for column in proposal.passed_over if column.kind in ("measurement", "state") and column.sample]
    varied = [column for column in measured if len(set(column.sample)) > 1] or measured
    for column in measured:
        limits = [*_in_title(column), *_in_rows(column, body)]
        if varied == [column]:  # With several measurements, the sheet does not say which one a column of limits is for.
            limits += [_Limit(_SIDES[each.kind], column=each) for each in proposal.passed_over if each.kind in _SIDES]
        for limit in limits:
            yield from islice(_beyond(proposal, body, column, limit), 1)


def _in_title(column: Column) -> Iterator[_Limit]:
    """As in "Leak (ml/min) max 5" or "Force (N) ≥ 1.2"."""
    for word, number in re.findall(r"(\b(?:min|max)\b\.?|[<>≤≥]=?) ?(\d+(?:\.\d+)?)", column.text, re.IGNORECASE):
        yield _Limit(-1 if word.lower().startswith(("min", ">", "≥")) else 1, float(number))


def _in_rows(column: Column, body: Body) -> Iterator[_Limit]:
    for _, cells in body.asides:
        kind = read_title(text_of(cells[first_filled(cells)]), None).kind
        if kind in _SIDES and (bound := _number(column.cell(cells))) is not None:
            yield _Limit(_SIDES[kind], bound)


def _beyond(proposal: Proposal, body: Body, column: Column, limit: _Limit) -> Iterator[str]:
    good_rows = {event.row for event in body.events if event.state in ("passed", "running", "suspended")}
    first_sides: dict[float, int] = {}
    for row, cells in proposal.table.body():
        value = _number(column.cell(cells))
        bound = _number(limit.column.cell(cells)) if limit.column else limit.fixed
        if value is None or bound is None or value == bound or row not in good_rows:
            continue
        side = 1 if value > bound else -1
        # A limit that names no side cannot have good units on both.
        wrong_side = limit.side or -first_sides.setdefault(bound, side)
        if side == wrong_side and (row, column.index) not in proposal.ignored.cells:
            yield (
                f"In row {row}, {column} is {format_rounded(value, 10)}, which is beyond the limit of "
                f"{format_rounded(bound, 10)}, but the "
                f'unit did not fail. Mend the row, or add --ignore "cell {cell_name(row, column.index)}".'
            )


def _number(cell: Cell) -> float | None:
    try:
        return float(text_of(cell).replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None
