"""What the log of a timed test with a second stage of fresh units shows."""

from collections.abc import Sequence

import attrs

from reliplan.plugin import Boundary, Crossing, Roster, next_check


@attrs.frozen(kw_only=True)
class Stages:
    """How far each stage has got."""

    first_stage: Roster
    first_stage_done: bool
    has_failure: bool
    """Whether a unit failed within the duration, so that the first stage alone cannot accept."""
    first_stage_failed: bool
    needed: int
    """The units that must fail or reach the duration, over both stages."""
    short: int
    """How many of those the log does not show yet."""
    end: Crossing
    """Where the failures lead on the plan's clock, which adds the two stages' times."""


def judge(roster: Roster, units: int, extra_units: int, duration: float, checks: Sequence[float]) -> Stages:
    """Split the roster by stage. The first has `units` and the second `extra_units`, and each runs to `duration`."""
    failures = []
    for unit in roster.units:
        if unit.state == "failed" and unit.age <= duration:
            stage_start = duration if unit.stage >= 2 else 0.0
            failures.append((next_check(unit.age, checks) + stage_start, unit.count))
    needed = units + extra_units if failures else units
    first_stage = attrs.evolve(roster, units=[unit for unit in roster.units if unit.stage < 2])
    return Stages(
        first_stage=first_stage,
        first_stage_done=first_stage.settled(duration) >= units,
        has_failure=bool(failures),
        first_stage_failed=any(age <= duration for age, _ in first_stage.failures()),
        needed=needed,
        short=needed - roster.settled(duration),
        end=Boundary([2 * duration], allowed_failures=1).replay(sorted(failures)),
    )
