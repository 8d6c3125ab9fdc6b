"""Arithmetic on numbers as they were typed, where floats would miscount."""

from fractions import Fraction


def as_typed(value: float) -> Fraction:
    """The decimal that was typed: in floats, floor(20 * (1 - 0.9)) is 1."""
    return Fraction(repr(float(value)))


def complement(probability: float) -> float:
    return float(1 - as_typed(probability))


def meets(risk: float, limit: float | None) -> bool:
    """Whether a risk is within its limit, if it has one. Equal meets it, even when float error says otherwise."""
    return limit is None or bool(risk <= limit * (1 + 1e-10))
