"""Plans for a budget. Costs are checked against brute force over closed forms from scipy.stats."""

import math
import random
import re

import numpy as np
import pytest
import tomli
from builders import WEIBULL, design, require_share
from scipy import stats

import reliplan
from reliplan.base import progress

GOAL = {"goal": {"reliability": 0.98}}
COSTS = {"unit_cost": 400, "time_cost": 2, "reject_cost": 50_000}


def random_budget(rng):
    return {
        "max_units": rng.randint(2, 60),
        "max_time": rng.randint(800, 6000),
        "unit_cost": round(10 ** rng.uniform(1, 3)),
        "time_cost": round(10 ** rng.uniform(-1, 1), 2),
        "reject_cost": rng.choice([0, round(10 ** rng.uniform(3, 6))]),
    }


def least(budget, units, times, risks):
    costs = budget["unit_cost"] * units + budget["time_cost"] * times + budget["reject_cost"] * risks
    return np.min(costs, where=times <= budget["max_time"], initial=math.inf)


def cost_of(family, **tables):
    try:
        return design(family, **tables).achieved["cost"]
    except reliplan.SpecError as refusal:
        assert refusal.problems[0].key == "budget"
        return math.inf


def test_a_life_tests_cost_is_the_least_of_every_size_and_allowance():
    fitted = []
    for seed in range(25):
        rng = random.Random(seed)
        budget, shape, good = random_budget(rng), rng.choice([1, 1.5, 3]), rng.choice([0.96, 0.98, 0.995])
        units, allowed = np.array([(n, c) for n in range(1, budget["max_units"] + 1) for c in range(n)]).T
        hazards = -np.log1p(-stats.beta.ppf(0.8, allowed + 1, units - allowed))
        times = np.ceil(1000 * (hazards / -math.log(0.9)) ** (1 / shape))
        risks = stats.binom.sf(allowed, units, 1 - good ** ((times / 1000) ** shape))
        tables = {**WEIBULL, "life": {"shape": shape}, "goal": {"reliability": good}, "test": {"time_resolution": 1}}
        expected = least(budget, units, times, risks)
        assert cost_of("demonstration", **tables, budget=budget) == pytest.approx(expected, rel=1e-9), seed
        fitted.append(math.isfinite(expected))
    require_share(fitted, 0.6)


def test_an_mtbf_tests_cost_is_the_least_of_every_number_of_stations_and_allowance():
    for seed in range(12):
        budget = random_budget(random.Random(seed))
        stations, allowed = np.array([(n, c) for n in range(1, budget["max_units"] + 1) for c in range(200)]).T
        totals = np.ceil(1000 * stats.chi2.ppf(0.9, 2 * allowed + 2) / 2)
        expected = least(budget, stations, totals / stations, stats.poisson.sf(allowed, totals / 2500))
        tables = {
            "requirement": {"mtbf": 1000, "confidence": 0.9},
            "goal": {"mtbf": 2500},
            "test": {"time_resolution": 1},
        }
        assert cost_of("mtbf-fixed", **tables, budget=budget) == pytest.approx(expected, rel=1e-9), seed


def test_a_pass_fail_tests_cost_is_the_least_of_every_allowance():
    sizes = [next(n for n in range(c + 1, 2000) if stats.binom.cdf(c, n, 0.1) <= 0.1) for c in range(12)]
    expected = min(20 * n + 9000 * stats.binom.sf(c, n, 0.02) for c, n in enumerate(sizes))
    tables = {"requirement": {"reliability": 0.9, "confidence": 0.9}, **GOAL}
    assert cost_of("attribute", **tables, budget={"unit_cost": 20, "reject_cost": 9000}) == pytest.approx(expected)


def test_what_the_user_fixes_stays_and_the_choice_is_saved(tmp_path):
    plan = design("demonstration", WEIBULL, **GOAL, test={"allowed_failures": 1}, budget=COSTS)
    assert plan.parameters.allowed_failures == 1
    plan.save(tmp_path / "plan.json")
    assert reliplan.load(tmp_path / "plan.json").to_dict() == plan.to_dict()


