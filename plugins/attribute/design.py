"""The search for the sample size and the failures to allow."""

from reliplan.plugin import MAX_UNITS, NoTest, SpecError, least, least_sized_plan, most_failures

from .model import AttributePlan, AttributeSpec
from .probability import Binomial, law_of


def find_plan(spec: AttributeSpec) -> AttributePlan | NoTest:
    """Solve for whichever of the units and the allowed failures the spec leaves open."""
    law = law_of(spec)
    units = spec.test.units
    failures = spec.test.allowed_failures
    if units and failures is not None:
        return AttributePlan(units, failures)
    if units:
        return _plan_for_units(law, units)

    if spec.prior:
        prior_risk = law.consumer_risk(0, 0)
        if spec.claim.meets_consumer_risk(prior_risk):
            return NoTest.by_prior(spec.claim, prior_risk)

    if failures is None:
        plan = _least_plan(law, 0, MAX_UNITS)
    else:
        plan = _least_plan(law, failures, failures)
    if plan is None:
        raise _why_impossible(law, failures)
    return plan


def _most_units(spec: AttributeSpec) -> int:
    return min(MAX_UNITS, spec.lot_size or MAX_UNITS)


def _keeps_consumer_risk(law: Binomial, units: int, failures: int) -> bool:
    return law.spec.claim.meets_consumer_risk(law.consumer_risk(units, failures))


def _keeps_producer_risk(law: Binomial, units: float, failures: int) -> bool:
    claim = law.spec.claim
    if claim.producer_risk is None:
        return True
    if not failures < units <= _most_units(law.spec):
        return True  # The search probes sizes that no plan has, and must not skip a count because of one.
    return claim.meets_producer_risk(law.producer_risk(int(units), failures))


def _least_units(law: Binomial, failures: int) -> int | None:
    return least(lambda units: _keeps_consumer_risk(law, units, failures), failures + 1, _most_units(law.spec))


def _least_plan(law: Binomial, low: int, high: int) -> AttributePlan | None:
    """The plan with the fewest allowed failures, from low to high, that keeps both risks."""
    found = least_sized_plan(
        lambda failures: _least_units(law, failures),
        lambda failures, units: _keeps_producer_risk(law, units, failures),
        low,
        high,
    )
    if found is None:
        return None
    failures, units = found
    return AttributePlan(int(units), failures)


def _plan_for_units(law: Binomial, units: int) -> AttributePlan:
    """The plan that allows the most failures that this many units may have."""
    failures = most_failures(lambda count: _keeps_consumer_risk(law, units, count), units - 1)
    if failures is not None and _keeps_producer_risk(law, units, failures):
        return AttributePlan(units, failures)

    if failures is None:
        problem = f"is {units}, too few to show the requirement even with no failure."
    else:
        problem = f"is {units}, which cannot keep both risks."
    if other := _least_plan(law, 0, MAX_UNITS):
        cure = f"Test {other.units}, or give allowed_failures too, to evaluate that plan."
    else:
        cure = "Relax the requirement, or give allowed_failures too, to evaluate that plan."
    raise SpecError("test.units", f"{problem} {cure}")


def _why_impossible(law: Binomial, failures: int | None) -> SpecError:
    """The error for a spec with no plan. `failures` is the number that it allows, if it gives one."""
    spec = law.spec
    if spec.lot_size and spec.lot_size <= MAX_UNITS:
        limit = f"a lot of {spec.lot_size}"
    else:
        limit = f"the limit of {MAX_UNITS} units"

    if _least_units(law, 0) is None:
        return SpecError(
            f"requirement.{spec.requirement.stated}", f"cannot be shown within {limit}. Relax it, or the confidence."
        )
    if failures and _least_units(law, failures) is None:
        return SpecError(
            "test.allowed_failures", f"is {failures}; no sample within {limit} can allow that many. Lower it."
        )
    if failures is not None and (other := _least_plan(law, failures, MAX_UNITS)):
        return SpecError(
            "test.allowed_failures",
            f"is {failures}, too few to keep the producer's risk. "
            f"Allow {other.allowed_failures}, or raise goal.producer_risk.",
        )
    return SpecError(
        "goal", f"is too close to the requirement to tell apart within {limit}. Raise it, or goal.producer_risk."
    )
