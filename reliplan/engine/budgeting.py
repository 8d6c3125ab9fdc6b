"""Choosing what a spec leaves open, for the least cost that keeps its risks and its budget's limits.

The number of units is searched by branch and bound, which is exact: more units never lengthen a test, so the two ends
of a range bound the cost of all between them. Each other key is searched from coarse to fine, and then step by step.
"""

import heapq
import math
from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any

import attrs

from ..base import progress
from ..base.errors import SpecError
from ..model.results import Choices, NoTest
from ..spec.base import Spec
from ..spec.budget import Budget
from ..spec.structure import run_checks
from ..spec.tables import TimedTest
from . import risk_warnings
from .costing import Demand
from .evaluator import Evaluator
from .family import Family
from .risks import achieved

_GRID = 12
_PATIENCE = 8
Values = Mapping[str, Any]


@attrs.frozen
class Option:
    """A plan that keeps its risks, and the keys of [test] that were chosen for it."""

    values: Values
    spec: Spec
    result: Any
    demand: Demand


def with_test(spec: Spec, values: Values) -> Spec:
    if not values:
        return spec
    stated = spec.as_stated and with_test(spec.as_stated, values)
    return attrs.evolve(spec, test=attrs.evolve(spec.test, **values), as_stated=stated)  # type: ignore[attr-defined,call-arg]


def aim_of(spec: Spec, budget: Budget) -> Budget:
    """With no costs, the best test in the limits is the kindest to a good product; or else the shortest or smallest."""
    if budget.has_costs:
        return budget
    timed = spec.claim.measure.timed
    if spec.claim.goal is not None and budget.max_units and (budget.max_time or not timed):
        return attrs.evolve(budget, reject_cost=1)
    if timed and budget.max_units:
        return attrs.evolve(budget, time_cost=1)
    return attrs.evolve(budget, unit_cost=1)


