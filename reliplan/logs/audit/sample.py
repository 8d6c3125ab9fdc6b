"""Units that are not the sample that the plan asks for: from another lot, used again, or never checked."""

import re
from collections.abc import Iterator

import attrs

from ...base.wording import brief
from ...model.event import name_key
from ...model.log import Doubt, Log
from ..cells import text_of
from ..events.findings import see_also
from ..proposal import Proposal
from ..proposing.names import distinct
from ..vocabulary import finder, plain

_DIGITS_OF_A_SERIAL = 5


def doubts(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    yield from _other_lots(proposal)
    yield from _on_the_first_stages_meter(proposal, log)
    if proposal.has("unit") and not log.total_time:
        yield from _in_both_stages(proposal, log)
        yield from _never_checked(proposal, log)
        yield from _in_two_lots(proposal)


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


def _on_the_first_stages_meter(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    column = proposal.one("time")
    if column is None or not proposal.has("stage") or not finder("titles.meter").search(plain(column.text)):
        return
    first, second = ([event.time for event in log.events if event.stage == stage] for stage in (1, 2))
    if first and second and min(second) > max(first):
        events = [attrs.evolve(e, time=e.time - max(first), last_ok=None) if e.stage == 2 else e for e in log.events]
        message = f"In {column}, the second stage may go on from the first one's reading. Give each unit its own time."
        yield Doubt(message, attrs.evolve(log, events=events))


def _in_two_lots(proposal: Proposal) -> Iterator[Doubt]:
    """Each lot may number its units from 1, but a long serial number is one unit's wherever it stands."""
    unit, lot = proposal.roles["unit"][0], proposal.one("lot")
    if lot is None or len(unit.sample) != len(lot.sample):
        return
    first_lot: dict[str, str] = {}
    for name, own_lot in zip(map(text_of, unit.sample), map(text_of, lot.sample), strict=True):
        is_long = len(re.sub(r"\D", "", name).lstrip("0")) >= _DIGITS_OF_A_SERIAL
        if is_long and first_lot.setdefault(name_key(name), own_lot) != own_lot:
            yield Doubt(
                f'"{brief(name)}" is in two lots of {lot}, and was counted twice. If it is one unit, add --ignore '
                f'"{lot.label}"; if not, give each a name of its own.'
            )
            return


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
