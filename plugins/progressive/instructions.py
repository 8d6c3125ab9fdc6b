"""The procedure of a progressive test."""

from itertools import groupby

from reliplan.plugin import (
    Chart,
    Procedure,
    Rounding,
    Series,
    Step,
    Table,
    counted,
    figure,
    number,
    range_label,
    timed_steps,
)

from .judging import Finding, Judgement, age_for_score
from .model import ProgressivePlan, ProgressiveSpec

_WORKSHEET_ROWS = 40
_NEEDS_TIMES = Step(
    "This plan needs each failure's time. For one found at a check, follow step [inspection]: it is safe, but rejects "
    "more good lots."
)
_WITHDRAWAL = Step(
    "Withdraw survivors, unless the unit passed a check after it had failed, or you are going through old rows again. "
    "To withdraw them:",
    cases=[
        Step("Find in the decision table how many to withdraw at this failure's number, even a number used before."),
        Step("Draw that many slips blind, or all of them if fewer are left."),
        Step("Check those units."),
        Step("Take them off."),
        Step('Write those that work down as "removed", never as "running", with the reading now.'),
        Step("For one that has failed, finish this table, and follow step [inspection]. It has its own withdrawals."),
        Step("After such a failure, start a new worksheet from the data sheet."),
    ],
)


def step_for(judgement: Judgement) -> str:
    """The key of the step that gives this verdict."""
    if judgement.ran_out:
        return "run-out"
    if judgement.finding is Finding.ENOUGH_EARLY:
        return "accept-early"
    if judgement.verdict == "continue":
        return "run"
    return judgement.verdict


def procedure(spec: ProgressiveSpec, plan: ProgressivePlan) -> Procedure:
    """The procedure, with a worksheet on which the operator adds up the score."""
    units = counted(plan.units, "unit")
    last = plan.failures
    constant = number(plan.acceptance_constant)
    term = _term(spec, "time")
    first_stop = Rounding(digits=6).up(age_for_score(spec, plan.acceptance_constant, plan.units))
    stop_time = (
        f"{number(first_stop)} {spec.time_unit} while all {plan.units} units run, and then as the worksheet gives it"
    )
    if spec.test.stop_early:
        criterion = f"Accept if v, the sum of {term} over all units, reaches {constant}."
        how_long = f"Until failure number {last}, or the stop time if that is sooner: {stop_time}."
        accept = f"At the stop time, or at failure {last}, if the score v on the worksheet is {constant} or more."
        endings = [*_stop_time_cases(stop_time), *_last_failure_cases(plan)]
    else:
        criterion = f"Accept if v, the sum of {term} over all units, is then at least {constant}."
        how_long = f"Until failure number {last}. There is no time limit."
        accept = f"At failure {last}, if the score v on the worksheet is {constant} or more."
        endings = _last_failure_cases(plan)
    return Procedure(
        rule=f"Test {units} together until failure {last}, withdrawing survivors at each failure as planned. "
        f"{criterion}",
        how_many=f"{units}, started together. At each failure, withdraw the number in the decision table.",
        how_long=how_long,
        accept=accept,
        reject=f"At failure {last}, if the score v is less than {constant}.",
        steps=_steps(spec, plan, endings),
        table=_decision_table(plan),
        chart=_chart(spec, plan),
        sheet_rows=plan.units,
        worksheets=[_worksheet(spec, plan), _worksheet_rules(spec, plan)],
    )


def _steps(spec: ProgressiveSpec, plan: ProgressivePlan, endings: list[Step]) -> list[Step]:
    return timed_steps(
        spec,
        select=f'Take {counted(plan.units, "unit")} from the lot, as "Sample selection" describes.',
        watch=[Step("Put a slip with each unit's serial number in a box."), _NEEDS_TIMES],
        end=f"the time of failure {plan.failures}, or any stop time"
        if spec.test.stop_early
        else f"the time of failure {plan.failures}",
        failure=[
            Step("Take its slip out of the box, and those of any others that have failed. Do not replace the unit."),
            _WITHDRAWAL,
            Step("Fill in this failure's row of the worksheet."),
            Step(
                f"Before failure {plan.failures}, give a spare row to units that were withdrawn after their failure's "
                "time."
            ),
            Step("When every failure has been through these cases, go on to step [run]."),
        ],
        inspection=[_renumbering(plan.failures)],
        removal=[
            Step('Otherwise write it down as "removed", with its time. Do not replace it.'),
            Step("Take its slip out of the box."),
            Step("Give it a spare row on the worksheet. Later withdrawals stay as planned; the last is one fewer."),
            Step("Never put back a unit that has come off, even if a verdict is struck out."),
        ],
        finish=[
            Step(f"Run until failure number {plan.failures}, or until all units are off.", key="run", cases=endings)
        ],
    )


def _renumbering(last: int) -> Step:
    actions = [
        Step(
            f"Put this one just after its last good check. Two at one check both count: up to failure {last}, each "
            "has its row and withdrawals."
        ),
        Step("In its worksheet row, write that check as A."),
        Step(f"If it is before failure {last}, write 1 as C."),
        Step(f"If it is failure {last}, it counts, and is not late. It ended the test, just after that check."),
        Step(
            "In that case, write that check's reading as A for every unit that was on test then, even one in a spare "
            "row, or withdrawn or found failed just now."
        ),
    ]
    return Step("To number all the failures again:", cases=actions)


def _stop_time_cases(stop_time: str) -> list[Step]:
    return [
        Step(f"Watch for the stop time, which is {stop_time}."),
        Step("At the stop time, check each unit. If you find a new failure, follow step [inspection]."),
        Step(
            'If they all work then, write them down as "running", with their time. ACCEPT the lot.', key="accept-early"
        ),
    ]


