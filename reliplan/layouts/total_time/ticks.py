"""A test in total time whose stations are checked together at even intervals: its rule in ticks, and its chances.

A station that is found working earns a tick, which stands for one interval. One that is found failed earns none, and is
restored. After n checks of s stations with k failures there are n s - k ticks, so a recursion over n and k is exact.
"""

import math
from collections.abc import Iterator
from functools import cache, cached_property

import attrs
import numpy as np

from ...maths.distributions import Array, binomial_cdf, binomial_pmf, floats
from ...maths.exact import as_typed
from ...model.boundary import Boundary
from ...model.event import Event
from ...model.log import Log


@attrs.frozen
class Stretch:
    """Checks between which no test accepts, and the number of failures that rejects stays the same."""

    checks: int
    most: Array
    """For each count of failures before the stretch, the most after it that do not reject."""


@attrs.frozen(slots=False)
class TickRule:
    boundary: Boundary
    stations: int
    interval: float

    def ticks_for(self, total: float) -> int:
        """The fewest ticks that reach this total. A total that is placed just after another is that one."""
        return math.ceil(total / self.interval * (1 - 1e-13))

    def total_of(self, ticks: int) -> float:
        return float(as_typed(self.interval) * ticks)

    @cached_property
    def accept_ticks(self) -> list[int]:
        """By the failures so far: accept on reaching this many ticks."""
        return [self.ticks_for(self.boundary.accept_time(k)) for k in range(self.boundary.allowed_failures + 1)]

    @cached_property
    def reject_ticks(self) -> list[int]:
        """By the failures so far: reject at a new failure if there were fewer ticks than this before its check."""
        limits = [self.ticks_for(self.boundary.reject_by.get(k, 0)) for k in range(len(self.accept_ticks))]
        return np.maximum.accumulate(limits).tolist()  # type: ignore[no-any-return]

    @property
    def most_checks(self) -> int:
        last = self.boundary.allowed_failures
        return math.ceil((self.ticks_for(self.boundary.accept_time(last)) + last) / self.stations)

    @cached_property
    def in_whole_ticks(self) -> Boundary:
        """The boundary with each time raised to the total of a whole number of ticks."""
        return attrs.evolve(
            self.boundary,
            accept_at=[self.total_of(self.ticks_for(time)) for time in self.boundary.accept_at],
            reject_by={k: self.total_of(self.ticks_for(time)) for k, time in self.boundary.reject_by.items()},
        )

    def chances(self, failing: Array, *, count_checks: bool) -> Array:
        """The chance of acceptance, or the expected number of checks, when a station fails this often in an interval.

        It carries the chance that the test is still running with each count of failures, a stretch at a time.
        """

        @cache
        def jump_chances(checks: int) -> Array:
            trials = checks * self.stations
            return binomial_pmf(np.arange(min(trials, self.boundary.allowed_failures) + 1), trials, failing[:, None])

        running = np.ones((len(failing), 1))  # A row for each quality, and a column for each count from `fewest` up.
        fewest = 0
        done = 0
        result = np.zeros(len(failing))
        while running.size:
            counts = np.arange(fewest, fewest + running.shape[1])
            stretch = self._stretch(done, counts)
            if count_checks:
                result += self._checks_made(running, counts, stretch, failing)
            running = self._moved(running, counts, stretch, jump_chances(stretch.checks))
            done += stretch.checks
            counts = np.arange(fewest, fewest + running.shape[1])
            accepted = int((done * self.stations - counts >= self._accept_array[counts]).sum())
            if not count_checks:
                result += running[:, :accepted].sum(axis=1)
            running = running[:, accepted:]
            fewest += accepted
        return result

    @cached_property
    def _accept_array(self) -> np.ndarray:
        return np.array(self.accept_ticks)

    @cached_property
    def _reject_array(self) -> np.ndarray:
        return np.array(self.reject_ticks)

    def _stretch(self, done: int, counts: np.ndarray) -> Stretch:
        """The longest one that starts after this many checks, with these counts of failures still running."""
        stations, fewest = self.stations, int(counts[0])
        ticks = done * stations - counts
        most = np.maximum(counts, np.searchsorted(self._reject_array, ticks, side="right") - 1)
        is_held_up = ticks[-1] < self.reject_ticks[int(counts[-1])]  # Its next failure would meet an older limit.
        if most.min() < most.max() or is_held_up:
            return Stretch(1, floats(most))
        last = math.ceil((self.accept_ticks[fewest] + fewest) / stations)
        if most[0] < self.boundary.allowed_failures:
            last = min(last, math.ceil((self.reject_ticks[int(most[0]) + 1] + fewest) / stations))
        return Stretch(max(1, last - done), floats(most))

    def _moved(self, running: Array, counts: np.ndarray, stretch: Stretch, jump_chances: Array) -> Array:
        """The chance of each count after the stretch, without the tests that were rejected."""
        width = int(min(stretch.most.max(), counts[-1] + jump_chances.shape[1] - 1) - counts[0]) + 1
        moved = np.zeros((len(running), width))
        room = (stretch.most - counts).astype(int)
        # The same sum either way, by the shorter loop.
        if len(counts) <= jump_chances.shape[1]:
            for place, most_jump in enumerate(np.minimum(room, jump_chances.shape[1] - 1).tolist()):
                moved[:, place : place + most_jump + 1] += running[:, place, None] * jump_chances[:, : most_jump + 1]
        else:
            for jump in range(min(width, jump_chances.shape[1])):
                allowed = (running * (room >= jump))[:, : width - jump]
                moved[:, jump : jump + allowed.shape[1]] += allowed * jump_chances[:, jump, None]
        return moved

    def _checks_made(self, running: Array, counts: np.ndarray, stretch: Stretch, failing: Array) -> Array:
        """Each check of a stretch is made if the test was not rejected at the one before."""
        earlier_trials = np.arange(1, stretch.checks) * self.stations
        going = binomial_cdf((stretch.most - counts)[:, None], earlier_trials, failing[:, None, None])
        return floats((running * (1 + going.sum(axis=2))).sum(axis=1))

    def placed(self, log: Log) -> Log:
        """A log in total time, with the total at the check before as the last_ok of each failure that has none."""
        last_ok = {}
        lost = 0  # The intervals that earned no tick.
        floor = 0.0
        for time, events in _by_time(log):
            lost_here = sum(event.count for event in events if event.state in ("failed", "removed"))
            checks = (math.floor(time / self.interval * (1 + 1e-13)) + lost + lost_here) // self.stations
            before = min(time, max(floor, self.total_of((checks - 1) * self.stations - lost)))
            last_ok.update({event: before for event in events if event.state == "failed" and event.last_ok is None})
            lost += lost_here
            floor = before
        return attrs.evolve(log, events=[_after(event, last_ok.get(event)) for event in log.events], exact_times=True)

    def total_at_accept(self, failures: int) -> float:
        """The total at the first check that accepts with this many failures."""
        checks = math.ceil((self.accept_ticks[failures] + failures) / self.stations)
        return self.total_of(checks * self.stations - failures)

    def simulate(self, failing: float, rng: np.random.Generator) -> Log:
        """Each failure as the operator would log it: at the total of the check that found it."""
        fatal = self.boundary.allowed_failures + 1
        gaps = np.floor(rng.standard_exponential(fatal + self.stations) / -math.log1p(-min(failing, 1 - 1e-16))) + 1
        at_checks = np.ceil(gaps.cumsum() / self.stations)
        events: list[Event] = []
        failures = 0
        for check, count in zip(*np.unique(at_checks[at_checks <= self.most_checks], return_counts=True), strict=True):
            if failures >= fatal:
                return Log(events, total_time=True)
            failures += int(count)
            events.append(Event("failed", self.total_of(int(check) * self.stations - failures), int(count)))
        end = self.total_of(self.most_checks * self.stations - failures)
        return Log([*events, Event("running", end)] if failures < fatal else events, total_time=True)


def tidy(total: float) -> float:
    """The total without the instant by which a failure is placed after it."""
    return float(f"{total:.14g}") if total > 1e-300 else 0.0


def _after(event: Event, last_ok: float | None) -> Event:
    """A failure comes after the total before its check, even if no station earned a tick there."""
    before = event.last_ok if last_ok is None else last_ok
    if event.state != "failed" or before is None:
        return event
    return attrs.evolve(event, last_ok=before, time=max(event.time, math.nextafter(before, math.inf)))


def _by_time(log: Log) -> Iterator[tuple[float, list[Event]]]:
    groups: dict[float, list[Event]] = {}
    for event in log.events:
        groups.setdefault(event.time, []).append(event)
    return iter(sorted(groups.items()))
