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
    """Multiples of `resolution`; `digits` significant digits if it is None; no rounding if it is 0."""

    resolution: float | None = None
    digits: int = 4

    def up(self, value: float) -> float:
        return self._to(value, 1 - _NOISE, ROUND_CEILING)

    def down(self, value: float) -> float:
        return self._to(value, 1 + _NOISE, ROUND_FLOOR)

    def nearest(self, value: float) -> float:
        return self._to(value, 1, ROUND_HALF_EVEN)

    def _to(self, value: float, nudge: float, direction: str) -> float:
        if not value <= 1e29:
            raise SpecError("requirement", "needs a test longer than 1e29 time units. Relax it, or test more units.")
        value = max(value, 1e-30) if value > 0 else 0.0
        if self.resolution == 0:
            return float(value)
        amount = Decimal(repr(float(value) * nudge))
        if self.resolution is None:
            return float(Context(prec=self.digits, rounding=direction).plus(amount))
        step = Decimal(repr(self.resolution))
        return float(_WIDE.multiply(_WIDE.divide(amount, step).to_integral_value(direction), step))


def roundings(resolution: float | None) -> Iterator[Rounding]:
    """The roundings to try in turn until a plan keeps its risks: more digits, unless the user set the resolution."""
    if resolution is None:
        yield from (Rounding(digits=digits) for digits in range(4, 14))
    yield Rounding(resolution or 0)
