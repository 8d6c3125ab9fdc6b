"""What to say of a plan whose risks are not the ones stated, or that cannot be run as it is."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from ..base.wording import number, percent
from ..model.risks import Risks
from ..spec.base import Spec
from ..spec.classes import is_marked, keys_of
from ..spec.measures import Claim
from ..spec.tables import TimedTest
from ..spec.units import is_measured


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


def split_counts(spec: Spec, plan: object, given: Mapping[str, Any]) -> list[str]:
    """A sentence if a time was solved for in a unit such as cycles, and is no whole number."""
    test = getattr(spec, "test", None)
    if is_measured(spec.time_unit) or not isinstance(test, TimedTest) or test.time_resolution:
        return []
    for name, time in _times_in(plan):
        if name not in given.get("test", ()) and time != round(time):
            return [
                f"The plan has {number(time)} {spec.time_unit}, which is not a whole number. If they cannot be split, "
                "add time_resolution = 1 under [test]."
            ]
    return []


def _times_in(table: Any) -> Iterator[tuple[str, float]]:
    """Each time in a plan, with the field that holds it or its row."""
    for name, (_, hint) in keys_of(type(table)).items():
        value = getattr(table, name)
        for item in value if isinstance(value, tuple | list) else [value]:
            if attrs.has(type(item)):
                yield from ((name, time) for _, time in _times_in(item))
            elif item is not None and is_marked(hint, "time"):
                yield name, item
