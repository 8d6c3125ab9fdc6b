"""The limits that the procedure's definition of a failure sets for a column of measurements."""

import re
from collections.abc import Iterator, Sequence
from statistics import fmean, median

from ..amounts import Unit, amounts_in, number_in, unit_of_column
from ..table import Column
from ..vocabulary import finder, plain, stems
from .bounds import bounds_in

# Values that are all so many times a limit are of something else in the same unit.
_OTHER_QUANTITY = 3
# Values that are this close to a limit, under a title that the definition names, are surely what it limits.
_SAME_QUANTITY = 1.5

Limit = tuple[float, int]
"""A value in the column's unit; and -1 if good units are above it, 1 if below, or 0 if that is not known."""


def limits_for(definition: Sequence[str], column: Column, measured: Sequence[Column]) -> Iterator[Limit]:
    """`measured` are all the sheet's measurements, of which a limit may be for another."""
    unit, values = unit_of_column(column), _values(column)
    if unit is None or not values:
        return
    rivals = [each for each in measured if (own := unit_of_column(each)) and own.base == unit.base]
    is_unnamed = not _is_named_in(" ".join(definition), column)
    if is_unnamed and any(_is_named_in(" ".join(definition), rival) for rival in rivals):
        return
    for clause in (clause for line in definition for clause in re.split(r", or |; ", line)):
        limits = _limits_in(clause, unit)
        is_named = _is_named_in(clause, column)
        if not limits or (not is_named and any(_is_for(clause, rival, column) for rival in rivals)):
            continue
        for limit, side in limits:
            is_near = limit / _SAME_QUANTITY < median(values) < limit * _SAME_QUANTITY
            if min(values) < _OTHER_QUANTITY * limit:
                yield limit, side if is_named and is_near and unit.base != "s" else 0
            if min(values) < 0 < limit and unit.base != "c":  # An error or a drift counts in both directions.
                yield -limit, 0


def _limits_in(clause: str, unit: Unit) -> list[Limit]:
    """Two bounds are a range to keep. One describes the failure itself, unless it is what a unit "does not" do."""
    bounds = [
        (each.amount.value, each.side) for each in bounds_in(clause) if each.amount and each.amount.base == unit.base
    ]
    is_denied = finder("remarks.inability").search(plain(clause))
    if len(bounds) > 1:
        bounds = [(min(bounds)[0], -1), (max(bounds)[0], 1)]
    elif not is_denied:
        bounds = [(value, -side) for value, side in bounds]
    elif not bounds:  # As in "does not hold 500 N".
        bounds = [(amount.value, -1) for amount in amounts_in(clause) if amount.base == unit.base][:1]
    return [(float(f"{value / unit.size:.12g}"), side) for value, side in bounds]


def _is_for(clause: str, rival: Column, column: Column) -> bool:
    """Whether the clause names the rival, or gives a range that the rival keeps and the column mostly does not."""
    return _is_named_in(clause, rival) or (
        _share_in_range(clause, rival) == 1 and _share_in_range(clause, column) < 0.5
    )


def _share_in_range(clause: str, column: Column) -> float:
    unit, values = unit_of_column(column), _values(column)
    limits = _limits_in(clause, unit) if unit else []
    return fmean(limits[0][0] <= value <= limits[1][0] for value in values) if values and len(limits) > 1 else 0.0


def _values(column: Column) -> list[float]:
    return [value for cell in column.sample if (value := number_in(cell)) is not None]


def _is_named_in(clause: str, column: Column) -> bool:
    """As "Opening pressure" is in "The valve opens below 9.5 bar"."""
    name = re.sub(r"[(\[].*", "", column.text)
    return bool(stems(name) & stems(clause))
