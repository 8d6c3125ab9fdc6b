"""A row's numbers of units that were tested, that passed and that failed."""

from ..cells import DASHES, text_of
from ..proposal import Proposal
from ..states import FAILED, failed_of_tested
from ..table import Column
from .findings import Findings, NoResultError
from .values import BadCellError, Cells, Values

_ANY_FAILURE = (*FAILED, "non-relevant")


class RowCounts:
    def __init__(self, proposal: Proposal, values: Values, findings: Findings) -> None:
        self._proposal = proposal
        self._values = values
        self._findings = findings
        self._size = proposal.one("tested") or proposal.one("count")
        self._passed = proposal.one("passed")
        self._group = proposal.one("station") or proposal.one("unit") or proposal.one("lot")
        self._last_group = ""
        self._failures_so_far: dict[str, int] = {}

    def size(self, cells: Cells) -> int | None:
        """How many units the row stands for, if it says."""
        return self._values.count(self._size, cells)

    def good_and_failed(self, row: int, cells: Cells, state: str | None) -> tuple[int, int]:
        tested, failures = self._tested_and_failures(cells)
        passed = self._values.count(self._passed, cells)
        if failures is None and passed is None and state is None:
            raise NoResultError
        counts_failures = self._proposal.has("failures")
        if failures is None and not counts_failures and tested is not None and passed is not None:
            failures = max(0, tested - passed)
        failures = failures or 0
        if state in _ANY_FAILURE and not failures:
            failures = 1 if counts_failures or passed is not None else tested or 1
        if tested is None:
            return self._good_of_one(passed, failures, state), failures
        if self._size and failures + (passed or 0) > tested:
            raise BadCellError(self._size, "is less than the units that passed and failed. Mend one of them.")
        if passed is None:
            return max(0, tested - failures), failures
        if self._size and passed + failures < tested:
            problem = f"is {tested}, but {passed} passed and {failures} failed. Mend the row"
            self._findings.ask(row, self._size, problem)
        return passed, failures

    def _tested_and_failures(self, cells: Cells) -> tuple[int | None, int | None]:
        """From their own columns, and from results such as "1/77". A dash is no failure."""
        tested = self.size(cells)
        found = []
        for column in self._proposal.roles.get("failures", ()):
            count = self._values.count(column, cells)
            if count is not None and column.kind == "failures_so_far":
                count = self._new_failures(column, cells, count)
            if count is not None or text_of(cells[column.index]) in DASHES - {""}:
                found.append(count or 0)
        for column in self._proposal.roles.get("state", ()):
            if ratio := failed_of_tested(cells[column.index]):
                found.append(ratio[0])
                tested = ratio[1] if tested is None else min(tested, ratio[1])
        return tested, sum(found) if found else None

    def _new_failures(self, column: Column, cells: Cells, so_far: int) -> int:
        if self._group and text_of(cells[self._group.index]):
            self._last_group = text_of(cells[self._group.index])
        before = self._failures_so_far.get(self._last_group, 0)
        if so_far < before:
            raise BadCellError(column, f"is a running total, but is less than the {before} above it. Mend one of them.")
        self._failures_so_far[self._last_group] = so_far
        return so_far - before

    def _good_of_one(self, passed: int | None, failures: int, state: str | None) -> int:
        """The good units of a row that does not say how many were tested. It is about one unit, or one station."""
        if self._passed and (passed is not None or state is None):
            return passed or 0
        if self._proposal.needs.total_time:  # A station runs on after its failures.
            return 0 if state in _ANY_FAILURE else 1
        return 0 if failures else 1
