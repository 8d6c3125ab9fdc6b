"""Logs of total-time plans: from each unit's or station's own hours, or from periods, to one running total."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, pairwise

import attrs

from ...base.errors import LogError
from ...base.wording import brief, format_rounded
from ...model.event import Event, name_key
from ...model.log import Doubt, Log
from ..proposal import Proposal
from ..titles import is_for_one_period
from . import meters
from .body import Body
from .values import exact_sum

_MOST_TERMS = 10**7
_MOST_TERMS_SHOWN = 20


@attrs.frozen
class _Track:
    """One unit or station, or several alike, with its events on its own meter."""

    events: Sequence[Event]
    length: float
    copies: int = 1
    stops: Sequence[tuple[Decimal, Decimal]] = ()
    """The reading at which it stood still, and for how long, the earliest first."""

    def time_since_start(self, reading: Decimal) -> Decimal:
        return reading + sum(length for stop, length in self.stops if stop < reading)

    def reading_at(self, time_since_start: Decimal) -> Decimal:
        reading = time_since_start
        for stop, length in self.stops:
            if reading > stop:
                reading = max(stop, reading - length)
        return min(reading, Decimal(repr(self.length)))


def in_total_time(proposal: Proposal, body: Body, log: Log, rows_are_apart: bool) -> Log:
    """`rows_are_apart` is the user's word that no row repeats the hours of another."""
    by_period = proposal.has("failures") and not proposal.has("tested")
    if log.total_time:
        if len(proposal.roles.get("total_time", ())) > 1:
            log = meters.with_meters_added(proposal, body.findings, log)
        if by_period:
            return attrs.evolve(log, events=_placed_in_periods(log.events))
        is_alone = proposal.needs.stations == 1 and proposal.has("last_ok") and not proposal.needs.checklist
        return _with_stale_totals(_with_dead_time(log) if is_alone else log)
    time = proposal.one("time")
    rows_are_apart |= time is not None and is_for_one_period(time.text)
    is_meter = proposal.has_a_meter and not rows_are_apart
    if unplaced := _rows_of_no_station(proposal, body, log):
        message = (
            f"Row {min(unplaced)} names no station, and its time was added to the others'. Write its station or, if it "
            f'is their total, add --ignore "row {min(unplaced)}".'
        )
        others = attrs.evolve(log, events=[event for event in log.events if event.row not in unplaced])
        log = attrs.evolve(
            log, doubts=[*log.doubts, Doubt(message, in_total_time(proposal, body, others, rows_are_apart))]
        )
        log = attrs.evolve(log, warnings=[message, *log.warnings])
    rows = _by_track(proposal, body, log, is_meter, one_track=by_period or is_meter)
    repaired = any(_ends_early(events) for events in rows.values())
    doubts = [] if rows_are_apart or is_meter or proposal.has("end") else _one_clock(proposal, log, by_period)
    log = attrs.evolve(log, doubts=[*log.doubts, *doubts], warnings=[*log.warnings, *_added_up(proposal, log, doubts)])
    is_by_station = len({body.groups[event.row][1] for event in log.events if event.row in body.groups}) > 1
    as_stretches = rows_are_apart or bool(body.findings.spans)
    if proposal.needs.stations == 1 and not (by_period or is_meter or repaired or is_by_station or as_stretches):
        return log  # One life after another, which the log itself adds up in the order of its rows.
    added_up = {
        key: events
        for key, events in rows.items()
        if as_stretches or (by_period and not key) or not _is_one_meter(log, events, is_meter, by_period)
    }
    if not as_stretches and not doubts:
        resets = meters.reset_doubts(proposal, body.findings, added_up.values())
        log = attrs.evolve(log, doubts=[*log.doubts, *resets])
    if not (is_meter or by_period) and any(_ends_early(rows[key]) for key in rows.keys() - added_up.keys()):
        warning = f"Times that rise after a repair were taken for a meter's readings. {meters.APART_CURE}"
        log = attrs.evolve(log, warnings=[*log.warnings, warning])
    tracks = [
        _track(_end_to_end(events, body) if key in added_up else events, by_period, body.stops)
        for key, events in rows.items()
    ]
    one_after_another = proposal.needs.stations == 1 and not is_by_station
    return _merged(log, tracks, one_after_another, map_subtracts=bool(proposal.given.settings.downtime))


