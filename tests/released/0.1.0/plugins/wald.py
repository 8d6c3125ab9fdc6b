from math import ceil, floor, log

import attrs
import numpy as np

from reliplan.plugin import Boundary, PassFail, PassFailSpec, SpecError, Units, hookimpl, key


@attrs.frozen
class Test:
    max_units: Units = key("The most units that may be tested.")


@attrs.frozen
class WaldSpec(PassFailSpec):
    test: Test = key("What is fixed about the test.")

    def check_producer_risk(self):
        if self.goal is None or self.goal.risk is None:
            raise SpecError("goal", "with a producer_risk is needed to draw the lines.")


@attrs.frozen
class WaldPlan:
    accept_at: tuple[int, ...]
    reject_by: tuple[int, ...]


class Wald:
    """Units are tested one by one, until the likelihood ratio of the requirement to the goal crosses a limit."""

    name = "wald"
    title = "Sequential pass/fail test"
    source = "Wald's sequential probability ratio test"
    spec_class, plan_class = WaldSpec, WaldPlan
    example = """family = "wald"
requirement = { reliability = 0.90, confidence = 0.90 }
goal = { reliability = 0.98, producer_risk = 0.10 }
test = { max_units = 90 }
"""

    @hookimpl
    def design(self, spec):
        claim, most = spec.claim, spec.test.max_units
        up, down = log((1 - claim.required) / (1 - claim.goal)), log(claim.goal / claim.required)
        alpha, beta = claim.producer_risk, claim.consumer_risk
        counts = range(floor(most * down / (up + down)) + 1)  # At the cut-off, the likelier side wins.
        for widen in np.arange(1, 3, 0.02):
            low, high = widen * log((1 - alpha) / beta), widen * log((1 - beta) / alpha)
            accept_at = [min(most, k + ceil((k * up + low) / down)) for k in counts]
            plan = WaldPlan(tuple(accept_at), tuple(k + floor((k * up - high) / down) for k in counts))
            bad, good = self.layout(spec, plan).oc(np.array([claim.required, claim.goal]))
            if claim.meets_consumer_risk(bad) and claim.meets_producer_risk(1 - good):
                return plan
        raise SpecError("test.max_units", f"is {most}, too few to keep both risks. Raise it.")

    @hookimpl
    def layout(self, spec, plan):
        reject_by = {k: units for k, units in enumerate(plan.reject_by) if units >= k > 0}
        return PassFail(spec, Boundary(plan.accept_at, reject_by=reject_by))
