"""Jeon and Ahn's sequential test of a finite lot."""

from importlib.resources import files
from itertools import islice

import attrs
import numpy as np

from reliplan.plugin import (
    MAX_UNITS,
    Assessment,
    BetaPrior,
    Boundary,
    Claim,
    Count,
    Lot,
    NoTest,
    PassFail,
    PassFailSpec,
    SpecError,
    Units,
    beta_binomial_cdf,
    beta_binomial_log_pmf,
    hookimpl,
    key,
    percent,
)

from .posterior import accept_numbers, chances_at

# A longer table cannot be printed, and its exact risks take time that grows with its square.
_MOST_FAILURES = 5000


@attrs.frozen
class Test:
    max_units: Units | None = key("The most units that may be tested. Default: the whole lot, up to a million.", None)
    accept_at: tuple[Units, ...] | None = key("Accept numbers to evaluate, in place of designed ones.", None)
    max_defectives: Count | None = key("With accept_at; it must be the requirement's.", None)

    def check_order(self) -> None:
        numbers = self.accept_at
        if numbers is not None and not 0 < len(numbers) <= _MOST_FAILURES + 1:
            raise SpecError("accept_at", f"must hold from 1 to {_MOST_FAILURES + 1} numbers.")
        if numbers and (list(numbers) != sorted(numbers) or any(n <= k for k, n in enumerate(numbers))):
            raise SpecError(
                "accept_at", "is out of order: the numbers must not fall, and each must exceed its failures."
            )


@attrs.frozen
class FiniteLotSpec(PassFailSpec):
    lot: Lot = key("The lot that is sampled.")
    prior: BetaPrior = key("The beta prior on the defective fraction. Default: uniform.", BetaPrior())
    test: Test = key("What is fixed about the test.", Test())

    def resolve(self) -> Claim:
        return self.resolve_in_defectives()

    def check_test(self) -> None:
        most, test = self.most_defectives(self.requirement), self.test
        if test.max_defectives not in (None, most):
            raise SpecError(
                "test.max_defectives", f"is {test.max_defectives}, but the requirement gives {most}. Remove it."
            )
        units = min(self.lot.size, test.max_units or self.lot.size)
        if test.accept_at and (test.accept_at[-1] > units or len(test.accept_at) > most + 1):
            raise SpecError("test.accept_at", f"must hold at most {most + 1} numbers, none of them above {units}.")


@attrs.frozen
class FiniteLotPlan:
    max_defectives: int
    accept_at: tuple[int, ...]


def _posterior_risks(spec: FiniteLotSpec, plan: FiniteLotPlan, layout: PassFail) -> tuple[float, float | None, float]:
    """P(bad | accept), P(as good as the goal | reject), and P(accept), over the prior."""
    lot, prior, goal = spec.lot.size, spec.prior.weights, spec.claim.goal
    units, first = layout.first_crossings
    logs = np.log(first) + beta_binomial_log_pmf(np.arange(len(units)), units, *prior)
    shares, accepted = np.exp(logs - logs.max()), np.exp(logs)
    consumer_risk = float(shares @ (1 - chances_at(plan.accept_at, lot, plan.max_defectives, prior)) / shares.sum())
    passing = min(1.0, float(accepted.sum()))
    if goal is None or goal < len(units):  # A lot with no more defectives than the table has rows is never rejected.
        return consumer_risk, None if goal is None else 0.0, passing
    wronged = beta_binomial_cdf(int(goal), lot, *prior) - accepted @ chances_at(plan.accept_at, lot, int(goal), prior)
    return consumer_risk, float(np.clip(wronged / max(1 - passing, 1e-12), 0, 1)), passing


class FiniteLot:
    """Units are drawn from the lot one at a time, or in groups. The defectives not yet drawn are beta-binomial.

    The lot is accepted as soon as the posterior chance that it meets the requirement reaches the confidence, and is
    rejected when that can no longer happen.
    """

    name = "finite-lot"
    title = "Sequential pass/fail test of a small lot"
    source = (
        'Jongseon Jeon and Suneung Ahn, "Reliability Demonstration Test for a Finite Population Based on the Conjugacy '
        'of the Beta-Binomial Distribution"'
    )
    spec_class = FiniteLotSpec
    plan_class = FiniteLotPlan
    example = files("reliplan_specs") / "finite-lot.toml"

    @hookimpl
    def design(self, spec: FiniteLotSpec) -> FiniteLotPlan | NoTest:
        lot, most, claim, test = spec.lot.size, spec.most_defectives(spec.requirement), spec.claim, spec.test
        if test.accept_at:
            return FiniteLotPlan(most, test.accept_at)
        numbers = accept_numbers(claim, lot, most, spec.prior.weights, min(lot, test.max_units or MAX_UNITS))
        plan = FiniteLotPlan(most, tuple(islice(numbers, _MOST_FAILURES + 1)))
        if not plan.accept_at:
            needed = next(accept_numbers(claim, lot, most, spec.prior.weights, MAX_UNITS), None)
            if needed is None:
                raise SpecError(
                    "requirement", f"needs over {MAX_UNITS} units from this lot.size, which is the limit. Relax it."
                )
            raise SpecError(
                "test.max_units", f"is {test.max_units}; even with no failure the plan needs {needed}. Raise it."
            )
        if plan.accept_at[0] == 0:
            risk = 1 - beta_binomial_cdf(most, lot, *spec.prior.weights)
            return NoTest.by_prior(claim, risk)
        if claim.producer_risk and not claim.meets_producer_risk(
            risk := _posterior_risks(spec, plan, self.layout(spec, plan))[1] or 0
        ):
            cure = "Allow more units, or raise goal.producer_risk."
            raise SpecError(
                "test.max_units", f"stops the test so soon that the producer's risk is {percent(risk, 3)}. {cure}"
            )
        return plan

    @hookimpl
    def layout(self, spec: FiniteLotSpec, plan: FiniteLotPlan) -> PassFail:
        return PassFail(spec, Boundary(plan.accept_at))

    @hookimpl
    def assess(self, spec: FiniteLotSpec, plan: FiniteLotPlan) -> Assessment:
        consumer_risk, producer_risk, passing = _posterior_risks(spec, plan, self.layout(spec, plan))
        rows = len(plan.accept_at)
        cut = rows <= plan.max_defectives and not (spec.test.max_units or spec.test.accept_at)
        limit = f"The plan rejects at failure {rows}, to stay within {MAX_UNITS} units and {_MOST_FAILURES} failures."
        return Assessment(
            posterior_consumer_risk=consumer_risk,
            posterior_producer_risk=producer_risk,
            prior_pass_probability=passing,
            warnings=[limit] * cut,
        )
