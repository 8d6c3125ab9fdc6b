"""The field's terms. Expected values are from scipy.stats, the models' formulas, or the same spec in base terms."""

import json
import math
import pickle
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import tomli
from builders import SPECS, WEIBULL, design, rows
from scipy import stats

import reliplan
from reliplan.testing import check_family

JOBS = sorted((SPECS / "jobs").glob("*.toml"))
FIT = {"requirement": {"fit": 60, "confidence": 0.6}, "test": {"units": 231}}
HEAT = {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125}


def ways_to_state(life, shape):
    """One Weibull life, in each of the measures."""
    law = stats.weibull_min(shape, scale=life)
    ways = [
        {"characteristic_life": f"{life / 168!r} weeks"},
        {"mttf": f"{float(law.mean()) / 8760!r} years"},
        {"b10_life": law.ppf(0.1)},
        {"b1_life": f"{float(law.ppf(0.01)) * 60!r} min"},
        {"b0_1_life": law.ppf(0.001)},
        {"b63_2_life": law.ppf(0.632)},
        {"reliability": law.sf(7300), "mission_time": "10 months"},
        {"afr": law.cdf(8760)},
    ]
    return [*ways, {"fit": 1e9 / life}, {"failure_rate": 1 / life}] if shape == 1 else ways


@pytest.mark.parametrize(
    ("family", "test", "shapes"),
    [
        ("demonstration", {"units": 40}, (1, 0.7, 2.5)),
        ("mixed", {"units": 8}, (1, 2.5)),
        ("two-stage", {"units": 20}, (1, 2.5)),
        ("mtbf-fixed", {}, (1,)),
    ],
)
def test_a_requirement_gives_the_same_plan_in_every_way_of_stating_it(family, test, shapes):
    rng = np.random.default_rng(4)
    for shape in shapes * 2:
        life, ratio, confidence = float(rng.uniform(2e4, 9e4)), float(rng.uniform(2, 4)), float(rng.uniform(0.6, 0.95))
        plans = []
        for bad, good in zip(ways_to_state(life, shape), ways_to_state(life * ratio, shape), strict=True):
            for goal in (good, {"discrimination_ratio": ratio}):
                tables = {"requirement": {**bad, "confidence": confidence}, "goal": goal, "life": {"shape": shape}}
                plans.append(design(family, tables, test=test))
        for plan in plans:
            assert plan.to_dict()["plan"] == pytest.approx(plans[0].to_dict()["plan"], rel=1e-9)
            for risk in ("consumer_risk", "producer_risk"):
                assert plan.achieved[risk] == pytest.approx(plans[0].achieved[risk], rel=1e-7)


@pytest.mark.parametrize(
    ("family", "tables"), [("attribute", {}), ("two-stage", {}), ("finite-lot", {"lot": {"size": 200}})]
)
def test_ltpd_and_aql_are_reliabilities(family, tables):
    stated = design(family, tables, requirement={"ltpd": "7%", "confidence": 0.9}, goal={"aql": "0.65%"})
    plain = design(family, tables, requirement={"reliability": 0.93, "confidence": 0.9}, goal={"reliability": 0.9935})
    assert (stated.fingerprint, stated.achieved) == (plain.fingerprint, plain.achieved)


def test_answers_are_in_the_terms_that_were_written(run):
    plan = design("demonstration", FIT, acceleration=HEAT)
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    hours = 231 * plan.parameters.duration * factor
    assert plan.oc(30) == pytest.approx(math.exp(-30e-9 * hours))
    bound = plan.decide(rows(f"{plan.parameters.duration} running 231")).demonstrated
    assert (bound.measure, bound.side, bound.bound) == ("fit", "upper", pytest.approx(-math.log(0.4) * 1e9 / hours))
    plan.save("plan.json")
    assert "at most 60 FIT" in run("design", "plan.json").out
    assert "77.645" in run("design", "plan.json").out
    assert run("oc", "plan.json", "--chance", 0.4, "--json").json["points"][0]["at"] == pytest.approx(60, rel=1e-3)
    design("attribute", requirement={"ltpd": "2%", "confidence": 0.9}).save("plan.json")
    assert "at most 2% defective" in run("design", "plan.json").out
    assert run("oc", "plan.json", "--at", "1%", "--json").json["points"][0]["probability"] == pytest.approx(0.99**114)


def test_a_saved_plan_keeps_the_users_words(tmp_path):
    tables = {"requirement": {"b5_life": "5 years", "confidence": 0.9}, "acceleration": [{"factor": 3}, HEAT]}
    plan = design("demonstration", tables, test={"duration": "2 weeks", "checks": ["1 week"]})
    plan.save(tmp_path / "plan.json")
    again = reliplan.load(tmp_path / "plan.json")
    assert again.to_dict() == plan.to_dict()
    assert (again.to_dict()["spec"]["requirement"], again.to_dict()["checks"]) == (tables["requirement"], [168, 336])
    assert pickle.loads(pickle.dumps(plan.spec)) == plan.spec
    again.render(tmp_path / "p.md")
    assert "B5 life of at least 43800 hours (5 years)" in (tmp_path / "p.md").read_text("utf-8").replace("\\", "")


