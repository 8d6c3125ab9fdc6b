"""Measurements that are beyond the sheet's own limits, or those in the procedure's definition of a failure."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import attrs

from ...base.wording import format_rounded
from ..amounts import number_in, unit_after, unit_of, unit_of_column
from ..cells import text_of
from ..events import Body
from ..events.findings import about_cells
from ..labels import first_filled
from ..proposal import Proposal
from ..sheets import Cell, Row
from ..table import Column
from ..titles import read_title
from ..vocabulary import finder, is_measure, plain
from .bounds import bounds_in
from .definition import limits_for

_SIDES = {"lowest": -1, "highest": 1, "limit": 0}


@attrs.frozen
class _Limit:
    side: int
    """-1 for a lower limit, 1 for an upper one, and 0 if the sheet does not say."""
    fixed: float | None = None
    column: Column | None = None
    """Where each row has its own."""
    source: str = ""

    def in_row(self, cells: Sequence[Cell]) -> list[tuple[float, int]]:
        """Each bound, with its side."""
        if self.column is None:
            return [] if self.fixed is None else [(self.fixed, self.side)]
        return _bounds_in_cell(self.column.cell(cells), self.side)


def questions(proposal: Proposal, body: Body, stated: Mapping[Column, Sequence[_Limit]]) -> Iterator[str]:
    for column, limits in stated.items():
        problems = next(filter(None, (_beyond(proposal, body, column, limit) for limit in limits)), None)
        if problems:
            yield about_cells(column, problems, or_column=column in proposal.passed_over)


def by_column(proposal: Proposal, body: Body, titles: Sequence[Row]) -> dict[Column, list[_Limit]]:
    """The limits that are stated for each of the sheet's measurements. `titles` are the rows above the header."""
    measured = [column for column in proposal.passed_over if column.kind in ("measurement", "state") and column.sample]
    measured += [column for column in proposal.checks if column in proposal.roles.get("value", ())]
    varied = [column for column in measured if len(set(column.sample)) > 1] or list(measured)
    is_one_quantity = len(varied) == 1 or all(column.title.check_time for column in varied)
    is_one_quantity &= not proposal.needs.typed  # The plan's own values are a quantity too.
    measured += [column for column in proposal.roles.get("note", ()) if any(map(unit_after, column.sample))]
    durations = [column for column in proposal.passed_over if column.title.unit and column not in measured]
    lines = [" ".join(map(text_of, cells[:50])) for _, cells in [*titles, *body.asides]]
    found = {column: _in_definition(proposal, column, ()) for column in durations}
    for column in measured:
        # With several measurements, a limit that names no unit may be for any of them.
        takes_any = is_one_quantity and column in varied
        limits = [*_in_title(column), *_in_rows(column, body), *_in_lines(column, lines, takes_any)]
        limits += _in_definition(proposal, _with_a_unit(column, lines, proposal), measured)
        limits += [limit for limit in _in_columns(proposal) if takes_any or _is_for(limit, column, measured)]
        found[column] = [limit for limit in limits if not _is_accuracy(limit, limits, column)]
    return found


def _is_for(limit: _Limit, column: Column, measured: Sequence[Column]) -> bool:
    """Among several measurements, a column of limits is for those in its unit that keep it in some row."""
    assert limit.column
    unit = _unit_of(limit.column)
    if not unit or unit != _unit_of(column):
        return False
    if [each for each in measured if _unit_of(each) == unit] == [column]:
        return True
    values = [value for cell in column.sample if (value := number_in(cell)) is not None]
    bounds = [bound for cell in limit.column.sample[:1] for bound in _bounds_in_cell(cell, limit.side)]
    return any(all(side * (value - bound) <= 0 for bound, side in bounds) for value in values)


def _unit_of(column: Column) -> str:
    in_brackets = re.search(r"[(\[](.+?)[)\]]", column.text)
    return plain(in_brackets[1]) if in_brackets else ""


def _is_accuracy(limit: _Limit, limits: Sequence[_Limit], column: Column) -> bool:
    """A bare "± 2" that no value keeps is a gauge's accuracy, or a tolerance round a value that is not stated."""
    if not limit.fixed or not any(other.fixed == -limit.fixed for other in limits):
        return False
    return all(abs(value) > abs(limit.fixed) for cell in column.sample if (value := number_in(cell)) is not None)


def _in_title(column: Column) -> list[_Limit]:
    """As in "Leak (ml/min) max 5" or "Force (N) ≥ 1.2"."""
    bounds = [] if column.title.check_time else bounds_in(column.text)
    return [_Limit(bound.side, bound.value) for bound in bounds]


