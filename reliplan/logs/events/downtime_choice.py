"""Whether downtime is taken off the times, and what the user is told or asked about it."""

from collections.abc import Callable, Sequence

import attrs

from ...base.wording import format_rounded, listed
from ...model.log import Doubt, Log
from ..proposal import Proposal
from .body import Body
from .downtime import Downtime, by_row, downtimes_in, failures_with_none, in_columns, less_downtime
from .findings import see_also
from .values import exact_sum

Regroup = Callable[[Body, Log], Log]
_MOST_PLACES_NAMED = 12
_SUBTRACT = 'make downtime = "subtract" the first line of a file map.toml, and use --map map.toml'


def settled(proposal: Proposal, body: Body, log: Log, regroup: Regroup) -> Log:
    """The log that `regroup` makes of the rows, with or without their downtime as the map says."""
    found = downtimes_in(proposal, body)
    subtracts = proposal.given.settings.downtime == "subtract"
    if subtracts and not (found or proposal.has("downtime")):
        raise proposal.refusal(
            'the map says downtime = "subtract", but no column is known to hold downtime. Name it under [columns], as '
            'downtime = "its title"; or delete that line, if the times leave it out already.'
        )
    log = attrs.evolve(log, warnings=[*log.warnings, *_about_spans(proposal, body)])
    if not found:
        return regroup(body, log)

    def less(downtimes: Sequence[Downtime]) -> Log:
        shorter = attrs.evolve(body, events=less_downtime(proposal, body, downtimes), stops=by_row(downtimes))
        by_the_rows = regroup(shorter, attrs.evolve(log, elapsed=None))
        elapsed = _elapsed_less(by_the_rows, log.elapsed, downtimes)
        return by_the_rows if elapsed is None else regroup(shorter, attrs.evolve(log, elapsed=elapsed))

    longest = failures_with_none(proposal, body, found) if proposal.needs.total_time else []
    unknown = sorted(each.row for each in longest)
    at_worst = less([*found, *longest])
    if subtracts:
        shortened = less(found) if longest else at_worst
        return _taken_off(proposal, _with_word_on_elapsed(shortened, log.elapsed), found, unknown, at_worst)
    return _left_in(proposal, regroup(attrs.evolve(body, stops=by_row(found)), log), found, unknown, at_worst)


def _elapsed_less(log: Log, elapsed: float | None, downtimes: Sequence[Downtime]) -> float | None:
    """The clock that gave --elapsed ran on too. On units' own clocks it would give their downtime back, so it goes."""
    if elapsed is None or not log.total_time:
        return None
    left = exact_sum([elapsed, *(-downtime.time for downtime in downtimes)])
    return left if all(event.time < left for event in log.events) else None


def _with_word_on_elapsed(log: Log, given: float | None) -> Log:
    if given is None:
        return log
    warning = "The downtime comes off --elapsed too, so give that as the clock shows it, with the downtime in it."
    return attrs.evolve(log, warnings=[warning, *log.warnings])


def _about_spans(proposal: Proposal, body: Body) -> list[str]:
    """Between two dates downtime must come off. Between two readings, the meter may have left it out already."""
    found = in_columns(body, body.findings.taken_off)
    if not found or proposal.roles["end"][0].holds_dates:
        return []
    return [
        f"The downtime, {_in_all(proposal, found)} in all, was taken off what the meters gained. If they stood still "
        f"meanwhile, add {_flags(found)}."
    ]


def _taken_off(proposal: Proposal, log: Log, found: Sequence[Downtime], unknown: Sequence[int], at_worst: Log) -> Log:
    warning = (
        f"The downtime, {_in_all(proposal, found)} in all, was taken off, as the map says that the times include it."
    )
    log = attrs.evolve(log, warnings=[warning, *log.warnings])
    if not unknown:
        return log
    message = (
        f"No downtime was found for the failure in row {unknown[0]}, as it was for others. Write how long the unit "
        f"stood still, up to the last reading if it still does, in figures.{see_also(unknown[1:])}"
    )
    return attrs.evolve(log, doubts=[*log.doubts, Doubt(message, at_worst)], warnings=[message, *log.warnings])


def _left_in(proposal: Proposal, log: Log, found: Sequence[Downtime], unknown: Sequence[int], at_worst: Log) -> Log:
    """Even where the verdict is the same either way, the figures are not."""
    shown = f"The sheet shows {_in_all(proposal, found)} of downtime, by {listed(_places(found), 'and')}"
    if unknown:
        shown += f", and does not say how much for the failure in row {unknown[0]}"
    message = (
        f"{shown}. If the times still include it, as when a meter runs on, {_SUBTRACT}. If they leave it out, add "
        f"{_flags(found)}. If only some do, use the map and ignore those cells."
    )
    warning = (
        f"{shown}. It was not taken off, which is right if the times leave it out. If they still include it, the "
        f"figures are too good: {_SUBTRACT}."
    )
    if unseen := [downtime for downtime in found if not downtime.is_repair]:
        repairs = [downtime for downtime in found if downtime.is_repair]
        message = (
            f"{shown}, which was not taken off. Of that, {_in_all(proposal, unseen)} lie between a unit's last good "
            f"check and its failure being found, and must come off even if the meters stop for repairs: {_SUBTRACT}."
        )
        if repairs:
            message += f" If they do stop, add {_flags(repairs)} too."
        warning = f"The figures are too good. {message}"
    return attrs.evolve(log, doubts=[*log.doubts, Doubt(message, at_worst)], warnings=[warning, *log.warnings])


def _places(found: Sequence[Downtime]) -> list[str]:
    in_order = sorted(found, key=lambda each: each.row)
    places = dict.fromkeys(f'"{downtime.place}"' for downtime in in_order)
    return list(places)[:_MOST_PLACES_NAMED]


def _flags(found: Sequence[Downtime]) -> str:
    return " ".join(f"--ignore {place}" for place in _places(found))


def _in_all(proposal: Proposal, found: Sequence[Downtime]) -> str:
    return f"{format_rounded(exact_sum(downtime.time for downtime in found), 10)} {proposal.needs.time_unit}"
