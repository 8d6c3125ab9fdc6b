"""What a plugin must provide, and what happens when one is broken."""

import json
import os
import subprocess
import sys

import attrs
import numpy as np
import pytest
from builders import LIFE, SPECS, WEIBULL, design
from reliplan_plugins.demonstration import Demonstration
from scipy import special, stats

import reliplan
from reliplan.engine import registry
from reliplan.plugin import Boundary, Claim, Decision, Measure, Range, Together, TotalTime, key


@pytest.mark.parametrize(
    ("hook", "result", "words"),
    [
        ("oc", lambda: [float("nan")], "oc returned nan"),
        ("oc", lambda: [1.2], "oc returned 1.2"),
        ("oc", lambda: 0.5, "vectorised"),
        ("oc", lambda: 1 / 0, "ZeroDivisionError"),
        ("design", lambda: {"units": 3}, "design returned dict"),
        ("expected_time", lambda: [-1.0], "expected_time returned -1"),
        ("decide", lambda: Decision("pass", ""), "verdict 'pass'"),
        ("decide", lambda: Decision("accept", "", "nowhere"), "step 'nowhere'"),
    ],
)
def test_nonsense_from_a_plugin_is_reported_as_its_fault(hook, result, words):
    broken = type("Broken", (Demonstration,), {"name": "broken", hook: reliplan.hookimpl(lambda self: result())})
    with registry.trying(broken), pytest.raises(reliplan.PluginError, match=f'"broken".*at fault.*{words}'):
        plan = design("broken", requirement=LIFE, test={"units": 3})
        plan.expected_time(100)
        plan.decide([])


def test_an_authors_slips_are_named(tmp_path):
    class Undecorated(Demonstration.spec_class):
        more: int = key("More.", 1)

    @attrs.frozen
    class Shadowing(Demonstration.spec_class):
        check_interval: float = key("A key, not a check.", 1.0)

        def check_goal(self):
            pass

    for members, words in (
        ({"spec_class": Undecorated}, "Undecorated lacks @attrs.frozen"),
        ({"example": "example.toml"}, "example.toml"),
    ):
        with pytest.raises(reliplan.PluginError, match=words):
            reliplan.register(type("Slip", (Demonstration,), {"name": "slip", **members}))
    with (
        registry.trying(type("Slip", (Demonstration,), {"spec_class": Shadowing})),
        pytest.raises(reliplan.SpecError, match=r"goal\.mean_life"),
    ):
        design("demonstration", requirement=LIFE, goal={"mean_life": 5}, test={"units": 3})
    spec = design("mixed", WEIBULL, test={"units": 3}).spec
    with pytest.raises(reliplan.SpecError, match=r"life\.shape"):
        TotalTime(spec, Boundary([1.0]))
    fractional = reliplan.hookimpl(lambda self: Demonstration.plan_class(3.5, 2000.0, 0))
    with (
        registry.trying(type("Slip", (Demonstration,), {"design": fractional})),
        pytest.raises(reliplan.PluginError, match=r"units is 3\.5"),
    ):
        design("demonstration", requirement=LIFE, test={"units": 3}).save(tmp_path / "plan.json")


class FourHooks:
    name, title, source, example = "four", "Four hooks", "a test", Demonstration.example
    spec_class, plan_class = Demonstration.spec_class, Demonstration.plan_class

    @reliplan.hookimpl
    def design(self, spec):
        return self.plan_class(spec.test.units, 2000.0, 0)

    @reliplan.hookimpl
    def oc(self, spec, plan, at):
        return np.exp(-plan.units * plan.duration / at)

    @reliplan.hookimpl
    def expected_time(self, spec, plan, at):
        return at / plan.units * (1 - self.oc(spec, plan, at))

    @reliplan.hookimpl
    def decide(self, log):
        return Decision("reject" if log.events else "continue", "By the rule.")


