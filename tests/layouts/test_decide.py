"""Verdicts, each worked out by hand from the rules in docs/logs.md."""

import pytest
from builders import BAYES, BURN_IN, LIFE, PROGRESSIVE, SPECS, WEIBULL, design, example, rows
from pytest import approx
from scipy import stats

import reliplan
from reliplan.plugin import time_left

PLANS = {
    # 10 units to 321.9
    "zero": lambda: design("demonstration", requirement=LIFE, test={"units": 10}),
    # 10 units to 506, cutoff 225
    "mixed": lambda: design("mixed", requirement=LIFE, test={"units": 10, "time_resolution": 1}),
    # 22 units to 1000, shape 2
    "make-up": lambda: design(
        "demonstration",
        requirement={"reliability": 0.9, "mission_time": 1000, "confidence": 0.9},
        life={"shape": 2},
        test={"duration": 1000, "time_resolution": 1},
    ),
    # 2 units, one after another, to 1432
    "failure-free": lambda: design("bayes-failure-free", BAYES),
    # 1809 in all, one failure allowed
    "hybrid": lambda: design("bayes-hybrid", BAYES),
    # 100 units; 2.285 with no failure, 2.233 with 5; hold at 14
    "burn-in": lambda: design("burn-in", BURN_IN),
    # 14 units; 4 failures; accept if the sum of time^2 reaches 1359000
    "progressive": lambda: design("progressive", PROGRESSIVE, test={"removals": [5, 0, 1, 4]}),
    "stop-early": lambda: design("progressive", PROGRESSIVE, test={"removals": [5, 0, 1, 4], "stop_early": True}),
    # 45 units to 100, then 118 more
    "fresh": lambda: design(
        "two-stage",
        requirement={"reliability": 0.95, "mission_time": 100, "confidence": 0.9},
        test={"units": 45, "duration": 100},
    ),
    # 10 units to 400, or to 740.8 after one failure
    "longer": lambda: design(
        "two-stage", requirement=LIFE, test={"units": 10, "duration": 400, "second_stage": "time"}
    ),
}
SCHEME = "150 failed; 150 removed 5; 300 failed; "


