"""Designed sequential plans against Wald's truncated lines, judged by an evaluator that shares nothing with ours."""

import math
import re

import numpy as np
import pytest
from builders import design
from scipy import linalg, stats

import reliplan


def evaluate(boundary, life):
    """The chance of acceptance and the expected time, by matrix exponentials of the counting process."""
    size, accepted, start = len(boundary), 0.0, 0.0
    state = np.zeros(size + 1)  # The chance of each count, then the time spent.
    state[0] = 1
    for end in sorted({row[key] for row in boundary for key in ("accept_at", "reject_by") if row.get(key)}):
        generator = np.zeros((size + 1, size + 1))
        for k in range(size):
            generator[k, k], generator[k, size] = -1 / life, 1
            if k + 1 < size and (boundary[k + 1].get("reject_by") or 0) < end:
                generator[k, k + 1] = 1 / life
        state, start = state @ linalg.expm(generator * (end - start)), end
        for k in (k for k in range(size) if boundary[k]["accept_at"] <= end):
            accepted, state[k] = accepted + state[k], 0
    return accepted, state[size]


def wald(ratio, risk):
    """Wald's lines, cut off at the failures and the time of the fixed-length test, for a required life of 1000."""
    fatal = next(r for r in range(1, 999) if stats.gamma.ppf(risk, r) * ratio >= stats.gamma.isf(risk, r))
    longest, slope, margin = ratio * stats.gamma.ppf(risk, fatal), 1 - 1 / ratio, math.log((1 - risk) / risk)
    lines = ((k, (k * math.log(ratio) + margin) / slope, (k * math.log(ratio) - margin) / slope) for k in range(fatal))
    return [
        {
            "failures": k,
            "accept_at": 1000 * min(accept, longest),
            **({"reject_by": 1000 * reject} if reject > 0 else {}),
        }
        for k, accept, reject in lines
        if reject < longest
    ]


def sequential(ratio, consumer_risk, producer_risk, **test):
    requirement, goal = (
        {"mtbf": 1000, "consumer_risk": consumer_risk},
        {"mtbf": 1000 * ratio, "producer_risk": producer_risk},
    )
    return design("mtbf-sequential", requirement=requirement, goal=goal, test=test)


_rng = np.random.default_rng(5)
GRID = [(1.5, 0.05), (1.5, 0.3), (2, 0.1), (3, 0.1), (5, 0.05)]
GRID += zip(_rng.uniform(1.5, 5, 20).round(2).tolist(), _rng.uniform(0.05, 0.3, 20).round(3).tolist(), strict=True)


@pytest.mark.parametrize(("ratio", "risk"), GRID)
def test_shorter_than_the_standard_plan_at_its_own_risks(ratio, risk):
    standard = wald(ratio, risk)
    (beta, bad_time), (passing, good_time) = (evaluate(standard, life) for life in (1000, 1000 * ratio))
    longest = standard[-1]["accept_at"]
    ours = sequential(ratio, beta, 1 - passing, max_total_time=longest).to_dict()["plan"]["boundary"]
    (our_beta, our_bad_time), (our_passing, our_good_time) = (evaluate(ours, life) for life in (1000, 1000 * ratio))
    assert our_beta <= beta + 1e-10
    assert our_passing >= passing - 1e-10
    assert ours[-1]["accept_at"] <= longest
    # With one or two rows, the risks leave so little freedom that Wald's plan can be the optimum. Ours is then the same
    # plan, rounded to four digits.
    assert our_bad_time + our_good_time < (1 if len(standard) > 2 else 1.001) * (bad_time + good_time)


@pytest.mark.parametrize(
    ("ratio", "beta", "alpha", "longest", "standard_time"),
    [(2, 0.1282, 0.1284, 20600, 17906.26), (3, 0.1095, 0.1112, 10350, 10105.54)],
)
def test_one_percent_shorter_than_the_standard_plans_of_nominal_ten_percent(ratio, beta, alpha, longest, standard_time):
    """The standard plans' true risks and summed expected times were computed apart from this code."""
    ours = sequential(ratio, beta, alpha, max_total_time=longest, time_resolution=1).to_dict()["plan"]["boundary"]
    (our_beta, bad_time), (passing, good_time) = (evaluate(ours, life) for life in (1000, 1000 * ratio))
    assert our_beta <= beta
    assert 1 - passing <= alpha
    assert bad_time + good_time < 0.99 * standard_time


def test_a_given_boundary_is_evaluated_exactly():
    plan = sequential(2, 0.1, 0.1, boundary=wald(2, 0.1))
    for life in (30, 1000, 2000, 10**7):
        assert (plan.oc(life), plan.expected_time(life)) == pytest.approx(evaluate(wald(2, 0.1), life), rel=1e-9)
    assert f"{evaluate(wald(2, 0.1), 1000)[0]:.1%}, above the 10% stated" in plan.warnings[0]


@pytest.mark.parametrize("resolution", [0, 1, 500, 5000])
def test_any_resolution_keeps_both_risks(resolution):
    boundary = sequential(2, 0.1, 0.2, time_resolution=resolution).to_dict()["plan"]["boundary"]
    assert evaluate(boundary, 1000)[0] <= 0.1 + 1e-10
    assert evaluate(boundary, 2000)[0] >= 0.8 - 1e-10
    assert not resolution or all(
        row["accept_at"] % resolution == row.get("reject_by", 0) % resolution == 0 for row in boundary
    )


def test_too_little_time_names_a_time_that_works():
    with pytest.raises(reliplan.SpecError, match="max_total_time") as refusal:
        sequential(2, 0.1, 0.1, max_total_time=15000)
    enough = float(re.search(r"([\d.]+) would work", str(refusal.value))[1])
    assert not sequential(2, 0.1, 0.1, max_total_time=enough).warnings


def test_a_wide_boundary_has_the_chance_of_a_plain_poisson_recursion():
    times = [20_000 + 1070 * count for count in range(150)]
    rows = [{"failures": count, "accept_at": time} for count, time in enumerate(times)]
    plan = design("mtbf-sequential", requirement={"mtbf": 1000, "confidence": 0.5}, test={"boundary": rows})
    for life in (700, 1000, 1400):
        running, accepted = np.eye(150)[0], 0.0
        for count, length in enumerate(np.diff([0, *times])):
            running = np.convolve(running, stats.poisson.pmf(np.arange(150), length / life))[:150]
            accepted, running[count] = accepted + running[count], 0
        assert plan.oc(life) == pytest.approx(accepted, rel=1e-9)
