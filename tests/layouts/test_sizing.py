"""`design_from_oc`, against a search by hand with scipy.stats."""

import itertools
import math

import pytest
from builders import design
from scipy import stats

import reliplan
from reliplan.plugin import design_from_oc

UNITS = 100


def spec_with(goal, **life):
    requirement = {"reliability": 0.9, "mission_time": 1000, "confidence": 0.9}
    tables = {"requirement": requirement, "life": {"shape": 2, **life}, "test": {"units": UNITS, "time_resolution": 1}}
    return design(
        "demonstration", tables | ({"goal": {"reliability": goal, "producer_risk": 0.1}} if goal else {})
    ).spec


def binomial_oc(spec, plan, at):
    failures, time = plan
    return stats.binom.cdf(failures, UNITS, 1 - math.e ** -spec.hazard(time, at))


def by_hand(goal, shapes):
    def passes(failures, time, reliability, shape):
        return stats.binom.cdf(failures, UNITS, 1 - reliability ** ((time / 1000) ** shape))

    for failures in itertools.count():
        failing = stats.beta.ppf(0.9, failures + 1, UNITS - failures)
        time = max(math.ceil(1000 * (math.log1p(-failing) / math.log(0.9)) ** (1 / shape)) for shape in shapes)
        if goal is None or min(passes(failures, time, goal, shape) for shape in shapes) >= 0.9:
            return failures, time


@pytest.mark.parametrize("goal", [None, 0.99, 0.96])
@pytest.mark.parametrize("shapes", [[2], [1.8, 2.4]])
def test_the_least_number_and_its_time(goal, shapes):
    spec = spec_with(goal, **({"shape_range": shapes} if len(shapes) > 1 else {}))
    found = design_from_oc(spec, lambda *plan: plan, binomial_oc, low=0, high=UNITS - 1)
    assert found == by_hand(goal, shapes)


def test_no_plan_is_the_goals_fault():
    with pytest.raises(reliplan.SpecError, match="goal"):
        design_from_oc(spec_with(0.96), lambda *plan: plan, binomial_oc, low=0, high=1)
