"""The search for the accept numbers."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from reliplan.plugin import MAX_UNITS, NoTest, PassFail, SpecError, beta_binomial_cdf, percent

from .model import MOST_FAILURES, FiniteLotPlan, FiniteLotSpec
from .probability import Walk, posterior_risks


def find_plan(spec: FiniteLotSpec) -> FiniteLotPlan | NoTest:
    """The accept numbers that fit within the units allowed. They take no account of the producer's risk."""
    most = spec.most_defectives(spec.requirement)
    max_units = min(spec.lot.size, spec.test.max_units or MAX_UNITS)
    accept_at = tuple(islice(_accept_numbers(spec, most, max_units), MOST_FAILURES + 1))
    if not accept_at:
        raise _why_impossible(spec, most)
    if accept_at[0] == 0:
        prior_risk = 1 - beta_binomial_cdf(most, spec.lot.size, *spec.prior.weights)
        return NoTest.by_prior(spec.claim, prior_risk)
    return FiniteLotPlan(most, accept_at)


def check_producer_risk(spec: FiniteLotSpec, plan: FiniteLotPlan, layout: PassFail) -> None:
    """Refuse a plan that is cut so short that it rejects too many good lots."""
    risk = posterior_risks(spec, plan, layout).producer_risk or 0
    if not spec.claim.meets_producer_risk(risk):
        raise SpecError(
            "test.max_units",
            f"stops the test so soon that the producer's risk is {percent(risk, 3)}. "
            "Allow more units, or raise goal.producer_risk.",
        )


def _accept_numbers(spec: FiniteLotSpec, most: int, max_units: int) -> Iterator[int]:
    """For 0, 1, ... failures: the least units at which the lot is good with the confidence, up to max_units."""
    claim = spec.claim
    walk = Walk(spec.lot.size, most, spec.prior.weights)
    # Stop a hair early, and let claim.meets_consumer_risk judge a tie.
    nearly_enough = 1 - claim.consumer_risk * (1 + 1e-9)
    stride = 16
    for _ in range(most + 1):
        start = walk.tested
        while not claim.meets_consumer_risk(1 - walk.good) and walk.tested < max_units:
            chances, log_terms = walk.look_ahead(min(stride, walk.passes_to_certainty, max_units - walk.tested))
            # The chance only rises with passes, so these are sorted.
            last = min(len(chances) - 1, int(np.searchsorted(chances, nearly_enough)))
            walk.move(last + 1, chances[last], log_terms[last])
            stride *= 2
        if walk.tested > max_units or not claim.meets_consumer_risk(1 - walk.good):
            return
        yield walk.tested
        stride = (walk.tested - start) * 9 // 8 + 2  # The next gap is much like this one.
        walk.add_failure()


def _why_impossible(spec: FiniteLotSpec, most: int) -> SpecError:
    needed = next(_accept_numbers(spec, most, MAX_UNITS), None)
    if needed is None:
        return SpecError(
            "requirement", f"needs over {MAX_UNITS} units from this lot.size, which is the limit. Relax it."
        )
    return SpecError(
        "test.max_units", f"is {spec.test.max_units}; even with no failure the plan needs {needed}. Raise it."
    )
