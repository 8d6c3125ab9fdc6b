"""Tests by measured values. Expected values are from scipy.stats, simulations and the statistics module."""

import math
import random
import statistics

import numpy as np
import pytest
from builders import SPECS, design, example
from scipy import integrate, optimize, stats

import reliplan

# Old releases of scipy warn with one degree of freedom, and still give the right figures.
pytestmark = pytest.mark.filterwarnings("ignore:divide by zero encountered in _nct_")
SIZES = [2, 3, 5, 10, 30, 100, 1000, 10_000]
LOWER = {"lower_limit": 10}
BOTH = {"lower_limit": -1, "upper_limit": 1}


def plan_for(units, measurement=LOWER, reliability=0.95, confidence=0.95, **tables):
    requirement = {"reliability": reliability, "confidence": confidence}
    return design("variables", requirement=requirement, measurement=measurement, test={"units": units}, **tables)


def is_rounded_up(k, exact):
    return exact - 1e-7 * abs(exact) <= k < exact + 1.001e-3


@pytest.mark.parametrize("units", SIZES)
@pytest.mark.parametrize(("reliability", "confidence"), [(0.95, 0.95), (0.999, 0.9), (0.6, 0.5), (0.3, 0.75)])
def test_a_one_sided_factor_is_scipys_noncentral_t(units, reliability, confidence):
    root = math.sqrt(units)
    plan = plan_for(units, LOWER, reliability, confidence)
    assert is_rounded_up(
        plan.parameters.k, stats.nct.ppf(confidence, units - 1, stats.norm.ppf(reliability) * root) / root
    )
    assert plan.oc(0.97) == pytest.approx(
        stats.nct.sf(plan.parameters.k * root, units - 1, stats.norm.ppf(0.97) * root), abs=1e-9
    )
    known = plan_for(units, {**LOWER, "known_std": 2}, reliability, confidence)
    assert is_rounded_up(known.parameters.k, stats.norm.ppf(reliability) + stats.norm.ppf(confidence) / root)


@pytest.mark.parametrize("units", SIZES)
def test_a_two_sided_factor_is_that_by_scipys_quadrature(units):
    def confidence(k):
        def covered(x):
            squared_width = stats.ncx2.ppf(0.99, 1, x * x / units + 1e-300)
            return 2 * stats.norm.pdf(x) * stats.chi2.sf((units - 1) * squared_width / k**2, units - 1)

        return integrate.fixed_quad(covered, 0, 8, n=80)[0]

    exact = optimize.brentq(lambda k: confidence(k) - 0.95, 2, 100, xtol=1e-10)
    assert is_rounded_up(plan_for(units, BOTH, 0.99).parameters.k, exact)


@pytest.mark.parametrize("units", SIZES)
def test_simulated_intervals_hold_the_reliability_as_often_as_the_confidence(units):
    rng, runs = np.random.default_rng(units), 200_000
    mean = rng.normal(size=runs) / math.sqrt(units)
    std = np.sqrt(rng.chisquare(units - 1, runs) / (units - 1))
    one, two, known = (plan_for(units, each).parameters.k for each in (LOWER, BOTH, {**BOTH, "known_std": 0.01}))
    for share, slack in (
        (stats.norm.sf(mean - one * std), 0.008),  # With 10^4 units, rounding k up adds this much.
        (stats.norm.cdf(mean + two * std) - stats.norm.cdf(mean - two * std), 0.008),
        (stats.norm.cdf(mean + known) - stats.norm.cdf(mean - known), 0.05),
    ):
        assert 0.95 - 0.002 < np.mean(share >= 0.95) <= 0.95 + 0.002 + slack


