"""What must hold for every valid spec and log. `--hypothesis-profile=long` searches for longer."""

import json
import math

import numpy as np
import pytest
from builders import FAMILIES, design, example, require_share
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import reliplan
from reliplan.analysis.curves import Span
from reliplan.engine import deciding

FEW = settings(max_examples=settings().max_examples // 4)


def search(check, profile=None):
    """What `check(data)` returns for each example, so that a test can tell that refusals were not all it saw."""
    results = []

    @settings(profile)
    @given(st.data())
    def each(data):
        results.append(check(data))

    each()
    return results


def spread(low, high, digits=4):
    return st.floats(math.log(low), math.log(high)).map(lambda x: float(f"{math.exp(x):.{digits}g}"))


def whole(high):
    return spread(1, high).map(int)


PASS_FAIL = ("attribute", "attribute-sequential", "finite-lot", "variables")
TIMES, RISKS, SHAPES = spread(1e-6, 1e12), spread(1e-4, 0.5), spread(0.2, 20)


@st.composite
def specs(draw, family):
    def maybe(name, strategy):
        return {name: draw(strategy)} if draw(st.booleans()) else {}

    time, failing, ratio = draw(TIMES), draw(spread(1e-6, 0.9)), draw(spread(1.3, 100))
    timed = family not in PASS_FAIL and (family != "two-stage" or draw(st.booleans()))
    by_reliability = not timed or draw(st.booleans())
    measure = (
        "reliability" if by_reliability else draw(st.sampled_from(["mean_life", "b10_life", "characteristic_life"]))
    )
    bad, good = (1 - failing, 1 - failing / ratio) if by_reliability else (time, time * ratio)
    spec = {"family": family, "requirement": {measure: bad, "consumer_risk": draw(RISKS)}, "test": {}}
    if family in ("attribute-sequential", "mtbf-sequential", "progressive") or draw(st.booleans()):
        spec["goal"] = {measure: good, "producer_risk": draw(RISKS)}
    if timed:
        spec["requirement"] |= {"mission_time": time} if by_reliability else {}
        spec["test"] |= maybe("time_resolution", st.sampled_from([0, float(f"{time / 50:.1g}")]))
        spec |= maybe("acceleration", st.builds(dict, factor=spread(1, 1000)))
    if timed and not family.startswith(("bayes", "mtbf")):
        spec["life"] = {"shape": draw(SHAPES)}
    if family.startswith("bayes"):
        shape, life = draw(spread(0.6, 30)), time / failing if by_reliability else time
        spec["prior"] = {"shape": shape, "scale": shape * life * draw(spread(0.1, 3))}
    if family in ("demonstration", "two-stage") and timed:
        spec["test"] |= maybe("units", whole(10**4)) or {"duration": time * draw(spread(0.3, 3))}
        spec["test"] |= maybe("second_stage", st.just("time")) if family == "two-stage" else {}
    if family == "mixed":
        spec["test"]["units"] = 1 + draw(whole(10**5))
    if family == "progressive":
        spec["test"] |= {
            "censoring": draw(st.floats(0, 0.95)),
            "scheme": draw(st.sampled_from(["last", "first", "even"])),
            "stop_early": draw(st.booleans()),
        }
    if family in ("attribute", "finite-lot"):
        spec |= maybe("prior", st.builds(dict, alpha=spread(0.1, 10), beta=spread(0.5, 1000)))
        spec |= {"lot": {"size": draw(whole(10**4))}} if family == "finite-lot" or draw(st.booleans()) else {}
    if family == "variables":
        spec["measurement"] = {"lower_limit": -time, **maybe("upper_limit", TIMES), **maybe("known_std", TIMES)}
        spec["test"] |= {} if "goal" in spec else {"units": 1 + draw(whole(3000))}
    if family == "burn-in":
        size = draw(whole(10**4))
        spec["requirement"] = {"max_defectives": draw(st.integers(0, min(size - 1, 20))), "consumer_risk": draw(RISKS)}
        spec |= {
            "lot": {"size": size},
            "prior": {"defective_fraction": failing},
            "life": {"shape": draw(SHAPES), "scale": time},
        }
        spec.pop("goal", None)
    return spec


@pytest.mark.parametrize("family", FAMILIES)
def test_an_extreme_spec_gives_a_sound_plan_or_a_clear_refusal(family, tmp_path_factory):
    designed = search(lambda data: check_extreme_spec(family, data, tmp_path_factory), FEW)
    require_share(designed, 0.12)  # Measured: 28% to 100%, by family and seed.


def check_extreme_spec(family, data, tmp_path_factory):
    """Returns whether the spec gave a plan."""
    spec = data.draw(specs(family))
    try:
        plan = reliplan.design(spec)
    except reliplan.SpecError as refusal:
        assert all(problem.key for problem in refusal.problems)
        return False
    assert plan.achieved["consumer_risk"] <= spec["requirement"]["consumer_risk"] * (1 + 1e-9)
    assert (plan.achieved["producer_risk"] or 0) <= spec.get("goal", {}).get("producer_risk", 1) * (1 + 1e-9)
    assert not any("does not show" in warning for warning in plan.warnings)
    json.dumps(plan.to_dict(), allow_nan=False)
    points = Span.of([plan.solved]).grid(12)
    assert (np.diff(plan.oc(points)[np.argsort(plan.spec.claim.measure.severity(points))]) <= 1e-8).all()
    folder = tmp_path_factory.mktemp("plan")
    plan.save(folder / "plan.json")
    assert reliplan.load(folder / "plan.json").to_dict() == plan.to_dict()
    json.dumps(plan.decide([]).to_dict(), allow_nan=False)
    if plan.test_needed:
        run = plan.solved.evaluator.simulate(plan.spec.claim.required, np.random.default_rng(0))
        decision = deciding.decide(plan.solved, run.log)
        assert decision.verdict != "continue"
        json.dumps(decision.to_dict(), allow_nan=False)
    if len(getattr(plan.parameters, "stop_times", ())) < 5000:
        plan.render(folder / "procedure.html")
        assert "nan" not in (folder / "procedure.html").read_text().replace("nanc", "")
    return True


@given(time=TIMES, risk=RISKS, shape=SHAPES, units=whole(500), allowed=st.integers(0, 5), coarse=st.booleans())
def test_a_rounded_plan_keeps_its_risk_by_scipy(time, risk, shape, units, allowed, coarse):
    base = {"requirement": {"characteristic_life": time, "consumer_risk": risk}, "life": {"shape": shape}}
    life, test = (
        stats.weibull_min(shape, scale=time),
        {"units": units + allowed + 1, **({"time_resolution": time / 8} if coarse else {})},
    )
    plain = design("demonstration", base, test={**test, "allowed_failures": allowed}).parameters
    assert stats.binom.cdf(allowed, plain.units, life.cdf(plain.duration)) <= risk * (1 + 1e-9)
    mixed = design("mixed", base, test={"units": plain.units}).parameters
    n, alive, early = mixed.units, life.sf(mixed.duration), life.sf(mixed.early_failure_cutoff)
    assert alive**n + n * alive ** (n - 1) * (early - alive) <= risk * (1 + 1e-9)


@pytest.mark.parametrize("family", ["demonstration", "mixed", "two-stage"])
@FEW
@given(risk=RISKS, shape=SHAPES, units=st.integers(2, 50), power=st.integers(-6, 9))
def test_changing_the_time_unit_only_scales_the_plan(family, risk, shape, units, power):
    hours, other = (
        design(
            family,
            requirement={"b10_life": life, "consumer_risk": risk},
            life={"shape": shape},
            test={"units": units},
            time_unit=unit,
        )
        for life, unit in ((37, "hours"), (float(f"37e{power}"), "ticks"))
    )
    assert other.parameters.duration == pytest.approx(hours.parameters.duration * 10.0**power, rel=1e-12, abs=0)
    assert other.achieved["consumer_risk"] == pytest.approx(hours.achieved["consumer_risk"], rel=1e-8)


ZERO_FAILURE = {"requirement": {"mean_life": 2000, "confidence": 0.8}, "life": {"shape": 2}, "test": {"units": 4}}
ORDER_FREE = [*sorted({*FAMILIES} - {"bayes-failure-free", "variables"}), "zero-failure", "stop-early"]


def plan_named(name):
    if name == "zero-failure":
        return design("demonstration", ZERO_FAILURE)
    if name == "stop-early":
        return design(
            "progressive", example("progressive").to_dict()["spec"], test={"removals": [1, 0, 1, 1], "stop_early": True}
        )
    return example(name)


@st.composite
def logs(draw, plan):
    """Rows near the plan's own times and sizes, so that all three verdicts come up."""
    effort, timed = plan.solved.evaluator.effort(), plan.spec.claim.measure.timed
    column = "total_time" if plan.solved.evaluator.layout.reads_total_time else "time"
    time = st.integers(1, 24).map(lambda step: step * (effort.longest or 500) / 16)
    survivors = st.sampled_from(
        ["running", "running", "suspended", "removed"] if timed else ["passed", "passed", "removed"]
    )
    sizes = st.one_of(st.integers(1, 3), st.integers(max(1, effort.units // 2 - 2), effort.units))
    found = draw(
        st.lists(st.fixed_dictionaries({column: time, "state": survivors, "count": sizes}), min_size=1, max_size=3)
    )
    found += draw(
        st.lists(
            st.fixed_dictionaries({column: time, "state": st.just("failed"), "count": st.integers(1, 2)}), max_size=3
        )
    )
    latest = max(row[column] for row in found)
    return found, draw(st.sampled_from([None, latest, 2 * latest])) if timed else None


def verdict(plan, log, elapsed):
    try:
        decision = plan.solved.evaluator.decide(deciding.read(plan.solved, log, elapsed=elapsed))
    except reliplan.LogError:
        return ("refused",)
    until = decision.continue_until
    return decision.verdict, decision.failures, until and float(f"{until:.9g}"), decision.assumptions_ok


@pytest.mark.parametrize("name", ORDER_FREE)
def test_shuffling_or_splitting_rows_changes_nothing(name):
    plan = plan_named(name)
    verdicts = search(lambda data: check_shuffling(plan, data))
    require_share([found != "refused" for found in verdicts], 0.3)  # Measured: 66% to 100%, by plan.


def check_shuffling(plan, data):
    """Returns the log's verdict."""
    log, elapsed = data.draw(logs(plan))
    split = [{**row, "count": count} for row in log for count in (1, row["count"] - 1)]
    found = verdict(plan, log, elapsed)
    assert verdict(plan, data.draw(st.permutations(split)), elapsed) == found
    return found[0]


@pytest.mark.parametrize("name", [*ORDER_FREE, "bayes-failure-free"])
def test_shortening_a_survivor_never_earns_an_accept(name):
    plan = plan_named(name)
    verdicts = search(lambda data: check_shortening(plan, data))
    require_share([found != "refused" for found in verdicts], 0.3)  # Measured: 78% to 100%, by plan.


def check_shortening(plan, data):
    """Returns the shortened log's verdict."""
    log, elapsed = data.draw(logs(plan))
    column = next(key for key in log[0] if key.endswith("time"))
    shorter = [{**log[0], column: log[0][column] * data.draw(st.floats(0, 1))}, *log[1:]]
    found = verdict(plan, shorter, elapsed)[0]
    if found == "accept":
        assert verdict(plan, log, elapsed)[0] == "accept"
    return found
