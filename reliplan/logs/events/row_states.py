"""A row's state, from all of its result columns."""

from ..cells import is_blank, is_error, text_of
from ..proposal import Proposal
from ..remarks import is_ditto, tells_of_more_failures
from ..sheets import Cell
from ..states import FAILED, PENDING, code_of, combined, failed_of_tested, relevance_of, state_in_words
from ..table import Column
from .findings import Findings, NoResultError
from .values import BadCellError, Cells

_CODES = ("0", "1", "yes", "no", "y", "n", "true", "false")


class RowStates:
    def __init__(self, proposal: Proposal, findings: Findings) -> None:
        self.columns = [column for column in proposal.roles.get("state", ()) if column not in proposal.checks]
        """The result columns, but for those of a grid."""
        self._proposal = proposal
        self._findings = findings
        self._timed = proposal.needs.timed
        self._relevant = proposal.one("relevant")
        self._known: dict[tuple[Column, Cell], str | None] = {}

    def of_row(self, row: int, cells: Cells) -> str | None:
        """None if the result columns are empty."""
        if len(self.columns) == 1:
            state = self.of_cell(self.columns[0], cells)
        else:
            state = self._of_several(row, cells)
        if state == PENDING:
            raise NoResultError
        if not self._timed and state in ("suspended", "left", "interval"):
            raise BadCellError(self.columns[0], self._not_a_state())
        return state or self._proposal.given.settings.every_state

    def of_cell(self, column: Column, cells: Cells) -> str | None:
        key = (column, cells[column.index])
        if key not in self._known:
            self._known[key] = self._read(*key)
        return self._known[key]

    def _read(self, column: Column, cell: Cell) -> str | None:
        # A code drops punctuation, but "yes?" is no yes unless the map says so.
        is_sure = "?" not in str(cell) or any(text_of(cell) in words for words in self._proposal.given.states.values())
        if text_of(cell) and is_sure and code_of(cell) in self._proposal.codes[column]:
            return self._proposal.codes[column][code_of(cell)]
        if (is_blank(cell) and not is_error(cell)) or failed_of_tested(cell):
            return None
        if state := state_in_words(cell):
            return PENDING if state == "running" and self._has_findings(column) else state
        if code_of(cell) in _CODES:
            raise BadCellError(
                column,
                "is a code, and programs disagree on which code means failed. Say which with --failed-code "
                "(such as Y; for 0 and 1: 1 for Minitab, 0 for SurPyval), or write the states in words.",
            )
        if tells_of_more_failures(text_of(cell)):
            raise BadCellError(column, "may be several failures. Give each a row of its own.")
        if is_ditto(text_of(cell)):
            raise BadCellError(column, "stands for the cell above. Write each result in full.")
        raise BadCellError(column, self._not_a_state())

    def _has_findings(self, column: Column) -> bool:
        """Where others passed a check, "in progress" is a unit that has not yet reached it."""
        passes = (state_in_words(cell) == "passed" or failed_of_tested(cell) for cell in column.sample)
        return column in self._proposal.checks and any(passes)

    def _of_several(self, row: int, cells: Cells) -> str | None:
        states = {column: self.of_cell(column, cells) for column in self.columns}
        found = [state for state in states.values() if state and state != PENDING]
        if not found:
            return PENDING if PENDING in states.values() else None
        state = combined(found, self._timed)
        if state in ("passed", "suspended"):
            for column, own in states.items():
                if own == PENDING or (own is None and self._is_owed(column, cells[column.index])):
                    self._findings.ask(row, column, "has no result. Fill it in")
        return state

    def _is_owed(self, column: Column, cell: Cell) -> bool:
        """Whether an empty cell is a result that is missing. A column that marks only failures is empty by design."""
        if text_of(cell).lower() in ("n/a", "na") or failed_of_tested(cell) or column.kind in ("failed", "cause"):
            return False
        codes = self._proposal.codes[column]
        shown = {codes.get(code_of(each)) or state_in_words(each) for each in set(column.sample)}
        return column.kind == "state" or "passed" in shown

    def _not_a_state(self) -> str:
        choices, good = "passed, failed or removed", "passed"
        if self._proposal.needs.total_time:
            choices, good = "failed, under repair, repaired, running or removed", "repaired, running"
        elif self._timed:
            choices, good = "failed, running, removed or survived", "passed, running"
        if self._proposal.checks:
            choices, good = "one tick, cross or dash, or removed or non-relevant", "passed"
        cure = f'or give its meaning under [states] in a map, as failed = ["its word"], or as {good} or removed.'
        return f"is not a state that reliplan knows for this test. Write {choices}, {cure}"

    def missing(self, has_more: bool) -> Exception:
        """The error for a row with no state. `has_more` says that it has a time or a count."""
        if not has_more or not self.columns:
            return NoResultError()
        choices = "failed, running or removed" if self._timed else "passed or failed"
        return BadCellError(
            self.columns[0], f"is empty. Write the state ({choices}), or delete a row that is no result."
        )

    def is_excused(self, state: str, cells: Cells) -> bool:
        """Whether this is a failure that does not count."""
        if self._relevant is None or state not in FAILED:
            return state == "non-relevant"
        cell = cells[self._relevant.index]
        if code_of(cell) in map(code_of, self._proposal.given.states.get("non-relevant", ())):
            return True
        if is_blank(cell) or "non-relevant" in self._proposal.given.states:
            return False
        if relevance_of(cell) is None:
            raise BadCellError(
                self._relevant, 'does not say if the failure counts. Write "relevant" or "non-relevant".'
            )
        return not relevance_of(cell)
