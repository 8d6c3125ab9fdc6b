"""Figures in a title or a footer that the rows do not bear out: a yield, a count, a mean, a lowest or a highest."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence

from ...base.wording import brief, format_rounded
from ...model.log import Log
from ..amounts import number_in
from ..cells import text_of
from ..labels import first_filled
from ..proposal import Proposal
from ..sheets import Row
from ..titles import read_title
from ..vocabulary import finder, plain, spelling, spellings
from .fields import fields_of

_OF_VALUES: Mapping[str, Callable[[Sequence[float]], float]] = {
    "parts.lowest": min,
    "parts.highest": max,
    "parts.mean": statistics.fmean,
}


def questions(proposal: Proposal, log: Log, lines: Sequence[Row]) -> Iterator[str]:
    if not lines:
        return
    if all(event.state not in ("failed", "removed") for event in log.events):
        yield from _short_yields(lines)
    if proposal.needs.typed and proposal.has("value"):
        yield from _other_statistics(proposal, log, lines)


def _short_yields(lines: Sequence[Row]) -> Iterator[str]:
    """Where every unit is good, a share of them is all or none."""
    for row, cells in lines:
        for label, value in fields_of(cells):
            is_a_share = read_title(label, None).kind == "share" and not finder("titles.planned").search(plain(label))
            if is_a_share and number_in(value) not in (None, 0, 100) and value not in ("1", "1.0", "1.00"):
                yield (
                    f'Row {row} gives "{brief(label)}" as {brief(value)}, but no row has a failure. Log any, or add '
                    f'--ignore "row {row}".'
                )


def _other_statistics(proposal: Proposal, log: Log, lines: Sequence[Row]) -> Iterator[str]:
    """A statistic that the rows do not give shows that a value was changed or deleted after it was worked out."""
    column = proposal.roles["value"][0]
    values = [value for event in log.events if isinstance(value := event.extra.get("value"), int | float)]
    if not values:
        return
    for row, cells in lines:
        label = text_of(cells[first_filled(cells)])
        text = text_of(column.cell(cells))
        stated = number_in(text)
        if stated is None or stated in proposal.needs.limits or row < proposal.table.header_row:
            continue
        actual = _statistic(label, values)
        last_digit = 10.0 ** -len(format_rounded(stated, 9).partition(".")[2])
        if actual is not None and abs(actual - stated) > max(0.99 * last_digit, 1e-8 * abs(stated)):
            yield (
                f'Row {row} gives "{brief(label)}" as {brief(text)}, but the rows give {format_rounded(actual, 6)}. '
                f'See that they have every value, or add --ignore "row {row}".'
            )


def _statistic(label: str, values: Sequence[float]) -> float | None:
    if read_title(label, None).kind == "loose_count":
        return len(values)
    for words, statistic in _OF_VALUES.items():
        if finder(words).search(plain(label)) and spelling(label) in spellings("parts.statistics"):
            return statistic(values)
    return None
