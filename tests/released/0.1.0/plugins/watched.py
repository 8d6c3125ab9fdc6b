"""A family whose layout extends Together, and the same family with every hook and every argument spelt out."""

import math

import attrs

from reliplan.plugin import (
    Assessment,
    Boundary,
    LifeSpec,
    Rounding,
    Step,
    Time,
    TimedTest,
    Together,
    Units,
    hookimpl,
    key,
)


@attrs.frozen
class Bench(TimedTest):
    units: Units = key("The units on the bench.", 4)


@attrs.frozen
class WatchedSpec(LifeSpec):
    test: Bench = key("What is fixed about the test.", Bench())


@attrs.frozen
class WatchedPlan:
    units: Units
    duration: Time


@attrs.frozen
class Witnessed(Together):
    witness: str = "the inspector"

    def decide(self, log):
        decision = self.judge(log.roster(self.units), self.units)
        return attrs.evolve(decision, warnings=[*decision.warnings, f"Have {self.witness} sign the log."])

    def removal_cases(self):
        return [*super().removal_cases(), Step(f"Tell {self.witness}.")]

    def procedure(self):
        clock = f"bench {self.spec.time_unit}"
        return attrs.evolve(
            super().procedure(),
            table=self.boundary.table(clock),
            chart=self.boundary.chart(clock, labels=("SHIP", "SCRAP"), whole=True),
        )


class Watched:
    """Units run together before a witness, and none may fail."""

    name, title, source = "watched", "Witnessed life test", "An example"
    spec_class, plan_class = WatchedSpec, WatchedPlan
    example = 'family = "watched"\nrequirement = { mean_life = 100, confidence = 0.6 }\nlife = { shape = 2 }\n'

    @hookimpl
    def design(self, spec):
        hazard = -math.log(spec.claim.consumer_risk) / spec.test.units
        return WatchedPlan(spec.test.units, Rounding().up(spec.time_for(hazard, spec.claim.required)))

    @hookimpl
    def layout(self, spec, plan):
        return Witnessed(spec, Boundary([plan.duration]), plan.units, "the customer")


class EveryHook(Watched):
    @hookimpl
    def oc(self, spec, plan, at):
        return self.layout(spec, plan).oc(at)

    @hookimpl
    def expected_time(self, spec, plan, at):
        return self.layout(spec, plan).expected_time(at)

    @hookimpl
    def decide(self, spec, plan, log):
        return self.layout(spec, plan).decide(log)

    @hookimpl
    def demonstrate(self, spec, plan, log, decision):
        return self.layout(spec, plan).demonstrate(log, decision)

    @hookimpl
    def procedure(self, spec, plan):
        return self.layout(spec, plan).procedure()

    @hookimpl
    def assess(self, spec, plan):
        return Assessment(figures={"bench_time": plan.units * plan.duration})

    @hookimpl
    def simulate(self, spec, plan, at, rng):
        return self.layout(spec, plan).simulate(at, rng)
