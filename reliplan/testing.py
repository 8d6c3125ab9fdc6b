"""The conformance kit: one call that checks a family as its users will meet it."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .analysis import verification
from .analysis.curves import Span
from .api import Plan
from .base.files import StrPath
from .engine import registry, risks
from .engine.solving import design, load, plan_from
from .model.log import Log
from .spec.source import parse

__all__ = ["check_family"]


def check_family(family: object, spec: StrPath | Mapping[str, Any] | None = None, *, runs: int | None = None) -> None:
    """Raise AssertionError, or the family's own error, unless it keeps its promises on its example spec, or on `spec`.

    `family` is an installed family's name, or the plugin's class or object. `runs` is as in `reliplan verify`.
    """
    with contextlib.ExitStack() as stack:
        if not isinstance(family, str):
            stack.enter_context(registry.trying(family))
        found = registry.find(getattr(family, "name", family))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        plan = design(spec) if spec else plan_from(parse(found.example))
        _require(plan.family == found.name, f'the spec is for the family "{plan.family}", not "{found.name}"')
        _require(plan.test_needed, "the spec needs no test, so it cannot exercise the family")
        for sentence in risks.missed(plan.spec.claim, plan.achieved):
            _require(False, sentence)
        _check_curves(plan)
        _check_saving(plan, folder)
        _check_steps(plan)
        _check_documents(plan, folder)
        result = verification.verify(plan, runs or verification.default_runs(plan), seed=0)
        for point in result.points:
            _require(not point.undecided, f"at {point.at:g}, decide said continue to {point.undecided} simulated logs")
            for hook, figure in (("oc", point.probability), ("expected_time", point.expected_time)):
                if figure is None:
                    raise AssertionError("decide gives no reading, so expected_time cannot be checked")
                _require(
                    figure.agrees,
                    f"at {point.at:g}, {hook} gives {figure.exact:.5g} but simulation {figure.simulated:.5g}",
                )


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _check_curves(plan: Plan) -> None:
    points = Span.of([plan]).grid(16)
    chances = plan.oc(points)[np.argsort(plan.spec.claim.measure.severity(points))]
    _require((np.diff(chances) <= 1e-9).all(), "oc is not monotone: somewhere a worse product passes more often")
    for curve in (plan.oc, plan.expected_time):
        singly = [curve(point) for point in points.tolist()]
        _require(
            np.allclose(curve(points), singly, rtol=1e-9, atol=0),
            f"{curve.__name__} differs between an array and its points",
        )


def _check_saving(plan: Plan, folder: Path) -> None:
    plan.save(folder / "plan.json")
    again = load(folder / "plan.json")
    _require(again.to_dict() == plan.to_dict(), "the plan changes when it is saved and loaded")


def _check_steps(plan: Plan) -> None:
    """Judging a log raises PluginError if `decide` cites a step that the procedure lacks."""
    rng, procedure = np.random.default_rng(1), plan._evaluator.procedure
    for label, step in procedure.numbered():
        _require("tep [" not in procedure.resolve(step.text), f"step {label} refers to a step that does not exist")
    _require(plan._judge(Log([])).verdict == "continue", "a log with no events must give continue")
    for at in verification.points(plan):
        for _ in range(20):
            log = plan._evaluator.simulate(at, rng).log
            plan._judge(log)
            plan._judge(Log(log.events[:1], total_time=log.total_time))


def _check_documents(plan: Plan, folder: Path) -> None:
    needs = {"html": [], "md": [], "csv": [], "pdf": ["typst"], "docx": ["typst", "docx"], "xlsx": ["openpyxl"]}
    for suffix in (suffix for suffix, modules in needs.items() if all(map(find_spec, modules))):
        path = folder / f"document.{suffix}"
        plan.render(path)
        if suffix in ("csv", "xlsx"):
            _require(plan.decide(path).verdict == "continue", f"the blank {suffix} log does not read back as continue")