@pytest.mark.parametrize("share_below", [0.5, 0.1, 1e-6])
def test_no_simulated_lot_between_two_limits_passes_more_often_than_the_stated_risk(share_below):
    plan = plan_for(8, BOTH, 0.9, 0.8)
    low, high = stats.norm.ppf(0.1 * share_below), stats.norm.isf(0.1 * (1 - share_below))
    values = np.random.default_rng(1).normal(size=(200_000, 8))
    reach = plan.parameters.k * values.std(axis=1, ddof=1)
    passed = np.mean((values.mean(axis=1) - reach >= low) & (values.mean(axis=1) + reach <= high))
    assert passed < plan.achieved["consumer_risk"] + 0.003 < 0.203
    if share_below == 0.5:
        assert passed == pytest.approx(plan.oc(0.9), abs=0.003)


def test_the_units_for_a_goal_are_the_fewest_by_scipy():
    def is_enough(units):
        root = math.sqrt(units)
        limit = stats.nct.ppf(0.95, units - 1, stats.norm.ppf(0.95) * root)
        return stats.nct.cdf(limit, units - 1, stats.norm.ppf(0.995) * root) <= 0.1

    plan = design(
        "variables",
        requirement={"reliability": 0.95, "confidence": 0.95},
        goal={"reliability": 0.995, "producer_risk": 0.1},
        measurement=LOWER,
    )
    assert plan.parameters.units == next(units for units in range(2, 200) if is_enough(units))


def values_with(mean, std, count=30, seed=0):
    rng = random.Random(seed)
    raw = [rng.gauss(0, 1) for _ in range(count)]
    return [mean + std * (value - statistics.mean(raw)) / statistics.stdev(raw) for value in raw]


