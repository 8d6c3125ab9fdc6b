"""The rows that hold no result: titles, footers, totals, and units that have not been tested."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from ...errors import LogError
from ...wording import brief, figure
from ..cells import is_blank, is_empty, is_error, is_number, text_of
from ..events import Body
from ..events.values import COUNT_ROLES, BadCellError, Cells
from ..labels import TALLIES, first_filled, is_wordy, label_kind
from ..log import Log
from ..proposal import Proposal
from ..remarks import tells_of_trouble, tells_of_upset
from ..sheets import Row
from ..states import FAILED, state_in_words
from ..table import Column
from ..titles import NAMES, read_title
from ..vocabulary import finder, is_unit, on_one_clock, plain, unit_name

_MOST_QUESTIONS = 5


def questions(proposal: Proposal, body: Body, log: Log) -> Iterator[str]:
    table = proposal.table
    above = takewhile(lambda row: row[0] < table.header_row, table.sheet.rows())
    lines = [row for row in above if not is_empty(row[1]) and row[0] not in proposal.ignored.rows]
    if not (lines or body.asides or body.totals):
        return
    lines_reader = Lines(proposal, body, log)
    problems = [(row, lines_reader.problem(row)) for row in [*lines, *body.asides]]
    problems += [(row, lines_reader.problem_of_total(row)) for row in body.totals]
    found = [(number, cells, problem) for (number, cells), problem in problems if problem]
    for number, cells, problem in found[:_MOST_QUESTIONS]:
        yield f'Row {number} ("{brief(line_of(cells))}") {problem}, or add --ignore "row {number}".'


def line_of(cells: Cells) -> str:
    return ", ".join(text_of(cell) for cell in cells[:50] if text_of(cell))


def fields_of(cells: Cells) -> list[tuple[str, str]]:
    """Each label of a line with its value, whether they share a cell or not. A sentence is a value with no label."""
    texts = [part.strip() for cell in cells[:50] for part in re.split(r"(?<=[:：])(?!\d\d)", text_of(cell), maxsplit=1)]
    texts = [text for text in texts if text]
    fields = []
    while texts:
        text = texts.pop(0)
        is_label = text.endswith((":", "：")) or (bool(texts) and not re.search(r"\d", text) and len(text) < 40)
        has_value = bool(texts) and not texts[0].endswith((":", "："))
        if is_label:
            fields.append((text.rstrip(":："), texts.pop(0) if has_value else ""))
        else:
            fields.append(("", text))
    return fields


def states_a_rule(label: str, value: str) -> bool:
    """Whether a field says what would be a failure, as a legend or a criterion does, and not that there was one."""
    return bool(finder("remarks.rules").search(plain(label or value))) or bool(re.search(r"\S ?= ?[^\d\s]", value))


class Lines:
    def __init__(self, proposal: Proposal, body: Body, log: Log) -> None:
        self._proposal = proposal
        self._body = body
        self._log = log
        summary = log.summary()
        self._states: Counter[str] = Counter(summary["states"])
        self._units: int | None = summary["units"]
        self._failures = self._states["failed"] + self._states["non-relevant"]

    def problem(self, row: Row) -> str:
        """What is wrong with passing over this row, and the first half of the cure; or nothing."""
        number, cells = row
        self._refuse_lost_failure(number, cells)
        if self._is_part_of_header(number, cells):
            return ""
        if any(map(is_error, cells)):
            return "holds an error. Mend it"
        if self._looks_like_result(number, cells):
            return "was not read as a result. Complete it or delete it"
        if self._starts_another_table(number, cells):
            return "is a header that differs from the first. Put the results under one header"
        if line_of(cells).startswith("*"):
            return "is a footnote, which may bear on a result. See that the results allow for it"
        for label, value in fields_of(self._with_counts_added(cells)):
            if not states_a_rule(label, value) and (problem := self.problem_of_field(number, label, value)):
                return problem
        return ""

    def _is_part_of_header(self, number: int, cells: Cells) -> bool:
        """A header in a second language, or the same one twice."""
        unit = self._proposal.needs.time_unit
        filled = [(column, text_of(column.cell(cells))) for column in self._proposal.table.columns]
        same = [read_title(text, unit).kind == column.kind for column, text in filled if text and column.kind]
        return number < self._proposal.table.header_row and len(same) > 1 and all(same)

    def _starts_another_table(self, number: int, cells: Cells) -> bool:
        unit = self._proposal.needs.time_unit
        titles = [read_title(text_of(cell), unit).kind for cell in cells if text_of(cell) and ":" not in text_of(cell)]
        is_among_results = number > self._proposal.table.header_row and any(e.row > number for e in self._body.events)
        return is_among_results and len(titles) > 1 and all(titles)

    def _with_counts_added(self, cells: Cells) -> Cells:
        """Under a grid, "Failures,0,1,0" gives the number at each check."""
        label, *counts = [text_of(cell) for cell in cells if text_of(cell)]
        if len(counts) < 2 or not all(count.isdecimal() for count in counts):
            return cells
        return [label, str(sum(map(int, counts))) if label_kind(label) == "failed" else counts[-1]]

    def _filled(self, cells: Cells, *roles: str) -> list[str]:
        columns = [column for role in roles for column in self._proposal.roles.get(role, ())]
        return [text_of(column.cell(cells)) for column in columns if not is_blank(column.cell(cells))]

    def _refuse_lost_failure(self, number: int, cells: Cells) -> None:
        """A failure that is in the wrong place must not leave the verdict at accept."""
        table, line = self._proposal.table, line_of(cells)
        place = f"{table.sheet.name}, row {number}"
        is_failed = any(state_in_words(text) == "failed" for text in self._filled(cells, "state"))
        is_timed = any(map(is_number, self._filled(cells, "time", "total_time")))
        is_whole = is_timed if self._proposal.needs.timed else len(cells) == len(table.columns)
        if number < table.header_row and is_failed and is_whole and not self._is_labelled(cells):
            raise LogError(
                f"{place}: there is a failure above the header in row {table.header_row}. Move the header up."
            )
        if len(self._filled(cells, "state")) > 1 and label_kind(cells[0]) == "state" and not self._log.events:
            raise LogError(f"{place}: the results run across the sheet. Turn it round, so that each unit has a row.")
        is_alone = sum(not is_blank(cell) for cell in cells) == 1
        if number > table.header_row and is_alone and re.search(r"[;\t|]\s*\d", line):
            raise LogError(f'{place}: "{brief(line)}" has other separators than the header. Type the row again.')
        names_failure = any(state_in_words(word) == "failed" for word in line.split()) and tells_of_trouble(line)
        is_plain = not self._is_labelled(cells) and not states_a_rule("", line)
        if number > table.header_row and is_alone and names_failure and is_plain and not self._failures:
            raise LogError(
                f'{place}: "{brief(line)}" tells of a failure that no row has. '
                f'Give it one, or add --ignore "row {number}".'
            )

    def _is_labelled(self, cells: Cells) -> bool:
        first = cells[first_filled(cells)]
        return bool(label_kind(first)) or str(first).startswith("#")

    def _looks_like_result(self, number: int, cells: Cells) -> bool:
        first = text_of(cells[first_filled(cells)])
        has_state = any(map(state_in_words, self._filled(cells, "state")))
        first_column = self._proposal.table.columns[0].sample
        is_unlike_results = is_wordy(first) and bool(first_column) and not any(map(is_wordy, first_column))
        if label_kind(first) or (is_unlike_results and not has_state):
            return False
        if number < self._proposal.table.header_row:
            return has_state and len(self._filled(cells, "state", "unit", "time", "total_time", *COUNT_ROLES)) > 1
        names = self._filled(cells, "unit", "lot", "station")
        # A name is a word or two with a digit in it. "Signed by the operator" and "Page 1 of 2" are none.
        has_name = any((len(name.split()) == 1 and name.isascii()) or _is_short_with_digit(name) for name in names)
        return has_state or has_name or any(map(is_number, self._filled(cells, "time", "total_time", *COUNT_ROLES)))

    def problem_of_field(self, number: int, label: str, value: str) -> str:
        """`number` is the field's row, or 0 if it is on another sheet."""
        title = read_title(label, self._proposal.needs.time_unit)
        whole_number = re.fullmatch(r"(\d{1,7})(?: ?[^\W\d]+)?", value)
        if title.kind in TALLIES and whole_number:
            return self._problem_of_tally(title.kind, int(whole_number[1]))
        if self._names_other_unit(label, value):
            if number and not self._times_have_a_unit():
                raise LogError(self._other_unit(number, f"{label} {value}"))
            return "speaks of another unit of time than the one that was read. Mend one of them"
        if title.kind in NAMES and re.fullmatch(r"\S*\d\S*", value) and self._may_be_one_unit(title.kind, value):
            return "names one unit, so the rows may all be about it. Give each row its unit's name"
        if (
            (part := re.search(r"(\d+) (?:out )?of (\d+) \w", value))
            and int(part[1]) < int(part[2])
            and not self._failures
        ):
            return "tells of units that the results may lack. See that they show each"
        text = f"{label} {value}" if title.kind != "failed" or value else ""
        if tells_of_trouble(text) or state_in_words(value) in FAILED:
            return "tells of a failure. See that the results show it"
        if title.kind == "cause" and re.search(r"[1-9]", value) and not self._failures:
            return "may tell of a failure. See that the results show it"
        is_lost_time = title.kind == "downtime" and re.search(r"[1-9]", value)
        if is_lost_time or (tells_of_upset(text) and title.kind != "downtime" and not self._failures):
            return "may bear on the results. See that they allow for it"
        if label and not title.kind and re.fullmatch(r"[1-9]\d?", value) and label_kind(label) != "statistic":
            return "has a number that was not read. If it counts failures, log them"
        return ""

    def _problem_of_tally(self, kind: str, stated: int) -> str:
        states = self._states
        if kind == "failed":
            shown = [states["failed"], self._failures]
        elif self._units is None or self._log.elapsed is not None:
            return ""  # The log need not list every unit.
        elif kind == "passed":
            shown = [states["passed"], states["passed"] + states["running"] + states["suspended"]]
        else:
            shown = [self._units, self._units - states["removed"] - states["non-relevant"]]
        return "" if stated in shown else f"says {stated}, but the results add up to {shown[0]}. Mend one of them"

    def _foreign_units(self, text: str) -> list[str]:
        """The units in a line that stand with no amount, and are not the one in which the times were read."""
        read_as = {column.title.unit for column in self._time_columns()} - {""}
        own = read_as.pop() if read_as else plain(self._proposal.needs.time_unit or "")
        words = plain(text[:500]).split()
        bare = [word for before, word in zip(["", *words], words, strict=False) if not re.search(r"\d", before)]
        return [
            word
            for word in bare
            if (len(word) > 1 or not word.isascii()) and is_unit(word) and unit_name(word) != unit_name(own)
        ]

    def _may_be_one_unit(self, kind: str, name: str) -> bool:
        is_one_name = kind in ("serial", "unit") and not re.search(r"\d\D*[-–~,]\D*\d", name)
        return is_one_name and not self._proposal.has("unit", "count", "tested") and (self._units or 0) > 1

    def _time_columns(self) -> list[Column]:
        roles = self._proposal.roles
        return [*roles.get("time", ()), *roles.get("total_time", ()), *self._proposal.checks]

    def _times_have_a_unit(self) -> bool:
        return any(column.title.unit or " " in column.title.check_time for column in self._time_columns())

    def _names_other_unit(self, label: str, value: str) -> bool:
        proposal = self._proposal
        if proposal.given.settings.time_unit or proposal.has("time_unit") or not self._time_columns():
            return False
        text = f"{label} {value}"
        units = self._foreign_units(text)
        own = plain(proposal.needs.time_unit or "")
        is_whole_value = bool(units) and plain(value) == units[-1] and on_one_clock(units[-1], own)
        is_about_times = finder("titles.time", "titles.time_unit", "remarks.values").search(plain(text))
        is_a_period = bool(units) and read_title(units[-1], None).kind == "period"  # As in "hours for each week".
        return is_whole_value or (bool(units and is_about_times) and not is_a_period and not re.search(r"\d", text))

    def _other_unit(self, number: int, text: str) -> str:
        unit = self._foreign_units(text)[-1]
        return (
            f"{self._proposal.table.sheet.name}, row {number}: this line speaks of {unit}, but the plan is in "
            f"{self._proposal.needs.time_unit}. "
            f'Put the unit in the title of the times, or time_unit = "{unit}" in a map.'
        )

    def problem_of_total(self, row: Row) -> str:
        """Each number in a row of totals must be what the rows above give."""
        number, cells = row
        proposal = self._proposal
        if any(state_in_words(text) in FAILED for text in self._filled(cells, "state")) and not self._failures:
            return "tells of a failure. See that the results show it"
        if tells_of_trouble(line_of(cells[first_filled(cells) + 1 :])) and not self._failures:
            return "tells of a failure. See that the results show it"
        for role in ("time", *COUNT_ROLES):
            for column in proposal.roles.get(role, ()):
                if column.index != first_filled(cells) and (
                    problem := self._problem_of_sum(number, cells, column, role)
                ):
                    return problem
        if not proposal.has("time", *COUNT_ROLES) and (counts := [c for c in cells if text_of(c).isdigit()]):
            return self._problem_of_tally("tested", int(text_of(counts[0])))
        return ""

    def _problem_of_sum(self, number: int, cells: Cells, column: Column, role: str) -> str:
        values = self._body.values
        read = values.time if role == "time" else values.count
        try:
            stated = read(column, cells)
        except BadCellError:
            return "holds an error. Mend it" if is_error(column.cell(cells)) else ""
        if stated is None:
            return ""
        sums = self._sums(number, [(row, read(column, each) or 0) for row, each in self._result_rows()], cells)
        counts = [self._units, self._failures, self._states["passed"] + self._states["running"]]
        if any(
            math.isclose(stated, each, rel_tol=1e-3 if role == "time" else 0) for each in [*sums, *filter(None, counts)]
        ):
            return ""
        return f"is not the sum of the rows above: {column} adds up to {figure(sums[0], 10)}. Mend the sheet"

    def _result_rows(self) -> Iterator[Row]:
        rows = {event.row for event in self._body.events}
        width = len(self._proposal.table.columns)
        return ((row, [*cells, *[""] * width]) for row, cells in self._proposal.table.body() if row in rows)

    def _sums(self, number: int, amounts: Sequence[tuple[int, float]], cells: Cells) -> list[float]:
        """What a total may be: of all rows, of those since the last total, or of those in its own state."""
        previous = max((row for row, _ in self._body.totals if row < number), default=0)
        states = {state_in_words(text) for text in self._filled(cells, "state")}
        alike = {event.row for event in self._body.events if event.state in states}
        groups = (
            [amount for _, amount in amounts],
            [amount for row, amount in amounts if previous < row < number],
            [amount for row, amount in amounts if row in alike],
        )
        is_time = self._proposal.needs.timed
        return [*map(sum, groups), *([max(groups[0], default=0)] if is_time else [])]


def _is_short_with_digit(name: str) -> bool:
    return len(name.split()) <= 2 and bool(re.search(r"\d", name))
