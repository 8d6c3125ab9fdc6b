"""Sequential pass/fail tests, against a plain recursion, scipy.stats and brute force."""

from functools import cache
from itertools import product

import pytest
from builders import design, example
from scipy import stats

import reliplan

DOUBLE = [
    {"failures": 0, "accept_at": 32},
    {"failures": 1, "accept_at": 64},
    {"failures": 2, "accept_at": 64, "reject_by": 32},
]


def walked(limits, reliability):
    """The chance of acceptance and the expected units, one unit at a time. `limits` are (accept_at, reject_by)."""
    alive, accepted, units, tested = {0: 1.0}, 0.0, 0.0, 0
    while alive:
        units += sum(alive.values())
        tested += 1
        after = {}
        for failures, chance in alive.items():
            after[failures] = after.get(failures, 0) + chance * reliability
            if failures + 1 < len(limits) and tested > limits[failures + 1][1]:
                after[failures + 1] = after.get(failures + 1, 0) + chance * (1 - reliability)
        alive = {failures: chance for failures, chance in after.items() if tested < limits[failures][0]}
        accepted += sum(after.values()) - sum(alive.values())
    return accepted, units


def limits_of(plan):
    return [(row.accept_at, row.reject_by or 0) for row in plan.parameters.boundary]


@cache
def designed(bad, good, consumer_risk, producer_risk, family="attribute-sequential", **test):
    requirement = {"reliability": bad, "consumer_risk": consumer_risk}
    return design(
        family, requirement=requirement, goal={"reliability": good, "producer_risk": producer_risk}, test=test
    )


@pytest.mark.parametrize(
    "points", [(0.9, 0.99, 0.1, 0.05), (0.95, 0.98, 0.05, 0.1), (0.5, 0.8, 0.2, 0.2), (0.99, 0.998, 0.1, 0.1)]
)
def test_a_design_keeps_both_risks_and_is_shorter_than_the_fixed_plan(points):
    bad, good, consumer_risk, producer_risk = points
    plan = designed(*points)
    (bad_passes, bad_units), (good_passes, good_units) = (walked(limits_of(plan), at) for at in (bad, good))
    assert bad_passes <= consumer_risk
    assert 1 - good_passes <= producer_risk
    assert plan.oc([bad, good]) == pytest.approx([bad_passes, good_passes], abs=1e-10)
    assert plan.expected_time([bad, good]) == pytest.approx([bad_units, good_units], rel=1e-9)
    fixed = designed(*points, family="attribute").parameters
    curtailed = [(fixed.units, 0)] * (fixed.allowed_failures + 1)
    assert bad_units + good_units < walked(curtailed, bad)[1] + walked(curtailed, good)[1]


def test_a_small_design_is_as_short_as_brute_force_finds():
    bad, good, most = 0.5, 0.9, 9

    def length(limits):
        (bad_passes, bad_units), (good_passes, good_units) = walked(limits, bad), walked(limits, good)
        return bad_units + good_units if bad_passes <= 0.15 and good_passes >= 0.85 else float("inf")

    every = (
        [(a, 0), (b, first), (c, second)]
        for a, b, c, first, second in product(range(1, most + 1), repeat=5)
        if a <= b <= c and first - 1 < a and first - 1 <= second <= c
    )
    shortest = min(
        length([(a, max(0, reject - 1) if k == 1 else reject) for k, (a, reject) in enumerate(each)]) for each in every
    )
    assert length(limits_of(designed(bad, good, 0.15, 0.15, max_units=most))) <= shortest * (1 + 1e-9) < float("inf")


def given(boundary):
    requirement = {"reliability": 0.9, "confidence": 0.9}
    return design("attribute-sequential", requirement=requirement, test={"boundary": boundary})


def test_a_double_sampling_plan_has_the_textbook_chance_by_scipy():
    """Two samples of 32: accept at 0 and reject at 2 in the first; accept at 2 or fewer in both."""
    sample = stats.binom(32, 0.04)
    assert given(DOUBLE).oc(0.96) == pytest.approx(sample.pmf(0) + sample.pmf(1) * sample.cdf(1), rel=1e-12)


@pytest.mark.parametrize(
    ("results", "outcome"),
    [
        ("P" * 32, "accept"),
        ("P" * 31, "continue"),
        ("F" + "P" * 31, "continue"),
        ("FF" + "P" * 30, "reject"),
        ("F" + "P" * 40 + "F" + "P" * 22, "accept"),
        ("F" + "P" * 40 + "FF", "reject"),
        ("FF" + "P" * 62, "reject"),  # The totals pass, but the rows show that the test had to stop.
    ],
)
def test_a_log_gets_the_double_plans_verdict(results, outcome):
    log = [{"unit": f"U{n}", "state": "failed" if each == "F" else "passed"} for n, each in enumerate(results)]
    assert given(DOUBLE).decide(log).outcome == outcome


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"goal": {"reliability": 0.99}}, "goal"),
        ({"test": {"max_units": 20}}, "test.max_units"),
        ({"test": {"boundary": DOUBLE[1:]}}, "test.boundary"),
        ({"test": {"boundary": [DOUBLE[0], {"failures": 1, "accept_at": 20}]}}, "test.boundary"),
    ],
)
def test_a_bad_spec_is_refused_by_its_key(change, key):
    with pytest.raises(reliplan.SpecError) as refusal:
        reliplan.design({**example("attribute-sequential").to_dict()["spec"], **change})
    assert refusal.value.problems[0].key.startswith(key)


@pytest.mark.parametrize(
    ("passed", "words"), [(31, "32 more, to reach 64 with at most 2 failures in all"), (9, "54 more with no failure")]
)
def test_what_is_left_says_how_many_more_may_fail(passed, words):
    log = [{"state": "failed", "count": 1}, {"state": "passed", "count": passed}]
    assert words in given(DOUBLE).decide(log).reason


@pytest.mark.parametrize(("second", "outcome"), [(20, "reject"), (40, "accept")])
def test_a_failure_keeps_its_place_among_named_rows(second, outcome):
    rows = [[f"U{n}", "failed" if n in (12, second) else "passed"] for n in range(1, 65)]
    assert given(DOUBLE).decide([["unit", "state"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        (",passed,11 | U1,failed, | ,passed,7 | U3,failed, | ,passed,46", "reject"),
        (",passed,11 | U1,failed, | ,passed,27 | U3,failed, | ,passed,26", "accept"),
        ("U1,failed,2 | ,passed,64", "hold"),
        (",failed,2 | ,passed,64", "accept"),
    ],
)
def test_a_failure_keeps_its_place_among_counted_rows(rows, outcome):
    sheet = [line.split(",") for line in f"Serial number,Result,Number of units | {rows}".split(" | ")]
    assert given(DOUBLE).decide(sheet).outcome == outcome


@pytest.mark.parametrize(("first", "outcome"), [("U1", "reject"), ("U99", "hold")])
def test_a_first_row_that_failed_is_first_if_the_serial_numbers_say_so(first, outcome):
    rows = [[first, "failed"], *([f"U{n}", "passed"] for n in range(2, 50))]
    assert example("attribute-sequential").decide([["unit", "state"], *rows]).outcome == outcome


def test_the_data_sheet_has_no_column_that_would_lose_the_order_of_the_units(tmp_path):
    example("attribute-sequential").render(tmp_path / "log.csv")
    assert "Number of units" not in (tmp_path / "log.csv").read_text("utf-8")
