"""Designs against scipy.stats, brute force and exact arithmetic."""

import math
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from builders import BAYES, BURN_IN, FAMILIES, LIFE, PROGRESSIVE, WEIBULL, design, example
from pytest import approx
from scipy import integrate, stats

import reliplan

EXACT = {"time_resolution": 0}


def test_every_way_to_state_a_requirement_gives_one_plan():
    life = stats.weibull_min(1.7, scale=900)
    ways = [{name: life.mean()} for name in ("mean_life", "mtbf", "mttf")]
    ways += [
        {"b10_life": life.ppf(0.1)},
        {"characteristic_life": 900},
        {"reliability": life.sf(300), "mission_time": 300},
    ]
    for way in ways:
        plan = design(
            "demonstration", requirement={**way, "confidence": 0.9}, life={"shape": 1.7}, test={"units": 7, **EXACT}
        )
        assert plan.parameters.duration == approx(life.isf(0.1 ** (1 / 7)))


def test_rounding_goes_up_and_spares_given_values():
    # 2000 ln(5) / 10 = 321.888
    assert design("demonstration", requirement=LIFE, test={"units": 10}).parameters.duration == 321.9
    assert (
        design("demonstration", requirement=LIFE, test={"units": 10, "time_resolution": 24}).parameters.duration == 336
    )
    assert (
        design(
            "demonstration", requirement=LIFE, test={"duration": 321.88761, "time_resolution": 24}
        ).parameters.duration
        == 321.88761
    )
    whole = {"reliability": 0.5, "mission_time": 1000, "consumer_risk": 0.125}  # 0.5^3 exactly
    assert design("demonstration", requirement=whole, test={"units": 3}).parameters.duration == 1000


def test_rounding_keeps_the_producers_risk_by_more_digits_or_a_larger_plan():
    exact = 1000 * stats.gamma.ppf(0.9, 6)
    base = {"requirement": {"mtbf": 1000, "confidence": 0.9}}
    base["goal"] = {"mtbf": 3000, "producer_risk": stats.poisson.sf(5, (exact + 0.05) / 3000)}
    finer = design("mtbf-fixed", base).parameters
    assert (finer.allowed_failures, finer.total_time) == (5, math.ceil(exact * 10) / 10)
    larger = design("mtbf-fixed", base, test={"time_resolution": 100}).parameters
    assert (larger.allowed_failures, larger.total_time) == (6, math.ceil(10 * stats.gamma.ppf(0.9, 7)) * 100)


@pytest.mark.parametrize(
    ("bad", "good", "risk"), [(0.05, 0.01, 0.05), (0.2, 0.1, 0.1), (0.3, 0.22, 0.2), (0.6, 0.3, 0.05)]
)
@pytest.mark.parametrize("lot", [None, 300])
def test_attribute_is_the_least_plan_by_brute_force(bad, good, risk, lot):
    def passing(c, n, fraction):
        return stats.hypergeom.cdf(c, lot, round(lot * fraction), n) if lot else stats.binom.cdf(c, n, fraction)

    sizes = np.arange(1, lot or 2000)
    plans = ((int(sizes[passing(c, sizes, bad) <= risk][0]), c) for c in count())
    want = next((n, c) for n, c in plans if 1 - passing(c, n, good) <= risk)
    requirement, goal = (
        {"reliability": round(1 - bad, 9), "consumer_risk": risk},
        {"reliability": round(1 - good, 9), "producer_risk": risk},
    )
    plan = design("attribute", {"lot": {"size": lot}} if lot else {}, requirement=requirement, goal=goal).parameters
    assert (plan.units, plan.allowed_failures) == want
    if not lot:
        timed = design(
            "demonstration", requirement={**requirement, "mission_time": 5}, goal=goal, test={"duration": 5}
        ).parameters
        assert (timed.units, timed.allowed_failures) == want


def test_attribute_counts_in_exact_arithmetic():
    # (1 - 0.95) * 100 is 5, not the float above it; and 9 of 10 miss the one defective with a chance of exactly 0.1.
    lot = design(
        "attribute", requirement={"reliability": 0.95, "confidence": 0.9}, goal={"reliability": 0.99}, lot={"size": 100}
    )
    assert (lot.achieved["bad_lot_defectives"], lot.achieved["good_lot_defectives"]) == (5, 1)
    assert (
        design("attribute", requirement={"reliability": 0.9, "confidence": 0.9}, lot={"size": 10}).parameters.units == 9
    )