@pytest.mark.parametrize(
    ("plan", "log", "elapsed", "verdict", "until"),
    [
        ("zero", "321.9 running 10", None, "accept", None),
        ("zero", "321.8 running 10", None, "continue", 321.9),
        ("zero", "400 running 9", None, "continue", 321.9),
        ("zero", "", 321.9, "accept", None),
        ("zero", "", None, "continue", 321.9),
        ("zero", "321.9 failed", 321.9, "reject", None),
        ("zero", "400 failed", 400, "accept", None),
        ("zero", "400 failed", None, "continue", 321.9),
        ("zero", "50 suspended 5", 322, "continue", 593.8),  # (10 * 321.9 - 5 * 50) / 5
        ("zero", "50 survived 1", 352, "continue", 352.2),  # (10 * 321.9 - 50) / 9, rounded up
        ("zero", "322 running 10; 100 failed", None, "reject", None),
        ("mixed", "225 failed", 506, "reject", None),
        ("mixed", "226 failed", 505, "continue", 506),
        ("mixed", "226 failed", 506, "accept", None),
        ("mixed", "506 failed; 226 failed", 506, "reject", None),
        ("mixed", "100 removed", 900, "continue", 506),
        ("mixed", "100 removed; 506 running 9; 406 running", 506, "continue", 506),
        ("mixed", "100 removed; 406 running", 506, "continue", 506),
        ("mixed", "100 removed; 506 running 10", None, "accept", None),
        ("mixed", "506 removed 10", None, "accept", None),
        ("make-up", "400 removed; 1000 running 21", None, "continue", 1020),
        ("make-up", "400 removed; 1019.9 running 21", None, "continue", 1020),
        ("make-up", "400 removed", 1020, "accept", None),
        ("make-up", "400 removed; 1010 failed; 1020 running 20", None, "reject", None),
        ("make-up", "400 removed; 1000 removed; 1000 running 20", None, "continue", 1021),
        ("make-up", "400 removed; 1000 running 21; 600 running", None, "continue", 1000),
        # By hand: 21 * 1020^2 + 400^2 is just over 22 * 1000^2, and 21 * 1019^2 + 400^2 is under it.
        ("make-up", "400 suspended; 1000 running 21", None, "continue", 1020),
        ("make-up", "400 passed; 1020 passed 21", None, "accept", None),
        ("make-up", "400 passed; 1019 passed 21", None, "continue", 1000),
        ("make-up", "400 passed; 1010 failed; 1020 passed 20", None, "reject", None),
        ("make-up", "400 passed; 1500 failed; 2000 passed 20", None, "continue", 1000),
        ("make-up", "400 running; 2000 passed 21", None, "continue", 1000),
        ("make-up", "400 removed 22", None, "continue", 1000),
        ("make-up", "400 removed; 5000 running 20", None, "continue", 1020),
        ("failure-free", "900 failed", 1431, "continue", 1432),
        ("failure-free", "900 failed", 1432, "accept", None),
        ("failure-free", "900 failed; 1432 failed; 2000 running", None, "reject", None),
        ("failure-free", "1433 failed", None, "accept", None),
        ("failure-free", "900 suspended", 1432, "continue", 1432),
        ("failure-free", "900 removed; 900 failed; 1432 running", None, "accept", None),
        ("failure-free", "100 running 2; 1432 running", None, "continue", 1432),
        ("hybrid", "900.1 failed; 908.9 running", None, "accept", None),
        ("hybrid", "900 failed; 909 failed", None, "reject", None),
        ("hybrid", "900 failed; 910 failed", None, "accept", None),
        ("hybrid", "900 failed", 1800, "continue", 1809),
        ("burn-in", "", 2.284, "continue", 2.285),
        ("burn-in", "0.5 failed 5", 2.233, "accept", None),
        ("burn-in", "0.5 failed 5; 1 removed 3", 2.233, "accept", None),
        ("burn-in", "0.5 failed 5; 1 suspended", 3, "continue", 2.233),
        ("burn-in", "0.5 failed 5; 3 running 94", None, "continue", 2.233),
        ("progressive", SCHEME + "380 failed; 380 removed; 420 failed; 420 removed 4", None, "accept", None),
        ("progressive", SCHEME + "350 failed; 350 removed; 380 failed; 432 removed 4", None, "reject", None),
        ("progressive", SCHEME + "380 failed; 380 removed; 420 failed", None, "continue", 420),
        ("progressive", SCHEME + "350 failed; 350 removed; 380 failed", None, "reject", None),
        ("progressive", SCHEME, 5000, "continue", None),
        ("progressive", SCHEME + "500 removed 7", None, "accept", None),
        ("progressive", SCHEME + "310 removed 7", None, "continue", None),
        ("stop-early", "", 311, "continue", approx((1359000 / 14) ** 0.5)),
        ("stop-early", SCHEME, 402, "continue", approx((1134000 / 7) ** 0.5)),
        ("stop-early", SCHEME, 403, "accept", None),
        ("fresh", "", 100, "accept", None),
        ("fresh", "60 failed", 900, "continue", 100),
        ("fresh", "60 failed; 100 running 118", 100, "continue", 100),
        ("fresh", "60 failed; 100 running 162", None, "accept", None),
        ("fresh", "60 failed; 100 running 44; 99 failed", None, "reject", None),
        ("longer", "401 failed", 401, "accept", None),
        ("longer", "400 failed", 740, "continue", 740.8),
        ("longer", "400 failed; 740.8 failed", None, "reject", None),
    ],
)
def test_timed_verdicts(plan, log, elapsed, verdict, until):
    decision = PLANS[plan]().decide(rows(log), elapsed=elapsed)
    assert (decision.verdict, decision.continue_until) == (verdict, until)


@pytest.mark.parametrize(
    ("plan", "header", "log", "elapsed", "verdict"),
    [
        ("mixed", "time state last_ok", "260 failed 224.9", 506, "reject"),
        ("mixed", "time state last_ok", "260 failed 225", 506, "accept"),
        ("mixed", "time state last_ok", "225 failed 225", 506, "reject"),
        ("zero", "time state last_ok", "400 failed 321.9", 400, "accept"),
        ("zero", "time state last_ok", "400 failed 321", 400, "reject"),
        ("hybrid", "time state last_ok", "1000 failed 800; 900 running", None, "continue"),
        ("hybrid", "total_time state last_ok", "900 failed; 2000 failed 1800", None, "reject"),
        ("mixed", "unit time state", "A 260 failed; A 100 running; A 270 removed", 506, "accept"),
        ("zero", "unit time state", "A 330 running; " * 10, None, "continue"),
        ("zero", "unit time state count", "SN-1 330 S 5; sn_1 330 S 5", None, "continue"),
        ("mixed", "time state stage", "100 removed 1; 506 running replacement", 606, "accept"),
        ("mixed", "time state stage", "100 removed 1; 400 running replacement", 606, "continue"),
        ("fresh", "time state count stage", "60 failed 1 1; 100 running 118 2", 100, "accept"),
        ("fresh", "time state count stage", "60 failed 1 1; 50 running 118 2", 100, "continue"),
        ("fresh", "time state count stage", "100 running 118 2", None, "continue"),
    ],
)
def test_inspections_readings_and_stages(plan, header, log, elapsed, verdict):
    assert PLANS[plan]().decide(rows(log, header), elapsed=elapsed).verdict == verdict


