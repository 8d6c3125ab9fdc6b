"""A test's standing as a decision, with its reason and its step."""

from ...base.wording import counted, number
from ...model.boundary import Boundary
from ...model.results import Decision
from .. import phrases
from .judging import Standing
from .ticks import TickRule

_CHECK_THE_TOTALS = (
    "A failure is known only to lie between two readings. Check that the totals leave out that unit's time since it "
    "was last seen working."
)


def decision(standing: Standing, boundary: Boundary, clock: str, stations: int, ticks: TickRule | None) -> Decision:
    end = standing.end
    warnings = phrases.late_failures(standing.late_failures)
    if standing.found_at_inspection and standing.verdict != "reject":
        warnings.append(_CHECK_THE_TOTALS)
    if standing.verdict == "continue":
        return Decision(
            "continue",
            _ticks_left(standing, ticks) if ticks else _what_is_left(standing, clock, stations),
            "continue" if end.failures else "run",
            failures=end.failures,
            reading=standing.shown,
            continue_until=end.reading,
            warnings=warnings,
            path=end.path,
        )
    if ticks and end.kind == "reject-early" and standing.found_late:
        deciding = boundary.deciding_failure(end)
        before = counted(ticks.ticks_for(standing.found_late.shown), "tick")
        reason = (
            f"{phrases.nth_failure(deciding).capitalize()} came after {before}, which is less than its REJECT number, "
            f"{ticks.reject_ticks[deciding]}."
        )
    elif standing.verdict == "reject":
        reason = phrases.rejection(boundary, end, clock, standing.found_late)
    elif ticks:
        reached = f"{counted(ticks.ticks_for(end.reading), 'tick')}, or {number(end.reading)} {clock}"
        reason = f"The test reached its ACCEPT number, {reached}, with {phrases.failures_found(end.failures)}."
    else:
        reason = f"The test reached {number(end.reading)} {clock} with {phrases.failures_found(end.failures)}."
    return Decision(
        standing.verdict,
        reason,
        end.kind,
        failures=end.failures,
        reading=standing.reading,
        warnings=warnings,
        path=end.path,
    )


def _what_is_left(standing: Standing, clock: str, stations: int) -> str:
    end = standing.end
    left = phrases.time_left(end.reading, standing.shown)
    aim = f"With {phrases.failures_found(end.failures)}, the test must reach {number(end.reading)} {clock}"
    if stations == 1:
        return f"{aim}: {left} more."
    each = phrases.time_left(end.reading, standing.shown, stations)
    return f"{aim}: {left} more, or {each} on each of {stations} stations."


def _ticks_left(standing: Standing, ticks: TickRule) -> str:
    end = standing.end
    needed = ticks.ticks_for(end.reading)
    left = ticks.ticks_for(end.reading - standing.shown)
    return (
        f"With {phrases.failures_found(end.failures)}, the test must reach {counted(needed, 'tick')}: {left} more, "
        f"which takes {counted(-(-left // ticks.stations), 'check')} if nothing fails."
    )
