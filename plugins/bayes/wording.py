"""The reasons and warnings of both Bayesian life tests."""

from reliplan.plugin import Rounding, counted, number, percent, time_left

from .judging import Judgement


def reason(judgement: Judgement, period: float, time_unit: str) -> str:
    """Why the verdict is what it is or, while the test continues, what is still needed."""
    limit = f"{number(period)} {time_unit}"
    if judgement.verdict == "reject":
        return f"{counted(judgement.failures, 'unit')} failed without outlasting {limit}, which ends the test."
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


def misses_guarantee(worst_risk: float, needed: float, time_unit: str) -> str:
    """The warning on a hybrid plan that promises its confidence for every lot, and is too short for that."""
    return (
        f"This plan does not keep its guarantee: the worst result that passes leaves a risk of {percent(worst_risk)}. "
        f"{_longer_test(needed, time_unit)}"
    )


def not_demonstrated(risk: float, needed: float, time_unit: str) -> str:
    """The hold on a lot that such a plan passes."""
    return (
        "The test was passed, but the requirement is not demonstrated: the confidence after this result is only "
        f"{percent(1 - risk)}. {_longer_test(needed, time_unit)}"
    )


def _longer_test(needed: float, time_unit: str) -> str:
    return f"Raise test.total_time to {number(Rounding().up(needed))} {time_unit}."
