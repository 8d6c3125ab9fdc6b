"""Joining the rows that are about the same units, so that no unit and no hour is counted twice."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter

import attrs

from ...base.errors import LogError
from ...base.wording import brief, format_rounded
from ...model.event import Event, name_key
from ...model.log import Doubt, Log
from ..proposal import Proposal
from . import downtime_choice, meters, read_points, station_checks, stations
from .body import Body
from .values import difference, exact_sum

# Times as close as this are those of units that were taken off one after another, and no read-points.
_SAME_END = 0.95
_NO_NAMES = "If each row is other units, put unit = [] under [columns] in a map."


def regroup(proposal: Proposal, body: Body, log: Log) -> Log:
    """The log of these rows' events, with a doubt for each other way in which they might fit together."""
    if set_back := meters.from_stated_starts(proposal, body):
        body = set_back
        log = attrs.evolve(log, warnings=[*log.warnings, "Each meter's reading at its start was taken off the others."])
    return downtime_choice.settled(proposal, body, log, lambda body, log: _with_starts_in_doubt(proposal, body, log))


def _with_starts_in_doubt(proposal: Proposal, body: Body, log: Log) -> Log:
    log = _regrouped(proposal, body, log)
    if starts := meters.first_readings(proposal, body):
        column = (proposal.roles.get("time") or proposal.roles["total_time"])[0]
        message = (
            f"The readings in {column} may not have started at 0. If they did not, take the first reading off each; "
            "if they did, add a first row with 0 for each meter, under its name."
        )
        events = [
            attrs.evolve(event, time=max(0.0, event.time - starts.get(event.row, 0.0)), last_ok=None)
            for event in body.events
        ]
        other = _regrouped(proposal, attrs.evolve(body, events=events), log)
        log = attrs.evolve(log, doubts=[*log.doubts, Doubt(message, other)])
    return log


def _regrouped(proposal: Proposal, body: Body, log: Log) -> Log:
    log = attrs.evolve(log, events=_named_within_lots(proposal, body), total_time=proposal.has("total_time"))
    if proposal.unit_columns:
        return attrs.evolve(log, events=_up_to_each_end(log.events))
    if proposal.needs.timed and not proposal.needs.total_time and body.findings.spans:
        log = attrs.evolve(log, events=_spans_added_up(log, body.findings.spans))
    rows_are_apart = proposal.rows_are_apart
    if not proposal.needs.timed:
        return log if rows_are_apart else _with_repeat_doubts(proposal, body, log)
    if not rows_are_apart and not log.total_time and not proposal.checks:
        if proposal.has("tested") or (proposal.has("lot") and proposal.has("count")):
            log = read_points.joined(proposal, body, log)
        elif not proposal.needs.total_time:
            log = _with_repeat_doubts(proposal, body, log)
    if proposal.needs.total_time and proposal.needs.checklist and not log.total_time:
        log = station_checks.at_checks(proposal, body, log)
    if proposal.needs.total_time:
        return stations.in_total_time(proposal, body, log, rows_are_apart)
    return log


def _named_within_lots(proposal: Proposal, body: Body) -> list[Event]:
    """Unit 1 of lot A is not unit 1 of lot B."""
    if not (proposal.has("lot") and proposal.has("unit")):
        return body.events
    lots: dict[str, set[str]] = defaultdict(set)
    for event in body.events:
        lots[name_key(event.unit)].add(body.groups[event.row][0])
    return [
        attrs.evolve(event, unit=f"{body.groups[event.row][0].upper()}: {event.unit}")
        if event.unit and len(lots[name_key(event.unit)]) > 1
        else event
        for event in body.events
    ]


def _up_to_each_end(checks: Sequence[Event]) -> list[Event]:
    """As in any grid, a unit ends at its first check that is not good, and last worked at the one before."""
    last_good: dict[str, float] = defaultdict(float)
    ended = set()
    events = []
    for event in sorted(checks, key=lambda event: (event.time, event.state == "running")):
        if event.unit in ended:
            continue
        if event.state == "running":
            last_good[event.unit] = event.time
            events.append(event)
            continue
        ended.add(event.unit)
        seen = last_good[event.unit]
        events.append(attrs.evolve(event, last_ok=seen) if event.state == "failed" else attrs.evolve(event, time=seen))
    return events


