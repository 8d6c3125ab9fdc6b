"""Why a verdict of accept may not be acted on."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import attrs

from ..base.errors import LogError
from ..base.wording import format_rounded
from ..model.event import Event, name_key
from ..model.log import Doubt, Log
from ..model.results import Decision

Decide = Callable[[Log], Decision]
_MOST_NAMES_COMPARED = 10_000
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
        otherwise = decide(other)
    except LogError:
        return True
    if otherwise.verdict != decision.verdict:
        return True
    # A hold that only the other reading has matters too, but is no ground to refuse the log.
    has_a_new_hold = bool(otherwise.holds) and not decision.holds
    return has_a_new_hold and not doubt.refuses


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
        # Where each group has its own clock, the latest failure may be one that counts.
        if _counts(event, log, decision, decide):
            continue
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


def _counts(failure: Event, log: Log, decision: Decision, decide: Decide) -> bool:
    events = [attrs.evolve(event, state="suspended") if event is failure else event for event in log.events]
    return decide(attrs.evolve(log, events=events)).failures < decision.failures


def repeated_names(log: Log) -> list[str]:
    """A name that was typed twice leaves a test one unit short, and is hard to find in a long list."""
    rows: dict[tuple[str, str, float], list[int]] = defaultdict(list)
    for event in () if log.total_time else log.events[:_MOST_NAMES_COMPARED]:
        if event.unit:
            rows[name_key(event.unit), event.state, event.time].append(event.row)
    repeated = [found for found in rows.values() if len(found) > 1]
    if not repeated or 2 * len(repeated) > len(rows):  # Then each unit has a row for each step of its test.
        return []
    first, second, *_ = repeated[0]
    return [f"Rows {first} and {second} name the same unit, which counts once. Mend the name if they are two units."]
