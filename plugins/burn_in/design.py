"""The stop-time table, merged into bands when it would be long, and the count at which to hold the batch."""

import math

import numpy as np

from reliplan.plugin import MAX_UNITS, Array, NoTest, SpecError, binomial_cdf, binomial_pmf, binomial_sf, least

from .model import BurnInPlan, BurnInSpec, StopTime
from .probability import risk_without_burn_in, stop_hazard

_MOST_ROWS = 100
_MOST_CANDIDATES = 3000
_HOLD_CHANCE = 0.001


def find_plan(spec: BurnInSpec) -> BurnInPlan | NoTest:
    """Work out whichever of the stop times and the hold count the spec does not give."""
    risk = risk_without_burn_in(spec)
    if spec.claim.meets_consumer_risk(risk) and not spec.test.stop_times:
        return NoTest.by_prior(spec.claim, risk)
    return BurnInPlan(stop_times=spec.test.stop_times or _table(spec), hold_at=spec.test.hold_at or _hold_at(spec))


def _hold_at(spec: BurnInSpec) -> int:
    """The least count that the assumed fraction would reach less than once in a thousand batches."""
    size = spec.lot.size

    def is_rare(failures: int) -> bool:
        return bool(binomial_sf(failures - 1, size, spec.prior.defective_fraction) < _HOLD_CHANCE)

    return least(is_rare, 1, size) or size + 1


def _table(spec: BurnInSpec) -> tuple[StopTime, ...]:
    """A row for each fall in the rounded stop time or, if those are too many, for each band."""
    rounding = spec.test.rounding
    release_at = _failures_that_release(spec)
    unrounded = rounding.resolution == 0
    if unrounded and release_at > MAX_UNITS:
        raise SpecError(
            "test.time_resolution", f"is 0, which needs {release_at} stop times. Remove it, to merge them into bands."
        )
    if unrounded or release_at <= _MOST_CANDIDATES:
        counts = np.arange(release_at, dtype=np.float64)
    else:
        counts = _grid(spec, release_at)

    hazards = stop_hazard(spec, counts)
    times = np.minimum.accumulate([rounding.up(time) for time in spec.time_for(hazards).tolist()])
    rows = np.flatnonzero(np.diff(times, prepend=np.inf)).tolist()
    if len(rows) >= _MOST_ROWS and not unrounded:
        rows = _band_starts(spec, counts, hazards)

    stops = [StopTime(failures_from=0, time=float(times[0]))]
    for row in rows[1:]:
        time = float(times[row])
        start = int(counts[row])
        if time < stops[-1].time:
            if rounding.resolution and start > counts[row - 1] + 1:  # The time may have fallen between two candidates.
                start = _first_within(spec, time, stops[-1].failures_from + 1, start)
            stops.append(StopTime(failures_from=start, time=time))
    if stops[-1].time:
        stops.append(StopTime(failures_from=release_at, time=0.0))
    return tuple(stops)


def _failures_that_release(spec: BurnInSpec) -> int:
    """The least count whose stop time is 0."""

    def releases(failures: int) -> bool:
        return spec.claim.meets_consumer_risk(risk_without_burn_in(spec, failures))

    return least(releases, 0, spec.lot.size) or 0


def _grid(spec: BurnInSpec, release_at: int) -> Array:
    """The failure counts at which a band may start, dense where the test is likely to end and where the time dives."""

    def is_past_median(failures: int) -> bool:
        failing = -spec.prior.defective_fraction * np.expm1(-stop_hazard(spec, failures))
        return bool(binomial_cdf(failures, spec.lot.size, failing) >= 0.5)

    last = release_at - 1
    likely = least(is_past_median, 0, last) or 0
    even = np.linspace(0, last, 1000)
    near_likely = likely + np.linspace(-7, 7, 1000) * math.sqrt(likely + 10)
    near_release = release_at - np.geomspace(1, release_at, 300)
    counts = np.round(np.concatenate((even, near_likely, near_release)))
    return np.unique(np.clip(counts, 0, last))


def _band_starts(spec: BurnInSpec, counts: Array, hazards: Array) -> list[int]:
    """Half of the bands share the whole fall in time. Half go where the test is likely to end, to keep it short."""
    falls = -np.diff(spec.time_for(hazards))
    ending = binomial_pmf(counts, spec.lot.size, -spec.prior.defective_fraction * np.expm1(-hazards))[1:]
    # Bands whose widths go as 1 / sqrt(chance * slope) lose the least expected time.
    costs = np.sqrt(ending * falls * np.diff(counts))
    progress = np.cumsum(np.append(0, falls / falls.sum() + np.nan_to_num(costs / costs.sum())))
    marks = np.linspace(0, progress[-1], _MOST_ROWS - 1, endpoint=False)
    return sorted(set(np.searchsorted(progress, marks).tolist()))


def _first_within(spec: BurnInSpec, time: float, low: int, high: int) -> int:
    """The least count from low to high whose exact stop time is at most this one."""
    return least(lambda failures: bool(spec.time_for(stop_hazard(spec, failures)) <= time), low, high) or high
