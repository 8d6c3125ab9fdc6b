"""The procedure of a test in total time with checks. The operator counts ticks and crosses, and looks up a table."""

from ...base.wording import counted, number, range_label
from ...model.checklist import CROSSES_SO_FAR, TICKS_SO_FAR
from ...model.procedure import Procedure, Step, Table
from ...spec.life import LifeSpec
from .. import phrases, steps
from ..drawing import decision_chart
from .ticks import TickRule

_REJECT = "stop the test. REJECT the lot. Go on to step [sign]."
_METER_NOT_AT_0 = (
    Step("If a meter cannot be set to 0, write its reading in the deviation log."),
    Step("The next check is then due at its reading at the start, or at the last check, plus the interval."),
    Step("Change no heading on the data sheet."),
)
_JUDGE_AGAIN = (
    Step("Correct the totals in that column and every later one."),
    *steps.WITHDRAW_VERDICT,
    Step(
        "Judge that column and each later filled one again, by step [failure] and then step [finish]. At the "
        "first column that gives a verdict, go to step [sign]. Later columns keep their marks, but do not count."
    ),
    Step(
        "With no verdict, a failure that was logged under step [after-end] counts after all. Leave that unit in its "
        "place, for its cross at the next check."
    ),
    Step(
        "If an interval is under way, finish it, and go to step [inspection]. At that check, repair or replace any "
        "unit that has got a cross here, too."
    ),
    Step("Otherwise, repair or replace every failed unit, except one logged under step [after-end]."),
    Step("Go back to step [run]."),
)
_NON_RELEVANT = Step(
    steps.NON_RELEVANT,
    cases=[Step('Write "non-relevant" in place of the cross. That is no tick and no cross.'), *_JUDGE_AGAIN],
)
_AFTER_SIGNING = Step(
    "If a tick or a dash turns out to be wrong, even after signing:",
    cases=[
        Step("If the station stood idle, or ran less than an interval since the check before, make its tick a dash."),
        Step("If the unit had failed in its station, and has no cross for that yet, change the mark to a cross."),
        Step("After such a cross, put dashes until the unit's repair, even in place of a later cross: it failed once."),
        *_JUDGE_AGAIN,
    ],
)


def procedure(spec: LifeSpec, rule: TickRule) -> Procedure:
    unit, boundary = spec.time_unit, rule.in_whole_ticks
    stations, units = counted(rule.stations, "station"), counted(rule.stations, "unit")
    interval = f"{number(rule.interval)} {unit}"
    longest = number(rule.total_of(rule.most_checks))
    most = boundary.allowed_failures
    if boundary.is_fixed:
        accept = f"{counted(rule.accept_ticks[0], 'tick')} with {phrases.at_most(most)}"
    else:
        accept = "the decision table's ACCEPT number of ticks for the failures so far"
    reject = phrases.nth_failure(most + 1)
    if boundary.reject_by:
        reject = f"a failure that comes after too few ticks, by the decision table, or at {reject}"
    return Procedure(
        rule=f"Run {stations}, and check them every {interval}. Each that has not failed earns a tick, which is "
        f"{interval} of total time. Accept at {accept}; reject at {reject}.",
        how_many=f"{units} at a time, on {stations}. Repair or replace a unit that is found failed.",
        how_long=(
            f"Up to {counted(rule.most_checks, 'check')}, one every {interval}: {longest} {unit} in all. "
            "It takes more if a station stands idle."
        ),
        accept=f"At {accept}. A station earns a tick for each whole interval that it runs with no failure.",
        reject=f"At {reject}.",
        steps=_steps(spec, rule, units, interval),
        table=_table(rule, unit),
        chart=decision_chart(boundary, f"Total time ({unit})"),
        columns=("unit", "total_time", "state", "note"),
        sheet_rows=rule.stations,
    )


