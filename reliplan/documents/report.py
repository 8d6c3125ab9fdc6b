"""The test report: the plan, the data and the verdict, ready to sign."""

import attrs

from ..base.wording import counted
from ..engine import observing
from ..engine.finding import Finding
from ..engine.solved import SolvedPlan
from ..model.log import Log
from ..model.procedure import Chart, Point, Series
from ..model.results import Decision
from . import describe, describe_decision, describe_finding, log_sections, sections
from .charts import draw_chart
from .model import Block, Bullets, Document, Paragraph, Section, blocks_of, heading

_ON_THE_TABLE = "This table takes no account of the plan's rule. Take the figure to quote from the text above."
_MOST_WARNINGS = 3


def build(plan: SolvedPlan, log: Log, decision: Decision) -> Document:
    about = plan.spec.document
    observed = observing.observe(plan, log)
    parts = [
        sections.report_control(about, "Procedure date"),
        _verdict(plan, decision, observed),
        _requirement(plan, observed),
        _plan(plan),
        _rule(plan, log, decision),
        log_sections.data(log),
        log_sections.deviations(log, decision.warnings, describe_decision.if_all_counted(plan, log)),
        sections.report_signatures(),
    ]
    return sections.document(about, plan.fingerprint, "Test report", parts)


def _verdict(plan: SolvedPlan, decision: Decision, observed: Finding | None) -> Section:
    blocks: list[Block] = [
        Paragraph(describe_decision.outcome(decision), "verdict"),
        Paragraph(describe_decision.reason(plan, decision)),
    ]
    if holds := describe_decision.holds(decision):
        blocks.append(Bullets(holds))
    blocks += map(Paragraph, [*describe_decision.if_settled(decision), *describe_decision.excused(plan, decision)])
    if decision.warnings:
        lines = list(decision.warnings[:_MOST_WARNINGS])
        if others := len(decision.warnings) - len(lines):
            lines.append(f'Read the {counted(others, "other warning")} under "Deviations" too.')
        blocks += [Paragraph("Before you sign:", "warning"), Bullets(lines)]
    if found := decision.demonstrated:
        blocks.append(heading("What the data demonstrate"))
        blocks += map(Paragraph, describe_decision.bound(plan, found, decision.verdict))
        if table := describe_decision.posterior(found):
            blocks += blocks_of(table)
    if observed:
        note = _ON_THE_TABLE if describe_decision.which_to_quote(plan, observed, decision) else ""
        blocks += [
            heading("What the whole log shows"),
            Paragraph(describe_decision.whole_log(plan, observed, decision)),
            *map(Paragraph, describe_finding.if_all_counted(observed)),
            *blocks_of(attrs.evolve(describe_finding.table(observed), note=note)),
            Paragraph(describe_finding.method(observed), "note"),
        ]
    return Section("verdict", "Verdict", blocks)


def _requirement(plan: SolvedPlan, observed: Finding | None) -> Section:
    about = plan.spec.document
    sentences = [*plan.assumptions, *(describe_finding.limits(observed) if observed else ())]
    to_cite = {"life law": plan.timed} | {name: getattr(plan.spec, name, None) for name in ("acceleration", "prior")}
    blocks = [
        Paragraph(describe.requirement(plan)),
        *sections.assumptions(sentences, about, [name for name, is_used in to_cite.items() if is_used]),
    ]
    if plan.test_needed:
        blocks += sections.if_assumptions_are_off(plan)
    return Section("requirement", "Requirement", [*blocks, *sections.conditions(about)])


def _plan(plan: SolvedPlan) -> Section:
    blocks: list[Block] = []
    if plan.test_needed:
        blocks.append(sections.parameters(plan))
    blocks += [sections.risks(plan), *sections.warnings(plan.warnings), sections.provenance(plan)]
    return Section("plan", "Plan", blocks)


def _rule(plan: SolvedPlan, log: Log, decision: Decision) -> Section:
    blocks: list[Block] = [Paragraph(describe.rule(plan))]
    if plan.checks:
        blocks.append(Paragraph(describe.checks(plan)))
    if plan.procedure:
        blocks += blocks_of(plan.procedure.table)
        if plan.procedure.chart and sections.says_something(plan.procedure.chart):
            blocks.append(draw_chart(_with_path(plan, plan.procedure.chart, decision)))
    for exhibit in plan.evaluator.exhibits(log, decision) if plan.test_needed else ():
        blocks += [draw_chart(exhibit)] if isinstance(exhibit, Chart) else blocks_of(exhibit)
    return Section("decision", "Decision rule", blocks)


def _with_path(plan: SolvedPlan, chart: Chart, decision: Decision) -> Chart:
    points: list[Point] = [(0, 0)]
    for reading, failures in decision.path:
        points += [(reading, points[-1][1]), (reading, failures)]
    if chart.plan_clock:
        points.append((max(points[-1][0], decision.reading or 0), decision.failures))
    series = list(chart.series)
    if plan.timed:  # A pass/fail log has no order, so it has an end but no path.
        series.append(Series("This test", points))
    series.append(Series("Now" if decision.verdict == "continue" else "End of the test", points[-1:], "marks"))
    return attrs.evolve(chart, series=series, title="The test on the decision chart", note="")
