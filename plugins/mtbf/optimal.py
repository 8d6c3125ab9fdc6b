"""The sequential boundary that keeps both risks in the least expected time.

Put a price on each wrong verdict, and the cheapest rule follows by backward induction over the failure count. The two
prices, which are Lagrange multipliers, are then tuned until the exact risks meet their limits.
"""

import math

import attrs
import numpy as np

from reliplan.plugin import Array, Boundary, ExponentialSpec, Rounding, TotalTime, find_root, floats

MOST_FAILURES = 300


def _crossing(times: Array, values: Array, after: int) -> float:
    """Where `values` passes zero between this index and the one before."""
    share = values[after - 1] / (values[after - 1] - values[after])
    return float(times[after - 1] + share * (times[after] - times[after - 1]))


def cheapest_rule(
    rate: float, times: Array, accept_price: float, reject_price: float
) -> tuple[list[float], list[float]]:
    """Accept and reject times for each failure count, with time in units of θ1 and `rate` = θ1/θ0.

    `bad` and `good` are the densities of any one path with k failures by each time, under θ1 and θ0. Running costs both
    of them, accepting costs accept_price * bad, and rejecting costs reject_price * good.
    """
    horizon, step = times[-1], times[1]
    rows = (horizon * (1 - rate) + math.log(reject_price / accept_price)) / -math.log(rate)
    last = min(MOST_FAILURES - 1, max(0, math.floor(rows)))  # Past this row, rejecting is cheaper even at the horizon.
    bad, survival = np.exp(-times), np.exp(-rate * times)
    accepting, following = accept_price * bad, reject_price * rate ** (last + 1) * survival
    accept, reject = [], []
    for k in range(last, -1, -1):
        good = rate**k * survival
        flow, rejecting = bad + good + following, reject_price * good
        # Waiting pays while the cost that flows in is less than the fall in the cost of accepting.
        gain = 1 - flow / accepting
        stop = int(np.argmax(gain < 0)) if gain[-1] < 0 else len(times) - 1
        accept.append(horizon if gain[-1] >= 0 else _crossing(times, gain, stop) if stop else 0.0)
        # The logarithmic mean integrates an exponential exactly, and the flow is nearly one.
        change = np.log(flow[:stop] / flow[1 : stop + 1]) + 1e-300
        cells = step * flow[1 : stop + 1] * np.expm1(change) / change
        cost = accepting.copy()
        cost[:stop] = np.cumsum(cells[::-1])[::-1] + accepting[stop]
        regret = np.log(cost / rejecting)
        hopeless = np.flatnonzero(regret[: stop + 1] > 0)
        edge = hopeless[-1] + 1 if len(hopeless) else 0
        reject.append(0.0 if not edge else accept[-1] if edge > stop else _crossing(times, regret, edge))
        following = np.minimum(cost, rejecting)
    return accept[::-1], reject[::-1]


@attrs.define
class Tuner:
    """Tunes the prices, and keeps the shortest rounded boundary that meets both risks."""

    spec: ExponentialSpec
    horizon: float
    best: Boundary | None = None
    _shortest: float = math.inf
    _level: float = 4.0
    _tilt: float = 0.0

    def offer(self, boundary: Boundary, keep: bool = True) -> tuple[float, float]:
        """The logs of the consumer's and the producer's risk over their limits."""
        claim, layout = self.spec.claim, TotalTime(self.spec, boundary)
        points = floats([claim.required, claim.goal or 0])
        passing = layout.oc(points)
        risks = float(passing[0]), 1 - float(passing[1])
        if keep and claim.meets_consumer_risk(risks[0]) and claim.meets_producer_risk(risks[1]):
            length = float(layout.expected_time(points).sum())
            if length < self._shortest:
                self.best, self._shortest = boundary, length
        return math.log(max(risks[0], 1e-300) / claim.consumer_risk), math.log(
            max(risks[1], 1e-300) / (claim.producer_risk or 1)
        )

    def _boundary(self, level: float, tilt: float, rounding: Rounding) -> Boundary:
        claim = self.spec.claim
        life, goal = (float(scale) for scale in self.spec.scale([claim.required, claim.goal or 0]))
        times = np.linspace(0, self.horizon / life, min(2000, 200 + int(10 * self.horizon / life)))
        accept, reject = cheapest_rule(life / goal, times, math.exp(level - tilt / 2), math.exp(level + tilt / 2))
        accept_at: list[float] = []
        reject_by: dict[int, float] = {}
        for k, (late, early) in enumerate(
            zip(np.maximum.accumulate(accept), np.maximum.accumulate([0, *reject[1:]]), strict=True)
        ):
            limit = rounding.nearest(early * life)
            if accept_at and (limit >= accept_at[-1] or early >= times[-1]):
                break  # This failure would always reject, so the table ends here.
            rounded = max(rounding.nearest(late * life), rounding.up(life * 1e-9))
            accept_at.append(self.horizon if late >= times[-1] else min(self.horizon, rounded))
            if limit:
                reject_by[k] = limit
        return Boundary(accept_at, reject_by=reject_by)

    def tune(self, rounding: Rounding, *, keep: bool, step: float) -> None:
        """Two nested searches in one dimension, each bracketed, so that neither can stall as a joint one does.

        The inner one tilts the prices until both risks miss their limits alike. The outer one raises both prices until
        they no longer miss.
        """
        # Rounded risks move in steps, so a finer search gains nothing.
        slack = 1e-6 if rounding.resolution == 0 else 1e-4
        seen: dict[float, tuple[float, float]] = {}

        def imbalance(level: float, tilt: float) -> float:
            seen[tilt] = self.offer(self._boundary(level, tilt, rounding), keep)
            return seen[tilt][1] - seen[tilt][0]

        def excess(level: float) -> float:
            seen.clear()
            find_root(
                lambda tilt: imbalance(level, tilt),
                self._tilt,
                step=step / 2,
                bounds=(-40, 40),
                x_tolerance=slack / 10,
                y_tolerance=slack,
            )
            self._tilt = min(seen, key=lambda tilt: max(seen[tilt]))
            return max(seen[self._tilt]) + slack

        self._level = find_root(
            excess, self._level, step=step, bounds=(0, 24), x_tolerance=2 * slack, y_tolerance=slack
        )
