"""What to say of a plan whose risks are not the ones stated."""

from ..base.wording import percent
from ..model.risks import Risks
from ..spec.measures import Claim


def _against(risk: float, limit: float) -> tuple[str, str]:
    """Both as percentages, with enough digits to differ."""
    digits = next((count for count in range(3, 15) if percent(risk, count) != percent(limit, count)), 15)
    return percent(risk, digits), percent(limit, 12)


def missed(claim: Claim, risks: Risks) -> list[str]:
    """A sentence for each stated risk that the plan does not keep, the consumer's first."""
    sentences = []
    if not claim.meets_consumer_risk(risks.consumer_risk):
        risk, limit = _against(risks.consumer_risk, claim.consumer_risk)
        sentences.append(
            f"This plan does not show the requirement: its consumer's risk is {risk}, above the {limit} stated. "
            f"Its confidence is {percent(risks.confidence)}."
        )
    if claim.producer_risk and risks.producer_risk is not None and not claim.meets_producer_risk(risks.producer_risk):
        risk, limit = _against(risks.producer_risk, claim.producer_risk)
        sentences.append(f"This plan's producer's risk is {risk}, above the {limit} stated.")
    return sentences


def not_demonstrated(claim: Claim, risks: Risks) -> str:
    """The hold on a lot that passed a plan which misses its own confidence."""
    reached, stated = _against(risks.confidence, 1 - claim.consumer_risk)
    return (
        f"The test was passed, but the requirement is not demonstrated: the plan's confidence is {reached}, not "
        f"{stated}. Test more units or for longer, or state a requirement that this plan can show."
    )


def flattered(claim: Claim, risks: Risks) -> list[str]:
    """A sentence if the plan keeps its risk only thanks to the prior."""
    if risks.classical_consumer_risk is None or claim.meets_consumer_risk(risks.classical_consumer_risk):
        return []
    risk, limit = _against(risks.classical_consumer_risk, claim.consumer_risk)
    return [
        f"The confidence rests on the prior. The classical consumer's risk is {risk}, above the {limit} stated: "
        f"a lot with {claim.measure.describe(claim.required)} passes that often."
    ]
