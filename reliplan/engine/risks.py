"""Working out the risks that a plan achieves, and how they move when an assumption is off."""

import attrs

from ..maths.distributions import floats
from ..model.results import Assessment
from ..model.risks import Risks
from .evaluator import Evaluator


def achieved(evaluator: Evaluator, found: Assessment) -> Risks:
    """The classical risks, read off `oc` at the worst shapes, with any posterior ones that the family gave."""
    claim = evaluator.spec.stated_claim
    bad_passes, good_passes = _chances(evaluator)
    consumer_risk = max(bad_passes, float(found.consumer_risk or 0))
    producer_risk = None if claim.goal is None else 1 - good_passes
    if found.posterior_consumer_risk is None:
        return Risks(basis="classical", consumer_risk=consumer_risk, producer_risk=producer_risk, figures=found.figures)
    risks = Risks(
        basis="posterior",
        consumer_risk=max(0.0, float(found.posterior_consumer_risk)),
        producer_risk=None if found.posterior_producer_risk is None else max(0.0, float(found.posterior_producer_risk)),
        prior_pass_probability=_as_float(found.prior_pass_probability),
        prior_expected_time=_as_float(found.prior_expected_time),
        figures=found.figures,
    )
    if claim.measure.outcome:  # Its `oc` is no chance of acceptance, so it has no classical risks.
        return risks
    return attrs.evolve(risks, classical_consumer_risk=consumer_risk, classical_producer_risk=producer_risk)


def _chances(evaluator: Evaluator) -> tuple[float, float]:
    """The highest chance of acceptance at the requirement, and the lowest at the goal, if there is one."""
    claim = evaluator.spec.stated_claim
    points = floats([claim.required] if claim.goal is None else [claim.required, claim.goal])
    if not getattr(evaluator.spec, "shape_range", None):
        chances = evaluator.oc(points).tolist()
        return chances[0], chances[-1]
    highest = evaluator.worst(lambda each: float(each.oc(points[:1])[0]), is_high=True)
    if claim.goal is None:
        return highest, highest
    return highest, evaluator.worst(lambda each: float(each.oc(points[1:])[0]), is_high=False)


def _as_float(value: float | None) -> float | None:
    return None if value is None else float(value)


def sensitivity(evaluator: Evaluator, risks: Risks) -> list[tuple[str, float]]:
    """Each other assumption, with the confidence that the same plan would keep under it."""
    family = evaluator.family
    rows = []
    if layout := evaluator.layout:
        rows = family.guarded("sensitivity", lambda: list(layout.sensitivity()))
        evaluator.check("sensitivity", 1, *(confidence for _, confidence in rows))
    if risks.basis == "posterior":
        rows = [(f"{label}; classical confidence, without the prior", confidence) for label, confidence in rows]
    for label, spec in family.guarded("alternatives", lambda: list(evaluator.spec.alternatives())):
        other = attrs.evolve(evaluator, spec=spec)
        rows.append((label, achieved(other, other.assess()).confidence))
    return rows
