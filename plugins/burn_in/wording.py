"""The reasons and warnings of a burn-in."""

from reliplan.plugin import counted, number, time_left

from .judging import Judgement


def reason(judgement: Judgement, time_unit: str) -> str:
    """Why the batch is held or released, or how much longer it must run."""
    if judgement.on_hold:
        return (
            f"{judgement.logged_failures} failures are too many for the assumed defective fraction, on which the "
            "guarantee rests. Hold the batch for the engineer."
        )
    failures = counted(judgement.failures, "failure")
    stop_time = f"{number(judgement.stop_time)} {time_unit}"
    if judgement.finished:
        return f"With {failures}, the stop time is {stop_time}, and the batch has reached it. Release the survivors."
    remaining = f"{time_left(judgement.stop_time, judgement.reading)} {time_unit}"
    text = f"With {failures}, the stop time is {stop_time}: {remaining} more than the log shows for every unit."
    if judgement.unlisted:
        text += f" It shows no time for {counted(judgement.unlisted, 'unit')}: add rows, or give --elapsed."
    return text


def warnings(judgement: Judgement) -> list[str]:
    """A warning if units failed after the stop time."""
    late = judgement.logged_failures - judgement.failures
    if not late:
        return []
    return [f"The log has {counted(late, 'failure')} after the stop time. Each counts towards a hold, and no more."]
