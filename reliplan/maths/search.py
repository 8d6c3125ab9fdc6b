"""Searches that always end. They stand in for scipy.optimize, which takes longer to import than they take to run."""

from collections.abc import Callable

from .rounding import Rounding, roundings


def least(holds: Callable[[int], bool], low: int, high: int) -> int | None:
    """The least whole number from low to high for which `holds` is true, given that it then stays true."""
    if low > high:
        return None
    failed, probe, step = low - 1, low, 1
    while not holds(probe):
        if probe == high:
            return None
        failed, probe, step = probe, min(probe + step, high), step * 2
    while probe - failed > 1:
        middle = (failed + probe) // 2
        failed, probe = (failed, middle) if holds(middle) else (middle, probe)
    return probe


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
    """Where a falling function crosses zero, or the nearer bound if it does not.

    It walks out from `start` to a bracket, then closes it by Chandrupatla's method.
    """
    b, fb = start, float(falling(start))
    a, fa = b, fb
    while (fa > 0) == (fb > 0):
        a, fa = b, fb
        b = min(max(a + (step if fa > 0 else -step), bounds[0]), bounds[1])
        if abs(fa) <= y_tolerance or b == a:
            return a
        fb, step = float(falling(b)), step * 2
    t = min(0.99, max(0.01, fa / (fa - fb)))
    for _ in range(200):
        x = a + t * (b - a)
        fx = float(falling(x))
        if abs(fx) <= y_tolerance:
            return x
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        tolerance = x_tolerance + 5e-16 * abs(a)
        if abs(b - a) < 2 * tolerance:
            break
        xi, phi, t = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
            t = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        t = min(max(t, tolerance / abs(b - a)), 1 - tolerance / abs(b - a))
    return a if fa <= 0 else b


def least_sized_plan(
    size: Callable[[int], float | None], fair: Callable[[int, float], bool], low: int, high: int
) -> tuple[int, float] | None:
    """The fewest allowed failures, and their whole number of units, that keep both risks.

    `size(c)` is the least test that keeps the consumer's risk, and `fair(c, size)` says whether the producer's is kept.
    Units come in steps, so a larger c can fail where a smaller one passed, and bisection would miss it. But a
    count that fails even with one unit fewer would fail with a fraction of a unit too, and so would all below it.
    """
    start = least(lambda c: (units := size(c)) is None or units - 1 <= c or fair(c, units - 1), low, high)
    return None if start is None else _first_fair(size, fair, start, high, growth=1)


def _first_fair(
    size: Callable[[int], float | None], fair: Callable[[int, float], bool], low: int, high: int, growth: int
) -> tuple[int, float] | None:
    """Each further failure adds at least `growth` to the size, so skip each count that is too few even at that."""
    failures: int | None = low
    while failures is not None and (found := size(failures)) is not None:
        if fair(failures, found):
            return failures, found
        base = found - growth * failures
        failures = least(lambda more: fair(more, base + growth * more), failures + 1, high)  # noqa: B023 - used at once
    return None


def least_timed_plan(
    time: Callable[[int], float], fair: Callable[[int, float], bool], resolution: float | None, low: int, high: int
) -> tuple[int, float] | None:
    """The fewest allowed failures, and their rounded time, that keep both risks.

    `time(c)` is the exact time that keeps the consumer's risk, and `fair(c, time)` says whether the producer's is kept.
    """
    times: dict[int, float] = {}

    def solved(failures: int) -> float:
        if failures not in times:
            times[failures] = time(failures)
        return times[failures]

    failures = least(lambda count: fair(count, solved(count)), low, high)
    if failures is None:
        return None
    for rounding in roundings(resolution):
        rounded = rounding.up(solved(failures))
        if rounded == solved(failures) or fair(failures, rounded):
            return failures, rounded
    return _first_fair(lambda count: Rounding(resolution).up(solved(count)), fair, failures, high, growth=0)