class Search:
    """The cheapest plan of one family. `fixed` are the keys of [test] that the user gave."""

    def __init__(self, family: Family, spec: Spec, budget: Budget, fixed: Container[str]) -> None:
        self._family = family
        self._spec = spec
        self._budget = budget
        self._tried: dict[object, Option | None] = {}
        self.first_error: SpecError | None = None
        """Why the first plan that was tried does not exist, if any did not."""
        choices = family.call("choices", spec=attrs.evolve(spec, budget=budget)) if family.has("choices") else Choices()
        if not isinstance(choices, Choices):
            raise family.fault(f"choices returned {type(choices).__name__}, not Choices")
        self.size = "" if choices.size in fixed else choices.size
        self.sizes = choices.sizes
        self._others = [(name, values) for name, values in choices.others.items() if name not in fixed]

    def option(self, values: Values) -> Option | None:
        """The plan with these keys set, if there is one that keeps the risks."""
        key = frozenset(values.items())
        if key not in self._tried:
            progress.watcher.get()(False)
            try:
                self._tried[key] = self._designed(values)
            except SpecError as error:
                self.first_error = self.first_error or error
                self._tried[key] = None
        return self._tried[key]

    def _designed(self, values: Values) -> Option | None:
        spec = self._family.guarded("a budget's choice", with_test, self._spec, values)
        if values:
            self._family.guarded("reading the spec", run_checks, spec.test, spec)  # type: ignore[attr-defined]
        result = self._family.design(spec)
        if isinstance(result, NoTest):
            return Option({}, self._spec, result, Demand(0, 0, 0))
        evaluator = Evaluator(self._family, spec, result)
        risks = achieved(evaluator, evaluator.assess())
        if values and risk_warnings.missed(spec.stated_claim, risks):
            return None
        return Option(values, spec, result, Demand.of(evaluator.effort(), risks, timed=spec.claim.measure.timed))

    def _rank(self, option: Option | None) -> tuple[float, float]:
        """A plan that fits comes before any that does not."""
        if option is None:
            return math.inf, math.inf
        return min(option.demand.overrun(self._budget), 1e300), option.demand.cost(self._budget)

    def best(self) -> Option | None:
        """The cheapest plan that fits or, if none does, the one that comes nearest."""
        try:
            return self._best_with({}, self._others)
        finally:
            progress.watcher.get()(True)

    def _best_with(self, values: Values, others: Sequence[tuple[str, Sequence[Any]]]) -> Option | None:
        if not others:
            return self._best_size(values) if self.size else self.option(values)
        (name, candidates), *rest = others
        by_default = self._best_with(values, rest)
        found: dict[int, Option | None] = {}

        def rank_at(place: int) -> tuple[float, float]:
            if place not in found:
                found[place] = self._best_with({**values, name: candidates[place]}, rest)
            return self._rank(found[place])

        usual = getattr(by_default.result, name, None) if by_default else None
        starts = [candidates.index(usual)] if isinstance(usual, int) and usual in candidates else []
        place = _lowest_place(rank_at, len(candidates), starts)
        return min(by_default, found[place], key=self._rank)

    def _best_size(self, values: Values) -> Option | None:
        low = self.sizes.start
        high = max(low, min(self.sizes.stop - 1, self._budget.max_units or self.sizes.stop))
        best = min((self.option({**values, self.size: size}) for size in (low, high)), key=self._rank)
        ranges = [(0.0, low, high)]
        while ranges:
            floor, low, high = heapq.heappop(ranges)
            overrun, cost = self._rank(best)
            if high - low < 2 or (not overrun and floor >= cost * (1 - 1e-12)):
                continue
            middle = max(low + 1, min((low + high) // 2, 4 * low))  # Most tests are small.
            best = min(best, self.option({**values, self.size: middle}), key=self._rank)
            for part in ((low, middle), (middle, high)):
                least = self._least_demand(values, *part)
                if least and not least.overrun(self._budget) and least.cost(self._budget) < math.inf:
                    heapq.heappush(ranges, (least.cost(self._budget), *part))
        return best

    def _least_demand(self, values: Values, low: int, high: int) -> Demand | None:
        """No plan with a size between these takes less. Rounding makes risks jump about, so the bound has none."""
        test = getattr(self._spec, "test", None)
        can_jump = self._spec.claim.goal is not None or getattr(test, "time_resolution", None)
        unrounded = {"time_resolution": 0} if can_jump and isinstance(test, TimedTest) else {}
        largest = self.option({**values, self.size: high, **unrounded})
        if largest is None:
            # Either so few units will not do, or so many make a test that is too short to exist.
            return Demand(low + 1, 0, 0) if self.option({**values, self.size: low}) else None
        smallest = self.option({**values, self.size: low, **unrounded})
        units = min(smallest.demand.units + 1, largest.demand.units) if smallest else min(low + 1, largest.demand.units)
        return attrs.evolve(largest.demand, units=units)


def _lowest_place(rank_at: Callable[[int], tuple[float, float]], count: int, starts: Sequence[int]) -> int:
    """Where a rank that falls and then rises, with some jitter, is lowest among `count` places."""
    low, high = 0, count - 1
    best = min([low, *starts], key=rank_at)
    if count > 2000:  # So many are a count of failures, whose best is small: go up only while it pays.
        high = max(best, _PATIENCE)
        while high < count - 1 and rank_at(high) < rank_at(best):
            best, high = high, min(count - 1, 2 * high)
    while high - low > _GRID:
        grid = sorted({low + (high - low) * step // _GRID for step in range(_GRID + 1)} | {best})
        best = min(grid, key=rank_at)
        index = grid.index(best)
        low, high = grid[max(0, index - 1)], grid[min(len(grid) - 1, index + 1)]
    while True:
        nearby = min(range(max(0, best - _PATIENCE), min(count, best + _PATIENCE + 1)), key=rank_at)
        if rank_at(nearby) >= rank_at(best):
            return best
        best = nearby
