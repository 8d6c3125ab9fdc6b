"""The procedure of a pass/fail test."""

from ...base.wording import counted
from ...model.boundary import Boundary
from ...model.procedure import Procedure, Step
from .. import phrases, steps
from ..drawing import decision_chart, decision_table

_AFTER_SIGNING = Step(
    "Every result counts, even one that is logged after signing. If a failure turns up, follow step [again]."
)
_REMOVAL_CASES = (
    Step(
        'If the reason is, or may be, its own condition, it has failed. Change it to "failed", '
        "and go to step [failure]."
    ),
    Step(
        "Otherwise it is no failure and no pass, and does not count as tested. Never test it later. "
        "Go on to step [count]."
    ),
    Step(
        "If at any time too few are left to reach the number that accepts, stop. The test cannot be finished: tell the "
        "engineer.",
        "run-out",
    ),
)
_INTERRUPTION_CASES = (
    Step("Write what happened in the deviation log."),
    Step(
        'If a unit passed outside the test conditions, change it to "removed", and follow '
        "step [again]. A failure still counts, unless the engineer signs it as non-relevant."
    ),
)
_TESTING_CASES = (
    Step('Write it down as "passed" or "failed".'),
    Step("Never test a unit again, even if its failure is non-relevant."),
    Step(
        'Only if the engineer signs that a failure\'s cause lies outside the product, write "non-relevant". It is no '
        "failure, and does not count as tested. Follow step [again] before you take another unit."
    ),
)


def procedure(boundary: Boundary, lot_size: int | None, clock: str) -> Procedure:
    accept = phrases.accept_rule(boundary, clock)
    reject = phrases.reject_rule(boundary, clock)
    fewest, most = int(min(boundary.accept_at)), int(max(boundary.accept_at))
    units = counted(most, "unit") if fewest == most else f"{fewest} to {most} units"
    sample = f"{units} from the lot of {lot_size}" if lot_size else units
    return Procedure(
        rule=f"Test {sample}, each for pass or fail. Accept at {accept}; reject at {reject}.",
        how_many=f"{sample}." if fewest == most else f"{sample}, depending on the failures found.",
        how_long="One pass/fail test on each unit.",
        accept=f"At {accept}.",
        reject=f"At {reject}.",
        steps=_steps(boundary, clock, accept, lot_size),
        table=decision_table(boundary, clock),
        chart=decision_chart(boundary, "Units tested", whole=True),
        # A REJECT number needs the order of the units, which a row for several would lose.
        columns=("unit", "state", "note") if boundary.reject_by else ("unit", "state", "count", "note"),
        sheet_rows=most + 2,
    )


def _steps(boundary: Boundary, clock: str, accept: str, lot_size: int | None) -> list[Step]:
    at_a_failure = steps.failure_cases(boundary, clock, "set the unit aside. Go on to step [count].")
    counting = "If a unit fails, count all the failures so far. In a group, count them all before you ACCEPT."
    testing = list(_TESTING_CASES)
    if boundary.reject_by:
        rows = "Give each unit a row of its own, with its serial number, in the order in which the units were taken."
        testing.insert(0, Step(rows))
        place = (
            "For step [reject-early], a failure comes at its unit's place in the order of the rows, counting only the "
            "units tested, even if it is in a group or is found later."
        )
        testing.append(Step(place))
    go_back = "Otherwise, go back to step [take]."
    if lot_size:
        go_back += " But follow step [run-out] if the lot has too few units left to reach that number."
    at_a_count = [
        Step(f"On reaching or passing {accept}: stop the test. ACCEPT the lot.", "accept"),
        Step(go_back, "run"),
    ]
    return [
        Step('Set up the test as "Equipment" and "Test conditions" describe.'),
        Step('Take the next unit, or group of units, from the lot, as "Sample selection" describes.', "take"),
        Step("Test each unit once.", cases=testing),
        Step(counting, "failure", at_a_failure),
        Step("If a result must be changed:", cases=_change_cases(boundary)),
        Step('If a unit cannot be tested, write it down as "removed".', "removed", _REMOVAL_CASES),
        Step(
            "If the test stops, or its conditions were not met, go on only when they are restored.",
            cases=_INTERRUPTION_CASES,
        ),
        Step("Count the units tested: those that passed and those that failed.", "count", at_a_count),
        steps.sign(_AFTER_SIGNING),
    ]


def _change_cases(boundary: Boundary) -> list[Step]:
    if boundary.reject_by:
        in_the_rows = "When a unit no longer counts as tested, every later one moves up one place."
    else:
        in_the_rows = "If the unit is in a row for several, take 1 off that row's number, and give it a row of its own."
    again = [
        *steps.WITHDRAW_VERDICT,
        Step("Follow step [failure] for every failure. Go by all the results so far, not by an earlier moment's."),
        Step("Unless that rejects the lot, go on to step [count]."),
    ]
    return [
        Step(
            'If a later inspection finds that any unit on the data sheet had failed, change it to "failed", even from '
            '"removed".'
        ),
        Step(in_the_rows),
        Step("After any change:", "again", again),
    ]
