"""The procedure: what the operator holds, and the appendix that the engineer and the auditor read."""

from collections.abc import Sequence

from ..analysis.curves import Span
from ..base.wording import listed
from ..engine.solved import SolvedPlan
from ..logs import blank
from ..model.procedure import Procedure
from . import describe, sections
from .charts import draw_chart
from .model import BLANK, Block, Bullets, Document, Paragraph, Section, blocks_of, fields, form, grid, heading, steps_of

_PREPARATION_FIELDS = ("equipment", "conditions", "safety", "failure_definition")
_MOST_SHEET_ROWS = 18  # With this many, the records fit on one Letter page.
_FEWEST_SHEET_ROWS = 8
_COLUMN_WIDTHS = {"note": 2, "unit": 1.4, "count": 0.7, "stage": 0.7}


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
        Section("steps", "Steps", [steps_of(procedure)]),
        _decision(procedure),
        _records(plan, procedure),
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
    if acceleration and acceleration.model:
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
    return Section("summary", "Operator's summary", [fields(rows, "summary"), *sections.warnings(plan.missed_risks)])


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


def _decision(procedure: Procedure) -> Section:
    blocks = blocks_of(procedure.table)
    if procedure.chart:
        blocks.append(draw_chart(procedure.chart))
    return Section("decision", "Decision table and chart", blocks)


def _records(plan: SolvedPlan, procedure: Procedure) -> Section:
    run = (sections.subject_label(plan.spec.document), "Operator", "Started on", "Ended on")
    blocks: list[Block] = [form(run, 1), *_data_sheet(plan, procedure)]
    for table in procedure.worksheets:
        blocks += blocks_of(table)
    clock = "Clock" if plan.timed else "Units tested"
    boxes = "\n".join(f"[  ] {verdict}" for verdict in procedure.verdicts)
    blocks += [
        heading("Deviation log"),
        form(("Date", clock, "What happened, and what was done", "Initials"), 3, (1, 1, 4, 1)),
        heading("Result"),
        form(
            ("Verdict", "By step", "Operator: signature, date", "Engineer: signature, date"),
            [[boxes]],
            (1.6, 0.7, 2, 2),
        ),
    ]
    return Section("records", "Records", blocks, new_page=True)


def _data_sheet(plan: SolvedPlan, procedure: Procedure) -> list[Block]:
    room = _MOST_SHEET_ROWS - sum(len(table.rows) + 4 for table in procedure.worksheets)
    rows = max(_FEWEST_SHEET_ROWS, min(procedure.sheet_rows, room))
    meanings = blank.meanings(procedure.columns, plan.timed)
    notes = [f"{name}: {text}" for name, text in meanings if text and name != "note"]
    if procedure.sheet_rows > rows:
        notes.append("Copy this sheet if you need more rows.")
    widths = [_COLUMN_WIDTHS.get(name, 1.1) for name in procedure.columns]
    sheet = form(blank.titles(procedure.columns, plan.spec.time_unit), rows, widths)
    return [heading("Data sheet"), Paragraph(" ".join(notes), "note"), sheet]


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
    if goal := describe.goal(plan):
        blocks.append(Paragraph(goal))
    if plan.test_needed:
        line = sections.Curves("This plan", plan.oc, plan.expected_time)
        blocks += sections.curves(plan, Span.of([plan]), [line], plan.clock)
        blocks += sections.if_assumptions_are_off(plan)
    blocks += [heading("Traceability"), sections.provenance(plan)]
    return Section("appendix", "Appendix for the engineer", blocks, new_page=plan.test_needed)
