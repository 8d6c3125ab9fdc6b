"""The layout of the failure-free plan."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from reliplan.plugin import Decision, Effort, Event, Layout, LifeSpec, Log, Procedure, next_check

from . import instructions, judging, wording


@attrs.frozen
class OneByOne(Layout):
    """One station, and a clock that restarts with each unit."""

    spec: LifeSpec
    max_units: int
    period: float
    checks: Sequence[float]

    @property
    def check_times(self) -> Sequence[float]:
        return self.checks

    @property
    def clock(self) -> str:
        return f"total {self.spec.time_unit}"

    def effort(self) -> Effort:
        longest = self.max_units * self.period
        return Effort(units=self.max_units, longest=longest, unit_time=longest)

    def confidence_if(self, spec: LifeSpec) -> tuple[float, str]:
        """The chance that every unit of a lot at the requirement fails within the period."""
        return (-math.expm1(-spec.hazard(self.period, spec.claim.required))) ** self.max_units, ""

    def decide(self, log: Log) -> Decision:
        judgement = judging.judge(log, self.max_units, self.period, self.checks)
        return Decision(
            verdict=judgement.verdict,
            reason=wording.reason(judgement, self.period, self.spec.time_unit),
            step=instructions.step_for(judgement),
            failures=judgement.failures,
            reading=judgement.total_time,
            continue_until=self.period if judgement.verdict == "continue" else None,
            warnings=wording.warnings(judgement),
            path=judgement.path,
        )

    def times_shown(self, log: Log) -> list[tuple[float, int]]:
        return [(life.shown, life.count) for life in judging.lives_in_turn(log)]

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        lives = rng.exponential(float(self.spec.scale(at)), self.max_units)
        failures: list[Event] = []
        for life in lives.tolist():
            if life > self.period:
                return Log(failures, elapsed=self.period)
            failures.append(Event("failed", next_check(life, self.checks)))
        return Log(failures)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec, self.max_units, self.period, self.checks)