def _steps(spec: LifeSpec, rule: TickRule, units: str, interval: str) -> list[Step]:
    marking = [
        Step(
            "If its unit works, and the next case does not apply, put a tick. But if the station was idle for a "
            "time, follow step [removed] instead."
        ),
        Step(
            "If its unit has failed in its station since the last check, or comes off because it is getting worse, "
            "put a cross, even if it works again."
        ),
        Step("After a cross, if the steps below give no verdict, repair or replace the unit."),
        Step("After a repair, start the next interval for all stations together."),
        Step("Give a station that is not ready dashes, until you restart it at a check."),
        Step("A spare that does not work when it is fitted has failed. Leave it until the next check, for its cross."),
        Step(
            "However late a check is, fill just one column: the next free one. Any failure until that check gets its "
            "cross."
        ),
        Step("After a late check, run a whole interval to the next, whatever its heading."),
        Step(
            "A failure after the check that accepts the lot does not count. Write it in the deviation log only.",
            "after-end",
        ),
    ]
    adding = [
        Step(f'Under the column, write the last "{TICKS_SO_FAR}" plus this column\'s ticks.'),
        Step(f'Do the same for "{CROSSES_SO_FAR}".'),
    ]
    finishing = [
        Step("If it has reached that number: stop the test. ACCEPT the lot. Go on to step [sign].", "accept"),
        Step("Otherwise, go back to step [run]."),
    ]
    idle = [
        Step("Examine a unit as it comes off. If it has failed, or comes off for getting worse, put a cross."),
        Step("Do the same if it was not examined and is found failed, unless a record shows that it failed later."),
        Step("Otherwise, unless it failed in its station, put a dash. That is no tick and no cross."),
        Step(
            "Fit a fresh unit only at a check, after you have marked the station. A swap at a check leaves no idle "
            "time."
        ),
    ]
    interrupted = [
        Step(f"Write in the deviation log how many {spec.time_unit} the interruption lasts."),
        Step(
            "If you time the checks by a meter that ran on, add that time once, to when the next is due. "
            "Do the same for a stop to repair a unit."
        ),
        Step("That time is no idle time: a station that runs the whole interval earns its tick as usual."),
    ]
    waiting = Step("If you see a unit fail before then, leave it until the check.")
    return [
        Step(f'Take {units} from the lot, and spares for those that fail, as "Sample selection" describes.'),
        steps.set_up(spec),
        Step("Start all the stations together, with the clock at 0.", "start", _METER_NOT_AT_0),
        Step(f"Run for {interval}, to the next check. Never check early.", "run", [waiting]),
        Step("Examine each station, and mark its row in this check's column.", "inspection", marking),
        Step("Add up.", cases=adding),
        Step(f'Find the row of the decision table for "{CROSSES_SO_FAR}".', "failure", _failure_cases(rule)),
        Step(f'Compare "{TICKS_SO_FAR}" with that row\'s ACCEPT number.', "finish", finishing),
        Step(
            "If a station was idle at any time since the last check, for another reason than a failure:",
            "removed",
            idle,
        ),
        Step("If the whole test is interrupted, stop the clock until its conditions are restored.", cases=interrupted),
        Step(f"Every cross counts, {steps.UNLESS_SIGNED}", cases=[_NON_RELEVANT]),
        steps.sign(_AFTER_SIGNING),
    ]


def _failure_cases(rule: TickRule) -> list[Step]:
    cases = [Step(f"If the total is {rule.boundary.allowed_failures + 1} or more: {_REJECT}", "reject")]
    if rule.boundary.reject_by:
        early = (
            f'If this check has a cross, read "{TICKS_SO_FAR}" under the check before, or 0 at the first check. '
            f"If that is less than the row's REJECT number: {_REJECT}"
        )
        cases.append(Step(early, "reject-early"))
    return [*cases, Step("Otherwise, go on to step [finish].", "continue")]


def _table(rule: TickRule, unit: str) -> Table:
    too_many = f"{rule.boundary.allowed_failures + 1} or more"
    columns = ["Crosses so far", "ACCEPT number: ticks to reach"]
    rows = [[range_label(first, last), str(rule.accept_ticks[first])] for first, last, _ in rule.boundary.bands()]
    rows.append([too_many, "REJECT"])
    if rule.boundary.reject_by:
        columns.insert(1, "REJECT number: fewer ticks than this before a new cross")
        limits = [rule.reject_ticks[first] for first, _, _ in rule.boundary.bands()]
        for row, limit in zip(rows, limits, strict=False):
            row.insert(1, str(limit) if limit else "—")
        rows[-1] = [too_many, "REJECT at any time", "—"]
    note = f"A tick stands for {number(rule.interval)} {unit} of total time. The limits are rounded up to whole ticks."
    return Table(columns, rows, note=note)
