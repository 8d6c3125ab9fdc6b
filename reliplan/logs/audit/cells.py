"""The cells, in rows of results, that gave no part of an event."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import pairwise

from ...base.wording import brief, format_rounded
from ...model.event import Event, name_key
from ..cells import is_blank, is_empty, is_error, text_of
from ..events import Body
from ..events.findings import MOST_OTHER_ROWS, about_cells, see_also
from ..events.values import BadCellError, Cells
from ..proposal import Proposal
from ..remarks import (
    gives_a_time_in_words,
    is_a_failure,
    is_a_forecast,
    is_ditto,
    names_a_control,
    says_a_meter_ran_on,
    stated_times,
    tells_of_more_failures,
    tells_of_trouble,
    tells_of_upset,
    times_in,
)
from ..sheets import Cell, cell_name, column_letters
from ..states import ALIVE, code_of, state_in_words
from ..table import SAMPLE_ROWS, Column
from ..vocabulary import finder, plain, spellings

# A second clock may be rounded to whole days, or read a little earlier.
_OTHER_CLOCK_SLACK = 0.02
_TELL_ROWS_APART = ("step", "stage", "holder")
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
        self._failed_rows = (
            {e.row for e in body.events if e.state == "failed" or e.non_relevant} if self._open else set()
        )
        ended = [event for event in body.events if event.state in ("failed", "removed")] if self._open else []
        self._ended_names = {name_key(event.unit) for event in ended if event.unit}
        self._has_ended = bool(ended)
        self._failures = sum(event.count for event in ended if event.state == "failed" or event.non_relevant)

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
        if why == "unknown" and column.kind in _TELL_ROWS_APART and not self._proposal.has("unit"):
            return (
                f"Rows that differ in {column} may be about the same units, and all were counted. Add a column that "
                f'names each unit or, if each row is other units, add --ignore "{column.label}".'
            )
        if why == "unknown":
            return self._unread(row, column, cell)
        if why == "other_time":
            return self._other_time(row, cells, column, cell)
        if why == "so_far":
            is_logged = text_of(cell).isdecimal() and int(text_of(cell)) <= self._failures
            return "" if is_logged else _about_cell(row, column, cell, "but the rows have fewer failures. Log them")
        if row in self._failed_rows or row in self._body.repair_rows:
            if why == "note" and self._hints_at_downtime(text_of(cell)):
                return _about_cell(row, column, cell, "which may be downtime. Write its length in figures")
            is_more = why != "read" and isinstance(cell, str) and self._tells_of_more(row, cell)
            return _about_cell(row, column, cell, "which may be a further failure. Count it too") if is_more else ""
        if why in ("harmless", "note") and names_a_control(text_of(cell)) and self._singles_out_controls(column):
            return _about_cell(row, column, cell, "and a control was not on test. Delete the rows of controls")
        if why in ("harmless", "note") and is_a_forecast(text_of(cell)) and column.kind != "planned":
            return _about_cell(row, column, cell, "so the row may be filled in ahead. Delete what has not happened")
        if why in ("harmless", "setting") and column in self._counting_columns and code_of(cell) != "0":
            return _about_cell(row, column, cell, "where most rows have 0. If that is a failure, log it")
        if why == "share" and not re.fullmatch(r"(100|1)([.,]0*)? ?%?", text_of(cell)):
            return self._unread(row, column, cell)
        if why == "cause" and not _reports_nothing(cell):
            return _about_cell(row, column, cell, "but the row has no failure. Log the failure")
        if why == "measurement" and not _is_a_value(cell):
            return _about_cell(row, column, cell, "which is no measurement. If the unit failed, log that")
        if isinstance(cell, str) and self._is_worrying(row, cell, why):
            lost_time = ", and take off any lost time" if self._proposal.needs.timed else ""
            return _about_cell(row, column, cell, f"but the row has no failure. Log any{lost_time}")
        return ""

    @cached_property
    def _events_by_row(self) -> dict[int, Event]:
        return {event.row: event for event in self._body.events}

    @cached_property
    def _working_names(self) -> set[str]:
        names = {name_key(event.unit) for event in self._body.events if re.search(r"\D\d|\d\D", event.unit)}
        return names - self._ended_names

    @cached_property
    def _working_by_number(self) -> dict[str, str]:
        """The good units by the number that their names end in, as "#12" cites SN-012."""
        names = {name_key(event.unit) for event in self._body.events} - self._ended_names
        return {found[1]: name for name in names if (found := re.search(r"([1-9]\d*)$", name))}

    def _names_another(self, row: int, text: str) -> bool:
        """Whether a remark speaks of a unit, other than its row's, that the log shows as good."""
        named = _words_in(text) & self._working_names if re.search(r"\d", text) else set()
        by_number = finder("titles.unit", "titles.id", "titles.serial", "titles.index", after=r" ?0*(\d+)\b")
        numbers = {found[1] for found in by_number.finditer(plain(text.replace("#", " no ")))}
        named |= {name for number in numbers if (name := self._working_by_number.get(number))}
        return bool(named) and row in self._events_by_row and named != {name_key(self._events_by_row[row].unit)}

    def _is_marked_against(self, row: int, column: Column, cell: Cell) -> bool:
        """Under any title: a cross or an F among passes or empty cells, or a no among yeses."""
        is_a_cross = code_of(cell) in spellings("cells.cross") or state_in_words(cell) == "failed"
        if not (is_a_cross or code_of(cell) in spellings("cells.no")) or row in self._failed_rows:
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

    def _hints_at_downtime(self, text: str) -> bool:
        has_a_length = stated_times(text) or self._proposal.has("downtime")
        is_vague = gives_a_time_in_words(text) or (says_a_meter_ran_on(text) and not has_a_length)
        return self._proposal.needs.total_time and is_vague

    def _singles_out_controls(self, column: Column) -> bool:
        return column.has_gaps or not all(names_a_control(text_of(cell)) for cell in column.sample)

    def _tells_of_more(self, row: int, text: str) -> bool:
        is_one = self._events_by_row[row].count == 1
        said = plain(text.replace("#", " no "))
        numbered = finder("titles.failed", after=r" (?:no|nr|number) (\d{1,2})\b").search(said)
        if numbered and int(numbered[1]) > self._failures:  # As in "Failure no. 7", where the log has two.
            return True
        return (is_one and tells_of_more_failures(text)) or (
            self._names_another(row, text) and not tells_of_upset(text)
        )

    def _is_worrying(self, row: int, text: str, why: str) -> bool:
        if why in ("setting", "read"):  # A step may be called "Leak", and a class "F".
            return is_a_failure(text)
        if self._ended_names and _words_in(text) & self._ended_names:
            return False
        if tells_of_trouble(text):
            return True
        if why == "note" and (self._cuts_the_run(row, text) or (row - 1 in self._failed_rows and is_ditto(text))):
            return True
        is_expected = self._has_ended and not self._proposal.needs.total_time
        return not is_expected and row not in self._after_failures and tells_of_upset(text)

    @cached_property
    def _after_failures(self) -> set[int]:
        """In total time, a removal and a station's row after its failure are where a repair is expected."""
        events = self._body.events
        tracks: dict[str, list[int]] = defaultdict(list)
        for event in events:
            tracks[self._body.groups.get(event.row, ("", ""))[1]].append(event.row)
        repairs = {second for rows in tracks.values() for first, second in pairwise(rows) if first in self._failed_rows}
        return repairs | {event.row for event in events if event.state == "removed"}

    def _cuts_the_run(self, row: int, text: str) -> bool:
        """Whether a remark tells of something at a time before the end of its row's run."""
        times = times_in(text)
        if not self._proposal.needs.timed:  # There is no run to compare with, but few good rows have cause to give one.
            return bool(times) and self._few_notes_give_times
        event = self._events_by_row.get(row) if times else None
        if event is None or event.state == "removed":
            return False
        return any(0 < self._body.values.amount(time) < event.time for time in times)

    @cached_property
    def _few_notes_give_times(self) -> bool:
        notes = (text_of(cell) for column in self._proposal.roles["note"] for cell in column.sample)
        return 4 * sum(bool(times_in(note)) for note in notes) <= min(len(self._body.events), SAMPLE_ROWS)

    def _unread(self, row: int, column: Column, cell: Cell) -> str:
        """Before a column is ignored, the cell to see is a good unit's that tells of trouble or is unlike the rest."""
        uses = Counter(map(text_of, column.sample))
        uses -= Counter(text_of(column.cell(cells)) for cells in self._body.failed_rows.values())
        ranks = {text: (not tells_of_trouble(text), text == "0", count) for text, count in uses.items()}
        oddest = min(ranks, key=ranks.__getitem__, default="")
        is_odder = bool(oddest) and ranks[oddest] < ranks.get(text_of(cell), (True, True, math.inf))
        odd_one = f', and another row has "{brief(oddest)}"' if is_odder else ""
        name = str(column)
        return (
            f'{name[0].upper()}{name[1:]} was not read; row {row} has "{brief(text_of(cell))}"{odd_one}. If it changes '
            f'no result, add --ignore "{column.label}". If it does, mend the results or map the column.'
        )

    def _other_time(self, row: int, cells: Cells, column: Column, cell: Cell) -> str:
        """A second column of times is accounted for as long as it shows no less than the one that was read."""
        values, main = self._body.values, self._proposal.one("time")
        try:
            if main:
                time = values.time(main, cells) or 0.0
            else:
                start, end = values.span(cells) or (0.0, 0.0)
                time = end - start
            if (values.time(column, cells) or 0.0) >= time * (1 - _OTHER_CLOCK_SLACK):
                return ""
        except (BadCellError, IndexError):
            return self._unread(row, column, cell)
        return (
            f'In row {row}, {column} has "{brief(text_of(cell))}", but the time was read as '
            f"{format_rounded(time, 10)}. Name "
            f'the right column as time in a map, or add --ignore "{column.label}".'
        )


