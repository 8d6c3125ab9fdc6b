"""The quality that passes with a given chance. The expected values are from scipy's distributions."""

import pytest
from builders import SPECS, design
from pytest import approx
from scipy import stats


def qualities(run, plan, *chances):
    plan.save("plan.json")
    args = [arg for chance in chances for arg in ("--chance", chance)]
    return [point["at"] for point in run("oc", "plan.json", *args, "--json").json["points"]]


def test_a_pass_fail_plan(run):
    requirement = {"reliability": 0.9, "confidence": 0.9}
    plan = design("attribute", requirement=requirement, test={"units": 68, "allowed_failures": 2})
    assert qualities(run, plan, "95%", 0.05) == approx(stats.beta.ppf([0.95, 0.05], 66, 3), rel=1e-10)


def test_a_life_plan(run):
    test = {"total_time": 5000, "allowed_failures": 3}
    plan = design("mtbf-fixed", requirement={"mtbf": 500, "confidence": 0.9}, test=test)
    assert qualities(run, plan, 0.5, 0.999) == approx(5000 / stats.gamma.isf([0.5, 0.999], 4), rel=1e-9)


def test_defectives_are_the_most_that_pass_that_often(run):
    requirement = {"max_defectives": 20, "confidence": 0.8}
    plan = design("attribute", requirement=requirement, lot={"size": 200}, test={"units": 30, "allowed_failures": 1})
    (most,) = qualities(run, plan, 0.5)
    assert stats.hypergeom.cdf(1, 200, most, 30) >= 0.5 > stats.hypergeom.cdf(1, 200, most + 1, 30)


@pytest.mark.parametrize("chance", ["0", "1", "95", "often", "nan"])
def test_a_chance_that_is_none_is_refused(run, chance):
    ran = run("oc", SPECS / "mixed.toml", "--chance", chance)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("--chance")
