"""The stop-time table, merged into bands when it would be long."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reliplan.plugin import MAX_UNITS, Array, SpecError, binomial_cdf, binomial_pmf, binomial_sf, floats, least, special

from .model import BurnInSpec, StopTime

_MOST_ROWS = 100


def _hazard(spec: BurnInSpec, failures: ArrayLike) -> Array:
    """w(k): the y at which Binomial(N - k, π) is at most d with the confidence, where π = p e^-y / (1 - p + p e^-y)."""
    d, p = spec.requirement.max_defectives, spec.prior.defective_fraction
    allowed = special.betaincinv(d + 1, spec.lot.size - floats(failures) - d, spec.claim.consumer_risk)
    return floats(np.maximum(0, special.logit(p) - special.logit(allowed)))


def risk_without_burn_in(spec: BurnInSpec, failures: int = 0) -> float:
    return float(binomial_sf(spec.requirement.max_defectives, spec.lot.size - failures, spec.prior.defective_fraction))


def hold_at(spec: BurnInSpec) -> int:
    """The least k that the assumed fraction would reach less than once in a thousand batches."""
    size, p = spec.lot.size, spec.prior.defective_fraction
    return least(lambda k: bool(binomial_sf(k - 1, size, p) < 0.001), 1, size) or size + 1


def _candidates(spec: BurnInSpec, done: int) -> Array:
    """The failure counts at which a band may start: all of them, or a grid that is dense where it matters."""
    if done <= 3000:
        return np.arange(done, dtype=np.float64)
    size, p = spec.lot.size, spec.prior.defective_fraction
    likely = least(lambda k: bool(binomial_cdf(k, size, -p * np.expm1(-_hazard(spec, k))) >= 0.5), 0, done - 1) or 0
    grids = (
        np.linspace(0, done - 1, 1000),
        likely + np.linspace(-7, 7, 1000) * math.sqrt(likely + 10),
        done - np.geomspace(1, done, 300),
    )
    return np.unique(np.clip(np.round(np.concatenate(grids)), 0, done - 1))


def _band_starts(spec: BurnInSpec, counts: Array, hazards: Array) -> list[int]:
    """Half of the bands share the whole fall in time. Half go where the test is likely to end, to keep it short."""
    falls = -np.diff(spec.time_for(hazards))
    ending = binomial_pmf(counts, spec.lot.size, -spec.prior.defective_fraction * np.expm1(-hazards))[1:]
    # Bands whose widths go as 1 / sqrt(chance * slope) lose the least expected time.
    costs = np.sqrt(ending * falls * np.diff(counts))
    progress = np.cumsum(np.append(0, falls / falls.sum() + np.nan_to_num(costs / costs.sum())))
    marks = np.linspace(0, progress[-1], _MOST_ROWS - 1, endpoint=False)
    return sorted(set(np.searchsorted(progress, marks).tolist()))


def table(spec: BurnInSpec) -> tuple[StopTime, ...]:
    rounding = spec.test.rounding
    done = least(lambda k: spec.claim.meets_consumer_risk(risk_without_burn_in(spec, k)), 0, spec.lot.size) or 0
    unrounded = rounding.resolution == 0
    if unrounded and done > MAX_UNITS:
        raise SpecError(
            "test.time_resolution", f"is 0, which needs {done} stop times. Remove it, to merge them into bands."
        )
    counts = np.arange(done, dtype=np.float64) if unrounded else _candidates(spec, done)
    hazards = _hazard(spec, counts)
    times = np.minimum.accumulate([rounding.up(time) for time in spec.time_for(hazards).tolist()])
    rows = np.flatnonzero(np.diff(times, prepend=np.inf)).tolist()
    if len(rows) >= _MOST_ROWS and not unrounded:
        rows = _band_starts(spec, counts, hazards)
    stops = [StopTime(failures_from=0, time=float(times[0]))]
    for row in rows[1:]:
        time, start = float(times[row]), int(counts[row])
        if time < stops[-1].time:
            if rounding.resolution and start > counts[row - 1] + 1:  # The time may have fallen between two candidates.
                start = _first_within(spec, time, stops[-1].failures_from + 1, start)
            stops.append(StopTime(failures_from=start, time=time))
    return (*stops, StopTime(failures_from=done, time=0.0)) if stops[-1].time else tuple(stops)


def _first_within(spec: BurnInSpec, time: float, low: int, high: int) -> int:
    return least(lambda k: bool(spec.time_for(_hazard(spec, k)) <= time), low, high) or high
