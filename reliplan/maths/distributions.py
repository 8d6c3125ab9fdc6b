"""Count distributions over arrays, accurate for lots of millions, without the import time of scipy.stats."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import special

Array = NDArray[np.float64]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def _stirling_tail(x: Array) -> Array:
    square = 1 / (x * x)
    return floats((1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / x)


def log_rising(start: ArrayLike, length: ArrayLike) -> Array:
    """ln Γ(start + length) - ln Γ(start). Subtracting the two would lose eight digits at ten million."""
    x, n = floats(start), floats(length)
    large = np.maximum(x, 30)
    stirling = (large - 0.5) * np.log1p(n / large) + n * (np.log(large + n) - 1)
    stirling += _stirling_tail(large + n) - _stirling_tail(large)
    return floats(np.where(x < 30, special.gammaln(x + n) - special.gammaln(x), stirling))


def _log_choose(total: Array, chosen: Array) -> Array:
    fewer = np.minimum(chosen, total - chosen)
    safe = np.maximum(fewer, 0)
    ways = log_rising(np.maximum(total - safe, 0) + 1, safe) - special.gammaln(safe + 1)
    return np.where(fewer < 0, -np.inf, ways)


def binomial_pmf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    k, n = floats(failures), floats(units)
    odds = special.xlogy(np.maximum(k, 0), fraction) + special.xlog1py(np.maximum(n - k, 0), -floats(fraction))
    return floats(np.exp(_log_choose(n, k) + odds))


def binomial_cdf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    """The chance of at most this many failures."""
    k, n = floats(failures), floats(units)
    inner = special.betaincc(np.maximum(k, 0) + 1, np.maximum(n - k, 1), fraction)
    return np.where(k < 0, 0.0, np.where(k >= n, 1.0, inner))


def binomial_sf(failures: ArrayLike, units: ArrayLike, fraction: ArrayLike) -> Array:
    """The chance of more than this many failures."""
    k, n = floats(failures), floats(units)
    inner = special.betainc(np.maximum(k, 0) + 1, np.maximum(n - k, 1), fraction)
    return np.where(k < 0, 1.0, np.where(k >= n, 0.0, inner))


def hypergeometric_pmf(failures: ArrayLike, units: ArrayLike, defectives: ArrayLike, lot: int) -> Array:
    # The law is symmetric in the sample and the defectives; choosing the smaller keeps the logarithms small.
    k, few, many = floats(failures), floats(np.minimum(units, defectives)), floats(np.maximum(units, defectives))
    return floats(np.exp(_log_choose(many, k) + _log_choose(lot - many, few - k) - _log_choose(floats(lot), few)))


def hypergeometric_tails(failures: int, units: int, defectives: int, lot: int) -> tuple[float, float]:
    """The chances of at most, and of more than, this many defectives in a sample from a lot."""
    mean = units * defectives / lot
    reach = 10 * math.sqrt(mean * (1 - defectives / lot) * (1 - units / lot)) + 60
    low, high = max(0, units + defectives - lot, int(mean - reach)), min(units, defectives, int(mean + reach))
    k = np.arange(low, high, dtype=np.float64)
    ratios = (units - k) * (defectives - k) / ((k + 1) * (lot - units - defectives + k + 1))
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    weights = np.exp(logs - logs.max())
    below, above = (float(part.sum()) for part in np.split(weights, [max(0, failures + 1 - low)]))
    return below / (below + above), above / (below + above)


def beta_binomial_log_pmf(failures: ArrayLike, units: ArrayLike, alpha: float, beta: float) -> Array:
    """The log chance of this many failures when the defective fraction is Beta(alpha, beta)."""
    n = floats(units)
    k = np.clip(floats(failures), 0, n)
    moments = log_rising(alpha, k) + log_rising(beta, alpha) - log_rising(beta + n - k, alpha + k)
    return _log_choose(n, floats(failures)) + moments


def beta_binomial_pmfs(last: int, units: int, alpha: float, beta: float) -> Iterator[Array]:
    """The chances of 0 to `last` failures, in chunks. Each chunk runs on by ratios from one exact value."""
    for start in range(0, last + 1, 10**4):
        k = np.arange(start, min(start + 10**4 - 1, last), dtype=np.float64)
        logs = np.cumsum(np.log((units - k) * (alpha + k) / ((k + 1) * (beta + units - k - 1))))
        yield np.exp(beta_binomial_log_pmf(start, units, alpha, beta) + np.append(0, logs))


def beta_binomial_cdf(failures: int, units: int, alpha: float, beta: float) -> float:
    if failures >= units:
        return 1.0
    return min(1.0, sum(float(chunk.sum()) for chunk in beta_binomial_pmfs(failures, units, alpha, beta)))
