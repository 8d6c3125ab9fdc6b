"""The procedure of a timed test with a second stage of fresh units."""

from collections.abc import Sequence

from reliplan.plugin import (
    Boundary,
    LifeSpec,
    Procedure,
    Step,
    Table,
    checked_steps,
    counted,
    essential_checks,
    number,
    timed_steps,
)

_AT_THE_END = (
    Step("Check each unit as it gets there. For a new failure, follow step [inspection]."),
    Step("Stop each unit that works."),
    Step('Write it down as "running", with its time and its stage.'),
)
_REJECT = Step("Second failure, or any after it, in either stage: stop the test. REJECT the lot.", key="reject")


def procedure(
    spec: LifeSpec, sizes: tuple[int, int], duration: float, removal: Sequence[Step], checks: Sequence[float]
) -> Procedure:
    """`sizes` are the units of each stage, and `removal` the cases for a unit that is taken off without failing."""
    units, extra_units = sizes
    time = f"{number(duration)} {spec.time_unit}"
    first = counted(units, "unit")
    second = counted(extra_units, "fresh unit")
    select = f'Take {first} from the lot for stage 1, as "Sample selection" describes.'
    select += ' Write 1 under "Stage" for each. A unit that replaces another gets its stage, and no unit changes stage.'
    if checks:
        steps = checked_steps(
            spec,
            checks,
            select=select,
            failure=[Step("First failure: do not replace the unit. The test goes on.", key="continue"), _REJECT],
            removal=removal,
            finish=_finish_at_a_check(units, extra_units, time),
        )
    else:
        steps = timed_steps(
            spec,
            select=select,
            watch=[essential_checks([duration], spec.time_unit)],
            failure=[Step("First failure: do not replace the unit. Go on to step [run].", key="continue"), _REJECT],
            noted=f"its {spec.time_unit}, and its stage",
            end=f"{time} on each unit's own clock",
            removal=removal,
            finish=[_first_stage_step(units, time), _second_stage_step(second, units + extra_units, time)],
        )
    at_checks = " Check them at the times on the data sheet." if checks else ""
    return Procedure(
        rule=f"Test {first} for {time}: no failure accepts, and two reject. After exactly one, test {second} for "
        f"{time}, and accept only if none of them fails.",
        how_many=f"Stage 1: {first}. Stage 2, only after exactly one failure: {second}.",
        how_long=f"{time} on each unit, in each stage.{at_checks}",
        accept=(
            "When stage 1 ends with no failure, or when both stages have ended with one failure in all. A stage ends "
            "only when the steps say so."
        ),
        reject="At the second failure, counting both stages.",
        steps=steps,
        table=_decision_table(units, extra_units, duration, spec.time_unit),
        chart=Boundary([duration, 2 * duration]).chart(f"Time of stage 1 plus time of stage 2 ({spec.time_unit})"),
        columns=("unit", "time", "state", "count", "stage", "last_ok", "note"),
        sheet_rows=units + extra_units + 2,
    )


def _first_stage_step(units: int, time: str) -> Step:
    return Step(
        f"Run each unit of stage 1, any replacement too, until its own clock reaches {time}.",
        key="run",
        cases=[
            Step("As each unit gets there:", cases=_AT_THE_END),
            Step(
                f"When {units} of them have got there, and no failure counts in either stage: stop the test. ACCEPT "
                "the lot.",
                key="accept",
            ),
            Step(f"When {units} have got there or failed, with exactly one failure so far: go on to step [second]."),
        ],
    )


def _second_stage_step(fresh_units: str, total: int, time: str) -> Step:
    start = [
        Step(f'Take {fresh_units} from the lot, as "Sample selection" describes.'),
        Step('Write 2 under "Stage" for each.'),
        Step("Start them together, with the clock at 0."),
        Step(f"Run each until its own clock reaches {time}."),
    ]
    return Step(
        f"Run stage 2, with {fresh_units}. It is begun only once: if it has begun, go on with it.",
        key="second",
        cases=[
            Step("To run it:", cases=[*start, *_AT_THE_END]),
            Step(
                f"When {total} units of both stages have got there or failed, with only one failure: stop the test. "
                "ACCEPT the lot.",
                key="accept-second",
            ),
            Step(
                "If the first failure becomes non-relevant, run stage 2 on until a step gives a verdict. Stage 1's "
                "replacement must finish."
            ),
        ],
    )


def _finish_at_a_check(units: int, extra_units: int, time: str) -> list[Step]:
    accept = "stop the test. ACCEPT the lot. Go on to step [sign]."
    total = units + extra_units
    cases = [
        Step(f"If {units} of them are in stage 1, and the sheet has no cross: {accept}", key="accept"),
        Step(
            f"If there are {units} or more, with one cross, and stage 2 has not begun: stop those units. "
            "Go on to step [second]."
        ),
        Step(f"If there are {total} or more, with one cross: {accept}", key="accept-second"),
        Step("Otherwise, go back to step [run] with the units on test that lack that tick. Stop any that has it."),
    ]
    second = [
        Step(f'Take {counted(extra_units, "fresh unit")} from the lot, as "Sample selection" describes.'),
        Step('Give each a new row, with 2 under "Stage".'),
        Step("Start them together, with the clock at 0, and go back to step [run]."),
    ]
    return [
        Step(f"Count the rows that have a cross, or a tick at {time}.", key="finish", cases=cases),
        Step("Start stage 2 only when step [finish] sends you here.", key="second", cases=second),
    ]


def _decision_table(units: int, extra_units: int, duration: float, time_unit: str) -> Table:
    return Table(
        columns=["Failures so far", "Units to test in all", f"ACCEPT on reaching ({time_unit} on each unit)"],
        rows=[
            ["0", str(units), number(duration)],
            ["1", str(units + extra_units), number(duration)],
            ["2 or more", "—", "REJECT"],
        ],
        note=f"After one failure, the units are the {units} of stage 1 and then the {extra_units} of stage 2.",
    )
