"""Searches that always end.

They stand in for scipy.optimize: the root finder measured faster than scipy's, and importing that package takes
longer than a whole design.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .rounding import Rounding, roundings

Array = NDArray[np.float64]
_MOST_ITERATIONS = 200


def least(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """Find the least whole number that passes a test.

    It doubles its step from `low` until the test holds, and then bisects, so a small answer is found quickly however
    large `high` is.

    Args:
        holds: The test. Once true, it must stay true for every greater number.
        low: The least that may be tried.
        high: The most that may be tried.

    Returns:
        The least number from `low` to `high` that passes, or None if none does.
    """
    if low > high:
        return None
    failed = low - 1
    probe = low
    step = 1
    while not holds(probe):
        if probe == high:
            return None
        failed = probe
        probe = min(probe + step, high)
        step *= 2
    passed = probe
    while passed - failed > 1:
        middle = (failed + passed) // 2
        if holds(middle):
            passed = middle
        else:
            failed = middle
    return passed


def most_failures(is_safe: Callable[[int], bool], high: int) -> int | None:
    """The most failures that a test of a fixed size may allow.

    Args:
        is_safe: Whether allowing that many failures keeps the consumer's risk. Once false, it must stay false.
        high: The most that may be tried.

    Returns:
        The greatest safe number from 0 to `high`, or None if even 0 is not safe.
    """
    first_unsafe = least(lambda failures: not is_safe(failures), 0, high)
    if first_unsafe is None:
        return high
    if first_unsafe == 0:
        return None
    return first_unsafe - 1


def find_root(
    falling: Callable[[float], float],
    start: float,
    *,
    step: float = 1.0,
    bounds: tuple[float, float] = (-700.0, 700.0),
    x_tolerance: float = 1e-14,
    y_tolerance: float = 0.0,
) -> float:
    """Find where a falling function crosses zero.

    It walks out from `start`, doubling its step, until the sign changes. Then it closes that bracket by Chandrupatla's
    method: inverse quadratic interpolation where the last three points make that safe, and bisection elsewhere.

    Source: Chandrupatla, "A new hybrid quadratic/bisection algorithm for finding the zero of a nonlinear function
    without using derivatives", Advances in Engineering Software 28(3), 145-149, doi:10.1016/s0965-9978(96)00051-8.

    Args:
        falling: A function that is positive below its root and negative above it.
        start: A first guess.
        step: The first step away from the guess.
        bounds: The least and the most to try. The default suits a logarithm, whose exp() is then finite.
        x_tolerance: Stop when the bracket is narrower than about twice this.
        y_tolerance: Stop at a point where the function is this close to zero.

    Returns:
        A point within `y_tolerance`, or else the end of the last bracket at which the function is not positive. If
        the function does not cross zero within the bounds, the bound that the walk reached.

    Raises:
        ValueError: The function gave NaN.
    """
    lowest, highest = bounds
    here = start
    value_here = _value_of(falling, here)
    while True:
        if value_here > 0:
            ahead = here + step
        else:
            ahead = here - step
        ahead = min(max(ahead, lowest), highest)
        if abs(value_here) <= y_tolerance or ahead == here:
            return here
        value_ahead = _value_of(falling, ahead)
        if (value_here > 0) != (value_ahead > 0):
            return _chandrupatla(falling, here, value_here, ahead, value_ahead, x_tolerance, y_tolerance)
        here = ahead
        value_here = value_ahead
        step *= 2


def _value_of(function: Callable[[float], float], x: float) -> float:
    value = float(function(x))
    if math.isnan(value):
        raise ValueError(f"the function to search gave NaN at {x}")
    return value


def highest(function: Callable[[float], float], low: float, high: float) -> float:
    """Find the greatest value of a smooth function of a positive number.

    It tries a geometric grid, and then closes in on each of the grid's peaks by golden-section search.

    Args:
        function: It may have several peaks, but none narrower than the grid.
        low: The least number to try.
        high: The greatest.
    """
    count = max(9, math.ceil(12 * math.log(high / low)))
    grid = [low * (high / low) ** (place / count) for place in range(count)] + [high]
    values = [_value_of(function, x) for x in grid]
    best = max(values)
    for place, value in enumerate(values):
        before, after = max(place - 1, 0), min(place + 1, count)
        neighbours = values[before : after + 1]
        if value < max(neighbours) or value == min(neighbours):
            continue
        is_an_end = place in (0, count)
        just_inside = grid[place] * (1 + 1e-6 if place == 0 else 1 - 1e-6)
        if not is_an_end or _value_of(function, just_inside) > value:
            best = max(best, _peak(function, grid[before], grid[after]))
    return best


def invert(function: Callable[[Array], Array], targets: Array, *, rises: bool, most: float = 1e300) -> Array:
    """Where a function of a positive number reaches each of some values, to the last digit, by bisection."""
    # Positive floats are in the same order as their bits, so 64 halvings reach neighbours.
    low = np.zeros(targets.shape, np.int64)
    high = np.full(targets.shape, most).view(np.int64)
    for _ in range(64):
        middle = np.asarray(low + (high - low) // 2)
        is_past = (function(middle.view(np.float64)) >= targets) == rises
        low = np.where(is_past, low, middle)
        high = np.where(is_past, middle, high)
    return high.view(np.float64)


def _peak(function: Callable[[float], float], low: float, high: float) -> float:
    share = (math.sqrt(5) - 1) / 2
    left, right = high - share * (high - low), low + share * (high - low)
    at_left, at_right = _value_of(function, left), _value_of(function, right)
    while high - low > 1e-7 * high:  # Near a peak, the value then moves by about 1e-14.
        if at_left < at_right:
            low, left, at_left = left, right, at_right
            right = low + share * (high - low)
            at_right = _value_of(function, right)
        else:
            high, right, at_right = right, left, at_left
            left = high - share * (high - low)
            at_left = _value_of(function, left)
    return max(at_left, at_right)


def _chandrupatla(
    function: Callable[[float], float], a: float, fa: float, b: float, fb: float, x_tolerance: float, y_tolerance: float
) -> float:
    """Close a bracket on its root.

    `a` is the newest end of the bracket, `b` is the other, and `c` is the end that was last dropped. `fa`, `fb` and
    `fc` are the function's values there. The next point is the share `t` of the way from `a` to `b`.
    """
    t = min(0.99, max(0.01, fa / (fa - fb)))  # With only two points, start from the secant.
    for _ in range(_MOST_ITERATIONS):
        x = a + t * (b - a)
        fx = _value_of(function, x)
        if abs(fx) <= y_tolerance:
            return x
        if (fx > 0) == (fa > 0):
            c = a
            fc = fa
        else:
            c = b
            fc = fb
            b = a
            fb = fa
        a = x
        fa = fx

        width = abs(b - a)
        tolerance = x_tolerance + 5e-16 * abs(a)
        if width < 2 * tolerance:
            break

        xi = (a - b) / (c - b)
        phi = (fa - fb) / (fc - fb)
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
            t = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            t = 0.5
        margin = tolerance / width  # A point on top of an end would not shrink the bracket.
        t = min(max(t, margin), 1 - margin)
    return a if fa <= 0 else b


def least_sized_plan(
    size: Callable[[int], float | None], fair: Callable[[int, float], bool], low: int, high: int
) -> tuple[int, float] | None:
    """Find the fewest allowed failures, and their whole number of units, that keep both risks.

    Units come in steps, so a larger count of failures can fail where a smaller one passed, and bisection would miss
    it. But a count that fails even with one unit fewer would fail with a fraction of a unit too, and so would all
    below it. So bisection finds where to start, and the search goes up from there.

    Args:
        size: The fewest units that keep the consumer's risk with that many failures allowed, or None if none do.
        fair: Whether that many failures and that many units keep the producer's risk.
        low: The fewest failures that may be tried.
        high: The most failures that may be tried.

    Returns:
        The allowed failures and the units, or None if no plan keeps both risks.
    """

    def is_not_ruled_out(failures: int) -> bool:
        units = size(failures)
        if units is None or units - 1 <= failures:
            return True
        return fair(failures, units - 1)

    start = least(is_not_ruled_out, low, high)
    if start is None:
        return None
    return _first_fair(size, fair, start, high, growth=1)


def _first_fair(
    size: Callable[[int], float | None], fair: Callable[[int, float], bool], low: int, high: int, growth: int
) -> tuple[int, float] | None:
    """The first count of failures from `low` that is fair at its own size, and that size."""

    def next_candidate(failures: int, needed: float) -> int | None:
        # Each further failure adds at least `growth` to the size, so skip each count that is too few even at that.
        base = needed - growth * failures
        return least(lambda more: fair(more, base + growth * more), failures + 1, high)

    candidate: int | None = low
    while candidate is not None:
        needed = size(candidate)
        if needed is None:
            return None
        if fair(candidate, needed):
            return candidate, needed
        candidate = next_candidate(candidate, needed)
    return None


def least_timed_plan(
    time: Callable[[int], float], fair: Callable[[int, float], bool], resolution: float | None, low: int, high: int
) -> tuple[int, float] | None:
    """Find the fewest allowed failures, and their rounded time, that keep both risks.

    Rounding a time up keeps the consumer's risk but can lose the producer's. Then more digits are kept or, if the
    user set the resolution, more failures are allowed.

    Args:
        time: The exact time that keeps the consumer's risk with that many failures allowed.
        fair: Whether that many failures and that time keep the producer's risk.
        resolution: The spec's `time_resolution`, as for `roundings`.
        low: The fewest failures that may be tried.
        high: The most failures that may be tried.

    Returns:
        The allowed failures and the rounded time, or None if no plan keeps both risks.
    """
    exact_time = cache(time)
    failures = least(lambda count: fair(count, exact_time(count)), low, high)
    if failures is None:
        return None
    for rounding in roundings(resolution):
        rounded = rounding.up(exact_time(failures))
        if rounded == exact_time(failures) or fair(failures, rounded):
            return failures, rounded
    return _first_fair(lambda count: Rounding(resolution).up(exact_time(count)), fair, failures, high, growth=0)
