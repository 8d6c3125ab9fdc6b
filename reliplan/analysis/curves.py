"""Choosing the qualities at which to show or to test a plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..maths.distributions import Array, floats
from ..maths.search import find_root
from ..spec.measures import Measure

if TYPE_CHECKING:
    from ..api import Plan


def at_severity(measure: Measure, severity: float) -> float:
    with np.errstate(all="ignore"):
        return float(np.clip(measure.quality(severity), measure.domain.low, measure.domain.high))


def quality_passing(plan: Plan, chance: float) -> float:
    """A quality that the plan accepts about this often."""
    measure = plan.spec.claim.measure
    start = math.log(measure.severity(plan.spec.claim.required))
    root = find_root(
        lambda x: plan.oc(at_severity(measure, math.exp(x))) - chance,
        start,
        step=0.5,
        bounds=(start - 60, start + 60),
        x_tolerance=1e-5,
        y_tolerance=0.1 * min(chance, 1 - chance),
    )
    return at_severity(measure, math.exp(root))


def ticks(low: float, high: float, *, whole: bool = False, log: bool = False, most: int = 8) -> list[float]:
    """Round values that span low to high."""
    if log:
        first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
        if last - first > 3:
            stride = math.ceil((last - first) / most)
            return [float(f"1e{power}") for power in range(first, last + stride, stride)]
        values = [float(f"{digit}e{power}") for power in range(first, last + 1) for digit in (1, 2, 5)]
        return values[max(0, sum(v <= low for v in values) - 1) : sum(v < high for v in values) + 1]
    width = max(high - low, abs(high) * 1e-12, 1e-200) / most
    power = math.floor(math.log10(width))
    step = max(next(s for digit in (1, 2, 5, 10) if (s := float(f"{digit}e{power}")) >= width), float(whole))
    first = math.floor(low / step + 1e-6)
    return [float(f"{index * step:.15g}") for index in range(first, max(first + 1, math.ceil(high / step - 1e-6)) + 1)]


@attrs.frozen
class Span:
    """The qualities over which some plans go from nearly always rejecting to nearly always accepting."""

    measure: Measure
    marks: Sequence[float]
    log: bool

    @classmethod
    def of(cls, plans: Sequence[Plan]) -> Span:
        claim = plans[0].spec.claim
        measure, ends = claim.measure, [claim.required] if claim.goal is None else [claim.required, claim.goal]
        for plan in plans:
            own = plan.spec.claim.measure
            for chance in (0.3 if own.outcome else 0.03, 0.96) if plan.test_needed else ():
                ends.append(at_severity(measure, float(own.severity(quality_passing(plan, chance)))))
        if measure.whole:  # The curve can fall from certainty in one step, which the search stops short of.
            ends.append(max(0, min(ends) - 2))
        if len(set(ends)) == 1:
            ends += [at_severity(measure, float(measure.severity(ends[0])) * ratio) for ratio in (0.5, 2)]
        log = measure.domain.high > 1 and not measure.whole and max(ends) > 12 * min(ends)
        return cls(measure, ticks(min(ends), max(ends), whole=measure.whole, log=log, most=6), log)

    def within(self, points: Sequence[float] | Array) -> Array:
        return floats([x for x in points if x in self.measure.domain])

    def grid(self, count: int = 48) -> Array:
        low, high = self.marks[0], self.marks[-1]
        points = (np.geomspace if self.log else np.linspace)(low, high, count + 1)
        # An end that the measure excludes, such as a reliability of 1, is approached instead.
        points = np.append(points, [low + (points[1] - low) / 10, high - (high - points[-2]) / 10])
        return self.within(np.unique(np.round(points) if self.measure.whole else points))


def table_points(plan: Plan) -> list[float]:
    """Round qualities across the plan's curve, with the requirement and the goal."""
    claim, span = plan.spec.claim, Span.of([plan])
    return sorted({*span.within(span.marks).tolist(), claim.required, *([] if claim.goal is None else [claim.goal])})
