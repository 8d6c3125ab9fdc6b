"""The procedure: what the operator holds, and the appendix that the engineer and the auditor read."""

from collections.abc import Sequence

from ..analysis.curves import Span
from ..base.wording import listed
from ..engine.solved import SolvedPlan
from ..model.procedure import Procedure
from ..spec.life import LifeSpec
from . import describe, describe_life, records, sections
from .charts import draw_chart
from .model import (
    BLANK,
    LONGEST_UNBROKEN,
    Block,
    Bullets,
    Document,
    Paragraph,
    Section,
    actions_of,
    blocks_of,
    fields,
    form,
    grid,
    heading,
    kept_with_next,
    steps_of,
)

_PREPARATION_FIELDS = ("equipment", "conditions", "safety", "failure_definition")


def build(plan: SolvedPlan) -> Document:
    about = plan.spec.document
    people = {"Author": about.author, "Reviewer": about.reviewer, "Approver": about.approver}
    control = Section("control", "", [sections.control(about), sections.signatures(people)])
    if not plan.test_needed:
        statement = Section("summary", "No test is needed", [Paragraph(describe.rule(plan))])
        return sections.document(
            about, plan.fingerprint, "Statement", [control, statement, sections.requirement(plan), _appendix(plan)]
        )
    procedure = plan.evaluator.procedure
    parts = [
        control,
        _summary(plan, procedure),
        sections.requirement(plan),
        _preparation(plan, procedure),
        Section("steps", "Steps", [steps_of(procedure), *actions_of(procedure)]),
        _decision(plan, procedure),
        records.section(plan, procedure),
        _appendix(plan),
    ]
    return sections.document(about, plan.fingerprint, "Test procedure", parts)


def missing_fields(plan: SolvedPlan) -> list[str]:
    """One warning that names every [document] field which prints as a blank."""
    needed = list(sections.CONTROL_FIELDS)
    if plan.test_needed:
        needed += _PREPARATION_FIELDS
    missing = [name for name in needed if not getattr(plan.spec.document, name)]
    if not missing:
        return []
    return [f"The spec's [document] table lacks {listed(missing, 'and')}, so the document has blanks to fill in."]


def _text(lines: Sequence[str]) -> Block:
    if not lines:
        return Paragraph(f"To be filled in: {BLANK * 2}")
    if len(lines) == 1:
        return Paragraph(lines[0])
    return Bullets(lines)


def _stress(plan: SolvedPlan) -> str:
    """The sentence that gives the stress on test, if the spec names one."""
    acceleration = getattr(plan.spec, "acceleration", None)
    if acceleration and acceleration.stress("test"):
        return f"Test at {acceleration.stress('test')}."
    return ""


def _summary(plan: SolvedPlan, procedure: Procedure) -> Section:
    what = plan.spec.document.product or BLANK
    if _stress(plan):
        what = f"{what.rstrip('.')}. {_stress(plan)}"
    rows = [
        ("What to test", what),
        ("How many", procedure.how_many),
        ("How long", procedure.how_long),
        ("ACCEPT", procedure.accept),
        ("REJECT", procedure.reject),
    ]
    warnings = plan.missed_risks if plan.shows_requirement else [*plan.missed_risks, records.HOLD_FOR_ACCEPT]
    return Section("summary", "Operator's summary", [fields(rows, "summary"), *sections.warnings(warnings)])


def _preparation(plan: SolvedPlan, procedure: Procedure) -> Section:
    about = plan.spec.document
    columns = ("Equipment", "Asset number", "Calibrated on", "Calibration due")
    blocks = [
        heading("Sample selection"),
        _text([procedure.selection, *about.sample_selection]),
        heading("Equipment"),
        form(columns, [[item] for item in about.equipment] or 3, (2.4, 1, 1, 1)),
        heading("Test conditions"),
    ]
    if _stress(plan):
        blocks.append(Paragraph(_stress(plan)))
    blocks += [
        _text(about.conditions),
        heading("Safety"),
        _text(about.safety),
        heading("Definition of a failure"),
        _text(about.failure_definition),
    ]
    return Section("preparation", "Preparation", blocks)


def _decision(plan: SolvedPlan, procedure: Procedure) -> Section:
    table = blocks_of(procedure.table)
    if plan.checklist or not (procedure.chart and sections.says_something(procedure.chart)):
        return Section("decision", "Decision table", table, new_page=records.follow_the_table(plan))
    chart = draw_chart(procedure.chart)
    # A short table stays on its chart's page. After a long one, the chart could be left alone on the next.
    blocks = [*map(kept_with_next, table), chart] if len(procedure.table.rows) <= LONGEST_UNBROKEN else [chart, *table]
    return Section("decision", "Decision table and chart", blocks)


def _appendix(plan: SolvedPlan) -> Section:
    blocks: list[Block] = [
        heading("Method and source"),
        Paragraph(plan.worded(f"{plan.family.title}. {plan.family.method}".strip())),
        Paragraph(f"Source: {plan.family.source}.", "note"),
        heading("Inputs"),
        grid(("Key", "Value", "Origin"), describe.inputs(plan)),
    ]
    if plan.test_needed:
        blocks += [heading("Plan"), sections.parameters(plan)]
        for table in plan.evaluator.procedure.appendix:
            blocks += blocks_of(table)
    blocks += [heading("Risks achieved"), sections.risks(plan), *sections.warnings(plan.warnings)]
    if isinstance(plan.spec, LifeSpec) and plan.spec.shape_range and plan.test_needed:
        blocks.append(Paragraph(f"{describe_life.cost_of_range(plan, plan.spec)} The curves are at the best estimate."))
    if goal := describe.goal(plan):
        blocks.append(Paragraph(goal))
    if plan.test_needed:
        line = sections.Curves("This plan", plan.oc, plan.expected_time)
        blocks += sections.curves(plan, Span.of([plan]), [line], plan.clock)
        blocks += sections.if_assumptions_are_off(plan)
    blocks += [heading("Traceability"), sections.provenance(plan)]
    return Section("appendix", "Appendix for the engineer", blocks, new_page=plan.test_needed)
