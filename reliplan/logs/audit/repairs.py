"""A repair with no failure before it, or with a meter that ran on while the unit stood failed."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import attrs

from ...base.wording import format_rounded
from ...model.log import Doubt, Log
from ..cells import text_of
from ..events import Body, regroup
from ..events.downtime import less_downtime, meter_readings
from ..events.findings import see_also
from ..proposal import Proposal
from ..remarks import is_a_repair
from ..sheets import cell_name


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


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    rows = set() if proposal.has("total_time") or not proposal.has("time") else rows_of(proposal)
    gained = {}
    for readings in meter_readings(proposal, body) if rows else ():
        for before, event in pairwise(readings):
            stood_still = before.state == "failed" or before.non_relevant or before.row in rows
            stated = sum(body.findings.downtimes.get(each.row, 0.0) for each in (before, event))
            if event.row in rows and stood_still and event.time - before.time > stated:
                gained[event.row] = event.time - before.time - stated
    meter = proposal.roles["time"][0].index if gained else 0
    gained = {row: time for row, time in gained.items() if (row, meter) not in proposal.ignored.cells}
    if gained:
        row, *others = sorted(gained)
        message = (
            f"By the repair in row {row}, the meter has gained {format_rounded(gained[row], 10)} since the failure. "
            "Take that off this reading and its later ones or, if the unit worked in that time, add "
            f'--ignore "cell {cell_name(row, meter)}".{see_also(others)}'
        )
        without = attrs.evolve(body, events=less_downtime(proposal, body, gained))
        yield Doubt(message, regroup(proposal, without, attrs.evolve(log, doubts=())))
