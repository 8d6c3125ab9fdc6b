"""The layout of the failure-free plan: one station, and a clock that restarts with each unit."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from reliplan.plugin import (
    Boundary,
    Decision,
    Effort,
    Event,
    Layout,
    LifeSpec,
    Log,
    Procedure,
    Step,
    counted,
    figure,
    number,
    timed_steps,
)


def _after_the_end(units: int) -> list[str]:
    if not units:
        return []
    return [f"The log has {counted(units, 'unit')} after the test's end, which the verdict does not count."]


@attrs.frozen
class OneByOne(Layout):
    spec: LifeSpec
    max_units: int
    period: float

    @property
    def clock(self) -> str:
        return f"total {self.spec.time_unit}"

    def effort(self) -> Effort:
        return Effort(
            units=self.max_units, longest=self.max_units * self.period, unit_time=self.max_units * self.period
        )

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        for label, spec in self.spec.other_shapes():
            yield label, (-math.expm1(-spec.hazard(self.period, spec.claim.required))) ** self.max_units

    def _lives(self, log: Log) -> list[Event]:
        """Each unit in turn. `elapsed` is the age of the one on test, which follows a failure unless it has a row."""
        lives = log.latest()
        if log.elapsed is None:
            return lives
        if lives and lives[-1].state == "running":
            log.check_elapsed(lives[-1:])
            return [*lives[:-1], attrs.evolve(lives[-1], count=lives[-1].count - 1), Event("running", log.elapsed)]
        return [*lives, Event("running", log.elapsed)] if not lives or lives[-1].state == "failed" else lives

    def decide(self, log: Log) -> Decision:
        unit, lives = self.spec.time_unit, self._lives(log)
        period = f"{number(self.period)} {unit}"
        left = sum(life.count for life in lives)
        failures, unfinished, total = 0, 0, 0.0
        path: list[tuple[float, int]] = []
        for life in (life for life in lives if life.count):
            failed, left = life.state == "failed" and life.age <= self.period, left - life.count
            if failed:
                count = min(life.count, self.max_units - failures)
                path += [(life.age, failures), (0, failures + count)]
                failures, total, left = failures + count, total + life.age * count, left + life.count - count
            if failures == self.max_units:
                reason = (
                    f"{counted(failures, 'unit')} failed without outlasting {period}, which is all the plan allows."
                )
                return Decision("reject", reason, "reject", failures, total, warnings=_after_the_end(left), path=path)
            # An earlier unit that is still running may yet turn out to have used the last chance.
            if not failed and life.time >= self.period and failures + unfinished < self.max_units:
                reason = f"A unit ran {period} without a failure, after {counted(failures, 'failure')}."
                path.append((self.period, failures))
                return Decision(
                    "accept", reason, "accept", failures, total + self.period, warnings=_after_the_end(left), path=path
                )
            if not failed:
                unfinished, total = unfinished + life.count * (life.state == "running"), total + life.time * life.count
        age = lives[-1].time if lives and lives[-1].state == "running" else 0.0
        reason = f"The unit on test must reach {period}: {figure(max(0, self.period - age), 10)} more."
        if age >= self.period:
            reason = "Earlier units are still logged as running. Give each one's final state."
        elif log.elapsed is not None and lives[-1].state != "running":
            reason += " After a removed or suspended unit, the next needs its own row; --elapsed does not credit it."
        step = "continue" if failures else "run"
        return Decision(
            "continue", reason, step, failures, total, self.period, path=[*path, (min(age, self.period), failures)]
        )

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        lives = rng.exponential(float(self.spec.scale(at)), self.max_units)
        survivors = np.flatnonzero(lives > self.period)
        failed = lives[: survivors[0]] if len(survivors) else lives
        return Log([Event("failed", life) for life in failed.tolist()], self.period if len(survivors) else None)

    def procedure(self) -> Procedure:
        unit, k = self.spec.time_unit, self.max_units
        period, boundary = f"{number(self.period)} {unit}", Boundary([self.period], allowed_failures=k - 1)
        reject = f"{k} units have failed" if k > 1 else "the unit fails"
        again = Step(
            f"If fewer than {k} have failed: start a fresh unit, with the clock at 0. Go on to step [run].", "continue"
        )
        chart = boundary.chart(f"Time on the unit now on test ({unit})")
        return Procedure(
            rule=f"Test up to {counted(k, 'unit')}, one at a time. Accept when one runs {period} without a failure; "
            f"reject when {reject}.",
            how_many=f"Up to {counted(k, 'unit')}, one at a time.",
            how_long=f"Up to {period} on each unit. The clock starts again at 0 for each.",
            accept=f"As soon as one unit has run {period} without a failure.",
            reject=f"When {reject} at {period} or earlier.",
            steps=timed_steps(
                self.spec,
                select=f'Take {counted(k, "unit")} from the lot, as "Sample selection" describes.',
                start="Start one unit, with the clock at 0.",
                failure=[*[again] * (k > 1), Step(f"When {reject}: stop the test. REJECT the lot.", "reject")],
                removal=[
                    Step('Otherwise write it down as "removed", with its time. It is no failure and no pass.'),
                    Step("Take one more unit from the lot, and start it with the clock at 0."),
                ],
                finish=[
                    Step(
                        f"Keep the unit running until its clock reaches {period}.",
                        "run",
                        [
                            Step("Check the unit. If it has failed, follow step [inspection]."),
                            Step('If it still works, write it down as "running", with its time.'),
                            Step("If it still works: stop the test. ACCEPT the lot.", "accept"),
                        ],
                    )
                ],
            ),
            table=boundary.table(f"{unit} on one unit"),
            chart=attrs.evolve(
                chart,
                plan_clock=False,
                note="Draw each unit's time from the left, on the line for the failures so far. "
                "The test ends when a line meets a shaded area. Close to an edge, the table decides.",
            ),
            columns=("unit", "time", "state", "last_ok", "note"),
            sheet_rows=k + 2,
        )