SOLDER = {
    "model": "norris-landzberg", "exponent": 1.9, "use_swing": 50, "test_swing": 180, "use_cycles_per_day": 1,
    "test_cycles_per_day": 48, "frequency_exponent": 0.33, "activation_energy": 0.122, "use_max_celsius": 75,
    "test_max_celsius": 125,
}  # fmt: skip
VOLTS = {"model": "exponential", "coefficient": 2.5, "use_stress": 3.3, "test_stress": 3.6}


@pytest.mark.parametrize(
    ("table", "factor"),
    [
        ({"model": "coffin-manson", "exponent": 2, "use_swing": 50, "test_swing": 150}, 9),
        (SOLDER, 3.6**1.9 * 48**-0.33 * math.exp(0.122 / 8.617333262e-5 * (1 / 348.15 - 1 / 398.15))),
        (VOLTS, math.exp(0.75)),
        ([VOLTS], math.exp(0.75)),
        ([VOLTS, {"factor": 120, "use_unit": "km"}], 120 * math.exp(0.75)),
    ],
)
def test_each_model_gives_its_formulas_factor(table, factor):
    plan = design("demonstration", WEIBULL, acceleration=table, test={"units": 5, "time_resolution": 0})
    assert plan.parameters.duration == pytest.approx(1000 * (math.log(0.2) / math.log(0.9) / 5) ** 0.5 / factor)


def test_use_and_the_rig_may_count_different_things(run):
    requirement = {"b10_life": "100000 miles", "confidence": 0.9}
    plan = design(
        "demonstration", requirement=requirement, acceleration={"factor": 0.5, "use_unit": "km"}, test={"units": 9}
    )
    plan.save("plan.json")
    assert "160934.4 km (100000 miles)" in " ".join(run("design", "plan.json").out.split())
    assert (plan.clock, plan.warnings) == ("hours", [])
    assert plan.decide(rows("5000 running 9")).observed["time_unit"] == "km"


def test_a_part_of_a_cycle_gets_a_warning_that_names_the_cure():
    plan = design("demonstration", WEIBULL, time_unit="cycles", test={"units": 50})
    assert "time_resolution = 1" in plan.warnings[0]
    assert design("demonstration", WEIBULL, time_unit="cycles", test={"units": 50, "time_resolution": 1}).warnings == []


def asking(**requirement):
    return {"requirement": {**requirement, "confidence": 0.9}, "test": {"units": 5}}


@pytest.mark.parametrize(
    ("family", "tables", "words"),
    [
        (
            "demonstration",
            {**asking(mtbf="5 years"), "time_unit": "cycles"},
            'mtbf is "5 years", but time_unit is "cycles"',
        ),
        ("demonstration", asking(mtbf="1,500 hours"), "no thousands separator, as 1500 hours; .* as 1.5 hours"),
        ("demonstration", asking(mtbf="150.000 hours"), "as 150000 hours; .* as 150 hours"),
        ("demonstration", {**asking(b10_life="15 years"), "time_unit": "cycles"}, "years of use that one cycle stands"),
        ("demonstration", asking(reliability=0.9, mission_years=2), 'mission_time, with its unit.*"2 years"'),
        ("demonstration", asking(reliability=0.9, mission_years="two"), "mission_time, .* after the number"),
        ("demonstration", {**asking(mtbf=5), "test": {"hours": 500}}, 'duration, with its unit.*"500 hours"'),
        ("mtbf-fixed", {**asking(mtbf=5), "test": {"test_hours": 500}}, "total_time, with its unit"),
        ("demonstration", asking(mcbf=5), "set time_unit"),
        ("demonstration", asking(fpmh=20), "1000, and write it as fit"),
        ("demonstration", {**asking(mtbf=5), "test": {"r": 2}}, "one less than the reject number"),
        ("demonstration", {**asking(mtbf=5), "life": {"b": 2}}, 'Did you mean "shape"'),
        ("demonstration", {**asking(mtbf=5), "life": {"gamma": 2}}, "a location is not taken"),
        ("demonstration", {**asking(mtbf=5), "life": {"shape": [1, 2]}}, "shape_range"),
        ("demonstration", {**asking(mtbf=5), "acceleration": {**HEAT, "activation_energy": 67.5}}, "in eV"),
        ("demonstration", {**asking(mtbf=5), "test": {"units": 5, "checks": [900]}}, "add duration = 900"),
        ("attribute", {"requirement": {"ltpd": "5%", "alpha": 0.05}}, r"producer_risk, under \[goal\](?!.*prior)"),
        ("attribute", {"test": {"alpha": 0.05}}, "producer_risk.*prior's weight on failures"),
        ("demonstration", {**asking(fit=10), "life": {"shape": 2}}, r"requirement.fit .*life\.shape"),
        ("demonstration", {**asking(fit=10), "time_unit": "km"}, 'requirement.fit .*time_unit is "km"'),
        ("demonstration", {**asking(fit=10), "goal": {"fit": 20}}, "goal.fit is no better than requirement.fit"),
        ("demonstration", asking(afr=0.01, mission_time=5), "mission_time is not used with afr"),
        ("demonstration", asking(b1_life=5, b5_life=9), "b1_life and b5_life are two ways"),
        ("demonstration", asking(b1_life=-5), "requirement.b1_life is -5"),
        ("demonstration", asking(b100_life=5), "above 0 and below 100"),
        ("demonstration", asking(median_life=5), "b50_life"),
        ("demonstration", asking(mtbf=5, beta=0.1), 'Did you mean "consumer_risk"'),
        ("demonstration", {**asking(mtbf=5), "life": {"beta": 2}}, 'Did you mean "shape"'),
        ("demonstration", {**asking(mtbf=5), "life": {"distribution": "exponential"}}, "shape of 1"),
        ("demonstration", {**asking(mtbf=5), "acceleration": {**HEAT, "use_celsius": "328 K"}}, "Convert it"),
        ("demonstration", {**asking(mtbf=5), "acceleration": [HEAT, {"model": "peck"}]}, r"acceleration\[1\].exponent"),
        ("demonstration", {**asking(mtbf=5), "acceleration": {"model": "eyring"}}, "list of tables"),
        ("attribute", {"requirement": {"ltpd": 0.65, "confidence": 0.9}}, '"0.65%" or "65%"'),
        ("attribute", {"requirement": {"ppm": 500, "confidence": 0.9}}, "ltpd"),
    ],
)
def test_a_refusal_names_the_keys_and_the_cure(family, tables, words):
    with pytest.raises(reliplan.SpecError, match=words):
        design(family, tables)


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("requirement", "mttr"), ("requirement", "mtbr"), ("requirement", "min_life"), ("requirement", "b10_lives_2"),
        ("requirement", "producer_risk"), ("goal", "aoql"), ("test", "max_units"), ("test", "min_duration"),
        ("life", "scale"), ("acceleration", "use_min_celsius"), ("acceleration", "use_fahrenheit"),
    ],
)  # fmt: skip
def test_did_you_mean_offers_no_key_with_another_meaning(table, key):
    with pytest.raises(reliplan.SpecError, match=f"{table}.{key} is not a key") as refusal:
        design("demonstration", {"requirement": {"confidence": 0.9}, "test": {}, table: {key: 1}})
    assert "Did you mean" not in str(refusal.value)


