"""Rows of totals, which must be what the rows above them add up to."""

import math
from collections.abc import Iterator, Sequence

from ...base.wording import format_rounded
from ..cells import is_error, text_of
from ..events import Body
from ..events.values import COUNT_ROLES, BadCellError, Cells
from ..labels import first_filled
from ..proposal import Proposal
from ..remarks import tells_of_trouble
from ..sheets import Row
from ..states import FAILED, state_in_words
from ..table import Column
from .asides import Lines
from .fields import line_of


class Totals:
    def __init__(self, proposal: Proposal, body: Body, lines: Lines) -> None:
        self._proposal = proposal
        self._body = body
        self._lines = lines

    def problem(self, row: Row) -> str:
        """Each number in a row of totals must be what the rows above give."""
        number, cells = row
        proposal = self._proposal
        if (
            any(state_in_words(text) in FAILED for text in self._lines.filled(cells, "state"))
            and not self._lines.failures
        ):
            return "tells of a failure. See that the results show it"
        if tells_of_trouble(line_of(cells[first_filled(cells) + 1 :])) and not self._lines.failures:
            return "tells of a failure. See that the results show it"
        for role in ("time", *COUNT_ROLES):
            for column in proposal.roles.get(role, ()):
                if column.index != first_filled(cells) and (
                    problem := self._problem_of_sum(number, cells, column, role)
                ):
                    return problem
        if not proposal.has("time", *COUNT_ROLES) and (counts := [c for c in cells if text_of(c).isdigit()]):
            return self._lines.problem_of_tally("tested", int(text_of(counts[0])))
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
        counts = [self._lines.units, self._lines.failures, self._lines.states["passed"] + self._lines.states["running"]]
        if role == "time" and self._lines.total_time:  # Of a meter's readings, only the last is in it.
            sums.append(self._lines.total_time)
        if any(
            math.isclose(stated, each, rel_tol=1e-3 if role == "time" else 0) for each in [*sums, *filter(None, counts)]
        ):
            return ""
        return f"is not the sum of the rows above: {column} adds up to {format_rounded(sums[0], 10)}. Mend the sheet"

    def _result_rows(self) -> Iterator[Row]:
        rows = {event.row for event in self._body.events}
        width = len(self._proposal.table.columns)
        return ((row, [*cells, *[""] * width]) for row, cells in self._proposal.table.body() if row in rows)

    def _sums(self, number: int, amounts: Sequence[tuple[int, float]], cells: Cells) -> list[float]:
        """What a total may be: of all rows, of those since the last total, or of those in its own state."""
        previous = max((row for row, _ in self._body.totals if row < number), default=0)
        states = {state_in_words(text) for text in self._lines.filled(cells, "state")}
        alike = {event.row for event in self._body.events if event.state in states}
        groups = (
            [amount for _, amount in amounts],
            [amount for row, amount in amounts if previous < row < number],
            [amount for row, amount in amounts if row in alike],
        )
        is_time = self._proposal.needs.timed
        return [*map(sum, groups), *([max(groups[0], default=0)] if is_time else [])]
