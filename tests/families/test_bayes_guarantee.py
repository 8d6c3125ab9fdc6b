"""What a Bayesian life plan promises. Expected risks are from scipy's inverted gamma, which is the posterior."""

import pytest
from builders import BAYES, design, rows
from pytest import approx
from scipy import stats

SPEC = {"requirement": {"mtbf": 500, "confidence": 0.8}, "prior": {"shape": 3, "scale": 1500}}


def risk_after(failures, time, shape=3, scale=1500):
    return stats.invgamma.cdf(500, shape + failures, scale=scale + time)


def total_time_log(text):
    return rows(text, "total_time state")


def test_the_handbooks_rule():
    # NIST/SEMATECH e-Handbook, 8.3.1.5: T = M * GammaQuantile(confidence; a + r) - b.
    test = {"allowed_failures": 2, "guarantee": "every-lot", "time_resolution": 0}
    plan = design("bayes-hybrid", SPEC, prior={"shape": 2.863, "scale": 1522.46}, test=test)
    assert plan.parameters.total_time == approx(500 * stats.gamma.ppf(0.8, 2.863 + 2) - 1522.46)
    assert plan.achieved["worst_accepted_risk"] == approx(0.2)
    assert plan.achieved["consumer_risk"] < 0.2


def test_the_worst_accepted_risk_of_both_families():
    hybrid = design("bayes-hybrid", SPEC, test={"allowed_failures": 2, "total_time": 1300})
    one_by_one = design("bayes-failure-free", SPEC, test={"max_units": 4, "failure_free_period": 900})
    assert hybrid.achieved["worst_accepted_risk"] == approx(risk_after(2, 1300))
    assert one_by_one.achieved["worst_accepted_risk"] == approx(risk_after(3, 900))


def test_a_given_time_allows_the_most_failures_that_each_keep_the_confidence():
    plan = design("bayes-hybrid", SPEC, test={"total_time": 4000, "guarantee": "every-lot"})
    most = plan.parameters.allowed_failures
    assert risk_after(most, 4000) <= 0.2 < risk_after(most + 1, 4000)


def test_with_a_goal_both_promises_are_kept():
    plan = design("bayes-hybrid", BAYES, test={"guarantee": "every-lot"})
    assert risk_after(plan.parameters.allowed_failures, plan.parameters.total_time, 4, 2000) <= 0.1
    assert plan.achieved["producer_risk"] <= 0.1


def test_a_plan_too_short_for_its_guarantee_holds_only_the_lots_that_lack_it():
    plan = design("bayes-hybrid", SPEC, test={"allowed_failures": 2, "total_time": 1400, "guarantee": "every-lot"})
    assert risk_after(0, 1400) < 0.2 < risk_after(2, 1400)
    assert any("does not keep its guarantee" in warning for warning in plan.warnings)
    assert plan.decide(total_time_log("1400 running")).outcome == "accept"
    held = plan.decide(total_time_log("100 failed; 200 failed; 1400 running"))
    assert held.outcome == "hold"
    assert "not demonstrated" in held.holds[0]


@pytest.mark.parametrize(("guarantee", "words"), [("average", "On average over"), ("every-lot", "Every accepted lot")])
def test_the_plan_says_what_it_promises(run, guarantee, words):
    design("bayes-hybrid", SPEC, test={"allowed_failures": 2, "guarantee": guarantee}).save("plan.json")
    assert words in run("design", "plan.json").out


def test_the_posterior_counts_failures_after_the_end():
    hybrid = design("bayes-hybrid", SPEC, test={"allowed_failures": 0, "total_time": 700})
    found = hybrid.decide(total_time_log("100 failed; 200 failed; 300 failed; 350 running"))
    assert found.demonstrated.posterior_risk == approx(risk_after(3, 350))
    one_by_one = design("bayes-failure-free", SPEC, test={"max_units": 1, "failure_free_period": 700})
    assert one_by_one.decide(rows("100 failed; 200 failed")).demonstrated.posterior_risk == approx(risk_after(2, 300))