def test_given_units_or_time_allow_the_most_failures_that_keep_the_risk():
    plan = design("attribute", requirement={"reliability": 0.95, "confidence": 0.95}, test={"units": 200})
    assert plan.parameters.allowed_failures == stats.binom.ppf(0.05, 200, 0.05) - 1
    plan = design("mtbf-fixed", requirement=LIFE, test={"total_time": 30000})
    assert plan.parameters.allowed_failures == stats.poisson.ppf(0.2, 15) - 1


def test_attribute_with_a_prior():
    want = next(n for n in count(3) if stats.beta.sf(0.1, 1 + 1 + 2, 1 + 20 + n - 2) <= 0.1)
    plan = design(
        "attribute",
        requirement={"reliability": 0.9, "confidence": 0.9},
        prior={"failures": 1, "successes": 20},
        test={"allowed_failures": 2},
    )
    assert plan.parameters.units == want


def test_two_stage_gives_the_valid_plan_and_warns_of_the_usual_one():
    def risk(extra):
        return stats.binom.pmf(0, 45, 0.05) + stats.binom.pmf(1, 45, 0.05) * 0.95**extra

    base = {"requirement": {"reliability": 0.95, "confidence": 0.9}}
    assert design("two-stage", base, test={"units": 45}).parameters.extra_units == next(
        n for n in count() if risk(n) <= 0.1
    )
    usual = design("two-stage", base, test={"units": 45, "extra_units": 32})
    assert usual.achieved["consumer_risk"] == approx(risk(32))
    assert "14.5%" in usual.warnings[0]


def test_mixed_takes_the_least_ratio_that_keeps_the_producers_risk():
    base = {"requirement": LIFE, "goal": {"mean_life": 10000, "producer_risk": 0.2}}
    ratio = design("mixed", base, test={"units": 10, **EXACT}).parameters.exposure_ratio
    passing = [
        design("mixed", requirement=LIFE, test={"units": 10, "exposure_ratio": a, **EXACT}).oc(10000)
        for a in (ratio - 0.001, ratio)
    ]
    assert passing[0] < 0.8 <= passing[1]
    easy = design("mixed", base, goal={"mean_life": 20000, "producer_risk": 0.2}, test={"units": 10})
    assert "zero-failure" in easy.warnings[0]  # exp(-ln 5 / 10) = 0.85 passes


@pytest.mark.parametrize(
    ("lot", "most", "prior", "confidence"),
    [(60, 6, (1, 1), "0.9"), (45, 9, (2, 7), "0.95"), (9, 0, (1, 1), "0.9"), (19, 1, (1, 1), "0.5")],
)
def test_finite_lot_accept_numbers_in_exact_arithmetic(lot, most, prior, confidence):
    def good(n, k):
        a, b = prior
        weights = [
            math.comb(d + a - 1, d) * math.comb(lot - d + b - 1, lot - d) * math.comb(d, k) * math.comb(lot - d, n - k)
            for d in range(lot + 1)
        ]
        return Fraction(sum(weights[: most + 1]), sum(weights))

    want = tuple(next(n for n in count(k) if good(n, k) >= Fraction(confidence)) for k in range(most + 1))
    plan = design(
        "finite-lot",
        requirement={"max_defectives": most, "confidence": float(confidence)},
        lot={"size": lot},
        prior=dict(zip(("alpha", "beta"), prior, strict=True)),
    )
    assert plan.parameters.accept_at == want


def test_finite_lot_of_a_million_against_scipy():
    plan = design("finite-lot", requirement={"reliability": 0.999, "confidence": 0.9}, lot={"size": 10**6}).parameters
    for k in (0, 1, 137, 600, 999):
        n = plan.accept_at[k]
        before, after = (stats.betabinom.cdf(1000 - k, 10**6 - m, 1 + k, 1 + m - k) for m in (n - 1, n))
        assert before < 0.9 <= after


