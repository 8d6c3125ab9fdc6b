"""Two-stage plans: no failure accepts, two reject, and exactly one leads to a second stage that was planned for."""

import math
from importlib.resources import files
from typing import ClassVar, Literal

import attrs

from reliplan.plugin import (
    MAX_UNITS,
    Assessment,
    Boundary,
    Failures,
    Layout,
    LifeSpec,
    PassFail,
    Probability,
    Rounding,
    SpecError,
    Time,
    TimedTest,
    Together,
    Units,
    floats,
    hookimpl,
    key,
    least,
    number,
    percent,
    roundings,
)

from .fresh_units import FreshUnits

_DEFAULT_SHARE = 0.8


@attrs.frozen
class Test(TimedTest):
    units: Units | None = key("The units in the first stage.", None)
    duration: Time | None = key("The time that each unit runs. Without units either: the mission time.", None)
    second_stage: Literal["units", "time"] | None = key("Fresh units (default), or more time on the survivors.", None)
    first_stage_share: Probability | None = key(
        "The share of the risk for a first stage that is solved for: 0.8.", None
    )
    extra_units: Failures | None = key("A second stage to evaluate: the fresh units.", None)
    extended_duration: Time | None = key("A second stage to evaluate: the survivors' whole time.", None)

    @property
    def in_time(self) -> bool:
        return self.second_stage == "time" or (self.second_stage is None and self.extended_duration is not None)

    def check_second_stage(self) -> None:
        other = "extra_units" if self.in_time else "extended_duration"
        if getattr(self, other) is not None:
            raise SpecError(
                other, f"does not go with a second stage in {'time' if self.in_time else 'units'}. Remove it."
            )
        if self.extended_duration and self.extended_duration < (self.duration or 0):
            raise SpecError("extended_duration", f"is {number(self.extended_duration)}; it must be at least duration.")
        if self.in_time and self.units == 1:
            raise SpecError("units", "is 1; a second stage in time needs at least 2, so that one survives.")


@attrs.frozen
class TwoStageSpec(LifeSpec):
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
            "life.shape": self.life.shape != 1,
            "acceleration": self.acceleration,
        }
        for name in (name for name, used in uses_time.items() if used):
            raise SpecError(name, "needs a timed test. Give requirement.mission_time, or remove this for pass/fail.")

    def check_first_stage(self) -> None:
        test = self.test
        if not (test.units or test.duration or self.requirement.reliability):
            raise SpecError("test", "needs units, duration or both, for the first stage.")
        if self.first_stage_fixed and test.first_stage_share:
            raise SpecError("test.first_stage_share", "is not used when the first stage is given in full. Remove it.")
        if not self.first_stage_fixed and (test.extra_units is not None or test.extended_duration):
            name = "extended_duration" if test.extended_duration else "extra_units"
            raise SpecError(f"test.{name}", f"needs the whole first stage: units{' and duration' * self.timed}.")

    def unit_hazard(self, duration: float | None) -> float:
        """-ln(the chance that one unit at the requirement passes)."""
        return float(self.hazard(duration, self.claim.required)) if duration else -math.log(self.claim.required)


@attrs.frozen
class TwoStagePlan:
    units: int
    duration: Time | None = None
    extra_units: int | None = None
    extended_duration: Time | None = None


def _first_stage(spec: TwoStageSpec, rounding: Rounding) -> tuple[int, float | None]:
    test, mission = spec.test, spec.requirement.mission_time
    total = -math.log((test.first_stage_share or _DEFAULT_SHARE) * spec.claim.consumer_risk)
    if test.units and not spec.first_stage_fixed:
        return test.units, rounding.up(float(spec.time_for(total / test.units, spec.claim.required)))
    duration = test.duration or (mission and (rounding.up(mission / spec.factor) if spec.acceleration else mission))
    hazard = spec.unit_hazard(duration)
    units = test.units or least(lambda n: n * hazard >= total * (1 - 1e-12), 1 + test.in_time, MAX_UNITS)
    if units is None:
        name = "test.duration" if test.duration else "requirement"
        raise SpecError(
            name, f"needs over {MAX_UNITS} units in the first stage. Test for longer, or relax the requirement."
        )
    return units, duration


