"""The single-sample pass/fail plan, such as 59 units with no failure for 95/95."""

from importlib.resources import files

import attrs

from reliplan.plugin import MAX_UNITS, Assessment, Boundary, Choices, NoTest, PassFail, hookimpl

from .design import find_plan
from .model import AttributePlan, AttributeSpec
from .probability import law_of


class Attribute:
    """A fixed number of units are each tested for pass or fail, and too many failures reject.

    The count of failures is binomial, or hypergeometric if the lot's size is given. With a beta prior, the sample is
    the least whose posterior reaches the confidence even after all the allowed failures.
    """

    name = "attribute"
    title = "Pass/fail test of a fixed sample, such as 95/95"
    source = "The classical single sampling plan for attributes"
    spec_class = AttributeSpec
    plan_class = AttributePlan
    example = files("reliplan_specs") / "attribute.toml"

    @hookimpl
    def design(self, spec: AttributeSpec) -> AttributePlan | NoTest:
        """The least n with P(at most c failures in n) ≤ β, and the least c at which it keeps the producer's risk."""
        return find_plan(spec)

    @hookimpl
    def layout(self, spec: AttributeSpec, plan: AttributePlan) -> PassFail:
        """Accept when the whole sample is tested, and reject at the first failure too many."""
        return PassFail(spec, Boundary([plan.units], allowed_failures=plan.allowed_failures))

    @hookimpl
    def assess(self, spec: AttributeSpec, plan: AttributePlan) -> Assessment:
        """The posterior risks if there is a prior, or else the defectives in a bad and a good lot of a given size."""
        assessment = law_of(spec).assess(plan.units, plan.allowed_failures)
        if spec.test.units is None and spec.claim.producer_risk is None:
            return attrs.evolve(assessment, defaults=["allowed_failures"])
        return assessment

    @hookimpl
    def choices(self, spec: AttributeSpec) -> Choices:
        """More failures are worth allowing only at a reject_cost."""
        return Choices(others={"allowed_failures": range(MAX_UNITS)} if spec.weighs_rejection else {})
