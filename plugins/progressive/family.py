"""Progressively censored variables plans for a Weibull life of known shape."""

import math
from collections.abc import Iterator
from functools import cached_property
from importlib.resources import files

import attrs
import numpy as np

from reliplan.plugin import (
    MAX_UNITS,
    Array,
    Bound,
    Decision,
    Effort,
    Event,
    Layout,
    Log,
    Procedure,
    SpecError,
    as_typed,
    exposure_bound,
    floats,
    hookimpl,
    least,
    roundings,
    special,
)

from . import steps
from .judging import Judge
from .model import MOST_FAILURES, ProgressivePlan, ProgressiveSpec
from .moments import failure_moments


def _constants(spec: ProgressiveSpec, r: int) -> tuple[float, float]:
    """The least k that keeps the consumer's risk, and the greatest that keeps the producer's (equation 12)."""
    claim, length = spec.claim, spec.reference_time
    low = float(special.gammainccinv(r, claim.consumer_risk) / spec.hazard(length, claim.required))
    if claim.goal is None or claim.producer_risk is None:
        return low, math.inf
    return low, float(special.gammaincinv(r, claim.producer_risk) / max(spec.hazard(length, claim.goal), 1e-250))


def _failures(spec: ProgressiveSpec) -> int:
    test = spec.test
    given = len(test.removals) if test.removals else test.failures
    if given and test.acceptance_constant:
        return given
    if not given and spec.claim.producer_risk is None:
        raise SpecError(
            "goal", "with a producer_risk is needed to find the failures. Or give test.removals or test.failures."
        )
    fewest = least(lambda r: np.divide(*_constants(spec, r)) <= 1, 1, MOST_FAILURES)
    if fewest is None:
        cure = "Move it further from the requirement, or allow larger risks."
        raise SpecError("goal", f"needs over {MOST_FAILURES} failures, which is this family's limit. {cure}")
    if given and given < fewest:
        name, cure = ("removals", "Add entries") if test.removals else ("failures", "Raise it")
        raise SpecError(f"test.{name}", f"is for {given} failures, but both risks need at least {fewest}. {cure}.")
    return given or fewest


def _removals(spec: ProgressiveSpec, r: int) -> tuple[int, ...]:
    test = spec.test
    n = test.units or math.ceil(r / (1 - as_typed(test.censoring or 0)))
    if n > MAX_UNITS:
        raise SpecError("test.censoring", f"needs {n} units, over the limit of {MAX_UNITS}. Lower it.")
    if n < r:
        raise SpecError("test.units", f"is {n}; the plan waits for {r} failures, so it must be at least {r}.")
    if test.scheme == "even":
        each, spare = divmod(n - r, r)
        return (each,) * (r - spare) + (each + 1,) * spare
    return (n - r, *[0] * (r - 1)) if test.scheme == "first" else (*[0] * (r - 1), n - r)


def _constant(spec: ProgressiveSpec, r: int) -> float:
    """k is no time, so a resolution other than 0 leaves it at four digits, or as many more as keep both risks."""
    low, high = _constants(spec, r)
    rounded = (
        rounding.down(high) if high < math.inf else rounding.up(low)
        for rounding in roundings(0 if spec.test.time_resolution == 0 else None)
    )
    return next(k for k in rounded if k >= low)


@attrs.frozen
class Withdrawals(Layout):
    spec: ProgressiveSpec
    plan: ProgressivePlan

    def _needed(self, at: Array) -> Array:
        """k w: the hazard that all units together must run up before failure r."""
        return self.plan.acceptance_constant * self.spec.hazard(self.spec.reference_time, at)

    def oc(self, at: Array) -> Array:
        return floats(special.gammaincc(self.plan.failures, self._needed(at)))

    @cached_property
    def _moments(self) -> Array:
        return failure_moments(self.plan.at_risk, 1 / self.spec.life.shape)

    def expected_time(self, at: Array) -> Array:
        """With stop_early, condition on the Poisson count j of failures by the time the hazard adds up to c.

        The spacings are then c times a Dirichlet vector. That vector times an independent Gamma(j + 1) has the law of
        the first j + 1 spacings, so its moment is theirs over the gamma's.
        """
        r, s = self.plan.failures, 1 / self.spec.life.shape
        if not self.spec.test.stop_early:
            return floats(self.spec.scale(at) * self._moments[-1])
        c, j = np.minimum(self._needed(at), 1e300), np.arange(r)
        weights = np.exp(special.xlogy(j + s, c[:, None]) - c[:, None] - special.gammaln(j + 1 + s))
        return floats(self.spec.scale(at) * (weights @ self._moments + self._moments[-1] * special.gammainc(r + s, c)))

    def effort(self) -> Effort:
        spec, plan = self.spec, self.plan
        longest = spec.reference_time * (plan.acceptance_constant / plan.at_risk[-1]) ** (1 / spec.life.shape)
        return Effort(units=plan.units, longest=longest if spec.test.stop_early else None)

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        """By a seeded simulation: with another true shape, the score is no longer gamma distributed."""
        spec, plan = self.spec, self.plan
        runs = max(400, min(10_000, 400_000 // plan.failures))
        hazards = np.cumsum(np.random.default_rng(0).standard_exponential((runs, plan.failures)) / plan.at_risk, axis=1)
        for label, other in spec.other_shapes():
            times = other.time_for(hazards, spec.claim.required) / spec.reference_time
            rejected = times**spec.life.shape @ (1 + floats(plan.removals)) < plan.acceptance_constant
            yield f"{label} ({runs} simulated tests)", round(float(rejected.mean()), 2)

    def decide(self, log: Log) -> Decision:
        return Judge(self.spec, self.plan).decide(log)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        spec, r = self.spec, self.plan.failures
        score = Judge(spec, self.plan).score(log.roster(self.plan.units).units, decision.reading or 0)
        hazard = score * float(spec.hazard(spec.reference_time, spec.claim.required))
        return exposure_bound(spec, hazard, min(r, decision.failures + 1), approximate=decision.verdict == "continue")

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        lives = rng.weibull(self.spec.life.shape, self.plan.units) * self.spec.scale(at)
        events = []
        for removed in self.plan.removals:
            first = int(lives.argmin())
            time, lives[first] = float(lives[first]), lives[-1]
            lives = rng.permutation(lives[:-1])[removed:] if removed else lives[:-1]
            events += [Event("failed", time), *[Event("removed", time, removed)] * bool(removed)]
        return Log(events)

    def procedure(self) -> Procedure:
        return steps.procedure(self.spec, self.plan)


class Progressive:
    """Units start together, and survivors chosen at random are withdrawn at each failure.

    At failure r, the sum of time^shape over all units is gamma distributed, whatever the removals. The lot is accepted
    if that sum is at least k L^shape, where L is the mission time; the worksheet divides both sides by L^shape.
    """

    name = "progressive"
    title = "Life test that withdraws survivors at each failure"
    source = (
        "Equation 12 of a Korean conference paper, title and authors not known, on progressively censored "
        "variables sampling plans for a Weibull life of known shape"
    )
    spec_class = ProgressiveSpec
    plan_class = ProgressivePlan
    example = files("reliplan_specs") / "progressive.toml"

    @hookimpl
    def design(self, spec: ProgressiveSpec) -> ProgressivePlan:
        r = _failures(spec)
        removals = spec.test.removals or _removals(spec, r)
        return ProgressivePlan(r + sum(removals), r, removals, spec.test.acceptance_constant or _constant(spec, r))

    @hookimpl
    def layout(self, spec: ProgressiveSpec, plan: ProgressivePlan) -> Withdrawals:
        return Withdrawals(spec, plan)
