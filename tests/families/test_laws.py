"""Other life laws, and ranges of shapes. Expected values are from scipy.stats and adaptive quadrature."""

import math

import attrs
import numpy as np
import pytest
import tomli
from builders import design, require_share, rows
from scipy import integrate, optimize, special, stats

import reliplan
from reliplan.plugin import AnyLawSpec, Boundary, LifeLaw, LifeSpec, Rounding, Time, Together, hookimpl
from reliplan.testing import check_family

SCIPY = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "loglogistic": stats.fisk}
AT_1000 = {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8}
TESTS = [
    ("demonstration", {"units": 9, "allowed_failures": 1}),
    ("demonstration", {"duration": 1500}),
    ("mixed", {"units": 6}),
    ("two-stage", {"units": 7}),
    ("two-stage", {"units": 7, "second_stage": "time"}),
]


def life(name, shape, ends=None):
    key = "sigma" if name == "lognormal" else "shape"
    return {"distribution": name, key: shape, **({f"{key}_range": ends} if ends else {})}


def law_meeting(name, shape, point):
    standard = SCIPY[name](shape)
    if "mean_life" in point:
        return SCIPY[name](shape, scale=point["mean_life"] / standard.mean())
    return SCIPY[name](shape, scale=1000 / standard.isf(point["reliability"]))


def passes(plan, law):
    """The chance of acceptance, from the plan's numbers alone."""
    fields = plan.to_dict()["plan"]
    n, surviving = fields["units"], law.sf(fields["duration"])
    if plan.family == "demonstration":
        return stats.binom.cdf(fields["allowed_failures"], n, 1 - surviving)
    if plan.family == "mixed":
        return surviving**n + n * surviving ** (n - 1) * (law.sf(fields["early_failure_cutoff"]) - surviving)
    if "extra_units" in fields:
        return surviving**n + n * (1 - surviving) * surviving ** (n - 1 + fields["extra_units"])
    return surviving**n + n * (1 - surviving) * law.sf(fields["extended_duration"]) ** (n - 1)


@pytest.mark.parametrize(("family", "test"), TESTS)
@pytest.mark.parametrize(("name", "shape"), [("lognormal", 0.5), ("loglogistic", 3)])
def test_each_law_has_scipys_risk_and_passes_verify(family, test, name, shape):
    plan = design(family, requirement=AT_1000, life=life(name, shape), test=test)
    assert plan.achieved["consumer_risk"] == pytest.approx(passes(plan, law_meeting(name, shape, AT_1000)))
    assert plan.achieved["consumer_risk"] <= 0.2
    assert plan.verify(runs=1500).agrees


@pytest.mark.parametrize(
    ("family", "test"), [("demonstration", {"allowed_failures": 1}), ("mixed", {"early_failure_cutoff": 1005})]
)
@pytest.mark.parametrize(
    ("name", "shape"), [("lognormal", 0.01), ("lognormal", 3), ("loglogistic", 50), ("loglogistic", 0.5)]
)
def test_the_expected_time_of_a_narrow_or_a_wide_law(family, test, name, shape):
    plan = design(family, requirement=AT_1000, life=life(name, shape), test={"units": 5, "duration": 9000, **test})
    law = law_meeting(name, shape, AT_1000)

    def running(time):
        failed = law.cdf(time)
        forgiven = failed if family == "demonstration" else max(0, failed - law.cdf(1005))
        return (1 - failed) ** 5 + 5 * (1 - failed) ** 4 * forgiven

    points = np.clip([1005, *law.ppf([1e-6, 0.01, 0.1, 0.5, 0.9, 0.999])], 0, 9000)
    assert plan.expected_time(0.9) == pytest.approx(integrate.quad(running, 0, 9000, points=points, limit=200)[0])


@pytest.mark.parametrize(("family", "test"), [*TESTS, ("demonstration", {"units": 60}), ("mixed", {"units": 40})])
def test_a_plan_with_a_range_keeps_its_risks_on_a_fine_grid(family, test):
    rng, answered = np.random.default_rng(7), []
    for name in [*SCIPY] * 2:
        low = float(rng.uniform(0.3, 0.6) if name == "lognormal" else rng.uniform(1.2, 2))
        ends = [low, low * float(rng.uniform(1.2, 3))]
        bad, good = (
            ({"mean_life": 1400}, {"mean_life": 9000}) if rng.random() < 0.5 else (AT_1000, {"reliability": 0.999})
        )
        tables = {"requirement": {**bad, "confidence": 0.8}, "goal": {**good, "producer_risk": 0.4}, "test": test}
        try:
            plan = design(family, tables, life=life(name, sum(ends) / 2, ends))
        except reliplan.SpecError:
            answered.append(False)
            continue
        answered.append(True)
        shapes = np.linspace(*ends, 201)
        consumers = passes(plan, law_meeting(name, shapes, bad)).max()
        producers = 1 - passes(plan, law_meeting(name, shapes, good)).min()
        assert consumers <= plan.achieved["consumer_risk"] + 1e-9 <= min(0.2, consumers + 1e-4) + 2e-9
        assert producers <= plan.achieved["producer_risk"] + 1e-9 <= min(0.4, producers + 1e-4) + 2e-9
    require_share(answered, 0.6)


