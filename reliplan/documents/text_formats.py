"""HTML and Markdown. Each section is rendered by itself, so that a user's template can stand in for it."""

from typing import Any

import attrs
from markupsafe import Markup

from .jinja import data_uri, environment, markdown_text, render, source
from .model import Document, Image
from .overrides import Overrides


def write(document: Document, kind: str, overrides: Overrides, font: str | None) -> str:
    """The document as one file of this `kind`: "html" or "md"."""
    document = document.with_charts_in(font) if font else document
    data = attrs.asdict(document)
    logo = overrides.logo()
    images = [block.svg for section in document.sections for block in section.blocks if isinstance(block, Image)]

    macros: Any = environment(kind).get_template(f"blocks.{kind}.j2").module
    sections = []
    for section in data["sections"]:
        default = macros.section(section, images)
        sections.append(Markup(overrides.block(f"{section['name']}.{kind}", default)))
    data["sections"] = sections
    data["header"] = _margin("header", kind, overrides)
    data["footer"] = _margin("footer", kind, overrides)

    style = ""
    if kind == "html":
        style = source("document.css") + overrides.block("style.css")
    return render(
        f"document.{kind}.j2",
        **data,
        images=images,
        logo=data_uri(*logo) if logo else None,
        style=Markup(style),
        font=font,
    )


def _margin(name: str, kind: str, overrides: Overrides) -> Markup:
    """The header or the footer: the user's version for this format, or else their plain text, escaped."""
    text = overrides.block(f"{name}.txt").strip()
    if kind == "md":
        default = markdown_text(text)
    else:
        default = Markup.escape(text)
    return Markup(overrides.block(f"{name}.{kind}", default))
