"""Why a verdict of accept may not be acted on."""

from collections.abc import Callable, Iterator

from ..base.errors import LogError
from ..base.wording import format_rounded
from ..model.log import Doubt, Log
from ..model.results import Decision

Decide = Callable[[Log], Decision]
_EXACT_CURE = 'Add a last_ok column or, if each failure was seen as it happened, put failure_times = "exact" in a map.'


def open_doubts(log: Log, decision: Decision, decide: Decide) -> list[str]:
    """The message of each doubt about the log that could matter to this decision."""
    messages = []
    for doubt in log.doubts:
        if doubt.other is None:
            messages.append(doubt.message)
        elif _matters(doubt, doubt.other, decision, decide):
            if doubt.refuses:
                raise LogError(doubt.message)
            messages.append(doubt.message)
    return list(dict.fromkeys(messages))


def _matters(doubt: Doubt, other: Log, decision: Decision, decide: Decide) -> bool:
    if decision.verdict != "accept" and not doubt.refuses:
        return False
    try:
        return decide(other).verdict != decision.verdict
    except LogError:
        return True


def rests_on_exact_times(log: Log, decide: Decide) -> bool:
    """Whether an accept would be lost if each failure had come just after its unit's previous reading."""
    inspected = log.with_readings_as_last_ok()
    return inspected is not None and decide(inspected).verdict != "accept"


def failure_time_holds(log: Log, decision: Decision, decide: Decide) -> Iterator[str]:
    """A failure's time may be only when it was found, unless the sheet has a place to say otherwise."""
    if log.exact_times:
        return
    previous = log.previous_readings()
    uncounted = sum(event.count for event in log.events if event.state == "failed") - decision.failures
    for event in sorted(previous, key=lambda event: event.time, reverse=True):
        if uncounted <= 0:
            break
        uncounted -= event.count
        earlier = decide(log.with_last_ok({event: previous[event]}))
        if earlier.verdict != "accept" or earlier.failures > decision.failures:
            yield (
                f"The failure at {format_rounded(event.time, 10)} in row {event.row} is after the test's end, but may "
                "have come "
                f"before it. {_EXACT_CURE}"
            )
            return
    if rests_on_exact_times(log, decide):
        yield (
            "A failure may have come at any time since its unit's previous reading, and would then reject. "
            f"{_EXACT_CURE}"
        )
