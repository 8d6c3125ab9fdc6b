"""What a log of measured values shows."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from reliplan.plugin import Array, Event, Log, LogError, floats, special

from .model import MOST_UNITS, Measurement

_FEWEST_FOR_NORMALITY = 8


@attrs.frozen(eq=False, slots=False)
class Sample:
    measurement: Measurement
    events: Sequence[Event]
    """The rows that have a value."""
    values: Array
    faulty: Sequence[Event] = ()
    """The failed units that gave no value."""

    @cached_property
    def mean(self) -> float:
        return math.fsum(self.values.tolist()) / len(self.values)

    @cached_property
    def own_std(self) -> float:
        """The sample's s, with n - 1 below the line."""
        return float(np.std(self.values, ddof=1)) if len(self.values) > 1 else 0.0

    @property
    def std(self) -> float:
        """The s that the rule uses."""
        return self.measurement.known_std or self.own_std

    @property
    def margin(self) -> float:
        """The greatest k with which these values would pass."""
        lower, upper = self.measurement.lower_limit, self.measurement.upper_limit
        room_below = math.inf if lower is None else self.mean - lower
        room_above = math.inf if upper is None else upper - self.mean
        return min(room_below, room_above) / self.std

    def passes(self, k: float) -> bool:
        """An end that is exactly on its limit passes, even when float error says otherwise."""
        return self.margin >= k - 1e-12 * max(1, abs(self.mean) / self.std)

    @property
    def beyond_limits(self) -> list[Event]:
        lower, upper = self.measurement.lower_limit, self.measurement.upper_limit
        lowest = -math.inf if lower is None else lower
        highest = math.inf if upper is None else upper
        return [event for event in self.events if not lowest <= event.extra["value"] <= highest]

    @property
    def measured_twice(self) -> str | None:
        """The name of a unit that has several values, if one has."""
        names = Counter(event.unit.casefold() for event in self.events if event.unit)
        return next((event.unit for event in self.events if names[event.unit.casefold()] > 1), None)

    @cached_property
    def normality(self) -> tuple[float, float] | None:
        """The Anderson-Darling statistic A² and its p-value, or None for too few values.

        The p-value is D'Agostino and Stephens' approximation for an estimated mean and spread.
        """
        count = len(self.values)
        if count < _FEWEST_FOR_NORMALITY or not self.own_std:
            return None
        scores = (np.sort(self.values) - self.mean) / self.own_std
        logs = special.log_ndtr(scores) + special.log_ndtr(-scores[::-1])
        statistic = -count - float(np.arange(1, 2 * count, 2) @ logs) / count
        a = min(100, statistic * (1 + 0.75 / count + 2.25 / count**2))
        if a >= 0.6:
            return statistic, math.exp(1.2937 - 5.709 * a + 0.0186 * a * a)
        if a >= 0.34:
            return statistic, math.exp(0.9177 - 4.279 * a - 1.38 * a * a)
        if a >= 0.2:
            return statistic, 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a * a)
        return statistic, 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a * a)

    @property
    def chance_of_such_spread(self) -> float:
        """That values with the known standard deviation would be at least as spread as these; 1 if none is known."""
        half = (len(self.values) - 1) / 2
        if not (self.measurement.known_std and half):
            return 1.0
        return float(special.gammaincc(half, half * (self.own_std / self.measurement.known_std) ** 2))


def sample_in(log: Log, measurement: Measurement) -> Sample:
    """Every value counts, but for one that the engineer has charged to something else."""
    events = [event for event in log.events if "value" in event.extra and not event.non_relevant]
    counts = [event.count for event in events]
    if sum(counts) > 10 * MOST_UNITS:
        raise LogError(f"{log.name} has over {10 * MOST_UNITS} values, which is the limit. Check its counts.")
    values = np.repeat(floats([event.extra["value"] for event in events]), counts) if events else floats([])
    if len(values) and not measurement.known_std:
        if len(values) < 2:
            raise LogError(f"{log.name}, row {events[0].row}: one value has no spread. Log at least two.")
        if values.min() == values.max():
            raise LogError(
                f"{log.name}, rows {events[0].row} to {events[-1].row}: the values are all the same, so they show no "
                "spread. Measure with more digits, or count passes with a pass/fail plan."
            )
    faulty = [event for event in log.events if event.state == "failed" and "value" not in event.extra]
    return Sample(measurement, events, values, faulty)
