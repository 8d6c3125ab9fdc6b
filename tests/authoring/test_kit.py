"""The conformance kit passes our families, and catches broken promises."""

import numpy as np
import pytest
from builders import BURN_IN, FAMILIES, PROGRESSIVE, WEIBULL
from reliplan_plugins.demonstration import Demonstration

import reliplan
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
