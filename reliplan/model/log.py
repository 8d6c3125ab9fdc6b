"""A log as events, and the three ways to count them: by unit, in total time, and as a tally."""

import math
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal

import attrs

from ..base.errors import LogError
from ..base.limits import MAX_UNITS
from ..base.wording import brief, counted, format_rounded

NO_EXTRA: Mapping[str, str] = MappingProxyType({})
State = Literal["failed", "running", "suspended", "passed", "removed"]
# Between rows of one unit with the same time, the one that ends its test stands.
_FINALITY = {"running": 0, "suspended": 1, "passed": 1, "removed": 2, "failed": 3}


@attrs.frozen(weakref_slot=False)
class Event:
    """One row. A unit that is `suspended` or `passed` was alive at its own time, and no more is known."""

    state: State
    time: float = 0.0
    count: int = 1
    unit: str = ""
    last_ok: float | None = None
    stage: int = 1
    """1 for a unit that started the test, 2 for one of a second stage, 0 for a replacement."""
    note: str = ""
    row: int = 0
    extra: Mapping[str, str] = attrs.field(default=NO_EXTRA, hash=False)
    """The cells of any columns that are the procedure's own."""
    non_relevant: bool = False
    """Whether this `removed` unit failed, and the engineer has charged the failure to something else."""

    @property
    def age(self) -> float:
        """The time that counts. A failure found at an inspection is placed just after `last_ok`."""
        return self.time if self.last_ok is None else min(self.time, math.nextafter(self.last_ok, math.inf))

    @property
    def shown(self) -> float:
        """The time for which the unit is known to have worked."""
        return self.time if self.last_ok is None else self.last_ok


def name_key(name: str) -> str:
    """One spelling of a unit's name: "sn 1" is "SN-1"."""
    key = name.upper().replace(" ", "-").replace("_", "-")
    return name if key == name else key  # Sharing the string saves memory in a long log.


def _in_order(failures: Iterable[tuple[float, int]]) -> list[tuple[float, int]]:
    merged: dict[float, int] = {}
    for time, count in failures:
        merged[time] = merged.get(time, 0) + count
    return sorted(merged.items())


@attrs.frozen
class Roster:
    """Each unit's last known state, for a test whose units start together."""

    units: Sequence[Event]
    listed: int
    """How many units have rows of their own."""
    unlisted: int
    """How many units started but have no time shown."""

    def failures(self) -> list[tuple[float, int]]:
        """The age and the count of each failure, in order."""
        return _in_order((unit.age, unit.count) for unit in self.units if unit.state == "failed")

    def count(self, *states: State) -> int:
        return sum(unit.count for unit in self.units if unit.state in states)

    def settled(self, age: float) -> int:
        """The units whose fate at this age is known: they failed, or they reached it."""
        return sum(unit.count for unit in self.units if unit.time >= age or unit.state == "failed")

    def reached(self, needed: int) -> float:
        """The greatest age at which this many units are settled."""
        alive = sorted(((unit.time, unit.count) for unit in self.units if unit.state != "failed"), reverse=True)
        needed -= self.count("failed")
        for time, count in alive:
            needed -= count
            if needed <= 0:
                return time
        return 0.0


@attrs.frozen
class Doubt:
    """Something on a sheet that was not accounted for. It turns an accept into a hold."""

    message: str
    """The cause and the cure."""
    other: "Log | None" = None
    """The log as it might also be read. If that is accepted too, the doubt does not matter."""
    refuses: bool = False
    """Whether no verdict at all can be given when `other` gets a different one."""


