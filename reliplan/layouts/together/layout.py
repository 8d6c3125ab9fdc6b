"""Units that start together and are judged by their age."""

import math
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from ...base.wording import counted, format_rounded, number
from ...maths.distributions import Array
from ...model.boundary import Boundary, Crossing
from ...model.log import Event, Log, Roster
from ...model.procedure import Procedure, Step
from ...model.results import Bound, Decision
from ...spec.base import LifeSpec
from .. import steps
from ..base import Effort, Layout, exposure_bound, ordered_bound
from ..passage import Deaths, first_passage


def first_lives(units: int, count: int, scale: float, shape: float, rng: np.random.Generator) -> list[float]:
    """The shortest `count` of this many random Weibull lives, in order."""
    if units <= 1000:
        lives = np.sort(rng.weibull(shape, units))[:count]
    else:  # The same order statistics, without drawing the lives that the test never sees.
        lives = np.cumsum(rng.exponential(1 / (units - np.arange(min(count, units))))) ** (1 / shape)
    return [scale * life for life in lives.tolist()]


@attrs.frozen
class Together(Layout):
    """`units` units start together, and failed ones are not replaced. The boundary's clock is their age."""

    spec: LifeSpec
    boundary: Boundary = attrs.field(validator=attrs.validators.instance_of(Boundary))
    units: int = attrs.field()

    def _passage(self, at: Array, timed: bool) -> Array:
        process = Deaths(self.units, self.spec.life.shape, self.spec.scale(at))
        return first_passage(self.boundary, process, len(at), timed)

    def oc(self, at: Array) -> Array:
        return self._passage(at, timed=False)

    def expected_time(self, at: Array) -> Array:
        return self._passage(at, timed=True)

    def effort(self) -> Effort:
        longest = max(self.boundary.accept_at)
        return Effort(units=self.units, longest=longest, unit_time=self.units * longest)

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        for label, spec in self.spec.other_shapes():
            yield label, 1 - float(attrs.evolve(self, spec=spec).oc(np.array([spec.claim.required]))[0])

    def decide(self, log: Log) -> Decision:
        return self.judge(log.roster(self.units), self.units)

    def judge(self, roster: Roster, needed: int) -> Decision:
        """The verdict if this many units must reach the accept time, or fail."""
        end, unit = self.boundary.replay(roster.failures()), self.spec.time_unit
        warnings = steps.late_failures(roster.count("failed") - end.failures)
        replaced = sum(u.count for u in roster.units if u.state == "removed" and u.time < end.reading)
        if roster.listed > needed + replaced:
            warnings.append(f"The log lists {roster.listed} units and the plan has {needed}. Every failure counts.")
        common: dict[str, Any] = {"failures": end.failures, "warnings": warnings, "path": end.path}
        if end.kind != "accept":
            reason = steps.rejection(self.boundary, end, unit)
            return Decision("reject", reason, end.kind, reading=end.reading, **common)
        if (short := needed - roster.settled(end.reading)) > 0:
            return attrs.evolve(self._waiting(roster, needed, short, end, replaced), **common)
        failures = counted(end.failures, "failure") if end.failures else "no failure"
        reason = f"The test of {counted(needed, 'unit')} reached {number(end.reading)} {unit} with {failures}."
        return Decision("accept", reason, "accept", reading=end.reading, **common)

    def _waiting(self, roster: Roster, needed: int, short: int, end: Crossing, replaced: int) -> Decision:
        unit, reading = self.spec.time_unit, min(roster.reached(needed), end.reading)
        reason = f"{counted(short, 'more unit')} must reach {number(end.reading)} {unit}"
        running = Roster([u for u in roster.units if u.state == "running" and u.time < end.reading], 0, 0)
        if roster.unlisted:
            reason += f". The log shows no time for {counted(roster.unlisted, 'unit')}: add rows, or give --elapsed."
        elif running.count("running") >= short:
            reading = running.reached(short)
            reason += f": {format_rounded(end.reading - reading, 10)} {unit} more, if nothing else fails."
        elif replaced:
            reason += ". A fresh unit takes the place of a removed one, and needs its own row."
        else:
            reason += (
                ". A unit logged as suspended or survived counts only to its own time; log it as running if it is."
            )
        step = "removed" if replaced else "continue" if end.failures else "run"
        return Decision("continue", reason, step, reading=reading, continue_until=end.reading)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        if decision.verdict == "continue" or (decision.reading or 0) > max(self.boundary.accept_at):
            units = log.roster(self.units).units
            hazards = self.spec.hazard([unit.age for unit in units], self.spec.claim.required)
            failures = sum(unit.count for unit in units if unit.state == "failed")
            return exposure_bound(self.spec, float(hazards @ [u.count for u in units]), failures + 1, approximate=True)
        if decision.verdict == "accept":
            better = self.boundary.until(decision.failures, math.inf)
        else:
            before = decision.path[-2][1] if len(decision.path) > 1 else 0
            fatal = (
                k
                for k in range(before + 1, decision.failures)
                if (decision.reading or 0) <= self.boundary.reject_by.get(k, -1)
            )
            survived = min(next(fatal, decision.failures) - 1, self.boundary.allowed_failures)
            better = self.boundary.until(survived, decision.reading or 0)
        if not decision.reading:
            return exposure_bound(self.spec, 0, 1, approximate=False)
        return ordered_bound(self.spec, attrs.evolve(self, boundary=better).oc)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        fatal, longest = self.boundary.allowed_failures + 1, max(self.boundary.accept_at)
        lives = first_lives(self.units, fatal, float(self.spec.scale(at)), self.spec.life.shape, rng)
        events = [Event("failed", life) for life in lives if life <= longest]
        return Log(events, events[-1].time if len(events) == fatal else longest)

    def removal_cases(self) -> list[Step]:
        return [
            Step('Otherwise write it down as "removed", with its time. It is no failure and no pass.'),
            Step(
                "Put a fresh unit in its place, with a clock of its own that starts at 0. Every limit in "
                "these steps is on a unit's own clock. If there is no fresh unit, ask the engineer."
            ),
        ]

    def procedure(self) -> Procedure:
        unit, boundary, units = self.spec.time_unit, self.boundary, counted(self.units, "unit")
        accept, reject = steps.accept_rule(boundary, unit), steps.reject_rule(boundary, unit)
        longest, fixed = f"{number(max(boundary.accept_at))} {unit}", len(set(boundary.accept_at)) == 1
        finish = Step(
            f"Run each unit, any replacement too, until its own clock reaches {longest if fixed else accept}.",
            "run",
            [
                Step("Check each unit as it gets there. If you find a new failure, follow step [inspection]."),
                Step(
                    'If it still works, write it down as "running", with its time, and stop it. A failure '
                    "known to come after that does not count."
                    f"{' If a failure raises the limit, start it again.' * (not fixed)}"
                ),
                Step(
                    "When every unit has got there or failed, and no step has rejected the lot: ACCEPT the lot.",
                    "accept",
                ),
            ],
        )
        return Procedure(
            rule=f"Test {units} together. Accept at {accept}; reject {reject}.",
            how_many=f"{units}, started together. Do not replace a unit that fails.",
            how_long=f"Up to {longest} on each unit.",
            accept="When the units have run "
            f"{accept}{', unless the lot was rejected first' * bool(boundary.reject_by)}.",
            reject=f"{reject[0].upper()}{reject[1:]}.",
            steps=steps.timed_steps(
                self.spec,
                select=f'Take {units} from the lot, as "Sample selection" describes.',
                failure=steps.failure_cases(boundary, unit, "do not replace the unit. Go on to step [run]."),
                removal=self.removal_cases(),
                finish=[finish],
            ),
            table=boundary.table(unit),
            chart=boundary.chart(f"Time on each unit ({unit})"),
            sheet_rows=self.units + 2,
        )
