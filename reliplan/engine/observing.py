"""What a plan's whole log shows, whatever the plan's rule made of it."""

from collections.abc import Callable

import attrs

from ..base.errors import LogError
from ..layouts.base import Layout
from ..maths.evidence import Evidence, Exposure, Tally
from ..maths.exact import complement
from ..model.log import Log
from ..model.results import Bound, Decision
from ..spec.base import Spec
from ..spec.life import LifeSpec
from ..spec.measures import SYNONYMS, Defectives, Fraction, Lifetime
from .finding import Basis, Finding, Target
from .solved import SolvedPlan

TimesShown = Callable[[Log], list[tuple[float, int]]]


def basis_of(spec: Spec) -> Basis | None:
    """A spec's assumptions and its requirement. None if its measure or its hazard is a family's own."""
    claim, measure = spec.claim, spec.claim.measure
    basis = Basis(confidence=complement(claim.consumer_risk), document=spec.document)
    if isinstance(measure, Defectives):  # The share in a large lot says nothing exact of a count in this one.
        return basis
    target = Target(spec.stated_claim.measure.name, spec.stated_claim.required)
    if isinstance(spec, LifeSpec) and spec.requirement.stated in SYNONYMS:
        target = attrs.evolve(target, synonym=spec.requirement.stated)
    basis = attrs.evolve(basis, requirement=target)
    if isinstance(measure, Fraction):
        return basis
    if not (isinstance(measure, Lifetime) and isinstance(spec, LifeSpec)) or type(spec).hazard is not LifeSpec.hazard:
        return None
    return attrs.evolve(
        basis,
        time_unit=spec.time_unit,
        law=spec.law,
        shape_range=spec.shape_range,
        acceleration=spec.acceleration,
        mission_time=measure.mission_time,
    )


def evidence_in(log: Log, times_shown: TimesShown | None, *, is_total: bool = False) -> Evidence | None:
    """None if the log has no result. With no `times_shown` it is a pass/fail log."""
    if times_shown is None:
        tally = log.tally()
        tested = tally["failed"] + tally["passed"]
        return Tally(tested, tally["failed"]) if tested else None
    # A unit that fails twice is refused unless the log is in total time, where each failure counts.
    failures = sum(event.count for event in log.events if event.state == "failed")
    exposure = Exposure.of(times_shown(log), failures, is_total=log.total_time or is_total)
    return exposure if failures or exposure.total else None


def times_shown_by(plan: SolvedPlan) -> TimesShown | None:
    if not plan.timed:
        return None
    layout = plan.layout
    if layout is None:
        return Layout(plan.spec).times_shown
    return lambda log: plan.family.guarded("times_shown", layout.times_shown, log)


def is_one_total(plan: SolvedPlan | None, log: Log) -> bool:
    """Whether --elapsed is the time of all stations together, which then stands for the rows' own times."""
    return log.elapsed is not None and plan is not None and plan.layout is not None and plan.layout.reads_total_time


def observe(plan: SolvedPlan, log: Log) -> Finding | None:
    """None if the log has no result, or none that can be put in the usual measures."""
    basis = basis_of(plan.spec)
    if basis is None or not plan.uses_states or (log.total_time and not (basis.law and basis.law.is_exponential)):
        return None
    try:
        evidence = evidence_in(log, times_shown_by(plan), is_total=is_one_total(plan, log))
    except LogError:  # A family with a `decide` of its own may take rows that the usual counting refuses.
        return None
    return Finding(basis, evidence, log) if evidence else None


def no_better_than(observed: Finding, bound: Bound, plan: SolvedPlan, decision: Decision) -> Bound:
    """A bound under the stopping rule leaves out the failures that the rule did not need. This one does not."""
    scale = observed.scales.get(bound.measure)
    if scale is None or bound.side != "lower":
        return bound
    whole = observed.bound(scale, bound.confidence)
    if whole >= bound.bound or not _has_spare_failures(observed, plan, decision):
        return bound
    method = f"from the whole log, with every failure in it; {observed.method}"
    return attrs.evolve(bound, bound=whole, method=method, approximate=True)


def _has_spare_failures(observed: Finding, plan: SolvedPlan, decision: Decision) -> bool:
    failures = observed.evidence.failures
    if failures > decision.failures:
        return True
    if decision.verdict != "reject" or failures < 2 or observed.log is None:
        return False
    try:  # Failures that came together are all counted, although fewer might have rejected.
        return plan.evaluator.decide(_without_last_failure(observed.log)).verdict == "reject"
    except LogError:
        return True


def _without_last_failure(log: Log) -> Log:
    events = list(log.events)
    _, place = max((event.age, place) for place, event in enumerate(events) if event.state == "failed")
    last = events[place]
    if last.count > 1:
        events[place] = attrs.evolve(last, count=last.count - 1)
    else:
        events[place] = attrs.evolve(last, state="passed", time=last.shown, last_ok=None)
    return attrs.evolve(log, events=events)
