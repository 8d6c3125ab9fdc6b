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
from .measures import Claim, Defectives, Fraction, Lifetime
from .tables import BetaPrior, CountGoal, CountRequirement, Document, Goal, Life, LifeGoal, LifeRequirement, Requirement

# What is tried, as multiples of what is assumed, to show the confidence that is left if that is off.
OTHER_FACTORS = (0.8, 0.5)
OTHER_SHAPES = (0.5, 0.8, 1.25, 2)


@attrs.frozen
class Spec:
    """What every spec has. A subclass adds its tables as keys, and resolves them in `resolve`.

    Each method named `check_*` runs when the spec is read, and may raise `SpecError`.

    Args:
        family: The name of the plan family.
        time_unit: The unit of every time.
        document: The text of the procedure.
    """

    family: str = key("The plan family; `reliplan families` lists them.")
    time_unit: str = key("The unit of every time: hours, cycles, km ...", "hours")
    document: Document = key("The text of the procedure. It does not change the plan.", Document())

    def check_time_unit(self) -> None:
        if not 0 < len(self.time_unit.strip()) <= 40 or not self.time_unit.isprintable():
            raise SpecError("time_unit", 'must be a short name on one line, such as "hours" or "cycles".')

    def check_document_subject(self) -> None:
        if self.document.subject == "design" and getattr(self, "lot", None):
            raise SpecError(
                "document.subject",
                'is "design", but a test with a [lot] shows nothing beyond that lot. Write "lot" or "batch".',
            )

    def resolve(self) -> Claim:
        """Turn the tables into the claim that a test must support."""
        raise NotImplementedError("a spec class must define resolve(), or extend LifeSpec or PassFailSpec")

    @cached_property
    def claim(self) -> Claim:
        """What `resolve` returns, worked out once."""
        return self.resolve()

    def assumptions(self) -> Iterator[str]:
        """What the claim rests on, as sentences for the procedure."""
        yield "The units tested stand for the whole lot, and fail independently of each other."

    def alternatives(self) -> Iterator[tuple[str, "Spec"]]:
        """Labelled copies of this spec, each with one assumption changed, to show what confidence the plan keeps."""
        yield from ()

    def cautions(self) -> Iterator[str]:
        """Warnings about input that is valid but probably not meant."""
        if self.claim.consumer_risk > 0.5:
            yield f"The confidence is only {percent(1 - self.claim.consumer_risk)}. Is it mixed up with the risk?"


@attrs.frozen
class TimedSpec(Spec):
    """A spec whose test runs on a clock, which stress may speed up.

    Args:
        acceleration: The [acceleration] table, if the test is at a higher stress than in use.
    """

    acceleration: Acceleration | None = key("Test at a higher stress than in use.", None)

    @cached_property
    def factor(self) -> float:
        """Use time per unit of test-clock time."""
        return self.acceleration.value if self.acceleration else 1.0

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        if self.acceleration:
            yield str(self.acceleration)
        else:
            yield "The test conditions stand for the conditions in use."

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        if not self.acceleration:
            return
        for share in OTHER_FACTORS:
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
    if goal.measure == "max_defectives":
        too_poor = goal.value > requirement.value
        relation = "at most"
    else:
        too_poor = goal.value <= requirement.value
        relation = "greater than"
    if too_poor:
        raise SpecError(
            f"goal.{goal.stated}",
            f"is {number(goal.value)}; it must be {relation} the requirement, {number(requirement.value)}. "
            "The goal is what you expect to have.",
        )


