"""The reasons and warnings of a progressive test."""

from reliplan.plugin import Rounding, counted, excess_units, figure, late_failures, number

from .judging import Departure, Finding, Judgement
from .model import ProgressivePlan


def reason(judgement: Judgement, plan: ProgressivePlan, time_unit: str) -> str:
    """Why the verdict is what it is or, while the test continues, what is still needed."""
    finding = judgement.finding
    score = figure(judgement.score, 6)
    constant = number(plan.acceptance_constant)
    if finding is Finding.NEEDS_FAILURES:
        more = counted(plan.failures - judgement.logged_failures, "more failure")
        return f"The test runs until failure {plan.failures}: {more}, or until all units are off."
    if finding is Finding.NEEDS_FRESH_UNITS:
        failures = counted(plan.failures, "failure")
        return (
            f"The score is {score}, short of {constant}, with fewer than {failures}. "
            "The engineer must say whether to test fresh units, or to give up."
        )
    if finding is Finding.NEEDS_READINGS:
        end = number(Rounding(digits=6).up(judgement.end))
        return (
            f"Each unit still on test must be shown to reach {end} {time_unit}; the least shown is "
            f"{figure(judgement.least_running, 10)}. Add their rows, or give --elapsed."
        )
    if finding is Finding.TOO_LOW:
        if judgement.least_running < judgement.end:
            return f"At failure {plan.failures} the score is at most {score}, short of {constant}."
        return f"At failure {plan.failures} the score is {score}, short of {constant}."
    if finding is Finding.ENOUGH_EARLY and judgement.ran_out:
        whole = figure(judgement.whole_score, 6)
        return f"Every unit is off before failure {plan.failures}, and the score is {whole}, at least {constant}."
    if finding is Finding.ENOUGH_EARLY:
        end = figure(judgement.end, 6)
        return f"The score reached {constant} at {end} {time_unit}, before failure {plan.failures}."
    return f"At failure {plan.failures} the score is {score}, which is at least {constant}."


def warnings(judgement: Judgement, plan: ProgressivePlan) -> list[str]:
    """Each way in which the log differs from the plan."""
    return [
        *_other_removals(judgement.departure, lacks_rows=judgement.listed < plan.units),
        *late_failures(0 if judgement.ran_out else judgement.logged_failures - judgement.failures),
        *excess_units(judgement.listed, plan.units),
    ]


def _other_removals(departure: Departure | None, lacks_rows: bool) -> list[str]:
    if departure is None:
        return []
    if departure.logged == departure.planned:
        problem = "The log's removals differ from the scheme: some are not at the time of their failure."
    else:
        problem = (
            f"The log's removals differ from the scheme: {departure.logged} came off before the end with no "
            f"relevant failure, where the scheme has {departure.planned} for these failures."
        )
    cure = " See that each withdrawn unit has a row." if lacks_rows else ""
    return [f"{problem} The verdict uses the times logged.{cure}"]
