"""What results show, in words, for the terminal and the report alike."""

import math
from collections.abc import Iterator

import attrs

from ..base.wording import counted, format_rounded, number, percent
from ..engine.finding import Finding, Scale
from ..maths.evidence import Exposure, Tally
from ..maths.rounding import Rounding
from ..model.log import Log
from ..model.procedure import Table
from ..spec.base import OTHER_FACTORS, OTHER_SHAPES
from ..spec.life import law_sentence, shape_label
from ..spec.measures import Measure, Restated
from ..spec.subject import about

UNSETTLED = "Do not rely on what follows until each of these points is settled."


def safe_figure(bound: float, side: str) -> str:
    """A bound, rounded so that it claims no more than was shown."""
    if side == "upper":
        return number(Rounding(digits=7).up(bound)) if bound < 1e29 else "any amount"
    printable = min(bound, 1e29) if bound > 1e-29 else 0.0
    digits = 6
    if 0.9999 < bound < 1:
        printable = min(bound, 1 - 1e-12)  # Any closer would be taken for float noise, and print as 1.
        digits = min(15, max(9, 2 - math.floor(math.log10(1 - printable))))
    return number(Rounding(digits=digits).down(printable))


def limit_text(measure: Measure, figure: str) -> str:
    """A figure as a limit on the safe side: "at least 0.95", or "at most 1%"."""
    if isinstance(measure, Restated):
        return f"at most {measure.figure(figure)}"
    return f"at least {figure}"


def _bound_text(finding: Finding, scale: Scale) -> str:
    return limit_text(scale, safe_figure(finding.bound(scale), "upper" if isinstance(scale, Restated) else "lower"))


def _safe_percent(confidence: float) -> str:
    """Rounded down, and never to 100%."""
    return percent(Rounding(digits=6 if confidence > 0.999 else 4).down(min(confidence, 0.999999)), 6)


def bound_shown(finding: Finding) -> str:
    """The bound in the leading measure, as words that complete "the results show ..."."""
    lead = finding.lead
    text = lead.with_amount(_bound_text(finding, lead))
    fit = finding.scales.get("fit")
    is_accelerated = finding.basis.acceleration and not (finding.basis.requirement or finding.basis.mission_time)
    if fit and is_accelerated and lead.name == "reliability":
        text += f" (a failure rate of {_bound_text(finding, fit)} FIT)"
    elif fit and lead.name == "mean_life":
        text += f" ({_bound_text(finding, fit)} FIT)"
    where = " in use" if finding.basis.acceleration else ""
    return f"{text}{where}, with {percent(finding.confidence, 10)} confidence"


def answer(finding: Finding) -> list[str]:
    """The answer to the question that was asked, and then the bound if that was another."""
    bound = f"The results show {bound_shown(finding)}."
    target = finding.basis.requirement
    if target is None:
        return [bound]
    required = finding.lead.with_amount(limit_text(finding.lead, number(target.value)))
    reached = f"{_safe_percent(finding.confidence_reached or 0)} confidence"
    if finding.basis.confidence is None:
        amount = reached if finding.shows_requirement else f"only {reached}"
        return [f"The results give {amount} in {required}.", bound]
    asked = percent(finding.confidence, 10)
    if finding.shows_requirement:
        return [f"The requirement of {required} is demonstrated, with {reached} against the {asked} asked for.", bound]
    return [f"The requirement of {required} is not demonstrated: there is only {reached} in it, not {asked}.", bound]


def excused(finding: Finding) -> list[str]:
    """For the top of a claim, which may hang on them."""
    return [f"Non-relevant failures are left out. {text}" for text in if_all_counted(finding)]


def if_all_counted(finding: Finding) -> list[str]:
    """What the results would show if the non-relevant failures were relevant; or nothing, if there are none."""
    more = sum(event.count for event in finding.log.events if event.non_relevant) if finding.log else 0
    if not more:
        return []
    other = Finding(finding.basis, finding.evidence.with_more_failures(more))
    text = f"With every failure counted, the results would show {bound_shown(other)}."
    if finding.shows_requirement and not other.shows_requirement:
        text += " The requirement would not be demonstrated."
    return [text]


def results(finding: Finding) -> str:
    """The data, as words that complete "the test had ..."."""
    evidence, unit = finding.evidence, finding.basis.time_unit
    has_others = finding.log is not None and any(event.non_relevant for event in finding.log.events)
    noun = "relevant failure" if has_others else "failure"
    failures = counted(evidence.failures, noun) if evidence.failures else f"no {noun}"
    among = f" among {counted(evidence.units, 'unit')}" if evidence.units else ""
    if isinstance(evidence, Exposure):
        return f"{failures}{among}, in {format_rounded(evidence.total, 12)} total {unit} on test"
    if finding.timed:
        return f"{failures}{among}, in a test of {number(evidence.time)} {unit}"
    return f"{failures}{among}"


def table(finding: Finding) -> Table:
    rows = []
    for scale in finding.scales.values():
        estimate = finding.estimate(scale)
        if math.isfinite(estimate):
            best = scale.show(estimate)
        else:
            best = "none" if finding.evidence.failures else "none, with no failure to count"
        rows.append([scale.label, _bound_text(finding, scale), best])
    measure = "Measure, in use" if finding.basis.acceleration else "Measure"
    return Table([measure, f"With {percent(finding.confidence, 10)} confidence", "Best estimate"], rows)


