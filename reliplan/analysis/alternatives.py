"""Restating one spec for every other installed family, to answer "which test should I run?"."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ..api import Plan
from ..base.errors import PluginError, SpecError
from ..base.wording import listed
from ..engine import registry, risks
from ..engine.family import Family
from ..engine.solving import design
from ..spec.structure import keys_of, table_class
from .comparison import Comparison, compare

# Tables that say what is to be shown. Another family must take them whole, or it would answer another question.
_QUESTION = ("time_unit", "requirement", "goal", "life", "acceleration", "lot")


def _attempts(base: Plan, family: Family) -> Iterator[dict[str, Any]]:
    """The spec restated for another family, keeping as much of what it fixes about the test as will fit."""
    given, keys = base._given, keys_of(family.spec_class)
    spec = {name: table for name, table in given.items() if name in _QUESTION or (name in keys and name != "test")}
    spec["family"] = family.name
    test = table_class(keys["test"][1]) if "test" in keys else None
    fixed = {name: value for name, value in given.get("test", {}).items() if test and name in keys_of(test)}
    rig = base._evaluator.effort().units if base.test_needed and base.spec.claim.measure.timed else None
    # The units that the first plan needs are what the lab can run at once.
    spare = {
        name: rig for name in ("units", "stations") if rig and test and name in keys_of(test) and name not in fixed
    }
    for size in range(len(fixed), -1, -1):
        for names in combinations(fixed, size):
            kept = {name: fixed[name] for name in names}
            tries = [{**kept, **spare}, kept] if "stations" in spare else [kept, {**kept, **spare}]
            yield from ({**spec, "test": each} if each else spec for each in tries[: 1 + bool(spare)])


def _why_not(error: SpecError, spec: dict[str, Any]) -> str:
    """What stands between the family and the question itself comes before what it lacks in [test]."""
    if unused := [problem.key for problem in error.problems if "is not a key" in problem.message]:
        return f"It does not take {listed(unused)}."
    first = min(
        error.problems, key=lambda problem: (problem.key.startswith("test"), problem.key.split(".")[0] not in spec)
    )
    table = first.key.split(".")[0]
    return str(first) if table in (*spec, "test", "goal") else f"It needs a [{table}] table."


def _restate(base: Plan, family: Family) -> Plan | str:
    """The family's plan for the same question, or why it has none."""
    reasons: list[tuple[int, str]] = []
    for spec in _attempts(base, family):
        try:
            plan = design(spec)
        except SpecError as error:
            reason = _why_not(error, spec)
        except PluginError as error:
            return str(error)
        else:
            footing = plan.spec.claim.measure.footing
            if footing != base.spec.claim.measure.footing:
                return f"It is about {footing}."
            if not (missed := risks.missed(plan.spec.claim, plan.achieved)):
                return plan
            reason = missed[0]
        reasons.append((len(spec.get("test", ())), reason))
    return max(reasons)[1]  # The fullest attempt came nearest to a plan.


def alternatives(base: Plan, at: Sequence[Any] = ()) -> Comparison:
    """The plan beside that of each other installed family that can meet the same requirement."""
    plans, left_out = {base.family: base}, {}
    for family in registry.survey():
        if not isinstance(family, Family):
            left_out[f"{family.name} (from {family.distribution})"] = f"It is broken: {family.cause}"
        elif family.name != base.family:
            found = _restate(base, family)
            if isinstance(found, Plan):
                plans[family.name] = found
            else:
                left_out[family.name] = found
    return compare(plans, at, left_out)
