"""The reason for a verdict on a run that makes up for units taken off."""

from reliplan.plugin import Decision, Rounding, counted, number, time_left

from .judging import MakeUp


def reason(make_up: MakeUp, longer_run: Decision, time_unit: str) -> str:
    """`longer_run` is the verdict on the other units, with the make-up time as their limit."""
    time = f"{number(make_up.time)} {time_unit}"
    taken_off = counted(make_up.taken_off, "unit")
    if longer_run.verdict == "accept":
        return (
            "With no failure, longer runs make up for those that ended before "
            f"{number(make_up.duration)} {time_unit}: all units together have been through "
            f"{number(Rounding().down(100 * make_up.share_shown))}% of the planned wear. The engineer must agree to "
            "that in writing."
        )
    if longer_run.verdict == "reject":
        return f"A unit failed while the others ran on to {time}, to make up for {taken_off} taken off."
    remaining = time_left(make_up.time, longer_run.reading or 0)
    return (
        f"The other units must reach {time}, to make up for {taken_off} taken off: {remaining} {time_unit} more than "
        "the log shows. Or put fresh units in the place of those taken off. Log any that are still on test as running."
    )


def offer(make_up: MakeUp, time_unit: str) -> str:
    return f"Or the engineer may have the others run on to {number(make_up.time)} {time_unit}."
