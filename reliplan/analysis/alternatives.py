"""Restating one spec for every other installed family, to answer "which test should I run?"."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import Any

from ..base.errors import PluginError, Problem, SpecError, UnknownKey
from ..base.wording import listed
from ..engine import registry
from ..engine.costing import budget_of
from ..engine.family import Family
from ..engine.solved import SolvedPlan
from ..engine.solving import solve
from ..spec.classes import keys_of, table_class
from .comparison import Comparison, can_convert, compare

# Tables that say what is to be shown. Another family must take them whole, or it would answer another question.
_QUESTION = ("time_unit", "requirement", "goal", "life", "acceleration", "lot", "budget")


def alternatives(base: SolvedPlan, at: Sequence[Any] = ()) -> Comparison:
    """The plan beside that of each other installed family that can meet the same requirement."""
    plans = {base.family.name: base}
    left_out = {}
    for family in registry.survey():
        if not isinstance(family, Family):
            left_out[f"{family.name} (from {family.distribution})"] = f"It is broken: {family.cause}"
        elif family.name != base.family.name:
            found = _restate(base, family)
            if isinstance(found, SolvedPlan):
                plans[family.name] = found
            else:
                left_out[family.name] = found
    return compare(plans, at, left_out)


def _restate(base: SolvedPlan, family: Family) -> SolvedPlan | str:
    """The family's plan for the same question, or why it has none."""
    reasons: list[tuple[int, str]] = []
    for spec in _attempts(base, family):
        try:
            plan = solve(spec, must_fit=False)
        except SpecError as error:
            reason = _why_not(error, spec)
        except PluginError as error:
            return str(error)
        else:
            if plan.claim.measure.footing != base.claim.measure.footing:
                return f"It is about {plan.claim.measure.footing}."
            if not can_convert(plan.claim, base.claim):
                return f'It has a measure of its own, "{plan.claim.measure.label}".'
            if not plan.missed_risks:
                return plan
            reason = plan.missed_risks[0]
        reasons.append((len(spec.get("test", ())), reason))
    return max(reasons)[1]  # The fullest attempt came nearest to a plan.


def _attempts(base: SolvedPlan, family: Family) -> Iterator[dict[str, Any]]:
    """The spec restated for another family, keeping as much of what it fixes about the test as will fit."""
    tables = keys_of(family.spec_class)
    spec = {name: table for name, table in base.given.items() if name in (*_QUESTION, *tables) and name != "test"}
    spec["family"] = family.name
    test_keys = _test_keys(family)
    fixed = {name: value for name, value in base.as_asked.get("test", {}).items() if name in test_keys}
    rig = _rig(base, [name for name in test_keys if name not in fixed])
    for size in range(len(fixed), -1, -1):
        for names in combinations(fixed, size):
            kept = {name: fixed[name] for name in names}
            for test in _with_and_without(kept, rig):
                yield {**spec, "test": test} if test else spec


def _test_keys(family: Family) -> Collection[str]:
    tables = keys_of(family.spec_class)
    test = table_class(tables["test"][1]) if "test" in tables else None
    return keys_of(test) if test else ()


def _rig(base: SolvedPlan, open_keys: Collection[str]) -> dict[str, int]:
    """The units that the first plan needs are what the lab can run at once."""
    units = base.effort.units
    if not (units and base.timed) or budget_of(base.spec):
        return {}
    return {name: units for name in ("units", "stations") if name in open_keys}


def _with_and_without(kept: dict[str, Any], rig: dict[str, int]) -> list[dict[str, Any]]:
    """Stations only shorten a test, so they are tried first. Units change the plan, so they are a last resort."""
    if not rig:
        return [kept]
    if "stations" in rig:
        return [{**kept, **rig}, kept]
    return [kept, {**kept, **rig}]


def _why_not(error: SpecError, spec: dict[str, Any]) -> str:
    """What stands between the family and the question itself comes before what it lacks in [test]."""
    if unused := [problem.key for problem in error.problems if isinstance(problem, UnknownKey)]:
        return f"It does not take {listed(unused)}."
    first = min(error.problems, key=lambda problem: (problem.key.startswith("test"), _table_of(problem) not in spec))
    if _table_of(first) in (*spec, "test", "goal"):
        return str(first)
    return f"It needs a [{_table_of(first)}] table."


def _table_of(problem: Problem) -> str:
    return problem.key.split(".")[0]
