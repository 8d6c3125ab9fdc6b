"""The procedure of a burn-in."""

import attrs

from reliplan.plugin import Boundary, Chart, Procedure, Series, Step, Table, counted, number, range_label, timed_steps

from .judging import Judgement
from .model import BurnInSpec

_NEEDS_TIMES = (
    Step("This plan needs each failure's time. For one that is found at a check, follow step [inspection]."),
    Step("Always check every unit at the stop time. Never release before a check at or after the stop time."),
)


def step_for(judgement: Judgement) -> str:
    """The key of the step that says what to do now."""
    if judgement.on_hold:
        return "hold"
    if judgement.finished:
        return "accept"
    return "run"


def procedure(spec: BurnInSpec, boundary: Boundary, hold_at: int) -> Procedure:
    """The procedure for these stop times, with the batch held from `hold_at` failures on."""
    units = counted(spec.lot.size, "unit")
    longest = f"{number(boundary.accept_at[0])} {spec.time_unit}"
    return Procedure(
        rule=f"Burn in all {units} for up to {longest}, and release the survivors at the stop time for "
        f"the failures so far. At failure number {hold_at}, hold the batch for the engineer.",
        how_many=f"The whole batch: {units}, started together.",
        how_long=f"Up to {longest}. Failures shorten it, as the decision table shows.",
        accept="Release the survivors when the clock reaches the stop time for the failures so far.",
        reject=f"The batch is never rejected. At failure number {hold_at}, HOLD it for the engineer.",
        steps=timed_steps(
            spec,
            select=f"Count the batch, and check that it holds {units}.",
            watch=_NEEDS_TIMES,
            end="the stop time in step [run]",
            late=_late_failure(hold_at),
            failure=[
                Step(
                    "Mark the unit, and never release it. It may stay in its place until you stop. Do not replace it."
                ),
                _hold(hold_at),
                Step(
                    "Otherwise, look up the new stop time in the decision table. Go on to step [run]: if that time has "
                    "passed, follow its cases at once."
                ),
            ],
            removal=[
                Step('Otherwise write it down as "removed", with its time and what was at fault.'),
                Step("Scrap it. Do not replace it."),
            ],
            finish=[_run_step(longest)],
        ),
        table=_decision_table(spec, boundary, hold_at),
        appendix=_held_batch_tables(spec, boundary, hold_at),
        chart=_chart(spec, boundary, hold_at),
        sheet_rows=hold_at + 3,
        selection="There is no sample. Every unit of the batch is burned in.",
        verdicts=("RELEASE (ACCEPT)", "HOLD"),
    )


def _hold(hold_at: int) -> Step:
    actions = [
        Step("Stop the test."),
        Step("Call back any released units."),
        Step("Give the records to the engineer. Only the engineer can run the batch on, or release it."),
        Step("But if the engineer signs enough failures as non-relevant, go on to step [run]."),
    ]
    return Step(f"At failure number {hold_at}: HOLD the batch. Release nothing. To hold it:", "hold", actions)


def _late_failure(hold_at: int) -> Step:
    actions = [
        Step("Mark the unit, and never release it."),
        Step('Write it down as "failed", with the note "late".'),
        Step("As its time, write when it failed. But if it worked until the clock stopped, write that reading plus 1."),
        Step('Take it out of any "running" row, unless you have done so.'),
        Step(f"If it is failure {hold_at}, follow step [hold]. Short of that, a release stands."),
        Step("If the stop time is ever raised to its time or beyond, count it at once, without running on to it."),
    ]
    return Step(
        "A failure is after the end if the stop time for the failures before it had passed. That applies until the "
        "batch ships, even off the bench. For such a failure:",
        cases=actions,
    )


def _run_step(longest: str) -> Step:
    return Step(
        f"Keep the batch running until the clock reaches the stop time: {longest} with no failure, or "
        "the decision table's time for the failures so far.",
        key="run",
        cases=[
            Step("When it gets there, check each unit still on test. For a new failure, follow step [inspection]."),
            Step('Write down the units that still work as "running", with their count and their time.'),
            Step("If the batch is not on hold: stop. ACCEPT it, and RELEASE the survivors.", key="accept"),
        ],
    )


def _rows(boundary: Boundary, fewest: int, most: int) -> list[list[str]]:
    """The stop times for this range of failure counts."""
    rows = []
    for first, last, time in boundary.bands():
        low = max(first, fewest)
        high = min(last, most)
        if low <= high:
            rows.append([range_label(low, high), number(time)])
    return rows


def _decision_table(spec: BurnInSpec, boundary: Boundary, hold_at: int) -> Table:
    return Table(
        columns=["Failures so far", f"RELEASE on reaching ({spec.time_unit})"],
        rows=[*_rows(boundary, 0, hold_at - 1), [f"{hold_at} or more", "HOLD"]],
        note="RELEASE is the ACCEPT verdict. Its time is the stop time.",
    )


def _held_batch_tables(spec: BurnInSpec, boundary: Boundary, hold_at: int) -> list[Table]:
    """The rest of the stop times, for the engineer, unless the batch is too small ever to be held."""
    rows = _rows(boundary, hold_at, spec.lot.size)
    if not rows:
        return []
    table = Table(
        columns=["Failures", f"Stop time ({spec.time_unit})"],
        rows=rows,
        title="Stop times for a held batch",
        note="These keep the guarantee only if the assumed defective fraction is right, which so many failures "
        "put in doubt.",
    )
    return [table]


def _chart(spec: BurnInSpec, boundary: Boundary, hold_at: int) -> Chart:
    before_hold = boundary.until(min(hold_at - 1, spec.lot.size), boundary.accept_at[0])
    chart = before_hold.chart(f"Burn-in time ({spec.time_unit})")
    release, hold = chart.series
    return attrs.evolve(
        chart, series=[Series("RELEASE", release.points, "accept"), Series("HOLD", hold.points, "reject")]
    )
