"""The procedure of a failure-free test."""

from collections.abc import Sequence

import attrs

from reliplan.plugin import (
    Boundary,
    LifeSpec,
    Procedure,
    Step,
    checked_steps,
    counted,
    essential_checks,
    number,
    timed_steps,
)

from .judging import Judgement

_START = "Start one unit, with the clock at 0."
_ONE_MORE = Step("If no unit is on test, and none has reached its limit, start one more, with the clock at 0.")


def step_for(judgement: Judgement) -> str:
    """The key of the step that gives this verdict."""
    if judgement.verdict == "continue" and judgement.failures == 0:
        return "run"
    return judgement.verdict


def procedure(spec: LifeSpec, max_units: int, period: float, checks: Sequence[float]) -> Procedure:
    """The procedure for testing up to `max_units` in turn, each for up to `period`."""
    units = counted(max_units, "unit")
    limit = f"{number(period)} {spec.time_unit}"
    if max_units == 1:
        all_failed = "the unit fails"
    else:
        all_failed = f"{max_units} units have failed"
    boundary = Boundary([period], allowed_failures=max_units - 1)
    chart = attrs.evolve(
        boundary.chart(f"Time on the unit now on test ({spec.time_unit})"),
        plan_clock=False,
        note="Draw each unit's time from the left, on the line for the failures so far. "
        "The test ends when a line meets a shaded area. It is only a guide: the steps decide.",
    )
    at_checks = " Check it at the times on the data sheet." if checks else ""
    if checks:
        accept = f"As soon as one unit has its tick at {limit}."
        reject = f"When {all_failed} before that tick."
    else:
        accept = f"As soon as one unit has run {limit} without a failure."
        reject = f"When {all_failed} at {limit} or earlier."
    return Procedure(
        rule=f"Test up to {units}, one at a time. Accept when one runs {limit} without a failure; "
        f"reject when {all_failed}.",
        how_many=f"Up to {units}, one at a time, and one more for each that is taken off.",
        how_long=f"Up to {limit} on each unit. The clock starts again at 0 for each.{at_checks}",
        accept=accept,
        reject=reject,
        steps=_checked_steps(spec, max_units, limit, checks) if checks else _timed_steps(spec, max_units, period),
        table=boundary.table(f"{spec.time_unit} on one unit"),
        chart=chart,
        columns=("unit", "time", "state", "last_ok", "note"),
        sheet_rows=max_units + 2,
    )


def _select(max_units: int) -> str:
    return f'Take {counted(max_units, "unit")} from the lot, and a spare, as "Sample selection" describes.'


def _timed_steps(spec: LifeSpec, max_units: int, period: float) -> list[Step]:
    return timed_steps(
        spec,
        select=_select(max_units),
        start=_START,
        watch=[essential_checks([period], spec.time_unit)],
        failure=_failure_cases(max_units, then="Go on to step [run]."),
        removal=[
            Step('Otherwise write it down as "removed", with its time and what was at fault. It is no failure.'),
            _ONE_MORE,
        ],
        finish=[_run_step(f"{number(period)} {spec.time_unit}")],
    )


def _checked_steps(spec: LifeSpec, max_units: int, limit: str, checks: Sequence[float]) -> list[Step]:
    finishing = [
        Step("If there is one: stop the test. ACCEPT the lot. Go on to step [sign].", key="accept"),
        Step("Otherwise, go back to step [run]."),
    ]
    return checked_steps(
        spec,
        checks,
        select=_select(max_units),
        start=f"{_START} Use the rows in the order of testing.",
        failure=_failure_cases(max_units, then="The test goes on."),
        removal=[Step('Otherwise write "removed" in the next empty cell of its row. It is no failure.'), _ONE_MORE],
        finish=[Step(f"Look for a row with a tick at {limit}.", key="finish", cases=finishing)],
    )


def _failure_cases(max_units: int, then: str) -> list[Step]:
    if max_units == 1:
        return [Step("When the unit fails: stop the test. REJECT the lot.", key="reject")]
    return [
        Step(
            f"If fewer than {max_units} have failed: start a fresh unit with the clock at 0, unless one has taken its "
            f"place already. {then}",
            key="continue",
        ),
        Step(f"When {max_units} units have failed: stop the test. REJECT the lot.", key="reject"),
    ]


def _run_step(limit: str) -> Step:
    return Step(
        f"Keep the unit running until its clock reaches its limit: {limit}.",
        key="run",
        cases=[
            Step("When it gets there, check it. If it has failed, and you do not know when, follow step [inspection]."),
            Step('If it still works, write it down as "running", with its time.'),
            Step(
                "If it still worked at its limit, and no step rejects the lot: stop the test. ACCEPT the lot.",
                key="accept",
            ),
        ],
    )
