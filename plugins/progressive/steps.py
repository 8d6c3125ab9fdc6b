"""The procedure of a progressive test."""

from itertools import groupby

from reliplan.plugin import Chart, Procedure, Rounding, Series, Step, Table, counted, figure, number, timed_steps

from .model import ProgressivePlan, ProgressiveSpec

_WORKSHEET_ROWS = 40


def _term(spec: ProgressiveSpec, time: str) -> str:
    ratio = f"{time} ÷ {figure(spec.reference_time, 10)}"
    return ratio if spec.life.shape == 1 else f"({ratio})^{number(spec.life.shape)}"


def _table(plan: ProgressivePlan) -> Table:
    rows, first, k = [], 1, number(plan.acceptance_constant)
    for removed, run in groupby(plan.removals[:-1]):
        last = first + len(list(run)) - 1
        rows.append([str(first) if first == last else f"{first} to {last}", str(removed), "Go on"])
        first = last + 1
    rows.append(
        [str(plan.failures), f"{plan.removals[-1]} (all that are left)", f"ACCEPT if v is {k} or more; else REJECT"]
    )
    return Table(["At failure number", "Survivors to withdraw", "Then"], rows)


def _worksheet(spec: ProgressiveSpec, plan: ProgressivePlan) -> Table:
    shape, length, k = spec.life.shape, spec.reference_time, plan.acceptance_constant
    time, leaving = Rounding(digits=2).nearest(length * (k / plan.units / 3) ** (1 / shape)), 1 + plan.removals[0]
    each = (time / length) ** shape
    columns = [
        "Failure",
        f"A: time ({spec.time_unit})",
        f"B = {_term(spec, 'A')}",
        "C: failed + withdrawn",
        "D = B × C",
        "v = sum of D",
    ]
    rows = [
        ["Example", number(time), figure(each, 6), str(leaving), figure(each * leaving, 6), figure(each * leaving, 6)]
    ]
    rows += [[str(i), "", "", str(1 + removed), "", ""] for i, removed in enumerate(plan.removals[:_WORKSHEET_ROWS], 1)]
    note = (
        "The example row is made up; leave it out of the sum. Keep six digits. C is the planned number: if the test "
        "departs from the plan, cross it out and write the real one. Use a spare row for units that come off at any "
        "other time."
    )
    if plan.failures > _WORKSHEET_ROWS:
        note += f" Go on to failure {plan.failures} on copies of this sheet."
    if spec.test.stop_early:
        left = plan.units - leaving
        root = f"(({number(k)} − v) ÷ E)" + (f"^(1/{number(shape)})" if shape != 1 else "")
        note += (
            f" Stop time = {figure(length, 10)} × {root}, rounded up. Work it out again, with the real E, "
            "whenever a unit comes off."
        )
        columns += ["E: units left", "Stop time"]
        stop = Rounding(digits=5).up(length * (max(0, k - each * leaving) / left) ** (1 / shape)) if left else None
        rows[0] += [str(left), number(stop) if stop else "—"]
        for row, count in zip(rows[1:], [*plan.at_risk[1:], 0], strict=False):
            row += [str(count), "" if count else "—"]
    rows += [["Spare", *[""] * (len(columns) - 1)]] * 2
    return Table(columns, rows, "Worksheet for the score v", note)


def _chart(spec: ProgressiveSpec, plan: ProgressivePlan) -> Chart:
    k, edge = plan.acceptance_constant, plan.failures - 0.5
    top, bottom = plan.failures + 0.5 + plan.failures // 12, -0.5 if spec.test.stop_early else edge
    return Chart(
        title="Decision chart",
        x_label="Score v",
        y_label="Failures",
        series=[
            Series("ACCEPT", [(k, bottom), (k, top), (k * 1.3, top), (k * 1.3, bottom)], "accept"),
            Series("REJECT", [(0, edge), (k, edge), (k, top), (0, top)], "reject"),
        ],
        note="At each failure, mark the failures so far against the score, counting the units still on test as if "
        "withdrawn then. Close to an edge, the worksheet decides.",
        whole_y=True,
        plan_clock=False,
    )


def procedure(spec: ProgressiveSpec, plan: ProgressivePlan) -> Procedure:
    unit, units, r, k = spec.time_unit, counted(plan.units, "unit"), plan.failures, number(plan.acceptance_constant)
    early = spec.test.stop_early
    first_stop = Rounding(digits=6).up(
        spec.reference_time * (plan.acceptance_constant / plan.units) ** (1 / spec.life.shape)
    )
    stop_time = f"{number(first_stop)} {unit} while all {plan.units} units run, and then as the worksheet gives it"
    score = f"v, the sum of {_term(spec, 'time')} over all units"
    stop_early = [
        Step(f"Watch for the stop time, which is {stop_time}."),
        Step("At the stop time, check each unit. If you find a new failure, follow step [inspection]."),
        Step('If they all work then, write them down as "running", with their time. ACCEPT the lot.', "accept-early"),
    ]
    return Procedure(
        rule=f"Test {units} together until failure {r}, withdrawing survivors at each failure as planned. Accept if "
        f"{score}, {'reaches' if early else 'is then at least'} {k}.",
        how_many=f"{units}, started together. At each failure, withdraw the number in the decision table.",
        how_long=f"Until failure number {r}"
        + (f", or the stop time if that is sooner: {stop_time}." if early else ". There is no time limit."),
        accept=f"{'At the stop time, or at' if early else 'At'} failure {r}, if the score v on the worksheet is "
        f"{k} or more.",
        reject=f"At failure {r}, if the score v is less than {k}.",
        steps=timed_steps(
            spec,
            select=f'Take {units} from the lot, as "Sample selection" describes, and put a slip with each serial '
            "number in a box.",
            failure=[
                Step("Take its slip out of the box. Do not replace the unit."),
                Step(
                    "Find in the decision table how many survivors to withdraw. Draw that many slips blind: "
                    "never choose by looks. If fewer are left, withdraw them all."
                ),
                Step('Take those units off the test. Write them down as "removed", with the reading now.'),
                Step("Fill in this failure's row of the worksheet. Go on to step [run]."),
            ],
            inspection=[
                Step(
                    "On the worksheet, give it a row at last_ok with C = 1, and give the units that you "
                    f"withdraw a spare row at the reading now. But at failure {r}, use last_ok for all of them."
                )
            ],
            removal=[
                Step('Otherwise write it down as "removed", with its time. Do not replace it, and take out its slip.'),
                Step("Give it a spare row on the worksheet, and correct the later rows for having one unit fewer."),
            ],
            finish=[
                Step(
                    f"Keep the test running until failure number {r}.",
                    "run",
                    [
                        *stop_early * early,
                        Step(f"At failure {r}, if v is {k} or more: stop the test. ACCEPT the lot.", "accept"),
                        Step(f"At failure {r}, if v is less than {k}: stop the test. REJECT the lot.", "reject"),
                        Step(
                            f"If no unit is left before failure {r}: ACCEPT the lot if v is {k} or more. "
                            "Otherwise stop, and give the records to the engineer, who will say how to go on "
                            "with fresh units.",
                            "run-out",
                        ),
                    ],
                )
            ],
        ),
        table=_table(plan),
        chart=_chart(spec, plan),
        sheet_rows=plan.units,
        worksheets=[_worksheet(spec, plan)],
    )