def test_the_three_ways_to_state_a_prior_agree():
    prior = stats.invgamma(4, scale=2000)
    ways = [
        BAYES["prior"],
        {"mean": prior.mean(), "std": prior.std()},
        {"median": prior.median(), "fifth_percentile": prior.ppf(0.05)},
    ]
    for way in ways:
        plan = design("bayes-failure-free", BAYES, prior=way, test=EXACT).parameters
        assert (plan.max_units, plan.failure_free_period) == (
            2,
            approx(1431.7, abs=0.05),
        )  # The paper's example, exactly.


@pytest.mark.parametrize(("shape", "scale"), [(0.6, 100), (0.6, 600), (1, 700), (30, 18000), (30, 3000), (300, 30000)])
def test_failure_free_risk_against_adaptive_quadrature(shape, scale):
    plan = design("bayes-failure-free", BAYES, prior={"shape": shape, "scale": scale}, test=EXACT).parameters

    def accepted(log_life):
        life = math.exp(log_life)
        passing = -math.expm1(plan.max_units * math.log1p(-min(math.exp(-plan.failure_free_period / life), 1 - 1e-16)))
        return passing * life * stats.invgamma.pdf(life, shape, scale=scale)

    split = math.log(500)
    bad, good = (
        integrate.quad(
            accepted, *ends, epsabs=0, limit=500, points=[sum(ends) / 2, split + (ends[0] + ends[1] - 2 * split) / 50]
        )[0]
        for ends in ((split - 8, split), (split, split + 60))
    )
    assert bad / (bad + good) == approx(0.1, rel=1e-6)


@pytest.mark.parametrize(
    ("size", "p", "most", "shape"),
    [(500, 0.02, 0, 0.5), (20_000, 0.05, 10, 0.3), (20_000, 0.001, 14, 0.7), (5000, 0.6, 100, 3)],
)
def test_burn_in_bands_keep_the_guarantee_and_cost_under_one_percent(size, p, most, shape):
    base = {
        "requirement": {"max_defectives": most, "confidence": 0.9},
        "lot": {"size": size},
        "prior": {"defective_fraction": p},
        "life": {"shape": shape, "scale": 5},
    }
    banded, full = design("burn-in", base), design("burn-in", base, test=EXACT)
    assert len(banded.parameters.stop_times) <= 100
    assert 1 <= banded.expected_time(p) / full.expected_time(p) < 1.01
    for row in banded.parameters.stop_times:
        survival = math.exp(-((row.time / 5) ** shape))
        assert stats.binom.cdf(most, size - row.failures_from, p * survival / (1 - p + p * survival)) >= 0.9 - 1e-12
    hold = banded.parameters.hold_at
    assert stats.binom.sf(hold - 1, size, p) < 0.001 <= stats.binom.sf(hold - 2, size, p)


@pytest.mark.parametrize(
    ("scheme", "want"), [("last", (0, 0, 0, 10)), ("first", (10, 0, 0, 0)), ("even", (2, 2, 3, 3))]
)
def test_progressive_schemes(scheme, want):
    # r = 4 by the paper's table, and ceil(4 / 0.3) = 14.
    assert design("progressive", PROGRESSIVE, test={"censoring": 0.7, "scheme": scheme}).parameters.removals == want


@pytest.mark.parametrize("shape", [0.2, 1, 20])
def test_progressive_expected_time_for_many_failures(shape):
    """With no removals until the end, the last failure is an order statistic, whose law is a beta."""
    plan = design(
        "progressive",
        PROGRESSIVE,
        life={"shape": shape},
        goal={"reliability": 0.99},
        test={"failures": 400, "units": 1000},
    )
    scale = 100 / (-math.log(0.95)) ** (1 / shape)
    want = stats.beta(400, 601).expect(lambda share: (-math.log1p(-share)) ** (1 / shape), lb=0.25, ub=0.55)
    assert plan.expected_time(0.95) == approx(scale * want, rel=1e-8)


