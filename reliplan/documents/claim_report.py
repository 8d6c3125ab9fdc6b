"""The report on a test with no plan: what its results show, and what that rests on."""

import math

import attrs
import numpy as np

from ..base.version import VERSION
from ..base.wording import percent
from ..engine.finding import Finding
from ..model.procedure import Chart, Series
from . import describe_finding, log_sections, sections
from .charts import draw_chart
from .model import Block, Bullets, Document, Paragraph, Section, blocks_of, heading


def build(finding: Finding) -> Document:
    about = finding.basis.document
    parts = [sections.report_control(about), _answer(finding), _assumptions(finding)]
    if chart := bound_chart(finding):
        parts.append(Section("charts", "Other confidences", [draw_chart(chart)]))
    if log := finding.log:
        parts += [
            log_sections.data(log),
            log_sections.deviations(log, [], "".join(describe_finding.if_all_counted(finding))),
        ]
    parts.append(sections.report_signatures())
    return sections.document(about, "", "Report of results", parts)


def _answer(finding: Finding) -> Section:
    blocks: list[Block] = []
    if finding.holds:
        blocks += [Paragraph(describe_finding.UNSETTLED, "warning"), Bullets(finding.holds)]
    blocks += [
        *map(Paragraph, describe_finding.answer(finding)),
        *sections.warnings(describe_finding.warnings(finding)),
        Paragraph(f"The test had {describe_finding.results(finding)}."),
        *map(Paragraph, describe_finding.excused(finding)),
        *blocks_of(describe_finding.table(finding)),
        Paragraph(f"{describe_finding.method(finding)} Made by reliplan {VERSION}.", "note"),
    ]
    return Section("summary", "What the results show", blocks)


def _assumptions(finding: Finding) -> Section:
    basis = finding.basis
    to_cite = ["life law"] if finding.timed else []
    if basis.acceleration:
        to_cite.append("acceleration")
    _, *blocks = sections.assumptions(describe_finding.assumptions(finding), basis.document, to_cite)
    if others := describe_finding.confidence_if_off(finding):
        meaning = Paragraph("The confidence that would be left in the bound stated above.", "note")
        blocks += [heading("If an assumption is off"), meaning, sections.confidences(finding.confidence, others)]
    return Section("requirement", "Assumptions", [*blocks, *sections.conditions(basis.document)])


def bound_chart(finding: Finding) -> Chart | None:
    """None if the results bound nothing, as when every unit failed."""
    lead, confidence = finding.lead, finding.confidence
    confidences = np.linspace(min(0.5, confidence), max(0.99, confidence), 99).tolist()
    line = [(100 * each, finding.bound(lead, each)) for each in confidences]
    if not all(1e-30 < bound < 1e30 for _, bound in line) or math.isclose(line[0][1], line[-1][1]):
        return None
    series = [
        Series("Bound", line),
        Series(f"At {percent(confidence)}", [(100 * confidence, finding.bound(lead))], "marks"),
    ]
    if target := finding.basis.requirement:
        series.append(Series("Requirement", [(line[0][0], target.value), (line[-1][0], target.value)]))
    if sections.is_a_share(lead):
        series = [attrs.evolve(each, points=[(x, 100 * y) for x, y in each.points]) for each in series]
    return Chart(
        title="The bound against the confidence",
        x_label="Confidence (%)",
        y_label=sections.axis_label(lead),
        series=series,
        y_from_zero=False,
    )
