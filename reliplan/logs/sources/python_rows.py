"""Logs that a program gives: a data frame, mappings, or lists under a header."""

import datetime
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import islice
from typing import Any

from ...base import limits
from ...base.errors import LogError
from ..sheets import MOST_COLUMNS, TOO_MANY_ROWS, Cell, Sheet, as_cell

NAME = "The log"


def sheets(given: Any) -> list[Sheet]:
    """One sheet, or none if there is not even a header."""
    rows = _rows(given)
    if not rows:
        return []
    if len(rows) > limits.LOG_ROWS + 1:
        raise LogError(f"{NAME} {TOO_MANY_ROWS}")
    first_number = 1
    if all(isinstance(row, Mapping) for row in rows):
        header = list({name: None for row in rows for name in row})[:MOST_COLUMNS]
        rows = [header, *([row.get(name) for name in header] for row in rows)]
        first_number = 0  # So that the first mapping is row 1.
    if any(isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) for row in rows):
        raise LogError(
            'Each row of the log must be a mapping such as {"time": 260, "state": "failed"}, or a list under a header.'
        )
    cells = [[_cell(value) for value in row] for row in rows]
    return [Sheet(NAME, partial(enumerate, cells, first_number))]


def _rows(given: Any) -> list[Any]:
    if hasattr(given, "columns") and hasattr(given, "itertuples"):  # pandas
        frame = given.reset_index() if any(given.index.names) else given
        return [list(frame.columns), *frame.itertuples(index=False, name=None)]
    if hasattr(given, "columns") and hasattr(given, "iter_rows"):  # polars
        return [list(given.columns), *given.iter_rows()]
    if isinstance(given, Iterable) and not isinstance(given, Mapping | bytes):
        return [row._asdict() if hasattr(row, "_asdict") else row for row in islice(given, limits.LOG_ROWS + 2)]
    raise LogError(f"The log is a {type(given).__name__}; give a path, a list of rows, or a data frame.")


def _cell(value: object) -> Cell:
    # A data frame that was read from Excel holds a time of over 24 hours as a day early in 1900.
    if isinstance(value, datetime.datetime) and value.year == 1900 and value.month < 3:
        return value.replace(tzinfo=None) - datetime.datetime(1899, 12, 31)
    return as_cell(value)
