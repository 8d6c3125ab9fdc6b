"""The reasons and warnings of a failure-free test."""

from reliplan.plugin import counted, number, time_left

from .judging import Judgement


def reason(judgement: Judgement, period: float, time_unit: str) -> str:
    """Why the verdict is what it is or, while the test continues, what is still needed."""
    limit = f"{number(period)} {time_unit}"
    if judgement.verdict == "reject":
        return f"{counted(judgement.failures, 'unit')} failed without outlasting {limit}, which is all the plan allows."
    if judgement.verdict == "accept":
        return f"A unit ran {limit} without a failure, after {counted(judgement.failures, 'failure')}."
    if judgement.current_age >= period:
        return "Earlier units are still logged as running. Give each one's final state."
    remaining = time_left(period, judgement.current_age)
    text = f"The unit on test must reach {limit}: {remaining} more."
    if judgement.elapsed_unused:
        text += " After a removed or suspended unit, the next needs its own row; --elapsed does not credit it."
    return text


def warnings(judgement: Judgement) -> list[str]:
    """A warning if the log goes on after the verdict."""
    if not judgement.units_after_end:
        return []
    units = counted(judgement.units_after_end, "unit")
    return [f"The log has {units} after the test's end, which the verdict does not count."]
