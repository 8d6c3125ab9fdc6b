"""What to say when no plan fits a budget: the best claim that does, and the least change that would."""

import math
from collections.abc import Container, Mapping
from typing import Any

import attrs

from ..base.errors import SpecError
from ..base.wording import format_rounded, listed, percent
from ..maths.rounding import Rounding
from ..spec.base import Spec
from ..spec.budget import Budget
from ..spec.measures import Restated
from ..spec.reading import read_spec
from ..spec.units import as_written
from .budgeting import Option, Search
from .family import Family

_HALVINGS = 12


def advice(family: Family, spec: Spec, data: Mapping[str, Any], budget: Budget, fixed: Container[str]) -> str:
    """Whole sentences. `data` is the spec as the user gave it."""
    sentences = []
    if statement := _best_claim(family, spec, data, budget, fixed):
        confidence = percent(1 - spec.claim.consumer_risk, 10)
        sentences.append(f"The best that it can show, with {confidence} confidence, is {statement}.")
    changes = []
    if budget.max_units and (found := _fitting(family, spec, Budget(max_time=budget.max_time, unit_cost=1), fixed)):
        changes.append(f"raise max_units to {int(found.demand.units)}")
    if budget.max_time and (found := _fitting(family, spec, Budget(max_units=budget.max_units, time_cost=1), fixed)):
        changes.append(f"raise max_time to {as_written(Rounding().up(found.demand.time), like=budget.max_time)}")
    if changes:
        sentences.append(f"To show the requirement, {listed(changes)}.")
    else:
        sentences.append("To show the requirement, raise each limit, or leave more of [test] open.")
    return " ".join(sentences)


def _fitting(family: Family, spec: Spec, budget: Budget, fixed: Container[str]) -> Option | None:
    found = Search(family, spec, budget, fixed).best()
    fits = found and not found.demand.overrun(budget) and math.isfinite(found.demand.cost(budget))
    return found if fits else None


def _best_claim(family: Family, spec: Spec, data: Mapping[str, Any], budget: Budget, fixed: Container[str]) -> str:
    """The hardest requirement, in the user's measure, for which a plan fits; or nothing if there is none."""
    claim = spec.stated_claim
    measure = claim.measure
    key = getattr(getattr(spec.as_stated or spec, "requirement", None), "stated", None) if not measure.outcome else None
    if key is None or measure.whole:
        return ""
    limits = Budget(max_units=budget.max_units, max_time=budget.max_time)
    limits = (
        attrs.evolve(limits, time_cost=1) if measure.timed and budget.max_units else attrs.evolve(limits, unit_cost=1)
    )

    def eased(log_ratio: float) -> Spec | None:
        """The spec with a requirement that fails so much more often, if a plan for that fits."""
        quality = float(measure.quality(float(measure.severity(claim.required)) * math.exp(log_ratio)))
        text = format_rounded(quality, 4)
        value = measure.figure(text) if isinstance(measure, Restated) and measure.product is None else float(text)
        try:
            other: Spec = read_spec({**data, "requirement": {**data["requirement"], key: value}}, family.spec_class)
        except SpecError:
            return None
        return other if _fitting(family, other, limits, fixed) else None

    too_hard, step = 0.0, 0.1
    while (best := eased(too_hard + step)) is None:
        too_hard, step = too_hard + step, step * 1.6
        if too_hard > 30:
            return ""
    enough = too_hard + step
    for _ in range(_HALVINGS):
        middle = (too_hard + enough) / 2
        if other := eased(middle):
            best, enough = other, middle
        else:
            too_hard = middle
    return best.stated_claim.statement
