"""A repair with no failure before it, which is a failure that was never logged."""

from collections import Counter
from collections.abc import Iterator

from ..events import Body


def questions(body: Body) -> Iterator[str]:
    if not body.repair_rows:
        return
    ends: Counter[str] = Counter()
    repairs: dict[tuple[str, float], int] = {}  # "Repaired" and "Back on test" at one reading are one repair.
    for event in body.events:
        place = body.place_of(event)
        if event.state in ("failed", "removed"):
            ends[place] += event.count
        elif event.row in body.repair_rows:
            repairs.setdefault((place, event.time), event.row)
    for (place, _), row in repairs.items():
        ends[place] -= 1
        if ends[place] < 0:
            yield f'Row {row} is a repair, and no failure goes with it. Log the failure, or add --ignore "row {row}".'
            return
