"""Good rows that are unlike nearly all the others, in columns that were not read.

Such a column is harmless as long as it says much the same of every good unit. That needs no word for what went wrong.
"""

import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeVar

from ...base.wording import brief, format_rounded, listed
from ..amounts import number_in, unit_in_title
from ..blank import is_our_title
from ..cells import is_blank, text_of
from ..events import Body
from ..events.findings import about_cells
from ..events.values import Cells
from ..kinds import TIMES, without
from ..labels import is_wordy
from ..proposal import Proposal
from ..remarks import has_a_control_word, names_a_control
from ..sheets import Cell
from ..states import ALIVE, PENDING, code_of, state_in_words
from ..table import Column
from ..vocabulary import finder, plain, spelling, spellings, stems

_MOST_ROWS = 10_000
_FEWEST_ROWS = 8
_MOST_ODD = 0.25
_MOST_TOO_LOW = 0.4
_MOST_DELETED = 0.1
# A value is no scatter if it is far from the median in three ways: as a share of it, in typical distances from it, and
# in steps of the gauge's last digit.
_SHARE = 0.2
_DISTANCES = 25
_LAST_DIGITS = 5
_LAST_DIGITS_FROM_0 = 20

_Value = TypeVar("_Value")
ColumnCells = Mapping[int, Cell]
"""By row: a column's filled cells."""


def questions(proposal: Proposal, body: Body, limited: Sequence[Column]) -> Iterator[str]:
    """`limited` are the columns with a stated limit, which says what is far better than the other rows do."""
    columns = [column for column, why in proposal.passed_over.items() if why in ("harmless", "setting", "measurement")]
    grid = [column for column in proposal.checks if column in proposal.roles.get("value", ())]
    columns += grid
    good = good_rows(proposal, body) if columns else {}
    if len(good) < _FEWEST_ROWS:
        return
    filled = {column: _filled_cells(column, good) for column in columns}
    for column, cells in filled.items():
        problems = (
            _unfinished(cells) or _no_units(column, cells) or _other_product(column, cells, proposal.needs.product)
        )
        problems = problems or _other_values(proposal, column, cells, good) or _rare(proposal, column, cells, good)
        is_a_duration = _is_a_duration(proposal, column)
        if not problems and (is_a_duration or column.kind == "measurement" or column in grid) and column not in limited:
            problems = _far_values(cells, is_a_duration=is_a_duration)
        asked = {row: problem for row, problem in problems.items() if (row, column.index) not in proposal.ignored.cells}
        if asked:
            yield about_cells(column, asked, or_column=column not in grid)
    for column in columns:
        if column.kind == "index" and column.text and not _is_our_sheet(proposal):
            yield from _broken_numbering(proposal, column, good)
    yield from _filled_in_ahead(list(good), {column: filled[column] for column in filled if column not in grid})


def good_rows(proposal: Proposal, body: Body) -> dict[int, Cells]:
    """A row of a first reading shows the unit before its test, and one of a unit that fails later may show why."""
    events = body.events[:_MOST_ROWS]
    ended = [event for event in events if event.state not in ALIVE]
    names = {event.unit for event in ended} - {""}
    rows = {event.row for event in events if event.unit not in names and (event.time or not proposal.needs.timed)}
    rows -= {event.row for event in ended}
    return {row: cells for row, cells in islice(proposal.table.body(), _MOST_ROWS) if row in rows}


def _filled_cells(column: Column, rows: Mapping[int, Cells]) -> ColumnCells:
    return {row: column.cell(cells) for row, cells in rows.items() if not is_blank(column.cell(cells))}


def _odd(cells: Mapping[int, _Value], is_usual: Callable[[_Value], bool], most: float = _MOST_ODD) -> dict[int, _Value]:
    """The cells that are not as usual, if they are few enough to be the exception."""
    odd = {row: cell for row, cell in cells.items() if not is_usual(cell)}
    return odd if len(cells) >= _FEWEST_ROWS and len(odd) <= most * len(cells) else {}


def _unfinished(cells: ColumnCells) -> dict[int, str]:
    odd = _odd(cells, lambda cell: state_in_words(cell) != PENDING)
    cure = "Delete any result that was filled in ahead"
    return {row: f'says "{brief(text_of(cell))}", unlike the other good rows. {cure}' for row, cell in odd.items()}


def _no_units(column: Column, cells: ColumnCells) -> dict[int, str]:
    """A control among the products, or a word among the rows' numbers."""
    is_numbering = column.kind == "index"
    is_odd = is_wordy if is_numbering else _is_a_control
    odd = _odd(cells, lambda cell: not is_odd(cell))
    problem = "so the row may be a summary or a control. Delete it if it is"
    return {row: f'says "{brief(text_of(cell))}", {problem}' for row, cell in odd.items()}


def _is_our_sheet(proposal: Proposal) -> bool:
    """Its numbers are printed, and the steps have some rows struck out."""
    columns = {role: proposal.one(role) for role in ("unit", "note")}
    return proposal.is_our_grid or all(each and is_our_title(each.text, role) for role, each in columns.items())


