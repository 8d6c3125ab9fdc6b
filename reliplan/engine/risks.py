"""Working out the risks that a plan achieves, and how they move when an assumption is off."""

import attrs

from ..maths.distributions import floats
from ..model.results import Assessment
from ..model.risks import Risks
from .evaluator import Evaluator


def achieved(evaluator: Evaluator, found: Assessment) -> Risks:
    """The classical risks, read off `oc` at the worst shapes, with any posterior ones that the family gave."""
    claim = evaluator.spec.stated_claim

    def passes(quality: float, *, is_high: bool) -> float:
        return evaluator.worst(lambda each: float(each.oc(floats([quality]))[0]), is_high=is_high)

    consumer_risk = max(passes(claim.required, is_high=True), float(found.consumer_risk or 0))
    producer_risk = None if claim.goal is None else 1 - passes(claim.goal, is_high=False)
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