def _plan(spec: TwoStageSpec, rounding: Rounding) -> TwoStagePlan:
    """The second stage gets the risk that the first leaves: β = R^n + n (1 - R) R^(n-1) P(second stage passes)."""
    (n, duration), claim = _first_stage(spec, rounding), spec.claim
    hazard = spec.unit_hazard(duration)
    none, one = math.exp(-n * hazard), -n * math.expm1(-hazard) * math.exp(-(n - 1) * hazard)
    if none >= claim.consumer_risk * (1 - 1e-10):
        used = f"with no failure the first stage alone has a risk of {percent(none, 3)}, and leaves none for a second"
        raise SpecError("test.units", f"is {n}; {used}. Test more units{', or for longer' * spec.timed}.")
    if spec.test.in_time and duration:
        more = math.log(max(1, one / (claim.consumer_risk - none))) / (n - 1)
        extended = rounding.up(float(spec.time_for(hazard + more, claim.required))) if more else duration
        return TwoStagePlan(n, duration, extended_duration=max(duration, extended))
    extra = least(lambda more: claim.meets_consumer_risk(none + one * math.exp(-more * hazard)), 0, MAX_UNITS - n)
    if extra is None:
        raise SpecError(
            "test.units", f"is {n}, which leaves a second stage of over {MAX_UNITS} units. Relax the requirement."
        )
    return TwoStagePlan(n, duration, extra)


class TwoStage:
    """The first stage accepts on no failure and rejects on two. After exactly one, a second stage must have none.

    The second stage is sized for the consumer's risk that the first one leaves, so the two together keep it.
    """

    name = "two-stage"
    title = "Test with a planned second chance after one failure"
    source = "The classical double sampling plan, with acceptance numbers 0 and 1"
    spec_class = TwoStageSpec
    plan_class = TwoStagePlan
    example = files("reliplan_specs") / "two-stage.toml"

    @hookimpl
    def design(self, spec: TwoStageSpec) -> TwoStagePlan:
        test, claim = spec.test, spec.claim
        if test.units and (test.extra_units is not None or test.extended_duration):
            return TwoStagePlan(test.units, test.duration, test.extra_units, test.extended_duration)
        for rounding in roundings(test.time_resolution):
            plan = _plan(spec, rounding)
            if claim.producer_risk is None or claim.meets_producer_risk(
                risk := 1 - self.layout(spec, plan).oc(floats([claim.goal or 0]))[0]
            ):
                return plan
        cure = "Raise the goal or its risk, change the first stage, or use a family that allows more failures."
        raise SpecError(
            "goal.producer_risk", f"cannot be met: this plan's producer's risk is {percent(risk, 3)}. {cure}"
        )

    @hookimpl
    def layout(self, spec: TwoStageSpec, plan: TwoStagePlan) -> Layout:
        if plan.duration is None:
            return PassFail(spec, Boundary([plan.units, plan.units + (plan.extra_units or 0)]))
        if plan.extra_units:
            return FreshUnits(spec, Boundary([plan.duration], allowed_failures=1), plan.units, plan.extra_units)
        return Together(spec, Boundary([plan.duration, plan.extended_duration or plan.duration]), plan.units)

    @hookimpl
    def assess(self, spec: TwoStageSpec, plan: TwoStagePlan) -> Assessment:
        idle = plan.extra_units == 0 or (plan.duration and plan.extended_duration == plan.duration)
        return Assessment(
            figures={"first_stage_risk": math.exp(-plan.units * spec.unit_hazard(plan.duration))},
            defaults=[] if spec.test.units else ["duration"],
            warnings=["The second stage is empty: the first stage accepts with one failure."] if idle else [],
        )
