"""The procedure of a test by measured values."""

import statistics

from reliplan.plugin import Procedure, Rounding, Step, Table, counted, figure, number

from .model import Measurement, VariablesPlan


def procedure(measurement: Measurement, plan: VariablesPlan) -> Procedure:
    units, k = counted(plan.units, "unit"), number(plan.k)
    conditions = []
    if measurement.lower_limit is not None:
        conditions.append(f"mean − {k} s is at least {measurement.amount(number(measurement.lower_limit))}")
    if measurement.upper_limit is not None:
        conditions.append(f"mean + {k} s is at most {measurement.amount(number(measurement.upper_limit))}")
    condition = " and ".join(conditions)
    if measurement.known_std:
        spread = f"s is the known standard deviation, {measurement.amount(number(measurement.known_std))}"
    else:
        spread = "s is the values' standard deviation"
    return Procedure(
        rule=f"Measure {units}. Accept if {condition}, where {spread}.",
        how_many=f"{units}.",
        how_long=f"One measurement of {measurement.column.heading} on each unit.",
        accept=f"When all are measured, if {condition}. Here {spread}.",
        reject="When all are measured, in any other case. One value beyond a limit does not decide by itself.",
        steps=_steps(measurement, units, condition),
        columns=("unit", measurement.column, "note"),
        sheet_rows=plan.units + 2,
        worksheets=[_worksheet(measurement, plan)],
    )


def _steps(measurement: Measurement, units: str, condition: str) -> list[Step]:
    measuring = [
        Step(
            "Write its serial number and its value in a row of the data sheet, with every digit that the gauge shows."
        ),
        Step(
            "A measurement begins when the unit is fully in place, with every grip or connection closed. From then on, "
            "keep its value, even 0, or one that is beyond a limit or seems wrong. Only the cases below take one off. "
            'Never write "failed" beside a value.'
        ),
        Step("Never measure a unit again for a better value."),
        Step(
            "If a unit fails before it is fully in place:",
            "faulty",
            [
                Step('Write "failed" under Note, and leave its value empty.'),
                Step("Stop the test. Mark HOLD."),
                Step("Give the records to the engineer. These steps end here."),
            ],
        ),
        Step(
            "If its measurement cannot begin for another reason, or the engineer signs that its measurement was "
            "faulty:",
            "void",
            [
                Step("Write what happened in the deviation log."),
                Step("Keep the unit off the data sheet, or strike its row out."),
                Step("Take a fresh unit in its place."),
            ],
        ),
        Step(
            "If the test conditions were not met, or the equipment stopped during a measurement, even if you learn of "
            "it after signing:",
            cases=[
                Step("Stop the test."),
                Step("Strike out any verdict."),
                Step("Call back any released units."),
                Step("Move every value that was measured in that time to the deviation log."),
                Step("Restore the test conditions."),
                Step("Wait for the engineer. Follow step [void] for each that the engineer signs as faulty."),
                Step("Put any other back on the data sheet, and go on from where you stopped."),
            ],
        ),
    ]
    deciding = [Step(f"If {condition}: ACCEPT the lot.", "accept"), Step("Otherwise: REJECT the lot.", "reject")]
    signing = [
        Step("If no step covers what happened: mark HOLD, and give the records to the engineer."),
        Step('If the test is given up before all are measured: mark "Ended without a verdict".'),
        Step(
            "A value that is added after signing counts. If one is added or taken off after signing:",
            cases=[
                Step("Strike out the verdict."),
                Step("Call back any released units."),
                Step("If a value was taken off, measure its fresh unit."),
                Step("Go back to step [work], with all the values."),
            ],
        ),
    ]
    return [
        Step(f'Take {units} from the lot, as "Sample selection" describes.'),
        Step('Set up the test as "Equipment" and "Test conditions" describe.'),
        Step(f'Measure "{measurement.name}" on each unit, once.', "measure", measuring),
        Step("When all are measured, fill in the worksheet.", "work"),
        Step(
            "Compare the worksheet's result with the limit. Use every value, and measure no more units to change it.",
            cases=deciding,
        ),
        Step("Mark the verdict on the result line, and sign it.", cases=signing),
    ]


def _example_values(measurement: Measurement, k: float) -> list[float]:
    """Three round values that pass."""
    lower, upper = measurement.lower_limit, measurement.upper_limit
    limit = upper if lower is None else lower
    assert limit is not None
    scale = measurement.known_std or (measurement.width or abs(limit) or 1) / (4 * abs(k) + 8)
    step = Rounding(digits=1).down(scale)
    mean = limit + (1 if lower is not None else -1) * step * (round(max(k, 0) * scale / step) + 2)
    return [float(f"{mean + offset * step:.12g}") for offset in (-1, 0, 1)]


def _worksheet(measurement: Measurement, plan: VariablesPlan) -> Table:
    values = _example_values(measurement, plan.k)
    mean, std, k = statistics.fmean(values), measurement.known_std or statistics.stdev(values), number(plan.k)
    lines = [("A: the number of values", 3.0), ("B: their sum", sum(values)), ("Mean = B ÷ A", mean)]
    if measurement.known_std:
        lines.append(("s, which is known", std))
    else:
        lines.append(("C: the sum of each (value − mean)²", 2 * std**2))
        lines += [("V = C ÷ (A − 1)", std**2), ("s = the square root of V", std)]
    lines.append((f"D = {k} × s", plan.k * std))
    for name, sign, limit in (("−", -1, measurement.lower_limit), ("+", 1, measurement.upper_limit)):
        if limit is not None:
            side = "at least" if sign < 0 else "at most"
            lines.append((f"Mean {name} D, which must be {side} {number(limit)}", mean + sign * plan.k * std))
    rows = [[label, figure(value, 10), ""] for label, value in lines]
    note = f"The example is made up, from the three values {', '.join(map(number, values))}. Keep at least six digits."
    if not measurement.known_std:
        note += " A spreadsheet's AVERAGE and STDEV give the mean and s."
    return Table(["Line", "Example", "This test"], rows, "Worksheet", note)
