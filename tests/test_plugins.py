"""The conformance kit, `verify`, and what happens when a plugin is broken."""

import json
import os
import subprocess
import sys

import attrs
import numpy as np
import pytest
from builders import BURN_IN, FAMILIES, LIFE, PROGRESSIVE, SPECS, WEIBULL, design
from reliplan_plugins.attribute.family import Attribute
from reliplan_plugins.demonstration import Demonstration
from reliplan_plugins.mtbf.fixed import Fixed

import reliplan
from reliplan.analysis import verification
from reliplan.engine import registry
from reliplan.plugin import Boundary, Decision, TotalTime, key
from reliplan.testing import check_family


@pytest.mark.parametrize("family", FAMILIES)
def test_our_families_pass_the_kit(family):
    check_family(family, runs=4000)


@pytest.mark.parametrize(
    ("family", "spec"),
    [
        ("demonstration", {**WEIBULL, "test": {"units": 5000}}),
        ("two-stage", {**WEIBULL, "test": {"units": 6, "second_stage": "time"}}),
        ("two-stage", {"requirement": {"reliability": 0.9, "confidence": 0.9}}),
        ("progressive", {**PROGRESSIVE, "test": {"censoring": 0.6, "scheme": "even", "stop_early": True}}),
        ("burn-in", {**BURN_IN, "lot": {"size": 20_000}, "acceleration": {"factor": 3}}),
        (
            "attribute",
            {
                "requirement": {"reliability": 0.9, "confidence": 0.9},
                "lot": {"size": 55},
                "test": {"allowed_failures": 1},
            },
        ),
    ],
)
def test_so_do_their_other_forms(family, spec):
    check_family(family, {"family": family, **spec}, runs=2000)


def planted(base, fault):
    class Skewed(base):
        @reliplan.hookimpl
        def oc(self, spec, plan, at):
            return np.clip(self.layout(spec, plan).oc(at) + 0.03 * (fault == "oc"), 0, 1)

        @reliplan.hookimpl
        def expected_time(self, spec, plan, at):
            return self.layout(spec, plan).expected_time(at) * (1.1 if fault == "time" else 1)

        @reliplan.hookimpl
        def decide(self, spec, plan, log):
            layout = self.layout(spec, plan)
            lenient = Boundary(layout.boundary.accept_at, allowed_failures=plan.allowed_failures + (fault == "decide"))
            return attrs.evolve(layout, boundary=lenient).decide(log)

    return Skewed


@pytest.mark.parametrize("fault", [None, "oc", "time", "decide"])
@pytest.mark.parametrize("base", [Demonstration, Attribute, Fixed])
def test_verify_catches_planted_faults(run, base, fault):
    with registry.trying(planted(base, fault)):
        done = run("verify", SPECS / f"{base.name}.toml")
    assert (done.status, "DISAGREE" in done.out) == ((3, True) if fault else (0, False))


def test_verify_is_seeded(run):
    first, again, other = (
        run("verify", SPECS / "mixed.toml", "--runs=200", f"--seed={seed}", "--json").json for seed in (1, 1, 2)
    )
    assert first == again
    assert first["points"] != other["points"]


@pytest.mark.parametrize("runs", [30, 300])
def test_the_test_of_a_mean_keeps_its_false_alarm_rate_on_skewed_times(runs):
    """Exponential times, whose mean is known to be 1. The six such tails of one check share 0.5 in 10,000."""
    samples = np.random.default_rng(3).exponential(size=(20_000, runs))
    assert sum(not verification._mean(1, sample.tolist(), None).agrees for sample in samples) <= 1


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


@pytest.mark.parametrize(
    ("hook", "words"),
    [
        ({"design": lambda self, spec: Demonstration.plan_class(12, 1000.0, 0)}, "does not show the requirement"),
        ({"oc": lambda self, at: 0.05 * np.cos(np.log(at / 120000) * 9) ** 2 + 0.9 * (at == 120000)}, "monotone"),
        ({"expected_time": lambda self, at: np.full(len(at), at[0])}, "between an array and its points"),
    ],
)
def test_the_kit_catches_broken_promises(hook, words):
    hooks = {name: reliplan.hookimpl(function) for name, function in hook.items()}
    with pytest.raises(AssertionError, match=words):
        check_family(type("Broken", (Demonstration,), hooks))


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

    def reliplan_(*args):
        return subprocess.run(
            [sys.executable, "-m", "reliplan", *args],
            env={**os.environ, "PYTHONPATH": str(tmp_path)},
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
