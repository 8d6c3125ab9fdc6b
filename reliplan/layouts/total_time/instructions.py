"""The procedure of a test in total time."""

from ...base.wording import counted, number
from ...maths.rounding import Rounding
from ...model.boundary import Boundary
from ...model.procedure import Procedure, Step
from ...spec.life import LifeSpec
from .. import meters, phrases, steps
from ..drawing import decision_chart, decision_table

_REMOVAL_CASES = (
    Step('Otherwise write it down as "removed", with the total time. It is no failure, and its time counts.'),
    Step("Put a fresh unit in its place. A repaired unit counts as fresh."),
)
_LATER_TIMES = Step(
    "From each time written since then, take off only what that station had lost by that time. For example, if its "
    "loss began at 500 on its meter, a row written at 530 on that meter loses 30. The copies of "
    '"Meters" have the readings.'
)
_NO_LONGER_LATE = Step('Strike out a note "late" that no longer holds.')
_READINGS = steps.Readings(
    Step('When you stop or report, end on a "running" row with the total, even if nothing works.'),
    steps.late_failure(
        ", unless the end moves past it",
        "In the total, keep its station's time up to the failure or, after step [passed-the-end], up to its last good "
        "check. The other stations keep all their time.",
    ),
    Step(
        steps.TURNS_UP,
        cases=[
            steps.OF_A_REMOVED_UNIT,
            Step("If it came after the end, by a record or by step [passed-the-end], follow step [late] alone."),
            Step(
                "Work out its station's lost time: all that its meter gained from the failure or, if its time is not "
                "recorded, from the last good check, until the unit was repaired or replaced, or else until now."
            ),
            _LATER_TIMES,
            _NO_LONGER_LATE,
            Step('Write "failed" in its unit\'s "removed" row, which keeps its corrected time, or else in a new row.'),
            Step("In a new row, write the total at the failure if that is recorded, and otherwise the total now."),
            Step('If it is not recorded, write the total at the last good check under "Last seen working".'),
            Step("If that gives a unit two failures with no repair between, strike out the later one."),
            *steps.JUDGE_AGAIN,
        ],
    ),
)


def procedure(spec: LifeSpec, boundary: Boundary, count: int, clock: str) -> Procedure:
    stations, units = counted(count, "station"), counted(count, "unit")
    accept = phrases.accept_rule(boundary, clock)
    reject = phrases.reject_rule(boundary, clock)
    return Procedure(
        rule=f"Run {stations}, and repair or replace what fails. Accept at {accept}; reject at {reject}.",
        how_many=f"{units} at a time, on {stations}. Repair or replace a unit that fails.",
        how_long=_how_long(max(boundary.accept_at), count, spec.time_unit, clock),
        accept=f"At {accept}.",
        reject=f"At {reject}.",
        steps=_steps(spec, boundary, count, clock),
        table=decision_table(boundary, clock),
        chart=decision_chart(boundary, f"Total time ({spec.time_unit})"),
        worksheets=meters.by_station(count),
        columns=("unit", "total_time", "state", "last_ok", "note"),
        sheet_rows=boundary.allowed_failures + 4,
    )


def _steps(spec: LifeSpec, boundary: Boundary, count: int, clock: str) -> list[Step]:
    units = counted(count, "unit")
    return steps.timed_steps(
        spec,
        select=f'Take {units} from the lot, and spares for those that fail, as "Sample selection" describes.',
        start=_start(count),
        failure=steps.failure_cases(
            boundary, clock, "repair or replace the unit (a dead spare fails when fitted). Go on to step [run]."
        ),
        noted="the total time",
        readings=_READINGS,
        end="the ACCEPT number of total time in step [run]",
        watch=_watch(boundary, clock),
        inspection=_inspection_cases(count),
        removal=_REMOVAL_CASES,
        finish=[_run(boundary, clock)],
    )


def _total_time(stations: int) -> str:
    if stations > 1:
        return "the sum of all the stations' clocks"
    return "the station's clock, which runs on from one unit to the next"


def _how_long(longest: float, stations: int, unit: str, clock: str) -> str:
    total = f"Up to {number(longest)} {clock}: {_total_time(stations)}."
    if stations == 1:
        return total
    each = number(Rounding(digits=5).up(longest / stations))
    return f"{total} That is {each} {unit} on each station, if all run without a break."


def _start(stations: int) -> str:
    clocks = "each clock" if stations > 1 else "the clock"
    return (
        f"Start the test with {clocks} at 0. A clock counts only while its unit is on test, and never between a "
        f"failure and its repair. The total time is {_total_time(stations)}. Every reading below is a total time."
    )


def _watch(boundary: Boundary, clock: str) -> list[Step]:
    cases = [
        Step("Check every unit whenever you write down a total time."),
        Step("A meter that stopped itself does not tell you when a unit failed: follow step [inspection]."),
    ]
    if boundary.reject_by:
        again = Step("If lost time takes the total back below a REJECT number, check again when it gets there.")
        return [*cases, Step("Check every unit at each REJECT number in the table, whatever the failures."), again]
    return [*cases, steps.essential_checks(boundary.accept_at[:1], clock)] if boundary.is_fixed else cases


def _inspection_cases(stations: int) -> list[Step]:
    lost = (
        "Work out each failed station's lost time: all that its meter gained from that check until the unit was "
        "repaired or replaced or, if it was not, until now."
    )
    less = 'Take it all off the total, to get "the reading now".'
    if stations > 1:
        less += ' "Meters" has an example.'
    else:
        less += ' With one station, it is the same as "Last seen working".'
    return [Step("To allow for its lost time:", cases=[Step(lost), Step(less), _LATER_TIMES, _NO_LONGER_LATE])]


def _run(boundary: Boundary, clock: str) -> Step:
    accept = phrases.accept_rule(boundary, clock)
    change = "lowered the total" if len(set(boundary.accept_at)) == 1 else "lowered the total, or raised the number"
    cases = [
        Step("When it gets there, check each unit. For a new failure, follow step [inspection] alone."),
        Step('Write a row with no serial number, the result "running" and the total time.'),
        Step(
            "If the total is at or above the ACCEPT number for the failures that count, and no step has "
            "rejected the lot: stop the test. ACCEPT the lot.",
            "accept",
        ),
        Step(f"If a failure has {change}, run on, and then start this step again."),
    ]
    return Step(f"Keep the test running until it reaches its ACCEPT number: {accept}.", "run", cases)
