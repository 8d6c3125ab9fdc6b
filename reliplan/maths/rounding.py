"""Rounding a plan's times to numbers that a clock can show."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

import attrs

from ..base.errors import SpecError

# A solver's 2000.0000000000002 is 2000, and must not become 2001.
_NOISE = 2e-15
_WIDE = Context(prec=40)


@attrs.frozen
class Rounding:
    """A way to round times. Each method takes a time and returns it rounded, or raises `SpecError` above 1e29.

    Args:
        resolution: Round to multiples of this. If it is None, round to `digits`. If it is 0, round nothing.
        digits: The significant digits to keep when there is no resolution.
    """

    resolution: float | None = None
    digits: int = 4

    def up(self, value: float) -> float:
        """The least round time that is at least `value`, float noise aside."""
        return self._to(value, 1 - _NOISE, ROUND_CEILING)

    def down(self, value: float) -> float:
        """The greatest round time that is at most `value`, float noise aside."""
        return self._to(value, 1 + _NOISE, ROUND_FLOOR)

    def nearest(self, value: float) -> float:
        """The round time nearest to `value`. A tie goes to the even one."""
        return self._to(value, 1, ROUND_HALF_EVEN)

    def _to(self, value: float, nudge: float, direction: str) -> float:
        if not value <= 1e29:  # Written so that NaN is refused too.
            raise SpecError("requirement", "needs a test longer than 1e29 time units. Relax it, or test more units.")
        if value > 0:
            value = max(value, 1e-30)
        else:
            value = 0.0
        if self.resolution == 0:
            return float(value)
        amount = Decimal(repr(float(value) * nudge))
        if self.resolution is None:
            return float(Context(prec=self.digits, rounding=direction).plus(amount))
        step = Decimal(repr(self.resolution))
        steps = _WIDE.divide(amount, step).to_integral_value(direction)
        return float(_WIDE.multiply(steps, step))


def roundings(resolution: float | None) -> Iterator[Rounding]:
    """The roundings to try in turn until a plan keeps its risks.

    Args:
        resolution: The spec's `time_resolution`, or None if the user set none.

    Yields:
        The user's resolution alone, if there is one. Otherwise 4 to 13 significant digits, and then no rounding.
    """
    if resolution is not None:
        yield Rounding(resolution or 0)
        return
    for digits in range(4, 14):
        yield Rounding(digits=digits)
    yield Rounding(0)
