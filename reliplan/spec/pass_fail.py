"""The spec of a test whose units each pass or fail."""

import math
from collections.abc import Iterator

import attrs

from ..base.errors import SpecError
from ..base.wording import percent
from ..maths.exact import as_typed
from . import terms
from .base import Spec, check_goal_against, claim_on
from .keys import Range, key
from .measures import Claim, Defectives, Fraction
from .tables import BetaPrior, CountGoal, CountRequirement, Goal, Requirement


@attrs.frozen
class PassFailSpec(Spec):
    """A requirement on units that pass or fail. A subclass may add a `lot` (Lot) and a `prior` (BetaPrior).

    Args:
        requirement: What an accepted lot is shown to have: a reliability, or at most so many defectives.
        goal: What the producer expects to have, in the same measure.
    """

    requirement: CountRequirement = key("What an accepted lot is shown to have.")
    goal: CountGoal | None = key("What the producer expects to have, in the requirement's measure.", None)

    def in_base_terms(self) -> "PassFailSpec":
        """This spec with a reliability in place of an LTPD or an AQL. The reader calls it before any check."""
        if not (terms.is_other_term(self.requirement) or terms.is_other_term(self.goal)):
            return self
        requirement, goal = terms.as_reliability(self.requirement), self.goal and terms.as_reliability(self.goal)
        terms.check_order((self.requirement, self.goal), (requirement, goal))
        return attrs.evolve(self, requirement=requirement, goal=goal, as_stated=self)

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
        check_goal_against(self.requirement, self.goal)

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
            return claim_on(Fraction(), self.requirement, self.goal)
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
