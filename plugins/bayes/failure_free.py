"""The failure-free plan: test up to k units one after another, and accept when one survives the period."""

from importlib.resources import files

import attrs
import numpy as np

from reliplan.plugin import (
    Array,
    Assessment,
    Bound,
    Decision,
    NoTest,
    Time,
    TimedTest,
    Units,
    floats,
    hookimpl,
    key,
)

from .one_by_one import OneByOne
from .prior import BayesSpec
from .risks import LOWER_TAILS, Averages, Search, Threshold


@attrs.frozen
class Test(TimedTest):
    max_units: Units | None = key("Default: 1, or the fewest that meet the producer's risk.", None)
    failure_free_period: Time | None = key("The time that one unit must survive.", None)


@attrs.frozen
class FailureFreeSpec(BayesSpec):
    test: Test = key("What is fixed about the test.", Test())


@attrs.frozen
class FailureFreePlan:
    max_units: int
    failure_free_period: Time


def _accept(k: int, x: Array) -> Array:
    """1 - (1 - e^-x)^k, with x = T/θ. Its binomial expansion would cancel to noise for large k."""
    return floats(-np.expm1(k * np.log1p(-np.exp(-x))))


def _share_run(k: int, x: Array) -> Array:
    """E(time) / T = (e^x - 1) P(accept) / x. Past x = 600 the product has long been k."""
    capped = np.minimum(x, 600)
    return floats(np.expm1(capped) * _accept(k, capped) / x)


def _threshold(allowed_failures: int) -> Threshold:
    k = allowed_failures + 1
    quantiles = -np.log(-np.expm1(np.log(LOWER_TAILS) / k))
    return Threshold(lambda x: _accept(k, x), lambda x: np.exp(k * np.log(-np.expm1(-x))), np.log(quantiles))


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
        test = spec.test
        search = Search(spec, _threshold, ("test.max_units", "test.failure_free_period"), test.time_resolution)
        found = search.solve(test.max_units and test.max_units - 1, test.failure_free_period)
        return found if isinstance(found, NoTest) else FailureFreePlan(found[0] + 1, found[1])

    @hookimpl
    def oc(self, spec: FailureFreeSpec, plan: FailureFreePlan, at: Array) -> Array:
        return _accept(plan.max_units, spec.hazard(plan.failure_free_period, at))

    @hookimpl
    def expected_time(self, spec: FailureFreeSpec, plan: FailureFreePlan, at: Array) -> Array:
        return plan.failure_free_period * _share_run(plan.max_units, spec.hazard(plan.failure_free_period, at))

    @hookimpl
    def layout(self, spec: FailureFreeSpec, plan: FailureFreePlan) -> OneByOne:
        return OneByOne(spec, plan.max_units, plan.failure_free_period)

    @hookimpl
    def demonstrate(self, spec: FailureFreeSpec, decision: Decision) -> Bound:
        return spec.posterior(decision)

    @hookimpl
    def assess(self, spec: FailureFreeSpec, plan: FailureFreePlan) -> Assessment:
        k, default = plan.max_units, "" if spec.test.failure_free_period else "max_units"
        averages = Averages(spec, _threshold(k - 1))
        return averages.assessment(spec, plan.failure_free_period, lambda x: _share_run(k, x), default)