@pytest.mark.parametrize(
    ("family", "log", "verdict", "until"),
    [
        ("attribute", "passed 59", "accept", None),
        ("attribute", "passed 58; removed 1; running 5", "continue", 59),
        ("attribute", "passed 59; failed 1", "reject", None),
        ("attribute", "passed 1 A; " * 59, "continue", 59),
        ("attribute", "failed 1 A; passed 1 A; passed 58", "reject", None),
        ("finite-lot", "passed 12; failed 1", "continue", 16),
        ("finite-lot", "failed 2; passed 18", "accept", None),
        ("finite-lot", "passed 17; failed 3", "reject", None),
    ],
)
def test_pass_fail_verdicts(family, log, verdict, until):
    decision = example(family).decide(rows(log, "state count unit"))
    assert (decision.verdict, decision.continue_until) == (verdict, until)


@pytest.mark.parametrize(
    ("plan", "header", "log", "elapsed", "words"),
    [
        (PLANS["mixed"], "unit time state", "SN-7 260 failed; SN-7 300 running", None, "SN-7.*row 2.*row 3"),
        (PLANS["mixed"], "unit time state", "A 260 failed; A 260 failed", None, "name of its own"),
        (PLANS["mixed"], "unit time state", "A 100 removed; A 260 failed", None, "degraded"),
        (PLANS["mixed"], "time state", "600 running", 506, "later than --elapsed"),
        (PLANS["mixed"], "time state", "", -1, "--elapsed is -1"),
        (PLANS["mixed"], "time state last_ok", "260 failed 300", None, "last_ok"),
        (PLANS["mixed"], "total_time state", "260 failed", None, "own time"),
        (PLANS["failure-free"], "time state", "900 running", 800, "later than --elapsed"),
        (PLANS["hybrid"], "time state", "900 failed; 900 running", 1000, "later than --elapsed"),
        (PLANS["burn-in"], "time state count", "3 running 101", None, "only 100"),
        (lambda: example("mtbf-sequential"), "time state", "90 failed; " * 4 + "9000 running", None, "total_time"),
        (lambda: example("finite-lot"), "state count", "passed 21", None, "only 20"),
        (lambda: example("attribute"), "state", "passed", 59, "--elapsed"),
        (lambda: example("attribute"), "state", "S", None, "passed, failed or removed"),
    ],
)
def test_contradictions_are_refused(plan, header, log, elapsed, words):
    with pytest.raises(reliplan.LogError, match=words):
        plan().decide(rows(log, header), elapsed=elapsed)


@pytest.mark.parametrize(
    ("plan", "log", "elapsed", "words"),
    [
        ("zero", "400 failed", 400, "after the test's end"),
        ("zero", "400 running 11", None, "11 units"),
        ("failure-free", "900 failed 2; 2000 running", None, "1 unit after the test's end"),
        ("progressive", "150 failed; 150 removed 4", 200, "differ from the scheme"),
    ],
)
def test_warnings(plan, log, elapsed, words):
    assert words in " ".join(PLANS[plan]().decide(rows(log), elapsed=elapsed).warnings)


def test_a_warning_when_the_verdict_rests_on_an_exact_time_after_an_earlier_reading():
    logs = (rows(f"A {seen} running; A 260 failed", "unit time state") for seen in (100, 230))
    assert [len(PLANS["mixed"]().decide(log, elapsed=506).warnings) for log in logs] == [1, 0]


def test_a_burn_in_with_too_many_failures_is_held():
    assert [PLANS["burn-in"]().decide(rows(f"1 failed {k}"), elapsed=3).assumptions_ok for k in (13, 14)] == [
        True,
        False,
    ]


