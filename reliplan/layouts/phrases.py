"""The phrases, reasons and warnings that the layouts share."""

from ..base.wording import counted, format_rounded, listed, number
from ..maths.exact import as_typed
from ..maths.rounding import Rounding
from ..model.boundary import Boundary, Crossing
from ..model.event import Event

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_MOST_RULES_SPELT_OUT = 3


def nth_failure(count: int) -> str:
    """ "the second failure", or "failure number 12"."""
    if count <= len(_ORDINALS):
        return f"the {_ORDINALS[count - 1]} failure"
    return f"failure number {count}"


def nth_failure_label(count: int) -> str:
    """ "Second failure", or "Failure number 12", to head a step."""
    if count <= len(_ORDINALS):
        return f"{_ORDINALS[count - 1].title()} failure"
    return f"Failure number {count}"


def at_most(count: int) -> str:
    return f"at most {counted(count, 'failure')}" if count else "no failure"


def failures_found(count: int) -> str:
    return counted(count, "failure") if count else "no failure"


def accept_rule(boundary: Boundary, clock: str) -> str:
    """When to accept, to follow "at": "500 hours with no failure"."""
    bands = list(boundary.bands())
    if len(set(boundary.accept_at)) == 1:
        return f"{number(bands[0][2])} {clock} with {at_most(boundary.allowed_failures)}"
    rules = [f"{number(time)} {clock} with {at_most(last)}" for _, last, time in bands[:_MOST_RULES_SPELT_OUT]]
    if len(bands) > _MOST_RULES_SPELT_OUT:
        return f"{rules[0]}, or the decision table's ACCEPT number for the failures so far"
    return listed(rules)


def reject_rule(boundary: Boundary, clock: str) -> str:
    """When to reject, to follow "at": "the second failure"."""
    fatal = nth_failure(boundary.allowed_failures + 1)
    if not boundary.reject_by:
        return fatal
    if boundary.allowed_failures == 1:
        return f"a first failure that comes at {number(boundary.reject_by[1])} {clock} or earlier, or at {fatal}"
    return f"a failure that comes at or before its REJECT number in the decision table, or at {fatal}"


def rejection(boundary: Boundary, end: Crossing, clock: str, found_late: Event | None) -> str:
    """The reason for a reject. `found_late` is the failure that gives it, if that was found at an inspection."""
    deciding = boundary.deciding_failure(end)
    failure = nth_failure(deciding).capitalize()
    if found_late:
        last_ok, time = (format_rounded(reading, 12) for reading in (found_late.shown, found_late.time))
        when = f"just after {last_ok}" if last_ok == time else f"between {last_ok} and {time}"
        came = f"{failure} came {when} {clock}"
    else:
        came = f"{failure} came at {format_rounded(end.reading, 12)} {clock}"
    if deciding > boundary.allowed_failures:
        spans_the_end = found_late and found_late.time > max(boundary.accept_at)
        unchecked = " No check shows that it came after the test's end." if spans_the_end else ""
        return f"{came}, and the plan allows {at_most(boundary.allowed_failures)}.{unchecked}"
    limit = f"{number(boundary.reject_by[deciding])} {clock}"
    if found_late:
        return f"{came}, so it counts as coming before the limit of {limit}."
    return f"{came}, which is not later than the limit of {limit}."


def time_left(target: float, reached: float, stations: int = 1) -> str:
    """Write the time still to run. It is rounded up, so that a test run for that long does reach its target.

    Args:
        target: The reading to reach.
        reached: The reading now.
        stations: How many stations share the time.
    """
    left = float((as_typed(target) - as_typed(reached)) / stations)
    whole_digits = len(str(int(left)))
    return number(Rounding(digits=max(whole_digits, 10 if stations == 1 else 4)).up(left))


def late_failures(failures: int) -> list[str]:
    """The warning for this many failures after the boundary was crossed, or no warning for none."""
    if failures <= 0:
        return []
    return [f"The log has {counted(failures, 'failure')} after the test's end, which the verdict does not count."]


def excess_units(listed_units: int, planned: int) -> list[str]:
    """The warning for a log that lists more units than the plan has, or no warning if it does not."""
    if listed_units <= planned:
        return []
    return [f"The log lists {listed_units} units and the plan has {planned}. A failure of any of them counts."]