@attrs.frozen
class Log:
    """The events of a test, with times in the spec's unit."""

    events: Sequence[Event]
    elapsed: float | None = None
    total_time: bool = False
    """Whether the times are of all stations together, not each unit's own."""
    name: str = "The log"
    warnings: Sequence[str] = ()
    source: Mapping[str, Any] = attrs.field(factory=dict)
    doubts: Sequence[Doubt] = ()
    exact_times: bool = True
    """Whether a failure with no `last_ok` is known to have come at its time, and not just to have been found then."""

    def _contradiction(self, first: Event, second: Event, cure: str) -> LogError:
        said = (
            f"{e.state}{f' at {format_rounded(e.time, 12)}' if e.time else ''} in row {e.row}" for e in (first, second)
        )
        return LogError(f'{self.name}: unit "{brief(first.unit)}" is {" and ".join(said)}. {cure}')

    @cached_property
    def _by_unit(self) -> tuple[Sequence[Event], Mapping[int, Sequence[Event]]]:
        """Each unit's first row, and every unnamed row; then, by place in that list, all rows of any that has more."""
        firsts: list[Event] = []
        places: dict[str, int] = {}
        repeated: dict[int, list[Event]] = {}
        for event in self.events:
            place = places.setdefault(name_key(event.unit), len(firsts)) if event.unit else len(firsts)
            if place == len(firsts):
                firsts.append(event)
            else:
                repeated.setdefault(place, [firsts[place]]).append(event)
        return firsts, repeated

    def latest(self) -> list[Event]:
        """One event for each named unit, its last reading, and every unnamed row. In the order of first mention."""
        found = list(self._by_unit[0])
        for place, readings in self._by_unit[1].items():
            found[place] = self._last_reading(readings)
        return found

    def _last_reading(self, readings: Sequence[Event]) -> Event:
        readings = sorted(readings, key=lambda event: (event.time, _FINALITY[event.state]))
        last = readings[-1]
        if any(event.count != last.count for event in readings):
            raise self._contradiction(readings[0], last, "The counts differ: give each group its own name, or none.")
        failure = next((event for event in readings if event.state == "failed"), None)
        ended = failure or next((event for event in readings if event.state == "removed"), last)
        for event in readings:
            again = event.state == "failed" and event is not failure
            revived = event.time > ended.time and event.state != "removed"
            if again or revived:
                cure = (
                    "Keep one row for its end. Give a replaced unit a name of its own; log a repaired one "
                    "by total_time."
                )
                raise self._contradiction(ended, event, cure)
            if failure and event.state == "removed" and event.time < failure.time:
                raise self._contradiction(event, failure, "A unit that was pulled because it degraded is just failed.")
        stages = {event.stage for event in readings}
        if {1, 2} <= stages and ended.count > 1:
            raise self._contradiction(readings[0], last, "The stages differ: give each group its own name, or none.")
        return attrs.evolve(ended, stage=min(stages - {1}, default=1))

    def previous_readings(self) -> dict[Event, float]:
        """For each failure with no `last_ok`: the latest earlier time at which the log shows it working, or 0."""
        failures = [event for event in self.events if event.state == "failed" and event.last_ok is None]
        if not failures:
            return {}
        # In total time any row is a reading of the whole test.
        watched = {"" if self.total_time else name_key(event.unit) for event in failures}
        readings: dict[str, list[float]] = {name: [0.0] for name in watched}
        for event in self.events:
            if event.state in ("failed", "removed") or not (self.total_time or event.unit):
                continue
            name = "" if self.total_time else name_key(event.unit)
            if name in watched:
                insort(readings[name], event.time)
        previous = {}
        for event in failures:
            times = readings["" if self.total_time else name_key(event.unit)]
            previous[event] = times[max(0, bisect_left(times, event.time) - 1)]
        return previous

    def with_last_ok(self, times: Mapping[Event, float]) -> "Log":
        """This log as if these failures were found at an inspection, and last seen working at these times."""
        events = [
            attrs.evolve(event, last_ok=times.get(event, event.last_ok)) if event.state == "failed" else event
            for event in self.events
        ]
        return attrs.evolve(self, events=events)

    def check_elapsed(self, events: Iterable[Event]) -> None:
        """Refuse an elapsed time that one of these events contradicts."""
        if self.elapsed is not None and (late := next((e for e in events if e.time > self.elapsed), None)):
            raise LogError(
                f"{self.name}, row {late.row}: the time {format_rounded(late.time, 12)} is later than --elapsed "
                f"{format_rounded(self.elapsed, 12)}. "
                "Give the clock's reading now, in the spec's unit, or mend the row."
            )

    def roster(self, starters: int) -> Roster:
        """The units of a test that this many started together, with `elapsed` credited to those still on it."""
        units = self.latest()
        self.check_elapsed(self.events)
        listed = sum(unit.count for unit in units)
        if self.elapsed is None:
            return Roster(units, listed, max(0, starters - sum(unit.count for unit in units if unit.stage == 1)))
        # An unmarked replacement looks like a starter, so only the starters that can be left get the time.
        free = max(0, starters - sum(unit.count for unit in units if unit.stage == 1 and unit.state != "running"))
        kept = [unit for unit in units if unit.stage != 1 or unit.state != "running"]
        if free:
            kept.append(Event("running", self.elapsed, free))
        for unit in sorted((u for u in units if u.stage == 1 and u.state == "running"), key=lambda u: -u.time):
            if unit.count > free:
                kept.append(attrs.evolve(unit, count=unit.count - free))
            free = max(0, free - unit.count)
        return Roster(kept, listed, 0)

    def total_times(self, stations: int) -> tuple[list[tuple[float, int]], float]:
        """The total time and the count of each failure, in order, and the total time that the log shows."""
        if self.events and not self.total_time and stations > 1:
            raise LogError(
                f"{self.name} has each unit's own time, which cannot place the failures of {stations} stations in "
                "order. Add a total_time column: the time of all stations together at each event."
            )
        events = self.events if self.total_time else list(self._end_to_end())
        self.check_elapsed(attrs.evolve(e, time=e.shown) if e.last_ok is not None else e for e in events)
        failures = _in_order((event.age, event.count) for event in events if event.state == "failed")
        shown = max((event.shown for event in events), default=0.0)
        return failures, shown if self.elapsed is None else self.elapsed

    def _end_to_end(self) -> Iterator[Event]:
        """Successive lives, in total time. Decimals keep 0.1 + 0.2 on the right side of a boundary at 0.3."""
        total, failures = Decimal(0), 0
        for life in self.latest():
            length = Decimal(repr(life.shown))
            if life.state != "failed":
                total += length * life.count
                yield Event(life.state, float(total), row=life.row)
                continue
            failures += life.count
            if failures > 5 * MAX_UNITS:
                raise LogError(f"{self.name}, row {life.row}: there are more failures than any plan has. Check count.")
            for _ in range(life.count):
                found = float(total + Decimal(repr(life.time)))
                total += length
                yield Event("failed", found, last_ok=None if life.last_ok is None else float(total), row=life.row)

    def tally(self) -> Counter[str]:
        """The units in each state, for a pass/fail test. A unit that failed once has failed."""
        totals: Counter[str] = Counter()
        singles, repeated = self._by_unit
        for place, event in enumerate(singles):
            rows = repeated.get(place)
            if rows is None:
                totals[event.state] += event.count
            elif all(row.count == 1 for row in rows):
                totals[max(rows, key=lambda row: (row.state == "failed", row.state == "passed")).state] += 1
            else:
                groups: dict[str, Event] = {}
                for row in rows:
                    if groups.setdefault(row.state, row) is not row:
                        cure = "These may be two groups or one counted twice: give each its own name, or none."
                        raise self._contradiction(groups[row.state], row, cure)
                    totals[row.state] += row.count
        return totals

    def summary(self) -> dict[str, Any]:
        """What was read, for a person to check."""
        timed = self.source.get("time_unit") is not None
        states: Counter[str] = Counter() if timed else self.tally()
        for event in () if not timed else self.events if self.total_time else self.latest():
            states[event.state] += event.count
        excused = sum(event.count for event in self.events if event.non_relevant)
        if excused:
            states -= Counter(removed=excused)
            states["non-relevant"] = excused
        return {
            "rows": len(self.events),
            "units": None if self.total_time else states.total(),
            "failures": states["failed"],
            "states": dict(sorted(states.items())),
            "longest_time": max((event.time for event in self.events), default=None) if timed else None,
            "elapsed": self.elapsed,
            **self.source,
        }


def echo(read: Mapping[str, Any]) -> str:
    """A log's summary as a sentence."""
    text = counted(read["rows"], "row")
    if read["states"]:
        text += ": " if read["units"] is None else f" for {counted(read['units'], 'unit')}: "
        text += ", ".join(f"{count} {state}" for state, count in read["states"].items())
    for name, label in (
        ("longest_time", "latest total time" if read["units"] is None else "longest time"),
        ("elapsed", "elapsed"),
    ):
        if read[name] is not None:
            text += f"; {label} {format_rounded(read[name], 12)} {read['time_unit']}"
    return text + "."