def _rows_of_no_station(proposal: Proposal, body: Body, log: Log) -> set[int]:
    """A reading with no name among those of named stations may be their total, or another of the station above."""
    if proposal.rows_are_apart or not proposal.has("station", "unit") or not any(map(body.place_of, log.events)):
        return set()
    alive = (event for event in log.events if event.state not in ("failed", "removed") and event.count == 1)
    return {event.row for event in alive if event.time and not body.place_of(event)}


def _with_dead_time(log: Log) -> Log:
    """A lone station earns nothing after its unit was last seen working, so the total cannot have risen since."""
    gaps = [event for event in log.events if event.state == "failed" and event.shown < event.time]
    if not gaps:
        return log
    message = (
        f"In row {gaps[0].row} the total has risen since the unit was last seen working, but the plan has one station. "
        "Take that lost time off this total and the later ones."
    )

    def less_lost(total: float) -> float:
        return total - sum(min(total, gap.time) - gap.shown for gap in gaps if gap.shown < total)

    def earlier(event: Event) -> Event:
        time = less_lost(event.time)
        if event in gaps:  # It still came after that reading, which may be the end.
            time = math.nextafter(time, math.inf)
        return attrs.evolve(event, time=time, last_ok=event.last_ok and less_lost(event.last_ok))

    events = list(map(earlier, log.events))
    return attrs.evolve(log, doubts=[*log.doubts, Doubt(message, attrs.evolve(log, events=events))])


def _with_stale_totals(log: Log) -> Log:
    """A total that was written before a failure came to light may hold the time for which that unit stood failed."""
    if not log.events or log.events[0].time > log.events[-1].time:
        return log  # The newest row comes first.
    highest = 0.0
    for failure in log.events:
        if failure.state != "failed":
            highest = max(highest, failure.time)
        if failure.state != "failed" or failure.last_ok is None or failure.time >= highest:
            continue
        stale = [e.row for e in log.events if e.row < failure.row and e.state != "failed" and e.time > failure.time]
        if stale:
            message = (
                f"The total in row {stale[0]} is higher than that of the failure found after it, in row {failure.row}. "
                "Take that unit's lost time off it or, if that is done, write the total again in a last row."
            )
            other = attrs.evolve(log, events=[event for event in log.events if event.row not in stale])
            return attrs.evolve(log, doubts=[*log.doubts, Doubt(message, other)])
    return log


def _by_track(proposal: Proposal, body: Body, log: Log, is_meter: bool, one_track: bool) -> dict[str, list[Event]]:
    """The rows of each unit or station. Rows with neither are one track, or a track each."""
    tracks: dict[str, list[Event]] = defaultdict(list)
    stations = {station for _, station in body.groups.values()}
    has_stations = proposal.has("station") and (len(stations) > 1 or is_meter or proposal.needs.stations > 1)
    for number, event in enumerate(log.events):
        station = body.groups[event.row][1] if has_stations else ""
        name = name_key(station if station and (is_meter or not event.unit) else event.unit)
        tracks[
            name or ("" if (one_track and event.count == 1) or _is_period_failure(event, one_track) else f" {number}")
        ].append(event)
    return tracks


def _is_period_failure(event: Event, one_track: bool) -> bool:
    return one_track and (event.state == "failed" or event.non_relevant)


