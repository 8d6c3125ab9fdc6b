"""`oc` and `expected_time` against plain simulations that use nothing of the product but the plan's numbers."""

import math

import numpy as np
import pytest
from builders import BAYES, BURN_IN, LIFE, PROGRESSIVE, WEIBULL, design, example

RUNS = 200_000


def lives(rng, units, reliability, time, shape):
    return rng.weibull(shape, (RUNS, units)) * time / (-math.log(reliability)) ** (1 / shape)


def agree(plan, at, accepted, lengths):
    for exact, sample in ((plan.oc(at), accepted), (plan.expected_time(at), lengths)):
        assert abs(sample.mean() - exact) <= 4.5 * sample.std() / math.sqrt(len(sample)) + 1e-9


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.mark.parametrize("shape", [0.4, 1, 3])
@pytest.mark.parametrize("allowed", [0, 2])
def test_demonstration(rng, shape, allowed):
    plan = design("demonstration", WEIBULL, life={"shape": shape}, test={"units": 6, "allowed_failures": allowed})
    fatal = np.sort(lives(rng, 6, 0.95, 1000, shape))[:, allowed]
    agree(plan, 0.95, fatal > plan.parameters.duration, np.minimum(fatal, plan.parameters.duration))


@pytest.mark.parametrize("shape", [0.4, 1, 3])
def test_mixed(rng, shape):
    plan = design("mixed", WEIBULL, life={"shape": shape}, test={"units": 5})
    first, second = np.sort(lives(rng, 5, 0.95, 1000, shape)).T[:2]
    fatal = np.where(first <= plan.parameters.early_failure_cutoff, first, second)
    agree(plan, 0.95, fatal > plan.parameters.duration, np.minimum(fatal, plan.parameters.duration))


def test_two_stage_in_time(rng):
    plan = design("two-stage", WEIBULL, test={"units": 8, "second_stage": "time"})
    first, second = np.sort(lives(rng, 8, 0.95, 1000, 2)).T[:2]
    end = np.where(first > plan.parameters.duration, plan.parameters.duration, plan.parameters.extended_duration)
    agree(plan, 0.95, second > end, np.minimum(second, end))


def test_two_stage_in_fresh_units(rng):
    plan = design("two-stage", WEIBULL, test={"units": 8})
    time = plan.parameters.duration
    first, second = np.sort(lives(rng, 8, 0.95, 1000, 2)).T[:2]
    extra = lives(rng, plan.parameters.extra_units, 0.95, 1000, 2).min(axis=1)
    again = (first <= time) & (second > time)
    agree(
        plan,
        0.95,
        (first > time) | (again & (extra > time)),
        np.minimum(second, time) + again * np.minimum(extra, time),
    )


def one_at_a_time(failed, accept_at):
    """Whether each row of results is accepted, and after how many units."""
    found = failed.cumsum(axis=1)
    accepted = np.arange(1, failed.shape[1] + 1) >= np.append(accept_at, np.inf)[np.minimum(found, len(accept_at))]
    stop = (accepted | (found >= len(accept_at))).argmax(axis=1)
    return accepted[np.arange(len(failed)), stop], stop + 1


def test_pass_fail(rng):
    requirement = {"reliability": 0.8, "confidence": 0.9}
    single = design("attribute", requirement=requirement, test={"allowed_failures": 2})
    double = design("two-stage", requirement=requirement)
    failed, n = rng.random((RUNS, 40)) < 0.1, double.parameters.units
    agree(single, 0.9, *one_at_a_time(failed, [single.parameters.units] * 3))
    agree(double, 0.9, *one_at_a_time(failed, [n, n + double.parameters.extra_units]))


@pytest.mark.parametrize("defectives", [3, 6, 9])
def test_finite_lots(rng, defectives):
    base = {"requirement": {"max_defectives": 5, "confidence": 0.9}, "lot": {"size": 40}}
    failed = rng.permuted(np.tile(np.arange(40) < defectives, (RUNS, 1)), axis=1)
    for plan in (design("finite-lot", base), design("finite-lot", base, test={"max_units": 30})):
        agree(plan, defectives, *one_at_a_time(failed, plan.parameters.accept_at))
    single = design("attribute", base, test={"allowed_failures": 1})
    agree(single, defectives, *one_at_a_time(failed, [single.parameters.units] * 2))


def in_total_time(rng, life, accept_at, reject_by):
    times = rng.exponential(life, (RUNS, len(accept_at))).cumsum(axis=1)
    accepted = times > accept_at
    stop = (accepted | (times <= [*reject_by[1:], np.inf])).argmax(axis=1)
    return accepted[np.arange(RUNS), stop], np.minimum(times, accept_at)[np.arange(RUNS), stop]


@pytest.mark.parametrize("family", ["mtbf-fixed", "bayes-hybrid"])
def test_fixed_total_time(rng, family):
    plan = design(family, {name: table for name, table in BAYES.items() if name != "prior" or family != "mtbf-fixed"})
    count = plan.parameters.allowed_failures + 1
    agree(plan, 700, *in_total_time(rng, 700, [plan.parameters.total_time] * count, [0] * count))


def test_sequential(rng):
    plan = example("mtbf-sequential")
    accept_at, reject_by = zip(*((row.accept_at, row.reject_by or 0) for row in plan.parameters.boundary), strict=True)
    agree(plan, 1400, *in_total_time(rng, 1400, accept_at, reject_by))


