"""A row of an inspection grid: one unit, or one lot, through its checks."""

from collections import defaultdict
from collections.abc import Iterator

import attrs

from ..cells import is_blank, is_error, is_number
from ..proposal import Proposal
from ..states import ALIVE, FAILED, PENDING, failed_of_tested
from ..table import Column
from .findings import Findings, NoResultError
from .row_states import RowStates
from .values import BadCellError, Cells, Values


@attrs.frozen
class Fate:
    """What became of some of a row's units."""

    state: str
    time: float
    count: int
    last_ok: float | None = None


class Grid:
    def __init__(self, proposal: Proposal, values: Values, states: RowStates, findings: Findings) -> None:
        self._proposal = proposal
        self._values = values
        self._states = states
        self._findings = findings
        checks = ((values.check_time(column), column) for column in proposal.checks)
        self._checks = sorted(checks, key=lambda check: check[0])
        self._counts: dict[float, list[tuple[str, Column]]] = defaultdict(list)
        for role in ("tested", "passed"):
            for column in proposal.roles.get(role, ()) if proposal.checks else ():
                if column.title.check_time and column not in proposal.checks:
                    self._counts[values.check_time(column)].append((role, column))

    def fates(self, row: int, cells: Cells, size: int | None, state: str | None, own_time: float | None) -> list[Fate]:
        """`size`, `state` and `own_time` are what the row's other columns say, if it has them."""
        fates, left, last_good = self._follow(row, cells, size, has_failed=state in FAILED)
        if last_good is None and not fates and state is None:
            raise NoResultError
        if state == "non-relevant" and fates:
            fates = [attrs.evolve(fate, state=state) for fate in fates]
            state = None
        if not left:
            return fates
        if failed_at := self._values.time(self._proposal.one("failure_time"), cells):
            return [*fates, Fate("failed", failed_at, left)]
        if state in FAILED and not fates:
            # No check shows this failure, so the one at its own time, at least, missed it.
            time = own_time or last_good or 0.0
            # A measured value does not say whether it was good.
            earlier = [at for at, _ in self._checks if at < time and not self._proposal.has("value")]
            return [Fate("failed", time, left, max(earlier, default=0.0))]
        alive = "running" if state is None or state in FAILED else state
        return [*fates, Fate(alive, self._time_alive(row, last_good or 0.0, own_time, state), left)]

    def intervals(self, cells: Cells) -> list[Fate]:
        """A station's row: how each interval that it ran ended, with the interval's start as `last_ok`."""
        fates = []
        start = 0.0
        for time, column in self._checks:
            state = self._states.of_cell(column, cells)
            if state is not None and state != PENDING:
                fates.append(Fate("running" if state in ALIVE else state, time, 1, start))
            start = time
        if not fates:
            raise NoResultError
        return fates

    def _follow(
        self, row: int, cells: Cells, left: int | None, has_failed: bool
    ) -> tuple[list[Fate], int, float | None]:
        """The fates that the checks show, the units still good after them, and the time of the last good check."""
        fates = []
        good_at: list[float] = []
        for time, column in self._checks:
            if ratio := failed_of_tested(cells[column.index]):
                left = self._tested(row, column, left, ratio[1])
            for counted, tested in self._sizes(time, column, cells):
                left = self._tested(row, counted, left, tested)
            left_now = 1 if left is None else left
            found = ("failed", ratio[0]) if ratio else self._found(column, cells, left_now, has_failed)
            if found is None:
                continue
            state, ended = found
            if left == 0 and state in ALIVE and self._proposal.needs.total_time:
                problem = "shows a unit working after it ended. Give each run a row, or test.check_every in the spec"
                self._findings.ask(row, column, problem)
            _check_enough_left(column, ended, left_now)
            seen = max((earlier for earlier in good_at if earlier < time), default=0.0)
            if state in FAILED and self._proposal.has("value"):
                seen = 0.0  # A measured value does not say whether it was good.
            if ended:
                fates.append(Fate(state, time, ended, seen) if state in FAILED else Fate(state, seen, ended))
            left = left_now - ended
            if left:
                good_at.append(time)
        return fates, 1 if left is None else left, max(good_at, default=None)

    def _sizes(self, time: float, check: Column, cells: Cells) -> Iterator[tuple[Column, int]]:
        """The number of units at a check, by each of the columns of that check which gives it."""
        for role, column in self._counts.get(time, ()):
            count = self._values.count(column, cells)
            if count is None and not is_blank(cells[check.index]):
                raise BadCellError(column, "is empty, beside a result. Write the number of units.")
            if count is not None:
                failed = (self._values.count(check, cells) or 0) if role == "passed" else 0
                yield column, count + failed

    def _found(self, column: Column, cells: Cells, left: int, has_failed: bool) -> tuple[str, int] | None:
        """How the units that ended at a check ended, and their number; or None if there was no check."""
        cell = cells[column.index]
        if column in self._proposal.roles.get("failures", ()):
            return None if is_blank(cell) and not is_error(cell) else ("failed", self._values.count(column, cells) or 0)
        if column in self._proposal.roles.get("passed", ()):
            passed = self._values.count(column, cells)
            if passed is None:
                return None
            _check_enough_left(column, passed, left)
            return "failed", left - passed
        if column in self._proposal.roles.get("value", ()):
            if not is_blank(cell) and not is_number(cell):
                if has_failed:  # As "OPEN" is, in place of a resistance.
                    return "failed", left
                raise BadCellError(column, "is no measurement. Write the value, and any failure in the result column.")
            return None if is_blank(cell) else ("running", 0)
        state = self._states.of_cell(column, cells)
        if state is None or state == PENDING:
            return None
        return state, 0 if state in ALIVE else left

    def _tested(self, row: int, column: Column, left: int | None, tested: int) -> int:
        if left is None:
            return tested
        if tested < left:
            problem = f"has {tested} units, but the checks before it leave {left}. Account for each"
            self._findings.ask(row, column, problem)
        return min(left, tested)

    def _time_alive(self, row: int, last_good: float, own_time: float | None, state: str | None) -> float:
        if own_time is None:
            return last_good
        if state is None or own_time < last_good:
            return min(own_time, last_good)
        for time, column in self._checks:
            if last_good < time <= own_time:
                self._findings.ask(row, column, "is empty, although the unit ran that long. Fill it in")
        return own_time


def _check_enough_left(column: Column, count: int, left: int) -> None:
    if count > left:
        raise BadCellError(column, f"is more than the {left} units left on test. Mend one of them.")
