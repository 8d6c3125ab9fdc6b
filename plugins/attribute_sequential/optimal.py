"""The cheapest sequential pass/fail rule, at given prices for the two wrong verdicts."""

import math

import numpy as np

from reliplan.plugin import Boundary, Claim

MOST_FAILURES = 300
_MOST_GRID_POINTS = 3000


def cheapest_rule(claim: Claim, most_units: int, accept_price: float, reject_price: float) -> Boundary:
    """The rule with the least cost, by backward induction from the last count of failures.

    `bad` and `good` are the chances of any one order of k failures and so many passes, at the requirement and at the
    goal, over the bad fraction to the power k. Each further unit costs both of them, accepting costs
    accept_price * bad, and rejecting costs reject_price * good. A long test is taken several passes at a time.
    """
    bad_fraction, good_fraction = 1 - claim.required, 1 - (claim.goal or 1)
    ratio = good_fraction / bad_fraction
    stride = math.ceil(most_units / _MOST_GRID_POINTS)
    passes = np.arange(0, most_units + 1, stride)
    bad = np.exp(passes * math.log1p(-bad_fraction))
    good_passing = np.exp(passes * math.log1p(-good_fraction))
    accepting = accept_price * bad
    # The chance of the first failure coming in a stride, for each path that starts it.
    failing = -math.expm1(stride * math.log1p(-bad_fraction))

    def ends_in_reject(failures: int) -> bool:
        last = (most_units - failures) // stride
        return last < 1 or bool(reject_price * ratio**failures * good_passing[last] < accepting[last])

    rows = next((count for count in range(1, MOST_FAILURES) if ends_in_reject(count)), MOST_FAILURES)
    next_row_cost = reject_price * ratio**rows * good_passing
    accept_at, reject_by = [], []
    for k in reversed(range(rows)):
        last = (most_units - k) // stride
        rejecting = reject_price * ratio**k * good_passing
        flow = failing * (bad + ratio**k * good_passing + next_row_cost)
        # Waiting pays while the cost that flows in is less than the fall in the cost of accepting.
        pays = flow[:last] < accepting[:last] - accepting[1 : last + 1]
        stop = last if pays.all() else int(pays.argmin())
        going_on = accepting.copy()
        going_on[:stop] = np.cumsum(flow[:stop][::-1])[::-1] + accepting[stop]
        hopeless = np.flatnonzero(rejecting[: stop + 1] < going_on[: stop + 1])
        accept_at.append(most_units if stop == last else k + max(1, stop * stride))
        reject_by.append(k + int(hopeless[-1]) * stride if len(hopeless) and k else 0)
        next_row_cost = np.minimum(going_on, rejecting)
    return tidy_boundary(accept_at[::-1], reject_by[::-1])


def tidy_boundary(accept_at: list[int], reject_by: list[int]) -> Boundary:
    """With lines that never fall, and without the rows that no test can reach."""
    accept_line = np.maximum.accumulate(accept_at).tolist()
    reject_line = np.maximum.accumulate([0, *reject_by[1:]]).tolist()
    rows = next((k for k in range(1, len(accept_line)) if reject_line[k] >= accept_line[k - 1]), len(accept_line))
    rows = next((k for k in range(1, rows) if accept_line[k] <= k), rows)
    limits = {k: limit for k, limit in enumerate(reject_line[:rows]) if limit}
    return Boundary(accept_line[:rows], reject_by=limits)
