"""Checking a plan's formulas against simulated tests that its own `decide` judges."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from ..maths import special
from ..maths.distributions import binomial_cdf, binomial_sf
from ..maths.search import least
from .curves import at_severity, quality_passing

if TYPE_CHECKING:
    from ..api import Plan

# Three points, two figures and two tails make twelve chances of a false alarm: under 1 in 10,000 in all.
_TAIL = 5e-6
_DEFAULT_RUNS = 12_000
_FAILURE_BUDGET = 400_000


@attrs.frozen
class Comparison:
    """One figure, by formula and by simulation. They agree if they differ by at most `tolerance`."""

    exact: float
    simulated: float
    standard_error: float
    tolerance: float
    agrees: bool


@attrs.frozen
class Point:
    at: float
    probability: Comparison
    expected_time: Comparison | None
    """None if `decide` gives no reading."""
    undecided: int
    """The simulated logs on which `decide` said continue, although each ran to a verdict."""

    @property
    def agrees(self) -> bool:
        return self.probability.agrees and not self.undecided and (not self.expected_time or self.expected_time.agrees)


@attrs.frozen
class Verification:
    runs: int
    seed: int
    points: list[Point]

    @property
    def agrees(self) -> bool:
        return all(point.agrees for point in self.points)

    def detectable(self) -> tuple[float, float]:
        """The errors in a probability, and relative in a time, that each point would have shown 19 times in 20."""

        def seen(figure: Comparison) -> float:
            return figure.tolerance + 1.645 * figure.standard_error

        times = [
            seen(p.expected_time) / p.expected_time.exact
            for p in self.points
            if p.expected_time and p.expected_time.exact
        ]
        return max((seen(point.probability) for point in self.points), default=0.0), max(times, default=0.0)

    def to_dict(self) -> dict[str, Any]:
        detectable = dict(zip(("probability", "relative_time"), self.detectable(), strict=True))
        return {"agrees": self.agrees, **attrs.asdict(self), "detectable_error": detectable}


def points(plan: Plan) -> list[float]:
    """The requirement, the goal and a quality between them. With no goal, a good product stands in for it."""
    claim = plan.spec.claim
    other = quality_passing(plan, 0.5 if claim.measure.outcome else 0.85) if claim.goal is None else claim.goal
    middle = at_severity(claim.measure, float(claim.measure.severity([claim.required, other]).mean()))
    # Counts of defectives can leave nothing between the two.
    neighbours = [
        x for x in (claim.required - 1, claim.required + 1) if claim.measure.whole and x in claim.measure.domain
    ]
    return list(dict.fromkeys([claim.required, middle, other, *neighbours]))[:3] if plan.test_needed else []


def default_runs(plan: Plan) -> int:
    """Fewer runs for a plan whose logs are long, so that the check still takes seconds."""
    rng, at = np.random.default_rng(0), plan.spec.claim.required
    logs = [plan._evaluator.simulate(at, rng).log for _ in range(5 * plan.test_needed)]
    timed = plan.spec.claim.measure.timed
    work = sum(len(log.events) if timed else log.tally()["failed"] for log in logs) / 5
    return int(min(_DEFAULT_RUNS, max(300, _FAILURE_BUDGET / max(work, 1))))


def _share(exact: float, successes: int, runs: int) -> Comparison:
    """An exact binomial test."""
    low = least(lambda count: bool(binomial_cdf(count, runs, exact) > _TAIL), 0, runs) or 0
    high = least(lambda count: bool(binomial_sf(count, runs, exact) <= _TAIL), 0, runs) or 0
    tolerance = max(high / runs - exact, exact - low / runs)
    return Comparison(
        exact, successes / runs, math.sqrt(exact * (1 - exact) / runs), tolerance, low <= successes <= high
    )


def _mean(exact: float, times: list[float], longest: float | None) -> Comparison:
    """A t test, widened as Bernstein's inequality is, for outcomes too rare to have shown in the sample's spread."""
    runs, mean = len(times), float(np.mean(times))
    error = float(np.std(times, ddof=1)) / math.sqrt(runs)
    reach = max(mean, min(longest or 0, 3 * max(times)) - mean, max(times) - mean)
    tolerance = -float(special.stdtrit(runs - 1, _TAIL)) * error - math.log(_TAIL) * reach / runs
    return Comparison(exact, mean, error, tolerance, abs(mean - exact) <= tolerance)


def verify(plan: Plan, runs: int, seed: int, advance: Callable[[int], object] = bool) -> Verification:
    evaluator, rng, found = plan._evaluator, np.random.default_rng(seed), []
    for at in points(plan):
        successes, undecided, times = 0, 0, []
        for index in range(1, runs + 1):
            trial = evaluator.simulate(at, rng)
            decision = evaluator.decide(trial.log)
            successes += bool(evaluator.family.guarded("a trial", trial.succeeded, decision))
            undecided += decision.verdict == "continue"
            times += [] if decision.reading is None else [decision.reading]
            if index % 100 == 0 or index == runs:
                advance(index % 100 or 100)
        time = _mean(plan.expected_time(at), times, evaluator.effort().longest) if len(times) == runs else None
        found.append(Point(at, _share(plan.oc(at), successes, runs), time, undecided))
    return Verification(runs, seed, found)
