"""`claim` and `observed`. Expected values are from scipy.stats, a closed form or a simulation, as each test says."""

import copy
import math
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from builders import FAMILIES, SPECS, design, example, rows
from scipy import stats

import reliplan

HOT = {
    "requirement": {"mttf": 1.6e7, "confidence": 0.6},
    "acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
    "test": {"units": 231, "duration": 1000},
}
HOT_FACTOR = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))


@pytest.mark.parametrize(("units", "failures", "confidence"), [(59, 0, 0.95), (30, 1, 0.975), (5000, 999, 0.9)])
def test_pass_fail_results_give_scipys_exact_interval(units, failures, confidence):
    found = reliplan.claim(units=units, failures=failures, confidence=confidence)
    interval = stats.binomtest(units - failures, units, alternative="greater").proportion_ci(confidence)
    assert found.reliability.bound == pytest.approx(interval.low, rel=1e-9)
    assert found.reliability.estimate == pytest.approx(1 - failures / units)
    assert found.mean_life is None


def test_a_total_time_gives_the_chi_square_bound_in_each_measure():
    found = reliplan.claim(total_time=19520, failures=7, factor=3, mission_time=100, confidence="90%")
    mean = 2 * 19520 * 3 / stats.chi2.ppf(0.9, 16)
    assert found.mean_life.bound == pytest.approx(mean)
    assert found.mean_life.estimate == pytest.approx(19520 * 3 / 7)
    assert found.fit.bound == pytest.approx(1e9 / mean)
    assert found.b10_life.bound == pytest.approx(stats.expon(scale=mean).ppf(0.1))
    assert found.reliability.bound == pytest.approx(stats.expon(scale=mean).sf(100))


def test_uneven_times_give_the_weibayes_bound_and_last_ok_is_all_that_is_credited():
    """Weibayes in closed form: scale = (2 * sum(t^m) / chi-square)^(1/m)."""
    log = [["time", "state", "count", "last_ok"], [180, "failed", 1, 130], [234, "suspended", 3, ""]]
    found = reliplan.claim(log, shape=2.5)
    scale = (2 * (130**2.5 + 3 * 234**2.5) / stats.chi2.ppf(0.9, 4)) ** 0.4
    assert found.characteristic_life.bound == pytest.approx(scale)
    assert found.mean_life.bound == pytest.approx(stats.weibull_min(2.5, scale=scale).mean())
    assert found.approximate
    assert found.fit is None


def test_the_confidence_reached_is_one_less_the_chance_of_so_good_a_result():
    found = reliplan.claim(units=223, failures=1, requirement={"reliability": 0.982})
    assert found.confidence_reached == pytest.approx(stats.binom.sf(1, 223, 0.018))
    found = reliplan.claim(total_time=1e6, failures=2, requirement="fit=4000")
    assert found.confidence_reached == pytest.approx(stats.poisson.sf(2, 4))


def share_covered(bounds, truth):
    return np.mean(np.array(bounds) <= truth)


def test_each_exact_bound_covers_the_truth_as_often_as_it_says():
    """Seeded simulations, allowing three standard errors."""
    rng, runs = np.random.default_rng(1), 600
    floor = 0.8 - 3 * math.sqrt(0.16 / runs)
    found = [reliplan.claim(units=40, failures=int(k), confidence=0.8) for k in rng.binomial(40, 0.2, runs)]
    assert share_covered([each.reliability.bound for each in found], 0.8) >= floor
    counts = (1000 * rng.weibull(2, (runs, 12)) < 600).sum(axis=1)
    found = [reliplan.claim(units=12, time=600, failures=int(k), shape=2, confidence=0.8) for k in counts]
    assert share_covered([each.characteristic_life.bound for each in found], 1000) >= floor
    found = [reliplan.claim(total_time=5000, failures=int(k), confidence=0.8) for k in rng.poisson(5, runs)]
    assert share_covered([each.mean_life.bound for each in found], 1000) >= floor


def test_the_bound_from_a_log_covers_the_truth_and_is_called_approximate_if_anything_failed():
    rng, runs = np.random.default_rng(2), 400
    ends = [300, 500, 500, 700, 900, 900]
    bounds = []
    for lives in (1000 * rng.weibull(2, (runs, 6))).tolist():
        log = [[min(life, end), "failed" if life < end else "suspended"] for life, end in zip(lives, ends, strict=True)]
        found = reliplan.claim([["time", "state"], *log], shape=2, confidence=0.8)
        assert found.approximate == (found.failures > 0) == ("approximate" in found.method)
        bounds.append(found.characteristic_life.bound)
    assert 0.8 - 3 * math.sqrt(0.16 / runs) <= share_covered(bounds, 1000) < 1