def _broken_numbering(proposal: Proposal, column: Column, good: Mapping[int, Cells]) -> Iterator[str]:
    """Where rows are numbered from 1, a number with no row is one that was deleted, and a row with none is no unit."""
    numbers = {text_of(column.cell(cells)).lstrip("0") for _, cells in islice(proposal.table.body(), _MOST_ROWS)}
    last = max((int(text) for text in map(text_of, column.sample) if text.isdecimal() and len(text) < 5), default=0)
    missing = [each for each in range(1, last) if str(each) not in numbers]
    if 0 < len(missing) <= _MOST_DELETED * last and 1 not in missing:
        yield (
            f"The numbers in {column} skip {missing[0]}. If that row was deleted, put it back with its result; if not, "
            f'add --ignore "{column.label}".'
        )
    elif not proposal.has("unit") and (unnumbered := _odd(good, lambda cells: not is_blank(column.cell(cells)))):
        problem = "is empty, so the row may be a summary. Delete it if it is"
        yield about_cells(column, dict.fromkeys(unnumbered, problem), or_column=True)


def _other_values(proposal: Proposal, column: Column, cells: ColumnCells, good: Mapping[int, Cells]) -> dict[int, str]:
    """A second value for a few units, in a column that is otherwise empty or a copy, may be what was first measured."""
    judged = proposal.one("value")
    if judged is None or not proposal.needs.typed or unit_in_title(column.text) != unit_in_title(judged.text):
        return {}
    odd = _odd(good, lambda row: number_in(column.cell(row)) in (None, number_in(judged.cell(row))))
    problem = f"unlike {judged}. If that was measured first, put it there"
    return {row: f"is {brief(text_of(cells[row]))}, {problem}" for row in odd}


def _rare(proposal: Proposal, column: Column, cells: ColumnCells, good: Mapping[int, Cells]) -> dict[int, str]:
    """A time to something that defines a failure, such as a drop, which most units do not have at all."""
    name = without(plain(column.text), "parts.neutral", "titles.time")
    if not (_is_a_duration(proposal, column) and stems(name) & stems(" ".join(proposal.needs.failure_definition))):
        return {}
    problem = "where most good rows have nothing. If the unit failed, log that"
    odd = _odd(good, lambda row: is_blank(column.cell(row)))
    return {row: f"is {brief(text_of(cells[row]))}, {problem}" for row in odd}


def _is_a_control(cell: Cell) -> bool:
    """One that is no more than the word is asked about with the other cells."""
    text = text_of(cell)
    return len(text.split()) <= 3 and has_a_control_word(text) and not names_a_control(text)


def _other_product(column: Column, cells: ColumnCells, in_spec: str) -> dict[int, str]:
    names = (column.text, finder("parts.naming", after="$").sub("", plain(column.text)))
    if not (cells and any(spelling(name) in spellings("parts.product") for name in names)):
        return {}
    uses = Counter(map(text_of, cells.values()))
    named = [text for text in uses if re.search(r"\d", text) and f" {plain(text)} " in f" {plain(in_spec)} "]
    if named:
        odd = {row: cell for row, cell in cells.items() if code_of(cell) not in map(code_of, named)}
        problem = f'but the spec is for "{brief(in_spec)}". Delete the rows of any other product'
    else:
        usual = uses.most_common(1)[0][0]
        odd = _odd(cells, lambda cell: code_of(cell) == code_of(usual))
        problem = f'where most rows have "{brief(usual)}". Delete the rows of any other product'
    return {row: f'says "{brief(text_of(cell))}", {problem}' for row, cell in odd.items()}


def _is_a_duration(proposal: Proposal, column: Column) -> bool:
    return column.kind in (*TIMES, "some_time") and bool(column.title.unit) and not proposal.needs.timed


def _far_values(cells: ColumnCells, *, is_a_duration: bool) -> dict[int, str]:
    values = {row: value for row, cell in cells.items() if (value := number_in(cell)) is not None}
    usual = statistics.median(values.values()) if values else 0
    if not values:
        return {}
    distance = statistics.median(abs(value - usual) for value in values.values())
    last_digit = 10.0 ** -max(len(format_rounded(value, 6).partition(".")[2]) for value in values.values())
    margin = max(
        _SHARE * abs(usual), _DISTANCES * distance, (_LAST_DIGITS if usual else _LAST_DIGITS_FROM_0) * last_digit
    )
    if not usual and not distance:  # As a leak rate is, in all but the units that leak.
        return _as_far(cells, _odd(values, lambda value: abs(value) <= margin, most=_MOST_TOO_LOW), usual)
    is_set = not distance  # Most rows have the very same value, so it is a setting of the test.
    odd = _odd(values, lambda value: value >= usual - margin, most=_MOST_TOO_LOW) if is_set else {}
    if not odd and not (is_set and is_a_duration):  # A unit that was held for longer was tested enough.
        odd = _odd(values, lambda value: abs(value - usual) <= margin)
    return _as_far(cells, odd, usual)


def _as_far(cells: ColumnCells, odd: Mapping[int, float], usual: float) -> dict[int, str]:
    cure = "Log any failure. After a faulty test, mark the unit removed and test a fresh one"
    problem = f"where most good rows have about {format_rounded(usual, 3)}. {cure}"
    return {row: f"is {brief(text_of(cells[row]))}, {problem}" for row in odd}


def _filled_in_ahead(rows: Sequence[int], filled: Mapping[Column, ColumnCells]) -> Iterator[str]:
    """The last rows have a result, but lack several things that every row above them has, such as a date and a name."""
    cut_short = [
        column
        for column, cells in filled.items()
        if len(rows) < 2 * len(cells) < 2 * len(rows) and list(cells) == rows[: len(cells)]
    ]
    if len(cut_short) > 1:
        first = rows[max(len(filled[column]) for column in cut_short)]
        flags = " ".join(f'--ignore "{column.label}"' for column in cut_short[1:])
        yield (
            f"From row {first} on, {listed(map(str, cut_short), 'and')} are empty, unlike in every row above. Delete "
            f"any result that was filled in ahead, or add {flags}."
        )
