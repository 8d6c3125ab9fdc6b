"""`verify` catches planted faults, and raises few false alarms."""

import attrs
import numpy as np
import pytest
from builders import SPECS
from reliplan_plugins.attribute.family import Attribute
from reliplan_plugins.demonstration import Demonstration
from reliplan_plugins.mtbf.fixed import Fixed

import reliplan
from reliplan.analysis import verification
from reliplan.engine import registry
from reliplan.plugin import Boundary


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
    assert sum(not verification.compare_mean(1, sample.tolist(), None).agrees for sample in samples) <= 1
