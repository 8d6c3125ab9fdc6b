"""Units that are not the sample that the plan asks for: from another lot, used again, or never checked."""

from collections.abc import Iterator

import attrs

from ...base.wording import brief
from ...model.event import name_key
from ...model.log import Doubt, Log
from ..events.findings import see_also
from ..proposal import Proposal
from ..proposing.names import distinct


def doubts(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    yield from _other_lots(proposal)
    if proposal.has("unit") and not log.total_time:
        yield from _in_both_stages(proposal, log)
        yield from _never_checked(proposal, log)


def _in_both_stages(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    if not proposal.has("stage"):
        return
    first_stage = {name_key(event.unit) for event in log.events if event.stage == 1} - {""}
    again = next((event for event in log.events if event.stage == 2 and name_key(event.unit) in first_stage), None)
    if again:
        yield Doubt(
            f'In row {again.row}, "{brief(again.unit)}" is in the second stage, but was in the first. A second stage '
            "needs fresh units. If this is one, give it a name of its own."
        )


def _other_lots(proposal: Proposal) -> Iterator[Doubt]:
    column = proposal.one("lot")
    if column and proposal.needs.lot_size and distinct(column) > 1:
        yield Doubt(
            f"The plan is for one lot of {proposal.needs.lot_size}, but {column} names {distinct(column)}. Give each "
            f'lot its own log or, if they are parts of that one, add --ignore "{column.label}".'
        )


def _never_checked(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    """A row with no mark matters only to an accept that its unit's failure would undo."""
    rows = [e.row for e in log.events if e.state == "running" and not e.time] if proposal.is_our_grid else []
    if rows:
        message = f"Row {rows[0]} has a unit and no mark. Mark it, or delete the row.{see_also(rows[1:])}"
        events = [attrs.evolve(event, state="failed") if event.row in rows else event for event in log.events]
        yield Doubt(message, attrs.evolve(log, events=events))
