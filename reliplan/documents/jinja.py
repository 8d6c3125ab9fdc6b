"""The one Jinja2 environment: sandboxed, strict, and given only plain data."""

import base64
import re
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

_MARKDOWN_SIGNS = re.compile(
    r"[\\`*\[\]|$#@~{}]"
    r"|(?<![^\W_])_|_(?![^\W_])"  # An underscore, unless it is inside a word.
    r"|^[-+=]"  # What would start a list, or underline a heading.
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?=\s|$)")


def markdown_text(text: object) -> str:
    """Text that stays text in a Markdown paragraph or table cell."""
    if isinstance(text, Markup):
        return text
    escaped = _MARKDOWN_SIGNS.sub(r"\\\g<0>", str(text).strip())
    escaped = _LIST_NUMBER.sub(r"\1\\\2", escaped)
    return "<br>".join(escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").splitlines())


def _css_text(text: str) -> Markup:
    """Text that stays text inside a CSS string."""
    return Markup(re.sub(r"[^\w .,-]", lambda match: f"\\{ord(match[0]):06x} ", text))


def data_uri(data: str | bytes, media_type: str = "image/svg+xml") -> Markup:
    """An image as an address that holds it, so that a document is one file."""
    if isinstance(data, str):
        data = data.encode()
    encoded = base64.b64encode(data).decode()
    return Markup(f"data:{media_type};base64,{encoded}")


def source(name: str) -> str:
    """The text of one of our own templates."""
    return (files("reliplan_templates") / name).read_text(encoding="utf-8")


@cache
def environment(kind: str) -> jinja2.Environment:
    """`kind` is the suffix of what is written, and settles how each value is escaped."""
    made = ImmutableSandboxedEnvironment(
        loader=jinja2.FunctionLoader(source),
        undefined=jinja2.StrictUndefined,
        autoescape=kind in ("html", "svg"),
        finalize=markdown_text if kind == "md" else None,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    made.filters.update(css_text=_css_text, data_uri=data_uri)
    return made


def render(template: str, /, **values: Any) -> str:
    """Fill one of our own templates. Only documents and charts are escaped, by the suffix before ".j2"."""
    if template.startswith(("document", "chart")):
        kind = template.split(".")[-2]
    else:
        kind = "txt"
    return environment(kind).get_template(template).render(**values)
