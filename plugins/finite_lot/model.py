"""The finite-lot spec and plan."""

import attrs

from reliplan.plugin import BetaPrior, Claim, Count, Lot, PassFailSpec, SpecError, Units, key

# A longer table cannot be printed, and its exact risks take time that grows with its square.
MOST_FAILURES = 5000


@attrs.frozen
class Test:
    max_units: Units | None = key("The most units that may be tested. Default: the whole lot, up to a million.", None)
    accept_at: tuple[Units, ...] | None = key("Accept numbers to evaluate, in place of designed ones.", None)
    max_defectives: Count | None = key("With accept_at; it must be the requirement's.", None)

    def check_order(self) -> None:
        numbers = self.accept_at
        if numbers is None:
            return
        if not 0 < len(numbers) <= MOST_FAILURES + 1:
            raise SpecError("accept_at", f"must hold from 1 to {MOST_FAILURES + 1} numbers.")
        falls = list(numbers) != sorted(numbers)
        too_few_units = any(units <= failures for failures, units in enumerate(numbers))
        if falls or too_few_units:
            raise SpecError(
                "accept_at", "is out of order: the numbers must not fall, and each must exceed its failures."
            )


@attrs.frozen
class FiniteLotSpec(PassFailSpec):
    lot: Lot = key("The lot that is sampled.")
    prior: BetaPrior = key("The beta prior on the defective fraction. Default: uniform.", BetaPrior())
    test: Test = key("What is fixed about the test.", Test())

    def resolve(self) -> Claim:
        return self.resolve_in_defectives()

    def check_test(self) -> None:
        test = self.test
        most = self.most_defectives(self.requirement)
        if test.max_defectives not in (None, most):
            raise SpecError(
                "test.max_defectives", f"is {test.max_defectives}, but the requirement gives {most}. Remove it."
            )
        units = min(self.lot.size, test.max_units or self.lot.size)
        if test.accept_at and (test.accept_at[-1] > units or len(test.accept_at) > most + 1):
            raise SpecError("test.accept_at", f"must hold at most {most + 1} numbers, none of them above {units}.")


@attrs.frozen
class FiniteLotPlan:
    max_defectives: int
    accept_at: tuple[int, ...]
