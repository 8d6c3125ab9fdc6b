"""The two-stage spec and plan."""

import math
from typing import ClassVar, Literal

import attrs

from reliplan.plugin import AnyLawSpec, CheckedTest, Failures, Probability, SpecError, Time, Units, key, number


@attrs.frozen
class Test(CheckedTest):
    units: Units | None = key("The units in the first stage.", None)
    duration: Time | None = key("The time that each unit runs. Without units either: the mission time.", None)
    second_stage: Literal["units", "time"] | None = key("Fresh units (default), or more time on the survivors.", None)
    first_stage_share: Probability | None = key(
        "How much of the consumer's risk the first stage may use, if its size is not given. Default: 0.8.", None
    )
    extra_units: Failures | None = key("A second stage to evaluate: the fresh units.", None)
    extended_duration: Time | None = key("A second stage to evaluate: the survivors' whole time.", None)

    @property
    def in_time(self) -> bool:
        """Whether the second stage is more time on the survivors, and not fresh units."""
        if self.second_stage is None:
            return self.extended_duration is not None
        return self.second_stage == "time"

    def check_second_stage(self) -> None:
        if self.in_time and self.extra_units is not None:
            raise SpecError("extra_units", "does not go with a second stage in time. Remove it.")
        if not self.in_time and self.extended_duration is not None:
            raise SpecError("extended_duration", "does not go with a second stage in units. Remove it.")
        if self.extended_duration and self.extended_duration < (self.duration or 0):
            raise SpecError("extended_duration", f"is {number(self.extended_duration)}; it must be at least duration.")
        if self.in_time and self.units == 1:
            raise SpecError("units", "is 1; a second stage in time needs at least 2, so that one survives.")


@attrs.frozen
class TwoStageSpec(AnyLawSpec):
    test: Test = key("What is fixed about the test.", Test())
    may_be_pass_fail: ClassVar[bool] = True

    @property
    def timed(self) -> bool:
        return self.requirement.reliability is None or self.requirement.mission_time is not None

    @property
    def first_stage_fixed(self) -> bool:
        return bool(self.test.units and (self.test.duration or not self.timed))

    def check_pass_fail(self) -> None:
        if self.timed:
            return
        test = self.test
        uses_time = {
            "test.duration": test.duration,
            "test.second_stage": test.in_time,
            "test.time_resolution": test.time_resolution,
            "test.check_every": test.check_every,
            "test.checks": test.checks,
            "life.shape": self.life.shape != 1,
            "life.distribution": self.life.distribution.lower() != "weibull",
            "life.shape_range": self.life.shape_range,
            "acceleration": self.acceleration,
        }
        for name, used in uses_time.items():
            if used:
                raise SpecError(
                    name, "needs a timed test. Give requirement.mission_time, or remove this for pass/fail."
                )

    def check_first_stage(self) -> None:
        test = self.test
        if not (test.units or test.duration or self.requirement.reliability or self.budget):
            raise SpecError("test", "needs units, duration or both, for the first stage.")
        if self.first_stage_fixed and test.first_stage_share:
            raise SpecError("test.first_stage_share", "is not used when the first stage is given in full. Remove it.")
        if not self.first_stage_fixed and (test.extra_units is not None or test.extended_duration):
            name = "extended_duration" if test.extended_duration else "extra_units"
            if self.timed:
                raise SpecError(f"test.{name}", "needs the whole first stage: units and duration.")
            raise SpecError(f"test.{name}", "needs the whole first stage: units.")

    def unit_hazard(self, duration: float | None) -> float:
        """-ln(the chance that one unit at the requirement passes), at the kindest shape. Pass/fail has no duration."""
        if duration:
            return self.lowest(lambda each: each.hazard(duration, self.claim.required))
        return -math.log(self.claim.required)


@attrs.frozen
class TwoStagePlan:
    units: int
    duration: Time | None = None
    extra_units: int | None = None
    extended_duration: Time | None = None
