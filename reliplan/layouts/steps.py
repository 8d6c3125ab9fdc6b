"""The steps that the layouts share."""

from collections.abc import Iterable, Sequence

import attrs

from ..base.wording import listed, number
from ..model.boundary import Boundary
from ..model.procedure import Step
from ..spec.base import Spec
from .phrases import nth_failure_label

_REJECT = "stop the test. REJECT the lot."
OFF_THE_TEST = "what happens to it afterwards does not count"
_WATCH = (
    Step("Unless the equipment records each failure's time, check every unit often."),
    Step("Make a missed check at once."),
    Step("If a unit fails after passing a check, and its reading is still that check's, follow step [inspection]."),
)
_SEVERAL = Step("Take all failures through the cases above by their readings, the lowest first, even one found later.")
_DEGRADED = Step(
    "If the reason is that it was getting worse, it has failed, at the reading now. Follow step [failure] alone."
)
WITHDRAW_VERDICT = (Step("Strike out any verdict."), Step("Call back any released units."))
JUDGE_AGAIN = (
    Step("Judge the lot again, by the other cases of step [failure] and then step [run]."),
    Step("If a signed verdict still follows, it stands: stop here."),
    Step("Otherwise, strike out any verdict."),
    Step("Call back any released units."),
    Step("Do as the steps now say."),
)
TURNS_UP = "If a record shows a failure earlier than you knew, or one turns up after signing, in place of the above:"
UNLESS_SIGNED = "unless the engineer signs that it is non-relevant: its cause lies outside the product."
NON_RELEVANT = "If the engineer signs a failure as non-relevant, even after a verdict:"
_NON_RELEVANT = Step(
    NON_RELEVANT,
    cases=[
        Step('Change its result to "non-relevant". Leave its readings as they are.'),
        *WITHDRAW_VERDICT,
        Step("Count the unit as taken off at its failure, or at its last good check if it was found at one."),
        Step("Do any case of step [removed] for a removed unit that is not yet done. It needs no second row."),
        Step(
            "Start again from 0 failures. Take the others one at a time, the earliest first, by the data sheet's "
            'readings, which stay. One with a reading under "Last seen working" came an instant after that.'
        ),
        Step("Before you count each, find the end for those counted so far. If it came after that end, count no more."),
        Step('Add the note "late" to a failure that is now after it, and strike that note from one that is not.'),
        Step("If the steps now give a verdict, mark the first that they give. Stop here."),
        Step("Otherwise, do what step [failure] says for each failure that counts, unless it is done."),
        Step('Restart any unit that the verdict stopped short of the end, unless it is "removed".'),
        Step("Go on to step [run]."),
    ],
)
OF_A_REMOVED_UNIT = Step(
    "If its unit was removed, the failure counts only if a record shows that it came on test, or if there is no record "
    "and the unit had no check as it came off. If it does not count, stop here."
)
_UNCHECKED = Step("If a removed unit had no check as it came off, and is found failed later, follow step [turns-up].")


@attrs.frozen
class Readings:
    """What the steps say of a data sheet's times, which are each unit's own or else the total of all."""

    when_stopping: Step
    late_failure: Step
    turns_up: Step


def late_failure(unless: str, its_row: str) -> Step:
    actions = [
        Step('If it has a "failed" row already, only add the note "late" to that. Go on to step [run].'),
        Step('Otherwise, write it down as "failed", with the note "late".'),
        Step("As its time, write when it failed. But if you came from step [passed-the-end], write the end plus 1."),
        Step(its_row),
        Step("Go on to step [run]."),
    ]
    late = f"One after the end is late, even if nobody checked the unit at the end, and does not count{unless}."
    return Step(f"A failure exactly at the end counts. {late} For a late one:", "late", actions)


ON_OWN_CLOCKS = Readings(
    Step(
        'When you stop or report, write a "running" row for what still works, with its reading, in place of any '
        "older one."
    ),
    late_failure("", 'Take it out of any "running" row, unless you have done so.'),
    Step(
        TURNS_UP,
        cases=[
            OF_A_REMOVED_UNIT,
            Step("If its unit is in a row for several, take 1 off that row's number, and give it a row of its own."),
            Step("Rewrite its row in the same place, as step [failure] or step [inspection] says. Then go on here."),
            *JUDGE_AGAIN,
        ],
    ),
)


def sign(after_signing: Step) -> Step:
    """The last step. `after_signing` says what a result that turns up later does."""
    cases = [
        Step("If no step covers what happened: mark HOLD, and give the records to the engineer."),
        Step(
            "If the test is given up, or cannot be finished, before a step gives a verdict: "
            'mark "Ended without a verdict".'
        ),
        after_signing,
    ]
    return Step("Mark the verdict on the result line, and sign it.", "sign", cases)


def set_up(spec: Spec) -> Step:
    acceleration = getattr(spec, "acceleration", None)
    if acceleration and acceleration.stress("test"):
        return Step(f'Set up the test as "Equipment" and "Test conditions" describe, at {acceleration.stress("test")}.')
    return Step('Set up the test as "Equipment" and "Test conditions" describe.')


