"""Writing a document, or a blank log, in the format that its file name asks for."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from ..base import files
from ..base.errors import OutputError, ReliplanError
from ..logs import blank
from ..spec.structure import unstructure
from . import procedure, text_formats
from .model import Document
from .overrides import Overrides

if TYPE_CHECKING:
    from ..api import Plan

_KINDS = {".html": "html", ".htm": "html", ".md": "md", ".pdf": "pdf", ".docx": "docx"}
_LOGS = (".csv", ".tsv", ".xlsx")


@attrs.frozen
class Style:
    templates: Path | None = None
    font: str | None = None


def kind_of(path: Path, also: str = "") -> str:
    if path.suffix.lower() not in _KINDS:
        raise OutputError(f"{path} names no format that can be written. End it in .html, .md, .pdf or .docx{also}.")
    return _KINDS[path.suffix.lower()]


def write_document(document: Document, plan: Plan, path: Path, style: Style, inputs: Iterable[Path]) -> list[str]:
    """Returns any warnings."""
    kind, inputs = kind_of(path), list(inputs)
    about = dict.fromkeys(attrs.fields_dict(type(plan.spec.document)), "") | unstructure(plan.spec.document)
    overrides = Overrides.read(style.templates, {"document": about, "kind": document.kind, "plan": plan.to_dict()})
    content: str | bytes
    if kind == "pdf":
        from . import pdf

        content = pdf.write(document, overrides, style.font)
    elif kind == "docx":
        files.need("docx", "docx")
        from . import word

        content = word.write(document, overrides, style.font)
    else:
        content = text_formats.write(document, kind, overrides, style.font)
    files.write(path, content, [*inputs, *overrides.paths.values()])
    return overrides.unused(kind)


def write_procedure(plan: Plan, path: Path, style: Style) -> list[str]:
    files.check_not_input(path, plan._inputs())
    if path.suffix.lower() in _LOGS:
        _write_blank_log(plan, path)
        return []
    kind_of(path, ", or in .csv or .xlsx for a blank log")
    document = procedure.build(plan)
    return [*procedure.missing_fields(plan), *write_document(document, plan, path, style, plan._inputs())]


def _write_blank_log(plan: Plan, path: Path) -> None:
    if path.is_file() and path.stat().st_size and not _is_blank_log(plan, path):
        raise OutputError(
            f"{path} already holds data, which a blank log would wipe out. Choose another name, or delete it."
        )
    unit, timed, about = plan.spec.time_unit, plan.spec.claim.measure.timed, plan.spec.document
    columns = plan._evaluator.procedure.columns if plan.test_needed else ["unit", *["time"] * timed, "state"]
    content: str | bytes
    if path.suffix.lower() == ".xlsx":
        facts = {"Title": about.title, "Document": about.number, "Revision": about.revision, "Plan": plan.fingerprint}
        content = blank.as_xlsx(columns, unit, timed, [(label, text) for label, text in facts.items() if text])
    else:
        content = blank.as_csv([blank.titles(columns, unit)], "\t" if path.suffix.lower() == ".tsv" else ",")
    files.write(path, content)


def _is_blank_log(plan: Plan, path: Path) -> bool:
    try:
        log = plan._read(path, None, None)
    except ReliplanError:
        return False
    return not (log.events or log.warnings or log.doubts)
