"""What the log of a burn-in shows."""

from collections.abc import Sequence

import attrs

from reliplan.plugin import Boundary, Log, LogError


@attrs.frozen(kw_only=True)
class Judgement:
    """Where the batch stands."""

    finished: bool
    """Whether every unit still on test has reached the stop time."""
    on_hold: bool
    failures: int
    """The failures up to the stop time."""
    logged_failures: int
    """All failures, any later ones too. These are what put a batch on hold."""
    stop_time: float
    reading: float
    """The clock at the release or, until then, as far as the log shows every unit."""
    unlisted: int
    """The units with no time shown."""
    path: Sequence[tuple[float, int]]


def judge(log: Log, batch_size: int, boundary: Boundary, hold_at: int) -> Judgement:
    """Follow the failures to their stop time, and see whether the survivors have reached it."""
    roster = log.roster(batch_size)
    if roster.listed > batch_size:
        raise LogError(
            f"{log.name} lists {roster.listed} units, but the batch holds only {batch_size}. "
            "Look for a row that is counted twice, or mend lot.size."
        )
    end = boundary.replay(roster.failures())
    stop_time = boundary.accept_time(end.failures)
    if roster.unlisted:
        reached = 0.0
    else:
        survivors = [unit for unit in roster.units if unit.state not in ("failed", "removed")]
        reached = min((unit.time for unit in survivors), default=stop_time)
    finished = reached >= stop_time
    logged_failures = roster.count("failed")
    return Judgement(
        finished=finished,
        on_hold=logged_failures >= hold_at,
        failures=end.failures,
        logged_failures=logged_failures,
        stop_time=stop_time,
        reading=end.reading if finished else reached,
        unlisted=roster.unlisted,
        path=end.path,
    )
