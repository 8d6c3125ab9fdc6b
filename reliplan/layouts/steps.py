"""The steps and sentences that the layouts share."""

from collections.abc import Sequence

from ..base.wording import counted, format_rounded, listed, number
from ..model.boundary import Boundary, Crossing
from ..model.procedure import Step
from ..spec.base import Spec

SIGN = Step("Write the verdict on the result line, and sign it.")
DEGRADED = Step("If it was getting worse, it has failed. Follow step [failure].")
_ORDINALS = ("First", "Second", "Third", "Fourth", "Fifth")


def nth_failure(count: int) -> str:
    return f"{_ORDINALS[count - 1]} failure" if count <= len(_ORDINALS) else f"Failure number {count}"


def at_most(count: int) -> str:
    return f"at most {counted(count, 'failure')}" if count else "no failure"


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

    `failure`, `removal` and `inspection` hold the cases of the steps keyed "failure", "removed" and "inspection".
    `noted` is what to write beside a failed unit's serial number, if not its own time.
    """
    acceleration = getattr(spec, "acceleration", None)
    stress = f", at {acceleration.stress('test')}" if acceleration and acceleration.model else ""
    watch = (
        "Unless the equipment records each failure as it happens, check every unit often, and note the reading of each "
        "check."
    )
    noted = noted or f"its {spec.time_unit}"
    found_late = [
        Step("As its time, write the reading now. As last_ok, write the reading at its last good check, or 0."),
        *inspection,
        Step("Take the failure to have come just after last_ok, and follow step [failure]."),
    ]
    return [
        Step(select),
        Step(f'Set up the test as "Equipment" and "Test conditions" describe{stress}.'),
        Step(f"{start} {watch}", "start"),
        Step(f'If a unit fails, write it down as "failed", with its serial number and {noted}.', "failure", failure),
        Step("If you find a failed unit, and do not know when it failed:", "inspection", found_late),
        Step("If a unit is taken off for another reason:", "removed", [DEGRADED, *removal]),
        Step(
            "If the test is interrupted, stop the clock until the test conditions are restored.",
            cases=[
                Step("Write the interruption in the deviation log."),
                Step(
                    "Check each unit before you go on. A failure counts, unless the engineer signs for another cause."
                ),
            ],
        ),
        *finish,
        SIGN,
    ]


def failure_cases(boundary: Boundary, clock: str, go_on: str) -> list[Step]:
    """What to do at a failure: spelt out for a short boundary, and by the table for a long one."""
    most, reject = boundary.allowed_failures, "stop the test. REJECT the lot."
    cases = []
    if most == 1 and boundary.reject_by:
        limit = f"{number(boundary.reject_by[1])} {clock}"
        cases.append(Step(f"First failure, at {limit} or earlier: {reject}", "reject-early"))
        cases.append(Step(f"First failure, later than {limit}: {go_on}", "continue"))
    elif boundary.reject_by:
        row = "Find the number of failures so far, this one included, in the decision table."
        cases.append(Step(f"{row} If the reading is at or below that row's REJECT number: {reject}", "reject-early"))
        cases.append(Step(f"Any other failure, up to number {most}: {go_on}", "continue"))
    elif most:
        cases.append(Step(f"{'First failure' if most == 1 else f'Failures 1 to {most}'}: {go_on}", "continue"))
    return [*cases, Step(f"{nth_failure(most + 1) if most else 'Any failure'}: {reject}", "reject")]


def accept_rule(boundary: Boundary, clock: str) -> str:
    """When to accept, as a phrase such as "500 hours with no failure"."""
    bands = list(boundary.bands())
    if len(set(boundary.accept_at)) == 1:
        return f"{number(bands[0][2])} {clock} with {at_most(boundary.allowed_failures)}"
    phrases = [f"{number(time)} {clock} with {at_most(last)}" for _, last, time in bands[:3]]
    if len(bands) > 3:
        return f"{phrases[0]}, or the decision table's ACCEPT number for the failures so far"
    return listed(phrases)


def reject_rule(boundary: Boundary, clock: str) -> str:
    """When to reject, as a phrase such as "at the second failure"."""
    most = boundary.allowed_failures
    last = f"at {'the ' * (most < len(_ORDINALS))}{nth_failure(most + 1).lower()}"
    if most == 1 and boundary.reject_by:
        return f"at a first failure that comes at {number(boundary.reject_by[1])} {clock} or earlier, or {last}"
    early = "at a failure that comes at or before its REJECT number in the decision table, or "
    return early * bool(boundary.reject_by) + last


def rejection(boundary: Boundary, end: Crossing, clock: str) -> str:
    """The reason for a reject."""
    kind, failures, reading = end.kind, end.failures, format_rounded(end.reading, 12)
    came = f"{'The ' * (failures <= len(_ORDINALS))}{nth_failure(failures).lower()} came at {reading} {clock}"
    came = came[0].upper() + came[1:]
    if kind == "reject":
        return f"{came}, and the plan allows {at_most(boundary.allowed_failures)}."
    limit = max(time for count, time in boundary.reject_by.items() if count <= failures)
    return f"{came}, which is not later than the limit of {number(limit)} {clock}."


def late_failures(failures: int) -> list[str]:
    """The warning for failures that came after the boundary was crossed."""
    return [f"The log has {counted(failures, 'failure')} after the test's end, which the verdict does not count."] * (
        failures > 0
    )


def excess_units(listed_units: int, planned: int) -> list[str]:
    """The warning for a log that lists more units than the plan has, or no warning if it does not."""
    if listed_units <= planned:
        return []
    return [f"The log lists {listed_units} units and the plan has {planned}. Every failure counts."]
