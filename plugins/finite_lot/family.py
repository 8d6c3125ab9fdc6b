"""The hooks of Jeon and Ahn's sequential test of a finite lot."""

from importlib.resources import files

from reliplan.plugin import MAX_UNITS, Assessment, Boundary, Choices, NoTest, PassFail, hookimpl

from .design import check_producer_risk, find_plan
from .model import MOST_FAILURES, FiniteLotPlan, FiniteLotSpec
from .probability import posterior_risks


class FiniteLot:
    """Units are drawn from the lot one at a time, or in groups. The defectives not yet drawn are beta-binomial.

    The lot is accepted as soon as the posterior chance that it meets the requirement reaches the confidence, and is
    rejected when that can no longer happen.
    """

    name = "finite-lot"
    title = "Sequential pass/fail test of a small lot"
    source = (
        'Jongseon Jeon and Suneung Ahn, "Reliability Demonstration Test for a Finite Population Based on the Conjugacy '
        'of the Beta-Binomial Distribution"'
    )
    spec_class = FiniteLotSpec
    plan_class = FiniteLotPlan
    example = files("reliplan_specs") / "finite-lot.toml"

    @hookimpl
    def design(self, spec: FiniteLotSpec) -> FiniteLotPlan | NoTest:
        """For each k, the least n at which k + BetaBinomial(N - n, α + k, β + n - k) is few enough, with confidence."""
        if spec.test.accept_at:
            return FiniteLotPlan(spec.most_defectives(spec.requirement), spec.test.accept_at)
        plan = find_plan(spec)
        if isinstance(plan, FiniteLotPlan) and spec.claim.producer_risk:
            check_producer_risk(spec, plan, self.layout(spec, plan))
        return plan

    @hookimpl
    def layout(self, spec: FiniteLotSpec, plan: FiniteLotPlan) -> PassFail:
        """Accept at the number for the failures so far. A failure past the last number rejects."""
        return PassFail(spec, Boundary(plan.accept_at))

    @hookimpl
    def assess(self, spec: FiniteLotSpec, plan: FiniteLotPlan) -> Assessment:
        """The posterior risks, and a warning if this family's limits, not the user's, cut the table short."""
        risks = posterior_risks(spec, plan, self.layout(spec, plan))
        rows = len(plan.accept_at)
        limited_by_user = spec.test.max_units or spec.test.accept_at
        warnings = []
        if rows <= plan.max_defectives and not limited_by_user:
            warnings.append(
                f"The plan rejects at failure {rows}, to stay within {MAX_UNITS} units and {MOST_FAILURES} failures."
            )
        return Assessment(
            posterior_consumer_risk=risks.consumer_risk,
            posterior_producer_risk=risks.producer_risk,
            prior_pass_probability=risks.pass_probability,
            warnings=warnings,
        )

    @hookimpl
    def choices(self, spec: FiniteLotSpec) -> Choices:
        """The most units that may be tested."""
        return Choices("" if spec.test.accept_at else "max_units", range(1, min(spec.lot.size, MAX_UNITS) + 1))
