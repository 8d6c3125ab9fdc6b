"""The hybrid plan: run with replacement to a total time, and reject at failure r."""

from importlib.resources import files

import attrs

from reliplan.plugin import (
    Array,
    Assessment,
    Bound,
    Boundary,
    Decision,
    Failures,
    NoTest,
    Time,
    TimedTest,
    TotalTime,
    Units,
    floats,
    hookimpl,
    key,
    special,
)

from .prior import BayesSpec
from .risks import Averages, Search, Threshold, gamma_log_quantiles


@attrs.frozen
class Test(TimedTest):
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)
    total_time: Time | None = key("The time of all stations together.", None)
    stations: Units = key("The units that run at once.", 1)


@attrs.frozen
class HybridSpec(BayesSpec):
    test: Test = key("What is fixed about the test.", Test())


@attrs.frozen
class HybridPlan:
    allowed_failures: int
    total_time: Time


def _threshold(allowed_failures: int) -> Threshold:
    r = allowed_failures + 1
    return Threshold(lambda x: special.gammaincc(r, x), lambda x: special.gammainc(r, x), gamma_log_quantiles(r))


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
        search = Search(spec, _threshold, ("test.allowed_failures", "test.total_time"), spec.test.time_resolution)
        found = search.solve(spec.test.allowed_failures, spec.test.total_time)
        return found if isinstance(found, NoTest) else HybridPlan(*found)

    @hookimpl
    def layout(self, spec: HybridSpec, plan: HybridPlan) -> TotalTime:
        return TotalTime(spec, Boundary([plan.total_time], allowed_failures=plan.allowed_failures), spec.test.stations)

    @hookimpl
    def demonstrate(self, spec: HybridSpec, decision: Decision) -> Bound:
        return spec.posterior(decision)

    @hookimpl
    def assess(self, spec: HybridSpec, plan: HybridPlan) -> Assessment:
        r = plan.allowed_failures + 1

        def share_run(x: Array) -> Array:
            """E min(N, r) / x, for N Poisson with mean x."""
            return floats(special.gammaincc(r, x) + r * special.gammainc(r + 1, x) / x)

        averages = Averages(spec, _threshold(plan.allowed_failures))
        return averages.assessment(spec, plan.total_time, share_run, "" if spec.test.total_time else "allowed_failures")
