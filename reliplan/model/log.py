"""A log as events, and the three ways to count them: by unit, in total time, and as a tally."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

import attrs

from ..base.errors import LogError
from ..base.limits import MAX_UNITS
from ..base.wording import brief, format_rounded
from .event import Event, State, in_order, name_key, units_by
from .excerpt import Excerpt
from .roster import Roster

# Between rows of one unit with the same time, the one that ends its test stands.
_FINALITY = {"running": 0, "suspended": 1, "passed": 1, "removed": 2, "failed": 3}
_WORKING = ("running", "suspended", "passed")
_ONE_END = "If these are two units, give each a name of its own. If not, keep only the row in which it first ended."
_REPAIRED = "For the MTBF of a unit that was repaired, add a row with its last reading, as running."


class RepairedUnitError(LogError):
    """A unit works again after it failed, which only a test in total time allows."""


def _cited(event: Event) -> str:
    """What a row says, for a message: "failed at 20 in row 3"."""
    if event.time:
        return f"{event.state} at {format_rounded(event.time, 12)} in row {event.row}"
    return f"{event.state} in row {event.row}"


def _first_in_state(events: Iterable[Event], state: State) -> Event | None:
    for event in events:
        if event.state == state:
            return event
    return None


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
    """The events of a test, with times in the spec's unit. Count it with `roster`, `rosters`, `total_times` or `tally`.

    Args:
        events: The rows.
        elapsed: The clock's reading now, if the user gave it.
        total_time: Whether the times are of all stations together, not each unit's own.
        name: What messages call the log.
        warnings: What the user should know of how it was read.
        source: Where it came from and how it was read, for `summary`.
        doubts: What its sheet holds that was not accounted for.
        exact_times: Whether a failure with no `last_ok` is known to have come at its time, and not just to have
            been found then.
        excerpt: The sheet's own cells, for the report.
        has_states: False in a log of values, where `passed` says only that a row has them.
    """

    events: Sequence[Event]
    elapsed: float | None = None
    total_time: bool = False
    name: str = "The log"
    warnings: Sequence[str] = ()
    source: Mapping[str, Any] = attrs.field(factory=dict)
    doubts: Sequence[Doubt] = ()
    files: Sequence[Path] = ()
    """The files that it was read from, which no output may replace."""
    exact_times: bool = True
    excerpt: Excerpt = attrs.field(default=Excerpt(), repr=False)
    has_states: bool = True

    def _contradiction(self, first: Event, second: Event, cure: str) -> LogError:
        return LogError(f'{self.name}: unit "{brief(first.unit)}" is {_cited(first)} and {_cited(second)}. {cure}')

    @cached_property
    def _by_unit(self) -> tuple[Sequence[Event], Mapping[int, Sequence[Event]]]:
        """Each unit's first row, and every unnamed row; then, by place in that list, all rows of any that has more."""
        names = [event.unit for event in self.events if event.unit]
        in_one = "".join(names)
        if len(set(names if name_key(in_one) == in_one else map(name_key, names))) == len(names):
            return self.events, {}  # Most long logs have one row for each unit.
        firsts: list[Event] = []
        places: dict[str, int] = {}
        repeated: dict[int, list[Event]] = {}
        for event in self.events:
            next_place = len(firsts)
            if event.unit:
                place = places.setdefault(name_key(event.unit), next_place)
            else:
                place = next_place
            if place == next_place:
                firsts.append(event)
            else:
                repeated.setdefault(place, [firsts[place]]).append(event)
        return firsts, repeated

    @cached_property
    def _failures(self) -> list[Event]:
        return [event for event in self.events if event.state == "failed"]

    def latest(self) -> list[Event]:
        """Reduce each unit's rows to one.

        Returns:
            Each named unit's last reading, and every unnamed row, in the order of first mention.

        Raises:
            LogError: If a unit's rows contradict each other.
        """
        firsts, repeated = self._by_unit
        found = list(firsts)
        for place, readings in repeated.items():
            found[place] = self._last_reading(readings)
        return found

    def _last_reading(self, readings: Sequence[Event]) -> Event:
        readings = sorted(readings, key=lambda event: (event.time, _FINALITY[event.state]))
        last = readings[-1]
        if any(event.count != last.count for event in readings):
            raise self._contradiction(readings[0], last, "The counts differ: give each group its own name, or none.")
        failure = _first_in_state(readings, "failed")
        ended = failure or _first_in_state(readings, "removed") or last
        if failure and any(event.time > failure.time and event.state in _WORKING for event in readings):
            works_again = next(event for event in reversed(readings) if event.state in _WORKING)
            raise RepairedUnitError(str(self._contradiction(failure, works_again, _ONE_END)))
        for event in readings:
            failed_again = event.state == "failed" and event is not failure
            revived = event.time > ended.time and event.state != "removed"
            if failed_again:
                raise self._contradiction(ended, event, f"{_ONE_END} {_REPAIRED}")
            if revived:
                raise self._contradiction(ended, event, _ONE_END)
            if failure and event.state == "removed" and event.time < failure.time:
                raise self._contradiction(event, failure, "A unit that was pulled because it degraded is just failed.")
        stages = {event.stage for event in readings}
        if {1, 2} <= stages and ended.count > 1:
            raise self._contradiction(readings[0], last, "The stages differ: give each group its own name, or none.")
        # Stage 1 is also what an unmarked row gets, so any other stage stands over it.
        return attrs.evolve(ended, stage=min(stages - {1}, default=1))

    def previous_readings(self) -> dict[Event, float]:
        """For each failure with no `last_ok`: the latest earlier time at which the log shows it working, or 0."""
        failures = [event for event in self._failures if event.last_ok is None]
        if not failures:
            return {}
        # In total time any row is a reading of the whole test, so all rows share one name.
        names = ["" if self.total_time else name_key(event.unit) for event in failures]
        readings: dict[str, list[float]] = {name: [0.0] for name in set(names)}
        for event in self.events:
            if event.state in ("failed", "removed"):
                continue
            if self.total_time:
                name = ""
            elif event.unit:
                name = name_key(event.unit)
            else:
                continue
            if name in readings:
                insort(readings[name], event.time)
        previous = {}
        for failure, name in zip(failures, names, strict=True):
            times = readings[name]
            earlier = bisect_left(times, failure.time) - 1
            previous[failure] = times[max(0, earlier)]
        return previous

    def with_readings_as_last_ok(self) -> "Log | None":
        """This log as if each failure was found at an inspection after its unit's previous reading, if any has one."""
        seen = {} if self.total_time else {event: time for event, time in self.previous_readings().items() if time}
        return self.with_last_ok(seen) if seen else None

    def with_last_ok(self, times: Mapping[Event, float]) -> "Log":
        """This log as if these failures were found at an inspection, and last seen working at these times."""
        events = []
        for event in self.events:
            if event.state == "failed":
                events.append(attrs.evolve(event, last_ok=times.get(event, event.last_ok)))
            else:
                events.append(event)
        return attrs.evolve(self, events=events)

    def with_every_failure_relevant(self) -> "Log":
        """This log as if no failure had been charged to something else."""
        events = [
            attrs.evolve(event, state="failed", non_relevant=False) if event.non_relevant else event
            for event in self.events
        ]
        return attrs.evolve(self, events=events)

    def check_elapsed(self, events: Iterable[Event]) -> None:
        """Refuse an elapsed time that one of these events contradicts."""
        if self.elapsed is None:
            return
        for event in events:
            if event.time > self.elapsed:
                raise LogError(
                    f"{self.name}, row {event.row}: the time {format_rounded(event.time, 12)} is later than --elapsed "
                    f"{format_rounded(self.elapsed, 12)}. "
                    "Give the clock's reading now, in the spec's unit, or mend the row."
                )

    def roster(self, starters: int) -> Roster:
        """Count a test whose units start together.

        Args:
            starters: How many units started the test.

        Returns:
            Each unit's last known state, with `elapsed` credited to the starters that are still on test.

        Raises:
            LogError: If the rows contradict each other, or `elapsed`.
        """
        units = self.latest()
        self.check_elapsed(self.events)
        listed = sum(map(attrgetter("count"), units))
        if self.elapsed is None:
            listed_starters = listed - sum(unit.count for unit in units if unit.stage != 1)
            return Roster(units, listed, max(0, starters - listed_starters), starters)

        # An unmarked replacement looks like a starter, so only the starters that can be left get the time.
        ended_starters = sum(unit.count for unit in units if unit.stage == 1 and unit.state != "running")
        starters_left = max(0, starters - ended_starters)
        kept = [unit for unit in units if unit.stage != 1 or unit.state != "running"]
        if starters_left:
            kept.append(Event("running", self.elapsed, starters_left))
        # The oldest running units are taken to be those starters. The others keep their own times.
        running = [unit for unit in units if unit.stage == 1 and unit.state == "running"]
        for unit in sorted(running, key=lambda unit: -unit.time):
            if unit.count > starters_left:
                kept.append(attrs.evolve(unit, count=unit.count - starters_left))
            starters_left = max(0, starters_left - unit.count)
        return Roster(kept, listed, 0, starters)

    def rosters(self, column: str, groups: int, starters: int) -> list[Roster]:
        """Count a test whose units run in groups, which a column of the family's own names.

        Args:
            column: The `Column`'s name.
            groups: How many groups the plan has.
            starters: How many units start in each.

        Returns:
            A roster for each group, in the order of first mention. Groups with no rows come last, and have not begun.

        Raises:
            LogError: If a row has no group, a unit has two, or there are too many; or as `roster` does.
        """
        rows: dict[Any, list[Event]] = {}
        first_rows: dict[str, Event] = {}
        for event in self.events:
            group = event.extra.get(column, "")
            if group == "":
                raise LogError(f"{self.name}, row {event.row}: the {column} is missing. Write it in every row.")
            first = first_rows.setdefault(name_key(event.unit), event) if event.unit else event
            if first.extra[column] != group:
                raise self._contradiction(first, event, f"The {column} differs: give each unit a name of its own.")
            rows.setdefault(group, []).append(event)
            if len(rows) > groups:
                raise LogError(
                    f"{self.name}, row {event.row}: {column} {brief(str(group))} is one more than the plan's {groups}. "
                    f"Mend the {column}, or judge the log by the plan that was run."
                )
        begun = [attrs.evolve(self, events=events).roster(starters) for events in rows.values()]
        return begun + [Roster([], 0, starters, starters)] * (groups - len(begun))

    def total_times(self, stations: int) -> tuple[list[tuple[float, int]], float]:
        """Count a test whose clock is the time of all stations together.

        Args:
            stations: How many units are on test at once. With one, the units' own times are laid end to end.

        Returns:
            The total time and the count of each failure, in order; and the total time that the log shows.

        Raises:
            LogError: If several stations are logged by each unit's own time, or the log contradicts itself.
        """
        if self.events and not self.total_time and stations > 1:
            raise LogError(
                f"{self.name} has each unit's own time, which cannot place the failures of {stations} stations in "
                "order. Add a total_time column: the time of all stations together at each event."
            )
        events = self.events if self.total_time else list(self._end_to_end())
        self.check_elapsed(
            event if event.last_ok is None else attrs.evolve(event, time=event.shown) for event in events
        )
        failures = in_order((event.age, event.count) for event in events if event.state == "failed")
        if self.elapsed is not None:
            return failures, self.elapsed
        return failures, max((event.shown for event in events), default=0.0)

    def _end_to_end(self) -> Iterator[Event]:
        """Successive lives, in total time. Decimals keep 0.1 + 0.2 on the right side of a boundary at 0.3."""
        total = Decimal(0)
        failures = 0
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
                last_ok = None if life.last_ok is None else float(total)
                yield Event("failed", found, last_ok=last_ok, row=life.row)

    def tally(self) -> Counter[str]:
        """Count a pass/fail test.

        Returns:
            How many units are in each state. A unit that failed once has failed.

        Raises:
            LogError: If a named group has two rows in one state, and so may be counted twice.
        """
        totals: Counter[str] = Counter()
        firsts, repeated = self._by_unit
        for place, event in enumerate(firsts):
            rows = repeated.get(place)
            if rows is None:
                totals[event.state] += event.count
            elif all(row.count == 1 for row in rows):
                result = _first_in_state(rows, "failed") or _first_in_state(rows, "passed") or event
                totals[result.state] += 1
            else:
                self._check_one_row_per_state(rows)
                for row in rows:
                    totals[row.state] += row.count
        return totals

    def _check_one_row_per_state(self, rows: Sequence[Event]) -> None:
        firsts: dict[str, Event] = {}
        for row in rows:
            first = firsts.setdefault(row.state, row)
            if first is not row:
                cure = "These may be two groups or one counted twice: give each its own name, or none."
                raise self._contradiction(first, row, cure)

    def summary(self) -> dict[str, Any]:
        """What was read, for a person to check."""
        if self.source.get("time_unit") is None:
            states = self.tally()
            longest_time = None
        else:
            states = self._timed_states()
            longest_time = max(map(attrgetter("time"), self.events), default=None)
        excused = sum(event.count for event in self.events if event.non_relevant)
        if excused:
            states -= Counter(removed=excused)
            states["non-relevant"] = excused
        if not self.has_states and "passed" in states:
            states["recorded"] = states.pop("passed")
        return {
            "rows": len(self.events),
            "units": None if self.total_time else states.total(),
            "failures": states["failed"],
            "states": dict(sorted(states.items())),
            "longest_time": longest_time,
            "elapsed": self.elapsed,
            **self.source,
        }

    def _timed_states(self) -> Counter[str]:
        """How many units are in each state or, in total time, how many events."""
        events = self.events if self.total_time else self.latest()
        return units_by(events, "state")
