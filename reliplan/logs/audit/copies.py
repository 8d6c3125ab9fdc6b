"""Rows that add units or hours, and may be copies of other rows."""

import re
from collections.abc import Container, Iterator, Sequence

import attrs

from ...model.log import Doubt, Log
from ..cells import text_of
from ..events import Body, regroup
from ..events.values import COUNT_ROLES
from ..proposal import Proposal
from ..table import Column

# The kinds of column that tell one row from another.
_KEYS = ("index", "period", "date", "lot")


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    yield from _reported_again(proposal, log)
    yield from _copied_rows(proposal, body, log)


def _reported_again(proposal: Proposal, log: Log) -> Iterator[Doubt]:
    """Where a log has more units than its plan, nameless groups that are still running may be one group twice."""
    planned = proposal.needs.units
    if not (planned and proposal.needs.timed and proposal.has("count")) or log.total_time or proposal.has("lot"):
        return
    groups = [event for event in log.events if event.state == "running" and event.count > 1 and not event.unit]
    last_of_stage = {event.stage: event.row for event in groups}
    earlier = {event.row: last_of_stage[event.stage] for event in groups if event.row != last_of_stage[event.stage]}
    earlier = {row: last for row, last in earlier.items() if (row, 0) not in proposal.ignored.cells}
    if earlier and sum(event.count for event in log.events if event.state != "removed") > planned:
        row, last = next(iter(earlier.items()))
        message = (
            f"Rows {row} and {last} may be the same units, reported twice, and both were counted. Keep only the later "
            f'row or, if they are other units, add --ignore "cell A{row}".'
        )
        yield Doubt(message, attrs.evolve(log, events=[event for event in log.events if event.row not in earlier]))


def _copied_rows(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    """Where rows come in like pairs or threes throughout, each is another unit, station or shift."""
    if not any(column.kind in _KEYS for column in proposal.table.columns):
        return
    read = {event.row for event in body.events} - {row for row, _ in proposal.ignored.cells}
    for copies, likeness in (
        (_whole_copies(proposal, read), "is the same as"),
        (_same_measurements(proposal, read), "has the same value and time of day as"),
        (_repeated_periods(proposal, read), "is for the same period as"),
    ):
        neighbours = sum(copies.get(row - 1, row - 1) == first for row, first in copies.items())
        if copies and 3 * neighbours <= len(read):
            row, first = next(iter(copies.items()))
            message = (
                f"Row {row} {likeness} row {first}, and both were counted. If it is a copy, delete it; if not, add "
                f'--ignore "cell A{row}".'
            )
            kept = [event for event in body.events if event.row not in copies]
            yield Doubt(message, regroup(proposal, attrs.evolve(body, events=kept), attrs.evolve(log, doubts=())))
            return


def _whole_copies(proposal: Proposal, read: Container[int]) -> dict[int, int]:
    """A row that has all of another's cells, its date or its number among them, was most likely pasted twice."""
    adds_up = proposal.needs.total_time or not proposal.has("unit") or proposal.has(*COUNT_ROLES)
    kinds = _KEYS if proposal.has(*COUNT_ROLES) or proposal.needs.total_time else ("index",)
    keys = [column for column in proposal.table.columns if column.kind in kinds and len(set(column.sample)) > 1]
    return _alike(proposal, read, keys, proposal.table.columns) if adds_up and keys else {}


def _same_measurements(proposal: Proposal, read: Container[int]) -> dict[int, int]:
    """An instrument gives no two units the same value at the same second, whatever their rows are numbered."""
    values = [proposal.roles[own.name][0] for own in proposal.needs.typed if own.type is float]
    stamps = [each for each in proposal.passed_over if any(re.search(r":\d\d:(?!00)", str(c)) for c in each.sample)]
    return _alike(proposal, read, stamps, [*stamps, *values]) if values and stamps else {}


def _repeated_periods(proposal: Proposal, read: set[int]) -> dict[int, int]:
    """A week that two people each entered. A sheet with a row for each chamber repeats most of its weeks."""
    periods = [column for column in proposal.passed_over if column.kind in ("period", "date")]
    if not (proposal.needs.total_time and proposal.has("failures") and any(c.kind == "period" for c in periods)):
        return {}
    names = [column for role in ("station", "unit", "lot") for column in proposal.roles.get(role, ())]
    weeks = [column for column in periods if column.kind == "period"]
    copies = _alike(proposal, read, weeks, [*periods, *names])
    return copies if 3 * len(copies) <= len(read) else {}


def _alike(
    proposal: Proposal, read: Container[int], keys: Sequence[Column], compared: Sequence[Column]
) -> dict[int, int]:
    """For each row that has a key, the first row that is like it in the compared columns, if that is another."""
    firsts: dict[tuple[str, ...], int] = {}
    copies = {}
    for row, cells in proposal.table.body():
        if row in read and any(text_of(column.cell(cells)) for column in keys):
            first = firsts.setdefault(tuple(text_of(column.cell(cells)) for column in compared), row)
            if first != row:
                copies[row] = first
    return copies
