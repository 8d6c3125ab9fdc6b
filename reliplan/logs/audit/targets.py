"""Title and footer lines that ask for more than was done, or for more than the spec does."""

import re
from collections.abc import Iterator, Sequence

from ...base.wording import brief
from ..amounts import number_in
from ..proposal import Proposal
from ..sheets import Row
from ..vocabulary import finder, plain
from .fields import fields_of

# Instruments are set to within a few percent.
_ENOUGH = 0.95


def questions(proposal: Proposal, lines: Sequence[Row]) -> Iterator[str]:
    yield from _stricter_limits(proposal, lines)
    yield from _missed_targets(lines)
    yield from _offsets(proposal, lines)


def _offsets(proposal: Proposal, lines: Sequence[Row]) -> Iterator[str]:
    """A tare beside values that are judged, unless their title calls them net."""
    values = proposal.one("value") if proposal.needs.typed else None
    if values is None or finder("parts.net").search(plain(values.text)):
        return
    stated = [(f"row {row}", label, value) for row, cells in lines for label, value in fields_of(cells)]
    stated += [(column.label, column.text, " ".join(map(str, column.sample))) for column in proposal.passed_over]
    for place, label, value in stated:
        if finder("parts.offsets").search(plain(f"{label} {value[:100]}")) and re.search("[1-9]", value):
            yield (
                f'"{brief(label or value)}" may have to come off each value. Take it off or, if that is done, add '
                f'--ignore "{place}".'
            )


def _stricter_limits(proposal: Proposal, lines: Sequence[Row]) -> Iterator[str]:
    """As "LSL: 12" is, where the spec's lower limit is 10."""
    lower, upper = proposal.needs.limits
    for row, cells in lines if proposal.needs.typed else ():
        for label, value in fields_of(cells):
            stated = number_in(value)
            if stated is None or not finder("parts.spec_limits").search(plain(label)):
                continue
            is_above = lower is not None and stated > lower and finder("parts.lowest").search(plain(label))
            is_below = upper is not None and stated < upper and finder("parts.highest").search(plain(label))
            if is_above or is_below:
                yield (
                    f'Row {row} gives "{brief(label)}" as {brief(value)}, which is stricter than the spec\'s limit. '
                    f'Mend one of them, or add --ignore "row {row}".'
                )


def _missed_targets(lines: Sequence[Row]) -> Iterator[str]:
    """As "Required pressure: 300 kPa" above "Actual pressure: 30 kPa"."""
    asked: dict[tuple[str, str], tuple[float, str]] = {}
    done: list[tuple[tuple[str, str], float, str, int]] = []
    for row, cells in lines:
        for label, value in fields_of(cells):
            amount = re.fullmatch(r"(\d+(?:\.\d{1,2})?) ?(\D*)", value)
            quantity = " ".join(finder("titles.planned", "parts.actual").sub(" ", plain(label)).split())
            if not (amount and quantity):
                continue
            key = (quantity, plain(amount[2]))
            if finder("titles.planned").search(plain(label)):
                asked[key] = (float(amount[1]), value)
            elif finder("parts.actual").search(plain(label)):
                done.append((key, float(amount[1]), value, row))
    for key, reached, value, row in done:
        if key in asked and reached < _ENOUGH * asked[key][0]:
            yield (
                f'Row {row} gives "{brief(value)}" where the sheet asks for "{brief(asked[key][1])}". Repeat the test '
                f'or, if that is enough, add --ignore "row {row}".'
            )
