"""Stations that run with repair or replacement, and are judged by their time added up."""

import math
from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

from ...base.wording import counted, format_rounded, number
from ...maths.distributions import Array
from ...maths.rounding import Rounding
from ...model.boundary import Boundary
from ...model.log import Event, Log
from ...model.procedure import Procedure, Step
from ...model.results import Bound, Decision
from ...spec.base import ExponentialSpec, LifeSpec
from .. import steps
from ..base import Effort, Layout, exposure_bound, ordered_bound
from ..passage import Poisson, first_passage


@attrs.frozen
class TotalTime(Layout):
    """A failed unit is repaired or replaced. The boundary's clock is the time of all stations together.

    The failure rate must be constant, so a shape other than 1 is refused.
    """

    spec: LifeSpec
    boundary: Boundary
    stations: int = 1
    reads_total_time: ClassVar[bool] = True

    def __attrs_post_init__(self) -> None:
        ExponentialSpec.check_shape(self.spec)  # type: ignore[arg-type]

    @property
    def clock(self) -> str:
        return f"total {self.spec.time_unit}"

    def oc(self, at: Array) -> Array:
        return first_passage(self.boundary, Poisson(1 / self.spec.scale(at)), len(at), timed=False)

    def expected_time(self, at: Array) -> Array:
        return first_passage(self.boundary, Poisson(1 / self.spec.scale(at)), len(at), timed=True)

    def effort(self) -> Effort:
        longest = max(self.boundary.accept_at)
        return Effort(units=self.stations, longest=longest, unit_time=longest, stations=self.stations)

    def decide(self, log: Log) -> Decision:
        failures, shown = log.total_times(self.stations)
        end = self.boundary.replay(failures)
        warnings = steps.late_failures(sum(count for _, count in failures) - end.failures)
        if log.total_time and end.kind == "accept" and any(event.last_ok is not None for event in log.events):
            warnings.append(
                "A failure was found at an inspection. Check that the totals leave out that unit's time since last_ok."
            )
        so_far = counted(end.failures, "failure") if end.failures else "no failure"
        decision = Decision("accept", "", end.kind, end.failures, end.reading, warnings=warnings, path=end.path)
        if end.kind != "accept":
            reason = steps.rejection(self.boundary, end, self.clock)
            return attrs.evolve(decision, verdict="reject", reason=reason)
        if shown >= end.reading:
            return attrs.evolve(decision, reason=f"The test reached {number(end.reading)} {self.clock} with {so_far}.")
        reason = f"With {so_far}, the test must reach {number(end.reading)} {self.clock}: "
        reason += f"{format_rounded(end.reading - shown, 10)} more"
        if self.stations > 1:
            reason += (
                f", or {format_rounded((end.reading - shown) / self.stations)} on each of {self.stations} stations"
            )
        step = "continue" if end.failures else "run"
        return attrs.evolve(
            decision, verdict="continue", reason=reason + ".", step=step, reading=shown, continue_until=end.reading
        )

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        reading, accepted = decision.reading or 0, decision.verdict == "accept"
        if decision.verdict == "continue" or not reading:
            hazard = float(self.spec.hazard(reading, self.spec.claim.required))
            return exposure_bound(self.spec, hazard, decision.failures + 1, approximate=True)
        failures = decision.failures if accepted else min(decision.failures - 1, self.boundary.allowed_failures)
        return ordered_bound(self.spec, attrs.evolve(self, boundary=self.boundary.until(failures, reading)).oc)

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        fatal, longest = self.boundary.allowed_failures + 1, max(self.boundary.accept_at)
        times = np.cumsum(rng.exponential(float(self.spec.scale(at)), fatal)).tolist()
        events = [Event("failed", time) for time in times if time <= longest]
        return Log(events, times[-1] if len(events) == fatal else longest, total_time=True)

    def sensitivity(self) -> Iterator[tuple[str, float]]:
        """By a seeded simulation, because with another shape the failures are no longer a Poisson process."""
        fatal = self.boundary.allowed_failures + 1
        runs = min(10_000, 400_000 // (fatal * self.stations))
        if runs < 500:
            return
        accept = np.array([self.boundary.accept_time(count) for count in range(fatal)])
        reject = np.array([self.boundary.reject_by.get(count, 0.0) for count in range(1, fatal)] + [math.inf])
        draws = np.random.default_rng(0).standard_exponential((runs, self.stations, fatal))
        for label, spec in self.spec.other_shapes():
            lives = spec.scale(spec.claim.required) * draws ** (1 / spec.life.shape)
            times = np.sort(lives.cumsum(axis=2).reshape(runs, -1))[:, :fatal] * self.stations
            passed = times > accept
            share = passed[np.arange(runs), (passed | (times <= reject)).argmax(axis=1)].mean()
            yield f"{label}, and failed units are replaced by new ones ({runs} simulated tests)", round(1 - share, 2)

    def procedure(self) -> Procedure:
        unit, clock, boundary, several = self.spec.time_unit, self.clock, self.boundary, self.stations > 1
        accept, reject = steps.accept_rule(boundary, clock), steps.reject_rule(boundary, clock)
        longest, stations = max(boundary.accept_at), counted(self.stations, "station")
        each = number(Rounding(digits=5).up(longest / self.stations))
        calendar = f"That is {each} {unit} on each station, if all run without a break." * several
        adding = (
            "the sum of all the stations' clocks"
            if several
            else "the station's clock, which runs on from one unit to the next"
        )
        return Procedure(
            rule=f"Run {stations}, and repair or replace what fails. Accept at {accept}; reject {reject}.",
            how_many=f"{counted(self.stations, 'unit')} at a time, on {stations}. Repair or replace a unit that fails.",
            how_long=f"Up to {number(longest)} {clock}: {adding}. {calendar}".strip(),
            accept=f"At {accept}.",
            reject=f"{reject[0].upper()}{reject[1:]}.",
            steps=steps.timed_steps(
                self.spec,
                select=f"Take {counted(self.stations, 'unit')} from the lot, and spares for those that fail, as "
                '"Sample selection" describes.',
                start=f"Start the test with {'each' if several else 'the'} clock at 0. A station's clock runs only "
                f"while its unit works on test. The total time is {adding}.",
                failure=steps.failure_cases(boundary, clock, "repair or replace the unit. Go on to step [run]."),
                noted="the total time",
                inspection=[
                    Step(
                        "Both readings are total times. Take that station's time since its last good check off this "
                        "total and off every later one: the unit was not working."
                    ),
                    *[Step("Put the failures in order of time, and check each later one against the table again.")]
                    * bool(boundary.reject_by),
                ],
                removal=[
                    Step(
                        'Otherwise write it down as "removed", with the total time. It is no failure, and its '
                        "time counts."
                    ),
                    Step("Put a fresh unit in its place."),
                ],
                finish=[
                    Step(
                        f"Keep the test running until it reaches {accept}.",
                        "run",
                        [
                            Step("Check each unit. If you find a new failure, follow step [inspection]."),
                            Step('Write a last row with the state "running" and the total time.'),
                            Step("If no step has rejected the lot: stop the test. ACCEPT the lot.", "accept"),
                        ],
                    )
                ],
            ),
            table=boundary.table(clock),
            chart=boundary.chart(f"Total time ({unit})"),
            columns=("unit", "total_time", "state", "last_ok", "note"),
            sheet_rows=boundary.allowed_failures + 4,
        )
