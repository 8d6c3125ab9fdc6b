"""Title and footer lines that give what was asked for, and then less than that as what was done."""

import re
from collections.abc import Iterator, Sequence

from ...base.wording import brief
from ..sheets import Row
from ..vocabulary import finder, plain
from .asides import fields_of

# Instruments are set to within a few percent.
_ENOUGH = 0.95


def questions(lines: Sequence[Row]) -> Iterator[str]:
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
