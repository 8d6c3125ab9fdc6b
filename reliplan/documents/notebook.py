"""A document as a notebook shows it: without what is only for paper, and with styles that stay inside it."""

from typing import Any

import attrs

from .jinja import environment, render
from .model import BLANK, Block, Bullets, Document, Grid, Paragraph, Section

_FOR_PAPER = ("control", "preparation", "steps", "records", "signatures")


def as_html(document: Document, warnings: list[str]) -> str:
    sections = [_without_blanks(section) for section in document.sections if section.name not in _FOR_PAPER]
    if warnings:
        sections.insert(0, Section("warnings", "", [Paragraph(warning, "warning") for warning in warnings]))
    macros: Any = environment("html").get_template("blocks.html.j2").module
    parts = [macros.section(attrs.asdict(section), []) for section in sections if section.blocks]
    return render(
        "document-fragment.html.j2", title=document.kind if BLANK in document.title else document.title, sections=parts
    )


def _without_blanks(section: Section) -> Section:
    kept: list[Block] = []
    for block in section.blocks:
        if isinstance(block, Bullets):
            block = Bullets([line for line in block.lines if BLANK not in line])
        elif isinstance(block, Grid):
            block = attrs.evolve(block, rows=[row for row in block.rows if BLANK not in "".join(row)])
        is_empty = block.kind == "form" or (isinstance(block, Bullets) and not block.lines)
        if not is_empty:
            kept.append(block)
        elif kept and kept[-1].kind == "heading":
            kept.pop()
    return attrs.evolve(section, blocks=kept)
