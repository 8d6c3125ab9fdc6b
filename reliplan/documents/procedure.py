"""The procedure: what the operator holds, and the appendix that the engineer and the auditor read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..analysis.curves import Span
from ..base.wording import listed, percent
from ..engine import risks
from ..logs import blank
from ..model.procedure import Procedure
from . import describe, sections
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Paragraph, Section, blocks_of, fields, form, grid, heading, steps_of

if TYPE_CHECKING:
    from ..api import Plan

_PREPARATION_FIELDS = ("equipment", "conditions", "safety", "failure_definition")
_MOST_SHEET_ROWS = 18  # With this many, the records fit on one Letter page.


def missing_fields(plan: Plan) -> list[str]:
    """One warning that names every [document] field which prints as a blank."""
    needed = [*sections.CONTROL_FIELDS, *_PREPARATION_FIELDS * plan.test_needed]
    missing = [name for name in needed if not getattr(plan.spec.document, name)]
    return [
        f"The spec's [document] table lacks {listed(missing, 'and')}, so the document has blanks to fill in."
    ] * bool(missing)


def _text(lines: Sequence[str]) -> Block:
    if not lines:
        return Paragraph(f"To be filled in: {BLANK * 2}")
    return Paragraph(lines[0]) if len(lines) == 1 else Bullets(lines)


def _summary(plan: Plan, procedure: Procedure) -> Section:
    acceleration = getattr(plan.spec, "acceleration", None)
    stress = f" Test at {acceleration.stress('test')}." if acceleration and acceleration.model else ""
    product = plan.spec.document.product or BLANK
    rows = [
        ("What to test", product.rstrip(".") + "." + stress if stress else product),
        ("How many", procedure.how_many),
        ("How long", procedure.how_long),
        ("ACCEPT", procedure.accept),
        ("REJECT", procedure.reject),
    ]
    missed = sections.warnings(risks.missed(plan.spec.claim, plan.achieved))
    return Section("summary", "Operator's summary", [fields(rows, "summary"), *missed])


def _preparation(plan: Plan, procedure: Procedure) -> Section:
    about, acceleration = plan.spec.document, getattr(plan.spec, "acceleration", None)
    stress = [Paragraph(f"Test at {acceleration.stress('test')}.")] if acceleration and acceleration.model else []
    columns = ("Equipment", "Asset number", "Calibrated on", "Calibration due")
    blocks = [
        heading("Sample selection"),
        _text([procedure.selection, *about.sample_selection]),
        heading("Equipment"),
        form(columns, [[item] for item in about.equipment] or 3, (2.4, 1, 1, 1)),
        heading("Test conditions"),
        *stress,
        _text(about.conditions),
        heading("Safety"),
        _text(about.safety),
        heading("Definition of a failure"),
        _text(about.failure_definition),
    ]
    return Section("preparation", "Preparation", blocks)


def _records(plan: Plan, procedure: Procedure) -> Section:
    worked = sum(len(table.rows) + 4 for table in procedure.worksheets)
    timed, rows = plan.spec.claim.measure.timed, max(8, min(procedure.sheet_rows, _MOST_SHEET_ROWS - worked))
    key = " ".join(
        f"{name}: {text}" for name, text in blank.meanings(procedure.columns, timed) if text and name != "note"
    )
    widths = [{"note": 2, "unit": 1.4, "count": 0.7, "stage": 0.7}.get(name, 1.1) for name in procedure.columns]
    blocks: list[Block] = [
        form(("Lot number", "Operator", "Started on", "Ended on"), 1),
        heading("Data sheet"),
        Paragraph(key + " Copy this sheet if you need more rows." * (procedure.sheet_rows > rows), "note"),
        form(blank.titles(procedure.columns, plan.spec.time_unit), rows, widths),
        *(block for table in procedure.worksheets for block in blocks_of(table)),
        heading("Deviation log"),
        form(
            ("Date", "Clock" if timed else "Units tested", "What happened, and what was done", "Initials"),
            3,
            (1, 1, 4, 1),
        ),
        heading("Result"),
        form(
            ("Verdict", "By step", "Operator: signature, date", "Engineer: signature, date"),
            [["\n".join(f"[  ] {verdict}" for verdict in procedure.verdicts)]],
            (1.6, 0.7, 2, 2),
        ),
    ]
    return Section("records", "Records", blocks, new_page=True)


def _sensitivity(plan: Plan) -> list[Block]:
    rows = risks.sensitivity(plan._evaluator, plan.achieved["risk_basis"])
    if not rows:
        timed = plan.spec.claim.measure.timed
        return [
            Paragraph(
                "No figure is available for this plan."
                if timed
                else "The plan assumes no life distribution and no prior."
            )
        ]
    table = [
        [label, percent(confidence, 3) if confidence < 0.9999 or label == "As assumed" else "over 99%"]
        for label, confidence in [("As assumed", 1 - plan.achieved["consumer_risk"]), *rows]
    ]
    return [grid(("If in truth", "Confidence"), table)]


def _appendix(plan: Plan) -> Section:
    blocks: list[Block] = [
        heading("Method and source"),
        Paragraph(f"{plan._family.title}. {plan._family.method}".strip()),
        Paragraph(f"Source: {plan._family.source}.", "note"),
        heading("Inputs"),
        grid(("Key", "Value", "Origin"), describe.inputs(plan)),
    ]
    if plan.test_needed:
        blocks += [heading("Plan"), grid(("Parameter", "Value", "Origin"), describe.parameters(plan))]
        blocks += [block for table in plan._evaluator.procedure.appendix for block in blocks_of(table)]
    blocks += [heading("Risks achieved"), sections.risks(plan), *sections.warnings(plan._warnings)]
    if plan.test_needed:
        blocks += [Paragraph(text) for text in [describe.goal(plan)] if text]
        blocks += sections.curves(
            plan.spec.claim, Span.of([plan]), [("This plan", plan.oc, plan.expected_time)], plan.clock
        )
        blocks += [heading("If an assumption is off"), *_sensitivity(plan)]
    blocks += [heading("Traceability"), sections.provenance(plan)]
    return Section("appendix", "Appendix for the engineer", blocks, new_page=plan.test_needed)


def build(plan: Plan) -> Document:
    about = plan.spec.document
    people = [("Author", about.author), ("Reviewer", about.reviewer), ("Approver", about.approver)]
    control = Section("control", "", [sections.control(plan), sections.signatures(people)])
    if not plan.test_needed:
        statement = Section("summary", "No test is needed", [Paragraph(describe.rule(plan))])
        return sections.document(plan, "Statement", [control, statement, sections.requirement(plan), _appendix(plan)])
    procedure = plan._evaluator.procedure
    decision = [*blocks_of(procedure.table), *([draw_chart(procedure.chart)] if procedure.chart else [])]
    parts = [
        control,
        _summary(plan, procedure),
        sections.requirement(plan),
        _preparation(plan, procedure),
        Section("steps", "Steps", [steps_of(procedure)]),
        Section("decision", "Decision table and chart", decision),
        _records(plan, procedure),
        _appendix(plan),
    ]
    return sections.document(plan, "Test procedure", parts)
