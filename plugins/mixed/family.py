"""The hooks of the mixed family."""

from importlib.resources import files

from reliplan.plugin import MAX_UNITS, Assessment, Boundary, Choices, Together, figure, hookimpl

from .design import adequate_zero_failure_duration, find_plan
from .layout import MixedLayout
from .model import MixedPlan, MixedSpec


class Mixed:
    """Units run together to a time between those of the zero-failure and the one-failure plans.

    A clean run accepts. One failure rejects only if it comes by a cutoff, which is set so that the consumer's risk is
    the one stated. A second failure rejects.
    """

    name = "mixed"
    title = "Life test that forgives one late failure"
    source = 'Sun-Keun Seo, "Development of Mixed Reliability Demonstration Test Plans", 2015'
    spec_class = MixedSpec
    plan_class = MixedPlan
    example = files("reliplan_specs") / "mixed.toml"

    @hookimpl
    def design(self, spec: MixedSpec) -> MixedPlan:
        """Round the duration t first, then solve R(t)^n + n R(t)^(n-1) (R(u) - R(t)) = β for the cutoff u."""
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: MixedSpec, plan: MixedPlan) -> Together:
        """The units start together. One failure is allowed, unless it comes by the cutoff."""
        boundary = Boundary([plan.duration], allowed_failures=1, reject_by={1: plan.early_failure_cutoff})
        checks = spec.test.schedule(plan.early_failure_cutoff, plan.duration)
        return MixedLayout(spec, boundary, plan.units, checked_at=checks)

    @hookimpl
    def assess(self, spec: MixedSpec, plan: MixedPlan) -> Assessment:
        """Mark a ratio that was not solved for, and warn if the shorter zero-failure plan would do."""
        if spec.claim.goal is None or spec.claim.producer_risk is None:
            return Assessment(defaults=[] if spec.test.duration else ["exposure_ratio"])
        duration = adequate_zero_failure_duration(spec, plan.units)
        if duration is None:
            return Assessment()
        length = f"{figure(duration)} {spec.time_unit}"
        return Assessment(
            warnings=[f'A zero-failure plan of about {length} keeps both risks too: see family "demonstration".']
        )

    @hookimpl
    def choices(self, spec: MixedSpec) -> Choices:
        """The units, and the exposure ratio in thousandths. Without a reject_cost, a producer's risk settles that."""
        is_settled = spec.test.duration or (spec.claim.producer_risk and not spec.weighs_rejection)
        others = {} if is_settled else {"exposure_ratio": [thousandths / 1000 for thousandths in range(1, 1000)]}
        return Choices("units", range(2, MAX_UNITS + 1), others)
