"""The layout of a burn-in."""

from functools import cached_property

import attrs
import numpy as np

from reliplan.plugin import Array, Bound, Boundary, Decision, Effort, Event, Layout, Log, Procedure, Trial, floats

from . import instructions, judging, probability, wording
from .model import BurnInSpec


@attrs.frozen
class Batch(Layout):
    """The whole batch starts together, and is released or held but never rejected."""

    spec: BurnInSpec
    boundary: Boundary
    hold_at: int

    @cached_property
    def _performance(self) -> probability.Performance:
        return probability.Performance(self.spec, self.boundary)

    def oc(self, at: Array) -> Array:
        """The chance that the guarantee holds, at each true defective fraction."""
        return floats([self._performance.guarantee_holds(fraction) for fraction in at])

    def expected_time(self, at: Array) -> Array:
        return floats([self._performance.expected_time(fraction) for fraction in at])

    def details(self, at: Array) -> dict[str, Array]:
        return {"expected_remaining": floats([self._performance.expected_remaining(fraction) for fraction in at])}

    def effort(self) -> Effort:
        size = self.spec.lot.size
        longest = self.boundary.accept_at[0]
        return Effort(units=size, longest=longest, unit_time=size * longest)

    def decide(self, log: Log) -> Decision:
        judgement = judging.judge(log, self.spec.lot.size, self.boundary, self.hold_at)
        return Decision(
            verdict="accept" if judgement.finished else "continue",
            reason=wording.reason(judgement, self.spec.time_unit),
            step=instructions.step_for(judgement),
            failures=judgement.failures,
            reading=judgement.reading,
            continue_until=None if judgement.finished else judgement.stop_time,
            assumptions_ok=not judgement.on_hold,
            warnings=wording.warnings(judgement),
            path=judgement.path,
        )

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        return probability.posterior_bound(self.spec, decision.failures, decision.reading or 0)

    def simulate(self, at: float, rng: np.random.Generator) -> Trial:
        """A trial succeeds if the guarantee holds, which depends on defectives that the log does not show."""
        spec = self.spec
        defectives = rng.binomial(spec.lot.size, at)
        lives = rng.weibull(spec.life.shape, defectives) * spec.life.scale / spec.factor
        longest = self.boundary.accept_at[0]
        # No order of failures can end the test before this, so the earlier ones can share a row.
        soonest = self.boundary.accept_time(defectives)
        later_lives = lives[(lives > soonest) & (lives <= longest)]
        events = [Event("failed", life) for life in later_lives.tolist()]
        if early := int((lives <= soonest).sum()):
            events.append(Event("failed", soonest, count=early))

        def guarantee_holds(decision: Decision) -> bool:
            return defectives - decision.failures <= spec.requirement.max_defectives

        return Trial(Log(events, elapsed=longest), guarantee_holds)

    def procedure(self) -> Procedure:
        return instructions.procedure(self.spec, self.boundary, self.hold_at)
