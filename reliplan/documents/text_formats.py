"""HTML and Markdown. Each section is rendered by itself, so that a user's template can stand in for it."""

import attrs
from markupsafe import Markup

from .jinja import data_uri, environment, markdown_text, render, source
from .model import Document
from .overrides import Overrides


def write(document: Document, kind: str, overrides: Overrides, font: str | None) -> str:
    data, logo = attrs.asdict(document), overrides.logo()
    macros = environment(kind).get_template(f"blocks.{kind}.j2").module
    escape = markdown_text if kind == "md" else Markup.escape
    images = [block["svg"] for section in data["sections"] for block in section["blocks"] if block["kind"] == "figure"]
    sections = [
        Markup(overrides.block(f"{section['name']}.{kind}", macros.section(section, images)))  # type: ignore[attr-defined]
        for section in data["sections"]
    ]
    margins = {
        name: Markup(overrides.block(f"{name}.{kind}", escape(overrides.block(f"{name}.txt").strip())))
        for name in ("header", "footer")
    }
    style = source("document.css") + overrides.block("style.css") if kind == "html" else ""
    return render(
        f"document.{kind}.j2",
        **{**data, **margins, "sections": sections},
        images=images,
        logo=logo and data_uri(*logo),
        style=Markup(style),
        font=font,
    )
