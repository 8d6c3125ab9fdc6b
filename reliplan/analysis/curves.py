"""Choosing the qualities at which to show or to test a plan."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import SpecError
from ..base.wording import percent
from ..engine.solved import SolvedPlan
from ..maths.distributions import Array, floats
from ..maths.search import find_root, least
from ..spec.keys import PROBABILITY
from ..spec.measures import Measure
from ..spec.values import read_number


def at_severity(measure: Measure, severity: float) -> float:
    """The quality of this severity, or the nearest that the measure allows."""
    with np.errstate(all="ignore"):
        return float(np.clip(measure.quality(severity), measure.domain.low, measure.domain.high))


def quality_passing(plan: SolvedPlan, chance: float, *, roughly: bool = True) -> float:
    """A quality that the plan accepts this often. A rough one is quick to find, and will do for an axis."""
    measure = plan.claim.measure
    start = math.log(measure.severity(plan.claim.required))
    root = find_root(
        lambda log_severity: float(plan.oc(at_severity(measure, math.exp(log_severity)))) - chance,
        start,
        step=0.5,
        bounds=(start - 60, start + 60),
        x_tolerance=1e-5 if roughly else 1e-13,
        y_tolerance=0.1 * min(chance, 1 - chance) if roughly else 0,
    )
    return at_severity(measure, math.exp(root))


def quality_for_chance(plan: SolvedPlan, given: object) -> float:
    """The quality that passes with a user's chance. Of whole ones, the worst that passes at least that often."""
    try:
        chance = read_number(given, float, PROBABILITY)
    except SpecError as error:
        raise SpecError("--chance", error.problems[0].message) from None
    if not plan.test_needed:
        raise SpecError("--chance", "has no answer: this plan needs no test, so every quality passes.")
    measure = plan.claim.measure
    if measure.whole:
        best, worst = int(measure.domain.low), int(measure.domain.high)
        too_poor = least(lambda count: float(plan.oc(count)) < chance, best, worst)
        quality: float = worst if too_poor is None else max(best, too_poor - 1)
        is_reached = too_poor != best
    else:
        quality = quality_passing(plan, chance, roughly=False)
        is_reached = abs(float(plan.oc(quality)) - chance) <= 1e-3 * min(chance, 1 - chance)
    if not is_reached:
        cure = "Leave it out to see the whole curve."
        raise SpecError("--chance", f"is {percent(chance, 10)}, which this plan gives at no quality. {cure}")
    return float(quality)


def ticks(low: float, high: float, *, whole: bool = False, log: bool = False, most: int = 8) -> list[float]:
    """Round values that span low to high, in about `most` steps. `whole` keeps them to whole numbers."""
    if log:
        return _log_ticks(low, high, most)
    width = max(high - low, abs(high) * 1e-12, 1e-200) / most
    power = math.floor(math.log10(width))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    step = next(step for step in steps if step >= width)
    if whole:
        step = max(step, 1.0)
    first = math.floor(low / step + 1e-6)
    last = max(first + 1, math.ceil(high / step - 1e-6))
    return [float(f"{index * step:.15g}") for index in range(first, last + 1)]


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    first = math.floor(math.log10(low))
    last = math.ceil(math.log10(high))
    if last - first > 3:
        stride = math.ceil((last - first) / most)
        return [float(f"1e{power}") for power in range(first, last + stride, stride)]
    values = [float(f"{digit}e{power}") for power in range(first, last + 1) for digit in (1, 2, 5)]
    start = max(0, sum(value <= low for value in values) - 1)
    end = sum(value < high for value in values) + 1
    return values[start:end]


@attrs.frozen
class Span:
    """The qualities over which some plans go from nearly always rejecting to nearly always accepting."""

    measure: Measure
    marks: Sequence[float]
    log: bool

    @classmethod
    def of(cls, plans: Sequence[SolvedPlan]) -> "Span":
        """On the first plan's scale."""
        measure = plans[0].claim.measure
        ends = _stated(plans[0])
        for plan in plans:
            ends += [at_severity(measure, severity) for severity in _severities_at_the_ends(plan)]
        if measure.whole:  # The curve can fall from certainty in one step, which the search stops short of.
            ends.append(max(0, min(ends) - 2))
        if len(set(ends)) == 1:
            ends += [at_severity(measure, float(measure.severity(ends[0])) * ratio) for ratio in (0.5, 2)]
        log = measure.domain.high > 1 and not measure.whole and max(ends) > 12 * min(ends)
        return cls(measure, ticks(min(ends), max(ends), whole=measure.whole, log=log, most=6), log)

    def within(self, points: Sequence[float] | Array) -> Array:
        return floats([point for point in points if point in self.measure.domain])

    def grid(self, count: int = 48) -> Array:
        low, high = self.marks[0], self.marks[-1]
        spaced = np.geomspace if self.log else np.linspace
        points = spaced(low, high, count + 1)
        # An end that the measure excludes, such as a reliability of 1, is approached instead.
        points = np.append(points, [low + (points[1] - low) / 10, high - (high - points[-2]) / 10])
        if self.measure.whole:
            points = np.round(points)
        return self.within(np.unique(points))


def _stated(plan: SolvedPlan) -> list[float]:
    return [quality for quality in (plan.claim.required, plan.claim.goal) if quality is not None]


def _severities_at_the_ends(plan: SolvedPlan) -> list[float]:
    if not plan.test_needed:
        return []
    measure = plan.claim.measure
    lowest_chance = 0.3 if measure.outcome else 0.03
    return [float(measure.severity(quality_passing(plan, chance))) for chance in (lowest_chance, 0.96)]


@attrs.frozen
class CurvePoint:
    at: float
    probability: float
    expected_time: float
    details: Mapping[str, float]
    """The layout's own further columns."""

    def to_dict(self) -> dict[str, float]:
        return {"at": self.at, "probability": self.probability, "expected_time": self.expected_time, **self.details}


def curve_at(plan: SolvedPlan, at: ArrayLike) -> list[CurvePoint]:
    points = plan.qualities(at)
    chances = plan.oc(points).tolist()
    times = plan.expected_time(points).tolist()
    details = plan.evaluator.details(points) if plan.test_needed else {}
    return [
        CurvePoint(quality, chances[index], times[index], {name: float(each[index]) for name, each in details.items()})
        for index, quality in enumerate(points.tolist())
    ]


def table_points(plan: SolvedPlan) -> list[float]:
    """Round qualities across the plan's curve, with the requirement and the goal."""
    span = Span.of([plan])
    return sorted({*span.within(span.marks).tolist(), *_stated(plan)})
