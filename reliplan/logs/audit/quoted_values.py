"""A remark on a good unit that quotes a value which the procedure defines as a failure, in whatever language."""

from collections.abc import Iterator, Sequence

from ...base.wording import brief
from ..amounts import Amount, amounts_in
from ..cells import text_of
from ..events import Body
from ..events.findings import about_cells
from ..proposal import Proposal
from ..remarks import sounds_routine
from .bounds import Bound, bounds_in


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    stated = [bound for line in proposal.needs.failure_definition for bound in bounds_in(line)]
    bounds = [bound for bound in stated if bound.amount and bound.amount.base not in ("s", "percent")]
    if not (bounds and proposal.has("note")):
        return
    ended = {event.row for event in body.events if event.state in ("failed", "removed")}
    good = {event.row for event in body.events} - ended
    for column in proposal.roles["note"]:
        failing = {text for text in map(text_of, set(column.sample)) if _quotes_a_failure(text, bounds)}
        if not failing:
            continue
        notes = {row: text_of(column.cell(cells)) for row, cells in proposal.table.body() if row in good}
        odd = {row: text for row, text in notes.items() if text in failing}
        # What most rows say is a condition of the test.
        asked = [row for row in odd if (row, column.index) not in proposal.ignored.cells and 2 * len(odd) < len(good)]
        if asked:
            problem = "which is a failure by the procedure's definition. Log the failure"
            yield about_cells(column, {row: f'says "{brief(odd[row])}", {problem}' for row in asked}, or_column=True)


def _quotes_a_failure(text: str, bounds: Sequence[Bound]) -> bool:
    return any(_fails(amount, bounds) for amount in amounts_in(text)) and not sounds_routine(text)


def _fails(amount: Amount, bounds: Sequence[Bound]) -> bool:
    """Two bounds are a range to keep. One, as in "needs more than 60 N", describes the failure itself."""
    limits = {each.amount.value: each.side for each in bounds if each.amount and each.amount.base == amount.base}
    if len(limits) == 1:
        [(limit, side)] = limits.items()
        return side * (amount.value - limit) < 0
    return bool(limits) and not min(limits) <= amount.value <= max(limits)
