"""The single-sample pass/fail plan, such as 59 units with no failure for 95/95."""

from importlib.resources import files

import attrs

from reliplan.plugin import (
    MAX_UNITS,
    Assessment,
    Boundary,
    NoTest,
    PassFail,
    SpecError,
    hookimpl,
    least,
    least_sized_plan,
)

from .laws import Binomial, law_of
from .model import AttributePlan, AttributeSpec


def _most_units(spec: AttributeSpec) -> int:
    return min(MAX_UNITS, spec.lot_size or MAX_UNITS)


def _fair(law: Binomial, n: float, c: int) -> bool:
    claim = law.spec.claim
    return (
        claim.producer_risk is None
        or not c < n <= _most_units(law.spec)
        or claim.meets_producer_risk(law.producer_risk(int(n), c))
    )


def _least_units(law: Binomial, c: int) -> int | None:
    return least(lambda n: law.spec.claim.meets_consumer_risk(law.consumer_risk(n, c)), c + 1, _most_units(law.spec))


def _least_plan(law: Binomial, low: int, high: int) -> AttributePlan | None:
    found = least_sized_plan(lambda c: _least_units(law, c), lambda c, n: _fair(law, n, c), low, high)
    return AttributePlan(int(found[1]), found[0]) if found else None


def _for_units(law: Binomial, n: int) -> AttributePlan:
    """The most failures that this many units may have."""
    unsafe = least(lambda c: not law.spec.claim.meets_consumer_risk(law.consumer_risk(n, c)), 0, n - 1)
    c = (n if unsafe is None else unsafe) - 1
    if c >= 0 and _fair(law, n, c):
        return AttributePlan(n, c)
    other = _least_plan(law, 0, MAX_UNITS)
    cure = f"Test {other.units}" if other else "Relax the requirement"
    cause = "too few to show the requirement even with no failure" if c < 0 else "which cannot keep both risks"
    raise SpecError("test.units", f"is {n}, {cause}. {cure}, or give allowed_failures too, to evaluate that plan.")


def _impossible(law: Binomial, c: int | None) -> SpecError:
    spec = law.spec
    within = (
        f"a lot of {spec.lot_size}"
        if (spec.lot_size or MAX_UNITS + 1) <= MAX_UNITS
        else f"the limit of {MAX_UNITS} units"
    )
    if _least_units(law, 0) is None:
        return SpecError(
            f"requirement.{spec.requirement.stated}", f"cannot be shown within {within}. Relax it, or the confidence."
        )
    if c and _least_units(law, c) is None:
        return SpecError("test.allowed_failures", f"is {c}; no sample within {within} can allow that many. Lower it.")
    if c is not None and (other := _least_plan(law, c, MAX_UNITS)):
        cure = f"Allow {other.allowed_failures}, or raise goal.producer_risk."
        return SpecError("test.allowed_failures", f"is {c}, too few to keep the producer's risk. {cure}")
    return SpecError(
        "goal", f"is too close to the requirement to tell apart within {within}. Raise it, or goal.producer_risk."
    )


class Attribute:
    """A fixed number of units are each tested for pass or fail, and too many failures reject.

    The count of failures is binomial, or hypergeometric if the lot's size is given. With a beta prior, the sample is
    the least whose posterior reaches the confidence even after all the allowed failures.
    """

    name = "attribute"
    title = "Pass/fail test of a fixed sample, such as 95/95"
    source = "The classical single sampling plan for attributes"
    spec_class = AttributeSpec
    plan_class = AttributePlan
    example = files("reliplan_specs") / "attribute.toml"

    @hookimpl
    def design(self, spec: AttributeSpec) -> AttributePlan | NoTest:
        law, n, c = law_of(spec), spec.test.units, spec.test.allowed_failures
        if n:
            return _for_units(law, n) if c is None else AttributePlan(n, c)
        if spec.prior and spec.claim.meets_consumer_risk(risk := law.consumer_risk(0, 0)):
            return NoTest.by_prior(spec.claim, risk)
        if plan := _least_plan(law, c or 0, MAX_UNITS if c is None else c):
            return plan
        raise _impossible(law, c)

    @hookimpl
    def layout(self, spec: AttributeSpec, plan: AttributePlan) -> PassFail:
        return PassFail(spec, Boundary([plan.units], allowed_failures=plan.allowed_failures))

    @hookimpl
    def assess(self, spec: AttributeSpec, plan: AttributePlan) -> Assessment:
        default = spec.test.units is None and spec.claim.producer_risk is None
        return attrs.evolve(
            law_of(spec).assess(plan.units, plan.allowed_failures), defaults=["allowed_failures"] * default
        )
