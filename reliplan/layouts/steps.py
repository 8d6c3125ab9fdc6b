"""The steps that the layouts share."""

from collections.abc import Sequence

from ..base.wording import number
from ..model.boundary import Boundary
from ..model.procedure import Step
from ..spec.base import Spec
from .phrases import nth_failure_label

SIGN = Step("Write the verdict on the result line, and sign it.")
_DEGRADED = Step("If it was getting worse, it has failed. Follow step [failure].")
_REJECT = "stop the test. REJECT the lot."
_WATCH = (
    "Unless the equipment records each failure as it happens, check every unit often, and note the reading of "
    "each check."
)


def timed_steps(
    spec: Spec,
    *,
    select: str,
    failure: Sequence[Step],
    removal: Sequence[Step],
    finish: Sequence[Step],
    inspection: Sequence[Step] = (),
    start: str = "Start all the units together, with the clock at 0.",
    noted: str = "",
) -> list[Step]:
    """The steps of a timed test, around the ones that are a layout's own.

    Args:
        spec: Gives the unit of time and the stress.
        select: The first step, which takes the units from the lot.
        failure: The cases of the step keyed "failure".
        removal: The cases of the step keyed "removed".
        finish: The steps that run the test to its end. The last step, to sign, follows them.
        inspection: Further cases of the step keyed "inspection", for a failure whose time is not known.
        start: How to start the units.
        noted: What to write beside a failed unit's serial number, if not its own time.
    """
    noted = noted or f"its {spec.time_unit}"
    found_late = [
        Step("As its time, write the reading now. As last_ok, write the reading at its last good check, or 0."),
        *inspection,
        Step("Take the failure to have come just after last_ok, and follow step [failure]."),
    ]
    interrupted = [
        Step("Write the interruption in the deviation log."),
        Step("Check each unit before you go on. A failure counts, unless the engineer signs for another cause."),
    ]
    return [
        Step(select),
        _set_up(spec),
        Step(f"{start} {_WATCH}", "start"),
        Step(f'If a unit fails, write it down as "failed", with its serial number and {noted}.', "failure", failure),
        Step("If you find a failed unit, and do not know when it failed:", "inspection", found_late),
        Step("If a unit is taken off for another reason:", "removed", [_DEGRADED, *removal]),
        Step("If the test is interrupted, stop the clock until the test conditions are restored.", cases=interrupted),
        *finish,
        SIGN,
    ]


def _set_up(spec: Spec) -> Step:
    acceleration = getattr(spec, "acceleration", None)
    if acceleration and acceleration.model:
        return Step(f'Set up the test as "Equipment" and "Test conditions" describe, at {acceleration.stress("test")}.')
    return Step('Set up the test as "Equipment" and "Test conditions" describe.')


def failure_cases(boundary: Boundary, clock: str, go_on: str) -> list[Step]:
    """What to do at a failure: spelt out for a short boundary, and by the table for a long one."""
    most = boundary.allowed_failures
    fatal = Step(f"{nth_failure_label(most + 1) if most else 'Any failure'}: {_REJECT}", "reject")
    if most == 1 and boundary.reject_by:
        limit = f"{number(boundary.reject_by[1])} {clock}"
        early = Step(f"First failure, at {limit} or earlier: {_REJECT}", "reject-early")
        return [early, Step(f"First failure, later than {limit}: {go_on}", "continue"), fatal]
    if boundary.reject_by:
        early = Step(
            "Find the number of failures so far, this one included, in the decision table. If the reading is at or "
            f"below that row's REJECT number: {_REJECT}",
            "reject-early",
        )
        return [early, Step(f"Any other failure, up to number {most}: {go_on}", "continue"), fatal]
    if most == 1:
        return [Step(f"First failure: {go_on}", "continue"), fatal]
    if most:
        return [Step(f"Failures 1 to {most}: {go_on}", "continue"), fatal]
    return [fatal]