def _last_failure_cases(plan: ProgressivePlan) -> list[Step]:
    last = plan.failures
    constant = number(plan.acceptance_constant)
    return [
        Step(f"At failure {last}, if v is {constant} or more: stop the test. ACCEPT the lot.", key="accept"),
        Step(f"At failure {last}, if v is less than {constant}: stop the test. REJECT the lot.", key="reject"),
        Step(
            f"If every unit has come off before failure {last}, for whatever reason: ACCEPT the lot if v is "
            f"{constant} or more. Otherwise there is no verdict yet, and these steps end: leave the result line empty, "
            "and give the records to the engineer.",
            key="run-out",
        ),
    ]


def _term(spec: ProgressiveSpec, time: str) -> str:
    """One unit's part of the score, as a formula in which its time has this name."""
    ratio = f"{time} ÷ {figure(spec.reference_time, 10)}"
    if spec.life.shape == 1:
        return ratio
    return f"({ratio})^{number(spec.life.shape)}"


def _decision_table(plan: ProgressivePlan) -> Table:
    rows = []
    first = 1
    for removed, alike in groupby(plan.removals[:-1]):
        last = first + len(list(alike)) - 1
        rows.append([range_label(first, last), str(removed), "Go on"])
        first = last + 1
    verdict = f"ACCEPT if v is {number(plan.acceptance_constant)} or more; else REJECT"
    rows.append([str(plan.failures), f"{plan.removals[-1]} (all that are left)", verdict])
    return Table(["At failure number", "Survivors to withdraw", "Then"], rows)


def _worksheet(spec: ProgressiveSpec, plan: ProgressivePlan) -> Table:
    columns = [
        "Failure",
        f"A: time ({spec.time_unit})",
        f"B = {_term(spec, 'A')}",
        "C: failed + withdrawn",
        "D = B × C",
        "v = sum of D",
    ]
    if spec.test.stop_early:
        columns += ["E: units left", "Stop time"]

    rows = [_example_row(spec, plan)]
    left = plan.units
    for failure, removed in enumerate(plan.removals[:_WORKSHEET_ROWS], start=1):
        leaving = 1 + removed
        left -= leaving
        row = [str(failure), "", "", str(leaving), "", ""]
        if spec.test.stop_early:
            row += [str(left), "" if left else "—"]
        rows.append(row)
    spare_row = ["Spare"] + [""] * (len(columns) - 1)
    rows += [spare_row] * 4
    note = "The example row is made up; leave it out of the sum. Keep six digits, and follow the rules after it."
    return Table(columns, rows, title="Worksheet for the score v", note=note)


def _example_row(spec: ProgressiveSpec, plan: ProgressivePlan) -> list[str]:
    """A made-up first failure, at about the age when the units have a third of the score that they need."""
    constant = plan.acceptance_constant
    time = Rounding(digits=2).nearest(spec.reference_time * (constant / plan.units / 3) ** (1 / spec.life.shape))
    term = (time / spec.reference_time) ** spec.life.shape
    leaving = 1 + plan.removals[0]
    score = term * leaving
    row = ["Example", number(time), figure(term, 6), str(leaving), figure(score, 6), figure(score, 6)]
    if not spec.test.stop_early:
        return row

    left = plan.units - leaving
    stop_time = 0.0
    if left:
        stop_time = Rounding(digits=5).up(age_for_score(spec, max(0, constant - score), left))
    return [*row, str(left), number(stop_time) if stop_time else "—"]


def _worksheet_rules(spec: ProgressiveSpec, plan: ProgressivePlan) -> Table:
    last = f"At failure {plan.failures}"
    renumbered = "A failure is added later, or signed as non-relevant"
    rules = [
        ["The test departs from the plan", "Cross out the planned C, and write the real one."],
        ["Other units come off before the end", "Give them a spare row."],
        [
            last,
            "Count all the survivors, even one that fails later, at that failure's time, or at its last good check if "
            "it was found at one.",
        ],
        [last, f"See that column C adds up to {plan.units}."],
        [
            renumbered,
            "Start a new worksheet from the data sheet's times, which stay. Number the failures again.",
        ],
        [
            renumbered,
            "Withdraw no more for a failure that was on the sheet. For a new one, the steps say whether to withdraw.",
        ],
    ]
    if plan.failures > _WORKSHEET_ROWS:
        rules.append(["The rows run out", f"Go on to failure {plan.failures} on copies of the worksheet."])
    if spec.test.stop_early:
        root = f"(({number(plan.acceptance_constant)} − v) ÷ E)"
        if spec.life.shape != 1:
            root += f"^(1/{number(spec.life.shape)})"
        stop_time = f"{figure(spec.reference_time, 10)} × {root}"
        rules.append(["A unit comes off", f"Work out the stop time again, with the real E: {stop_time}, rounded up."])
    return Table(["When", "Rule for the worksheet"], rules)


def _chart(spec: ProgressiveSpec, plan: ProgressivePlan) -> Chart:
    constant = plan.acceptance_constant
    right = constant * 1.3
    last_lane = plan.failures - 0.5
    top = plan.failures + 0.5 + plan.failures // 12
    accept_from = -0.5 if spec.test.stop_early else last_lane
    return Chart(
        title="Decision chart",
        x_label="Score v",
        y_label="Failures",
        series=[
            Series("ACCEPT", [(constant, accept_from), (constant, top), (right, top), (right, accept_from)], "accept"),
            Series("REJECT", [(0, last_lane), (constant, last_lane), (constant, top), (0, top)], "reject"),
        ],
        note="At each failure, mark the failures so far against the score, counting the units still on test as if "
        "withdrawn then. Close to an edge, the worksheet decides.",
        whole_y=True,
        plan_clock=False,
    )