def _ends_early(events: Sequence[Event]) -> bool:
    """Whether a unit has a row after its failure, as a system that is repaired has."""
    ends = [event for event in events if event.state == "failed" or event.non_relevant]
    return bool(ends) and (
        len(ends) > 1 or any(event.time > ends[0].time and event.state != "removed" for event in events)
    )


def _row_times(events: Sequence[Event]) -> list[float]:
    return [next(row).time for _, row in groupby(events, key=lambda event: event.row)]


def _is_one_meter(log: Log, events: Sequence[Event], is_meter: bool, by_period: bool) -> bool:
    """Whether a track's times are readings of its meter. That is the smaller total, so it is taken where it can be."""
    times = _row_times(events)
    in_order = times in (sorted(times), sorted(times, reverse=True))
    if by_period and not is_meter:
        return times == sorted(set(times))
    if not in_order and is_meter:
        name = f' of "{brief(events[0].unit)}"' if events[0].unit else ""
        raise LogError(
            f"{log.name}, row {events[-1].row}: the meter{name} goes back. "
            "Mend the reading, or name each row's station."
        )
    return in_order or not _ends_early(events)


def _end_to_end(events: Sequence[Event], body: Body) -> list[Event]:
    """Stretches of time as readings of one meter. Rows that share a start are readings of one stretch."""
    spans = body.findings.spans
    readings = []
    before = length = 0.0
    last_span = None
    for row, same_row in groupby(sorted(events, key=lambda e: (spans.get(e.row), e.row)), key=lambda event: event.row):
        span = spans.get(row)
        if not (span and last_span and span[0] == last_span[0]):
            before = exact_sum([before, length])
        for event in same_row:
            last_ok = None if event.last_ok is None else exact_sum([before, event.last_ok])
            readings.append(attrs.evolve(event, time=exact_sum([before, event.time]), last_ok=last_ok))
            length = event.time
        last_span = span
    return readings


def _placed_in_periods(events: Sequence[Event]) -> list[Event]:
    """A period's failures are placed just after its start."""
    readings = sorted({0.0, *(event.time for event in events)})
    start_of = {end: start for start, end in pairwise(readings)}
    return [
        attrs.evolve(event, last_ok=start_of.get(event.time, 0.0)) if event.last_ok == 0 else event for event in events
    ]


def _track(events: Sequence[Event], by_period: bool, stops: Mapping[int, float]) -> _Track:
    if by_period:
        events = _placed_in_periods(events)
    if len(events) == 1 and not by_period:
        return _Track(events, events[0].shown, copies=events[0].count)
    by_row = {e.row: (Decimal(repr(e.time)), Decimal(repr(stops[e.row]))) for e in events if e.row in stops}
    return _Track(events, max(event.shown for event in events), stops=sorted(by_row.values()))


def _merged(log: Log, tracks: Sequence[_Track], one_after_another: bool, map_subtracts: bool) -> Log:
    """The tracks on one clock. Their order is not known, so the extremes are kept to check the verdict against."""
    lengths = [Decimal(repr(track.length)) * track.copies for track in tracks]
    total = sum(lengths, Decimal())
    if one_after_another or (len(tracks) == 1 and tracks[0].copies == 1):
        starts = {id(track): sum(lengths[:place], Decimal()) for place, track in enumerate(tracks)}
        return _on_clock(log, tracks, total, lambda track, own: starts[id(track)] + own)
    failures = sum(event.state == "failed" for track in tracks for event in track.events)
    if failures * sum(1 + len(track.stops) for track in tracks) > _MOST_TERMS:
        raise LogError(f"{log.name} has too many failures to put in order. Add a total_time column.")
    slack = max(Decimal(), Decimal(repr(log.elapsed or 0.0)) - total)

    def side_by_side(track: _Track, own: Decimal) -> Decimal:
        now = track.time_since_start(own)
        return sum((other.reading_at(now) * other.copies for other in tracks), Decimal())

    def latest(track: _Track, own: Decimal) -> Decimal:
        return total + slack - Decimal(repr(track.length)) + own

    downtime = "with their downtime, which the map takes off" if map_subtracts else "without their downtime"
    message = (
        "has each unit's or station's own time, and the verdict depends on the order of the failures. Add a "
        f"total_time column: at each event, the sum of all stations' times then, {downtime}."
    )
    extremes = [_on_clock(log, tracks, total, clock) for clock in (lambda _, own: own, latest)] if failures else []
    warning = "The total time at each failure was worked out as if all stations started together."
    if len(tracks) <= _MOST_TERMS_SHOWN:
        terms = " + ".join(format_rounded(float(length), 12) for length in lengths)
        warning += f" At the end it is {terms} = {format_rounded(float(total), 12)}."
    shows_every_start = all(min(event.time for event in track.events) == 0 for track in tracks)
    warnings = [warning] if failures and not shows_every_start else []
    return attrs.evolve(
        _on_clock(log, tracks, total, side_by_side),
        doubts=[*log.doubts, *(Doubt(f"{log.name} {message}", other, refuses=True) for other in extremes)],
        warnings=[*log.warnings, *warnings],
    )