def test_when_nothing_fits_the_claim_and_the_changes_are_those_of_the_closed_form():
    with pytest.raises(reliplan.SpecError) as refusal:
        design("demonstration", WEIBULL, budget={"max_units": 6, "max_time": "4 weeks"})
    best, units, time = re.search(r"least ([\d.]+) at.*units to (\d+).*time to ([\d.]+) ", str(refusal.value)).groups()
    needed = math.log(0.2) / math.log(0.9)  # In units that each run one mission.
    reachable = 0.2 ** (1 / (6 * 0.672**2))
    assert reachable - 1e-3 < float(best) <= reachable
    assert int(units) == math.ceil(needed / 0.672**2)
    assert float(time) == math.ceil(1000 * math.sqrt(needed / 6))
    assert f'("{math.ceil(float(time) / 1.68) / 100:g} weeks")' in str(refusal.value)


@pytest.mark.parametrize(
    ("budget", "key"),
    [
        ({"unit_cost": -1}, "budget.unit_cost"),
        ({"max_time": 0}, "budget.max_time"),
        ({"reject_cost": 5, "unit_cost": 1}, "budget.reject_cost"),
        ({"time_cost": 5}, "budget"),
    ],
)
def test_a_bad_budget_is_refused_by_its_key(budget, key):
    with pytest.raises(reliplan.SpecError) as refusal:
        design("demonstration", WEIBULL, budget=budget)
    assert refusal.value.problems[0].key == key


def test_a_search_reports_its_progress():
    calls = []
    token = progress.watcher.set(calls.append)
    try:
        design("demonstration", WEIBULL, budget={"unit_cost": 100, "time_cost": 1})
    finally:
        progress.watcher.reset(token)
    assert calls[-3:] == [False, False, True]


SPEC = """family = "demonstration"
requirement = { reliability = 0.9, mission_time = 1000, confidence = 0.8 }
goal = { reliability = 0.98 }
life = { shape = 2 }
budget = { max_units = 6, max_time = "14 weeks", unit_cost = 400, time_cost = 2, reject_cost = 50000 }
"""


def test_compare_ranks_by_cost_and_its_lines_give_the_winner(run, tmp_path):
    (tmp_path / "s.toml").write_text(SPEC)
    found = run("compare", "s.toml", "--json").json
    costs = {row["label"]: row["cost"] for row in found["plans"] if row["fits"]}
    assert (found["cheapest"], found["least_cost"]) == min(costs.items(), key=lambda item: item[1])
    screen = run("compare", "s.toml", "-o", "c.html").out
    assert sorted(costs, key=screen.index) == sorted(costs, key=costs.get)
    close = sorted(label for label, cost in costs.items() if cost <= 1.01 * found["least_cost"])
    named = re.search(r"Within 1% of that cost: (.*?)\. ", screen)[1]
    assert sorted([found["cheapest"], *re.split(", | and ", named)]) == close
    assert all(f"To have {label}, write family" in screen for label in close if label != found["cheapest"])
    lines = tomli.loads("\n".join(re.findall(r"^    ([\w\[].*)", screen, re.MULTILINE)))
    assert reliplan.design({**tomli.loads(SPEC), **lines}).achieved["cost"] == found["least_cost"]
    assert "Cost against units" in (tmp_path / "c.html").read_text("utf-8")
    assert "shape 1" not in screen
    assert "shape 1" in run("compare", "s.toml", "--why").out


def test_compare_marks_a_plan_that_does_not_fit(run, tmp_path):
    (tmp_path / "a.toml").write_text(SPEC)
    (tmp_path / "b.toml").write_text(SPEC.partition("budget")[0] + "test = { units = 30 }\n")
    found = run("compare", "a.toml", "b.toml", "--json").json
    assert [row["fits"] for row in found["plans"]] == [True, False]
    assert found["cheapest"] == found["plans"][0]["label"]


def test_compare_says_which_limit_a_cheaper_plan_passes(run, tmp_path):
    (tmp_path / "lab.toml").write_text(
        """family = "demonstration"
requirement = { reliability = 0.9, mission_time = 800, confidence = 0.9 }
goal = { reliability = 0.99 }
life = { shape = 1.8 }
budget = { max_units = 8, max_time = 1680, unit_cost = 650, time_cost = 3, reject_cost = 30000 }
"""
    )
    assert re.search(
        "Does not fit the budget: two-stage takes .* against budget.max_time of 1680", run("compare", "lab.toml").out
    )
    assert re.search(r"Allowed failures +0 +chosen", run("design", "lab.toml").out)
