"""A decision in words, for the terminal and the report alike."""

import math
import re
from collections import Counter

import attrs

from ..base.errors import LogError
from ..base.wording import brief, counted, percent, range_label, spoken
from ..engine.finding import Finding
from ..engine.solved import SolvedPlan
from ..model.log import Log
from ..model.procedure import Table
from ..model.results import Bound, Decision
from ..spec.measures import Measure, Restated
from . import describe_finding

_MOST_POSTERIOR_ROWS = 25
_MOST_REMARKS = 10
_LONGEST_REMARK = 200
_MORE_CAUTIOUS = " This bound does not allow for how the plan stops, so it can fall short. The plan's risks stand."


def is_held_accept(decision: Decision) -> bool:
    """Whether the rule accepts, and it is the core that holds the lot. Any other hold is a step of the procedure."""
    return decision.outcome == "hold" and decision.assumptions_ok


def remarks(decision: Decision) -> list[str]:
    """What the lab wrote beside units that did not fail. No list of words can say that all of it is harmless."""
    rows = decision.log.excerpt.remarks if decision.log else {}
    # What is unlike the rest, apart from its numbers, is the most likely to matter.
    forms = {note: re.sub(r"\d+", "0", note) for note in rows}
    uses = Counter(form for note, form in forms.items() for _ in rows[note])
    rarest = sorted(rows, key=lambda note: uses[forms[note]])
    lines = []
    for note in rarest[:_MOST_REMARKS]:
        first, *others = rows[note]
        more = f" and {len(others)} more" if others else ""
        lines.append(f'Row {first}{more}: "{brief(note, _LONGEST_REMARK)}"')
    if len(rarest) > _MOST_REMARKS:
        lines.append(f"The sheet has {counted(len(rarest) - _MOST_REMARKS, 'other remark')}.")
    return lines


def rests_on_doubts(plan: SolvedPlan, decision: Decision) -> bool:
    """Whether a held accept is held for something in the log, and not only for a plan that is too weak."""
    return is_held_accept(decision) and len(decision.holds) > (0 if plan.shows_requirement else 1)


def outcome(decision: Decision) -> str:
    """The outcome in capitals, with the step that gives it."""
    word = decision.outcome.upper()
    if decision.step and not is_held_accept(decision):
        return f"{word} (step {decision.step})"
    return word


def reason(plan: SolvedPlan, decision: Decision) -> str:
    """Why the outcome is what it is. The holds themselves follow it."""
    if is_held_accept(decision):
        return plan.worded("Do not release the lot until each point below is settled.")
    return decision.reason


def holds(decision: Decision) -> list[str]:
    """The holds that `reason` has not given already."""
    return [hold for hold in decision.holds if hold != decision.reason]


def if_settled(decision: Decision) -> list[str]:
    """For a held accept, what the rule made of the results that were read."""
    if is_held_accept(decision):
        return [f"By the results as they were read: {decision.reason}"]
    return []


def excused(plan: SolvedPlan, decision: Decision) -> list[str]:
    """The failures that the verdict leaves out at the engineer's word, if there are any."""
    count = decision.log_summary["states"].get("non-relevant")
    if not (count and decision.log):
        return []
    return [f"This leaves out {counted(count, 'non-relevant failure')}. {if_all_counted(plan, decision.log)}".strip()]


def if_all_counted(plan: SolvedPlan, log: Log) -> str:
    if not any(event.non_relevant for event in log.events):
        return ""
    try:
        verdict = plan.evaluator.decide(log.with_every_failure_relevant()).outcome
    except LogError:  # A unit that went on after such a failure cannot have failed.
        return ""
    return f"With every failure counted, the verdict would be {verdict.upper()}."


def bound(plan: SolvedPlan, found: Bound, verdict: str) -> list[str]:
    if verdict == "reject" and plan.timed and _bounds_nothing(found):
        return ["By the plan's rule alone the data give no bound, as the test may have ended at its very start."]
    claim, measure = plan.claim, plan.claim.measure
    is_own_measure = found.measure == measure.name
    name = measure.label if is_own_measure else spoken(found.measure)
    if is_own_measure and getattr(plan.spec, "acceleration", None) and not measure.outcome:
        name = f"{name}, in use"
    lines = [
        f"{name}: "
        f"{_on_the_safe_side(found, measure)}, with {percent(found.confidence, 10)} confidence ({found.method})."
    ]
    if found.posterior_risk is not None:
        lines.append(f"The chance that this lot misses the requirement is {percent(found.posterior_risk, 3)}.")
    if verdict == "accept" and not claim.meets_consumer_risk(found.posterior_risk or 0):
        stated = percent(claim.consumer_risk, 10)
        lines.append(f"The stated {stated} is an average over all accepted lots; one lot can be above it.")
    if is_own_measure and (found.side == "lower" or isinstance(measure, Restated)):
        is_enough = found.bound >= claim.required if found.side == "lower" else found.bound <= claim.required
        if verdict == "reject" and is_enough:
            lines.append("The rule agreed before the test is stricter than this bound, and the rule decides.")
        if verdict == "accept" and found.approximate and not is_enough and plan.shows_requirement:
            lines.append(
                "This bound falls short of the requirement. The rule decides, but read the log before you sign."
            )
    return [plan.worded(line) for line in lines]


