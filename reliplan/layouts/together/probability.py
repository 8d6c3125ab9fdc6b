"""The chances of a test whose units start together, and one random run of it."""

from collections.abc import Sequence

import numpy as np

from ...maths.distributions import Array
from ...maths.laws import Weibull
from ...model.boundary import Boundary
from ...model.event import Event
from ...model.log import Log
from ...spec.life import LifeSpec
from ..checks import next_check
from ..passage import Deaths, first_passage

_MOST_LIVES_DRAWN = 1000


def oc(spec: LifeSpec, boundary: Boundary, units: int, at: Array) -> Array:
    return first_passage(boundary, Deaths(units, spec, at), len(at), timed=False)


def expected_time(spec: LifeSpec, boundary: Boundary, units: int, at: Array, checks: Sequence[float]) -> Array:
    return first_passage(boundary, Deaths(units, spec, at, checks), len(at), timed=True)


def first_hazards(units: int, count: int, rng: np.random.Generator) -> Array:
    """The hazard that each of the first `count` of `units` to fail has run up by then, at random and in order.

    For many units only those are drawn: the hazard between one failure and the next is exponential, at a rate equal to
    the number of units left.
    """
    if units <= _MOST_LIVES_DRAWN:
        return np.sort(rng.standard_exponential(units))[:count]
    return np.cumsum(rng.exponential(1 / (units - np.arange(min(count, units)))))


def first_lives(units: int, count: int, scale: float, shape: float, rng: np.random.Generator) -> list[float]:
    """The shortest `count` of `units` random Weibull lives, in order."""
    return [scale * life for life in Weibull(shape).age(first_hazards(units, count, rng)).tolist()]


def simulate(
    spec: LifeSpec, boundary: Boundary, units: int, at: float, rng: np.random.Generator, checks: Sequence[float]
) -> Log:
    fatal = boundary.allowed_failures + 1
    longest = max(boundary.accept_at)
    lives = spec.time_for(first_hazards(units, fatal, rng), at).tolist()
    events = [Event("failed", next_check(life, checks)) for life in lives if life <= longest]
    return Log(events, elapsed=events[-1].time if len(events) == fatal else longest)
