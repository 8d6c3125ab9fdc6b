"""A repair with no failure before it, which is a failure that was never logged."""

from collections import Counter
from collections.abc import Iterator

from ..events import Body
from ..proposal import Proposal
from ..states import code_of
from ..vocabulary import spellings


def rows_of(proposal: Proposal) -> set[int]:
    """The rows whose event is a repair."""
    words = spellings("cells.repair")
    columns = [each for each in proposal.roles.get("state", ()) if words.intersection(proposal.codes.get(each, ()))]
    if not columns:
        return set()
    return {row for row, cells in proposal.table.body() if any(code_of(each.cell(cells)) in words for each in columns)}


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    rows = rows_of(proposal)
    if not rows:
        return
    ends: Counter[str] = Counter()
    repairs = []
    for event in body.events:
        place = body.place_of(event)
        if event.state in ("failed", "removed"):
            ends[place] += event.count
        elif event.row in rows:
            repairs.append((event.row, place))
    for row, place in repairs:
        ends[place] -= 1
        if ends[place] < 0:
            yield f'Row {row} is a repair, and no failure goes with it. Log the failure, or add --ignore "row {row}".'
            return
