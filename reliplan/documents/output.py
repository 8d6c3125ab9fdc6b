"""Writing a document, or a blank log, in the format that its file name asks for.

Each writer imports its own builder: loading them all would add a tenth to the time of a command.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from ..base import files
from ..base.errors import OutputError, ReliplanError
from ..engine import deciding
from ..engine.solved import SolvedPlan
from ..model.procedure import Column
from ..model.results import Decision
from ..spec import tables
from ..spec.unstructure import unstructure
from . import procedure, text_formats
from .model import Document
from .overrides import Overrides

if TYPE_CHECKING:
    from ..analysis.comparison import Comparison
    from ..engine.finding import Finding

_KINDS = {".html": "html", ".htm": "html", ".md": "md", ".pdf": "pdf", ".docx": "docx"}
_LOG_SUFFIXES = (".csv", ".tsv", ".xlsx")


@attrs.frozen
class Style:
    templates: Path | None = None
    font: str | None = None

    @classmethod
    def of(cls, templates: files.StrPath | None, font: str | None) -> Style:
        return cls(Path(templates) if templates else None, font)


def write_procedure(plan: SolvedPlan, path: Path, style: Style) -> list[str]:
    """Write the procedure or the blank log. Like each writer here, it returns any warnings."""
    files.check_not_input(path, plan.input_files)
    if path.suffix.lower() in _LOG_SUFFIXES:
        _write_blank_log(plan, path)
        return []
    if path.suffix.lower() not in _KINDS:
        raise _no_format(path, ".html, .md, .pdf or .docx, or in .csv or .xlsx for a blank log")
    return [*procedure.missing_fields(plan), *_write_for(plan, procedure.build(plan), path, style, plan.input_files)]


def write_report(plan: SolvedPlan, decision: Decision, path: Path, style: Style) -> list[str]:
    from . import report

    if decision.log is None or decision.fingerprint != plan.fingerprint:
        raise OutputError(f"{path} cannot be written: the decision is not this plan's. Get it from this plan's decide.")
    inputs = [*plan.input_files, *decision.log.files]
    files.check_not_input(path, inputs)
    return _write_for(plan, report.build(plan, decision.log, decision), path, style, inputs)


def write_comparison(result: Comparison, path: Path, style: Style) -> list[str]:
    from . import comparison

    inputs = [file for entry in result.entries for file in entry.plan.input_files]
    files.check_not_input(path, inputs)
    return _write_for(result.entries[0].plan, comparison.build(result), path, style, inputs)


def write_finding(finding: Finding, spec_files: Sequence[Path], path: Path, style: Style) -> list[str]:
    from . import claim_report

    inputs = [*spec_files, *(finding.log.files if finding.log else ())]
    files.check_not_input(path, inputs)
    return _write(claim_report.build(finding), finding.basis.document, {}, path, style, inputs)


def _no_format(path: Path, endings: str) -> OutputError:
    return OutputError(f"{path} names no format that can be written. End it in {endings}.")


def _write_for(plan: SolvedPlan, document: Document, path: Path, style: Style, inputs: Sequence[Path]) -> list[str]:
    return _write(document, plan.spec.document, plan.to_dict(), path, style, inputs)


def _write(
    document: Document,
    about: tables.Document,
    plan: Mapping[str, Any],
    path: Path,
    style: Style,
    inputs: Sequence[Path],
) -> list[str]:
    """`about` and `plan` are for the user's own templates."""
    kind = _KINDS.get(path.suffix.lower())
    if kind is None:
        raise _no_format(path, ".html, .md, .pdf or .docx")
    texts = dict.fromkeys(attrs.fields_dict(type(about)), "") | unstructure(about)
    overrides = Overrides.read(style.templates, {"document": texts, "kind": document.kind, "plan": plan})
    files.write(path, _content(document, kind, overrides, style.font), [*inputs, *overrides.paths.values()])
    return overrides.unused(kind)


def _content(document: Document, kind: str, overrides: Overrides, font: str | None) -> str | bytes:
    """The libraries behind PDF and DOCX are optional, so their writers are imported only here."""
    if kind == "pdf":
        from . import pdf

        return pdf.write(document, overrides, font)
    if kind == "docx":
        files.need("docx", "docx")
        from . import word

        return word.write(document, overrides, font)
    return text_formats.write(document, kind, overrides, font)


def _write_blank_log(plan: SolvedPlan, path: Path) -> None:
    from ..logs import blank

    if path.is_file() and path.stat().st_size and not _is_blank_log(plan, path):
        raise OutputError(
            f"{path} already holds data, which a blank log would wipe out. Choose another name, or delete it."
        )
    sheet = plan.checklist and blank.as_grid(plan.checklist)
    sheet = sheet or blank.as_list(_log_columns(plan), plan.spec.time_unit, plan.timed)
    if path.suffix.lower() == ".xlsx":
        about = plan.spec.document
        facts = {"Title": about.title, "Document": about.number, "Revision": about.revision, "Plan": plan.fingerprint}
        known = [(label, text) for label, text in facts.items() if text]
        files.write(path, blank.as_xlsx(sheet, known))
    else:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
        files.write(path, blank.as_csv(sheet.cells, separator))


def _log_columns(plan: SolvedPlan) -> Sequence[str | Column]:
    if plan.test_needed:
        return plan.evaluator.procedure.columns
    return ["unit", "time", "state"] if plan.timed else ["unit", "state"]


def _is_blank_log(plan: SolvedPlan, path: Path) -> bool:
    from ..logs import blank
    from ..logs.sources import sheets_of  # The reader's languages take a while to load.

    try:
        sheets = [sheet for sheet in sheets_of(path)[0] if not blank.is_guide(sheet)]
        is_empty = [blank.is_empty_grid(sheet) for sheet in sheets]
        # A text file gives a sheet for each separator, and a workbook one for each tab.
        if any(is_empty) and (sheets[0].tab is None or all(is_empty)):
            return True
        log = deciding.read(plan, path)
    except ReliplanError:
        return False
    return not (log.events or log.warnings or log.doubts)
