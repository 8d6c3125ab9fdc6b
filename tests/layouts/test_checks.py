"""Failures found at checks. Expected values are from a plain operator who follows the rule check by check."""

import csv
import math
import re
from collections import defaultdict

import numpy as np
import openpyxl
import pytest
from builders import BAYES, WEIBULL, design, rows
from scipy import stats

import reliplan
from reliplan.testing import check_family

MTBF = {"requirement": {"mtbf": 1000, "consumer_risk": 0.1}, "goal": {"mtbf": 2000, "producer_risk": 0.1}}
TABLE = [(2800, 0), (4200, 0), (5600, 700), (7000, 2100), (8400, 3500), (9700, 4900), (9700, 6200)]
BOUNDARY = [{"failures": k, "accept_at": a, **({"reject_by": r} if r else {})} for k, (a, r) in enumerate(TABLE)]
OWN_CLOCKS = {
    "zero": ("demonstration", WEIBULL, {"units": 6, "check_every": 300}),
    "two": ("demonstration", WEIBULL, {"units": 8, "allowed_failures": 2, "checks": [168, 500, 1000]}),
    "mixed": ("mixed", WEIBULL, {"units": 5, "check_every": 168}),
    "fresh": ("two-stage", WEIBULL, {"units": 6, "check_every": 400}),
    "longer": ("two-stage", WEIBULL, {"units": 6, "second_stage": "time", "check_every": 400}),
    "bayes": ("bayes-failure-free", BAYES, {"check_every": 168}),
}


def checked(name):
    family, base, test = OWN_CLOCKS[name]
    return design(family, base, test=test)


def stations_plan(stations, interval):
    test = {"boundary": BOUNDARY, "stations": stations, "check_every": interval}
    return design("mtbf-sequential", requirement={"mtbf": 1000, "confidence": 0.7}, test=test)


def after_check(total, failures, found, stations, interval):
    """The rule in total time for one check: its verdict, if any, and the new total and count."""
    count = failures + found
    new_total = total + (stations - found) * interval
    if count >= len(TABLE) or any(total < TABLE[k][1] for k in range(failures + 1, count + 1)):
        return "reject", new_total, count
    return ("accept" if new_total >= TABLE[count][0] else None), new_total, count


@pytest.mark.parametrize(("stations", "interval"), [(1, 100), (4, 168), (3, 35), (20, 24), (9, 700), (2, 5000)])
def test_total_time_agrees_with_a_plain_recursion(stations, interval):
    plan = stations_plan(stations, interval)
    for mtbf in (600, 2000):
        chances = stats.binom.pmf(range(stations + 1), stations, -math.expm1(-interval / mtbf))
        running, accepted, length = {(0, 0): 1.0}, 0.0, 0.0
        while running:
            going = defaultdict(float)
            for (total, failures), chance in running.items():
                for found, step in enumerate(chances):
                    verdict, new_total, count = after_check(total, failures, found, stations, interval)
                    accepted += chance * step * (verdict == "accept")
                    if verdict:
                        length += chance * step * new_total
                    else:
                        going[new_total, count] += chance * step
            running = going
        assert plan.oc(mtbf) == pytest.approx(accepted, rel=1e-9)
        assert plan.expected_time(mtbf) == pytest.approx(length, rel=1e-9)


def blank_grid(plan, folder):
    plan.render(folder / "blank.csv")
    with (folder / "blank.csv").open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(("stations", "interval"), [(1, 400), (4, 168), (9, 300)])
