"""The hooks of the demonstration family."""

from importlib.resources import files

from reliplan.plugin import MAX_UNITS, Assessment, Boundary, Choices, Together, hookimpl

from .design import find_plan
from .layout import WithMakeUp
from .model import DemonstrationPlan, DemonstrationSpec


class Demonstration:
    """A fixed number of units run together to a fixed time, without replacement. The number that fail is binomial.

    The duration, or the number of units, is the least at which a lot that just meets the requirement passes no more
    often than the consumer's risk.
    """

    name = "demonstration"
    title = "Zero-failure, one-failure or c-failure life test"
    source = (
        'The classical binomial test, as in Sun-Keun Seo, "Development of Mixed Reliability Demonstration Test '
        'Plans", 2015'
    )
    spec_class = DemonstrationSpec
    plan_class = DemonstrationPlan
    example = files("reliplan_specs") / "demonstration.toml"

    @hookimpl
    def design(self, spec: DemonstrationSpec) -> DemonstrationPlan:
        """Solve BinomialCdf(c; n, F(t)) = β for t or for the least n, at the least c that keeps the producer's risk."""
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: DemonstrationSpec, plan: DemonstrationPlan) -> Together:
        """The units start together. Only with no failure allowed can a longer run make up for a removed one."""
        boundary = Boundary([plan.duration], allowed_failures=plan.allowed_failures)
        checks = spec.test.schedule(plan.duration)
        if plan.allowed_failures:
            return Together(spec, boundary, plan.units, checked_at=checks)
        return WithMakeUp(spec, boundary, plan.units, spec.test.rounding, checked_at=checks)

    @hookimpl
    def assess(self, spec: DemonstrationSpec) -> Assessment:
        """Without a producer's risk, the allowed failures are not solved for."""
        if spec.claim.producer_risk is None:
            return Assessment(defaults=["allowed_failures"])
        return Assessment()

    @hookimpl
    def choices(self, spec: DemonstrationSpec) -> Choices:
        """The units, unless a given duration settles them. More failures are worth allowing only at a reject_cost."""
        others = {"allowed_failures": range(MAX_UNITS)} if spec.weighs_rejection else {}
        return Choices("" if spec.test.duration else "units", others=others)
