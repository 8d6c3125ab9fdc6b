"""The cheapest sequential rule in total time, at given prices for the two wrong verdicts."""

import math

import numpy as np

from reliplan.plugin import Array, Boundary, ExponentialSpec, Rounding

from .model import MtbfSpec

MOST_FAILURES = 300


def mean_lives(spec: ExponentialSpec) -> tuple[float, float]:
    """θ1 and θ0: the mean lives at the requirement and at the goal, on the test clock."""
    required, goal = spec.scale([spec.claim.required, spec.claim.goal or 0])
    return float(required), float(goal)


def _crossing(times: Array, values: Array, after: int) -> float:
    """Where `values` passes zero between this index and the one before."""
    share = values[after - 1] / (values[after - 1] - values[after])
    return float(times[after - 1] + share * (times[after] - times[after - 1]))


def _accept_time(times: Array, gain: Array) -> tuple[float, int]:
    """When waiting stops paying, as a time and as the index at or just after it."""
    if gain[-1] >= 0:
        return times[-1], len(times) - 1
    stop = int(np.argmax(gain < 0)) if gain[-1] < 0 else len(times) - 1
    if stop == 0:
        return 0.0, 0
    return _crossing(times, gain, stop), stop


def _reject_time(times: Array, regret: Array, accept_time: float, stop: int) -> float:
    """The latest time up to index `stop` at which rejecting is cheaper than going on, or 0 if it never is."""
    hopeless = np.flatnonzero(regret[: stop + 1] > 0)
    if len(hopeless) == 0:
        return 0.0
    edge = hopeless[-1] + 1
    if edge > stop:
        return accept_time
    return _crossing(times, regret, edge)


def _cost_of_going_on(flow: Array, accepting: Array, stop: int, step: float) -> Array:
    """From each time: the cost that flows in until index `stop`, and then the cost of accepting."""
    # The logarithmic mean integrates an exponential exactly, and the flow is nearly one.
    change = np.log(flow[:stop] / flow[1 : stop + 1]) + 1e-300
    cells = step * flow[1 : stop + 1] * np.expm1(change) / change
    cost = accepting.copy()
    cost[:stop] = np.cumsum(cells[::-1])[::-1] + accepting[stop]
    return cost


def cheapest_rule(
    rate: float, times: Array, accept_price: float, reject_price: float
) -> tuple[list[float], list[float]]:
    """The rule with the least cost at these prices, by backward induction from the last failure count.

    `bad` and `good` are the densities of any one path with k failures by each time, under θ1 and θ0. Running costs both
    of them, accepting costs accept_price * bad, and rejecting costs reject_price * good.

    Args:
        rate: θ1/θ0.
        times: An even grid from 0 to the longest test, in units of θ1.
        accept_price: The price of accepting at θ1.
        reject_price: The price of rejecting at θ0.

    Returns:
        The accept times and the reject times, each by failure count from 0.
    """
    horizon = times[-1]
    step = times[1]
    # Past the last row, rejecting is cheaper even at the horizon.
    rows = (horizon * (1 - rate) + math.log(reject_price / accept_price)) / -math.log(rate)
    last_row = min(MOST_FAILURES - 1, max(0, math.floor(rows)))

    bad = np.exp(-times)
    good_survival = np.exp(-rate * times)
    accepting = accept_price * bad
    next_row_cost = reject_price * rate ** (last_row + 1) * good_survival
    accept_times = []
    reject_times = []
    for k in range(last_row, -1, -1):
        good = rate**k * good_survival
        rejecting = reject_price * good
        flow = bad + good + next_row_cost
        # Waiting pays while the cost that flows in is less than the fall in the cost of accepting.
        accept_time, stop = _accept_time(times, gain=1 - flow / accepting)
        going_on = _cost_of_going_on(flow, accepting, stop, step)
        regret = np.log(going_on / rejecting)
        accept_times.append(accept_time)
        reject_times.append(_reject_time(times, regret, accept_time, stop))
        next_row_cost = np.minimum(going_on, rejecting)
    return accept_times[::-1], reject_times[::-1]


def rounded_rule(
    spec: MtbfSpec, horizon: float, rounding: Rounding, accept_price: float, reject_price: float
) -> Boundary:
    """The cheapest rule at these prices, rounded, on the test clock. `horizon` is the longest that it may run."""
    life, goal_life = mean_lives(spec)
    grid_points = min(2000, 200 + int(10 * horizon / life))
    times = np.linspace(0, horizon / life, grid_points)
    accept, reject = cheapest_rule(life / goal_life, times, accept_price, reject_price)
    # Neither line may fall, and nothing rejects before the first failure.
    accept_line = np.maximum.accumulate(accept)
    reject_line = np.maximum.accumulate([0, *reject[1:]])

    # A check's failures are placed at the total before it, which lacks the other stations' last interval.
    lag = (spec.test.stations - 1) * (spec.test.check_every or 0)
    accept_at: list[float] = []
    reject_by: dict[int, float] = {}
    for failures, (accept_time, reject_time) in enumerate(zip(accept_line, reject_line, strict=True)):
        limit = rounding.nearest(reject_time * life - lag)
        if accept_at and (limit >= accept_at[-1] or reject_time >= times[-1]):
            break  # This failure would always reject, so the table ends here.
        rounded = max(rounding.nearest(accept_time * life), rounding.up(life * 1e-9))
        if accept_time >= times[-1]:
            accept_at.append(horizon)
        else:
            accept_at.append(min(horizon, rounded))
        if limit:
            reject_by[failures] = limit
    return Boundary(accept_at, reject_by=reject_by)
