"""Count distributions over arrays, accurate for lots of millions, without the import time of scipy.stats."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import special

Array = NDArray[np.float64]
"""A numpy array of floats, of any shape."""

_STIRLING_FROM = 30
_CHUNK = 10**4


def floats(values: ArrayLike) -> Array:
    """Make an `Array`.

    Args:
        values: A number, a sequence of numbers or an array.

    Returns:
        The values as 64-bit floats. An array that already is one is not copied.
    """
    return np.asarray(values, dtype=np.float64)


def _stirling_tail(x: Array) -> Array:
    """The end of Stirling's series for ln Γ(x): 1/(12x) - 1/(360x³) + 1/(1260x⁵) - 1/(1680x⁷)."""
    square = 1 / (x * x)
    return floats((1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / x)


def log_rising(start: ArrayLike, length: ArrayLike) -> Array:
    """ln Γ(start + length) - ln Γ(start).

    Subtracting the two would lose eight digits at ten million, so for a large start their Stirling series are
    subtracted term by term.
    """
    x = floats(start)
    n = floats(length)
    large = np.maximum(x, _STIRLING_FROM)
    stirling = (large - 0.5) * np.log1p(n / large) + n * (np.log(large + n) - 1)
    stirling += _stirling_tail(large + n) - _stirling_tail(large)
    direct = special.gammaln(x + n) - special.gammaln(x)
    return floats(np.where(x < _STIRLING_FROM, direct, stirling))


def _log_choose(total: Array, chosen: Array) -> Array:
    """ln C(total, chosen), which is -inf if `chosen` is not from 0 to `total`."""
    fewer = np.minimum(chosen, total - chosen)
    safe = np.maximum(fewer, 0)
    ways = log_rising(np.maximum(total - safe, 0) + 1, safe) - special.gammaln(safe + 1)
    return np.where(fewer < 0, -np.inf, ways)


def binomial_pmf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    """The chance of exactly k failures in n independent units: C(n, k) p^k (1 - p)^(n - k).

    Args:
        failures: k.
        units: n.
        fraction: p, the chance that one unit fails.

    Returns:
        The chances, with the arguments broadcast together. They are 0 where k is not from 0 to n.
    """
    k = floats(failures)
    n = floats(units)
    log_failing = special.xlogy(np.maximum(k, 0), fraction)
    log_passing = special.xlog1py(np.maximum(n - k, 0), -floats(fraction))
    return floats(np.exp(_log_choose(n, k) + (log_failing + log_passing)))


def binomial_cdf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    """The chance of at most k failures in n independent units: 1 - I_p(k + 1, n - k).

    I is the regularised incomplete beta function.

    Args:
        failures: k.
        units: n.
        fraction: p, the chance that one unit fails.

    Returns:
        The chances, with the arguments broadcast together. They are 0 where k < 0, and 1 where k >= n.
    """
    k = floats(failures)
    n = floats(units)
    chance = special.betaincc(np.maximum(k, 0) + 1, np.maximum(n - k, 1), fraction)
    chance = np.where(k >= n, 1.0, chance)
    return np.where(k < 0, 0.0, chance)


def binomial_sf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    """The chance of more than k failures in n independent units: I_p(k + 1, n - k).

    I is the regularised incomplete beta function. A tiny chance keeps the digits that 1 - `binomial_cdf` would lose.

    Args:
        failures: k.
        units: n.
        fraction: p, the chance that one unit fails.

    Returns:
        The chances, with the arguments broadcast together. They are 1 where k < 0, and 0 where k >= n.
    """
    k = floats(failures)
    n = floats(units)
    chance = special.betainc(np.maximum(k, 0) + 1, np.maximum(n - k, 1), fraction)
    chance = np.where(k >= n, 0.0, chance)
    return np.where(k < 0, 1.0, chance)


def hypergeometric_pmf(failures: ArrayLike, units: ArrayLike, defectives: ArrayLike, lot: int) -> Array:
    """The chance of exactly this many defectives in a sample from a lot."""
    # The law is symmetric in the sample and the defectives; choosing the smaller keeps the logarithms small.
    few = floats(np.minimum(units, defectives))
    many = floats(np.maximum(units, defectives))
    k = floats(failures)
    log_ways = _log_choose(many, k) + _log_choose(lot - many, few - k)
    return floats(np.exp(log_ways - _log_choose(floats(lot), few)))


def hypergeometric_tails(failures: int, units: int, defectives: int, lot: int) -> tuple[float, float]:
    """Both tails of the number of defectives in a sample drawn without replacement.

    The chance of k is C(D, k) C(N - D, n - k) / C(N, n). Each term comes from the one before by their ratio, and
    terms more than 10 standard deviations and 60 counts from the mean are left out.

    Args:
        failures: The count at which the tails part.
        units: n, the size of the sample.
        defectives: D, the defectives in the lot.
        lot: N, the size of the lot.

    Returns:
        The chance of at most `failures` defectives, and the chance of more.
    """
    mean = units * defectives / lot
    deviation = math.sqrt(mean * (1 - defectives / lot) * (1 - units / lot))
    reach = 10 * deviation + 60
    low = max(0, units + defectives - lot, int(mean - reach))
    high = min(units, defectives, int(mean + reach))

    k = np.arange(low, high, dtype=np.float64)
    ratios = (units - k) * (defectives - k) / ((k + 1) * (lot - units - defectives + k + 1))
    log_weights = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    weights = np.exp(log_weights - log_weights.max())

    first_above = max(0, failures + 1 - low)
    below = float(weights[:first_above].sum())
    above = float(weights[first_above:].sum())
    return below / (below + above), above / (below + above)


def beta_binomial_log_pmf(failures: ArrayLike, units: ArrayLike, alpha: float, beta: float) -> Array:
    """The log chance of exactly k failures in n units, when the defective fraction is Beta(α, β).

    The chance is C(n, k) B(α + k, β + n - k) / B(α, β), where B is the beta function.

    Args:
        failures: k.
        units: n.
        alpha: α, the prior's weight on failures.
        beta: β, the prior's weight on successes.

    Returns:
        The natural logarithms, with k and n broadcast together. They are -inf where k is not from 0 to n.
    """
    n = floats(units)
    k = np.clip(floats(failures), 0, n)
    log_beta_ratio = log_rising(alpha, k) + log_rising(beta, alpha) - log_rising(beta + n - k, alpha + k)
    return _log_choose(n, floats(failures)) + log_beta_ratio


def beta_binomial_pmfs(last: int, units: int, alpha: float, beta: float) -> Iterator[Array]:
    """The chances of 0 to `last` failures, in chunks. Each chunk runs on by ratios from one exact value."""
    for start in range(0, last + 1, _CHUNK):
        k = np.arange(start, min(start + _CHUNK - 1, last), dtype=np.float64)
        ratios = (units - k) * (alpha + k) / ((k + 1) * (beta + units - k - 1))
        log_growth = np.append(0, np.cumsum(np.log(ratios)))
        yield np.exp(beta_binomial_log_pmf(start, units, alpha, beta) + log_growth)


def beta_binomial_cdf(failures: int, units: int, alpha: float, beta: float) -> float:
    """The chance of at most k failures in n units, when the defective fraction is Beta(α, β).

    Args:
        failures: k.
        units: n.
        alpha: α, the prior's weight on failures.
        beta: β, the prior's weight on successes.

    Returns:
        The sum of C(n, j) B(α + j, β + n - j) / B(α, β) for j from 0 to k, where B is the beta function.
    """
    if failures >= units:
        return 1.0
    chunks = beta_binomial_pmfs(failures, units, alpha, beta)
    return min(1.0, sum(float(chunk.sum()) for chunk in chunks))
