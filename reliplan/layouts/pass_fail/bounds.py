"""What a tally shows of the lot in hand: by a beta prior, or from a lot of known size."""

import math

import attrs
import numpy as np

from ...maths import special
from ...maths.distributions import Array, beta_binomial_pmfs
from ...maths.exact import as_typed
from ...maths.search import least
from ...model.results import Bound
from ...spec.measures import Claim
from ...spec.pass_fail import PassFailSpec
from ...spec.tables import BetaPrior
from .probability import Draws

_MOST_ROWS = 1001


def lot_bound(claim: Claim, as_good: Draws, lot: int, failures: int) -> Bound:
    """The most defectives with which a result this good, or better, still has more than the consumer's risk."""

    def is_ruled_out(defectives: int) -> bool:
        return claim.meets_consumer_risk(as_good.ending(lot, defectives).accept_chance)

    ruled_out = least(is_ruled_out, failures + 1, lot)
    most = lot if ruled_out is None else ruled_out - 1
    return _from_defectives(claim, most, lot, "hypergeometric; exact under the plan's stopping rule")


def _from_defectives(claim: Claim, most: int, lot: int, method: str) -> Bound:
    confidence = 1 - claim.consumer_risk
    if claim.measure.whole:
        return Bound(measure=claim.measure.name, bound=most, confidence=confidence, method=method, side="upper")
    return Bound(
        measure=claim.measure.name, bound=float(1 - as_typed(most) / lot), confidence=confidence, method=method
    )


def beta_bound(spec: PassFailSpec, prior: BetaPrior, failures: int, tested: int) -> Bound:
    """The posterior bound. A posterior does not depend on the stopping rule."""
    claim, lot = spec.claim, spec.lot_size
    alpha = prior.weights[0] + failures
    beta = prior.weights[1] + tested - failures
    method = f"posterior, from the {prior} prior; it holds under any stopping rule"
    if lot is None:
        return Bound(
            measure=claim.measure.name,
            bound=float(special.betaincinv(beta, alpha, claim.consumer_risk)),
            confidence=1 - claim.consumer_risk,
            method=method,
            posterior_risk=float(special.betainc(beta, alpha, claim.required)),
        )
    untested = lot - tested
    chances = np.concatenate(list(beta_binomial_pmfs(untested, untested, alpha, beta)))
    chance_of_more = np.append(np.cumsum(chances[::-1])[::-1][1:], 0.0)
    most = failures + int(np.argmax(chance_of_more <= claim.consumer_risk * (1 + 1e-10)))
    room = spec.most_defectives(spec.requirement) - failures
    return attrs.evolve(
        _from_defectives(claim, most, lot, method),
        posterior_risk=1.0 if room < 0 else min(1.0, float(chance_of_more[min(room, untested)])),
        posterior=_rows(chances, chance_of_more, failures),
    )


def _rows(chances: Array, chance_of_more: Array, failures: int) -> list[dict[str, float]]:
    """The distribution of the lot's defectives. A long one loses its far tail, and is merged into bands."""
    shown = len(chances) if len(chances) <= _MOST_ROWS else int(np.argmax(chance_of_more < 1e-12)) + 1
    width = math.ceil(shown / _MOST_ROWS)
    return [
        {
            "defectives": failures + start,
            "up_to": failures + min(start + width, len(chances)) - 1,
            "probability": float(chances[start : start + width].sum()),
        }
        for start in range(0, shown, width)
    ]
