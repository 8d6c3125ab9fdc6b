"""Whether the other units of a zero-failure test can make up for those that ended early, and by how long a run."""

import attrs

from reliplan.plugin import Event, Roster, Rounding


@attrs.frozen(kw_only=True)
class MakeUp:
    """A longer run that stands in for the planned one."""

    time: float
    """The age that the other units must reach."""
    taken_off: int
    """The units that ended before that age without failing."""
    others: int
    duration: float
    share_shown: float
    """The sum of time^shape that the log shows, over the planned one."""


def find_make_up(roster: Roster, units: int, duration: float, shape: float, rounding: Rounding) -> MakeUp | None:
    """The longer run that this roster calls for.

    Args:
        roster: What the log shows.
        units: The units in the plan.
        duration: The time that the plan runs each of them.
        shape: The Weibull shape of their life.
        rounding: How the longer time is rounded up.

    Returns:
        None if no unit ended early, fresh units took their place, or no longer run is needed or possible.
    """
    stopped = [unit for unit in roster.units if unit.state not in ("running", "failed")]
    lost = sum(unit.count for unit in stopped if unit.state == "removed" or unit.time < duration)
    if not lost:
        return None
    enough_left = roster.listed - lost >= units
    has_replacement = any(unit.stage == 0 for unit in roster.units)
    if enough_left or has_replacement:
        return None

    everyone = max(units, roster.listed)
    stopped.sort(key=lambda unit: unit.time)
    time = _make_up_time(stopped, everyone, units, duration, shape, rounding)
    taken_off = sum(unit.count for unit in stopped if unit.time < time)
    if time == duration or taken_off >= everyone:
        return None
    shown = sum(unit.count * min(unit.shown / duration, 1e6) ** shape for unit in roster.units) / units
    return MakeUp(time=time, taken_off=taken_off, others=everyone - taken_off, duration=duration, share_shown=shown)


def _make_up_time(
    stopped: list[Event], everyone: int, units: int, duration: float, shape: float, rounding: Rounding
) -> float:
    """The age to which the others must run for the sum of time^shape to be the planned one.

    `stopped` is in order of time. Each one that falls short raises the age, which may leave the next short too.
    """
    owed = float(units)  # In units of duration^shape.
    others = everyone
    time = duration
    for unit in stopped:
        if unit.time >= time or unit.count >= others:
            break
        owed -= unit.count * (unit.time / duration) ** shape
        others -= unit.count
        exact = duration * (max(owed, 0) / others) ** (1 / shape)
        time = max(duration, rounding.up(exact))
    return time
