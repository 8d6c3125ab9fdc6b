"""The procedure of a timed test with a second stage of fresh units."""

from collections.abc import Sequence

from reliplan.plugin import Boundary, LifeSpec, Procedure, Step, Table, counted, number, timed_steps

_CHECK = Step(
    "Check each unit. Follow step [inspection] for a new failure, and write the others down as "
    '"running", with their time and stage.'
)


def procedure(spec: LifeSpec, units: int, extra_units: int, duration: float, removal: Sequence[Step]) -> Procedure:
    """The procedure for both stages. `removal` holds the cases for a unit that is taken off without failing."""
    time = f"{number(duration)} {spec.time_unit}"
    first = counted(units, "unit")
    second = counted(extra_units, "fresh unit")
    return Procedure(
        rule=f"Test {first} for {time}: no failure accepts, and two reject. After exactly one, test {second} for "
        f"{time}, and accept only if none of them fails.",
        how_many=f"Stage 1: {first}. Stage 2, only after exactly one failure: {second}.",
        how_long=f"{time} on each unit, in each stage.",
        accept="When stage 1 ends with no failure, or when stage 2 ends with no further failure.",
        reject="At the second failure, counting both stages.",
        steps=timed_steps(
            spec,
            select=f'Take {first} from the lot for stage 1, as "Sample selection" describes.',
            failure=[
                Step("First failure: do not replace the unit. Go on to step [run].", key="continue"),
                Step("Second failure, in either stage: stop the test. REJECT the lot.", key="reject"),
            ],
            noted=f"its stage, and its {spec.time_unit}",
            removal=removal,
            finish=[_first_stage_step(time), _second_stage_step(second, time)],
        ),
        table=_decision_table(units, extra_units, duration, spec.time_unit),
        chart=Boundary([duration, 2 * duration]).chart(f"Time of stage 1 plus time of stage 2 ({spec.time_unit})"),
        columns=("unit", "time", "state", "count", "stage", "last_ok", "note"),
        sheet_rows=units + extra_units,
    )


def _first_stage_step(time: str) -> Step:
    return Step(
        f"Run each unit of stage 1, any replacement too, until its own clock reaches {time}.",
        key="run",
        cases=[
            _CHECK,
            Step("With no failure: stop the test. ACCEPT the lot.", key="accept"),
            Step("With exactly one failure: go on to step [second]."),
        ],
    )


def _second_stage_step(fresh_units: str, time: str) -> Step:
    return Step(
        f"Run stage 2: {fresh_units}, started together with the clock at 0, until each reaches {time}.",
        key="second",
        cases=[_CHECK, Step("With no further failure: stop the test. ACCEPT the lot.", key="accept-second")],
    )


def _decision_table(units: int, extra_units: int, duration: float, time_unit: str) -> Table:
    return Table(
        columns=["Failures so far", "Units to test in all", f"ACCEPT on reaching ({time_unit} on each unit)"],
        rows=[
            ["0", str(units), number(duration)],
            ["1", str(units + extra_units), number(duration)],
            ["2 or more", "—", "REJECT"],
        ],
        note=f"After one failure, the units are the {units} of stage 1 and then the {extra_units} of stage 2. "
        "The chart adds the two stages' times.",
    )
