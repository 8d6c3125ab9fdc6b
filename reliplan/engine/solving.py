"""From a spec, or a saved file, to a solved plan."""

import json
from collections.abc import Mapping
from typing import Any

from ..base.errors import Problem, SpecError
from ..base.files import StrPath
from ..base.wording import closest_match
from ..model.results import NoTest
from ..spec.base import Spec
from ..spec.reading import read_spec
from ..spec.source import Source, read
from ..spec.structure import structure
from ..spec.unstructure import as_given, unstructure
from . import registry, saved
from .family import Family
from .solved import SolvedPlan


def solve(spec: StrPath | Mapping[str, Any]) -> SolvedPlan:
    """Solve a spec, given as a path or a mapping. A saved plan is opened, not solved again."""
    return plan_from(read(spec))


def open_saved(path: StrPath) -> SolvedPlan:
    source = read(path)
    with source.located():
        if not source.saved:
            raise SpecError("", "this is not a saved plan. Use reliplan.design to solve a spec.")
    return plan_from(source)


def plan_from(source: Source) -> SolvedPlan:
    with source.located():
        if source.saved:
            return _open(source)
        return _solve(source)


def spec_from(source: Source) -> Spec:
    """The spec alone, checked but not solved."""
    return _spec(_family(source.data), source.data)


def _family(data: Mapping[str, Any]) -> Family:
    name = data.get("family")
    if name is None:
        for key in map(str, list(data)[:100]):
            if closest_match(key, ["family"]):
                raise SpecError(key, 'is not a key. Did you mean "family"?')
    try:
        return registry.find(name)
    except SpecError as error:
        # The nearest family still shows the file's other errors, so that one round mends them all.
        if isinstance(name, str) and (nearest := closest_match(name, registry.names())):
            try:
                _spec(registry.find(nearest), data)
            except SpecError as others:
                error.problems += others.problems
        raise


def _spec(family: Family, data: Mapping[str, Any]) -> Spec:
    spec: Spec = family.guarded("reading the spec", read_spec, data, family.spec_class)
    family.guarded("resolving the spec", lambda: spec.stated_claim)
    return spec


def _solve(source: Source) -> SolvedPlan:
    family = _family(source.data)
    spec = _spec(family, source.data)
    result = family.call("design", spec=spec)
    if not isinstance(result, family.plan_class | NoTest):
        raise family.fault(f"design returned {type(result).__name__}, not {family.plan_class.__name__}")
    for name, value in unstructure(result).items():
        family.guarded(f"saving the plan's {name}", json.dumps, value, allow_nan=False)
    return SolvedPlan.of(family, spec, result, as_given(spec.as_stated or spec, source.data), source)


def _open(source: Source) -> SolvedPlan:
    data = source.data
    saved.check_format(data)
    family = _family(data["spec"])
    spec = _spec(family, data["spec"])
    saved.check_unedited(data, spec)
    try:
        result = _saved_result(family, data)
    except SpecError as error:
        problems = (Problem(f"plan.{problem.key}".rstrip("."), problem.message) for problem in error.problems)
        raise SpecError.of(problems) from None
    return SolvedPlan.of(family, spec, result, as_given(spec.as_stated or spec, data["spec"]), source)


def _saved_result(family: Family, data: Mapping[str, Any]) -> object:
    if data.get("plan") is not None:
        return family.guarded("reading the plan", structure, data["plan"], family.plan_class)
    achieved = data.get("achieved")
    risk = achieved.get("consumer_risk") if isinstance(achieved, Mapping) else None
    return structure({"reason": data.get("reason"), "consumer_risk": risk}, NoTest)
