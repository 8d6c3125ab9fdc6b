"""A repair with no failure before it, which is a failure that was never logged."""

from collections import Counter
from collections.abc import Iterator

from ...model.event import name_key
from ..events import Body


def questions(body: Body) -> Iterator[str]:
    if not body.repair_rows:
        return
    ends: Counter[str] = Counter()
    repairs: dict[tuple[str, float], int] = {}  # "Repaired" and "Back on test" at one reading are one repair.
    stands_for: dict[str, str] = {}
    last_ended = ""
    for event in body.events:
        name = body.place_of(event)
        # A replacement may be logged under its own name, which no row has had.
        is_a_newcomer = event.row in body.repair_rows and name == name_key(event.unit) and ends[last_ended]
        place = stands_for.setdefault(name, last_ended if is_a_newcomer else name)
        if event.state in ("failed", "removed"):
            last_ended = place
            ends[place] += event.count
        elif event.row in body.repair_rows:
            repairs.setdefault((place, event.time), event.row)
    for (place, _), row in repairs.items():
        ends[place] -= 1
        if ends[place] < 0:
            yield f'Row {row} is a repair, and no failure goes with it. Log the failure, or add --ignore "row {row}".'
            return