def test_claim_takes_the_same_terms():
    found = reliplan.claim(units=100, time="6 months", requirement="afr=5%")
    assert found.confidence_reached == pytest.approx(1 - 0.95**50)
    assert found.to_dict()["afr"]["bound"] == pytest.approx(1 - 0.1 ** (1 / 50))
    assert reliplan.claim(units=100, requirement="ltpd=2%").confidence_reached == pytest.approx(1 - 0.98**100)
    found = reliplan.claim([["days", "state"], [100, "passed"]], shape=2, requirement={"b1_life": "1 week"})
    assert found.confidence_reached == pytest.approx(1 - 0.99 ** ((100 / 7) ** 2))


@pytest.mark.parametrize("job", JOBS, ids=lambda path: path.stem)
def test_each_job_is_printed_by_name_and_works_with_no_warning(run, job):
    assert run("init", job.stem, "-o", "s.toml").status == 0
    assert "made up" in Path("s.toml").read_text("utf-8")
    assert run("render", "s.toml", "-o", "p.md").err == "Wrote p.md\n"
    spec = tomli.loads(job.read_text("utf-8"))
    jsonschema.validate(json.loads(json.dumps(spec)), run("schema").json)
    check_family(spec["family"], spec, runs=300)


@pytest.mark.parametrize(
    ("family", "tables", "key"),
    [
        ("attribute", {"requirement": {"ltpd": "5%", "confidence": 0.9}, "goal": {"aql": 1.0}}, "goal.aql"),
        ("demonstration", {**asking(mtbf=5), "goal": {"d": 2}}, "goal.d"),
        ("demonstration", {**asking(mtbf=5), "acceleration": {**HEAT, "b": 2}}, "acceleration.b"),
    ],
)
def test_one_slip_gives_one_problem(family, tables, key):
    with pytest.raises(reliplan.SpecError) as refusal:
        design(family, tables)
    assert [problem.key for problem in refusal.value.problems] == [key]


SWING = {"model": "coffin-manson", "exponent": 2, "use_swing": 60, "test_swing": 165}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"acceleration": {**HEAT, "use_celsius": 328, "test_celsius": 398}}, "kelvin"),
        ({"acceleration": SWING}, "counts cycles"),
        ({"acceleration": {"factor": 730, "use_unit": "years"}, "time_unit": "cycles"}, "the reverse"),
        ({"test": {"duration": "500 hours"}, "time_unit": "weeks"}, "no round number of weeks"),
    ],
)
def test_a_unit_that_is_probably_not_meant_is_questioned(tables, words):
    assert words in " ".join(design("demonstration", {**asking(mtbf=5000), **tables}).warnings)


def test_a_life_to_evaluate_at_may_have_its_unit():
    plan = design("demonstration", asking(mtbf="8 years"))
    assert plan.oc("20 years") == plan.oc(20 * 8760)
