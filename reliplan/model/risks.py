"""The risks that a plan achieves."""

from collections.abc import Mapping
from typing import Any, Literal

import attrs


@attrs.frozen(kw_only=True)
class Risks:
    basis: Literal["classical", "posterior"]
    """Whether the two risks are the chances of a wrong verdict on a given lot, or of a wrong lot given the verdict."""
    consumer_risk: float
    producer_risk: float | None = None
    """None if there is no goal."""
    classical_consumer_risk: float | None = None
    """Given only beside posterior risks, as are the three below."""
    classical_producer_risk: float | None = None
    prior_pass_probability: float | None = None
    prior_expected_time: float | None = None
    cost: float | None = None
    """By the spec's budget, if it has one and the plan's length has a limit."""
    figures: Mapping[str, float] = attrs.field(factory=dict)
    """A family's own further results."""

    @property
    def confidence(self) -> float:
        return 1 - self.consumer_risk

    def to_dict(self) -> dict[str, Any]:
        """The `achieved` object of the JSON."""
        names = (
            "classical_consumer_risk",
            "classical_producer_risk",
            "prior_pass_probability",
            "prior_expected_time",
            "cost",
        )
        optional = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return {
            "risk_basis": self.basis,
            "consumer_risk": self.consumer_risk,
            "producer_risk": self.producer_risk,
            **optional,
            **self.figures,
        }
