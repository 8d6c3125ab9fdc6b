"""The comparison document: the table, and the plans' curves laid over each other."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

from .. import __version__
from ..analysis.curves import Span
from . import describe, sections
from .model import Block, Bullets, Document, Paragraph, Section, blocks_of, grid

if TYPE_CHECKING:
    from ..analysis.comparison import Comparison


def build(comparison: Comparison) -> Document:
    entries, (tables, notes) = comparison.entries, comparison.tables()
    first = entries[0].plan
    summary: list[Block] = [Paragraph(f"The requirement is {comparison.claim.statement}.")]
    summary += [*(block for table in tables for block in blocks_of(table)), Bullets(notes)]
    clock = f"calendar {comparison.clock}" if comparison.claim.measure.timed else comparison.clock
    lines = [(entry.label[-40:], entry.oc, entry.time) for entry in entries]
    charts = sections.curves(comparison.claim, Span.of([entry.plan for entry in entries]), lines, clock)
    rules = [[entry.label, describe.rule(entry.plan), entry.plan.fingerprint] for entry in entries]
    parts = [
        Section("summary", "Side by side", summary),
        Section("charts", "Curves", charts),
        Section(
            "plan",
            "The plans",
            [grid(("Plan", "Rule", "Fingerprint"), rules), Paragraph(f"Made by reliplan {__version__}.", "note")],
        ),
    ]
    if comparison.left_out:
        left_out = grid(("Family", "Why not"), list(comparison.left_out.items()))
        parts.append(Section("left_out", "Families that do not apply", [left_out]))
    document = sections.document(first, "Comparison of plans", parts)
    return attrs.evolve(
        document, title=first.spec.document.title or "Which plan?", reference="Not a procedure", fingerprint=""
    )