def test_a_grid_and_a_list_of_stations_get_the_operators_verdict(stations, interval, tmp_path):
    plan, rng = stations_plan(stations, interval), np.random.default_rng(3)
    blank, verdicts = blank_grid(plan, tmp_path), set()
    for _ in range(40):
        grid, totals, meters = [list(row) for row in blank], [["total_time", "state", "count"]], []
        total, failures, verdict, check = 0, 0, None, 0
        while not verdict:
            check += 1
            failed = rng.random(stations) < -math.expm1(-interval / 1400)
            verdict, total, failures = after_check(total, failures, int(failed.sum()), stations, interval)
            for station, has_failed in enumerate(failed, 1):
                grid[station][check] = "✗" if has_failed else "✓"
                meters += [[f"R{station}", check * interval, "failed"]] * int(has_failed)
            grid[-2][check], grid[-1][check] = str(total // interval), str(failures)
            totals += [[total, "failed", int(failed.sum())]] * int(failed.any())
            decision = plan.decide(grid)
            assert (decision.outcome, decision.reading) == (verdict or "continue", total)
        assert plan.decide([*totals, [total, "running", 1]]).outcome == verdict
        meters += [[f"R{station}", check * interval, "running"] for station in range(1, stations + 1)]
        assert plan.decide([["station", "meter", "state"], *meters]).verdict == verdict
        verdicts.add(verdict)
    assert verdicts == {"accept", "reject"}


def test_a_wrong_running_total_holds_and_a_non_relevant_cross_earns_no_tick(tmp_path):
    plan = stations_plan(4, 168)
    grid = blank_grid(plan, tmp_path)
    for station in range(1, 5):
        grid[station][1:6] = ["✓"] * 5
    assert (plan.decide(grid).outcome, plan.decide(grid).warnings) == ("accept", [])
    grid[-1][5] = "1"
    assert "marks add up to 0" in plan.decide(grid).holds[0]
    grid[-1][5] = ""
    grid[1][1:5] = ["non-relevant", "-", "removed", ""]
    assert (plan.decide(grid).outcome, plan.decide(grid).reading) == ("continue", 16 * 168)


@pytest.mark.parametrize("name", OWN_CLOCKS)
def test_checks_on_own_clocks_keep_the_plan_and_lengthen_the_test(name):
    family, base, test = OWN_CLOCKS[name]
    watched = design(family, base, test={key: value for key, value in test.items() if "check" not in key})
    plan, at = checked(name), watched.spec.claim.required
    assert (plan.parameters, plan.oc(at)) == (watched.parameters, watched.oc(at))
    assert plan.expected_time(at) > watched.expected_time(at)
    check_family(family, plan.to_dict()["spec"], runs=1500)


def test_the_expected_time_is_the_sum_over_the_gaps():
    plan = checked("two")
    times = [0, 168, 500, 1000, plan.parameters.duration]
    assert plan.to_dict()["checks"] == times[1:]
    running = stats.binom.cdf(2, 8, 1 - 0.9 ** ((np.array(times[:-1]) / 1000) ** 2))
    assert plan.expected_time(0.9) == pytest.approx(running @ np.diff(times))


@pytest.mark.parametrize("name", ["zero", "two", "mixed", "longer"])
def test_a_filled_grid_gets_the_verdict_that_watching_would(name, tmp_path):
    family, base, test = OWN_CLOCKS[name]
    watched = design(family, base, test={key: value for key, value in test.items() if "check" not in key})
    plan, rng = checked(name), np.random.default_rng(5)
    blank, checks, outcomes = blank_grid(plan, tmp_path), plan.to_dict()["checks"], set()
    for lives in (3600 * rng.weibull(2, (40, test["units"]))).tolist():
        grid = [list(row) for row in blank]
        for row, life in zip(grid[1:], lives, strict=False):
            ticks = sum(check < life for check in checks)
            marks = (["✓"] * ticks + ["X"])[: len(checks)]
            row[2 : 2 + len(marks)] = marks
        seen = watched.decide([["time", "state", "last_ok"], *([life, "failed", life] for life in lives)])
        assert plan.decide(grid).outcome == seen.outcome
        outcomes.add(seen.outcome)
    assert outcomes == {"accept", "reject"}


def test_the_blank_workbook_is_the_same_grid_and_reads_back(tmp_path):
    plan = design("mixed", WEIBULL, test={"units": 5, "duration": 2116, "checks": [1.234, 505.812]})
    plan.render(tmp_path / "log.xlsx")
    plan.render(tmp_path / "log.xlsx")
    book = openpyxl.load_workbook(tmp_path / "log.xlsx")
    assert [[cell or "" for cell in row] for row in book["Log"].values] == blank_grid(plan, tmp_path)
    for row in range(2, 7):
        for column in range(3, 7):
            book["Log"].cell(row, column, "✓")
    book.save(tmp_path / "log.xlsx")
    decision = plan.decide(tmp_path / "log.xlsx")
    assert (decision.outcome, decision.warnings, decision.log_summary["longest_time"]) == ("accept", [], 2116)


def test_a_failure_with_no_last_ok_came_after_the_check_before_the_one_that_found_it():
    plan = design(
        "mixed", WEIBULL, test={"units": 5, "duration": 2116, "early_failure_cutoff": 1602, "check_every": 168}
    )
    outcomes = [plan.decide(rows(f"{time} failed; 2116 running 4")) for time in (1602, 1679, 1680)]
    assert [each.outcome for each in outcomes] == ["reject", "reject", "accept"]
    assert "between 1512 and 1602" in outcomes[0].reason


@pytest.mark.parametrize("family", ["mtbf-fixed", "mtbf-sequential"])
@pytest.mark.parametrize(("stations", "interval"), [(1, 168), (20, 24), (6, 720)])
def test_a_design_keeps_both_risks_under_its_checks(family, stations, interval):
    check_family(family, {"family": family, **MTBF, "test": {"stations": stations, "check_every": interval}}, runs=500)


def test_the_fixed_plan_is_the_shortest_in_whole_ticks():
    test = {"stations": 4, "check_every": 168}
    plan = design("mtbf-fixed", MTBF, test=test).parameters
    shorter = {"allowed_failures": plan.allowed_failures, "total_time": plan.total_time - 168}
    assert design("mtbf-fixed", MTBF, test={**test, **shorter}).achieved["consumer_risk"] > 0.1


def test_an_interval_with_no_plan_is_refused_with_one_that_works():
    with pytest.raises(reliplan.SpecError, match="check_every") as refusal:
        design("mtbf-fixed", MTBF, test={"stations": 4, "check_every": 30000})
    interval = float(re.search(r"every ([\d.]+) would work", str(refusal.value))[1])
    assert design("mtbf-fixed", MTBF, test={"stations": 4, "check_every": interval}).achieved["producer_risk"] <= 0.1


@pytest.mark.parametrize(
    ("family", "base", "test", "words"),
    [
        ("demonstration", WEIBULL, {"units": 5, "checks": [500, 168]}, r"checks\[1\].*in order"),
        ("demonstration", WEIBULL, {"units": 5, "checks": [168, 9000]}, "past the test's end"),
        ("demonstration", WEIBULL, {"units": 5, "check_every": 0.01}, "over 10000 checks"),
        ("demonstration", WEIBULL, {"units": 5, "check_every": 1, "checks": [5]}, "two ways"),
        ("mtbf-fixed", MTBF, {"check_every": 0.01}, "over 10000 checks"),
        ("mtbf-fixed", MTBF, {"checks": [168]}, "check_every"),
        ("bayes-hybrid", BAYES, {"check_every": 168}, "each failure's time"),
    ],
)
def test_a_bad_schedule_is_refused(family, base, test, words):
    with pytest.raises(reliplan.SpecError, match=words):
        design(family, base, test=test)


def test_a_long_schedule_is_summarised(tmp_path):
    design("mixed", WEIBULL, test={"units": 5, "check_every": 0.25, "time_resolution": 0.1}).render(tmp_path / "p.md")
    text = (tmp_path / "p.md").read_text("utf-8").split("Appendix")[0]
    assert "every 0.25 hours up to" in text
    assert len(text) < 15_000


def test_a_non_relevant_mark_does_not_hide_the_other_marks_in_its_column(tmp_path):
    plan = checked("mixed")
    grid = blank_grid(plan, tmp_path)
    for row, mark in zip(grid[1:6], ["non-relevant", "✗", "✓", "✓", "✓"], strict=True):
        row[2:4] = ["✓", mark]
    assert plan.decide(grid).outcome == "reject"
    plan = stations_plan(4, 168)
    grid = blank_grid(plan, tmp_path)
    for row, mark in zip(grid[1:5], ["non-relevant", "✗", "✓", "-"], strict=True):
        row[1] = mark
    decision = plan.decide(grid)
    assert (decision.failures, decision.reading, decision.warnings) == (1, 168, [])


def test_a_non_relevant_failure_is_credited_only_until_it_was_last_seen_working():
    log = [["time", "state", "last_ok"], [300, "non-relevant", 200]]
    assert reliplan.claim(log).mean_life.bound == pytest.approx(200 / math.log(10))


def test_a_total_that_a_later_failure_puts_in_doubt_holds():
    plan = design("mtbf-fixed", requirement={"mtbf": 1000, "confidence": 0.6}, test={"allowed_failures": 1})
    log = [["total_time", "state", "last_ok"], [10, "running", ""], [2030, "running", ""], [1900, "failed", 1500]]
    assert plan.decide(log).outcome == "hold"


@pytest.mark.parametrize("name", [*OWN_CLOCKS, "stations"])
def test_every_step_that_is_cited_is_printed_by_its_number(name, tmp_path):
    plan = stations_plan(3, 168) if name == "stations" else checked(name)
    plan.render(tmp_path / "p.html")
    steps = (tmp_path / "p.html").read_text("utf-8").split('<ol class="steps">')[1].split("Decision table")[0]
    assert "step 7" in steps
    assert not re.search(r"\[[\w-]+\]|[{}]", steps)


def test_headings_that_are_a_meters_readings_earn_no_time():
    with pytest.raises(reliplan.LogError, match="check 1, which the plan has at 168"):
        stations_plan(2, 168).decide([["Station", "5368 hours", "5536 hours"], ["1", "✓", "✓"], ["2", "✓", "✓"]])
    grid = [["No.", "Serial number", "5500 hours"], *([place, f"A{place}", "✓"] for place in range(1, 7))]
    assert "not a meter's" in checked("zero").decide(grid).holds[0]
