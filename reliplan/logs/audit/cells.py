"""The cells, in rows of results, that gave no part of an event."""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache

from ...base.wording import brief
from ..cells import is_blank, is_empty, is_error, text_of
from ..events import Body
from ..events.findings import MOST_OTHER_ROWS, about_cells, see_also
from ..events.values import Cells
from ..proposal import Proposal
from ..remarks import (
    is_a_forecast,
    names_a_control,
    tells_of_trouble,
)
from ..sheets import Cell, cell_name, column_letters
from ..states import ALIVE, code_of, state_in_words
from ..table import Column
from ..vocabulary import spellings
from .row_remarks import RowRemarks
from .unread import about_other_time, about_unread

_WITH_NO_ERRORS = ("last_ok", "unit", "lot", "station", "stage", "relevant", "downtime", "failure_time", "start", "end")


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    yield from _Inspector(proposal, body).questions()
    for row, cells in body.strays[:1]:
        index = next(i for i in range(len(proposal.table.columns), len(cells)) if not is_blank(cells[i]))
        yield (
            f'Cell {cell_name(row, index)} ("{brief(text_of(cells[index]))}") is under no header. Give column '
            f"{column_letters(index)} a title, or delete the cell."
        )


class _Inspector:
    """Goes through the rows once more, and asks one question at most of each column."""

    def __init__(self, proposal: Proposal, body: Body) -> None:
        self._proposal = proposal
        self._body = body
        self._open: dict[Column, str] = dict(proposal.passed_over)
        self._open.update(dict.fromkeys(proposal.roles.get("note", ()), "note"))
        self._open.update((column, "read") for role in _WITH_NO_ERRORS for column in proposal.roles.get(role, ()))
        dated = [column for column in proposal.roles.get("downtime", ()) if column.holds_dates]
        self._open.update((column, "cause") for column in dated if column.kind in ("cause", "failure_time"))
        if proposal.table.sheet.tab is None and "unit" in proposal.roles:
            # Going through a long text file again only for its names would take half as long again.
            self._open = {column: why for column, why in self._open.items() if column not in proposal.roles["unit"]}

    @cached_property
    def _remarks(self) -> RowRemarks:
        return RowRemarks(self._proposal, self._body)

    def questions(self) -> Iterator[str]:
        if not self._open:
            return
        body, ignored = self._body, self._proposal.ignored
        elsewhere = {row for row, _ in [*body.asides, *body.totals, *body.running_totals]} | ignored.rows
        headers = [list(cells) for _, cells in self._proposal.table.header]
        asked: dict[Column, tuple[str, list[int]]] = {}
        for row, cells in self._proposal.table.body():
            if row in elsewhere or cells in headers:
                continue
            for column, why in list(self._open.items()):
                cell = self._cell(column, why, cells)
                if cell == "" or (row, column.index) in ignored.cells:
                    continue
                if question := self._question(row, cells, column, why, cell):
                    _, rows = asked.setdefault(column, (question, []))
                    rows.append(row)
                    if why == "unknown" or len(rows[1:]) > MOST_OTHER_ROWS:
                        del self._open[column]
        for question, rows in asked.values():
            yield question + see_also(rows[1:])

    def _cell(self, column: Column, why: str, cells: Cells) -> Cell:
        if why == "note" and column.index == len(self._proposal.table.columns) - 1:
            return ", ".join(text_of(cell) for cell in cells[column.index :] if cell != "")  # It may have spilt over.
        return column.cell(cells)

    def _question(self, row: int, cells: Cells, column: Column, why: str, cell: Cell) -> str:
        if is_error(cell) and why != "unknown":
            return _about_cell(row, column, cell, "which is an error. Mend it")
        if self._is_marked_against(row, column, cell):
            return _about_cell(row, column, cell, "which the other good rows do not. If the unit failed, log that")
        if (why == "read" and column.kind not in ("lot", "station", "relevant")) or _is_nothing(cell):
            return ""
        if why == "unknown":
            return about_unread(self._proposal, self._body, row, column, cell)
        if why == "other_time":
            return about_other_time(self._proposal, self._body, row, cells, column, cell)
        if why == "so_far":
            is_logged = text_of(cell).isdecimal() and int(text_of(cell)) <= self._remarks.failures
            problem = "" if is_logged else "but the rows have fewer failures. Log them"
        elif row in self._remarks.failed_rows or row in self._body.repair_rows:
            problem = self._beside_a_failure(row, why, cell)
        elif why == "share" and not re.fullmatch(r"(100|1)([.,]0*)? ?%?", text_of(cell)):
            return about_unread(self._proposal, self._body, row, column, cell)
        else:
            problem = self._of_no_tested_unit(column, why, cell) or self._in_a_good_row(row, column, why, cell)
        return _about_cell(row, column, cell, problem) if problem else ""

    def _beside_a_failure(self, row: int, why: str, cell: Cell) -> str:
        if why == "note" and self._remarks.hints_at_downtime(text_of(cell)):
            return "which may be downtime. Write its length in figures"
        if why != "read" and isinstance(cell, str) and self._remarks.tells_of_more(row, cell):
            return "which may be a further failure. Count it too"
        return ""

    def _of_no_tested_unit(self, column: Column, why: str, cell: Cell) -> str:
        if why not in ("harmless", "note"):
            return ""
        if names_a_control(text_of(cell)) and self._singles_out_controls(column):
            return "and a control was not on test. Delete the rows of controls"
        if is_a_forecast(text_of(cell)) and column.kind != "planned":
            return "so the row may be filled in ahead. Delete what has not happened"
        return ""

    def _in_a_good_row(self, row: int, column: Column, why: str, cell: Cell) -> str:
        if why in ("harmless", "setting") and column in self._counting_columns and code_of(cell) != "0":
            return "where most rows have 0. If that is a failure, log it"
        if why == "cause" and not _reports_nothing(cell):
            return "but the row has no failure. Log the failure"
        if why == "measurement" and not _is_a_value(cell):
            return "which is no measurement. If the unit failed, log that"
        if isinstance(cell, str) and self._remarks.is_worrying(row, cell, why):
            if row in self._remarks.removed_rows:
                return "but the unit was removed. If its own condition was the reason, log it as failed"
            lost_time = ", and take off any lost time" if self._proposal.needs.timed else ""
            return f"but the row has no failure. Log any{lost_time}"
        return ""

    def _is_marked_against(self, row: int, column: Column, cell: Cell) -> bool:
        """Under any title: a cross or an F among passes or empty cells, or a no among yeses."""
        is_a_cross = code_of(cell) in spellings("cells.cross") or state_in_words(cell) == "failed"
        if not (is_a_cross or code_of(cell) in spellings("cells.no")) or row in self._remarks.failed_rows:
            return False
        if row in self._remarks.removed_rows and self._open[column] == "note":  # It is judged as a remark.
            return False
        if column.kind == "cause" or self._open[column] == "unknown":  # These have questions of their own.
            return False
        marks = spellings("cells.yes") | spellings("cells.ring")
        passes = [each for each in column.sample if code_of(each) in marks or state_in_words(each) == "passed"]
        stands_alone = is_a_cross and column.has_gaps and set(column.sample) == {cell} and column.kind != "lot"
        return stands_alone or 2 * len(passes) >= len(column.sample)

    @cached_property
    def _counting_columns(self) -> set[Column]:
        """Whole numbers that are mostly 0 count something that should not happen, whatever their title."""
        codes = {column: [code_of(cell) for cell in column.sample] for column in self._open}
        return {c for c, cells in codes.items() if all(map(str.isdecimal, cells)) and 2 * cells.count("0") > len(cells)}

    def _singles_out_controls(self, column: Column) -> bool:
        return column.has_gaps or not all(names_a_control(text_of(cell)) for cell in column.sample)


def _about_cell(row: int, column: Column, cell: Cell, problem: str) -> str:
    return about_cells(column, {row: f'says "{brief(text_of(cell))}", {problem}'}, or_column=True)


def _is_nothing(cell: Cell) -> bool:
    return not is_error(cell) and (is_blank(cell) or is_empty([cell]) or code_of(cell) in spellings("cells.none"))


@lru_cache(maxsize=1024)
def _reports_nothing(cell: Cell) -> bool:
    """As "none", "OK" and "no leak" do in a column for failure modes."""
    if code_of(cell) in spellings("cells.nothing") | spellings("cells.signed_off") or state_in_words(cell) in (
        *ALIVE,
        "removed",
    ):
        return code_of(cell).isalnum()  # A tick under "Cracked" is a yes.
    is_zero = bool(re.fullmatch(r"0([.,]0*)? ?%?", text_of(cell)))
    return is_zero or (text_of(cell).lower().startswith("no ") and not tells_of_trouble(text_of(cell)))


def _is_a_value(cell: Cell) -> bool:
    return bool(re.search(r"\d", str(cell))) or state_in_words(cell) in ("passed", "pending") or _is_setting(cell)


def _is_setting(cell: Cell) -> bool:
    return code_of(cell) in spellings("cells.settings")
