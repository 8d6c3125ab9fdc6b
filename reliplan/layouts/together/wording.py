"""A test's standing as a decision, with its reason and its step."""

from ...base.wording import counted, number
from ...model.boundary import Boundary
from ...model.results import Decision
from .. import phrases
from .judging import Standing


def decision(standing: Standing, boundary: Boundary, unit: str) -> Decision:
    end = standing.end
    warnings = phrases.late_failures(standing.late_failures)
    if warnings and standing.removed:
        warnings[0] += " That is by each unit's own clock, whichever failed first on the bench."
    if standing.listed > standing.needed + standing.removed:
        warnings += phrases.excess_units(standing.listed, standing.needed)
    step: str = end.kind
    if standing.verdict == "reject":
        reason = phrases.rejection(boundary, end, unit, standing.found_late)
    elif standing.verdict == "accept":
        units, failures = counted(standing.needed, "unit"), phrases.failures_found(end.failures)
        reason = f"The test of {units} reached {number(end.reading)} {unit} with {failures}."
    else:
        reason = _what_is_left(standing, unit)
        step = _next_step(standing)
    return Decision(
        standing.verdict,
        reason,
        step,
        failures=end.failures,
        reading=standing.reading,
        continue_until=end.reading if standing.verdict == "continue" else None,
        warnings=warnings,
        path=end.path,
    )


def _what_is_left(standing: Standing, unit: str) -> str:
    aim = f"{counted(standing.short, 'unit')} must still reach {number(standing.end.reading)} {unit}"
    if standing.unlisted:
        return f"{aim}. The log shows no time for {counted(standing.unlisted, 'unit')}: add rows, or give --elapsed."
    if standing.running_will_do:
        return f"{aim}: {phrases.time_left(standing.end.reading, standing.reading)} {unit} more, if nothing else fails."
    if standing.replaced:
        return f"{aim}. A fresh unit takes the place of a removed one, and needs its own row."
    left = phrases.time_left(standing.end.reading, standing.reading)
    return (
        f"{aim}: up to {left} {unit} more. A unit that is logged as passed or suspended counts only to its own time, "
        "even with --elapsed."
    )


def _next_step(standing: Standing) -> str:
    if standing.replaced:
        return "removed"
    return "continue" if standing.end.failures else "run"
