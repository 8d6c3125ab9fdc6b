"""The [test] keys which say that failures are found only at checks."""

import math
from collections.abc import Iterable
from itertools import pairwise

import attrs

from ..base import limits
from ..base.errors import SpecError
from ..base.wording import number
from ..maths.exact import as_typed
from ..maths.rounding import Rounding
from .keys import Time, key, one_of
from .tables import TimedTest


@attrs.frozen
class CheckedTest(TimedTest):
    """The base of a [test] table whose units run on their own clocks, and may be examined only at checks.

    Args:
        check_every: The time between checks.
        checks: The time of each check.
    """

    check_every: Time | None = key("Failures are found only at checks, this far apart.", None)
    checks: tuple[Time, ...] | None = key("Failures are found only at checks, at these times.", None)

    def check_schedule(self) -> None:
        one_of(self, "check_every", "checks", required=False)
        if self.checks is None:
            return
        if not 0 < len(self.checks) <= limits.CHECKS:
            raise SpecError("checks", f"has {len(self.checks)} times; it must have from 1 to {limits.CHECKS}.")
        for place, (earlier, later) in enumerate(pairwise(self.checks), 1):
            if later <= earlier:
                problem = f"is {number(later)}, which is not after {number(earlier)}."
                raise SpecError(f"checks[{place}]", f"{problem} Give each check's time from the start, in order.")

    def schedule(self, *plan_limits: float) -> tuple[float, ...]:
        """The user's checks, with one added at each limit of a plan, so that its risks stay as they are.

        Args:
            *plan_limits: Each time at which the plan's rule changes. The greatest is the end of the test.

        Returns:
            The times in order, or none if failures are seen as they happen.

        Raises:
            SpecError: A check is past the end, or there are too many.
        """
        end = max(plan_limits)
        if self.check_every:
            count = math.floor(as_typed(end) / as_typed(self.check_every))
            if count > limits.CHECKS:
                raise too_many_checks(self.check_every, end)
            return _in_order([*multiples(self.check_every, count), *plan_limits])
        if self.checks and self.checks[-1] > end:
            raise SpecError(
                "test.checks",
                f"has {number(self.checks[-1])}, which is past the test's end at {number(end)}. To run that long, add "
                f"duration = {number(self.checks[-1])} under [test], if the family takes it. "
                "Or keep only the checks before the end, which is always checked.",
            )
        return _in_order([*self.checks, *plan_limits]) if self.checks else ()


def _in_order(times: Iterable[float]) -> tuple[float, ...]:
    return tuple(sorted(set(times)))


def multiples(interval: float, count: int) -> list[float]:
    """The first `count`, as they would be typed: three times 0.1 is 0.3."""
    step = as_typed(interval)
    return [float(step * place) for place in range(1, count + 1)]


def too_many_checks(interval: float, length: float) -> SpecError:
    least = Rounding(digits=2).up(1.01 * length / limits.CHECKS)
    return SpecError(
        "test.check_every",
        f"is {number(interval)}, which makes over {limits.CHECKS} checks. Use {number(least)} or more; or remove it, "
        "if failures are seen as they happen.",
    )
