"""What the log of a failure-free test shows."""

from collections.abc import Sequence
from typing import Literal

import attrs

from reliplan.plugin import Event, Log, next_check


@attrs.frozen(kw_only=True)
class Judgement:
    """Where the test stands."""

    verdict: Literal["accept", "reject", "continue"]
    failures: int
    total_time: float
    """The time of all units up to the verdict."""
    path: Sequence[tuple[float, int]]
    units_after_end: int = 0
    current_age: float = 0.0
    """While the test continues, the time on the unit now on test."""
    elapsed_unused: bool = False
    """Whether an elapsed time was given, and there was no unit to credit it to."""


def judge(log: Log, max_units: int, period: float, checks: Sequence[float]) -> Judgement:
    """Take the units in the log's order, until one outlasts the period or `max_units` have failed."""
    lives = lives_in_turn(log)
    unread = sum(life.count for life in lives)
    failures = 0
    unfinished = 0
    total_time = 0.0
    path: list[tuple[float, int]] = []
    for life in lives:
        if life.count == 0:
            continue
        if life.state == "failed" and life.age <= period:
            count = min(life.count, max_units - failures)
            path.append((life.age, failures))
            failures += count
            path.append((0, failures))
            total_time += next_check(life.age, checks) * count
            unread -= count
            if failures == max_units:
                return Judgement(
                    verdict="reject", failures=failures, total_time=total_time, path=path, units_after_end=unread
                )
            continue

        unread -= life.count
        # An earlier unit that is still running may yet turn out to have used the last chance.
        if life.time >= period and failures + unfinished < max_units:
            path.append((period, failures))
            return Judgement(
                verdict="accept", failures=failures, total_time=total_time + period, path=path, units_after_end=unread
            )
        total_time += life.time * life.count
        if life.state == "running":
            unfinished += life.count

    one_is_running = bool(lives) and lives[-1].state == "running"
    current_age = lives[-1].time if one_is_running else 0.0
    path.append((min(current_age, period), failures))
    return Judgement(
        verdict="continue",
        failures=failures,
        total_time=total_time,
        path=path,
        current_age=current_age,
        elapsed_unused=log.elapsed is not None and not one_is_running,
    )


def lives_in_turn(log: Log) -> list[Event]:
    """Each unit in turn. `elapsed` is the age of the one on test, which follows a failure unless it has a row."""
    lives = log.latest()
    if log.elapsed is None:
        return lives
    on_test = Event("running", log.elapsed)
    if not lives or lives[-1].state == "failed":
        return [*lives, on_test]
    *earlier, last = lives
    if last.state != "running":
        return lives
    log.check_elapsed([last])
    return [*earlier, attrs.evolve(last, count=last.count - 1), on_test]