def test_bounds_and_make_up_time_hold_for_every_shape_in_the_range():
    plan = design("demonstration", requirement=AT_1000, life=life("weibull", 2, [1.5, 3]), test={"units": 5})
    time = plan.parameters.duration
    decision = plan.decide(rows(f"{time} running 5"))
    worst = 0.2 ** (1 / (5 * (time / 1000) ** 1.5))
    assert (decision.demonstrated.bound, decision.observed["reliability"]["bound"]) == pytest.approx((worst, worst))
    needed = max(((5 * time**shape - 900**shape) / 4) ** (1 / shape) for shape in np.linspace(1.5, 3, 99))
    assert plan.decide(rows("900 removed 1; 1000 running 4")).continue_until == math.ceil(needed)


def test_design_says_what_a_range_costs_or_what_its_lack_risks(run):
    design("demonstration", requirement=AT_1000, life=life("weibull", 2, [1.5, 3]), test={"units": 5}).save("a.json")
    assert "duration 1748 hours against 2106 hours" in " ".join(run("design", "a.json").out.split())
    design("demonstration", requirement=AT_1000, life={"shape": 2}, test={"units": 5}).save("b.json")
    left = 100 * (1 - 0.9 ** (5 * 1.748**1.6))
    text = " ".join(run("design", "b.json").out.split())
    assert f"at 1.6, the confidence is {left:.3g}%. To guard against that, add shape_range = [1.6, 2.4]" in text


def test_a_claim_under_a_lognormal_law():
    found = reliplan.claim(rows("900 passed 8; 650 failed 1"), spec={"life": life("lognormal", 0.5)}, mission_time=500)

    def excess(scale):
        return -stats.lognorm(0.5, scale=scale).logsf([900, 650]) @ [8, 1] - stats.gamma.ppf(0.9, 2)

    law = stats.lognorm(0.5, scale=optimize.brentq(excess, 100, 1e5))
    assert (found.reliability.bound, found.mean_life.bound) == pytest.approx((law.sf(500), law.mean()))


@pytest.mark.parametrize(
    ("family", "table", "words"),
    [
        ("demonstration", life("weibull", 4, [1.5, 3]), r"life.shape is 4, outside life.shape_range"),
        ("demonstration", {"shape_range": [1, 3]}, "life.shape is missing"),
        ("demonstration", life("weibull", 2, [3, 1]), "the lower first"),
        ("demonstration", life("loglogistic", 1), r"requirement.mean_life does not exist.*life\.shape"),
        ("demonstration", life("loglogistic", 2, [0.9, 3]), r"requirement.mean_life does not exist.*life\.shape_range"),
        ("demonstration", {"distribution": "loglogistic"}, "life.shape is missing"),
        ("demonstration", {"distribution": "lognormal", "shape": 2}, "life.shape is not used.*sigma"),
        ("demonstration", {"sigma": 0.5}, "life.sigma is not used when life.distribution"),
        ("progressive", life("lognormal", 0.5), "life.distribution.*family"),
        ("mtbf-fixed", life("weibull", 1, [1, 2]), "life.shape_range.*family"),
    ],
)
def test_a_law_that_cannot_be_used_is_refused(family, table, words):
    test = {"units": 5} if family == "demonstration" else {}
    with pytest.raises(reliplan.SpecError, match=words):
        design(family, requirement={"mean_life": 500, "confidence": 0.9}, life=table, test=test)


class Gamma(LifeLaw):
    name = "gamma"

    def hazard(self, age):
        return -np.log(special.gammaincc(self.shape, age))

    def age(self, hazard):
        return special.gammainccinv(self.shape, np.exp(-hazard))


@attrs.frozen
class GammaSpec(AnyLawSpec):
    laws = (Gamma,)


@attrs.frozen
class DormantSpec(LifeSpec):
    """Nothing fails in the first 100 hours. Only `hazard` says so."""

    def hazard(self, time, at):
        return super().hazard(np.maximum(np.asarray(time) - 100, 0), at)


@attrs.frozen
class OnePlan:
    duration: Time


class Five:
    name, title, source = "five", "Five units must survive", "A test"
    plan_class = OnePlan

    @hookimpl
    def design(self, spec):
        return OnePlan(Rounding(0).up(spec.time_for(-math.log(spec.claim.consumer_risk) / 5, spec.claim.required)))

    @hookimpl
    def layout(self, spec, plan):
        return Together(spec, Boundary([plan.duration]), 5)


@pytest.mark.parametrize(
    ("spec_class", "table", "duration"),
    [
        (GammaSpec, 'life = { distribution = "gamma", shape = 3 }', stats.gamma(3, scale=500 / 3).isf(0.1**0.2)),
        (DormantSpec, "", 100 + 100 * math.log(10)),
    ],
)
def test_a_plugin_brings_its_own_law_or_hazard(spec_class, table, duration):
    example = f'family = "five"\nrequirement = {{ mtbf = 500, confidence = 0.9 }}\n{table}\n'
    family = type("Own", (Five,), {"spec_class": spec_class, "example": example})
    check_family(family, runs=1500)
    undo = reliplan.register(family)
    try:
        plan = reliplan.design(tomli.loads(example))
    finally:
        undo()
    assert (plan.parameters.duration, plan.achieved["consumer_risk"]) == pytest.approx((duration, 0.1))
