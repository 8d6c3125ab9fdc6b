"""Checking a plan's formulas against simulated tests that its own `decide` judges."""

import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from ..base.errors import SpecError
from ..engine.solved import SolvedPlan
from ..maths import special
from ..maths.distributions import binomial_cdf, binomial_sf
from ..maths.search import least
from .curves import at_severity, quality_passing

# Three points, two figures and two tails make twelve chances of a false alarm: under 1 in 10,000 in all.
_TAIL = 5e-6
_DEFAULT_RUNS = 12_000
_FEWEST_DEFAULT_RUNS = 300
_FAILURE_BUDGET = 400_000
_RUNS_A_REPORT = 100


@attrs.frozen
class Agreement:
    """One figure, by formula and by simulation. They agree if they differ by at most `tolerance`."""

    exact: float
    simulated: float
    standard_error: float
    tolerance: float
    agrees: bool

    @property
    def detectable(self) -> float:
        """The error that would have shown 19 times in 20."""
        return self.tolerance + 1.645 * self.standard_error


@attrs.frozen
class Point:
    at: float
    probability: Agreement
    expected_time: Agreement | None
    """None if `decide` gives no reading."""
    undecided: int
    """The simulated logs on which `decide` said continue, although each ran to a verdict."""

    @property
    def agrees(self) -> bool:
        time_agrees = self.expected_time is None or self.expected_time.agrees
        return self.probability.agrees and time_agrees and not self.undecided


@attrs.frozen
class Verification:
    quality: str
    clock: str
    runs: int
    seed: int
    points: list[Point]

    @property
    def agrees(self) -> bool:
        return all(point.agrees for point in self.points)

    @property
    def detectable_probability(self) -> float:
        return max((point.probability.detectable for point in self.points), default=0.0)

    @property
    def detectable_relative_time(self) -> float:
        times = (point.expected_time for point in self.points)
        return max((time.detectable / time.exact for time in times if time and time.exact), default=0.0)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `reliplan verify`."""
        return {
            "quality": self.quality,
            "clock": self.clock,
            "agrees": self.agrees,
            "runs": self.runs,
            "seed": self.seed,
            "points": [attrs.asdict(point) for point in self.points],
            "detectable_error": {
                "probability": self.detectable_probability,
                "relative_time": self.detectable_relative_time,
            },
        }


def points(plan: SolvedPlan) -> list[float]:
    """The requirement, the goal and a quality between them. With no goal, a good product stands in for it."""
    if not plan.test_needed:
        return []
    claim, measure = plan.claim, plan.claim.measure
    good = claim.goal
    if good is None:
        good = quality_passing(plan, 0.5 if measure.outcome else 0.85)
    middle = at_severity(measure, float(measure.severity([claim.required, good]).mean()))
    found = [claim.required, middle, good]
    if measure.whole:  # Counts of defectives can leave nothing between the two.
        found += [count for count in (claim.required - 1, claim.required + 1) if count in measure.domain]
    return list(dict.fromkeys(found))[:3]


def default_runs(plan: SolvedPlan) -> int:
    """Fewer runs for a plan whose logs are long, so that the check still takes seconds."""
    if not plan.test_needed:
        return _DEFAULT_RUNS
    rng = np.random.default_rng(0)
    logs = [plan.evaluator.simulate(plan.claim.required, rng).log for _ in range(5)]
    failures = [len(log.events) if plan.timed else max(len(log.events) // 2, log.tally()["failed"]) for log in logs]
    affordable = _FAILURE_BUDGET / max(sum(failures) / len(logs), 1)
    return int(min(_DEFAULT_RUNS, max(_FEWEST_DEFAULT_RUNS, affordable)))


def verify(plan: SolvedPlan, runs: int | None, seed: int, advance: Callable[[int], object] = bool) -> Verification:
    """`advance` is called now and then with the number of tests simulated since, for a progress bar."""
    runs = runs or default_runs(plan)
    if runs < 2:
        raise SpecError("runs", f"is {runs}; it must be at least 2.")
    rng = np.random.default_rng(seed)
    found = [_verify_at(plan, at, runs, rng, advance) for at in points(plan)]
    return Verification(plan.claim.measure.name, plan.clock, runs, seed, found)


def _verify_at(
    plan: SolvedPlan, at: float, runs: int, rng: np.random.Generator, advance: Callable[[int], object]
) -> Point:
    successes = 0
    undecided = 0
    times = []
    for start in range(0, runs, _RUNS_A_REPORT):
        batch = min(_RUNS_A_REPORT, runs - start)
        for _ in range(batch):
            trial = plan.evaluator.simulate(at, rng)
            decision = plan.evaluator.decide(trial.log)
            if plan.family.guarded("a trial", trial.succeeded, decision):
                successes += 1
            if decision.verdict == "continue":
                undecided += 1
            if decision.reading is not None:
                times.append(decision.reading)
        advance(batch)
    time = compare_mean(float(plan.expected_time(at)), times, plan.effort.longest) if len(times) == runs else None
    return Point(at, compare_share(float(plan.oc(at)), successes, runs), time, undecided)


def compare_share(exact: float, successes: int, runs: int) -> Agreement:
    """An exact binomial test."""
    low = least(lambda count: bool(binomial_cdf(count, runs, exact) > _TAIL), 0, runs) or 0
    high = least(lambda count: bool(binomial_sf(count, runs, exact) <= _TAIL), 0, runs) or 0
    return Agreement(
        exact=exact,
        simulated=successes / runs,
        standard_error=math.sqrt(exact * (1 - exact) / runs),
        tolerance=max(high / runs - exact, exact - low / runs),
        agrees=low <= successes <= high,
    )


def compare_mean(exact: float, times: list[float], longest: float | None) -> Agreement:
    """A t test, widened as Bernstein's inequality is, for outcomes too rare to have shown in the sample's spread."""
    runs = len(times)
    mean = float(np.mean(times))
    error = float(np.std(times, ddof=1)) / math.sqrt(runs)
    reach = max(mean, min(longest or 0, 3 * max(times)) - mean, max(times) - mean)
    tolerance = -float(special.stdtrit(runs - 1, _TAIL)) * error - math.log(_TAIL) * reach / runs
    return Agreement(exact, mean, error, tolerance, agrees=abs(mean - exact) <= tolerance)
