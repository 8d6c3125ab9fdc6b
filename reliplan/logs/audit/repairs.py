"""A repair with no failure before it, which is a failure that was never logged."""

from collections import Counter
from collections.abc import Iterator

from ...model.event import name_key
from ..events import Body
from ..proposal import Proposal
from ..states import code_of
from ..vocabulary import spellings


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    words = spellings("cells.repair")
    columns = [
        column for column in proposal.roles.get("state", ()) if words.intersection(proposal.codes.get(column, ()))
    ]
    if not columns:
        return
    rows = {row for row, cells in proposal.table.body() if any(code_of(each.cell(cells)) in words for each in columns)}
    ends: Counter[str] = Counter()
    repairs = []
    for event in body.events:
        place = body.groups.get(event.row, ("", ""))[1] or name_key(event.unit)
        if event.state in ("failed", "removed"):
            ends[place] += event.count
        elif event.row in rows:
            repairs.append((event.row, place))
    for row, place in repairs:
        ends[place] -= 1
        if ends[place] < 0:
            yield f'Row {row} is a repair, and no failure goes with it. Log the failure, or add --ignore "row {row}".'
            return
