"""From a plan and a log to the decision: the family's verdict, and the core's reasons to hold it."""

from collections.abc import Iterable

import attrs

from ..base.errors import LogError
from ..model.log import Log
from ..model.results import Bound, Decision, NoTest
from ..spec.acceleration import Acceleration
from ..spec.measures import Restated
from . import holds, observing, risk_warnings
from .finding import Finding
from .solved import SolvedPlan

_RESTS_ON_EXACT_TIMES = (
    "The verdict rests on each failure's time being exact. If one was only found at an inspection, give its unit's "
    "previous reading as last_ok: the lot is then not accepted."
)


def read(
    plan: SolvedPlan,
    log: object,
    *,
    elapsed: object = None,
    failed_code: object = None,
    mapping: object = None,
    ignore: Iterable[str] = (),
    encoding: str | None = None,
) -> Log:
    """A user's log, read as this plan needs it. The arguments are those of `Plan.decide`."""
    # The reader loads its languages as it is imported, which a design need not wait for.
    from ..logs.proposal import Needs
    from ..logs.reader import read_log

    acceleration = getattr(plan.spec, "acceleration", None)
    measurement = getattr(plan.spec, "measurement", None)
    needs = Needs(
        time_unit=plan.spec.time_unit if plan.timed else None,
        total_time=plan.reads_total_time,
        columns=plan.procedure.column_names if plan.procedure else (),
        typed=plan.procedure.typed_columns if plan.procedure else (),
        uses_states=plan.uses_states,
        stations=plan.effort.stations,
        checklist=plan.checklist,
        test_celsius=acceleration.steady_celsius if isinstance(acceleration, Acceleration) else None,
        test_swing=acceleration.cycled_swing if isinstance(acceleration, Acceleration) else None,
        lot_size=getattr(getattr(plan.spec, "lot", None), "size", None),
        units=plan.effort.units,
        longest=plan.effort.longest,
        limits=(getattr(measurement, "lower_limit", None), getattr(measurement, "upper_limit", None)),
        product=plan.spec.document.product or "",
        title=plan.spec.document.title or "",
        equipment=plan.spec.document.equipment,
        conditions=plan.spec.document.conditions,
        failure_definition=plan.spec.document.failure_definition,
    )
    found = read_log(
        log, needs, elapsed=elapsed, failed_code=failed_code, mapping=mapping, ignore=ignore, encoding=encoding
    )
    return plan.evaluator.as_found(found) if plan.test_needed else found


def decide(plan: SolvedPlan, log: Log) -> Decision:
    if plan.no_test:
        decision = _with_no_test(plan.no_test, log)
    else:
        decision = _with_a_test(plan, log)
    return attrs.evolve(decision, log_summary=log.summary(), log=log, fingerprint=plan.fingerprint)


def _with_no_test(no_test: NoTest, log: Log) -> Decision:
    if log.events:
        raise LogError(
            f"{log.name} holds results, but this plan needs no test and has no rule for them. "
            "To judge results, design a plan that needs a test: use a weaker prior, or none."
        )
    return Decision("accept", no_test.reason, reading=0, holds=[doubt.message for doubt in log.doubts])


def _with_a_test(plan: SolvedPlan, log: Log) -> Decision:
    found = plan.evaluator.decide(log)
    decision = _with_step_numbers(plan, attrs.evolve(found, reason=plan.worded(found.reason)))
    doubts = holds.open_doubts(log, found, plan.evaluator.decide)
    warnings = [] if plan.shows_requirement else plan.missed_risks[:1]
    reasons = list(found.holds)
    if not found.assumptions_ok:
        reasons.insert(0, decision.reason)
    if found.verdict == "accept":
        if plan.timed and holds.rests_on_exact_times(log, plan.evaluator.decide):
            warnings.append(plan.worded(_RESTS_ON_EXACT_TIMES))
        warnings += [*found.warnings, *log.warnings]
        reasons += [*_holds_on_accept(plan, log, found), *doubts]
    else:
        # A doubt holds only an accept. With any other verdict it is a warning, so that it is mended in time.
        warnings += [*found.warnings, *log.warnings, *doubts]
        if found.verdict == "continue":
            warnings += holds.repeated_names(log)
    observed = observing.observe(plan, log)
    return attrs.evolve(
        decision,
        demonstrated=_demonstrated(plan, log, found, observed),
        observed=observed.to_dict() if observed else None,
        warnings=warnings,
        holds=reasons,
    )


def _demonstrated(plan: SolvedPlan, log: Log, decision: Decision, observed: Finding | None) -> Bound | None:
    """The family's bound: at the worst shape, no better than the whole log shows, and in the user's measure."""
    bound = plan.evaluator.demonstrate(log, decision)
    if bound is None:
        return None
    if getattr(plan.spec, "shape_range", None):
        best = bound
        worst = plan.evaluator.worst(
            lambda each: (each.demonstrate(log, decision) or best).bound, is_high=bound.side == "upper"
        )
        bound = attrs.evolve(bound, bound=worst)
    if observed:
        bound = observing.no_better_than(observed, bound, plan, decision)
    measure = plan.claim.measure
    if isinstance(measure, Restated) and (bound.measure, bound.side) == (measure.base.name, "lower"):
        limit = min(float(measure.convert(bound.bound)), 1e300)
        return attrs.evolve(bound, measure=measure.name, bound=limit, side="upper")
    return bound


def _with_step_numbers(plan: SolvedPlan, decision: Decision) -> Decision:
    """A family cites a step by its key. The operator holds a page with numbers."""
    if plan.procedure is None:
        return decision
    number = plan.procedure.number_of(decision.step)
    if not (number and decision.step):
        raise plan.family.fault(f"decide cites the step {decision.step!r}, which its procedure lacks")
    return attrs.evolve(decision, step=number, reason=plan.procedure.resolve(decision.reason))


def _holds_on_accept(plan: SolvedPlan, log: Log, decision: Decision) -> list[str]:
    reasons = []
    if not plan.shows_requirement:
        reasons.append(risk_warnings.not_demonstrated(plan.claim, plan.risks))
    if plan.timed:
        reasons += holds.failure_time_holds(log, decision, plan.evaluator.decide)
    return reasons