def _words_in(text: str) -> set[str]:
    return {name_key(word) for word in re.findall(r"[A-Za-z\d_-]+", text)}


def _about_cell(row: int, column: Column, cell: Cell, problem: str) -> str:
    return about_cells(column, {row: f'says "{brief(text_of(cell))}", {problem}'}, or_column=True)


def _is_nothing(cell: Cell) -> bool:
    return not is_error(cell) and (is_blank(cell) or is_empty([cell]) or code_of(cell) in spellings("cells.none"))


@lru_cache(maxsize=1024)
def _reports_nothing(cell: Cell) -> bool:
    """As "none", "OK" and "no leak" do in a column for failure modes."""
    if code_of(cell) in spellings("cells.nothing") or state_in_words(cell) in (*ALIVE, "removed"):
        return code_of(cell).isalnum()  # A tick under "Cracked" is a yes.
    is_zero = bool(re.fullmatch(r"0([.,]0*)? ?%?", text_of(cell)))
    return is_zero or (text_of(cell).lower().startswith("no ") and not tells_of_trouble(text_of(cell)))


def _is_a_value(cell: Cell) -> bool:
    return bool(re.search(r"\d", str(cell))) or state_in_words(cell) in ("passed", "pending") or _is_setting(cell)


def _is_setting(cell: Cell) -> bool:
    return code_of(cell) in spellings("cells.settings")