@pytest.mark.parametrize(
    ("args", "flag"),
    [
        ("--units 5 --failures 6", "--failures"),
        ("--time 100", "--units"),
        ("--units 5 --time 100 --total-time 500", "--total-time"),
        ("--total-time 500 --shape 2", "--shape"),
        ("--units 5 --shape 2", "--shape"),
        ("--units 5 --confidence 95", "--confidence"),
        ("--units 2.5", "--units"),
        ("--units 5 --time nan", "--time"),
        ("--units 5 --elapsed 3", "--elapsed"),
        ("--units 5 --requirement reliability=0.9 --requirement reliability=0.8", "--requirement"),
        ("--units 5 --requirement speed=3", "--requirement"),
        ("--total-time 500 --requirement reliability=0.9", "--mission-time"),
        ("log.csv --units 5", "--units"),
        ("log.csv --spec mixed.toml --shape 3", "--shape"),
        ("", "no claim without data"),
        ("empty.csv", "no claim without data"),
    ],
)
def test_bad_input_is_refused_by_its_flag(run, args, flag):
    Path("log.csv").write_text("time,state\n100,running\n")
    Path("empty.csv").write_text("time,state\n")
    Path("mixed.toml").write_text((SPECS / "mixed.toml").read_text())
    done = run("claim", *args.split())
    assert (done.status, done.out) == (2, "")
    assert flag in done.err


def test_the_answer_comes_first_and_names_an_assumed_constant_rate(run):
    text = " ".join(run("claim", "--units", 6, "--time", 2016, "--mission-time", 1000).out.split())
    bound = math.floor(0.1 ** (1000 / 2016 / 6) * 1e6) / 1e6  # (1 - C)^(mission / total time), rounded down.
    assert text.startswith(f"The results show a reliability of at least {bound} at 1000 hours, with 90% confidence.")
    assert "a constant failure rate is assumed" in text


@pytest.mark.parametrize(
    "log",
    [
        "Unit,Hours,Failures;P1,1050,2;P2,1000,0",
        "Station,Meter (h),Event;R1,212,Failure;R2,340,Failure;R1,1050,Running;R2,1000,Running",
        "Rig,Hours,Status;R1,212,Failed;R1,700,Failed;R1,1050,Running;R2,1000,Running",
    ],
)
def test_a_repaired_systems_hours_count_once(log):
    cells = [row.split(",") for row in log.split(";")]
    found = reliplan.claim(cells)
    assert (found.mean_life.bound, found.holds) == (pytest.approx(2 * 2050 / stats.chi2.ppf(0.9, 6)), [])
    with pytest.raises(reliplan.SpecError, match="--shape"):
        reliplan.claim(cells, shape=2)


@pytest.mark.parametrize("title", ["Hour meter", "Hours"])
def test_a_unit_that_runs_on_after_a_failure_is_a_repaired_system(title):
    lines = [f"Serial,{title},Status", "P1,400,failed", "P1,900,failed", "P2,1200,running", "P1,1500,running"]
    cells = [line.split(",") for line in lines]
    found = reliplan.claim(iter(cells))
    assert found.mean_life.bound == pytest.approx(2 * 2700 / stats.chi2.ppf(0.9, 6))  # scipy.
    assert "repaired" in found.warnings[0]
    with pytest.raises(reliplan.LogError, match="add a row with its last reading"):
        reliplan.claim(cells[:-1])
    with pytest.raises(reliplan.LogError, match="first ended"):
        reliplan.claim(cells, shape=2)


def test_a_weak_result_never_reads_as_a_pass(run):
    assert run("claim", "--units", 5, "--time", 100, "--requirement", "mtbf=5000").out.startswith(
        "The results give only"
    )
    assert "only found then" in reliplan.claim(rows("1000 passed 3; 1000 failed 2")).warnings[0]


def test_a_doubt_about_the_log_comes_before_the_claim(run):
    Path("log.csv").write_text("unit,time,state,Flag\nA,100,running,Q7\nB,100,running,\n")
    assert run("claim", "log.csv").out.startswith("Do not rely")
    assert "Flag" in run("claim", "log.csv", "--json").json["holds"][0]
    assert run("claim", "log.csv", "--ignore", "Flag", "--json").json["holds"] == []


def test_no_bound_leaves_out_failures_that_the_log_shows():
    decision = design("demonstration", HOT).decide(rows("1000 passed 211; 1000 failed 20"))
    mean = 2 * 231_000 * HOT_FACTOR / stats.chi2.ppf(0.6, 42)
    assert decision.observed["mean_life"]["bound"] == pytest.approx(mean)
    assert decision.demonstrated.bound == pytest.approx(mean)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_decision_can_be_pickled_and_copied(family):
    decision = example(family).decide(SPECS / f"{family}.accept.csv")
    assert pickle.loads(pickle.dumps(decision)) == copy.deepcopy(decision) == decision


def test_an_accelerated_claim_has_a_round_time_and_its_fit_in_the_answer(run):
    answer = " ".join(run("claim", "--units", 231, "--time", 1000, "--factor", 124.64603476298798).out.split())
    assert re.match(r"The results show .* at 124646 hours \(a failure rate of at most [\d.]+ FIT\)", answer)


def _cells(text):
    return [line.strip().split(",") for line in text.split("|")]


