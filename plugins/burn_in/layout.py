"""Running a burn-in: the whole batch starts together, and is released but never rejected."""

import attrs
import numpy as np

from reliplan.plugin import (
    Bound,
    Boundary,
    Chart,
    Decision,
    Effort,
    Event,
    Layout,
    Log,
    LogError,
    Procedure,
    Series,
    Step,
    Table,
    Trial,
    binomial_sf,
    counted,
    figure,
    late_failures,
    least,
    number,
    special,
    timed_steps,
)

from .model import BurnInSpec


@attrs.frozen
class Batch(Layout):
    spec: BurnInSpec
    boundary: Boundary
    hold_at: int

    def effort(self) -> Effort:
        size, longest = self.spec.lot.size, self.boundary.accept_at[0]
        return Effort(units=size, longest=longest, unit_time=size * longest)

    def decide(self, log: Log) -> Decision:
        size, unit = self.spec.lot.size, self.spec.time_unit
        roster = log.roster(size)
        if roster.listed > size:
            cure = "Look for a row that is counted twice, or mend lot.size."
            raise LogError(f"{log.name} lists {roster.listed} units, but the batch holds only {size}. {cure}")
        end, logged = self.boundary.replay(roster.failures()), roster.count("failed")
        stop = self.boundary.accept_time(end.failures)
        left = [each for each in roster.units if each.state not in ("failed", "removed")]
        reached = 0.0 if roster.unlisted else min((each.time for each in left), default=stop)
        so_far = f"With {counted(end.failures, 'failure')}, the stop time is {number(stop)} {unit}"
        reason = f"{so_far}, and the batch has reached it. Release the survivors."
        warnings = late_failures(logged - end.failures)
        decision = Decision("accept", reason, "accept", end.failures, end.reading, warnings=warnings, path=end.path)
        if reached < stop:
            reason = f"{so_far}: {figure(stop - reached, 10)} {unit} more than the log shows for every unit."
            if roster.unlisted:
                reason += f" It shows no time for {counted(roster.unlisted, 'unit')}: add rows, or give --elapsed."
            decision = attrs.evolve(
                decision, verdict="continue", reason=reason, step="run", reading=reached, continue_until=stop
            )
        if logged < self.hold_at:
            return decision
        reason = f"{logged} failures are too many for the assumed defective fraction, on which the guarantee rests."
        return attrs.evolve(
            decision, reason=f"{reason} Hold the batch for the engineer.", step="hold", assumptions_ok=False
        )

    def demonstrate(self, log: Log, decision: Decision) -> Bound:
        spec = self.spec
        fraction = special.expit(special.logit(spec.prior.defective_fraction) - spec.hazard(decision.reading or 0))
        survivors = spec.lot.size - decision.failures
        most = least(
            lambda count: spec.claim.meets_consumer_risk(float(binomial_sf(count, survivors, fraction))), 0, survivors
        )
        return Bound(
            measure="defectives_left",
            bound=most or 0,
            confidence=1 - spec.claim.consumer_risk,
            method="posterior; it holds under any stopping rule, but only at the assumed defective fraction",
            side="upper",
            posterior_risk=float(binomial_sf(spec.requirement.max_defectives, survivors, fraction)),
        )

    def simulate(self, at: float, rng: np.random.Generator) -> Trial:
        spec, longest = self.spec, self.boundary.accept_at[0]
        lives = rng.weibull(spec.life.shape, rng.binomial(spec.lot.size, at)) * spec.life.scale / spec.factor
        # No order of failures can end the test before this, so the earlier ones can share a row.
        soonest = self.boundary.accept_time(len(lives))
        events = [Event("failed", life) for life in lives[(lives > soonest) & (lives <= longest)].tolist()]
        if early := int((lives <= soonest).sum()):
            events.append(Event("failed", soonest, early))
        return Trial(Log(events, longest), lambda end: len(lives) - end.failures <= spec.requirement.max_defectives)

    def _table_rows(self, fewest: int, most: int) -> list[list[str]]:
        spans = ((max(first, fewest), min(last, most), time) for first, last, time in self.boundary.bands())
        return [
            [str(low) if low == high else f"{low} to {high}", number(time)] for low, high, time in spans if low <= high
        ]

    def _chart(self) -> Chart:
        below = self.boundary.until(min(self.hold_at - 1, self.spec.lot.size), self.boundary.accept_at[0])
        chart = below.chart(f"Burn-in time ({self.spec.time_unit})")
        release, hold = chart.series
        return attrs.evolve(
            chart, series=[Series("RELEASE", release.points, "accept"), Series("HOLD", hold.points, "reject")]
        )

    def procedure(self) -> Procedure:
        unit, units = self.spec.time_unit, counted(self.spec.lot.size, "unit")
        longest = f"{number(self.boundary.accept_at[0])} {unit}"
        hold, held = f"failure number {self.hold_at}", self._table_rows(self.hold_at, self.spec.lot.size)
        caution = (
            "These keep the guarantee only if the assumed defective fraction is right, which so many failures "
            "put in doubt."
        )
        return Procedure(
            rule=f"Burn in all {units} for up to {longest}, and release the survivors at the stop time for "
            f"the failures so far. At {hold}, hold the batch for the engineer.",
            how_many=f"The whole batch: {units}, started together.",
            how_long=f"Up to {longest}. Failures shorten it, as the decision table shows.",
            accept="Release the survivors when the clock reaches the stop time for the failures so far.",
            reject=f"The batch is never rejected. At {hold}, HOLD it for the engineer.",
            steps=timed_steps(
                self.spec,
                select=f"Count the batch, and check that it holds {units}.",
                failure=[
                    Step("Scrap the unit. Do not replace it."),
                    Step(f"At {hold}: HOLD the batch. Release nothing, and call the engineer.", "hold"),
                    Step("Otherwise, look up the new stop time in the decision table. Go on to step [run]."),
                ],
                removal=[Step('Otherwise write it down as "removed", with its time. Scrap it, and do not replace it.')],
                finish=[
                    Step(
                        f"Keep the batch running until the clock reaches the stop time: {longest} with no failure, or "
                        "the decision table's time for the failures so far.",
                        "run",
                        [
                            Step("Check each unit still on test. If you find a new failure, follow step [inspection]."),
                            Step('Write down the units that still work as "running", with their count and their time.'),
                            Step("If the batch is not on hold: stop. ACCEPT it, and RELEASE the survivors.", "accept"),
                        ],
                    )
                ],
            ),
            table=Table(
                ["Failures so far", f"RELEASE on reaching ({unit})"],
                [*self._table_rows(0, self.hold_at - 1), [f"{self.hold_at} or more", "HOLD"]],
                note="RELEASE is the ACCEPT verdict. Its time is the stop time.",
            ),
            appendix=[Table(["Failures", f"Stop time ({unit})"], held, "Stop times for a held batch", caution)]
            * bool(held),
            chart=self._chart(),
            sheet_rows=self.hold_at + 3,
            selection="There is no sample. Every unit of the batch is burned in.",
            verdicts=("RELEASE (ACCEPT)", "HOLD"),
        )
