"""A comparison in words and tables, for the terminal and the document alike."""

import json
from collections.abc import Callable, Iterator
from functools import partial

import attrs

from ..analysis.comparison import Comparison
from ..base.wording import format_rounded, listed, percent
from ..model.procedure import Table

_ALMOST_AS_CHEAP = 1.01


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
        _Column("expected_time_at_requirement", "Mean length, bad lot"),
        _Column("expected_time_at_goal", "Mean length, good lot"),
        _Column("prior_expected_time", "Mean length, prior"),
        _Column("unit_time", f"Most unit-{clock}", if_none="no limit"),
        _Column("consumer_risk", "Consumer's risk", partial(percent, digits=3)),
        _Column("producer_risk", "Producer's risk", partial(percent, digits=3)),
    ]


def tables(comparison: Comparison) -> list[Table]:
    """The plans' figures, and then their curves at any further qualities."""
    rows = comparison.rows
    columns = [each for each in _columns(comparison.clock) if any(getattr(row, each.field) is not None for row in rows)]
    if comparison.budget and comparison.budget.has_costs:
        columns.insert(0, _Column("cost", "Cost", partial(format_rounded, digits=6), if_none="no limit"))
    if comparison.budget:
        columns.insert(0, _Column("fits", "Fits", lambda fits: "yes" if fits else "NO"))
    cells = [[row.label, *(column.cell(getattr(row, column.field)) for column in columns)] for row in rows]
    main = Table(["Plan", *(column.title for column in columns)], cells, note=_key(comparison))
    return [main, _at_extra_points(comparison)] if comparison.extra_points else [main]


def _key(comparison: Comparison) -> str:
    measure = comparison.claim.measure
    if measure.timed:
        lengths = (
            f"Times are the {comparison.clock} that the test takes, at the longest or on average (its mean length)."
        )
    else:
        lengths = "Lengths are in units tested."
    if measure.outcome:
        basis = f"The risk is the chance that it is untrue that {measure.outcome}."
    else:
        basis = "The risks are the chances of accepting a bad lot, and of rejecting a good one."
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
    if comparison.cheapest and comparison.budget and comparison.budget.has_costs:
        winners.append(f"Cheapest: {comparison.cheapest.label}, at {format_rounded(comparison.cheapest.cost or 0, 6)}.")
        winners += _near_ties(comparison)
    if comparison.shortest:
        winners.append(f"Shortest on average for a good product: {comparison.shortest}.")
    if comparison.kindest:
        risks = {
            row.label: percent(row.producer_risk, 3)
            for row in comparison.rows
            if row.producer_risk and row.fits is not False
        }
        equals = [
            label for label in risks if label != comparison.kindest and risks[label] == risks.get(comparison.kindest)
        ]
        tie = f" It is all but level with {listed(equals, 'and')}." if equals else ""
        winners.append(f"Least likely to reject a good product: {comparison.kindest}.{tie}")
    return [*_misfits(comparison), *winners, *comparison.notes]


def _near_ties(comparison: Comparison) -> list[str]:
    best = comparison.cheapest
    assert best and best.cost is not None
    others = [row for row in comparison.rows if row.fits and row is not best and row.cost is not None]
    close = [row.label for row in others if best.cost <= (row.cost or 0) <= best.cost * _ALMOST_AS_CHEAP]
    if not close:
        return []
    notes = [f"Within 1% of that cost: {listed(close, 'and')}. Choose the one that is simplest to run."]
    for label in close:
        family, keys = _spec_lines(comparison, label)
        in_test = f", and under [test] {listed(keys, 'and')}" if keys else ""
        notes.append(f"To have {label}, write {family}{in_test}.")
    return notes


def _spec_lines(comparison: Comparison, label: str) -> tuple[str, list[str]]:
    """The line that names a plan's family, and those of its [test] table."""
    plan = comparison.plan_of(label)
    test = plan.given.get("test", {})
    keys = [f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in test.items() if name != "boundary"]
    return f'family = "{plan.family.name}"', keys


def _misfits(comparison: Comparison) -> Iterator[str]:
    """Why a plan is left out of the choice, where others fit. If none does, the comparison's own note says why."""
    if not (comparison.budget and any(row.fits for row in comparison.rows)):
        return
    for row in comparison.rows:
        if not row.fits:
            plan = comparison.plan_of(row.label)
            excess = plan.demand.excess(comparison.budget, comparison.clock)
            yield f"Does not fit the budget: {row.label} takes {', and '.join(excess)}."


def winning_lines(comparison: Comparison) -> tuple[str, list[str]] | None:
    """With a budget, what to say of the best plan that fits, and the lines of a spec that give it."""
    if not (comparison.budget and comparison.cheapest):
        return None
    label = comparison.cheapest.label if comparison.budget.has_costs else comparison.kindest or comparison.shortest
    family, keys = _spec_lines(comparison, label or comparison.cheapest.label)
    lines = [family, *(["", "[test]", *keys] if keys else [])]
    return f"For {label}, put these lines in the spec in place of its own:", lines
