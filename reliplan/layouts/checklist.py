"""The steps of a test whose units run on their own clocks and are examined at checks. They need only counting."""

from collections.abc import Sequence

from ..base.wording import number
from ..model.procedure import Step
from ..spec.base import Spec
from . import steps
from .checks import schedule_text

REMOVAL_CASES = (
    Step('Otherwise write "removed" in the next empty cell of its row. It is no failure and no pass.'),
    Step("Start a fresh unit in a new row, with a clock of its own at 0. It gets every check, by that clock."),
    Step("If there is no fresh unit, tell the engineer. The others keep running."),
)
_DEGRADED = Step(
    "If it has failed, or the reason is that it was getting worse:",
    cases=[
        Step("If it was getting worse, and has not run at all since its last tick, put a cross in place of that tick."),
        Step("Otherwise, put a cross in its next empty cell."),
        Step("Go to step [failure], and do not come back to step [removed]."),
    ],
)
_METER_NOT_AT_0 = (
    Step("If a meter cannot be set to 0, write its reading in the deviation log, each time that a clock should start."),
    Step("Add that reading to a check's time to see when it is due. Change no heading."),
)
_COUNT_AGAIN = Step("Count from 0 again: go to step [failure], and take every cross as a new one, the earliest first.")
_AFTER_SIGNING = Step(
    'If a unit turns out to have failed before one of its ticks, or before it was "removed", even after signing:',
    cases=[
        Step(
            'If you know when it failed, put a cross in place of the first tick, or "removed", written after that. Of '
            "several that were written together, take the leftmost."
        ),
        Step(
            "If you do not, find the last check that proves that it did not yet have this fault. Put the cross in the "
            "next column or, with no such check, in the first."
        ),
        Step("Strike out that row's old marks from there on."),
        *steps.WITHDRAW_VERDICT,
        _COUNT_AGAIN,
    ],
)
_NON_RELEVANT = Step(
    steps.NON_RELEVANT,
    cases=[
        Step('Write "non-relevant" in place of the cross. It is no failure. That unit stays off, even if it works.'),
        *steps.WITHDRAW_VERDICT,
        Step('Unless one has taken its place already, replace it, as step [removed] says, but do not write "removed".'),
        Step("If the test goes on, run the others on from their own readings."),
        Step("Write again any row that was struck out for having no mark."),
        _COUNT_AGAIN,
    ],
)


def checked_steps(
    spec: Spec,
    checks: Sequence[float],
    *,
    select: str,
    failure: Sequence[Step],
    removal: Sequence[Step],
    finish: Sequence[Step],
    start: str = "Start all the units together, with the clock at 0.",
) -> list[Step]:
    """The steps of a timed test with checks, around the ones that are a layout's own.

    Args:
        spec: Gives the unit of time and the stress.
        checks: The times of the checks.
        select: The first step, which takes the units from the lot.
        failure: The cases of the step keyed "failure", for one new cross.
        removal: The cases of the step keyed "removed".
        finish: The steps that end the test or go back to "step [run]". The first must have the key "finish".
        start: How to start the units.
    """
    last_check = f"{number(max(checks))} {spec.time_unit}"
    marking = [
        Step("If it works, and has not failed since its last tick, put a tick."),
        Step("If it has failed since its last tick, put a cross, even if it works again."),
        Step("Take each unit that has a cross off the test."),
        Step("Mark a late check in the column that was due. A cross there has that column's time, whatever its own."),
        Step("For a late or missed check, write in the deviation log the reading at which you marked its column."),
        Step("If a check was missed, give a unit that works now a tick for it too."),
        Step("After a missed check, give a unit that has failed its cross in the first missed column only."),
        Step(
            f"A failure after a unit's tick at {last_check} is after the end, and does not count. Write it in the "
            "deviation log only. Any failure before that tick counts, even if the check is late.",
            "after-end",
        ),
    ]
    interrupted = [
        Step("Write the interruption in the deviation log, with what any meter gained during it."),
        Step("If a meter ran on, each later check of the units now on test is due that much later."),
    ]
    return [
        Step(select),
        steps.set_up(spec),
        Step(
            "On the data sheet, write each unit's serial number in a row of its own, as that unit starts.",
            cases=[Step("If its row still has no mark when you sign, strike the row out.")],
        ),
        Step(start, "start", _METER_NOT_AT_0),
        Step(
            f"Run to the next check, and never check early. Checks are {schedule_text(checks, spec.time_unit)}.",
            "run",
            [
                Step("If you see a failed unit between checks, even at a restart, put a cross in its next empty cell."),
                Step("Take that unit off. Follow step [failure] now."),
                Step("If a check is overdue, make it at once. It is late or, if the next one is due too, missed."),
            ],
        ),
        Step(
            "Examine each unit whose own clock has reached this check, and mark its row in this check's column.",
            "inspection",
            marking,
        ),
        Step(
            "Take the new crosses one at a time. Each is a failure, at the time that heads its column. Count it with "
            "every cross that you have already counted, in any column.",
            "failure",
            [
                *failure,
                Step("After a REJECT, go on to step [sign]."),
                Step("Otherwise, when no new cross is left, go on to step [finish]."),
            ],
        ),
        *finish,
        Step(
            f"If a unit with no tick at {last_check} is taken off for another reason, examine it as it comes off. If "
            f"it works, {steps.OFF_THE_TEST}.",
            "removed",
            [_DEGRADED, *removal],
        ),
        Step("If the test is interrupted, stop the clock until the test conditions are restored.", cases=interrupted),
        Step(f"Every cross counts, {steps.UNLESS_SIGNED}", cases=[_NON_RELEVANT]),
        steps.sign(_AFTER_SIGNING),
    ]
