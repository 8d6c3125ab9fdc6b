"""The hooks of two-stage plans: no failure accepts, two reject, and exactly one leads to a planned second stage."""

import math
from collections.abc import Sequence
from importlib.resources import files

from reliplan.plugin import (
    Assessment,
    Boundary,
    Choices,
    Layout,
    PassFail,
    SpecError,
    Together,
    floats,
    hookimpl,
    percent,
    roundings,
)

from .design import find_plan
from .layout import FreshUnits
from .model import TwoStagePlan, TwoStageSpec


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
        """The second stage gets the risk that the first leaves: β = R^n + n (1 - R) R^(n-1) P(second stage passes)."""
        test = spec.test
        claim = spec.claim
        if test.units and (test.extra_units is not None or test.extended_duration):
            return TwoStagePlan(
                units=test.units,
                duration=test.duration,
                extra_units=test.extra_units,
                extended_duration=test.extended_duration,
            )
        for rounding in roundings(test.time_resolution):
            plan = find_plan(spec, rounding)
            if claim.producer_risk is None:
                return plan
            risk = self._producer_risk(spec, plan)
            if claim.meets_producer_risk(risk):
                return plan
        raise SpecError(
            "goal.producer_risk",
            f"cannot be met: this plan's producer's risk is {percent(risk, 3)}. "
            "Raise the goal or its risk, change the first stage, or use a family that allows more failures.",
        )

    def _producer_risk(self, spec: TwoStageSpec, plan: TwoStagePlan) -> float:
        return 1 - spec.lowest(lambda each: self.layout(each, plan).oc(floats([spec.claim.goal or 0]))[0])

    @hookimpl
    def layout(self, spec: TwoStageSpec, plan: TwoStagePlan) -> Layout:
        """Pass/fail, or timed with a second stage of fresh units, or timed with more time on the survivors."""
        if plan.duration is None:
            return PassFail(spec, Boundary([plan.units, plan.units + (plan.extra_units or 0)]))
        limits = [plan.duration, plan.extended_duration or plan.duration]
        checks = spec.test.schedule(*limits)
        if plan.extra_units:
            first_stage = Boundary([plan.duration], allowed_failures=1)
            return FreshUnits(spec, first_stage, plan.units, plan.extra_units, checked_at=checks)
        return Together(spec, Boundary(limits), plan.units, checked_at=checks)

    @hookimpl
    def assess(self, spec: TwoStageSpec, plan: TwoStagePlan) -> Assessment:
        """The risk R^n that the first stage uses, and a warning if the second adds nothing."""
        no_more_time = plan.duration is not None and plan.extended_duration == plan.duration
        warnings = []
        if plan.extra_units == 0 or no_more_time:
            warnings.append("The second stage is empty: the first stage accepts with one failure.")
        return Assessment(
            figures={"first_stage_risk": math.exp(-plan.units * spec.unit_hazard(plan.duration))},
            defaults=[] if spec.test.units else ["duration"],
            warnings=warnings,
        )

    @hookimpl
    def choices(self, spec: TwoStageSpec) -> Choices:
        """The first stage's units and its share of the risk, and the kind of second stage."""
        others: dict[str, Sequence[object]] = {}
        if spec.timed and spec.test.extra_units is None and spec.test.extended_duration is None:
            others["second_stage"] = ["time"]
        if not spec.first_stage_fixed:
            others["first_stage_share"] = [hundredths / 100 for hundredths in range(1, 100)]
        return Choices("units" if spec.timed and not spec.test.duration else "", others=others)