def test_failure_free(rng):
    plan = design("bayes-failure-free", BAYES, requirement={"mean_life": 650, "consumer_risk": 0.1})
    period, draws = plan.parameters.failure_free_period, rng.exponential(900, (RUNS, plan.parameters.max_units))
    reached = np.cumsum(draws > period, axis=1) - (draws > period) == 0
    agree(plan, 900, (draws > period).any(axis=1), (np.minimum(draws, period) * reached).sum(axis=1))


@pytest.mark.parametrize("shape", [0.6, 4])
def test_posterior_risks_of_life_tests(rng, shape):
    plan = design("bayes-hybrid", BAYES, prior={"shape": shape, "scale": 500 * shape})
    life = 500 * shape / rng.gamma(shape, size=5 * RUNS)
    accepted = rng.poisson(plan.parameters.total_time / life) <= plan.parameters.allowed_failures
    assert plan.achieved["consumer_risk"] == pytest.approx(np.mean(life[accepted] <= 500), abs=0.003)
    assert plan.achieved["producer_risk"] == pytest.approx(np.mean(life[~accepted] >= 1000), abs=0.003)
    assert plan.achieved["prior_pass_probability"] == pytest.approx(accepted.mean(), abs=0.003)


@pytest.mark.parametrize(("family", "lot"), [("attribute", None), ("attribute", 50), ("finite-lot", 50)])
def test_posterior_risks_of_pass_fail_tests(rng, family, lot):
    plan = design(
        family,
        {"lot": {"size": lot}} if lot else {},
        requirement={"reliability": 0.8, "confidence": 0.9},
        goal={"reliability": 0.9},
        prior={"alpha": 1.5, "beta": 8},
        test={"max_units": 20} if family == "finite-lot" else {"allowed_failures": 1},
    )
    fraction = rng.beta(1.5, 8, RUNS)
    failed = rng.random((RUNS, 50)) < fraction[:, None]
    accepted, _ = one_at_a_time(failed, getattr(plan.parameters, "accept_at", None) or [plan.parameters.units] * 2)
    truth = failed.sum(axis=1) / 50 if lot else fraction
    assert plan.achieved["consumer_risk"] == pytest.approx(np.mean(truth[accepted] > 0.2), abs=0.004)
    assert plan.achieved["producer_risk"] == pytest.approx(np.mean(truth[~accepted] <= 0.1), abs=0.004)
    assert plan.achieved["prior_pass_probability"] == pytest.approx(accepted.mean(), abs=0.005)


@pytest.mark.parametrize(("size", "shape", "at"), [(30, 0.5, 0.3), (100, 2, 0.05), (400, 0.7, 0.08)])
def test_burn_in(rng, size, shape, at):
    plan = design("burn-in", BURN_IN, lot={"size": size}, life={"shape": shape, "scale": 20})
    stops = np.zeros(size + 1)
    for row in plan.parameters.stop_times:
        stops[row.failures_from :] = row.time
    defective = rng.random((20_000, size)) < at
    times = np.sort(np.where(defective, 20 * rng.weibull(shape, defective.shape), np.inf))
    found = (times > stops[:-1]).argmax(axis=1)
    last = np.where(found > 0, times[np.arange(len(times)), found - 1], 0)
    agree(plan, at, defective.sum(axis=1) - found <= 1, np.maximum(stops[found], last))


@pytest.mark.parametrize("shape", [0.5, 2])
@pytest.mark.parametrize("stop_early", [False, True])
def test_progressive(rng, shape, stop_early):
    removals = [5, 0, 1, 4]
    plan = design(
        "progressive", PROGRESSIVE, life={"shape": shape}, test={"removals": removals, "stop_early": stop_early}
    )
    alive, needed = lives(rng, 14, 0.975, 100, shape), plan.parameters.acceptance_constant * 100**shape
    done, end = np.zeros(RUNS), np.full(RUNS, np.inf)
    for removed in removals:
        time = alive.min(axis=1)
        enough = (np.maximum(needed - done, 0) / alive.shape[1]) ** (1 / shape)
        end = np.where(stop_early & np.isinf(end) & (enough < time), enough, end)
        done += (1 + removed) * time**shape
        alive = alive[alive > time[:, None]].reshape(RUNS, -1)[:, removed:]
    agree(plan, 0.975, done >= needed, np.minimum(end, time))


def test_the_demonstrated_bound_covers_the_truth_under_the_stopping_rule(rng):
    """A 80% lower bound may exceed the true mean life in at most 20% of tests."""
    plan = design("mixed", requirement=LIFE, test={"units": 4})
    over, over_if_run_on = 0, 0
    for draws in np.sort(rng.exponential(900, (1000, 4))).tolist():
        whole = plan.decide([["time", "state"], *([life, "failed"] for life in draws)])
        failed = [[life, "failed"] for life in draws if life <= whole.reading]
        over += plan.decide([["time", "state"], *failed], elapsed=whole.reading).demonstrated.bound > 900
        over_if_run_on += whole.demonstrated.bound > 900
    assert over / 1000 == pytest.approx(0.2, abs=4 * math.sqrt(0.16 / 1000))
    assert over_if_run_on < over  # Failures after the end can only lower the bound.
