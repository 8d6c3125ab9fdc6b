"""What a plan takes, what that costs, and whether it fits a budget."""

import math

import attrs

from ..base.wording import format_rounded, number
from ..layouts.base import Effort
from ..model.risks import Risks
from ..spec.base import Spec
from ..spec.budget import Budget


def budget_of(spec: Spec) -> Budget | None:
    """A plugin may have a table of its own under that name."""
    return spec.budget if isinstance(spec.budget, Budget) else None


@attrs.frozen
class Demand:
    """The most that a plan takes. An amount that has no limit, or is not known, is infinite."""

    units: float
    time: float
    """Calendar time. A pass/fail test takes none."""
    producer_risk: float

    @classmethod
    def of(cls, effort: Effort, risks: Risks, *, timed: bool) -> "Demand":
        time = math.inf if effort.longest is None else effort.longest / effort.stations
        return cls(math.inf if effort.units is None else effort.units, time if timed else 0.0, risks.producer_risk or 0)

    def cost(self, budget: Budget) -> float:
        prices = (budget.unit_cost, budget.time_cost, budget.reject_cost)
        amounts = (self.units, self.time, self.producer_risk)
        return float(sum(price * amount for price, amount in zip(prices, amounts, strict=True) if price))

    def overrun(self, budget: Budget) -> float:
        """By what share the worse of the two limits is passed, or 0 if the plan fits."""
        limits = ((self.units, budget.max_units), (self.time, budget.max_time))
        return max(
            (amount / limit - 1 for amount, limit in limits if limit and amount > limit * (1 + 1e-12)), default=0
        )

    def excess(self, budget: Budget, time_unit: str) -> list[str]:
        """Each limit that is passed, as words that complete "the plan takes ..."."""
        found = []
        if budget.max_units and self.units > budget.max_units:
            found.append(f"{_amount(self.units)} units, against budget.max_units of {budget.max_units}")
        if attrs.evolve(self, units=0).overrun(budget):
            limit = number(budget.max_time or 0)
            found.append(f"{_amount(self.time)} {time_unit}, against budget.max_time of {limit}")
        return found


def _amount(value: float) -> str:
    return f"up to {format_rounded(value, 7)}" if math.isfinite(value) else "an unlimited number of"
