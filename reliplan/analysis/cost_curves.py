"""How a plan's cost changes with its number of units."""

import math

import numpy as np

from ..engine.budgeting import Search
from ..engine.solved import SolvedPlan
from ..engine.solving import spec_from
from ..model.procedure import Point
from ..spec.budget import Budget
from ..spec.source import Source


def cost_against_units(plan: SolvedPlan, budget: Budget) -> list[Point]:
    """The most units and the cost of each plan near this one that has its other choices, whether or not it fits."""
    if not plan.chosen:
        return []
    asked = plan.as_asked
    search = Search(plan.family, spec_from(Source(asked)), budget, asked.get("test", ()))
    if not search.size:
        return []
    chosen = {name: plan.given["test"][name] for name in plan.chosen}
    size = chosen[search.size]
    sizes = {size, *np.geomspace(max(1, size / 3), max(3 * size, 6), 14).round().astype(int).tolist()}
    options = (search.option({**chosen, search.size: each}) for each in sorted(sizes) if each in search.sizes)
    demands = [option.demand for option in options if option]
    return [(each.units, each.cost(budget)) for each in demands if math.isfinite(each.cost(budget))]