@pytest.mark.parametrize(("shift", "outcome"), [(1e-6, "accept"), (-1e-6, "reject")])
def test_the_verdict_turns_at_the_printed_factor(shift, outcome):
    values = values_with(10 + 2.22 * 0.5 + shift, 0.5)
    for order in (values, sorted(values)):
        decision = example("variables").decide([{"value": value} for value in order])
        assert (decision.outcome, decision.demonstrated.bound) == (outcome, pytest.approx(0.95, abs=1e-4))
    assert example("variables").decide([{"value": value} for value in values[:29]]).outcome == "continue"


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_report_has_the_values_a_plot_and_scipys_test_of_normality(tmp_path):
    values = [round(12 + math.exp(value), 3) for value in values_with(0, 1)]
    plan = example("variables")
    decision = plan.decide([{"value": value} for value in values])
    plan.report(decision, tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert f"A² = {stats.anderson(values).statistic:.3g}" in text
    assert "Normal probability plot" in text
    assert all(str(value) in text for value in values)
    assert any("do not look normal" in warning for warning in decision.warnings)


VALUES = [round(value, 2) for value in values_with(13, 0.6)]


def sheet(header, row, *more):
    lines = [row.format(n=n, v=v, comma=str(v).replace(".", ",")) for n, v in enumerate(VALUES, 1)]
    return "\n".join([header, *lines, *more]) + "\n"


def decided(text, tmp_path):
    (tmp_path / "log.csv").write_text(text, "utf-8")
    return example("variables").decide(tmp_path / "log.csv")


@pytest.mark.parametrize(
    "text",
    [
        sheet("Nr;Seal strength [N]", "{n};{comma}"),
        sheet("Sample,Seal strength", "S{n},{v} N"),
        sheet("Sample,Seal strength （N）", "S{n},{v}"),
        sheet("Sample,Seal strength\n,(N)", "S{n},{v}"),
        sheet("Sample,Seal strength,Unit", "S{n},{v},N"),
        sheet("Sample,Seal strength,Result", "S{n},{v},Pass"),
        sheet("Seal test\nOperator:,KL\n\nSample,LSL,Seal strength (N)", "S{n},10,{v}"),
        sheet("Sample,Seal strength", "S{n},{v}", ",", "Average,13", "SD,0.6", "Cpk,1.7"),
        sheet("Date,Operator,Lot,Sample,Temp (C),Seal strength,Remarks", "2026-01-05,KL,L7,S{n},23,{v},"),
    ],
    ids=lambda text: text[:40],
)
def test_a_labs_sheet_gives_what_the_bare_values_do(text, tmp_path):
    decision = decided(text, tmp_path)
    assert (decision.outcome, decision.reason) == ("accept", decided(sheet("value", "{v}"), tmp_path).reason)


def test_statistics_under_unknown_labels_are_no_values(tmp_path):
    decision = decided(sheet("Sample,Seal strength", "S{n},{v}", "X-bar,13", "Hi,15", "Lo,12"), tmp_path)
    assert decision.reason == decided(sheet("value", "{v}"), tmp_path).reason


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (sheet("Sample,Seal strength (lbf)", "S{n},{v}"), 'row 1.*"lbf", but the spec has "N"'),
        (sheet("Sample,Seal strength / kN", "S{n},{v}"), 'row 1.*"kN"'),
        (sheet("Sample,Seal strength,Units", "S{n},{v},lbf"), '"lbf"'),
        (sheet("Sample,Seal strength\n,lbf", "S{n},{v}"), '"lbf"'),
        (sheet("Sample,Seal strength", "S{n},{v}", "S31,3 lbf"), 'row 32.*"lbf"'),
        *((sheet("Sample,value", "S{n},{v}", f"S31,{cell}"), "row 32.*not a number") for cell in ("leak", "<5", "NaN")),
        (sheet("Sample,value", "S{n},12"), "rows 2 to 31.*no spread"),
        ("value\n12\n", "row 2.*at least two"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_values_are_refused_by_their_row(text, words, tmp_path):
    with pytest.raises(reliplan.LogError, match=words):
        decided(text, tmp_path)


@pytest.mark.parametrize(
    ("header", "row", "last"),
    [
        ("Sample,value", "S{n},{v}", "S31,"),
        ("Sample,value", "S{n},{v}", "S30,13"),
        ("Sample,value,Result", "S{n},{v},Pass", "S31,13,Fail"),
        ("Sample,value,Retest", "S{n},{v},", "S31,13,4.1"),
    ],
)
def test_what_the_values_do_not_account_for_holds(header, row, last, tmp_path):
    assert decided(sheet(header, row, last), tmp_path).outcome == "hold"


def test_a_spread_that_belies_the_known_one_holds():
    plan = plan_for(30, {**LOWER, "known_std": 0.2})
    assert [plan.decide([{"value": each} for each in values_with(14, std)]).outcome for std in (0.2, 0.6)] == [
        "accept",
        "hold",
    ]


@pytest.mark.parametrize(
    ("units", "measurement", "key"),
    [
        (30, {"lower_limit": 5, "upper_limit": 5}, "measurement.upper_limit"),
        (30, {"name": "Force"}, "measurement"),
        (1, LOWER, "test.units"),
        (30, {**BOTH, "known_std": 1}, "measurement.known_std"),
    ],
)
def test_a_bad_spec_is_refused_by_its_key(units, measurement, key):
    with pytest.raises(reliplan.SpecError) as refusal:
        plan_for(units, measurement)
    assert [problem.key for problem in refusal.value.problems] == [key]


def test_the_blank_log_reads_back_when_it_is_filled_in(run, tmp_path):
    assert run("render", SPECS / "variables.toml", "-o", "log.csv").status == 0
    header = (tmp_path / "log.csv").read_text("utf-8-sig").splitlines()[0]
    assert header == "Serial number,Seal strength (N),Note"
    assert decided(sheet(header, "S{n},{v},"), tmp_path).outcome == "accept"


@pytest.mark.parametrize("measured", [3, 5])
def test_a_faulty_unit_with_no_value_holds_the_test_at_once(measured):
    rows = [["Serial number", "value", "Note"], *([f"A{n}", 20 + n / 10, ""] for n in range(measured))]
    decision = plan_for(5).decide([*rows, ["A9", "", "failed"]])
    assert (decision.outcome, decision.step, decision.demonstrated) == ("hold", "3d", None)
