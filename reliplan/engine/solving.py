"""From a spec or a saved file to a `Plan`."""

import json
from collections.abc import Mapping
from typing import Any

from ..api import Plan
from ..base.errors import Problem, SpecError
from ..base.files import StrPath
from ..base.wording import suggestion
from ..model.results import NoTest
from ..spec.base import Spec
from ..spec.source import Source, read
from ..spec.structure import structure, unstructure
from . import registry, saved
from .family import Family


def design(spec: StrPath | Mapping[str, Any]) -> Plan:
    """Solve a spec, given as the path of a TOML file or as a mapping. A saved plan is opened, not solved again."""
    return plan_from(read(spec))


def load(path: StrPath) -> Plan:
    """Open a saved plan. One that was edited is refused."""
    source = read(path)
    with source.located():
        if not source.saved:
            raise SpecError("", "this is not a saved plan. Use reliplan.design to solve a spec.")
    return plan_from(source)


def plan_from(source: Source) -> Plan:
    with source.located():
        return _open(source) if source.saved else _solve(source)


def _family(data: Mapping[str, Any]) -> Family:
    name = data.get("family")
    if name is None:
        for key in map(str, list(data)[:100]):
            if suggestion(key, ["family"]):
                raise SpecError(key, 'is not a key. Did you mean "family"?')
    try:
        return registry.find(name)
    except SpecError as error:
        # The nearest family still shows the file's other errors, so that one round mends them all.
        if isinstance(name, str) and (close := suggestion(name, registry.names())):
            try:
                _spec(registry.find(close.split('"')[1]), data)
            except SpecError as others:
                error.problems += others.problems
        raise


def _spec(family: Family, data: Mapping[str, Any]) -> Spec:
    spec: Spec = family.guarded("reading the spec", structure, data, family.spec_class)
    family.guarded("resolving the spec", lambda: spec.claim)
    return spec


def _solve(source: Source) -> Plan:
    family = _family(source.data)
    spec = _spec(family, source.data)
    result = family.call("design", spec=spec)
    if not isinstance(result, family.plan_class | NoTest):
        raise family.fault(f"design returned {type(result).__name__}, not {family.plan_class.__name__}")
    for name, value in unstructure(result).items():
        family.guarded(f"saving the plan's {name}", json.dumps, value, allow_nan=False)
    return Plan(family, spec, result, unstructure(spec, source.data), source)


def _open(source: Source) -> Plan:
    data = source.data
    saved.check_format(data)
    family = _family(data["spec"])
    spec = _spec(family, data["spec"])
    saved.check_unedited(data, spec)
    try:
        if data.get("plan") is None:
            risk = data["achieved"].get("consumer_risk") if isinstance(data.get("achieved"), Mapping) else None
            result: object = structure({"reason": data.get("reason"), "consumer_risk": risk}, NoTest)
        else:
            result = family.guarded("reading the plan", structure, data["plan"], family.plan_class)
    except SpecError as error:
        raise SpecError.of(Problem(f"plan.{p.key}".rstrip("."), p.message) for p in error.problems) from None
    return Plan(family, spec, result, unstructure(spec, data["spec"]), source)
