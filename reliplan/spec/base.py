"""What every family's spec has. A subclass resolves its tables into one `Claim`."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs

from ..base.errors import SpecError
from ..base.wording import format_rounded, number, percent
from . import terms
from .acceleration import Acceleration
from .budget import Budget
from .classes import keys_of
from .keys import key, not_a_key
from .measures import Claim, Fraction, Lifetime
from .tables import Document, Goal, Requirement, TimedTest
from .units import is_uneven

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
        budget: The lab's limits and costs.
    """

    family: str = key("The plan family; `reliplan families` lists them.")
    time_unit: str = key("The unit of every time: hours, cycles, km ...", "hours")
    document: Document = key("The text of the procedure. It does not change the plan.", Document())
    budget: Budget | None = key("Limits and costs. What [test] leaves open is chosen for the least cost.", None)
    as_stated: Any = not_a_key(None)
    """This spec as the user wrote it, if that was in other terms than those that families work in."""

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

    @property
    def weighs_rejection(self) -> bool:
        """Whether a budget puts a cost on rejecting a good product, so that a kinder plan may be cheaper."""
        return bool(isinstance(self.budget, Budget) and self.budget.reject_cost)

    @cached_property
    def stated_claim(self) -> Claim:
        """The claim in the user's own terms, such as FIT. The core shows this one, and converts for the hooks."""
        return terms.restated(self.claim, self.as_stated.requirement) if self.as_stated else self.claim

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

    @property
    def use_unit(self) -> str:
        """The unit of the requirement, the goal and any prior."""
        return (self.acceleration and self.acceleration.use_unit) or self.time_unit

    def assumptions(self) -> Iterator[str]:
        yield from super().assumptions()
        if self.acceleration:
            yield self.acceleration.assumption(self.time_unit)
        else:
            yield "The test conditions stand for the conditions in use."

    def alternatives(self) -> Iterator[tuple[str, Spec]]:
        if not self.acceleration:
            return
        for share in OTHER_FACTORS:
            weaker = self.acceleration.scaled(share)
            yield f"The acceleration factor is {format_rounded(weaker.value)}", attrs.evolve(self, acceleration=weaker)

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if self.acceleration:
            yield from self.acceleration.cautions(self.time_unit)
        test = getattr(self, "test", None)
        for name in keys_of(type(test)) if isinstance(test, TimedTest) else ():
            if is_uneven(value := getattr(test, name)):
                yield (
                    f'test.{name} is "{value.text}", which is no round number of {self.time_unit}. For round figures '
                    "in the procedure, set time_unit to the unit of the rig's clock."
                )


def check_goal_against(requirement: Requirement, goal: Goal | None) -> None:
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


def claim_on(measure: Fraction | Lifetime, requirement: Requirement, goal: Goal | None) -> Claim:
    """The claim on a built-in measure. A family with a measure of its own words its own statement, in `resolve`."""
    return Claim(
        measure=measure,
        statement=measure.describe_at_least(requirement.value),
        required=requirement.value,
        consumer_risk=requirement.risk,
        goal=goal.value if goal else None,
        producer_risk=goal.risk if goal else None,
    )