def _spans_added_up(log: Log, spans: dict[int, tuple[float, float]]) -> list[Event]:
    """A unit's rows are readings of one run if they share a start, and further runs if each starts after the last."""
    runs: dict[str, list[Event]] = defaultdict(list)
    for event in log.events:
        runs[name_key(event.unit) or f"row {event.row}"].append(event)
    events = []
    for rows in runs.values():
        rows.sort(key=lambda event: spans[event.row])
        earlier = 0.0
        events.append(rows[0])
        for before, event in pairwise(rows):
            (first_start, first_end), (start, _) = spans[before.row], spans[event.row]
            if start != first_start and start < first_end:
                raise LogError(
                    f'{log.name}: the runs of unit "{brief(event.unit)}" in rows {before.row} and {event.row} overlap. '
                    "Mend the start or the end of one of them."
                )
            if start != first_start:
                earlier = exact_sum([earlier, before.time])
            events.append(attrs.evolve(event, time=exact_sum([earlier, event.time])))
    return sorted(events, key=lambda event: event.row)


def _with_repeat_doubts(proposal: Proposal, body: Body, log: Log) -> Log:
    """Rows with no name might be further readings of units that are counted already."""
    if proposal.has("unit"):
        found = _blank_names(proposal, log)
    elif proposal.needs.timed:
        found = _unnamed_readings_by_group(proposal, log.events, log)
    else:
        found = _repeated_lots(proposal, body, log)
    return attrs.evolve(log, doubts=[*log.doubts, found]) if found else log


def _blank_names(proposal: Proposal, log: Log) -> Doubt | None:
    if all(map(attrgetter("unit"), log.events)):
        return None
    blank = [event for event in log.events if not event.unit and event.state in ("running", "passed", "suspended")]
    singles = {event.row for event in blank if event.count == 1}
    if not singles or len(blank) == len(log.events) or not any(event.unit for event in log.events):
        return _unnamed_readings_by_group(proposal, blank, log) if proposal.needs.timed else None
    if proposal.has("tested", "passed"):
        return None
    message = f"In row {min(singles)}, {proposal.roles['unit'][0]} is empty. Write the unit's name in every row."
    kept = [event for event in log.events if event.row not in singles]
    return Doubt(message, attrs.evolve(log, events=kept))


def _unnamed_readings_by_group(proposal: Proposal, events: Sequence[Event], whole: Log) -> Doubt | None:
    """Rows that differ in a label of the family's own, such as a group, are about other units."""
    labels = [own.name for own in proposal.needs.typed if own.type is not float and not own.unit]
    if not labels:
        return _unnamed_readings(events, whole)
    groups: dict[tuple[object, ...], list[Event]] = defaultdict(list)
    for event in events:
        groups[tuple(map(event.extra.get, labels))].append(event)
    return next(filter(None, (_unnamed_readings(rows, whole) for rows in groups.values())), None)


def _unnamed_readings(events: Sequence[Event], whole: Log) -> Doubt | None:
    """Unnamed rows look like read-points when their times run one way, and the number of units holds steady."""
    alive = [event for event in events if event.state in ("running", "passed") and event.stage == 1]
    times = [event.time for event in alive]
    in_order = times in (sorted(times), sorted(times, reverse=True))
    units: dict[float, int] = defaultdict(int)
    for event in alive:
        units[event.time] += event.count
    if len(units) < 2 or min(times) > _SAME_END * max(times):
        return None
    if not (in_order or any(event.count > 1 for event in alive)):
        return None
    ended = [event for event in whole.events if event.state in ("failed", "removed", "suspended")]
    for earlier, later in pairwise(sorted(units)):
        gone = sum(event.count for event in ended if earlier <= event.time <= later)
        if 0 <= units[earlier] - units[later] <= gone:
            dropped = {event.row for event in alive if event.time < max(times)}
            kept = [event for event in whole.events if event.row not in dropped or event.state == "failed"]
            message = (
                f"The rows at {format_rounded(earlier, 10)} and {format_rounded(later, 10)} may be readings of the "
                f"same units. Add a column that names each unit or lot. {_NO_NAMES}"
            )
            return Doubt(message, attrs.evolve(whole, events=kept))
    return None


def _repeated_lots(proposal: Proposal, body: Body, log: Log) -> Doubt | None:
    """In a pass/fail log, counts that only ever rise may be running totals."""
    passes = [event for event in log.events if event.state == "passed"]
    counts = [event.count for event in passes]
    if len(counts) < 3 or len({body.groups.get(event.row) for event in passes}) > 1 or not _rises_evenly(counts):
        return None
    kept = [event for event in log.events if event not in passes[:-1]]
    message = (
        f"The counts rise steadily from row to row, as a running total does. If so, keep only the last row. {_NO_NAMES}"
    )
    return Doubt(message, attrs.evolve(log, events=kept))


def _rises_evenly(counts: Sequence[int]) -> bool:
    """Whether each count is above the one before by about as much as the first."""
    return all(counts[0] / 2 <= difference(later, earlier) <= counts[0] * 2 for earlier, later in pairwise(counts))
