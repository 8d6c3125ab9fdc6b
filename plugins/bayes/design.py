"""The search for the least plan that keeps both posterior risks. It serves both families."""

import math
from collections.abc import Callable

import attrs

from reliplan.plugin import MAX_UNITS, NoTest, SpecError, find_root, least_timed_plan, most_failures, number, special

from .model import BayesSpec
from .probability import Averages, Threshold, risk_after, time_to_show

_NEWTON_STEPS = 8
_NEWTON_TOLERANCE = 1e-6


@attrs.frozen(kw_only=True)
class Search:
    """For each number of failures, solves the consumer's risk for T; then takes the fewest that keep the producer's."""

    spec: BayesSpec
    threshold: Callable[[int], Threshold]
    """The family's law, by the number of allowed failures."""
    resolution: float | None
    failures_key: str
    """The spec's key that sets the failures, for error messages."""
    time_key: str
    every_lot: bool = False
    """Whether the worst result that passes must keep the consumer's risk, and not just the average one."""
    _averages: dict[int, Averages] = attrs.field(factory=dict, init=False)
    _solved: dict[int, float] = attrs.field(factory=dict, init=False)

    def solve(self, failures: int | None, time: float | None) -> tuple[int, float] | NoTest:
        """The failures to allow and the time. Whichever is given as None is solved for."""
        claim = self.spec.claim
        if failures is not None and time:
            return failures, time
        prior_risk = risk_after(self.spec, failures=0, time=0)
        if claim.meets_consumer_risk(prior_risk):
            return NoTest.by_prior(claim, prior_risk)
        if time:
            return self._failures_for(time), time

        if failures is not None:
            if found := self._least_plan(failures, failures):
                return found
            raise SpecError(
                self.failures_key, "is too small to keep the producer's risk. Raise it, or remove it to solve for it."
            )
        if found := self._least_plan(0, MAX_UNITS - 1):
            return found
        raise SpecError(
            "goal",
            f"needs a plan with over {MAX_UNITS} failures, which is the limit. "
            "Move the goal further from the requirement, or allow larger risks.",
        )

    def _least_plan(self, low: int, high: int) -> tuple[int, float] | None:
        return least_timed_plan(self._time_for, self._keeps_producer_risk, self.resolution, low, high)

    def _averages_for(self, failures: int) -> Averages:
        if failures not in self._averages:
            self._averages[failures] = Averages(self.spec, self.threshold(failures))
        return self._averages[failures]

    def _keeps_producer_risk(self, failures: int, time: float) -> bool:
        claim = self.spec.claim
        if claim.producer_risk is None:
            return True
        return claim.meets_producer_risk(self._averages_for(failures).producer_risk(time))

    def _failures_for(self, time: float) -> int:
        """The most failures that this much time may have."""

        def is_safe(failures: int) -> bool:
            if self.every_lot:
                risk = risk_after(self.spec, failures, time)
            else:
                risk = self._averages_for(failures).consumer_risk(time)
            return self.spec.claim.meets_consumer_risk(risk)

        failures = most_failures(is_safe, MAX_UNITS - 1)
        if failures is None or not self._keeps_producer_risk(failures, time):
            raise SpecError(self.time_key, f"is {number(time)}, too short to keep the risks. Raise it, or remove it.")
        return failures

    def _time_for(self, failures: int) -> float:
        """The T at which the consumer's risk is the stated one: by Newton's method, or by bracketing if that strays."""
        if self.every_lot:
            return time_to_show(self.spec, failures)

        averages = self._averages_for(failures)
        risk = self.spec.claim.consumer_risk
        required_life = averages.prior_time / math.exp(averages.log_bad)
        if failures == 0:
            # Every accepted lot is then the average one. `time_to_show` can differ from this in its last digit, which
            # would change the fingerprints of plans that are not rounded.
            quantile = special.gammainccinv(averages.shape, risk)
            return self._solved.setdefault(0, float(required_life * quantile - averages.prior_time))
        start = math.log(self._guess(failures, required_life))
        time = _by_newton(averages, math.log(risk), start)
        if time is None:
            return _by_bracketing(averages, math.log(risk), start)
        return self._solved.setdefault(failures, time)

    def _guess(self, failures: int, required_life: float) -> float:
        """T runs nearly in line with the middle of Z, so go on from the two nearest counts that are solved."""
        middle = self._averages_for(failures).threshold.middle
        nearest = sorted(self._solved, key=lambda count: abs(count - failures))[:2]
        if not nearest:
            return required_life * middle
        middles = [self._averages_for(count).threshold.middle for count in nearest]
        times = [self._solved[count] for count in nearest]
        if len(nearest) == 2:
            slope = (times[1] - times[0]) / (middles[1] - middles[0])
        else:
            slope = required_life
        return max(times[0] + slope * (middle - middles[0]), times[0] / 2)


def _by_newton(averages: Averages, target: float, start: float) -> float | None:
    """The T at which ln(consumer's risk) is `target`, from ln T = `start`. None if the steps do not settle."""
    log_time = start
    for _ in range(_NEWTON_STEPS):
        log_risk, slope = averages.consumer_slope(math.exp(log_time))
        if not slope < 0:  # Also true of NaN.
            return None
        step = (target - log_risk) / slope
        if not math.isfinite(step):
            return None
        log_time += min(1, max(-1, step))
        if abs(step) < _NEWTON_TOLERANCE and abs(target - log_risk) < _NEWTON_TOLERANCE:
            return math.exp(log_time)
    return None


def _by_bracketing(averages: Averages, target: float, start: float) -> float:
    """The same T, by a slower search that always ends."""

    def excess(log_time: float) -> float:
        return math.log(averages.consumer_risk(math.exp(log_time)) + 1e-300) - target

    return math.exp(find_root(excess, start, step=0.3, bounds=(start - 100, start + 300), y_tolerance=1e-12))
