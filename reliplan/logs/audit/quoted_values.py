"""A remark on a good unit that quotes a value which the procedure defines as a failure, in whatever language."""

import re
from collections.abc import Iterator, Sequence

from ...base.wording import brief
from ..cells import text_of
from ..events import Body
from ..events.findings import about_cells
from ..proposal import Proposal
from ..remarks import sounds_routine
from ..vocabulary import is_measure, plain
from .bounds import Bound, bounds_in

_AMOUNT = re.compile(r"(?<![A-Za-z\d.,])(\d{1,9}(?:[.,]\d{1,2})?) ?°?([A-Za-zµμΩ]+)")


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    stated = [bound for line in proposal.needs.failure_definition for bound in bounds_in(line)]
    bounds = [bound for bound in stated if is_measure(bound.unit)]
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
    amounts = [(float(amount.replace(",", ".")), plain(unit)) for amount, unit in _AMOUNT.findall(text[:500])]
    is_failing = any(_fails(value, [bound for bound in bounds if bound.unit == unit]) for value, unit in amounts)
    return is_failing and not sounds_routine(text)


def _fails(value: float, bounds: Sequence[Bound]) -> bool:
    """Two bounds are a range to keep. One, as in "needs more than 60 N", describes the failure itself."""
    if len(bounds) == 1:
        return bounds[0].side * (value - bounds[0].value) < 0
    return bool(bounds) and not min(bound.value for bound in bounds) <= value <= max(bound.value for bound in bounds)
