"""The specs of tests on a life whose law is known but for its scale."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import ClassVar, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import SpecError
from ..base.wording import format_rounded, number, percent
from ..maths.distributions import Array, floats
from ..maths.laws import LifeLaw, Weibull
from ..maths.search import highest, invert
from . import terms
from .base import OTHER_SHAPES, Spec, TimedSpec, check_goal_against, claim_on
from .keys import key
from .measures import Claim, Fraction, Lifetime
from .tables import Life, LifeGoal, LifeRequirement

AnySpec = TypeVar("AnySpec", bound="LifeSpec")


def law_sentence(law: LifeLaw, shape_range: tuple[float, float] | None) -> str:
    """The law as an assumption."""
    if shape_range:
        low, high = map(number, shape_range)
        return (
            f"Life is {law.title}, with a {law.parameter} from {low} to {high}; the best estimate is "
            f"{number(law.shape)}. The stated risks and bounds hold for every {law.parameter} in that range."
        )
    if law.is_exponential:
        return "Life is exponential: the failure rate is constant, with no wear-out."
    return f"Life is {law} that is known from earlier data."


def shape_label(law: LifeLaw) -> str:
    """What completes "if in truth", for another shape than the one assumed."""
    return f"The {law.title} {law.parameter} is {format_rounded(law.shape)}"


@attrs.frozen
class LifeSpec(TimedSpec):
    """A requirement on a Weibull life of known shape. Times in and out of its methods are on the test clock.

    Args:
        requirement: What an accepted lot is shown to have: a life, or a reliability at a mission time.
        goal: What the producer expects to have, in the same measure.
        life: The Weibull shape.
    """

    requirement: LifeRequirement = key("What an accepted lot is shown to have.")
    goal: LifeGoal | None = key("What the producer expects to have, in the requirement's measure.", None)
    life: Life = key("The life distribution.", Life())
    may_be_pass_fail: ClassVar[bool] = False
    """Whether a reliability with no mission time is allowed, and means a pass/fail test."""
    uses_mission_time: ClassVar[bool] = False
    """Whether a mission time is allowed beside a required life."""

    def in_base_terms(self) -> "LifeSpec":
        """This spec with a life or a reliability in place of any other term. The reader calls it before any check."""
        if not (terms.is_other_term(self.requirement) or terms.is_other_term(self.goal)):
            return self
        for table, point in (("requirement", self.requirement), ("goal", self.goal)):
            if point and point.stated in terms.RATES and (key := self._key_against_constant_rate()):
                cure = f"Remove {key}, or state a reliability at a mission_time."
                problem = f"is a constant failure rate, which needs a Weibull shape of 1, but the spec has {key}."
                raise SpecError(f"{table}.{point.stated}", f"{problem} {cure}")
        unit = (self.use_unit, "time_unit" if self.use_unit == self.time_unit else "acceleration.use_unit")
        requirement = terms.as_life(self.requirement, "requirement", *unit)
        goal = self.goal and terms.as_life(self.goal, "goal", *unit)
        if goal and goal.discrimination_ratio:
            goal = terms.goal_by_ratio(goal, requirement, self.law)
        terms.check_order((self.requirement, self.goal), (requirement, goal))
        return attrs.evolve(self, requirement=requirement, goal=goal, as_stated=self)

    def _key_against_constant_rate(self) -> str | None:
        if self.shape_range:
            return f"life.{self.law.parameter}_range"
        if isinstance(self.law, Weibull):
            return None if self.law.is_exponential else "life.shape"
        return "life.distribution"

    @cached_property
    def law(self) -> LifeLaw:
        """The life law at its best estimate, for a scale of 1."""
        return Weibull(self.life.shape)

    @property
    def shape_range(self) -> tuple[float, float] | None:
        """The least and the greatest that the law's parameter may be. Only an `AnyLawSpec` has one."""
        return None

    def at_shape(self: AnySpec, shape: float) -> AnySpec:
        """This spec with another value of its law's parameter, no range, and the same requirement and goal."""
        return attrs.evolve(self, life=attrs.evolve(self.life, shape=shape))

    def highest(self: AnySpec, function: Callable[[AnySpec], ArrayLike]) -> float:
        """The greatest that a figure can be within the range of shapes.

        Args:
            function: The figure, from this spec at one shape. With no range it is called once, with this spec.
        """
        if self.shape_range is None:
            return float(floats(function(self)))
        return highest(lambda shape: float(floats(function(self.at_shape(shape)))), *self.shape_range)

    def lowest(self: AnySpec, function: Callable[[AnySpec], ArrayLike]) -> float:
        """The least that a figure can be within the range of shapes. The argument is as for `highest`."""
        return -self.highest(lambda spec: -floats(function(spec)))

    def check_goal(self) -> None:
        check_goal_against(self.requirement, self.goal)
        if self.goal and self.goal.mission_time not in (None, self.requirement.mission_time):
            raise SpecError("goal.mission_time", "differs from the requirement's. Remove it: both use the same one.")

    def check_mission_time(self) -> None:
        requirement = self.requirement
        if requirement.reliability:
            if not requirement.mission_time and not self.may_be_pass_fail:
                raise SpecError(
                    "requirement.mission_time", "is missing; give the time at which the reliability must hold."
                )
        elif requirement.mission_time and not self.uses_mission_time:
            raise SpecError("requirement.mission_time", f"is not used with {requirement.stated}. Remove it.")

    def resolve(self) -> Claim:
        return claim_on(self._measure(), self.requirement, self.goal)

    def _measure(self) -> Fraction | Lifetime:
        name = self.requirement.measure
        if name != "reliability":
            return Lifetime.of(self.requirement.stated, self.law, self.use_unit, mission_time=None)
        if self.requirement.mission_time is None:
            return Fraction()
        return Lifetime.of(name, self.law, self.use_unit, self.requirement.mission_time)

    def scale(self, at: ArrayLike) -> Array:
        """Convert qualities to scales of the life law. A Weibull scale is the characteristic life.

        Args:
            at: Qualities, in the requirement's measure.

        Returns:
            The scale of each, on the test clock: that in use, divided by the acceleration factor.
        """
        return 1 / (self.claim.measure.severity(at) * self.factor)

    def quality(self, scale: float) -> float:
        """The inverse of `scale`.

        Args:
            scale: A scale of the life law, on the test clock.

        Returns:
            The quality that has it, in the requirement's measure.
        """
        return float(self.claim.measure.quality(1 / (floats(scale) * self.factor)))

    def hazard(self, time: ArrayLike, at: ArrayLike) -> Array:
        """The cumulative hazard of one unit: -ln(reliability), which for a Weibull life is (time / scale) ^ shape.

        Args:
            time: The unit's age, on the test clock.
            at: Its quality, in the requirement's measure.

        Returns:
            The hazards, with the arguments broadcast together. They are capped at 1e300, so as to stay finite.
        """
        return np.minimum(self.law.hazard(floats(time) / self.scale(at)), 1e300)

    def time_for(self, hazard: ArrayLike, at: ArrayLike) -> Array:
        """The inverse of `hazard`, even if a subclass overrides that alone.

        Args:
            hazard: The cumulative hazard to reach.
            at: The unit's quality, in the requirement's measure.

        Returns:
            The ages on the test clock, with the arguments broadcast together.
        """
        if type(self).hazard is LifeSpec.hazard:
            return self.scale(at) * self.law.age(floats(hazard))
        shape = np.broadcast_shapes(np.shape(hazard), np.shape(at))
        return invert(lambda time: self.hazard(time, at), np.broadcast_to(floats(hazard), shape), rises=True)

    def assumptions(self) -> Iterator[str]:
        if not self.claim.measure.timed:
            yield from Spec.assumptions(self)
            return
        yield law_sentence(self.law, self.shape_range)
        yield from super().assumptions()

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        afr = self.as_stated and self.as_stated.requirement.afr
        if afr and afr > 0.2:
            yield f'The afr is {percent(afr)} a year. If you meant {number(afr)} percent, write "{number(afr)}%".'

    def other_shapes(self) -> Iterator[tuple[str, "LifeSpec"]]:
        """This spec with other shapes, and the same requirement."""
        if not self.claim.measure.timed:
            return
        for ratio in OTHER_SHAPES:
            other = self.at_shape(self.law.shape * ratio)
            if other.has_its_measure:
                yield shape_label(other.law), other

    @property
    def has_its_measure(self) -> bool:
        """False if the requirement is a mean life, and the law has none."""
        return self.requirement.measure != "mean_life" or math.isfinite(self.law.mean)


@attrs.frozen
class ExponentialSpec(LifeSpec):
    """A `LifeSpec` for methods that hold only for a constant failure rate. It refuses any shape but 1."""

    def check_shape(self) -> None:
        if not self.law.is_exponential:
            raise SpecError(
                "life.shape",
                f"is {number(self.life.shape)}; this family holds only for shape 1. "
                "Remove it, or choose a family that takes a Weibull shape.",
            )