def _on_clock(log: Log, tracks: Sequence[_Track], total: Decimal, clock: Callable[[_Track, Decimal], Decimal]) -> Log:
    """The failures and removals at the totals that `clock` gives for their own times, and then the whole total."""
    events = []
    for track in tracks:
        for event in (event for event in track.events if event.state in ("failed", "removed")):
            time = min(total, clock(track, Decimal(repr(event.time))))
            last_ok = None if event.last_ok is None else float(min(time, clock(track, Decimal(repr(event.last_ok)))))
            events.append(attrs.evolve(event, time=float(time), last_ok=last_ok))
    if tracks:
        events.append(Event("running", float(total), row=max(event.row for event in log.events)))
    return attrs.evolve(log, events=events, total_time=True)


def _one_clock(proposal: Proposal, log: Log, by_period: bool) -> list[Doubt]:
    """Times that run one way from row to row, with no names to part them, may be readings of one running clock."""
    times = _row_times(log.events)
    is_steady = times in (sorted(set(times)), sorted(set(times), reverse=True))
    if len(times) < 2 or not is_steady or proposal.has("station", "tested", "count"):
        return []
    alive = [event for event in log.events if event.state not in ("failed", "removed")]
    if not by_period and times[0] < times[-1] and sum(not e.unit and e.state == "running" for e in alive) > 1:
        raise LogError(
            f"{log.name}: several rows are running, and their times rise. "
            f"{_clock_cure(proposal)} If not, name each unit."
        )
    names = {event.unit for event in log.events}
    if len(names - {""}) == 1 or (len(alive) > 1 and len({event.unit for event in alive} - {""}) == len(alive)):
        return []
    message = (
        f"The times {'rise' if times[0] < times[-1] else 'fall'} from row to row, and were added up. "
        f"{_clock_cure(proposal)} {meters.APART_CURE}"
    )
    if len(proposal.roles.get("time", ())) > 1 and len(times) > 2:
        return [Doubt(message)]  # Several meters, added over their rows, give many times the true total.
    events = _placed_in_periods(log.events) if by_period else log.events
    return [Doubt(message, attrs.evolve(log, events=events, total_time=True))]


def _clock_cure(proposal: Proposal) -> str:
    labels = [f'"{brief(column.label)}"' for column in proposal.roles.get("time", ())]
    if len(labels) < 2:
        return 'If they are readings of one clock, name the column "total_time".'
    return f"If they are readings of meters, put total_time = [{', '.join(labels)}] in a map, in place of time."


def _added_up(proposal: Proposal, log: Log, doubts: Sequence[Doubt]) -> list[str]:
    if not doubts:
        return []
    total = format_rounded(exact_sum(_row_times(log.events)), 12)
    return [f"The times were taken as separate stretches, which add up to {total}. {_clock_cure(proposal)}"]