@pytest.mark.parametrize(
    ("log", "hours", "failures"),
    [
        ("Week,Hours,Cumulative failures | 1,480,0 | 2,495,1 | 3,450,1 | 4,502,3 | 5,470,3", 2397, 3),
        ("Week,Hours,Failures | 1,480,0 | 2,495,1 | 3,450,0", 1425, 1),
        ("Failure no,Cumulative hours,Event | 1,820,Failure | 2,2100,Failure | 3,4400,Failure | ,6000,End", 6000, 3),
        ("Failure #,Cumulative hours,Event | 1,820,Failure | 2,2100,Failure | ,6000,End", 6000, 2),
        ("System,TBF (h),Result | S1,200,Failed | S1,450,Failed | S1,700,Running | S2,300,Running", 1650, 2),
    ],
)
def test_other_logs_of_repaired_systems(log, hours, failures):
    found = reliplan.claim(_cells(log))
    assert found.mean_life.bound == pytest.approx(2 * hours / stats.chi2.ppf(0.9, 2 * failures + 2))  # scipy.


def test_numbered_failures_with_no_state_are_not_added_up():
    with pytest.raises(reliplan.LogError, match="running total"):
        reliplan.claim(_cells("Failure no,Cumulative hours | 1,820 | 2,2100 | 3,4400"))


def test_a_row_of_counts_is_no_header_of_check_times():
    found = reliplan.claim(_cells("Lot,Tested,Failed | A,50,0 | B,50,1 | C,48,1"))
    assert found.reliability.bound == pytest.approx(stats.beta.ppf(0.1, 146, 3))  # scipy.


def test_a_unit_that_was_too_cool_holds_a_claim_with_no_family():
    spec = {"acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 150}}
    found = reliplan.claim(_cells("Serial,Temp (°C),Hours,Result | A1,150,1000,Pass | A2,85,1000,Pass"), spec=spec)
    assert ["counts on 150 °C" in hold for hold in found.holds] == [True]


@pytest.mark.parametrize(("failed", "is_said"), [(0, False), (2, True)])
def test_a_claim_says_that_its_specs_plan_rejects(failed, is_said):
    spec = {"family": "attribute", "requirement": {"reliability": 0.95, "confidence": 0.95}}
    found = reliplan.claim(_cells(f"Lot,Tested,Failed | L1,148,{failed}"), spec=spec)
    assert any("REJECT" in warning for warning in found.warnings) == is_said


def test_a_claim_that_hangs_on_a_non_relevant_failure_says_so(run, tmp_path):
    # By chi-square, 3000 hours show 1302 hours with no failure, and 771 with one.
    (tmp_path / "log.csv").write_text("Total time,State\n400,non-relevant\n3000,running\n")
    out = run("claim", tmp_path / "log.csv", "--requirement", "mtbf=1000", "--confidence", "90%").out
    assert "would not be demonstrated" in " ".join(out.split())


def repaired(text):
    return [line.split(",") for line in text.split(" | ")]


def test_a_meter_counts_from_its_start():
    log = (
        "Truck,Hour meter,Event | T1,12000,Start | T1,12600,Failure | T1,14000,Running | T2,80,Start | T2,2080,Running"
    )
    found = reliplan.claim(repaired(log), confidence=0.9)
    assert found.mean_life.bound == pytest.approx(2 * 4000 / stats.chi2.ppf(0.9, 4))
    assert not found.holds


def test_times_that_were_taken_for_a_meter_say_how_to_add_them_up():
    log = repaired("System,Uptime (h),State | S1,300,Failure | S1,520,Failure | S1,900,Stopped | S2,1100,Stopped")
    assert any("unit = []" in warning for warning in reliplan.claim(log).warnings)
    added = reliplan.claim(log, mapping={"columns": {"unit": []}})
    assert added.mean_life.bound == pytest.approx(2 * 2820 / stats.chi2.ppf(0.9, 6))


def test_repairs_with_a_shape_are_refused_for_that_reason():
    with pytest.raises(reliplan.LogError, match="leave the shape out"):
        reliplan.claim(repaired("Serial,Hours,State | A,300,failed | A,900,running"), shape=2)


def test_the_answer_is_in_the_users_word_for_a_mean_life(run):
    assert "an MTBF of at least 500 hours" in run("claim", "--total-time", 3000, "--requirement", "mtbf=500").out
    assert "an MTBF of at least 50000 hours" in run("design", SPECS / "mtbf-fixed.toml").out


@pytest.mark.parametrize(("cell", "status"), [("", 0), ("7", 12)])
def test_strict_tells_a_script_of_a_held_claim(run, tmp_path, cell, status):
    (tmp_path / "log.csv").write_text(f"Serial,Result,Zorb\nA1,Pass,\nA2,Pass,{cell}\n")
    assert run("claim", "log.csv", "--strict").status == status


def test_a_report_does_not_call_an_excused_failure_no_failure(tmp_path):
    plan = design("demonstration", HOT)
    plan.report(plan.decide(rows("1000 passed 231; 300 non-relevant 1")), tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text("utf-8")
    assert "no relevant failure among 232 units" in text
    assert "With every failure counted, the results would show" in text