def _bounds_nothing(found: Bound) -> bool:
    return found.bound >= 1e29 if found.side == "upper" else found.bound <= 1e-29


def _on_the_safe_side(found: Bound, measure: Measure) -> str:
    figure = describe_finding.safe_figure(found.bound, found.side)
    if found.measure == measure.name and isinstance(measure, Restated):
        figure = measure.figure(figure)
    return f"at most {figure}" if found.side == "upper" else f"at least {figure}"


def whole_log(plan: SolvedPlan, observed: Finding, decision: Decision) -> str:
    """What the results show, whatever the rule made of them."""
    leaving_aside = "the plan" if plan.risks.basis == "classical" else "the plan and the prior"
    if _is_the_same_bound(plan, observed, decision.demonstrated):
        return f"The log has {describe_finding.results(observed)}. Leaving {leaving_aside} aside, it shows the same."
    return (
        f"The log has {describe_finding.results(observed)}. Leaving {leaving_aside} aside, that shows "
        f"{describe_finding.bound_shown(observed)}.{which_to_quote(plan, observed, decision)}"
    )


def _is_the_same_bound(plan: SolvedPlan, observed: Finding, found: Bound | None) -> bool:
    if found is None or found.measure != observed.lead.name:
        return False
    whole = attrs.evolve(found, bound=observed.bound(observed.lead))
    return _on_the_safe_side(whole, plan.claim.measure) == _on_the_safe_side(found, plan.claim.measure)


def which_to_quote(plan: SolvedPlan, observed: Finding, decision: Decision) -> str:
    """Of two bounds that differ, an accept earns the plan's own. A reject gets the more cautious, if it stopped."""
    found, measure = decision.demonstrated, plan.claim.measure
    if found is None:
        return _MORE_CAUTIOUS if decision.verdict == "accept" and not observed.shows_requirement else ""
    if decision.verdict == "continue" or found.measure != observed.lead.name or _bounds_nothing(found):
        return ""
    if _is_the_same_bound(plan, observed, found):
        return ""
    whole = attrs.evolve(found, bound=observed.bound(observed.lead))
    if decision.verdict == "accept":
        return f" The figure to quote is the one that allows for the plan: {_on_the_safe_side(found, measure)}."
    is_more_cautious = found.bound > whole.bound if found.side == "upper" else found.bound < whole.bound
    if is_more_cautious and _ran_to_the_end(plan, decision):
        figure = _on_the_safe_side(whole, measure)
        return f" Every other unit ran to the planned end, so the figure to quote is the whole log's: {figure}."
    cautious = found if is_more_cautious else whole
    advice = f" The figure to quote is the more cautious: {_on_the_safe_side(cautious, measure)}."
    if is_more_cautious and plan.timed:
        return f" The plan's own bound allows for stopping at the failure that rejects.{advice}"
    return advice


def _ran_to_the_end(plan: SolvedPlan, decision: Decision) -> bool:
    """Whether the lab went on after the reject, so that no stopping rule shaped the log."""
    effort, log = plan.effort, decision.log
    if log is None or effort.longest is None or plan.reads_total_time or effort.units is None:
        return False
    units = log.latest()
    has_all = sum(unit.count for unit in units) >= effort.units
    return has_all and all(unit.state in ("failed", "removed") or unit.time >= effort.longest for unit in units)


def posterior(found: Bound) -> Table | None:
    """The posterior distribution of the defectives in the lot, in a few rows."""
    if not found.posterior:
        return None
    rows = list(found.posterior)
    while len(rows) > _MOST_POSTERIOR_ROWS and rows[-1]["probability"] < 1e-6:
        rows.pop()
    width = math.ceil(len(rows) / _MOST_POSTERIOR_ROWS)
    total = 0.0
    lines = []
    for start in range(0, len(rows), width):
        group = rows[start : start + width]
        chance = sum(row["probability"] for row in group)
        total += chance
        label = range_label(int(group[0]["defectives"]), int(group[-1]["up_to"]))
        lines.append([label, f"{chance:.2%}", f"{total:.2%}"])
    return Table(["Defectives in the lot", "Chance", "This many or fewer"], lines)
