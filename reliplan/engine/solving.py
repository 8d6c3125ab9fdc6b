"""From a spec, or a saved file, to a solved plan."""

import json
import math
from collections.abc import Mapping
from typing import Any

import attrs

from ..base.errors import Problem, SpecError
from ..base.files import StrPath
from ..base.wording import closest_match, listed
from ..model.results import NoTest
from ..spec.base import Spec
from ..spec.budget import Budget
from ..spec.classes import keys_of
from ..spec.reading import read_spec
from ..spec.source import Source, read
from ..spec.structure import structure
from ..spec.unstructure import as_given, unstructure
from . import registry, saved, shortfall
from .budgeting import Option, Search, aim_of
from .costing import budget_of
from .family import Family
from .solved import SolvedPlan


def solve(spec: StrPath | Mapping[str, Any], *, must_fit: bool = True) -> SolvedPlan:
    """Solve a spec, given as a path or a mapping. A saved plan is opened, not solved again.

    Without `must_fit`, a budget that no plan fits gives the nearest plan and not an error.
    """
    return plan_from(read(spec), must_fit=must_fit)


def open_saved(path: StrPath) -> SolvedPlan:
    source = read(path)
    with source.located():
        if not source.saved:
            raise SpecError("", "this is not a saved plan. Use reliplan.design to solve a spec.")
    return plan_from(source)


def plan_from(source: Source, *, must_fit: bool = True) -> SolvedPlan:
    with source.located():
        if source.saved:
            return _open(source)
        return _solve(source, must_fit)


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


def _solve(source: Source, must_fit: bool) -> SolvedPlan:
    family = _family(source.data)
    spec = _spec(family, source.data)
    data = source.data
    chosen: Mapping[str, Any] = {}
    if budget := budget_of(spec):
        option = _within(budget, family, spec, data, must_fit)
        spec, result, chosen = option.spec, option.result, option.values
        if chosen:  # They join the spec, so that a saved plan is whole.
            data = {**data, "test": {**(data.get("test") or {}), **chosen}}
    else:
        result = family.design(spec)
    for name in keys_of(type(result)):
        value = getattr(result, name)
        is_plain_number = isinstance(value, int | float) and math.isfinite(value)
        if not is_plain_number:
            family.guarded(f"saving the plan's {name}", json.dumps, unstructure(value), allow_nan=False)
    plan = SolvedPlan.of(family, spec, result, as_given(spec.as_stated or spec, data), _with_rivals(source, family))
    return attrs.evolve(plan, chosen=tuple(chosen)) if chosen else plan


def _within(budget: Budget, family: Family, spec: Spec, data: Mapping[str, Any], must_fit: bool) -> Option:
    fixed = [name for name, value in (data.get("test") or {}).items() if value is not None]
    search = Search(family, spec, aim_of(spec, budget), fixed)
    _check_budget(budget, spec, chooses_size=bool(search.size))
    option = search.best()
    if option is None:  # Perhaps there is one with more units than the limit.
        option = Search(family, spec, Budget(unit_cost=1), fixed).best()
    if option is None:
        raise search.first_error or SpecError("budget", "has no plan that keeps the risks. Leave more of [test] open.")
    is_given_whole = not option.values and all(name in fixed for name in unstructure(option.result))
    if must_fit and option.demand.overrun(budget) and not is_given_whole:
        takes = listed(option.demand.excess(budget, spec.time_unit), "and")
        cure = shortfall.advice(family, spec, data, budget, fixed)
        raise SpecError("budget", f"is too small for any plan of this family: the nearest takes {takes}. {cure}")
    return option


def _check_budget(budget: Budget, spec: Spec, *, chooses_size: bool) -> None:
    if budget.reject_cost and spec.claim.goal is None:
        raise SpecError("budget.reject_cost", "needs a [goal]: the product whose rejection costs that much.")
    for name in ("max_time", "time_cost"):
        if getattr(budget, name) and not spec.claim.measure.timed:
            raise SpecError(f"budget.{name}", "is not used in a test with no clock. Remove it.")
    if chooses_size and budget.has_costs and not (budget.unit_cost or budget.max_units):
        raise SpecError("budget", "makes more units always cheaper. Give unit_cost or max_units.")
    if not (budget.has_costs or budget.max_units or budget.max_time):
        raise SpecError("budget", "has no limit and no cost. Give max_units, max_time or a cost, or remove it.")


def _with_rivals(source: Source, family: Family) -> Source:
    rivals = registry.rivals_of(family)
    return attrs.evolve(source, warnings=(*source.warnings, *rivals)) if rivals else source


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
    return SolvedPlan.of(
        family, spec, result, as_given(spec.as_stated or spec, data["spec"]), _with_rivals(source, family)
    )


def _saved_result(family: Family, data: Mapping[str, Any]) -> object:
    if data.get("plan") is not None:
        return family.guarded("reading the plan", structure, data["plan"], family.plan_class)
    achieved = data.get("achieved")
    risk = achieved.get("consumer_risk") if isinstance(achieved, Mapping) else None
    return structure({"reason": data.get("reason"), "consumer_risk": risk}, NoTest)
