"""A sample as a decision, and as the tables and the chart of a report."""

import attrs
import numpy as np

from reliplan.plugin import Chart, Decision, Event, Series, Table, counted, figure, number, percent, special

from .judging import Sample
from .model import VariablesPlan

_NORMALITY_LEVEL = 0.05
_SPREAD_LEVEL = 0.001
_MOST_POINTS = 300


def decision(sample: Sample, plan: VariablesPlan, k: float) -> Decision:
    found = _by_the_values(sample, plan, k)
    if not sample.faulty or found.verdict == "reject":
        return found
    reason = f"A unit failed and gave no value, which the plan does not allow for: {_named(sample.faulty[0])}."
    return attrs.evolve(found, reason=reason, step="faulty", assumptions_ok=False)


def _by_the_values(sample: Sample, plan: VariablesPlan, k: float) -> Decision:
    count = len(sample.values)
    warnings = _beyond_limits(sample)
    if count < plan.units:
        reason = f"The log has {counted(count, 'value')}. Measure {plan.units - count} more, to reach {plan.units}."
        return Decision("continue", reason, "measure", reading=count, continue_until=plan.units, warnings=warnings)
    if count > plan.units:
        warnings.append(
            f"The log has {count} values and the plan {plan.units}. Every value counts. The risks do not hold if units "
            "were added after a reject."
        )
    if sample.normality and sample.normality[1] < _NORMALITY_LEVEL:
        warnings.append(
            f"The values do not look normal (Anderson-Darling p = {figure(sample.normality[1], 2)}), and the "
            "confidence rests on that. Look at the probability plot; if in doubt, count passes with a pass/fail plan."
        )
    reason = f"With {counted(count, 'value')}, {_ends(sample, k)}, which must be {sample.measurement.allowed}."
    if sample.passes(k):
        return Decision("accept", reason, "accept", reading=count, warnings=warnings, holds=_holds(sample))
    return Decision("reject", reason, "reject", reading=count, warnings=[*warnings, *_holds(sample)])


def _digits(sample: Sample) -> int:
    """Enough to show the spread to five digits, however large the mean is beside it."""
    orders_above_spread = int(np.log10(max(abs(sample.mean) / sample.std, 1)))
    return min(15, 6 + orders_above_spread)


def _ends(sample: Sample, k: float) -> str:
    measurement = sample.measurement
    ends = []
    for sign, word, limit in ((-1, "−", measurement.lower_limit), (1, "+", measurement.upper_limit)):
        if limit is not None:
            end = figure(sample.mean + sign * k * sample.std, _digits(sample))
            ends.append(f"mean {word} {number(k)} s is {measurement.amount(end)}")
    return " and ".join(ends)


def _beyond_limits(sample: Sample) -> list[str]:
    beyond = sample.beyond_limits
    if not beyond:
        return []
    first = sample.measurement.amount(number(beyond[0].extra["value"]))
    count = counted(sum(event.count for event in beyond), "value")
    return [
        f"The log has {count} beyond a limit; the first is {first}, of {_named(beyond[0])}. The rule still decides."
    ]


def _named(event: Event) -> str:
    row = f"row {event.row} of the file"
    return f"unit {event.unit} ({row})" if event.unit else row


def _holds(sample: Sample) -> list[str]:
    holds = []
    if name := sample.measured_twice:
        holds.append(f'Unit "{name[:60]}" has several values, and the plan needs one from each unit. Keep the first.')
    if sample.chance_of_such_spread < _SPREAD_LEVEL:
        holds.append(
            f"The values' own standard deviation, {figure(sample.own_std)}, is too large for measurement.known_std. "
            "Remove that key, and plan again."
        )
    return holds


def summary(sample: Sample, k: float) -> Table:
    amount, digits = sample.measurement.amount, _digits(sample)
    rows: list[list[object]] = [
        ["Values", len(sample.values)],
        ["Mean", amount(figure(sample.mean, digits))],
        ["Standard deviation of the values", amount(figure(sample.own_std, 6))],
        ["Least and greatest", f"{number(sample.values.min())} and {amount(number(sample.values.max()))}"],
        [
            "Distance from the mean to the nearer limit",
            f"{figure(sample.margin, 5)} s, where the plan needs {number(k)} s",
        ],
    ]
    if sample.normality is None:
        rows.append(["Test of normality", "Too few values for one"])
    else:
        statistic, chance = sample.normality
        finding = "failed" if chance < _NORMALITY_LEVEL else "passed"
        level = percent(_NORMALITY_LEVEL)
        result = f"A² = {figure(statistic, 3)}, p = {figure(chance, 2)}: {finding} at the {level} level"
        rows.append(["Test of normality (Anderson-Darling)", result])
    return Table(["Figure", "Value"], rows, title="The values")


def probability_plot(sample: Sample) -> Chart:
    """Each value against its normal score, by Blom's plotting positions."""
    values = np.sort(sample.values)
    count = len(values)
    scores = special.ndtri((np.arange(1, count + 1) - 0.375) / (count + 0.25))
    # The tails matter most, so a large sample is thinned evenly in the score.
    shown = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _MOST_POINTS)).clip(0, count - 1))
    places = range(count) if count <= _MOST_POINTS else shown.tolist()
    ends = (float(scores[0]) - 0.2, float(scores[-1]) + 0.2)
    series = [
        Series("Values", [(float(scores[place]), float(values[place])) for place in places], "marks"),
        Series("Normal law", [(score, sample.mean + score * sample.own_std) for score in ends]),
    ]
    measurement = sample.measurement
    for label, limit in (("Lower limit", measurement.lower_limit), ("Upper limit", measurement.upper_limit)):
        if limit is not None and abs(limit - sample.mean) < 8 * sample.own_std:  # A far one would flatten the rest.
            series.append(Series(f"{label}, {number(limit)}", [(score, limit) for score in ends]))
    return Chart(
        title="Normal probability plot",
        x_label="Normal score",
        y_label=measurement.column.heading,
        series=series,
        note="Values from a normal law lie close to the sloping line.",
        y_from_zero=False,
    )
