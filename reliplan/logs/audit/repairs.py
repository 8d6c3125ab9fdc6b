"""A repair with no failure before it, which is a failure that was never logged."""

from collections import Counter
from collections.abc import Iterator

from ..cells import text_of
from ..events import Body
from ..proposal import Proposal
from ..remarks import is_a_repair


def rows_of(proposal: Proposal) -> set[int]:
    """The rows whose event is a repair."""
    columns = [each for each in proposal.roles.get("state", ()) if "running" in proposal.codes.get(each, {}).values()]
    if not (columns and proposal.needs.total_time):
        return set()
    rows = proposal.table.body()
    return {row for row, cells in rows if any(is_a_repair(text_of(each.cell(cells))) for each in columns)}


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    rows = rows_of(proposal)
    if not rows:
        return
    ends: Counter[str] = Counter()
    repairs: dict[tuple[str, float], int] = {}  # "Repaired" and "Back on test" at one reading are one repair.
    for event in body.events:
        place = body.place_of(event)
        if event.state in ("failed", "removed"):
            ends[place] += event.count
        elif event.row in rows:
            repairs.setdefault((place, event.time), event.row)
    for (place, _), row in repairs.items():
        ends[place] -= 1
        if ends[place] < 0:
            yield f'Row {row} is a repair, and no failure goes with it. Log the failure, or add --ignore "row {row}".'
            return
