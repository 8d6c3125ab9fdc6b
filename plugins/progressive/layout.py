"""The layout of a progressive test."""

import math
from functools import cached_property

import attrs
import numpy as np

from reliplan.plugin import Array, Bound, Decision, Effort, Event, Layout, LifeSpec, Log, Procedure, exposure_bound

from . import instructions, judging, probability, wording
from .model import ProgressivePlan, ProgressiveSpec


@attrs.frozen
class Withdrawals(Layout):
    """The units start together, and survivors chosen at random are withdrawn at each failure."""

    spec: ProgressiveSpec
    plan: ProgressivePlan

    @cached_property
    def _moments(self) -> Array:
        return probability.failure_moments(self.plan.at_risk, 1 / self.spec.life.shape)

    def oc(self, at: Array) -> Array:
        return probability.accept_chance(self.spec, self.plan, at)

    def expected_time(self, at: Array) -> Array:
        return probability.expected_time(self.spec, self.plan, self._moments, at)

    def effort(self) -> Effort:
        """Only stopping early limits the time. At the worst, the last units on test must earn the whole score."""
        longest = judging.age_for_score(self.spec, self.plan.acceptance_constant, self.plan.at_risk[-1])
        return Effort(units=self.plan.units, longest=longest if self.spec.test.stop_early else None)

    def confidence_if(self, spec: LifeSpec) -> tuple[float, str]:
        confidence, runs = probability.confidence_if(spec, self.spec, self.plan)
        return confidence, f"{runs} simulated tests"

    def decide(self, log: Log) -> Decision:
        judgement = judging.judge(self.spec, self.plan, log)
        end_is_ahead = judgement.verdict == "continue" and judgement.end < math.inf
        return Decision(
            verdict=judgement.verdict,
            reason=wording.reason(judgement, self.plan, self.spec.time_unit),
            step=instructions.step_for(judgement),
            failures=judgement.failures,
            reading=judgement.reading,
            continue_until=judgement.end if end_is_ahead else None,
            warnings=wording.warnings(judgement, self.plan),
            path=judgement.path,
        )

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        """The chi-square bound from the score at the decision's reading."""
        spec = self.spec
        score = judging.score(spec, log.roster(self.plan.units).units, until=decision.reading or 0)
        hazard = score * float(spec.hazard(spec.reference_time, spec.claim.required))
        degrees = min(self.plan.failures, decision.failures + 1)
        return exposure_bound(spec, hazard, degrees, approximate=decision.verdict == "continue")

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        return [(unit.shown, unit.count) for unit in log.roster(self.plan.units).units]

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        lives = self.spec.law.draw(self.plan.units, rng) * self.spec.scale(at)
        events = []
        for removed in self.plan.removals:
            shortest = int(lives.argmin())
            time = float(lives[shortest])
            events.append(Event("failed", time))
            # Filling the gap with the last life drops the failed one without a copy.
            lives[shortest] = lives[-1]
            lives = lives[:-1]
            if removed:
                events.append(Event("removed", time, count=removed))
                lives = rng.permutation(lives)[removed:]
        return Log(events)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec, self.plan)
