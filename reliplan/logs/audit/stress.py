"""Units that the sheet shows to have been cooler than the spec's acceleration counts on."""

import re
import unicodedata
from collections.abc import Iterator

from ...base.wording import format_rounded
from ..cells import text_of
from ..events import Body
from ..proposal import Proposal
from ..sheets import Cell
from ..states import ALIVE
from ..table import Column

# A chamber is held to within a few degrees.
_SLACK = 5
# A column that is never above this is the room's, or that of the bench where units are measured.
_WARM_ROOM = 40
_CELSIUS = re.compile(r"°\s?C|deg ?C|[(\[]C[)\]]|celsius", re.IGNORECASE)


def questions(proposal: Proposal, body: Body) -> Iterator[str]:
    planned = proposal.needs.test_celsius
    columns = [column for column in proposal.passed_over if _is_stress(column)] if planned is not None else []
    if planned is None or not columns:
        return
    good_rows = {event.row for event in body.events if event.state in ALIVE and event.time}
    for row, cells in proposal.table.body():
        found = [(celsius, column) for column in columns if (celsius := _celsius(column.cell(cells))) is not None]
        hottest, column = max(found, key=lambda pair: pair[0], default=(planned, columns[0]))
        if row in good_rows and hottest < planned - _SLACK:
            yield (
                f"In row {row}, {column} is {format_rounded(hottest, 10)} °C, but the spec counts on "
                f"{format_rounded(planned, 10)} °C. Judge such units by a spec with their own temperature or, if this "
                f'is not the temperature on test, add --ignore "{column.label}".'
            )
            return


def _is_stress(column: Column) -> bool:
    texts = [unicodedata.normalize("NFKC", text) for text in (column.text, *map(text_of, column.sample[:1]))]
    is_hot = any((_celsius(cell) or 0) > _WARM_ROOM for cell in column.sample)
    return is_hot and any(map(_CELSIUS.search, texts))


def _celsius(cell: Cell) -> float | None:
    """The number that a cell starts with, as in "125", "125 °C" or "85 °C / 85% RH"."""
    found = re.match(r"[+-]?\d{1,4}(?:[.,]\d+)?", text_of(cell))
    return float(found[0].replace(",", ".")) if found else None
