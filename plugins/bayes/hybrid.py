"""The hooks of the hybrid plan: run with replacement to a total time T, and reject at failure r."""

from importlib.resources import files

import attrs

from reliplan.plugin import MAX_UNITS, Assessment, Bound, Boundary, Choices, Decision, Log, NoTest, TotalTime, hookimpl

from . import wording
from .design import Search
from .model import HybridPlan, HybridSpec
from .probability import Averages, hybrid_threshold, posterior_bound, risk_after, time_to_show


class Hybrid:
    """Units run with repair or replacement to a total time, and too many failures reject.

    The mean life has an inverted gamma prior. The plan allows the fewest failures that keep both posterior risks: that
    an accepted lot misses the requirement, and that a rejected one meets the goal.
    """

    name = "bayes-hybrid"
    title = "Bayesian MTBF test in total time"
    source = (
        'H. S. Jeong, H. C. Jin and B. J. Yum, "Development and Comparisons of Bayesian Acceptance Sampling Plans for '
        'the Exponential Lifetime Distribution", who credit the plan to Schick and Drnas (1972)'
    )
    spec_class = HybridSpec
    plan_class = HybridPlan
    example = files("reliplan_specs") / "bayes-hybrid.toml"

    @hookimpl
    def design(self, spec: HybridSpec) -> HybridPlan | NoTest:
        """The least r, with its T, at which P(θ ≤ θ1 | accept) ≤ β and P(θ ≥ θ0 | reject) ≤ α."""
        search = Search(
            spec=spec,
            threshold=hybrid_threshold,
            resolution=spec.test.time_resolution,
            failures_key="test.allowed_failures",
            time_key="test.total_time",
            every_lot=spec.every_lot,
        )
        found = search.solve(spec.test.allowed_failures, spec.test.total_time)
        if isinstance(found, NoTest):
            return found
        allowed_failures, total_time = found
        return HybridPlan(allowed_failures, total_time)

    @hookimpl
    def layout(self, spec: HybridSpec, plan: HybridPlan) -> TotalTime:
        """A fixed-length test in total time, so that P(accept | θ) = PoissonCdf(r - 1; T/θ)."""
        boundary = Boundary([plan.total_time], allowed_failures=plan.allowed_failures)
        return TotalTime(spec, boundary, spec.test.stations)

    @hookimpl
    def decide(self, spec: HybridSpec, plan: HybridPlan, log: Log) -> Decision:
        """The layout's verdict. A plan that was given whole may pass a lot that lacks the promised confidence."""
        decision: Decision = self.layout(spec, plan).decide(log)
        if spec.every_lot and decision.verdict == "accept":
            risk = risk_after(spec, decision.failures, plan.total_time)
            if not spec.claim.meets_consumer_risk(risk):
                hold = wording.not_demonstrated(risk, time_to_show(spec, plan.allowed_failures), spec.time_unit)
                return attrs.evolve(decision, holds=[hold])
        return decision

    @hookimpl
    def demonstrate(self, spec: HybridSpec, log: Log, decision: Decision) -> Bound:
        """The posterior for the lot in hand, which can be worse than the plan's average risk."""
        logged, total_time = log.total_times(spec.test.stations)
        failures = sum(count for _, count in logged)
        if failures > decision.failures:
            return posterior_bound(spec, failures, total_time)
        return posterior_bound(spec, decision.failures, decision.reading or 0)

    @hookimpl
    def assess(self, spec: HybridSpec, plan: HybridPlan) -> Assessment:
        """The posterior risks, and the chance of passing and the expected time over the prior."""
        defaults = []
        if spec.claim.producer_risk is None and not spec.test.total_time:
            defaults.append("allowed_failures")
        averages = Averages(spec, hybrid_threshold(plan.allowed_failures))
        found = averages.assessment(plan.allowed_failures, plan.total_time, defaults)
        worst = found.figures["worst_accepted_risk"]
        if spec.every_lot and not spec.claim.meets_consumer_risk(worst):
            warning = wording.misses_guarantee(worst, time_to_show(spec, plan.allowed_failures), spec.time_unit)
            return attrs.evolve(found, warnings=[warning])
        return found

    @hookimpl
    def choices(self, spec: HybridSpec) -> Choices:
        """The stations. More failures are worth allowing only at a reject_cost."""
        return Choices("stations", others={"allowed_failures": range(MAX_UNITS)} if spec.weighs_rejection else {})
