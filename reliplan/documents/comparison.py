"""The comparison document: the table, and the plans' curves laid over each other."""

import attrs

from ..analysis.comparison import Comparison
from ..analysis.curves import Span
from ..base.version import VERSION
from . import describe, describe_comparison, sections
from .model import Block, Bullets, Document, Paragraph, Section, blocks_of, grid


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
    return Section("summary", "Side by side", blocks)


def _curves(comparison: Comparison) -> Section:
    plans = [entry.plan for entry in comparison.entries]
    clock = f"calendar {comparison.clock}" if plans[0].timed else comparison.clock
    lines = [sections.Curves(entry.label[-40:], entry.oc, entry.time) for entry in comparison.entries]
    return Section("charts", "Curves", sections.curves(plans[0], Span.of(plans), lines, clock))


def _plans(comparison: Comparison) -> Section:
    rules = [[entry.label, describe.rule(entry.plan), entry.plan.fingerprint] for entry in comparison.entries]
    made_by = Paragraph(f"Made by reliplan {VERSION}.", "note")
    return Section("plan", "The plans", [grid(("Plan", "Rule", "Fingerprint"), rules), made_by])
