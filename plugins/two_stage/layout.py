"""The layout of a timed test whose second stage is a batch of fresh units."""

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Bound,
    Boundary,
    Decision,
    Effort,
    Event,
    Log,
    Procedure,
    Together,
    next_check,
    ordered_bound,
)

from . import instructions, judging, probability, wording


@attrs.frozen
class FreshUnits(Together):
    """The boundary is the first stage's. The second starts when the first ends, so the plan's clock adds the two."""

    extra_units: int

    @property
    def _duration(self) -> float:
        return self.boundary.accept_at[0]

    def _without_failure(self, units: int) -> Together:
        """A single stage of this many units that allows no failure."""
        return Together(self.spec, Boundary([self._duration]), units, checked_at=self.checked_at)

    def oc(self, at: Array) -> Array:
        return probability.accept_chance(self.units, self.extra_units, self.spec.hazard(self._duration, at))

    def expected_time(self, at: Array) -> Array:
        """The first stage's, plus the second's times the chance that it is run."""
        chance = probability.second_stage_chance(self.units, self.spec.hazard(self._duration, at))
        return super().expected_time(at) + chance * self._without_failure(self.extra_units).expected_time(at)

    def effort(self) -> Effort:
        units = self.units + self.extra_units
        return Effort(units=units, longest=2 * self._duration, unit_time=units * self._duration)

    def decide(self, log: Log) -> Decision:
        """Judge both stages as one test, and then put that verdict on the plan's clock."""
        roster = log.roster(self.units)
        stages = judging.judge(roster, self.units, self.extra_units, self._duration, self.checked_at)
        overall = attrs.evolve(self.judge(roster, stages.needed), path=stages.end.path)
        if any(unit.stage >= 2 for unit in roster.units):  # Then the plan has the units of both stages.
            both = self.judge(roster, self.units + self.extra_units)
            overall = attrs.evolve(overall, warnings=[*both.warnings, *wording.excess(stages, self.units)])
        if overall.verdict == "reject":
            in_second = any(unit.state == "failed" and unit.stage >= 2 for unit in roster.units)
            reason = wording.SECOND_FAILURE if in_second else overall.reason
            return attrs.evolve(overall, reason=reason, reading=stages.end.reading)
        if not stages.first_stage_done:
            waiting = self.judge(stages.first_stage, self.units)
            reason = waiting.reason + (wording.THEN_SECOND_STAGE if stages.first_stage_failed else "")
            return attrs.evolve(waiting, reason=reason, failures=overall.failures, warnings=overall.warnings)
        if not stages.has_failure:
            return overall

        reading = self._duration + (overall.reading or 0)
        if overall.verdict == "accept":
            return attrs.evolve(overall, step="accept-second", reading=reading)
        reason = wording.second_stage_needed(stages, self._duration, self.spec.time_unit)
        return attrs.evolve(overall, reason=reason, step="second", reading=reading)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        """Exact after an accept. Otherwise approximate, from the time so far, as for a test that continues."""
        if decision.verdict != "accept":
            return super().demonstrate(log, attrs.evolve(decision, verdict="continue"))
        if decision.failures:
            return ordered_bound(self.spec, self.oc)
        return ordered_bound(self.spec, self._without_failure(self.units).oc)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        log = super().simulate(at, rng)
        if len(log.events) != 1:
            return log
        life = float(self.spec.time_for(rng.exponential(1 / self.extra_units), at))
        if life <= self._duration:
            second_stage = Event("failed", next_check(life, self.checked_at), stage=2)
        else:
            second_stage = Event("running", self._duration, count=self.extra_units, stage=2)
        return Log([*log.events, second_stage], elapsed=self._duration)

    def procedure(self) -> Procedure:
        sizes = (self.units, self.extra_units)
        return instructions.procedure(self.spec, sizes, self._duration, self.removal_cases(), self.checked_at)
