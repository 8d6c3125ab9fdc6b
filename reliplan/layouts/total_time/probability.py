"""The chances of a test in total time, and random runs of it."""

import math

import numpy as np

from ...maths import special
from ...maths.distributions import Array, floats
from ...model.boundary import Boundary
from ...model.event import Event
from ...model.log import Log
from ...spec.life import LifeSpec
from ..passage import Poisson, first_passage

_MOST_RUNS = 10_000
_FEWEST_RUNS = 500
_MOST_LIVES = 400_000


def oc(spec: LifeSpec, boundary: Boundary, at: Array) -> Array:
    rate = 1 / spec.scale(at)
    if len(boundary.accept_at) == 1 and not boundary.reject_by:  # A fixed length: the Poisson distribution function.
        return floats(special.gammaincc(boundary.allowed_failures + 1, rate * boundary.accept_at[0]))
    return first_passage(boundary, Poisson(rate), len(at), timed=False)


def expected_time(spec: LifeSpec, boundary: Boundary, at: Array) -> Array:
    return first_passage(boundary, Poisson(1 / spec.scale(at)), len(at), timed=True)


def simulate(spec: LifeSpec, boundary: Boundary, at: float, rng: np.random.Generator) -> Log:
    fatal = boundary.allowed_failures + 1
    longest = max(boundary.accept_at)
    times = np.cumsum(rng.exponential(float(spec.scale(at)), fatal)).tolist()
    events = [Event("failed", time) for time in times if time <= longest]
    return Log(events, elapsed=times[-1] if len(events) == fatal else longest, total_time=True)


def confidence_if(spec: LifeSpec, boundary: Boundary, stations: int) -> tuple[float, int] | None:
    """The confidence if life is as this spec says, and the tests simulated for it; or None if they would be too long.

    It takes a simulation, because with another shape the failures are no longer a Poisson process.
    """
    fatal = boundary.allowed_failures + 1
    runs = min(_MOST_RUNS, _MOST_LIVES // (fatal * stations))
    if runs < _FEWEST_RUNS:
        return None
    accept_at = np.array([boundary.accept_time(count) for count in range(fatal)])
    reject_by = np.array([*(boundary.reject_by.get(count, 0.0) for count in range(1, fatal)), math.inf])
    hazards = np.random.default_rng(0).standard_exponential((runs, stations, fatal))
    lives = spec.time_for(hazards, spec.claim.required)
    totals = np.sort(lives.cumsum(axis=2).reshape(runs, -1))[:, :fatal] * stations
    comes_after_accept = totals > accept_at
    deciding_failure = (comes_after_accept | (totals <= reject_by)).argmax(axis=1)
    accepted = comes_after_accept[np.arange(runs), deciding_failure]
    return round(1 - accepted.mean(), 2), runs