def test_four_hooks_are_enough_to_design_evaluate_and_decide(run, tmp_path):
    (tmp_path / "s.toml").write_text(
        'family = "four"\n[requirement]\nmtbf = 2000\nconfidence = 0.8\n[test]\nunits = 3\n'
    )
    (tmp_path / "log.csv").write_text("time,state\n5,failed\n")
    undo = reliplan.register(FourHooks)
    try:
        assert run("design", "s.toml", "--json").json["achieved"]["consumer_risk"] == pytest.approx(np.exp(-3))
        assert [
            run(*args.split()).status
            for args in ("design s.toml", "oc s.toml", "compare s.toml", "decide s.toml log.csv -o r.md")
        ] == [0] * 4
        assert "no procedure hook" in run("render", "s.toml", "-o", "p.html").err
    finally:
        undo()
    assert "not installed" in run("design", "s.toml").err
    with pytest.raises(reliplan.PluginError, match="already in use"):
        reliplan.register(Demonstration)


def test_broken_plugins_are_listed_and_harm_no_other(tmp_path):
    parent = (
        "from reliplan import hookimpl\nfrom reliplan_plugins.mixed import Mixed\nclass Family(Mixed):\n    "
        "name = '{}'\n"
    )
    plugins = {
        "crash": ("crash", "print('hello'); import not_there", "No module named 'not_there'"),
        "quits": ("quits", "raise SystemExit(5)", "SystemExit"),
        "typo": ("typo", parent.format("typo") + "    @hookimpl\n    def decdie(self): ...", 'Did you mean "decide"'),
        "bare": ("bare", parent.format("bare") + "    def decide(self): ...", "lacks @hookimpl"),
        "args": ("args", parent.format("args") + "    @hookimpl\n    def oc(self, when): ...", "when"),
        "acme": ("mixed", parent.format("mixed"), "already in use by reliplan"),
    }
    for module, (name, code, _) in plugins.items():
        (tmp_path / f"{module}.py").write_text(code)
        (info := tmp_path / f"{module}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[reliplan]\n{name} = {module}:Family\n")

    def reliplan_(*args, **variables):
        return subprocess.run(
            [sys.executable, "-m", "reliplan", *args],
            env={**os.environ, "PYTHONPATH": str(tmp_path), **variables},
            capture_output=True,
            text=True,
        )

    errors = {
        row["distribution"]: row["error"]
        for row in json.loads(reliplan_("families", "--json").stdout)["families"]
        if row["error"]
    }
    assert errors.keys() == plugins.keys()
    assert all(cause in errors[module] for module, (_, _, cause) in plugins.items())
    assert [
        reliplan_(*args).returncode for args in (["compare", SPECS / "mixed.toml"], ["schema"], ["init", "crash"])
    ] == [0, 0, 1]
    assert 'crash.py", line 1' in reliplan_("init", "crash", RELIPLAN_DEBUG="1").stderr
    assert "acme" in reliplan_("design", SPECS / "mixed.toml").stderr


def test_a_layout_follows_an_overridden_hazard():
    """The law is a gamma of shape 2, and the expected chance is from scipy.stats."""

    @attrs.frozen
    class GammaSpec(Demonstration.spec_class):
        def hazard(self, time, at):
            return -np.log(special.gammaincc(2, time / self.scale(at)))

    class Gamma:
        name, title, source, example = "four", "A gamma life", "a test", Demonstration.example
        spec_class, plan_class, design = GammaSpec, Demonstration.plan_class, FourHooks.design

        @reliplan.hookimpl
        def layout(self, spec, plan):
            return Together(spec, Boundary([plan.duration]), plan.units)

    with registry.trying(Gamma):
        plan = design("four", requirement=LIFE, test={"units": 3})
        assert plan.achieved["consumer_risk"] == pytest.approx(stats.gamma.sf(1, 2) ** 3)
        assert plan.verify(runs=400).agrees


def test_compare_converts_no_quality_into_a_measure_of_another_class():
    @attrs.frozen
    class RateSpec(Demonstration.spec_class):
        def resolve(self):
            measure = Measure(name="rate", label="Rate", domain=Range(1e-9, 1e9), footing=footing, timed=True)
            return Claim(measure=measure, statement="a rate of at most 5", required=5, consumer_risk=0.2)

    plain = design("demonstration", requirement=LIFE, test={"units": 3})
    footing = plain.spec.claim.measure.footing
    oc = reliplan.hookimpl(lambda self, at: np.exp(-at / 3))
    with registry.trying(type("Rate", (FourHooks,), {"spec_class": RateSpec, "oc": oc})):
        other = design("four", requirement=LIFE, test={"units": 3})
        with pytest.raises(reliplan.SpecError, match="cannot be converted"):
            reliplan.compare({"plain": plain, "other": other})