def timed_steps(
    spec: Spec,
    *,
    select: str,
    failure: Sequence[Step],
    removal: Sequence[Step],
    finish: Sequence[Step],
    inspection: Sequence[Step] = (),
    start: str = "Start all the units together, with the clock at 0.",
    noted: str = "",
    end: str = "each unit's limit in step [run]",
    watch: Sequence[Step] = (),
    late: Step | None = None,
    readings: Readings = ON_OWN_CLOCKS,
) -> list[Step]:
    """The steps of a timed test, around the ones that are a layout's own.

    Args:
        spec: Gives the unit of time and the stress.
        select: The first step, which takes the units from the lot.
        failure: The cases of the step keyed "failure".
        removal: The cases of the step keyed "removed".
        finish: The steps that run the test to its end. The last step, to sign, follows them.
        inspection: Further cases of the step keyed "inspection", for a failure whose time is not known.
        start: How to start the units.
        noted: What to write beside a failed unit's serial number, if not its own time.
        end: The end of the test, after which a failure does not count.
        watch: Further cases of the step keyed "start", such as the readings at which a check is essential.
        late: The case for a failure that is known to come after the end, if it does more than not count.
        readings: Leave it out, unless the data sheet has total times.
    """
    noted = noted or f"its {spec.time_unit}"
    at_a_failure = f'If a unit fails, write it down as "failed", with its serial number and {noted}.'
    if not late:
        at_a_failure += " But if you saw or recorded it failing as it ran, after the end, follow step [late] alone."
    at_its_time = "Follow step [failure], as if the failure came an instant after that last good check."
    cases = list(failure)
    if len(failure) > 1:  # With one case, the order of the failures cannot matter.
        at_its_time += " So it is later than that reading, and earlier than any higher one."
        cases.append(_SEVERAL)
    at_the_start = [
        Step(f'In these steps, "the end" is {end}.'),
        *_WATCH,
        *watch,
        Step('Work out each reading under "Meters". It is a time on test, which a meter may not show.'),
        readings.when_stopping,
    ]
    # With no time between them, the log would put the failure on that check, and not after it.
    if_equal = ' If that equals "Last seen working", add 1.'
    its_time = "the reading now." if inspection else f"the reading when it was first seen failed.{if_equal}"
    found_late = [
        Step(
            "If it passed a full check at or after the end, and no record shows that it failed earlier: follow "
            "step [late] alone.",
            "passed-the-end",
        ),
        Step(
            'Under "Last seen working", write the reading at the last check or record which proves that it did not '
            "yet have this fault or, with none, when it was put on test."
        ),
        *inspection,
        Step(f"As its time on the data sheet, write {its_time}"),
        Step(at_its_time),
    ]
    interrupted = [
        Step(
            "In an interruption, stop the clock until the test conditions are restored. When they are:",
            cases=[
                Step("Write the interruption in the deviation log."),
                Step("Check each unit."),
                Step("For a failure, even one that you see at the restart, follow step [inspection]."),
            ],
        ),
        Step(f"Any failure counts, {UNLESS_SIGNED}"),
        _NON_RELEVANT,
    ]
    late = attrs.evolve(late, key="late") if late else readings.late_failure
    return [
        Step(select),
        set_up(spec),
        Step(start, "start", at_the_start),
        Step(at_a_failure, "failure", [*cases, late, attrs.evolve(readings.turns_up, key="turns-up")]),
        Step("If you find a failed unit, and do not know when it failed:", "inspection", found_late),
        Step(
            "If a unit is taken off before the end for another reason, check it as it comes off. If it has failed, "
            f"follow step [inspection] alone. If it works, {OFF_THE_TEST}.",
            "removed",
            [_DEGRADED, *removal, _UNCHECKED],
        ),
        Step("If the test is interrupted, or a failure may not be the product's fault:", cases=interrupted),
        *finish,
        sign(Step("If a failure turns up after signing, follow step [turns-up] alone.")),
    ]


def essential_checks(readings: Iterable[float], clock: str) -> Step:
    """The case that names the readings at which a rule changes. Without a check there, a good lot can be rejected."""
    times = listed(map(number, sorted(set(readings))), "and")
    return Step(f"Always check every unit at exactly {times} {clock}. The stated risks rest on that.")


def failure_cases(boundary: Boundary, clock: str, go_on: str) -> list[Step]:
    """What to do at a failure: spelt out for a short boundary, and by the table for a long one."""
    most = boundary.allowed_failures
    too_many = f"{nth_failure_label(most + 1)}, or any after it" if most else "Any failure"
    fatal = Step(f"{too_many}: {_REJECT}", "reject")
    if most == 1 and boundary.reject_by:
        limit = f"{number(boundary.reject_by[1])} {clock}"
        early = Step(f"First failure, at {limit} or earlier: {_REJECT}", "reject-early")
        return [early, Step(f"First failure, later than {limit}: {go_on}", "continue"), fatal]
    if boundary.reject_by:
        early = Step(
            "Number the failures from the earliest. If any came at or before its REJECT number in the decision table: "
            f"{_REJECT}",
            "reject-early",
        )
        return [early, Step(f"Any other failure, up to number {most}: {go_on}", "continue"), fatal]
    if most == 1:
        return [Step(f"First failure: {go_on}", "continue"), fatal]
    if most:
        return [Step(f"Failures 1 to {most}: {go_on}", "continue"), fatal]
    return [fatal]
