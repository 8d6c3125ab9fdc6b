"""The hooks of the failure-free plan: test up to k units one after another, and accept when one survives T."""

from importlib.resources import files

from reliplan.plugin import MAX_UNITS, Array, Assessment, Bound, Choices, Decision, Log, NoTest, hookimpl

from . import judging
from .design import Search
from .layout import OneByOne
from .model import FailureFreePlan, FailureFreeSpec
from .probability import Averages, failure_free_accept, failure_free_share_run, failure_free_threshold, posterior_bound


class FailureFree:
    """Units are tested one after another. The lot is accepted when one survives the failure-free period.

    The mean life has an inverted gamma prior. The plan uses the fewest units that keep both posterior risks: that an
    accepted lot misses the requirement, and that a rejected one meets the goal.
    """

    name = "bayes-failure-free"
    title = "Bayesian test that accepts when one unit survives"
    source = (
        'H. S. Jeong, H. C. Jin and B. J. Yum, "Development and Comparisons of Bayesian Acceptance Sampling Plans for '
        'the Exponential Lifetime Distribution"'
    )
    spec_class = FailureFreeSpec
    plan_class = FailureFreePlan
    example = files("reliplan_specs") / "bayes-failure-free.toml"

    @hookimpl
    def design(self, spec: FailureFreeSpec) -> FailureFreePlan | NoTest:
        """The least k, with its T, at which P(θ ≤ θ1 | accept) ≤ β and P(θ ≥ θ0 | reject) ≤ α."""
        test = spec.test
        search = Search(
            spec=spec,
            threshold=failure_free_threshold,
            resolution=test.time_resolution,
            failures_key="test.max_units",
            time_key="test.failure_free_period",
        )
        given_failures = None if test.max_units is None else test.max_units - 1
        found = search.solve(given_failures, test.failure_free_period)
        if isinstance(found, NoTest):
            return found
        allowed_failures, period = found
        return FailureFreePlan(max_units=allowed_failures + 1, failure_free_period=period)

    @hookimpl
    def oc(self, spec: FailureFreeSpec, plan: FailureFreePlan, at: Array) -> Array:
        """P(accept | θ) = 1 - (1 - e^(-T/θ))^k."""
        return failure_free_accept(plan.max_units, spec.hazard(plan.failure_free_period, at))

    @hookimpl
    def expected_time(self, spec: FailureFreeSpec, plan: FailureFreePlan, at: Array) -> Array:
        """E(time | θ) = θ (e^(T/θ) - 1) P(accept | θ)."""
        exposure = spec.hazard(plan.failure_free_period, at)
        checks = spec.test.schedule(plan.failure_free_period)
        return plan.failure_free_period * failure_free_share_run(plan.max_units, exposure, checks)

    @hookimpl
    def layout(self, spec: FailureFreeSpec, plan: FailureFreePlan) -> OneByOne:
        """One station, whose clock starts again with each unit."""
        return OneByOne(spec, plan.max_units, plan.failure_free_period, spec.test.schedule(plan.failure_free_period))

    @hookimpl
    def demonstrate(self, spec: FailureFreeSpec, plan: FailureFreePlan, log: Log, decision: Decision) -> Bound:
        """The posterior for the lot in hand, which can be worse than the plan's average risk."""
        lives = judging.lives_in_turn(log)
        failures = sum(life.count for life in lives if life.state == "failed")
        if failures > decision.failures:
            return posterior_bound(spec, failures, sum(life.shown * life.count for life in lives))
        # With checks, the decision's reading holds time for which a unit stood failed.
        worked = judging.judge(log, plan.max_units, plan.failure_free_period, checks=()).total_time
        return posterior_bound(spec, decision.failures, worked)

    @hookimpl
    def assess(self, spec: FailureFreeSpec, plan: FailureFreePlan) -> Assessment:
        """The posterior risks, and the chance of passing and the expected time over the prior."""
        defaults = []
        if spec.claim.producer_risk is None and not spec.test.failure_free_period:
            defaults.append("max_units")
        checks = spec.test.schedule(plan.failure_free_period)
        averages = Averages(spec, failure_free_threshold(plan.max_units - 1, checks))
        return averages.assessment(plan.max_units - 1, plan.failure_free_period, defaults)

    @hookimpl
    def choices(self, spec: FailureFreeSpec) -> Choices:
        """More units are worth testing only at a reject_cost."""
        return Choices(others={"max_units": range(1, MAX_UNITS)} if spec.weighs_rejection else {})