@pytest.mark.parametrize("shape", [0.2, 1, 20])
@pytest.mark.parametrize(("units", "allowed"), [(1, 0), (10**6, 0), (20, 19), (10**5, 5000)])
def test_expected_time_of_a_product_that_always_fails_early(shape, units, allowed):
    plan = design(
        "demonstration",
        requirement={"characteristic_life": 1, "confidence": 0.9},
        life={"shape": shape},
        test={"units": units, "allowed_failures": allowed},
    )
    scale, order = 1e-5 ** (1 / shape), stats.beta(units - allowed, allowed + 1)
    want = integrate.quad(
        lambda y: (-math.log(order.ppf(math.exp(-y)))) ** (1 / shape) * math.exp(-y), 0, 80, epsabs=0
    )[0]
    assert plan.expected_time(scale) == approx(scale * want, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("table", "factor"),
    [
        ({"factor": 8}, 8),
        ({"model": "inverse-power", "exponent": 3, "use_stress": 5, "test_stress": 10}, 8),
        (
            {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
            math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15)),
        ),
        (
            {
                "model": "peck",
                "activation_energy": 0.7,
                "use_celsius": 0,
                "test_celsius": 0,
                "exponent": 3,
                "use_humidity": "40%",
                "test_humidity": "80%",
            },
            8,
        ),
    ],
)
@pytest.mark.parametrize(
    ("family", "base", "test"),
    [
        ("demonstration", WEIBULL, {"units": 5}),
        ("mixed", WEIBULL, {"units": 5}),
        ("two-stage", WEIBULL, {"units": 5}),
        ("bayes-failure-free", BAYES, {}),
        ("bayes-hybrid", BAYES, {}),
        ("burn-in", BURN_IN, {}),
        ("progressive", PROGRESSIVE, {}),
        ("mtbf-fixed", {"requirement": LIFE}, {}),
    ],
)
def test_acceleration_divides_the_time_and_keeps_the_risk(table, factor, family, base, test):
    plain, fast = (design(family, base, test={**test, **EXACT}, **extra) for extra in ({}, {"acceleration": table}))
    at = plain.spec.claim.required
    assert (fast.oc(at), fast.expected_time(at) * factor) == approx((plain.oc(at), plain.expected_time(at)))


@pytest.mark.parametrize("family", FAMILIES)
def test_a_plan_given_under_its_json_names_is_evaluated_as_it_is(family):
    data = example(family).to_dict()
    test = {name: value for name, value in data["spec"].get("test", {}).items() if name != "first_stage_share"}
    again = reliplan.design({**data["spec"], "test": {**test, **data["plan"]}}).to_dict()
    assert (again["plan"], again["achieved"]) == (data["plan"], data["achieved"])


def test_a_plan_that_needs_no_test(tmp_path):
    plan = design("bayes-hybrid", BAYES, prior={"shape": 4, "scale": 4000})
    assert plan.achieved["consumer_risk"] == approx(stats.invgamma.cdf(500, 4, scale=4000))
    assert (plan.to_dict()["plan"], plan.oc(1), plan.expected_time(1), plan.decide([]).verdict) == (
        None,
        1,
        0,
        "accept",
    )
    with pytest.raises(reliplan.LogError, match="needs no test"):
        plan.decide([{"time": 5, "state": "failed"}])
    plan.save(tmp_path / "plan.json")
    reliplan.load(tmp_path / "plan.json").render(tmp_path / "why.md")
    assert "No test is needed: by the prior alone" in (tmp_path / "why.md").read_text()


def test_a_test_that_nearly_every_unit_fails_is_solved_without_counting_up():
    """A good unit survives with a chance of 1e-5, so the plan asks for one survivor among very many."""
    requirement = {"reliability": 1e-7, "mission_time": 1, "consumer_risk": 0.1}
    plan = design(
        "demonstration", requirement=requirement, goal={"reliability": 1e-5, "producer_risk": 0.1}, test={"duration": 1}
    )
    units = math.ceil(math.log(0.1) / math.log1p(-1e-5))
    assert (plan.parameters.units, plan.parameters.allowed_failures) == (units, units - 1)


def test_an_unrounded_burn_in_has_just_the_stated_risk_even_when_that_is_small():
    """With no defective allowed and certain to be some, each stop time leaves exactly the stated risk."""
    requirement = {"max_defectives": 0, "consumer_risk": 1e-4}
    plan = design(
        "burn-in", BURN_IN, requirement=requirement, lot={"size": 4406}, prior={"defective_fraction": 0.135}, test=EXACT
    )
    assert (plan.achieved["consumer_risk"], plan.warnings) == (approx(1e-4, rel=1e-10), [])
