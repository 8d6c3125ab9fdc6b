"""Plans side by side, and every family tried on one spec."""

import pytest
from builders import FAMILIES, SPECS
from pytest import approx


def test_compare_the_plans_of_the_mixed_paper(run, tmp_path):
    """Seo's Table 2, with its expected times corrected."""
    spec = (
        'family = "{}"\n[requirement]\nmean_life = 2000\nconfidence = 0.8\n[test]\nunits = 10\ntime_resolution = 0\n{}'
    )
    for name, family, more in (
        ("zero", "demonstration", ""),
        ("one", "demonstration", "allowed_failures = 1"),
        ("mixed", "mixed", ""),
    ):
        (tmp_path / name).write_text(spec.format(family, more))
    result = run("compare", "zero", "one", "mixed", "--at", "4000", "--json", "-o", "c.html").json
    assert [plan["expected_time_at_requirement"] for plan in result["plans"]] == approx([160, 369.3, 211.8], abs=0.05)
    assert [plan["points"][2]["probability"] for plan in result["plans"]] == approx([0.4472, 0.5584, 0.4878], abs=5e-5)
    assert (result["shortest"], result["kindest"]) == ("zero", "one")
    assert (tmp_path / "c.html").read_text("utf-8").count("<polyline") == 6


def test_compare_puts_bayesian_plans_on_a_classical_footing(run):
    done = run("compare", SPECS / "bayes-failure-free.toml", SPECS / "bayes-hybrid.toml", "--json").json
    # 1 - (1 - exp(-1432 / 500))^2, and PoissonCdf(1; 1809 / 500).
    assert [plan["consumer_risk"] for plan in done["plans"]] == approx([0.11083, 0.12393], abs=1e-5)


def test_compare_one_spec_tries_every_family(run):
    result = run("compare", SPECS / "mtbf-fixed.toml", "--json").json
    plans, reasons = (
        {plan["family"]: plan for plan in result["plans"]},
        {row["family"]: row["reason"] for row in result["not_applicable"]},
    )
    assert sorted([*plans, *reasons]) == FAMILIES
    assert {"mtbf-sequential", "demonstration", "progressive"} <= plans.keys()
    assert all(plan["consumer_risk"] <= 0.1 + 1e-9 and plan["producer_risk"] <= 0.1 + 1e-9 for plan in plans.values())
    assert plans["mtbf-fixed"]["longest_time"] * 20 == plans["mtbf-fixed"]["unit_time"]
    assert "prior" in reasons["bayes-hybrid"]


@pytest.mark.parametrize("family", FAMILIES)
def test_compare_works_from_every_example(run, family):
    assert f"  {family} " in run("compare", SPECS / f"{family}.toml", "-o", "c.md").out
