"""The search for a sequential plan, which starts from the fixed one."""

import math
from functools import lru_cache, partial
from itertools import islice

import attrs

from reliplan.plugin import Boundary, BoundarySearch, Rounding, SpecError, TotalTime, number, roundings

from . import design_checked
from .design import least_plan
from .model import FixedPlan, SequentialSpec
from .optimal import MOST_FAILURES, mean_lives, rounded_rule


def find_sequential_boundary(spec: SequentialSpec) -> Boundary:
    """Without checks the stations do not change it, so a budget's search over them needs only one."""
    test = spec.test if spec.test.check_every else attrs.evolve(spec.test, stations=1)
    return _shortest_boundary(attrs.evolve(spec, test=test, budget=None, as_stated=None))


@lru_cache(maxsize=16)
def _shortest_boundary(spec: SequentialSpec) -> Boundary:
    """The shortest boundary found that keeps both risks. The fixed plan is a candidate, if there is time for it."""
    test = spec.test
    fixed = least_plan(spec, high=MOST_FAILURES - 1)
    if fixed is None:
        raise SpecError(
            "goal",
            f"needs a sequential plan of over {MOST_FAILURES} failures, which is the limit. "
            "Move it further from the requirement, allow larger risks, or use mtbf-fixed.",
        )
    if test.check_every:
        fixed = design_checked.least_plan_or_refusal(spec, high=MOST_FAILURES - 1)
    longest = test.max_total_time or max(fixed.total_time, test.rounding.down(1.2 * fixed.total_time))
    horizon = min(longest, _longest_useful_time(spec, fixed))
    search = BoundarySearch(spec.claim, spec.layout_for)
    if fixed.total_time <= longest:
        search.offer(Boundary([fixed.total_time] * (fixed.allowed_failures + 1)))
    if search.best and fixed.allowed_failures == 0:
        return search.best  # Every plan must run this long with no failure, so none is shorter.

    resolution = test.time_resolution
    if test.check_every and not resolution:
        resolution = test.check_every  # Only whole ticks count.

    def tune(rounding: Rounding, step: float, *, is_rough: bool) -> None:
        slack = 1e-6 if rounding.resolution == 0 else 1e-4
        search.tune(
            partial(rounded_rule, spec, horizon, rounding),
            step=step,
            slack=2e-3 if test.check_every else slack,
            rough=partial(TotalTime, spec) if is_rough else None,
        )

    # Risks are smooth in the prices only without rounding, so get close that way first.
    tune(Rounding(0), 1, is_rough=resolution != 0)
    for rounding in islice(roundings(resolution), 3):
        tune(rounding, 0.1 if test.check_every else 0.01, is_rough=False)
        if search.best:
            return search.best
    raise SpecError(
        "test.max_total_time",
        f"is {number(longest)}, too short to keep both risks. "
        f"{number(fixed.total_time)} would work, and more makes the test shorter on average.",
    )


def _longest_useful_time(spec: SequentialSpec, fixed: FixedPlan) -> float:
    """Time past this would hardly ever be used, or would need more rows than the limit."""
    required_life, goal_life = mean_lives(spec)
    at_row_limit = MOST_FAILURES * math.log(goal_life / required_life) / (1 / required_life - 1 / goal_life)
    useful = min(4 * fixed.total_time, at_row_limit, 600 * required_life)
    return max(fixed.total_time, spec.test.rounding.down(useful))
