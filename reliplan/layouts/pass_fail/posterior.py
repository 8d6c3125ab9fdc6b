"""What a beta prior and a tally say about the lot in hand."""

import math

import numpy as np

from ...maths import special
from ...maths.distributions import beta_binomial_pmfs
from ...maths.exact import as_typed
from ...model.results import Bound
from ...spec.base import PassFailSpec
from ...spec.tables import BetaPrior

_MOST_ROWS = 1001


def beta_bound(spec: PassFailSpec, prior: BetaPrior, failures: int, tested: int) -> Bound:
    """The posterior bound. A posterior does not depend on the stopping rule."""
    claim, lot = spec.claim, spec.lot_size
    alpha, beta = prior.weights[0] + failures, prior.weights[1] + tested - failures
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
    above = np.append(np.cumsum(chances[::-1])[::-1][1:], 0.0)
    most = failures + int(np.argmax(above <= claim.consumer_risk * (1 + 1e-10)))
    room = spec.most_defectives(spec.requirement) - failures
    shown = len(chances) if len(chances) <= _MOST_ROWS else int(np.argmax(above < 1e-12)) + 1
    width = math.ceil(shown / _MOST_ROWS)
    rows = [
        {
            "defectives": failures + start,
            "up_to": failures + min(start + width - 1, untested),
            "probability": float(chances[start : start + width].sum()),
        }
        for start in range(0, shown, width)
    ]
    return Bound(
        measure=claim.measure.name,
        bound=most if claim.measure.whole else float(1 - as_typed(most) / lot),
        confidence=1 - claim.consumer_risk,
        method=method,
        side="upper" if claim.measure.whole else "lower",
        posterior_risk=1.0 if room < 0 else min(1.0, float(above[min(room, untested)])),
        posterior=rows,
    )
