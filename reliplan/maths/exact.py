"""Arithmetic on numbers as they were typed, where floats would miscount."""

from fractions import Fraction


def as_typed(value: float) -> Fraction:
    """Recover the decimal that was typed: in floats, floor(20 * (1 - 0.9)) is 1, not 2.

    Args:
        value: A finite number from a spec.

    Returns:
        The shortest decimal that reads as this float, exactly: 9/10 for 0.9.
    """
    return Fraction(repr(float(value)))


def complement(probability: float) -> float:
    """1 - probability, so that 0.9 gives 0.1 and not 0.09999999999999998."""
    return float(1 - as_typed(probability))


def meets(risk: float, limit: float | None) -> bool:
    """Whether a risk is within its limit, if it has one. Equal meets it, even when float error says otherwise."""
    return limit is None or bool(risk <= limit * (1 + 1e-10))
