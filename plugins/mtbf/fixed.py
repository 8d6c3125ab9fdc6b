"""The hooks of the fixed-length MTBF test."""

from importlib.resources import files

from reliplan.plugin import MAX_UNITS, Assessment, Boundary, Choices, TotalTime, hookimpl

from . import design_checked
from .design import find_fixed_plan
from .model import FixedPlan, FixedSpec


class Fixed:
    """Units run with repair or replacement until their time adds up to a fixed total, and too many failures reject.

    The number of failures is Poisson, so the total time comes from a chi-square quantile.
    """

    name = "mtbf-fixed"
    title = "Fixed-length MTBF test with repair or replacement"
    source = "The classical time-terminated test for an exponential life"
    spec_class = FixedSpec
    plan_class = FixedPlan
    example = files("reliplan_specs") / "mtbf-fixed.toml"

    @hookimpl
    def design(self, spec: FixedSpec) -> FixedPlan:
        """T = θ1 Q(1 - β; c + 1), where Q is the gamma quantile, with the least c that keeps the producer's risk."""
        if spec.test.check_every:
            return design_checked.find_plan(spec)
        return find_fixed_plan(spec)

    @hookimpl
    def layout(self, spec: FixedSpec, plan: FixedPlan) -> TotalTime:
        """Accept at the total time, and reject at the first failure too many."""
        boundary = Boundary([plan.total_time], allowed_failures=plan.allowed_failures)
        return spec.layout_for(boundary)

    @hookimpl
    def assess(self, spec: FixedSpec) -> Assessment:
        """With neither a total time nor a producer's risk, the allowed failures are not solved for."""
        if spec.test.total_time is None and spec.claim.producer_risk is None:
            return Assessment(defaults=["allowed_failures"])
        return Assessment()

    @hookimpl
    def choices(self, spec: FixedSpec) -> Choices:
        """The stations. More failures are worth allowing only at a reject_cost."""
        return Choices("stations", others={"allowed_failures": range(MAX_UNITS)} if spec.weighs_rejection else {})
