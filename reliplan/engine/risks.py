"""The risks that a plan achieves, what to warn about, and how they move when an assumption is off."""

from typing import Any

import attrs

from ..base.wording import percent
from ..maths.distributions import floats
from ..model.results import Assessment
from ..spec.measures import Claim
from .evaluator import Evaluator


def achieved(evaluator: Evaluator, found: Assessment) -> dict[str, Any]:
    """The `achieved` object of the JSON."""
    claim = evaluator.spec.claim
    chances = evaluator.oc(floats([claim.required] if claim.goal is None else [claim.required, claim.goal])).tolist()
    classical = {"consumer_risk": chances[0], "producer_risk": None if claim.goal is None else 1 - chances[1]}
    if found.posterior_consumer_risk is None:
        return {"risk_basis": "classical", **classical, **found.figures}
    optional = {
        **({} if claim.measure.outcome else {f"classical_{name}": risk for name, risk in classical.items()}),
        "prior_pass_probability": found.prior_pass_probability,
        "prior_expected_time": found.prior_expected_time,
    }
    producer_risk = found.posterior_producer_risk
    return {
        "risk_basis": "posterior",
        "consumer_risk": max(0.0, float(found.posterior_consumer_risk)),
        "producer_risk": None if producer_risk is None else max(0.0, float(producer_risk)),
        **{name: float(value) for name, value in optional.items() if value is not None},
        **found.figures,
    }


def _against(risk: float, limit: float) -> tuple[str, str]:
    """Both as percentages, with enough digits to differ."""
    digits = next((count for count in range(3, 15) if percent(risk, count) != percent(limit, count)), 15)
    return percent(risk, digits), percent(limit, 12)


def missed(claim: Claim, risks: dict[str, Any]) -> list[str]:
    """A sentence for each stated risk that the plan does not keep."""
    sentences = []
    if not claim.meets_consumer_risk(risks["consumer_risk"]):
        risk, limit = _against(risks["consumer_risk"], claim.consumer_risk)
        sentences.append(
            f"This plan does not show the requirement: its consumer's risk is {risk}, above the {limit} stated. "
            f"Its confidence is {percent(1 - risks['consumer_risk'])}."
        )
    if (
        claim.producer_risk
        and risks["producer_risk"] is not None
        and not claim.meets_producer_risk(risks["producer_risk"])
    ):
        risk, limit = _against(risks["producer_risk"], claim.producer_risk)
        sentences.append(f"This plan's producer's risk is {risk}, above the {limit} stated.")
    return sentences


def not_demonstrated(claim: Claim, risks: dict[str, Any]) -> str:
    """The hold on a lot that passed a plan which misses its own confidence."""
    reached, stated = _against(1 - risks["consumer_risk"], 1 - claim.consumer_risk)
    return (
        "The test was passed, but the requirement is not demonstrated: "
        f"the plan's confidence is {reached}, not {stated}. "
        "Test more units or for longer, or state a requirement that this plan can show."
    )


def flattered(claim: Claim, risks: dict[str, Any]) -> list[str]:
    """A sentence if the plan keeps its risk only thanks to the prior."""
    if claim.meets_consumer_risk(risks.get("classical_consumer_risk", 0)):
        return []
    risk, limit = _against(risks["classical_consumer_risk"], claim.consumer_risk)
    return [
        f"The confidence rests on the prior. The classical consumer's risk is {risk}, above the {limit} stated: "
        f"a lot with {claim.measure.describe(claim.required)} passes that often."
    ]


def sensitivity(evaluator: Evaluator, basis: str) -> list[tuple[str, float]]:
    """The confidence that the same plan would keep under each other assumption."""
    family, layout = evaluator.family, evaluator.layout
    rows = family.guarded("sensitivity", lambda: list(layout.sensitivity())) if layout else []
    if basis != "classical":
        rows = [(f"{label}; classical confidence, without the prior", confidence) for label, confidence in rows]
    for label, spec in family.guarded("alternatives", lambda: list(evaluator.spec.alternatives())):
        other = attrs.evolve(evaluator, spec=spec)
        rows.append((label, 1 - achieved(other, other.assess())["consumer_risk"]))
    return rows
