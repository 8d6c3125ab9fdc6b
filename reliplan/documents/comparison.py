"""The comparison document: the table, and the plans' curves laid over each other."""

import attrs

from ..analysis.comparison import Comparison
from ..analysis.cost_curves import cost_against_units
from ..analysis.curves import Span
from ..base.version import VERSION
from ..model.procedure import Chart, Series
from . import describe, describe_comparison, sections
from .charts import draw_chart
from .model import Block, Bullets, Document, Image, Paragraph, Section, blocks_of, grid


def build(comparison: Comparison) -> Document:
    first = comparison.entries[0].plan
    parts = [_summary(comparison), _curves(comparison), _plans(comparison)]
    if comparison.left_out:
        left_out = grid(("Family", "Why not"), list(comparison.left_out.items()))
        parts.append(Section("left_out", "Families that do not apply", [left_out]))
    document = sections.document(first.spec.document, "", "Comparison of plans", parts)
    title = first.spec.document.title or "Which plan?"
    return attrs.evolve(document, title=title, reference="Not a procedure")


def _summary(comparison: Comparison) -> Section:
    blocks: list[Block] = [Paragraph(f"The requirement is {comparison.claim.statement}.")]
    for table in describe_comparison.tables(comparison):
        blocks += blocks_of(table)
    blocks.append(Bullets(describe_comparison.notes(comparison)))
    if winner := describe_comparison.winning_lines(comparison):
        sentence, lines = winner
        blocks += [Paragraph(sentence), grid(["Spec"], [[line] for line in lines if line])]
    return Section("summary", "Side by side", blocks)


def _curves(comparison: Comparison) -> Section:
    plans = [entry.plan for entry in comparison.entries]
    clock = f"calendar {comparison.clock}" if plans[0].timed else comparison.clock
    lines = [sections.Curves(entry.label[-40:], entry.oc, entry.time) for entry in comparison.entries]
    charts = sections.curves(plans[0], Span.of(plans), lines, clock)
    return Section("charts", "Curves", [*_cost_chart(comparison), *charts])


def _cost_chart(comparison: Comparison) -> list[Image]:
    budget, cheapest = comparison.budget, comparison.cheapest
    if not (budget and budget.has_costs and cheapest):
        return []
    rows = [row for row in comparison.rows if row.fits and row.cost is not None and row.units is not None]
    curves = {row.label: cost_against_units(comparison.plan_of(row.label), budget) for row in rows}
    series = [Series(label[-40:], points) for label, points in curves.items() if len(points) > 1]
    series.append(Series("Each plan that fits", [(row.units or 0, row.cost or 0) for row in rows], "marks"))
    note = "A line shows a plan with other numbers of units, even beyond the budget's limits."
    chart = Chart(
        title="Cost against units",
        x_label="Units, if the test runs to its end",
        y_label="Cost",
        series=series,
        note=note,
        whole_x=True,
    )
    return [draw_chart(chart)]


def _plans(comparison: Comparison) -> Section:
    rules = [[entry.label, describe.rule(entry.plan), entry.plan.fingerprint] for entry in comparison.entries]
    made_by = Paragraph(f"Made by reliplan {VERSION}.", "note")
    return Section("plan", "The plans", [grid(("Plan", "Rule", "Fingerprint"), rules), made_by])
