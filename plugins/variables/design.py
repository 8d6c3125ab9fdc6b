"""The search for the units to measure, and the rounding of the factor."""

from reliplan.plugin import Rounding, SpecError, figure, floats, least, number, percent, special

from . import probability
from .model import MOST_UNITS, VariablesPlan, VariablesSpec


def find_plan(spec: VariablesSpec) -> VariablesPlan:
    """Solve for the factor and, if the spec leaves them open, for the fewest units that keep the producer's risk."""
    units = spec.test.units
    if units and spec.test.k is not None:
        return VariablesPlan(units, spec.test.k)
    _check_room(spec)
    if units is None and spec.claim.producer_risk is None:
        raise SpecError("test.units", "is missing. Give it, or a [goal] with a producer_risk to find the fewest.")
    plan = _plan_for(spec, units) if units else least_plan(spec)
    if plan is None:
        raise _why_impossible(spec)
    _check_can_pass(spec, plan)
    return plan


def least_plan(spec: VariablesSpec) -> VariablesPlan | None:
    units = least(lambda count: _plan_for(spec, count) is not None, spec.fewest_units, MOST_UNITS)
    return _plan_for(spec, units) if units else None


def _plan_for(spec: VariablesSpec, units: int) -> VariablesPlan | None:
    """The factor rounded up to three decimals, or to more if the producer's risk needs them."""
    exact = probability.exact_factor(spec, units)
    if not _keeps_producer_risk(spec, units, exact):
        return None
    for decimals in range(3, 13):
        rounding = Rounding(float(f"1e-{decimals}"))
        k = rounding.up(exact) if exact >= 0 else 0.0 - rounding.down(-exact)
        if _keeps_producer_risk(spec, units, k):
            return VariablesPlan(units, k)
    return VariablesPlan(units, exact)


def _keeps_producer_risk(spec: VariablesSpec, units: int, k: float) -> bool:
    claim = spec.claim
    if claim.goal is None or claim.producer_risk is None:
        return True
    return claim.meets_producer_risk(1 - float(probability.oc(spec, units, k, floats([claim.goal]))[0]))


def _check_room(spec: VariablesSpec) -> None:
    width, std = spec.measurement.width, spec.measurement.known_std
    if not (width and std):
        return
    best = 1 - 2 * float(special.ndtr(-width / std / 2))
    for table, wanted in (("requirement", spec.claim.required), ("goal", spec.claim.goal or 0)):
        if best < wanted:
            raise SpecError(
                "measurement.known_std",
                f"is {number(std)}, so even a centred process has only {percent(best)} within the limits, short of the "
                f"{table}. Widen the limits, or lower the {table}.",
            )


def _check_can_pass(spec: VariablesSpec, plan: VariablesPlan) -> None:
    width, std = spec.measurement.width, spec.measurement.known_std
    if width and std and width <= 2 * plan.k * std:
        raise SpecError(
            "test.units",
            f"is {plan.units}; mean ± {figure(plan.k)} × known_std is then wider than the limits, so nothing could "
            "pass. Measure more units.",
        )


def _why_impossible(spec: VariablesSpec) -> SpecError:
    if spec.test.units and (other := least_plan(spec)):
        problem = f"is {spec.test.units}, too few to keep the producer's risk."
        return SpecError("test.units", f"{problem} Measure {other.units}, or raise goal.producer_risk.")
    return SpecError("goal", f"needs over {MOST_UNITS} units, which is the limit. Raise it, or goal.producer_risk.")
