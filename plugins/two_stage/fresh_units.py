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
    Step,
    Table,
    Together,
    counted,
    first_lives,
    floats,
    number,
    ordered_bound,
    timed_steps,
)


@attrs.frozen
class FreshUnits(Together):
    """The boundary is the first stage's. The second starts when the first ends, so the plan's clock adds the two."""

    extra_units: int

    @property
    def _duration(self) -> float:
        return self.boundary.accept_at[0]

    def _exactly_one(self, at: Array) -> Array:
        hazard = self.spec.hazard(self._duration, at)
        return floats(-self.units * np.expm1(-hazard) * np.exp(-(self.units - 1) * hazard))

    def oc(self, at: Array) -> Array:
        hazard = self.spec.hazard(self._duration, at)
        return floats(np.exp(-self.units * hazard) + self._exactly_one(at) * np.exp(-self.extra_units * hazard))

    def expected_time(self, at: Array) -> Array:
        second = Together(self.spec, Boundary([self._duration]), self.extra_units)
        return super().expected_time(at) + self._exactly_one(at) * second.expected_time(at)

    def effort(self) -> Effort:
        units = self.units + self.extra_units
        return Effort(units=units, longest=2 * self._duration, unit_time=units * self._duration)

    def decide(self, log: Log) -> Decision:
        roster, duration = log.roster(self.units), self._duration
        first = attrs.evolve(roster, units=[unit for unit in roster.units if unit.stage < 2])
        times = sorted(
            (u.age + duration * (u.stage >= 2), u.count)
            for u in roster.units
            if u.state == "failed" and u.age <= duration
        )
        end = Boundary([2 * duration], allowed_failures=1).replay(times)
        decision = attrs.evolve(self.judge(roster, self.units + self.extra_units * bool(times)), path=end.path)
        if decision.verdict == "reject":
            return attrs.evolve(decision, reading=end.reading)
        if first.settled(duration) < self.units:
            waiting = self.judge(first, self.units)
            return attrs.evolve(waiting, failures=decision.failures, warnings=decision.warnings)
        if not times:
            return decision
        reading = duration + (decision.reading or 0)
        if decision.verdict == "accept":
            return attrs.evolve(decision, step="accept-second", reading=reading)
        short = self.units + self.extra_units - roster.settled(duration)
        reason = f"Stage 1 had one failure, so {counted(short, 'more unit')} must run {number(duration)} "
        reason += f"{self.spec.time_unit} with none. Each needs a row with stage 2; --elapsed does not credit them."
        return attrs.evolve(decision, reason=reason, step="second", reading=reading)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        if decision.verdict != "accept":
            return super().demonstrate(log, attrs.evolve(decision, verdict="continue"))
        clean = Together(self.spec, Boundary([self._duration]), self.units)
        return ordered_bound(self.spec, (self if decision.failures else clean).oc)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        log = super().simulate(at, rng)
        if len(log.events) != 1:
            return log
        (life,) = first_lives(self.extra_units, 1, float(self.spec.scale(at)), self.spec.life.shape, rng)
        failed = life <= self._duration
        second = (
            Event("failed", life, stage=2) if failed else Event("running", self._duration, self.extra_units, stage=2)
        )
        return Log([*log.events, second], self._duration)

    def procedure(self) -> Procedure:
        unit = self.spec.time_unit
        time, units = f"{number(self._duration)} {unit}", counted(self.units, "unit")
        extra = counted(self.extra_units, "fresh unit")
        check = Step(
            "Check each unit. Follow step [inspection] for a new failure, and write the others down as "
            '"running", with their time and stage.'
        )
        return Procedure(
            rule=f"Test {units} for {time}: no failure accepts, and two reject. After exactly one, test {extra} for "
            f"{time}, and accept only if none of them fails.",
            how_many=f"Stage 1: {units}. Stage 2, only after exactly one failure: {extra}.",
            how_long=f"{time} on each unit, in each stage.",
            accept="When stage 1 ends with no failure, or when stage 2 ends with no further failure.",
            reject="At the second failure, counting both stages.",
            steps=timed_steps(
                self.spec,
                select=f'Take {units} from the lot for stage 1, as "Sample selection" describes.',
                failure=[
                    Step("First failure: do not replace the unit. Go on to step [run].", "continue"),
                    Step("Second failure, in either stage: stop the test. REJECT the lot.", "reject"),
                ],
                noted=f"its stage, and its {unit}",
                removal=self.removal_cases(),
                finish=[
                    Step(
                        f"Run each unit of stage 1, any replacement too, until its own clock reaches {time}.",
                        "run",
                        [
                            check,
                            Step("With no failure: stop the test. ACCEPT the lot.", "accept"),
                            Step("With exactly one failure: go on to step [second]."),
                        ],
                    ),
                    Step(
                        f"Run stage 2: {extra}, started together with the clock at 0, until each reaches {time}.",
                        "second",
                        [check, Step("With no further failure: stop the test. ACCEPT the lot.", "accept-second")],
                    ),
                ],
            ),
            table=Table(
                ["Failures so far", "Units to test in all", f"ACCEPT on reaching ({unit} on each unit)"],
                [
                    ["0", str(self.units), number(self._duration)],
                    ["1", str(self.units + self.extra_units), number(self._duration)],
                    ["2 or more", "—", "REJECT"],
                ],
                note=f"After one failure, the units are the {self.units} of stage 1 and then the {self.extra_units} of "
                "stage 2. The chart adds the two stages' times.",
            ),
            chart=Boundary([self._duration, 2 * self._duration]).chart(
                f"Time of stage 1 plus time of stage 2 ({unit})"
            ),
            columns=("unit", "time", "state", "count", "stage", "last_ok", "note"),
            sheet_rows=self.units + self.extra_units,
        )
