"""The units of a test that start together, each in its last known state."""

from collections.abc import Sequence

import attrs

from .event import Event, State, in_order


@attrs.frozen
class Roster:
    """Each unit's last known state, for a test whose units start together. `Log.roster` makes one.

    Args:
        units: One event for each unit, or group of units.
        listed: How many units have rows of their own.
        unlisted: How many units started but have no time shown.
        starters: How many units the plan starts with.
    """

    units: Sequence[Event]
    listed: int
    unlisted: int
    starters: int = 0

    @property
    def first_failure(self) -> float | None:
        """The time shown for the first failure, once the starters' fate at that time is known. Until then, None."""
        first = min((unit.shown for unit in self.units if unit.state == "failed"), default=None)
        if first is None or self.settled(first) < self.starters:
            return None
        return first

    def failures(self) -> list[tuple[float, int]]:
        """The age and the count of each failure, in order."""
        return in_order((unit.age, unit.count) for unit in self.units if unit.state == "failed")

    def count(self, *states: State) -> int:
        """How many units are in any of these states."""
        return sum(unit.count for unit in self.units if unit.state in states)

    def settled(self, age: float) -> int:
        """The units whose fate at this age is known: they failed, or they reached it."""
        return sum(unit.count for unit in self.units if unit.time >= age or unit.state == "failed")

    def reached(self, needed: int) -> float:
        """The greatest age at which this many units are settled, or 0 if there is none."""
        alive = sorted(((unit.time, unit.count) for unit in self.units if unit.state != "failed"), reverse=True)
        needed -= self.count("failed")
        for time, count in alive:
            needed -= count
            if needed <= 0:
                return time
        return 0.0