def _in_rows(column: Column, body: Body) -> Iterator[_Limit]:
    for _, cells in body.asides:
        label = text_of(cells[first_filled(cells)])
        side = _SIDES.get(read_title(label, None).kind)
        if side is not None or finder("parts.limit", "remarks.rules").search(plain(label)):
            bounds = _bounds_in_cell(column.cell(cells), side or 0)
            yield from (_Limit(own_side, value) for value, own_side in bounds)


def _in_columns(proposal: Proposal) -> Iterator[_Limit]:
    for column in proposal.passed_over:
        states_a_rule = column.kind == "harmless" and finder("parts.limit", "remarks.rules").search(plain(column.text))
        if column.kind in _SIDES or states_a_rule:
            yield _Limit(_SIDES.get(column.kind, 0), column=column)


def _in_lines(column: Column, lines: Sequence[str], takes_any: bool) -> Iterator[_Limit]:
    """A sentence may say what passes or what fails, so its bounds have no side."""
    units = set(map(unit_after, column.sample)) - {""}
    for line in filter(_may_state_a_limit, lines):
        for bound in bounds_in(line):
            is_bare = not bound.unit or bool(
                column.title.check_time and not column.title.measured and is_measure(bound.unit)
            )
            is_in_unit = bool(bound.unit) and (f" {bound.unit} " in f" {plain(column.text)} " or units == {bound.unit})
            if (is_in_unit and not read_title(bound.unit, None).unit) or (takes_any and is_bare):
                yield _Limit(0, bound.value)


def _may_state_a_limit(line: str) -> bool:
    """False of "Sensor, range 0-40 bar"."""
    is_a_scale = re.search(r"(?<![\d.,])0 ?(?:[-–~]|to) ?\d", line) and finder("parts.surroundings").search(plain(line))
    return not is_a_scale or bool(finder("parts.limit", "remarks.rules").search(plain(line)))


def _with_a_unit(column: Column, lines: Sequence[str], proposal: Proposal) -> Column:
    """A grid of values has its unit in a line above it, or else the definition's."""
    if not column.title.check_time or column not in proposal.roles.get("value", ()) or "(" in column.text:
        return column
    in_lines = (found[1] for line in lines for found in re.finditer(r"[(\[]([^\d()\[\]]+)[)\]]", line))
    in_definition = (bound.symbol for line in proposal.needs.failure_definition for bound in bounds_in(line))
    symbol = next((symbol for symbol in chain(in_lines, in_definition) if unit_of(symbol)), "")
    return attrs.evolve(column, text=f"({symbol})") if symbol else column


def _in_definition(proposal: Proposal, column: Column, measured: Sequence[Column]) -> list[_Limit]:
    unit = unit_of_column(column)
    judged = [unit_of(own.unit) for own in proposal.needs.typed]
    if unit and any(each and each.base == unit.base for each in judged):
        return []  # They are the limits of the values that the plan judges.
    found = limits_for(proposal.needs.failure_definition, column, measured)
    return [_Limit(side, value, source=" in the definition of a failure") for value, side in found]


def _bounds_in_cell(cell: Cell, side: int) -> list[tuple[float, int]]:
    if (value := number_in(cell)) is not None:
        return [(value, side)]
    return [(bound.value, bound.side) for bound in bounds_in(text_of(cell))]


def _beyond(proposal: Proposal, body: Body, column: Column, limit: _Limit) -> dict[int, str]:
    problems = {}
    good_rows = {event.row for event in body.events if event.state in ("passed", "running", "suspended")}
    good_rows -= {event.row for event in body.events if event.state == "failed"}
    first_sides: dict[float, int] = {}
    for row, cells in proposal.table.body():
        value = number_in(column.cell(cells))
        if value is None or row not in good_rows:
            continue
        for bound, limit_side in limit.in_row(cells):
            if value == bound:
                continue
            side = 1 if value > bound else -1
            # A limit that names no side cannot have good units on both.
            wrong_side = limit_side or -first_sides.setdefault(bound, side)
            if side == wrong_side and (row, column.index) not in proposal.ignored.cells:
                aside = "" if limit_side else " (other good rows are on its other side)"
                problems[row] = (
                    f"is {format_rounded(value, 10)}, which is beyond the limit of {format_rounded(bound, 10)}"
                    f"{limit.source}{aside}, but the unit did not fail. Log any failure"
                )
    return problems
