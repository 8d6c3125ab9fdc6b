"""A row's time on test: from a time column, from a start and an end, or from the two ends of an interval."""

import math

from ...base.wording import format_rounded
from ..cells import text_of
from ..proposal import Proposal
from ..states import FAILED
from ..table import Column
from .findings import Findings, NoResultError
from .row_states import RowStates
from .values import BadCellError, Cells, Values, difference, exact_sum

Timed = tuple[str, float, float | None]
"""A state, its time, and last_ok."""

_ENDLESS = ("inf", "infinity", "∞")
# A time is rounded to the hour, and two clocks drift apart.
_CLOCK_SLACK = 0.002


class RowTimes:
    def __init__(self, proposal: Proposal, values: Values, states: RowStates, findings: Findings) -> None:
        self._proposal = proposal
        self._values = values
        self._states = states
        self._findings = findings
        self._columns = proposal.roles.get("total_time") or proposal.roles.get("time") or []
        self._end = proposal.one("end")
        self._last_ok = proposal.one("last_ok")
        self._failure_time = proposal.one("failure_time")
        self._is_plain = not proposal.has("end", "downtime")
        self._has_intervals = proposal.has_intervals

    def with_state(self, row: int, cells: Cells, state: str | None) -> Timed:
        """The row's state and times. A failure time, or an interval, may itself show the state."""
        if self._has_intervals:
            return self._interval(cells, state)
        time = self.own(row, cells)
        if self._failure_time:
            failed_at = self._values.time(self._failure_time, cells)
            if failed_at or (failed_at == 0 and state in FAILED):
                state = "non-relevant" if state == "non-relevant" else "failed"
                if time is not None and time > failed_at:
                    self._findings.cut_short.add(row)
                time = failed_at if time is None else min(failed_at, time)
            elif not self._states.columns and time is not None:
                state = state or "suspended"
        if state is None:
            raise self._states.missing(has_more=time is not None)
        if time is None:
            column = (self._columns or self._proposal.roles["end"])[0]
            raise BadCellError(column, f"holds no time. Write the time in {self._proposal.needs.time_unit}.")
        if state not in FAILED:
            return state, time, self.last_ok(cells, time) if state == "non-relevant" else None
        last_ok = 0.0 if state == "left" else self.last_ok(cells, time)
        if state == "interval" and last_ok is None:
            message = "is a failure between two times. Give the first of them in a last_ok column."
            raise BadCellError(self._states.columns[0], message)
        return "failed", time, last_ok

    def _interval(self, cells: Cells, state: str | None) -> Timed:
        """With no upper end the unit outlived the lower one. With no lower end it failed before the upper one."""
        lower_column, upper_column = self._proposal.roles["last_ok"][0], self._columns[0]
        lower = self._values.time(lower_column, cells)
        is_endless = text_of(cells[upper_column.index]).lower() in _ENDLESS
        upper = None if is_endless else self._values.time(upper_column, cells)
        known = [end for end in (lower, upper) if end is not None]
        if not known and state is None:
            raise NoResultError
        if not known:
            raise BadCellError(upper_column, f"holds no time. Write the time in {self._proposal.needs.time_unit}.")
        if state is None:
            state = "suspended" if upper is None else "interval"
        if state not in FAILED:
            # A column called last_ok says nothing of a unit that works. A lower end does.
            return state, known[-1] if lower_column.kind == "last_ok" else min(known), None
        if known != sorted(known):
            raise BadCellError(lower_column, "is later than the interval's end. Mend one of them.")
        is_left = state == "left" or (state == "interval" and lower is None)
        return "failed", known[-1], 0.0 if is_left else lower

    def last_ok(self, cells: Cells, time: float) -> float | None:
        last_ok = self._values.time(self._last_ok, cells)
        if self._last_ok and last_ok is not None and last_ok > time:
            raise BadCellError(
                self._last_ok, f"is later than the failure's time, {format_rounded(time, 12)}. Mend one of them."
            )
        return last_ok

    def own(self, row: int, cells: Cells) -> float | None:
        """The time column's or, if there is none, end - start - downtime."""
        if self._columns:
            time = self._values.total(self._columns, cells)
            if len(self._columns) > 1:
                self._findings.parts[row] = [self._values.time(column, cells) for column in self._columns]
            if time is not None and not self._is_plain:
                self._compare(row, cells, time)
            return time
        span = self._values.span(cells) if self._end else None
        if self._end is None or span is None:
            return None
        if downtimes := self._downtimes(row, cells):
            self._findings.taken_off[row] = downtimes
        time = difference(difference(span[1], span[0]), exact_sum(downtimes.values()))
        if time < 0:
            raise BadCellError(self._end, "is before the start, with any downtime. Mend one of them.")
        self._findings.spans[row] = span
        self._findings.whole_days |= self._values.lacks_time_of_day(cells)
        return time

    def _downtimes(self, row: int, cells: Cells) -> dict[Column, float]:
        """A cell is ignored where its own meter stood still, and others ran on."""
        found = self._values.downtimes(cells).items()
        return {column: time for column, time in found if (row, column.index) not in self._proposal.ignored.cells}

    def _compare(self, row: int, cells: Cells, time: float) -> None:
        """Beside a time column, the start, the end and the downtime are only a check on it."""
        try:
            downtimes = self._downtimes(row, cells)
        except BadCellError as error:
            problem = "is not a time, and was not taken off. Write one, under a title with its unit"
            self._findings.ask(row, error.column, str(error).rstrip(".") if error.column.holds_dates else problem)
            return
        downtime = exact_sum(downtimes.values())
        longest = self._values.longest_span(cells) if self._end else math.inf
        if longest == math.inf and downtime:
            self._findings.downtimes[row] = downtimes
        elif time * (1 - _CLOCK_SLACK) > longest or (downtime and time > longest - downtime / 2):
            left = format_rounded(longest - downtime, 10)
            less = ", less the downtime," if downtime else ""
            problem = f"is {format_rounded(time, 10)}, but the time from start to end{less} is {left} at most. Mend one"
            self._findings.ask(row, self._columns[0], problem)
