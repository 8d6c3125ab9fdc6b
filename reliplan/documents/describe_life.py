"""What a plan's assumptions about life cost, and what they risk, for the engineer who designs it."""

from ..base.errors import SpecError
from ..base.wording import format_rounded, listed, number, percent
from ..engine.solved import SolvedPlan
from ..spec.any_law import AnyLawSpec
from ..spec.life import LifeSpec
from ..spec.terms import RATES
from . import describe

_A_FIFTH_OFF = (0.8, 1.2)


def lines(plan: SolvedPlan) -> list[str]:
    """The acceleration factor, and a sentence on the shape."""
    spec = plan.spec
    acceleration = getattr(spec, "acceleration", None)
    found = [acceleration.describe(spec.time_unit)] if acceleration else []
    if isinstance(spec, LifeSpec) and plan.timed and plan.test_needed:
        found.append(cost_of_range(plan, spec) if spec.shape_range else _if_a_fifth_off(plan, spec))
    return [line for line in found if line]


def cost_of_range(plan: SolvedPlan, spec: LifeSpec) -> str:
    """The plan beside the one that the best estimate alone would give."""
    assert spec.shape_range
    name = spec.law.parameter
    low, high = map(number, spec.shape_range)
    holds = f"The risks are the worst for any {name} from {low} to {high}."
    best_estimate = spec.at_shape(spec.law.shape)
    try:
        result = plan.family.design(best_estimate)
        alone = SolvedPlan.of(plan.family, best_estimate, result, plan.given, plan.source)
    except SpecError:
        return holds
    at_best = f"At the best estimate of {number(spec.law.shape)} alone"
    others = {label: value for label, value, _ in describe.parameters(alone)}
    changes = [
        f"{label.lower()} {others.get(label)} against {value}"
        for label, value, _ in describe.parameters(plan)
        if others.get(label) != value
    ]
    if not changes:
        return f"{holds} {at_best}, the plan is the same, and its confidence is {percent(alone.risks.confidence, 3)}."
    return f"{holds} {at_best}, the plan would have {listed(changes, 'and')}: that is what the range costs."


def _if_a_fifth_off(plan: SolvedPlan, spec: LifeSpec) -> str:
    layout, name = plan.layout, spec.law.parameter
    shapes = [float(format_rounded(spec.law.shape * ratio, 3)) for ratio in _A_FIFTH_OFF]
    confidences = {}
    for other in (spec.at_shape(shape) for shape in shapes):
        found = layout and other.has_its_measure and plan.family.guarded("confidence_if", layout.confidence_if, other)
        if found:
            plan.evaluator.check("confidence_if", 1, found[0])
            confidences[other.law.shape] = found[0]
    if not confidences:
        return ""
    worst = min(confidences, key=confidences.__getitem__)
    kind = "confidence" if plan.risks.basis == "classical" else "confidence without the prior"
    is_a_rate = spec.as_stated and spec.as_stated.requirement.stated in RATES
    if is_a_rate:
        kind += " in the required mean life (1 ÷ the rate)"
    left = f"If the {name} is 20% off, at {number(worst)}, the {kind} is {percent(confidences[worst], 3)}."
    if spec.law.is_exponential and "life" not in plan.given:
        left = f"The plan assumes a constant failure rate, which is a Weibull shape of 1. {left}"
    if len(confidences) < 2 or not isinstance(spec, AnyLawSpec):
        return f"{left} To guard against that, use a family that takes life.{name}_range, such as demonstration."
    ends = f"{name}_range = [{number(shapes[0])}, {number(shapes[1])}]"
    if is_a_rate:
        cure = f"If you doubt it, state a reliability at a mission time instead, and give a {name}_range."
        return f"{left} Every failure rate rests on that assumption. {cure}"
    best = "" if name in plan.given.get("life", ()) else f"{name} = {number(spec.law.shape)} and "
    return f"{left} To guard against that, add {best}{ends} under [life]."