def _claim(measure: Fraction | Lifetime, requirement: Requirement, goal: Goal | None) -> Claim:
    """The claim on a built-in measure. A family with a measure of its own words its own statement, in `resolve`."""
    return Claim(
        measure=measure,
        statement=measure.describe_at_least(requirement.value),
        required=requirement.value,
        consumer_risk=requirement.risk,
        goal=goal.value if goal else None,
        producer_risk=goal.risk if goal else None,
    )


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

    def check_goal(self) -> None:
        _check_goal(self.requirement, self.goal)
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
        return _claim(self._measure(), self.requirement, self.goal)

    def _measure(self) -> Fraction | Lifetime:
        name = self.requirement.measure
        if name != "reliability":
            return Lifetime.of(name, self.life.shape, self.time_unit, mission_time=None)
        if self.requirement.mission_time is None:
            return Fraction()
        return Lifetime.of(name, self.life.shape, self.time_unit, self.requirement.mission_time)

    def scale(self, at: ArrayLike) -> Array:
        """Convert qualities to Weibull scales.

        Args:
            at: Qualities, in the requirement's measure.

        Returns:
            The characteristic life of each, on the test clock: that in use, divided by the acceleration factor.
        """
        return 1 / (self.claim.measure.severity(at) * self.factor)

    def quality(self, scale: float) -> float:
        """The inverse of `scale`.

        Args:
            scale: A characteristic life, on the test clock.

        Returns:
            The quality that has it, in the requirement's measure.
        """
        return float(self.claim.measure.quality(1 / (floats(scale) * self.factor)))

    def hazard(self, time: ArrayLike, at: ArrayLike) -> Array:
        """The cumulative hazard of one unit: -ln(reliability) = (time / scale) ^ shape.

        Args:
            time: The unit's age, on the test clock.
            at: Its quality, in the requirement's measure.

        Returns:
            The hazards, with the arguments broadcast together. They are capped at 1e300, so as to stay finite.
        """
        return np.minimum((floats(time) / self.scale(at)) ** self.life.shape, 1e300)

    def time_for(self, hazard: ArrayLike, at: ArrayLike) -> Array:
        """The inverse of `hazard`: scale * hazard ^ (1 / shape).

        Args:
            hazard: The cumulative hazard to reach.
            at: The unit's quality, in the requirement's measure.

        Returns:
            The ages on the test clock, with the arguments broadcast together.
        """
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
        if not self.claim.measure.timed:
            return
        for ratio in OTHER_SHAPES:
            shape = self.life.shape * ratio
            yield f"The Weibull shape is {format_rounded(shape)}", attrs.evolve(self, life=Life(shape=shape))


@attrs.frozen
class ExponentialSpec(LifeSpec):
    """A `LifeSpec` for methods that hold only for a constant failure rate. It refuses any shape but 1."""

    def check_shape(self) -> None:
        if self.life.shape != 1:
            raise SpecError(
                "life.shape",
                f"is {number(self.life.shape)}; this family holds only for shape 1. "
                "Remove it, or choose a family that takes a Weibull shape.",
            )


@attrs.frozen
class PassFailSpec(Spec):
    """A requirement on units that pass or fail. A subclass may add a `lot` (Lot) and a `prior` (BetaPrior).

    Args:
        requirement: What an accepted lot is shown to have: a reliability, or at most so many defectives.
        goal: What the producer expects to have, in the same measure.
    """

    requirement: CountRequirement = key("What an accepted lot is shown to have.")
    goal: CountGoal | None = key("What the producer expects to have, in the requirement's measure.", None)

    @property
    def lot_size(self) -> int | None:
        """The size of the lot, if the subclass has a `lot` and the user gave it."""
        lot = getattr(self, "lot", None)
        return None if lot is None else int(lot.size)

    @property
    def beta_prior(self) -> BetaPrior | None:
        """The prior, if the subclass has one."""
        return getattr(self, "prior", None)

    def assumptions(self) -> Iterator[str]:
        if self.lot_size:
            yield f"Units are drawn at random from a lot of {self.lot_size}, and the test finds every defective."
        else:
            yield from super().assumptions()
        if prior := self.beta_prior:
            alpha, beta = prior.weights
            mean = percent(alpha / (alpha + beta), 3)
            yield f"Before the test, the defective fraction has a {prior} prior, whose mean is {mean}."

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        prior = self.beta_prior
        if not prior:
            return
        alpha, beta = prior.weights
        others = {
            "twice the odds of a defective": BetaPrior(alpha=alpha * 2, beta=beta),
            "four times the odds of a defective": BetaPrior(alpha=alpha * 4, beta=beta),
            "no earlier knowledge": BetaPrior(),
        }
        for label, other in others.items():
            if other.weights != prior.weights:
                changed = attrs.evolve(self, prior=other)  # type: ignore[call-arg]  # Only a subclass has the key.
                yield f"The true prior is {other}: {label}", changed

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        alpha, beta = self.beta_prior.weights if self.beta_prior else (1, 1)
        if alpha > beta:
            yield (
                f"The prior says that {percent(alpha / (alpha + beta), 3)} of units fail. Here alpha counts failures "
                "and beta successes; some programs have them the other way round. Are they swapped?"
            )

    def check_goal(self) -> None:
        _check_goal(self.requirement, self.goal)

    def check_lot(self) -> None:
        most = self.requirement.max_defectives
        if most is None:
            return
        if self.lot_size is None:
            raise SpecError("requirement.max_defectives", "needs a lot size. Give lot.size, or state a reliability.")
        if most >= self.lot_size:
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
        lot = self.lot_size or 0
        most = self.most_defectives(self.requirement)
        measure = Defectives(lot=lot, domain=Range(0, lot))
        return Claim(
            measure=measure,
            statement=f"at most {measure.describe(most)}",
            required=most + 1,
            consumer_risk=self.requirement.risk,
            goal=self.most_defectives(self.goal) if self.goal else None,
            producer_risk=self.goal.risk if self.goal else None,
        )
