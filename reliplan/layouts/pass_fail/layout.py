"""Units that each pass or fail, judged by their totals."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from ...base.errors import LogError
from ...base.wording import counted
from ...maths import special
from ...maths.distributions import Array, floats, hypergeometric_pmf, hypergeometric_tails
from ...maths.exact import as_typed
from ...maths.search import least
from ...model.boundary import Boundary
from ...model.log import Event, Log
from ...model.procedure import Procedure, Step
from ...model.results import Bound, Decision
from ...spec.base import PassFailSpec
from .. import steps
from ..base import Effort, Layout, ordered_bound
from ..passage import Bernoulli, first_passage
from .posterior import beta_bound


@attrs.frozen
class PassFail(Layout):
    """The boundary's clock is the number of units tested. If the spec has a lot size, they are drawn from that many."""

    boundary: Boundary

    @property
    def lot_size(self) -> int | None:
        return self.spec.lot_size if isinstance(self.spec, PassFailSpec) else None

    @property
    def clock(self) -> str:
        return "units tested"

    def defectives(self, at: float) -> int:
        """The defectives in a lot of this quality. A part of one counts against a bad lot, and for a good one."""
        claim = self.spec.claim
        if claim.measure.whole:
            return int(at)
        count = (self.lot_size or 0) * (1 - as_typed(at))
        return math.ceil(count) if at <= claim.required else math.floor(count)

    def oc(self, at: Array) -> Array:
        if self.lot_size:
            return floats([self._from_lot(self.defectives(point))[0] for point in at])
        return first_passage(self.boundary, Bernoulli(self.spec.claim.measure.severity(at)), len(at), timed=False)

    def expected_time(self, at: Array) -> Array:
        if self.lot_size:
            return floats([self._from_lot(self.defectives(point))[1] for point in at])
        return first_passage(self.boundary, Bernoulli(self.spec.claim.measure.severity(at)), len(at), timed=True)

    @cached_property
    def first_crossings(self) -> tuple[Array, Array]:
        """For each failure count k: its accept number, and the chance that k in that many were not accepted sooner.

        All orders of k failures are equally likely, so the chance is the same for every quality and every prior.
        """
        if self.boundary.reject_by:
            raise ValueError("reject_by cannot be used with a lot size")
        counts = np.arange(self.boundary.allowed_failures + 1)
        units = np.array([self.boundary.accept_time(k) for k in range(len(counts))], dtype=np.int64)
        first = np.ones(len(counts))
        if units[0] < units[-1]:
            factorial, passes = special.gammaln(np.arange(units[-1] + 1) + 1.0), units - counts
            paths = factorial[units] - factorial[counts] - factorial[passes]
            for k in range(1, len(counts)):
                j = np.flatnonzero(passes[:k] <= passes[k])
                onward = factorial[units[k] - units[j]] - factorial[k - j] - factorial[passes[k] - passes[j]]
                first[k] = max(0.0, 1 - first[j] @ np.exp(paths[j] + onward - paths[k]))
        return floats(units), first

    def _from_lot(self, defectives: int) -> tuple[float, float]:
        """The chance of acceptance and the expected number tested."""
        lot, fatal = self.lot_size or 0, self.boundary.allowed_failures + 1
        if len(self.boundary.accept_at) == 1 and not self.boundary.reject_by:
            size = int(self.boundary.accept_at[0])
            passing = hypergeometric_tails(fatal - 1, size, defectives, lot)[0]
            stopped = hypergeometric_tails(fatal, size + 1, defectives + 1, lot + 1)[1]
            return passing, size * passing + fatal * (lot + 1) / (defectives + 1) * stopped
        units, first = self.first_crossings
        counts = np.arange(fatal)
        accepted = first * hypergeometric_pmf(counts, units, defectives, lot)
        if defectives < fatal:
            return 1.0, float(accepted @ units)
        # The expected place of the fatal defective in the lot, less the draws to it that each acceptance saves.
        saved = (fatal - counts) * (lot - units + 1) / (defectives - counts + 1)
        return float(accepted.sum()), fatal * (lot + 1) / (defectives + 1) - float(accepted @ saved)

    def effort(self) -> Effort:
        return Effort(units=int(max(self.boundary.accept_at)), longest=max(self.boundary.accept_at))

    def decide(self, log: Log) -> Decision:
        tally, boundary = log.tally(), self.boundary
        failures, tested = tally["failed"], tally["failed"] + tally["passed"]
        if self.lot_size and tally.total() > self.lot_size:
            cure = "Look for a row that is counted twice, or mend lot.size."
            raise LogError(f"{log.name} lists {tally.total()} units, but the lot holds only {self.lot_size}. {cure}")
        needed = int(boundary.accept_time(failures))
        found = f"{counted(failures, 'failure') if failures else 'no failure'} in {counted(tested, 'unit')} tested"
        warnings = []
        if tested > max(boundary.accept_at):
            warnings.append(
                f"The log has {tested} results and the plan at most {int(max(boundary.accept_at))}. Every "
                "failure counts."
            )
        if tally.total() < sum(event.count for event in log.events):
            warnings.append("Some units have several rows. Each unit is counted once, as failed if it ever failed.")
        common: dict[str, Any] = {"failures": failures, "reading": tested, "warnings": warnings}
        if failures > boundary.allowed_failures:
            reason = f"The log shows {found}, and the plan allows {steps.at_most(boundary.allowed_failures)}."
            return Decision("reject", reason, "reject", **common)
        if any(tested <= limit for count, limit in boundary.reject_by.items() if count <= failures):
            return Decision("reject", f"The log shows {found}, which is too many too soon.", "reject-early", **common)
        if tested >= needed:
            return Decision("accept", f"The log shows {found}, and the plan needs {needed}.", "accept", **common)
        reason = f"The log shows {found}. Test {needed - tested} more with no failure, to reach {needed}."
        if self.lot_size and needed + tally["removed"] > self.lot_size:
            warnings.append("Too few units are left to reach that, because of those removed. Ask the engineer.")
        return Decision("continue", reason, "continue" if failures else "run", continue_until=needed, **common)

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        claim, failures, tested = self.spec.claim, decision.failures, int(decision.reading or 0)
        if isinstance(self.spec, PassFailSpec) and self.spec.beta_prior:
            return beta_bound(self.spec, self.spec.beta_prior, failures, tested)
        stopped = decision.verdict == "accept" and tested == self.boundary.accept_time(failures)
        fixed = decision.verdict == "reject" and len(self.boundary.accept_at) == 1 and not self.boundary.reject_by
        better = self.boundary.until(failures, math.inf) if stopped else Boundary([tested], allowed_failures=failures)
        rule = attrs.evolve(self, boundary=better)
        if self.lot_size:
            lot = self.lot_size

            def ruled_out(count: int) -> bool:
                return claim.meets_consumer_risk(rule._from_lot(count)[0])

            most = (least(ruled_out, failures + 1, lot) or lot + 1) - 1
            bound = Bound(
                measure=claim.measure.name,
                bound=most if claim.measure.whole else float(1 - as_typed(most) / lot),
                confidence=1 - claim.consumer_risk,
                method="hypergeometric; exact under the plan's stopping rule",
                side="upper" if claim.measure.whole else "lower",
            )
        else:
            bound = ordered_bound(self.spec, rule.oc)
        if stopped or fixed:
            return bound
        method = "exact for a sample of this size; approximate here, as it ignores the stopping rule"
        return attrs.evolve(bound, method=method, approximate=True)

    def _failure_places(self, at: float, rng: np.random.Generator) -> Iterator[tuple[float, int]]:
        """The place of each defective in a random order of testing."""
        place, fraction = 0, float(self.spec.claim.measure.severity(at))
        while not self.lot_size and fraction > 0:
            place += int(rng.geometric(fraction))
            yield place, 1
        for left in range(self.defectives(at), 0, -1) if self.lot_size else ():
            # Give each unit a random rank: the sound ones before the next defective are those below its rank.
            place += 1 + int(rng.binomial((self.lot_size or 0) - place - left, rng.beta(1, left)))
            yield place, 1

    def simulate(self, at: float, rng: np.random.Generator) -> Log:
        end = self.boundary.replay(self._failure_places(at, rng))
        return Log([Event("passed", count=int(end.reading) - end.failures), Event("failed", count=end.failures)])

    def procedure(self) -> Procedure:
        boundary, clock = self.boundary, self.clock
        accept, reject = steps.accept_rule(boundary, clock), steps.reject_rule(boundary, clock)
        fewest, most = int(min(boundary.accept_at)), int(max(boundary.accept_at))
        lot = f" from the lot of {self.lot_size}" if self.lot_size else ""
        how_many = counted(most, "unit") if fewest == most else f"{fewest} to {most} units"
        return Procedure(
            rule=f"Test {how_many}{lot}, each for pass or fail. Accept at {accept}; reject {reject}.",
            how_many=f"{how_many}{lot}{', depending on the failures found' * (fewest < most)}.",
            how_long="One pass/fail test on each unit.",
            accept=f"At {accept}.",
            reject=f"{reject[0].upper()}{reject[1:]}.",
            steps=[
                Step('Set up the test as "Equipment" and "Test conditions" describe.'),
                Step('Take the next unit, or group of units, from the lot, as "Sample selection" describes.', "take"),
                Step('Test each unit once, and write it down as "passed" or "failed". Never test a failed unit again.'),
                Step(
                    "If a unit fails, count all the failures so far. In a group, count them all before you decide.",
                    "failure",
                    steps.failure_cases(boundary, clock, "set the unit aside. Go on to step [count]."),
                ),
                Step(
                    'If a later inspection finds that a passed unit had failed, change it to "failed", and '
                    "follow step [failure]."
                ),
                Step(
                    'If a unit cannot be tested for another reason, write it down as "removed".',
                    "removed",
                    [
                        Step(
                            'If the reason is its own condition, it has failed. Change it to "failed", and go to '
                            "step [failure]."
                        ),
                        Step(
                            "Otherwise it is no failure and no pass, and does not count as tested. Take a fresh "
                            "unit; if none is left, ask the engineer."
                        ),
                    ],
                ),
                Step(
                    "If the test is interrupted, go on only when the test conditions are restored. Write the "
                    "interruption in the deviation log."
                ),
                Step(
                    "Count the units tested: those that passed and those that failed.",
                    cases=[
                        Step(f"On reaching {accept}: stop the test. ACCEPT the lot.", "accept"),
                        Step("Otherwise, go back to step [take].", "run"),
                    ],
                    key="count",
                ),
                steps.SIGN,
            ],
            table=boundary.table(clock),
            chart=boundary.chart("Units tested", whole=True),
            columns=("unit", "state", "count", "note"),
            sheet_rows=most + 2,
        )
