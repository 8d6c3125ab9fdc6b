"""The papers' tables and worked examples. tests/data/README.md says where the exact columns are from."""

import math

import pytest
from builders import BAYES, BURN_IN, LIFE, WEIBULL, design, rows, table
from pytest import approx

EXACT = {"time_resolution": 0}


@pytest.mark.parametrize("row", table("mixed"))
def test_seo_table_1(row):
    base, test = {"requirement": {"mean_life": 1, "confidence": row["confidence"]}}, {"units": row["units"], **EXACT}
    zero, one = (design("demonstration", base, test={**test, "allowed_failures": c}).parameters for c in (0, 1))
    mixed = design("mixed", base, test=test).parameters
    assert (zero.duration, one.duration) == approx((row["exact_k0"], row["exact_k1"]), rel=1e-7)
    assert mixed.exposure_ratio == row["a"]
    assert mixed.units * mixed.early_failure_cutoff == approx(row["exact_cr"], rel=1e-7)


def test_seo_examples_as_corrected():
    one = design("demonstration", requirement=LIFE, test={"units": 10, "allowed_failures": 1, **EXACT})
    mixed = design("mixed", requirement=LIFE, test={"units": 10, **EXACT})
    assert (one.expected_time(2000), mixed.expected_time(2000)) == approx((369.3, 211.8), abs=0.05)
    assert design("mixed", WEIBULL, test={"units": 5, **EXACT}).parameters.early_failure_cutoff == approx(
        1602.2, abs=0.05
    )
    printed = design("mixed", WEIBULL, test={"units": 5, "duration": 2115.68, "early_failure_cutoff": 1100.9})
    assert 1 - printed.achieved["consumer_risk"] == approx(0.71, abs=0.005)
    assert "does not show the requirement" in printed.warnings[0]


def bayes(family, row):
    return design(
        family,
        requirement={"mean_life": row["ratio"], "consumer_risk": row["risk"]},
        goal={"mean_life": 1, "producer_risk": row["risk"]},
        prior={"shape": row["prior_shape"], "scale": row["prior_scale"]},
        test=EXACT,
    )


def test_jeong_tables_1_and_2():
    reference = table("bayes_failure_free")
    assert len(reference) == 352
    for row in reference:
        plan = bayes("bayes-failure-free", row).parameters
        found = (plan.max_units, plan.failure_free_period) if plan else (0, 0)
        assert found == (row["exact_k"], approx(row["exact_period"], rel=2e-7)), row


@pytest.mark.parametrize("row", table("bayes_expected_time"))
def test_jeong_tables_3_and_4(row):
    free, hybrid = bayes("bayes-failure-free", row), bayes("bayes-hybrid", row)
    assert free.achieved["prior_expected_time"] == approx(row["exact_failure_free"], rel=2e-7)
    assert hybrid.achieved["prior_expected_time"] == approx(row["exact_hybrid"], rel=2e-7)
    assert hybrid.parameters.allowed_failures == row["hybrid_allowed_failures"]
    assert hybrid.parameters.total_time == approx(row["hybrid_total_time"], rel=2e-7)


def test_jeong_example_can_accept_a_lot_that_is_worse_than_the_average():
    decision = design("bayes-hybrid", BAYES, test=EXACT).decide(rows("900 failed; 909 running"))
    assert (decision.verdict, decision.demonstrated.posterior_risk) == ("accept", approx(0.124, abs=5e-4))


@pytest.mark.parametrize("row", table("burn_in"))
def test_kwon_table(row):
    plan = design("burn-in", BURN_IN, prior={"defective_fraction": row["assumed_p"]}, test=EXACT)
    assert plan.oc(row["true_p"]) == approx(row["exact_guarantee"], rel=1e-7)
    assert plan.expected_time(row["true_p"]) == approx(row["exact_time"], rel=1e-7)
    remaining = plan.solved.evaluator.details(plan.solved.qualities([row["true_p"]]))["expected_remaining"]
    assert remaining == approx([row["exact_remaining"]], rel=1e-7)


def test_jeon_table_2():
    plan = design("finite-lot", requirement={"reliability": 0.9, "confidence": 0.9}, lot={"size": 20})
    assert plan.parameters.accept_at == (10, 16, 20)
    for row in table("finite_lot_posterior"):
        tested, found = int(row["units_tested"]), int(row["defectives_found"])
        posterior = plan.decide(rows(f"failed {found}; passed {tested - found}", "state count")).demonstrated.posterior
        chance = sum(each["probability"] for each in posterior if each["defectives"] == row["lot_defectives"])
        assert 100 * chance == approx(row["printed_percent"], abs=0.00501), row


@pytest.mark.parametrize("row", table("progressive"))
def test_progressive_table_1(row):
    plan = design(
        "progressive",
        requirement={"reliability": round(1 - row["p1"], 9), "mission_time": 1, "consumer_risk": 0.1},
        goal={"reliability": round(1 - row["p0"], 9), "producer_risk": 0.05},
        test=EXACT,
    ).parameters
    assert plan.failures == row["whole_r"] == math.ceil(row["real_r"])
    assert plan.acceptance_constant == approx(row["k_at_whole_r"], rel=2e-7)
