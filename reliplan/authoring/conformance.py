"""Checking a family as its users will meet it."""

import contextlib
import tempfile
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis import verification
from ..analysis.curves import Span
from ..api import Plan, load
from ..base.errors import LogError
from ..base.files import StrPath
from ..engine import registry
from ..engine.deciding import decide
from ..engine.solved import SolvedPlan
from ..engine.solving import plan_from, solve
from ..model.log import Log
from ..spec.source import parse

# Each format that `render` writes, with the libraries that it needs.
_FORMATS = {"html": [], "md": [], "csv": [], "pdf": ["typst"], "docx": ["typst", "docx"], "xlsx": ["openpyxl"]}


def check_family(family: object, spec: StrPath | Mapping[str, Any] | None = None, *, runs: int | None = None) -> None:
    """Check that a family keeps its promises on one spec.

    Args:
        family: An installed family's name, or the plugin's class or object.
        spec: The spec to check it on. Default: its own example.
        runs: The tests to simulate at each point, as in `reliplan verify`.

    Raises:
        AssertionError: It breaks a promise. A hook's own error comes through as a PluginError.
    """
    with contextlib.ExitStack() as stack:
        if not isinstance(family, str):
            stack.enter_context(registry.trying(family))
        found = registry.find(getattr(family, "name", family))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        plan = solve(spec) if spec else plan_from(parse(found.example))
        _require(plan.family.name == found.name, f'the spec is for the family "{plan.family.name}", not "{found.name}"')
        _require(plan.test_needed, "the spec needs no test, so it cannot exercise the family")
        if plan.missed_risks:
            raise AssertionError(plan.missed_risks[0])
        _check_curves(plan)
        _check_saving(plan, folder)
        _check_steps(plan)
        _check_documents(Plan(plan), folder)
        _check_simulation(plan, runs)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _check_curves(plan: SolvedPlan) -> None:
    points = Span.of([plan]).grid(16)
    best_first = np.argsort(plan.claim.measure.severity(points))
    falls = np.diff(plan.oc(points)[best_first]) <= 1e-9
    _require(falls.all(), "oc is not monotone: somewhere a worse product passes more often")
    for name, curve in (("oc", plan.oc), ("expected_time", plan.expected_time)):
        singly = [float(curve(point)) for point in points.tolist()]
        _require(
            np.allclose(curve(points), singly, rtol=1e-9, atol=0), f"{name} differs between an array and its points"
        )


def _check_saving(plan: SolvedPlan, folder: Path) -> None:
    plan.save(folder / "plan.json")
    again = load(folder / "plan.json")
    _require(again.to_dict() == plan.to_dict(), "the plan changes when it is saved and loaded")


def _check_steps(plan: SolvedPlan) -> None:
    """Judging a log raises PluginError if `decide` cites a step that the procedure lacks."""
    procedure = plan.evaluator.procedure
    for label, step in procedure.numbered():
        text = step.text
        if not label.isdecimal():  # A case's own cases have no numbers, so they are checked with it.
            text = " ".join([text, *(action.text for action in step.cases)])
        _require(not procedure.unknown_keys(text), f"step {label} refers to a step that does not exist")
    _require(decide(plan, Log([])).verdict == "continue", "a log with no events must give continue")
    rng = np.random.default_rng(1)
    for at in verification.points(plan):
        for _ in range(20):
            log = plan.evaluator.simulate(at, rng).log
            decide(plan, log)
            with contextlib.suppress(LogError):  # A family may refuse so little.
                decide(plan, Log(log.events[:1], total_time=log.total_time))


def _check_documents(plan: Plan, folder: Path) -> None:
    for suffix, libraries in _FORMATS.items():
        if not all(map(find_spec, libraries)):
            continue
        path = folder / f"document.{suffix}"
        plan.render(path)
        if suffix in ("csv", "xlsx"):
            _require(plan.decide(path).verdict == "continue", f"the blank {suffix} log does not read back as continue")


def _check_simulation(plan: SolvedPlan, runs: int | None) -> None:
    for point in verification.verify(plan, runs, seed=0).points:
        _require(not point.undecided, f"at {point.at:g}, decide said continue to {point.undecided} simulated logs")
        for hook, found in (("oc", point.probability), ("expected_time", point.expected_time)):
            if found is None:
                raise AssertionError("decide gives no reading, so expected_time cannot be checked")
            fault = f"at {point.at:g}, {hook} gives {found.exact:.5g} but simulation {found.simulated:.5g}"
            _require(found.agrees, fault)
