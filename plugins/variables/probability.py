"""The chance that n normal values pass "mean - k s and mean + k s are within the limits", and the exact factors.

Distances are in standard deviations: `near` and `far` are those from the true mean to the two limits, and `far` is
infinite if there is only one. The sample's mean and its s are independent, so each chance is one integral over s.
"""

import math

import numpy as np

from reliplan.plugin import Array, find_root, floats, integrate, special

from .model import VariablesSpec

_TAILS = floats([1e-18, 1e-9, 1e-4, 0.05, 0.5])
_AROUND_A_STEP = floats([-8, -2, 0, 2, 8])
_NO_LIMIT = 1e100


def _passes_given_s(units: int, k: float, near: Array, far: Array, s: Array | float) -> Array:
    root = math.sqrt(units)
    return floats(np.maximum(0, special.ndtr(root * (near - k * s)) - special.ndtr(root * (k * s - far))))


def passes(units: int, k: float, near: Array, far: Array, *, is_std_known: bool) -> Array:
    """The chance of acceptance. With one limit it is P(t' ≥ k √n), for noncentral t with noncentrality near × √n."""
    near, far = (np.clip(each, -_NO_LIMIT, _NO_LIMIT)[:, None] for each in (near, far))
    if is_std_known:
        return _passes_given_s(units, k, near, far, 1.0)[:, 0]
    half = (units - 1) / 2  # half × s² is gamma distributed, with this shape.
    quantiles = np.sqrt(np.append(special.gammaincinv(half, _TAILS), special.gammainccinv(half, _TAILS[:-1])) / half)
    slope = k or 1e-9
    steps = np.hstack([(near + _AROUND_A_STEP / math.sqrt(units)) / slope, (near + far) / (2 * slope)])
    edges = np.hstack([np.tile(quantiles, (len(near), 1)), np.clip(steps, quantiles.min(), quantiles.max())])

    def density(s: Array) -> Array:
        return floats(np.exp((2 * half - 1) * np.log(s) - half * (s * s - 1)))

    edges.sort()
    # Dividing by the density's own integral saves its constant, which would lose digits for many units.
    weighted = integrate(lambda s: density(s) * _passes_given_s(units, k, near, far, s), edges)
    return floats(np.minimum(1, weighted / integrate(density, edges)))


def distances(spec: VariablesSpec, reliability: Array) -> tuple[Array, Array]:
    """`near` and `far` for each reliability. Two limits have the process centred, unless its spread is known."""
    width, std = spec.measurement.width, spec.measurement.known_std
    if width is None:
        return floats(special.ndtri(reliability)), np.full(len(reliability), math.inf)
    if std is None:
        half_width = floats(-special.ndtri((1 - reliability) / 2))
        return half_width, half_width
    near = floats([_near_for(each, width / std) for each in reliability.tolist()])
    return near, width / std - near


def _near_for(reliability: float, width: float) -> float:
    """With a known spread only the mean can move. A reliability that even a centred process lacks gets the centre."""

    def excess(near: float) -> float:
        return float(special.ndtr(-near) + special.ndtr(near - width)) - (1 - reliability)

    centre = min(width / 2, 40)
    return width / 2 if excess(centre) >= 0 else find_root(excess, centre, bounds=(-40, centre))


def oc(spec: VariablesSpec, units: int, k: float, reliability: Array) -> Array:
    return passes(units, k, *distances(spec, reliability), is_std_known=spec.measurement.known_std is not None)


def worst_oc(spec: VariablesSpec, units: int, k: float, reliability: float) -> float:
    """The highest chance of acceptance at this reliability, wherever the mean lies between two limits."""
    if spec.measurement.width is None or spec.measurement.known_std:
        return float(oc(spec, units, k, floats([reliability]))[0])
    low, high = math.log(1e-16), math.log(0.5)  # The share of the defectives that are beyond the far limit.
    best = 0.0
    for _ in range(3):
        log_shares = np.linspace(low, high, 25)
        beyond_far = np.exp(log_shares) * (1 - reliability)
        near, far = -special.ndtri(1 - reliability - beyond_far), -special.ndtri(beyond_far)
        chances = passes(units, k, near, far, is_std_known=False)
        peak = int(chances.argmax())
        best = max(best, float(chances[peak]))
        low, high = log_shares[max(0, peak - 1)], log_shares[min(24, peak + 1)]
    return best


def exact_factor(spec: VariablesSpec, units: int) -> float:
    """The tolerance factor for the requirement: one-sided or two-sided, as there are one limit or two."""
    reliability, risk = spec.claim.required, spec.claim.consumer_risk
    is_two_sided, is_std_known = spec.measurement.width is not None, spec.measurement.known_std is not None
    if is_std_known and is_two_sided:
        return float(_half_width(floats([-special.ndtri(risk / 2) / math.sqrt(units)]), reliability)[0])
    if is_std_known:
        return float(special.ndtri(reliability) - special.ndtri(risk) / math.sqrt(units))
    if is_two_sided:
        return _two_sided_factor(units, reliability, risk)

    def excess(stretched_k: float) -> float:
        return float(oc(spec, units, math.sinh(stretched_k), floats([reliability]))[0]) - risk

    return math.sinh(find_root(excess, math.asinh(special.ndtri(reliability)), step=0.3, bounds=(-35, 35)))


def _half_width(offsets: Array, reliability: float) -> Array:
    """The half-width of the interval that holds this share of a standard normal law, when centred at each offset."""
    low = np.zeros_like(offsets)
    high = offsets - special.ndtri((1 - reliability) / 2)
    for _ in range(60):
        middle = (low + high) / 2
        is_enough = special.ndtr(offsets - middle) + special.ndtr(-offsets - middle) <= 1 - reliability
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return floats(high)


def _two_sided_factor(units: int, reliability: float, risk: float) -> float:
    """The k at which mean ± k s holds less than the reliability just as often as the risk.

    With the mean off by x / √n, that happens if k s is less than the half-width for that offset.
    """
    half = (units - 1) / 2
    edges = floats([0, 1, 2, 4, 9])
    widths: list[Array] = []

    def excess(log_k: float) -> float:
        def too_narrow(x: Array) -> Array:
            if not widths:  # The nodes are the same for every k.
                widths.append(_half_width(x / math.sqrt(units), reliability))
            chance = special.gammainc(half, half * (widths[0] / math.exp(log_k)) ** 2)
            return floats(chance * np.exp(-x * x / 2) * math.sqrt(2 / math.pi))

        return float(integrate(too_narrow, edges)) - risk

    return math.exp(find_root(excess, 1, step=0.3, bounds=(-35, 35)))
