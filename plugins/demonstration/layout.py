"""The layout of a zero-failure test."""

import attrs

from reliplan.plugin import Boundary, Decision, Log, Roster, Rounding, Step, Together, late_failures

from . import instructions, judging, wording


@attrs.frozen
class WithMakeUp(Together):
    """A zero-failure test, in which the other units may run longer to make up for one that ended early."""

    rounding: Rounding

    def decide(self, log: Log) -> Decision:
        """The usual verdict or, where units that ended early leave that open, the one on a longer run."""
        roster = log.roster(self.units)
        as_planned = self.judge(roster, self.units)
        if as_planned.verdict != "continue":
            return as_planned
        make_up = judging.find_make_up(roster, self.units, self.boundary.accept_at[0], self.spec, self.rounding)
        if make_up is None:
            return self._with_a_longer_run_offered(as_planned, roster)
        longer_run = attrs.evolve(self, boundary=Boundary([make_up.time])).judge(roster, make_up.others)
        uncounted = roster.count("failed") - longer_run.failures
        if uncounted and not roster.count("removed"):
            # No removal called for a longer time, so none was agreed that would put this failure after the end.
            return as_planned
        return attrs.evolve(
            longer_run,
            reason=wording.reason(make_up, longer_run, self.spec.time_unit),
            step=instructions.MAKE_UP.key,
            warnings=late_failures(uncounted),
        )

    def _with_a_longer_run_offered(self, as_planned: Decision, roster: Roster) -> Decision:
        """Units that are logged as passed could go back on test."""
        duration = self.boundary.accept_at[0]
        back_on_test = [
            attrs.evolve(unit, state="running")
            if unit.state in ("passed", "suspended") and unit.time >= duration
            else unit
            for unit in roster.units
        ]
        make_up = judging.find_make_up(
            attrs.evolve(roster, units=back_on_test), self.units, duration, self.spec, self.rounding
        )
        if make_up is None or roster.count("failed"):
            return as_planned
        return attrs.evolve(as_planned, reason=f"{as_planned.reason} {wording.offer(make_up, self.spec.time_unit)}")

    def removal_cases(self) -> list[Step]:
        return [*super().removal_cases(), instructions.MAKE_UP_AT_A_CHECK if self.checked_at else instructions.MAKE_UP]
