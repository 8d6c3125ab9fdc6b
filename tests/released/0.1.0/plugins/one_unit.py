import math

import attrs
import numpy as np

from reliplan.plugin import Decision, Event, ExponentialSpec, Log, Procedure, Rounding, Step, Table, Time, hookimpl


@attrs.frozen
class OnePlan:
    duration: Time


class OneUnit:
    name, title, source = "one-unit", "One unit must survive", "An example"
    spec_class, plan_class = ExponentialSpec, OnePlan
    example = 'family = "one-unit"\nrequirement = { mtbf = 100, confidence = 0.6 }\n'

    @hookimpl
    def design(self, spec):
        return OnePlan(Rounding().up(spec.time_for(-math.log(spec.claim.consumer_risk), spec.claim.required)))

    @hookimpl
    def oc(self, spec, plan, at):
        return np.exp(-spec.hazard(plan.duration, at))

    @hookimpl
    def expected_time(self, spec, plan, at):
        return spec.scale(at) * (1 - self.oc(spec, plan, at))

    @hookimpl
    def decide(self, plan, log):
        roster = log.roster(1)
        for age, count in roster.failures():
            if age <= plan.duration:
                return Decision("reject", "The unit failed.", "reject", count, reading=age)
        if roster.settled(plan.duration):
            return Decision("accept", "The unit survived.", "accept", reading=plan.duration)
        return Decision("continue", "The unit must run on.", "run", continue_until=plan.duration)

    @hookimpl
    def procedure(self, spec, plan):
        time = f"{plan.duration} {spec.time_unit}"
        cases = [Step("If it fails, REJECT the lot.", "reject"), Step("If not, ACCEPT the lot.", "accept")]
        return Procedure(
            rule=f"Run one unit for {time}.",
            how_many="One unit.",
            how_long=time,
            accept="If it survives.",
            reject="If it fails.",
            steps=[Step(f"Run the unit for {time}.", "run", cases)],
            table=Table(["Failures", "Verdict"], [[0, f"ACCEPT at {time}"], [1, "REJECT"]]),
        )

    @hookimpl
    def simulate(self, spec, at, rng):
        return Log([Event("failed", rng.exponential(spec.scale(at)))])
