"""A comparison in words and tables, for the terminal and the document alike."""

from collections.abc import Callable
from functools import partial

import attrs

from ..analysis.comparison import Comparison
from ..base.wording import format_rounded, percent
from ..model.procedure import Table


@attrs.frozen
class _Column:
    field: str
    title: str
    show: Callable[[float], str] = format_rounded
    if_none: str = "-"

    def cell(self, value: float | None) -> str:
        return self.if_none if value is None else self.show(value)


def _columns(clock: str) -> list[_Column]:
    return [
        _Column("units", "Units", partial(format_rounded, digits=8)),
        _Column("longest_time", "Longest", if_none="no limit"),
        _Column("expected_time_at_requirement", "Expected, bad lot"),
        _Column("expected_time_at_goal", "Expected, good lot"),
        _Column("prior_expected_time", "Expected, prior"),
        _Column("unit_time", f"Unit-{clock}, most", if_none="no limit"),
        _Column("consumer_risk", "Consumer's risk", partial(percent, digits=3)),
        _Column("producer_risk", "Producer's risk", partial(percent, digits=3)),
    ]


def tables(comparison: Comparison) -> list[Table]:
    """The plans' figures, and then their curves at any further qualities."""
    rows = comparison.rows
    columns = [each for each in _columns(comparison.clock) if any(getattr(row, each.field) is not None for row in rows)]
    cells = [[row.label, *(column.cell(getattr(row, column.field)) for column in columns)] for row in rows]
    main = Table(["Plan", *(column.title for column in columns)], cells, note=_key(comparison))
    return [main, _at_extra_points(comparison)] if comparison.extra_points else [main]


def _key(comparison: Comparison) -> str:
    measure = comparison.claim.measure
    if measure.timed:
        lengths = f"Times are calendar {comparison.clock} on the test clock."
    else:
        lengths = "Lengths are in units tested."
    if measure.outcome:
        basis = f"The risk is the chance that it is untrue that {measure.outcome}."
    else:
        basis = "Both risks are classical."
    bad, good = measure.describe(comparison.claim.required), measure.describe(comparison.good)
    return f"{lengths} {basis} A bad lot has {bad}, and a good lot {good}."


def _at_extra_points(comparison: Comparison) -> Table:
    titles = [comparison.claim.measure.label]
    lines = [[comparison.claim.measure.show(at)] for at in comparison.extra_points]
    for row in comparison.rows:
        titles += [f"{row.label}: chance", f"{row.label}: expected"]
        for line, point in zip(lines, row.points[2:], strict=True):
            line += [percent(point.probability), format_rounded(point.expected_time)]
    return Table(titles, lines)


def notes(comparison: Comparison) -> list[str]:
    winners = []
    if comparison.shortest:
        winners.append(f"Shortest on average for a good product: {comparison.shortest}.")
    if comparison.kindest:
        winners.append(f"Kindest to a good product: {comparison.kindest}.")
    return [*winners, *comparison.notes]
