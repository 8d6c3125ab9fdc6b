"""The base classes of a family's spec. Each resolves its tables into one `Claim`."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import SpecError
from ..base.wording import format_rounded, number, percent
from ..maths.distributions import Array, floats
from ..maths.exact import as_typed
from .acceleration import Acceleration
from .keys import Range, key
from .measures import Claim, Defectives, Fraction, Lifetime, Measure
from .tables import BetaPrior, CountGoal, CountRequirement, Document, Goal, Life, LifeGoal, LifeRequirement, Requirement


@attrs.frozen
class Spec:
    """What every spec has. A subclass adds its tables as keys, and resolves them in `resolve`."""

    family: str = key("The plan family; `reliplan families` lists them.")
    time_unit: str = key("The unit of every time: hours, cycles, km ...", "hours")
    document: Document = key("The text of the procedure. It does not change the plan.", Document())

    def check_time_unit(self) -> None:
        if not 0 < len(self.time_unit.strip()) <= 40 or not self.time_unit.isprintable():
            raise SpecError("time_unit", 'must be a short name on one line, such as "hours" or "cycles".')

    def resolve(self) -> Claim:
        raise NotImplementedError("a spec class must define resolve(), or extend LifeSpec or PassFailSpec")

    @cached_property
    def claim(self) -> Claim:
        return self.resolve()

    def assumptions(self) -> Iterator[str]:
        """What the claim rests on, as sentences for the procedure."""
        yield "The units tested stand for the whole lot, and fail independently of each other."

    def alternatives(self) -> Iterator[tuple[str, "Spec"]]:
        """This spec with one assumption changed, to show how much confidence the same plan would keep."""
        yield from ()

    def cautions(self) -> Iterator[str]:
        """Warnings about input that is valid but probably not meant."""
        if self.claim.consumer_risk > 0.5:
            yield f"The confidence is only {percent(1 - self.claim.consumer_risk)}. Is it mixed up with the risk?"


@attrs.frozen
class TimedSpec(Spec):
    """A spec whose test runs on a clock, which stress may speed up."""

    acceleration: Acceleration | None = key("Test at a higher stress than in use.", None)

    @cached_property
    def factor(self) -> float:
        """Use time per unit of test-clock time."""
        return self.acceleration.value if self.acceleration else 1.0

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        yield str(self.acceleration or "The test conditions stand for the conditions in use.")

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        for share in (0.8, 0.5) if self.acceleration else ():
            weaker = Acceleration(factor=self.factor * share)
            yield f"The acceleration factor is {format_rounded(weaker.value)}", attrs.evolve(self, acceleration=weaker)

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if self.factor < 1:
            yield (
                f"The acceleration factor is {format_rounded(self.factor)}: the test is gentler than use. "
                "Are they swapped?"
            )


def _check_goal(requirement: Requirement, goal: Goal | None) -> None:
    if goal is None:
        return
    if goal.measure != requirement.measure:
        raise SpecError(f"goal.{goal.stated}", f"is not the requirement's measure. State it as {requirement.stated}.")
    fewer = goal.measure == "max_defectives"
    if goal.value > requirement.value if fewer else goal.value <= requirement.value:
        rule = f"it must be {'at most' if fewer else 'greater than'} the requirement, {number(requirement.value)}"
        raise SpecError(f"goal.{goal.stated}", f"is {number(goal.value)}; {rule}. The goal is what you expect to have.")


def _claim(measure: Measure, requirement: Requirement, goal: Goal | None) -> Claim:
    return Claim(
        measure=measure,
        statement=measure.describe(requirement.value).replace(
            f" of {format_rounded(requirement.value, 6)}", f" of at least {number(requirement.value)}", 1
        ),
        required=requirement.value,
        consumer_risk=requirement.risk,
        goal=goal.value if goal else None,
        producer_risk=goal.risk if goal else None,
    )


@attrs.frozen
class LifeSpec(TimedSpec):
    """A requirement on a Weibull life of known shape. Times in and out of its methods are on the test clock."""

    requirement: LifeRequirement = key("What an accepted lot is shown to have.")
    goal: LifeGoal | None = key("What the producer expects to have, in the requirement's measure.", None)
    life: Life = key("The life distribution.", Life())
    may_be_pass_fail: ClassVar[bool] = False
    """Whether a reliability with no mission time is allowed, and means a pass/fail test."""
    uses_mission_time: ClassVar[bool] = False
    """Whether a mission time is allowed beside a required life."""

    def check_goal(self) -> None:
        _check_goal(self.requirement, self.goal)
        if self.goal and self.goal.mission_time not in (None, self.requirement.mission_time):
            raise SpecError("goal.mission_time", "differs from the requirement's. Remove it: both use the same one.")

    def check_mission_time(self) -> None:
        if self.requirement.reliability and not (self.requirement.mission_time or self.may_be_pass_fail):
            raise SpecError("requirement.mission_time", "is missing; give the time at which the reliability must hold.")
        if not self.requirement.reliability and self.requirement.mission_time and not self.uses_mission_time:
            raise SpecError("requirement.mission_time", f"is not used with {self.requirement.stated}. Remove it.")

    def resolve(self) -> Claim:
        name = self.requirement.measure
        mission_time = self.requirement.mission_time if name == "reliability" else None
        timed = name != "reliability" or mission_time is not None
        measure = Lifetime.of(name, self.life.shape, self.time_unit, mission_time) if timed else Fraction()
        return _claim(measure, self.requirement, self.goal)

    def scale(self, at: ArrayLike) -> Array:
        """The characteristic life of a product of quality `at`."""
        return 1 / (self.claim.measure.severity(at) * self.factor)

    def quality(self, scale: float) -> float:
        """The inverse of `scale`."""
        return float(self.claim.measure.quality(1 / (floats(scale) * self.factor)))

    def hazard(self, time: ArrayLike, at: ArrayLike) -> Array:
        """The cumulative hazard, -ln(reliability), of one unit by this time."""
        return np.minimum((floats(time) / self.scale(at)) ** self.life.shape, 1e300)

    def time_for(self, hazard: ArrayLike, at: ArrayLike) -> Array:
        """The inverse of `hazard`."""
        return self.scale(at) * floats(hazard) ** (1 / self.life.shape)

    def assumptions(self) -> Iterator[str]:
        if not self.claim.measure.timed:
            yield from Spec.assumptions(self)
            return
        if self.life.shape == 1:
            yield "Life is exponential: the failure rate is constant, with no wear-out."
        else:
            yield f"Life is Weibull, with a shape of {number(self.life.shape)} that is known from earlier data."
        yield from super().assumptions()

    def other_shapes(self) -> Iterator[tuple[str, "LifeSpec"]]:
        """This spec with other Weibull shapes, and the same requirement."""
        for ratio in (0.5, 0.8, 1.25, 2) if self.claim.measure.timed else ():
            shape = self.life.shape * ratio
            yield f"The Weibull shape is {format_rounded(shape)}", attrs.evolve(self, life=Life(shape=shape))


@attrs.frozen
class ExponentialSpec(LifeSpec):
    """A `LifeSpec` for methods that hold only for a constant failure rate."""

    def check_shape(self) -> None:
        if self.life.shape != 1:
            cure = "Remove it, or choose a family that takes a Weibull shape."
            raise SpecError("life.shape", f"is {number(self.life.shape)}; this family holds only for shape 1. {cure}")


@attrs.frozen
class PassFailSpec(Spec):
    """A requirement on units that pass or fail. A subclass may add a `lot` (Lot) and a `prior` (BetaPrior)."""

    requirement: CountRequirement = key("What an accepted lot is shown to have.")
    goal: CountGoal | None = key("What the producer expects to have, in the requirement's measure.", None)

    @property
    def lot_size(self) -> int | None:
        lot = getattr(self, "lot", None)
        return None if lot is None else int(lot.size)

    @property
    def beta_prior(self) -> BetaPrior | None:
        return getattr(self, "prior", None)

    def assumptions(self) -> Iterator[str]:
        if self.lot_size:
            yield f"Units are drawn at random from a lot of {self.lot_size}, and the test finds every defective."
        else:
            yield from super().assumptions()
        if prior := self.beta_prior:
            mean = percent(prior.weights[0] / sum(prior.weights), 3)
            yield f"Before the test, the defective fraction has a {prior} prior, whose mean is {mean}."

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        if prior := self.beta_prior:
            alpha, beta = prior.weights
            others = {
                "twice the odds of a defective": BetaPrior(alpha=alpha * 2, beta=beta),
                "four times the odds of a defective": BetaPrior(alpha=alpha * 4, beta=beta),
                "no earlier knowledge": BetaPrior(),
            }
            for label, other in others.items():
                if other.weights != prior.weights:
                    yield f"The true prior is {other}: {label}", attrs.evolve(self, prior=other)  # type: ignore[call-arg]

    def check_goal(self) -> None:
        _check_goal(self.requirement, self.goal)

    def check_lot(self) -> None:
        most = self.requirement.max_defectives
        if most is not None and self.lot_size is None:
            raise SpecError("requirement.max_defectives", "needs a lot size. Give lot.size, or state a reliability.")
        if most is not None and self.lot_size is not None and most >= self.lot_size:
            raise SpecError("requirement.max_defectives", f"is {most}; it must be less than lot.size, {self.lot_size}.")

    def most_defectives(self, point: Requirement | Goal) -> int:
        """The most defectives that the lot can hold and still meet the requirement, or the goal."""
        if point.measure == "max_defectives":
            return int(point.value)
        return math.floor((self.lot_size or 0) * (1 - as_typed(point.value)))

    def resolve(self) -> Claim:
        if self.requirement.max_defectives is None:
            return _claim(Fraction(), self.requirement, self.goal)
        return self.resolve_in_defectives()

    def resolve_in_defectives(self) -> Claim:
        """The claim on the number of defectives in the lot. A bad lot has one more than the most allowed."""
        lot, most = self.lot_size or 0, self.most_defectives(self.requirement)
        measure = Defectives(lot=lot, domain=Range(0, lot))
        return Claim(
            measure=measure,
            statement=f"at most {measure.describe(most)}",
            required=most + 1,
            consumer_risk=self.requirement.risk,
            goal=self.most_defectives(self.goal) if self.goal else None,
            producer_risk=self.goal.risk if self.goal else None,
        )
