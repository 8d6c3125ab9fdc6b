"""The search for a sequential pass/fail plan, which starts from the fixed one."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

from reliplan.plugin import (
    MAX_UNITS,
    Boundary,
    BoundarySearch,
    Claim,
    PassFail,
    SpecError,
    binomial_cdf,
    binomial_sf,
    least,
    least_sized_plan,
)

from .model import SequentialSpec
from .optimal import MOST_FAILURES, cheapest_rule, tidy_boundary

_MOST_ROWS_POLISHED = 12
_MOST_ROWS_POLISHED_IN_PAIRS = 5
_MOST_POLISHES = 40


def fixed_plan(claim: Claim) -> tuple[int, int]:
    """The allowed failures and the units of the least single sample that keeps both risks."""

    def units_for(failures: int) -> int | None:
        def is_enough(units: int) -> bool:
            return claim.meets_consumer_risk(float(binomial_cdf(failures, units, 1 - claim.required)))

        return least(is_enough, failures + 1, MAX_UNITS)

    def is_fair(failures: int, units: float) -> bool:
        return claim.meets_producer_risk(float(binomial_sf(failures, units, 1 - (claim.goal or 1))))

    found = least_sized_plan(units_for, is_fair, 0, MOST_FAILURES - 1)
    if found is None:
        raise SpecError(
            "goal",
            f"needs over {MOST_FAILURES} failures or {MAX_UNITS} units, which are the limits of a sequential plan. "
            "Move it further from the requirement, or allow larger risks.",
        )
    return found[0], int(found[1])


def find_boundary(spec: SequentialSpec) -> Boundary:
    """The shortest boundary found that keeps both risks. The fixed plan is a candidate, if there are units for it."""
    claim = spec.claim
    failures, units = fixed_plan(claim)
    most = spec.test.max_units or min(MAX_UNITS, math.ceil(1.5 * units))
    search = BoundarySearch(claim, partial(PassFail, spec))
    if units <= most:
        search.offer(Boundary([units] * (failures + 1)))
    if search.best and failures == 0:
        return search.best  # Every plan must test this many with no failure, so none is shorter.
    # Units past this would hardly ever be used, or would underflow.
    horizon = min(most, max(units, min(4 * units, int(600 / -math.log(claim.required)))))
    search.tune(partial(cheapest_rule, claim, horizon), slack=1e-3)
    if search.best is None:
        raise SpecError(
            "test.max_units",
            f"is {most}, too few to keep both risks. {units} would work, and more make the test shorter on average.",
        )
    return _polished(search, horizon)


def _polished(search: BoundarySearch, most_units: int) -> Boundary:
    """Whole units leave some risk unused at any prices. Moving a limit or two by one unit can spend it."""
    for _ in range(_MOST_POLISHES):
        assert search.best
        if not any(search.offer(each) for each in _neighbours(search.best, most_units)):
            break
    assert search.best
    return search.best


def _neighbours(boundary: Boundary, most_units: int) -> Iterator[Boundary]:
    rows = len(boundary.accept_at)
    if rows > _MOST_ROWS_POLISHED:
        return
    limits = [*map(int, boundary.accept_at), *(int(boundary.reject_by.get(k, max(0, k - 1))) for k in range(rows))]
    places = [*range(rows), *range(rows + 1, 2 * rows)]
    sooner = {place: -1 if place < rows else 1 for place in places}
    moves = [{place: sooner[place]} for place in places]
    if rows <= _MOST_ROWS_POLISHED_IN_PAIRS:
        moves += [{one: sooner[one], other: -sooner[other]} for one, other in product(places, places) if one != other]
    for move in moves:
        moved = [limit + move.get(place, 0) for place, limit in enumerate(limits)]
        if min(moved[:rows]) >= 1 and max(moved[:rows]) <= most_units:
            yield tidy_boundary(moved[:rows], [limit if limit >= k else 0 for k, limit in enumerate(moved[rows:])])
