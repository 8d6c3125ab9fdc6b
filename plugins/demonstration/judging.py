"""Whether the other units of a zero-failure test can make up for those that ended early, and by how long a run."""

from collections.abc import Sequence
from functools import partial

import attrs

from reliplan.plugin import Array, Event, LifeSpec, Roster, Rounding, floats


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
    """The units' hazards at the requirement that the log shows, over the planned one."""


def find_make_up(roster: Roster, units: int, duration: float, spec: LifeSpec, rounding: Rounding) -> MakeUp | None:
    """The longer run that this roster calls for.

    Args:
        roster: What the log shows.
        units: The units in the plan.
        duration: The time that the plan runs each of them.
        spec: Gives their life law. With a range of shapes, the longer run must do for each.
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
    time = _make_up_time(stopped, everyone, units, duration, spec, rounding)
    taken_off = sum(unit.count for unit in stopped if unit.time < time)
    if time == duration or taken_off >= everyone:
        return None
    shown = spec.lowest(lambda each: _hazard(each, roster.units) / _hazard(each, [Event("running", duration, units)]))
    return MakeUp(time=time, taken_off=taken_off, others=everyone - taken_off, duration=duration, share_shown=shown)


def _hazard(spec: LifeSpec, units: Sequence[Event]) -> float:
    """What these units together have run up, if they are at the requirement."""
    hazards = spec.hazard([unit.shown for unit in units], spec.claim.required)
    return float(hazards @ floats([unit.count for unit in units]))


def _make_up_time(
    stopped: list[Event], everyone: int, units: int, duration: float, spec: LifeSpec, rounding: Rounding
) -> float:
    """The age to which the others must run for all units' hazards to add up to the planned sum.

    `stopped` is in order of time. Each one that falls short raises the age, which may leave the next short too.
    """
    planned = [Event("running", duration, units)]

    times = floats([unit.time for unit in stopped])
    counts = floats([unit.count for unit in stopped])

    def exact_time(each: LifeSpec, short: int, others: int) -> Array:
        shown = each.hazard(times[:short], each.claim.required) @ counts[:short]
        owed = max(0.0, _hazard(each, planned) - float(shown))
        return each.time_for(owed / others, each.claim.required)

    others = everyone
    time = duration
    for place, unit in enumerate(stopped, 1):
        if unit.time >= time or unit.count >= others:
            break
        others -= unit.count
        exact = spec.highest(partial(exact_time, short=place, others=others))
        time = max(duration, rounding.up(exact * (1 - 1e-13)))  # Going to hazards and back leaves some noise.
    return time
