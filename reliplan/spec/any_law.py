"""The spec of a family that takes any life law, and a range of shapes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar

import attrs

from ..base.errors import SpecError
from ..base.wording import brief, listed, number
from ..maths.laws import LifeLaw, Loglogistic, Lognormal, Weibull
from .hints import unknown_value
from .keys import Range, given, key
from .life import AnySpec, LifeSpec
from .tables import Life, Shape

_Sigma = Annotated[float, Range(0.01, 10)]


class _Unstated(float):
    """A default that only the Weibull law may fall back on."""


@attrs.frozen
class AnyLife(Life):
    shape: Shape = key(
        "The known Weibull or loglogistic shape. A Weibull shape of 1 is the exponential life.", _Unstated(1)
    )
    distribution: str = key('The life law: "weibull", "lognormal" or "loglogistic".', "weibull")
    sigma: _Sigma | None = key("The known standard deviation of ln(life), for the lognormal law.", None)
    shape_range: tuple[Shape, ...] | None = key("The least and the greatest shape. The plan holds for all.", None)
    sigma_range: tuple[_Sigma, ...] | None = key("The least and the greatest sigma. The plan holds for all.", None)

    def canonical(self, keys: dict[str, Any]) -> dict[str, Any]:
        """These keys in one spelling, so that equal specs have equal fingerprints."""
        name = keys.pop("distribution", "weibull").lower()
        return keys if name == "weibull" else {**keys, "distribution": name}


def law_of(life: AnyLife, laws: Sequence[type[LifeLaw]]) -> LifeLaw:
    """The law that a [life] table names, at its best estimate. Raises SpecError if the table does not suit it."""
    by_name = {law.name: law for law in laws}
    law = by_name.get(life.distribution.lower())
    if law is None:
        choices = listed(f'"{name}"' for name in by_name)
        cure = unknown_value(life.distribution, by_name)
        raise SpecError("life.distribution", f'is "{brief(life.distribution)}"; it must be {choices}.{cure}')
    stated = given(life, "sigma", "sigma_range", "shape_range")
    if not isinstance(life.shape, _Unstated):
        stated.append("shape")
    for name in stated:
        if not name.startswith(law.parameter):
            problem = f'is not used when life.distribution is "{law.name}", whose parameter is {law.parameter}.'
            raise SpecError(f"life.{name}", f"{problem} Remove it, or name another distribution.")
    if law.parameter not in stated and (law is not Weibull or stated):
        raise SpecError(
            f"life.{law.parameter}", f'is missing; give its best estimate for the "{law.name}" distribution.'
        )
    best = law(float(getattr(life, law.parameter)))
    _check_range(best, getattr(life, f"{law.parameter}_range"))
    return best


def _check_range(law: LifeLaw, ends: Sequence[float] | None) -> None:
    key = f"life.{law.parameter}"
    if ends is None:
        return
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise SpecError(f"{key}_range", "must be two numbers, the lower first, such as [1.5, 3].")
    if not ends[0] <= law.shape <= ends[1]:
        problem = f"is {number(law.shape)}, outside {key}_range, {number(ends[0])} to {number(ends[1])}."
        raise SpecError(key, f"{problem} Mend one of them.")


def range_of(life: AnyLife) -> tuple[float, float] | None:
    ends = life.shape_range or life.sigma_range
    return (ends[0], ends[1]) if ends else None


LAWS = (Weibull, Lognormal, Loglogistic)


@attrs.frozen
class AnyLawSpec(LifeSpec):
    """A `LifeSpec` whose family needs only `hazard` and `time_for`, and designs with `highest` and `lowest`."""

    life: AnyLife = key("The life distribution.", AnyLife())
    laws: ClassVar[Sequence[type[LifeLaw]]] = LAWS
    """The laws that `life.distribution` may name."""

    @cached_property
    def law(self) -> LifeLaw:
        return law_of(self.life, self.laws)

    @property
    def shape_range(self) -> tuple[float, float] | None:
        return range_of(self.life)

    def at_shape(self: AnySpec, shape: float) -> AnySpec:
        changes = {self.law.parameter: shape, "shape_range": None, "sigma_range": None}
        return attrs.evolve(self, life=attrs.evolve(self.life, **changes))  # type: ignore[arg-type]

    def check_law(self) -> None:
        law = self.law  # Finding it checks the table.
        ends = self.shape_range
        for shape in ends or [law.shape]:
            if not self.at_shape(shape).has_its_measure:
                key = f"life.{self.law.parameter}_range" if ends else f"life.{self.law.parameter}"
                raise SpecError(
                    f"requirement.{self.requirement.stated}",
                    f"does not exist when life is {self.at_shape(shape).law}, as {key} allows. State a B-life or a "
                    "reliability instead.",
                )