def method(finding: Finding) -> str:
    text = f"Method: {finding.method}."
    if finding.basis.confidence is None:
        text += f" No confidence was given, so {percent(finding.confidence)} is used."
    return text


def warnings(finding: Finding) -> list[str]:
    log, evidence = finding.log, finding.evidence
    found = list(log.warnings) if log else []
    if finding.confidence < 0.5:
        found.append(f"The confidence is only {percent(finding.confidence)}. Is it mixed up with the risk?")
    if finding.factor < 1 and finding.use_unit == finding.basis.time_unit:
        found.append("The acceleration factor is below 1, so the test was milder than use. Is it upside down?")
    if finding.timed and isinstance(evidence, Tally) and evidence.failures == evidence.units:
        found.append("Every unit failed, so the count bounds no life. Give a log with the time of each failure.")
    if finding.timed and log and _has_failures_at_a_reading(log):
        found.append(
            "A failure is logged at a time when other units were read, and is credited with all of it. If it was only "
            "found then, the bounds are too good: add a column with the time that it was last seen working."
        )
    return found


def _has_failures_at_a_reading(log: Log) -> bool:
    readings = {event.time for event in log.events if event.state != "failed"}
    unplaced = (event for event in log.events if event.state == "failed" and event.last_ok is None)
    return not log.exact_times and any(event.time in readings for event in unplaced)


def assumptions(finding: Finding) -> list[str]:
    basis = finding.basis
    sample = "The units tested stand for the whole lot, and fail independently of each other."
    sentences = [about(basis.document.subject, sample)]
    if not finding.timed:
        return sentences
    if basis.acceleration:
        stress = (
            f"{basis.acceleration.describe(basis.time_unit or '')} The figures are in use time, and the results in "
            "test-clock time."
        )
    else:
        stress = "The test conditions stand for the conditions in use."
    return [_life_law(finding), *sentences, stress, *limits(finding)]


def _life_law(finding: Finding) -> str:
    if not finding.has_constant_rate:
        text = law_sentence(finding.law, finding.basis.shape_range)
    elif finding.basis.law is None:
        text = "No shape was given, so a constant failure rate is assumed: life is exponential, with no wear-out."
    else:
        text = "Life is exponential: a constant failure rate is assumed, with no wear-out."
    if _is_at_the_tests_time(finding):
        text += " The reliability at the test's own time does not rest on that."
    return text


def _is_at_the_tests_time(finding: Finding) -> bool:
    return isinstance(finding.evidence, Tally) and finding.basis.mission_time in (None, finding.use_time)


def limits(finding: Finding) -> Iterator[str]:
    """How far the results themselves go, and how a log's failures were counted."""
    if not finding.timed:
        return
    evidence, unit = finding.evidence, finding.basis.time_unit
    if not (isinstance(evidence, Exposure) and evidence.is_total):
        in_use = (
            f", which stands for {format_rounded(finding.use_time, 5)} {finding.use_unit} in use"
            if finding.factor != 1
            else ""
        )
        yield (
            f"No unit ran longer than {format_rounded(evidence.time, 12)} {unit}{in_use}. "
            "Any figure beyond that age rests on the life law alone."
        )
    if finding.basis.shape_range:
        yield (
            "Each bound is for the worst shape in the range, which may differ between the measures. "
            f"The best estimates are for {number(finding.law.shape)}."
        )
    if finding.has_constant_rate:
        yield "A mean life is here one over the failure rate. It is not the time for which a unit will last."
    events = finding.log.events if finding.log else ()
    if any(event.state == "failed" and event.last_ok is None for event in events):
        yield "A failure that is logged with one time is taken to have come then, and not before."
    if any(event.state == "failed" and event.last_ok is not None for event in events):
        yield "A failure that came between two times is credited only up to the first of them."
    if left_out := sum(event.count for event in events if event.non_relevant):
        yield f"The figures leave out {counted(left_out, 'non-relevant failure')}."


def confidence_if_off(finding: Finding) -> list[tuple[str, float]]:
    """Each other assumption, with the confidence that the leading bound would keep under it."""
    basis, lead, evidence = finding.basis, finding.lead, finding.evidence
    others = {}
    if (
        finding.timed
        and lead.name not in ("failure_rate", "fit")
        and not (isinstance(evidence, Exposure) and evidence.is_total)
    ):
        stated = [finding.law.shape, *basis.shape_range] if basis.shape_range else []
        for shape in sorted({*stated, *(finding.law.shape * ratio for ratio in OTHER_SHAPES)}):
            other = finding.at_shape(shape)
            others[shape_label(other.law)] = other.basis
    if basis.acceleration:
        for share in OTHER_FACTORS:
            weaker = basis.acceleration.scaled(share)
            label = f"The acceleration factor is {format_rounded(weaker.value)}"
            others[label] = attrs.evolve(basis, acceleration=weaker)
    bound = finding.bound(lead)
    mission_time = getattr(finding.scales.get("reliability"), "mission_time", None)
    rows = []
    for label, other_basis in others.items():
        other = Finding(attrs.evolve(other_basis, mission_time=mission_time), evidence)
        if lead.name in other.scales:
            rows.append((label, other.confidence_in(lead, bound)))
    return rows
