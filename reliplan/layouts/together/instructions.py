"""The procedure of a test whose units start together."""

from collections.abc import Sequence

from ...base.wording import counted, number
from ...model.boundary import Boundary
from ...model.procedure import Procedure, Step
from ...spec.life import LifeSpec
from .. import phrases, steps
from ..checklist import checked_steps
from ..checks import schedule_text
from ..drawing import decision_chart, decision_table

_MOST_LIMITS_NAMED = 6
REMOVAL_CASES = (
    Step('Otherwise write it down as "removed", with its time and what was at fault. It is no failure and no pass.'),
    Step(
        "Put a fresh unit in its place, with a clock of its own that starts at 0. Every limit in these steps is on a "
        "unit's own clock. If there is no fresh unit, tell the engineer instead; the others keep running."
    ),
)


def procedure(
    spec: LifeSpec, boundary: Boundary, count: int, removal_cases: Sequence[Step], checks: Sequence[float]
) -> Procedure:
    unit = spec.time_unit
    units = counted(count, "unit")
    accept = phrases.accept_rule(boundary, unit)
    reject = phrases.reject_rule(boundary, unit)
    when_to_accept = (
        f"When the units have had their check at {accept}" if checks else f"When the units have run {accept}"
    )
    when_to_accept += ", unless the lot was rejected first." if boundary.reject_by else "."
    select = f'Take {units} from the lot, as "Sample selection" describes.'
    how_long = f"Up to {number(max(boundary.accept_at))} {unit} on each unit."
    when_to_reject = f"At {reject}."
    if checks and boundary.reject_by:
        when_to_reject += " A failure's time is the one that heads the column of its cross."
    if checks:
        how_long += f" Check them {schedule_text(checks, unit)}."
        at_a_cross = steps.failure_cases(boundary, unit, "do not replace the unit. The test goes on.")
        finish = [_finish_at_a_check(boundary, count, unit)]
        all_steps = checked_steps(spec, checks, select=select, failure=at_a_cross, removal=removal_cases, finish=finish)
    else:
        if boundary.reject_by:
            how_long += " Check them at the times that the steps name."
        all_steps = steps.timed_steps(
            spec,
            select=select,
            watch=[_essential(boundary, unit)],
            failure=steps.failure_cases(boundary, unit, "do not replace the unit. Go on to step [run]."),
            removal=removal_cases,
            finish=[_run(boundary, count, unit)],
        )
    return Procedure(
        rule=f"Test {units} together. Accept at {accept}; reject at {reject}.",
        how_many=f"{units}, started together. Do not replace a unit that fails.",
        how_long=how_long,
        accept=when_to_accept,
        reject=when_to_reject,
        steps=all_steps,
        table=decision_table(boundary, unit),
        chart=decision_chart(boundary, f"Time on each unit ({unit})"),
        sheet_rows=count + 2,
    )


def _essential(boundary: Boundary, unit: str) -> Step:
    limits = {*boundary.accept_at, *boundary.reject_by.values()}
    if len(limits) > _MOST_LIMITS_NAMED:
        return Step("Always check every unit at each time in the decision table. The stated risks rest on that.")
    return steps.essential_checks(limits, unit)


def _run(boundary: Boundary, count: int, unit: str) -> Step:
    stop = Step('If it still works, stop it, and write it down as "running", with its time.')
    raised = []
    if len(set(boundary.accept_at)) == 1:
        limit = f"{number(boundary.accept_at[0])} {unit}"
    else:
        limit = phrases.accept_rule(boundary, unit)
        raised = [Step("If a failure raises the limit, restart the units that were stopped at the old one.")]
    cases = [
        Step("Check each unit as it gets there. If you find a new failure, follow step [inspection]."),
        stop,
        Step(
            f"As soon as {counted(count, 'unit')} {'has' if count == 1 else 'have'} got there or failed, and no step "
            "has rejected the lot: ACCEPT the lot. Stop any unit that is then still running.",
            "accept",
        ),
        *raised,
    ]
    return Step(f"Run each unit, any replacement too, until its own clock reaches its limit: {limit}.", "run", cases)


def _finish_at_a_check(boundary: Boundary, count: int, unit: str) -> Step:
    if len(set(boundary.accept_at)) == 1:
        last = f"{number(boundary.accept_at[0])} {unit}"
    else:
        last = "the decision table's ACCEPT time for the crosses so far"
    cases = [
        Step(f"If there are {count} or more: stop the test. ACCEPT the lot. Go on to step [sign].", "accept"),
        Step("Otherwise, go back to step [run] with the units on test that lack that tick. Stop any that has it."),
    ]
    return Step(f"Count the rows that have a cross, or a tick at {last}.", "finish", cases)