def test_bounds_are_the_classical_ones_where_the_test_has_a_fixed_length():
    fixed = design("mtbf-fixed", requirement=LIFE, test={"allowed_failures": 2, "total_time": 9000})
    for log, time, degrees in (("100 failed; 9000 running", 9000, 4), ("100 failed; 200 failed; 700 failed", 700, 6)):
        bound = fixed.decide(rows(log, "total_time state")).demonstrated
        assert (bound.bound, bound.approximate) == (approx(2 * time / stats.chi2.ppf(0.8, degrees)), False)
    assert fixed.decide([], elapsed=500).demonstrated.approximate
    sample = design(
        "attribute", requirement={"reliability": 0.9, "confidence": 0.9}, test={"units": 60, "allowed_failures": 2}
    )
    assert sample.decide(rows("passed 59; failed 1", "state count")).demonstrated.bound == approx(
        stats.beta.ppf(0.1, 59, 2)
    )
    lot = design(
        "attribute",
        requirement={"max_defectives": 9, "confidence": 0.9},
        lot={"size": 100},
        test={"units": 40, "allowed_failures": 1},
    )
    most = max(d for d in range(100) if stats.hypergeom.cdf(0, 100, d, 40) > 0.1)
    assert lot.decide(rows("passed 40", "state count")).demonstrated.bound == most


@pytest.mark.parametrize("log", sorted(SPECS.glob("*.csv")), ids=lambda path: path.name)
def test_each_example_log_gives_the_verdict_in_its_name(log):
    family, verdict, _ = log.name.split(".")
    decision = example(family).decide(log)
    assert (decision.verdict, list(decision.warnings)) == (verdict, [])


@pytest.mark.parametrize(
    ("target", "reached", "stations", "by_hand"),
    [(0.4, 0.1, 1, "0.3"), (1000, 1 / 3, 1, "999.6666667"), (2000, 1 / 1.5, 1, "1999.333334"), (100, 0, 3, "33.34")],
)
def test_time_left_is_never_rounded_down(target, reached, stations, by_hand):
    assert time_left(target, reached, stations) == by_hand


def test_each_stations_share_is_enough_to_end_the_test():
    test = {"stations": 30, "allowed_failures": 1, "total_time": 330170}
    plan = design("mtbf-fixed", requirement={"mtbf": 160000, "confidence": 0.6}, test=test)
    # By hand: (330170 - 7920) / 30 = 10741.67.
    assert "or 10742 on each" in plan.decide(rows("7920 failed", "total_time state")).reason


def test_a_first_stage_that_has_had_its_failure_says_that_a_second_will_follow():
    assert "stage 2 is needed" in example("two-stage").decide(rows("100 failed 1; 300 running 23")).reason
    assert "stage 2" not in example("two-stage").decide(rows("300 running 24")).reason


@pytest.mark.parametrize(
    ("family", "clock", "lines"),
    [
        ("demonstration", "time", "900 failed 2 -; 118001 failed 1 late; 118000 running 9 -"),
        ("mixed", "time", "1800 failed 1 -; 2121 failed 1 late; 2116 running 3 -"),
        ("two-stage", "time", "501 failed 1 late; 500 running 23 -"),
        ("bayes-failure-free", "time", "700 failed 1 -; 1433 failed 1 late"),
        ("bayes-hybrid", "total_time", "700 failed 1 -; 1809 running 1 -; 1810 failed 1 late"),
        ("mtbf-sequential", "total_time", "5200 failed 1 late; 5300 running 1 -"),
    ],
)
def test_a_late_failure_that_is_written_as_the_steps_say_leaves_an_accept(family, clock, lines):
    """The times are just past the limits in each example's decision table."""
    assert example(family).decide(rows(lines, f"{clock} state count note last_ok")).outcome == "accept"


def test_units_that_are_logged_as_passed_are_offered_the_longer_run():
    """Two units must make up 3 × 1000² − 400², which is 1191.7 hours each."""
    three = design("demonstration", WEIBULL, test={"units": 3, "duration": 1000, "time_resolution": 1})
    assert "run on to 1192 hours" in three.decide(rows("400 removed 1; 1000 passed 2")).reason


def test_a_lone_stations_failure_just_after_its_check_at_the_end_is_late():
    log = rows("900 failed -; 1809 running -; 1810 failed 1809", "total_time state last_ok")
    assert example("bayes-hybrid").decide(log).outcome == "accept"
