"""DOCX, with real styles, tables, numbering and page fields, so that it can be kept in a document system."""

import io
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import docx
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.shared import Emu, Mm

from ..base.errors import OutputError
from .model import LONGEST_UNBROKEN, ROWS_KEPT_TOGETHER, Block, Bullets, Document, Grid, Image, Paragraph, Steps
from .overrides import Overrides
from .pdf import family_in, picture
from .word_styles import (
    leave_compatibility_mode,
    put_in_list,
    set_east_asian_font,
    set_numbering,
    set_styles,
    xml_element,
)

_PAPERS = {"A4": (210, 297), "Letter": (215.9, 279.4)}  # In millimetres.
_WIDEST_LOGO = Mm(60)
_PARAGRAPHS = {
    "paragraph": "Normal",
    "heading": "Heading 2",
    "note": "Note",
    "warning": "Warning",
    "verdict": "Verdict",
}


def _add_logo(paragraph: Any, image: bytes, media_type: str) -> None:
    if media_type == "image/svg+xml":
        image = picture(image.decode("utf-8", "replace"), None)
    try:
        shape = paragraph.add_run().add_picture(io.BytesIO(image), height=Mm(8))
    except Exception:  # A damaged image can raise almost anything.
        raise OutputError("The logo in --templates is damaged. Save it again as PNG.") from None
    if shape.width > _WIDEST_LOGO:
        shape.width, shape.height = _WIDEST_LOGO, max(1, shape.height * _WIDEST_LOGO // shape.width)


def _number_drawings(file: Any) -> None:
    """python-docx numbers those of each part from 1, and Word offers to repair a file that has a number twice."""
    header = file.sections[0].header.part.element
    for number, drawing in enumerate([*header.xpath("//wp:docPr"), *file.element.xpath("//wp:docPr")], 1):
        drawing.set("id", str(number))


def _add_field(paragraph: Any, name: str) -> None:
    """Add a value that Word fills in, such as the page number."""
    field = xml_element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr=name)
    paragraph._p.append(field)  # noqa: SLF001 - python-docx has no fields.


def _add_row(table: Any, is_header: bool) -> Any:
    """Add a row that no page break can split. A header row is repeated on each page."""
    row = table.add_row()
    properties = row._tr.get_or_add_trPr()  # noqa: SLF001 - python-docx has neither setting.
    properties.append(xml_element("cantSplit"))
    if is_header:
        properties.append(xml_element("tblHeader"))
    return row


def _shade(cell: Any) -> None:
    shading = xml_element("shd", val="clear", color="auto", fill="E8E8E8")
    cell._tc.get_or_add_tcPr().append(shading)  # noqa: SLF001 - python-docx cannot shade a cell.


class _Writer:
    """A DOCX file that is being written."""

    def __init__(self, document: Document, font: str | None) -> None:
        self.file: Any = docx.Document()
        self.font = font
        page = self.file.sections[0]
        paper_width, paper_height = _PAPERS[document.paper]
        page.page_width = Mm(paper_width)
        page.page_height = Mm(paper_height)
        page.left_margin = Mm(18)
        page.right_margin = Mm(18)
        page.top_margin = Mm(20)
        page.bottom_margin = Mm(18)
        page.header_distance = Mm(9)
        page.footer_distance = Mm(9)
        self.width = page.page_width - 2 * page.left_margin

        # Word finds a font by its name, so a font file serves only the pictures.
        name = font if font and not Path(font).is_file() else None
        set_styles(self.file, name or "Arial")
        set_east_asian_font(self.file, name, repr(document))
        leave_compatibility_mode(self.file)
        self.step_list_id = set_numbering(self.file)
        # Looking a style up by name for each cell would take most of the time of a long table.
        self.cell_styles = {name: self.file.styles[name].style_id for name in ("Cell", "Cell Heading", "Summary")}

        about = self.file.core_properties
        about.title = document.title[:255]
        about.author = ""
        about.comments = ""
        about.last_modified_by = ""
        about.created = about.modified = datetime.now(timezone.utc)

    def header(self, document: Document, overrides: Overrides) -> None:
        header = self.file.sections[0].header.paragraphs[0]
        text = ""
        if logo := overrides.logo():
            _add_logo(header, *logo)
            text = " "
        text += overrides.block("header.txt").strip() or document.kind
        header.add_run(f"{text}\t{document.reference}")
        self._add_right_tab(header)

    def footer(self, document: Document, overrides: Overrides) -> None:
        footer = self.file.sections[0].footer.paragraphs[0]
        text = overrides.block("footer.txt").strip()
        if document.fingerprint:
            text = f"{text}  Plan {document.fingerprint}".strip()
        footer.add_run(f"{text}\t")
        footer.add_run("page ")
        _add_field(footer, "PAGE")
        footer.add_run(" of ")
        _add_field(footer, "NUMPAGES")
        self._add_right_tab(footer)

    def _add_right_tab(self, paragraph: Any) -> None:
        paragraph.paragraph_format.tab_stops.add_tab_stop(Emu(self.width), WD_TAB_ALIGNMENT.RIGHT)

    def block(self, block: Block) -> None:
        if isinstance(block, Paragraph):
            self.file.add_paragraph(block.text, _PARAGRAPHS[block.kind])
        elif isinstance(block, Bullets):
            for line in block.lines:
                self.file.add_paragraph(line, "List Bullet")
        elif isinstance(block, Steps):
            self._steps(block)
        elif isinstance(block, Image):
            self._figure(block)
        else:
            self._table(block)

    def _steps(self, block: Steps) -> None:
        # Each line is kept with the next, so that the steps stay on one page if they fit.
        paragraphs = []
        for step in block.steps:
            paragraphs.append(self._step(step.text, "Step", level=0))
            for case in step.cases:
                paragraphs.append(self._step(case.text, "Case", level=1))
        for paragraph in paragraphs:
            paragraph.paragraph_format.keep_with_next = paragraph is not paragraphs[-1]

    def _step(self, text: str, style: str, level: int) -> Any:
        paragraph = self.file.add_paragraph(text, style)
        put_in_list(paragraph._p, self.step_list_id, level)  # noqa: SLF001 - python-docx cannot number a paragraph.
        return paragraph

    def _figure(self, block: Image) -> None:
        caption = self.file.add_paragraph(block.title, "Caption")
        caption.paragraph_format.keep_with_next = True
        if block.note:
            self.file.add_paragraph(block.note, "Note")
        shape = self.file.add_picture(io.BytesIO(picture(block.svg, self.font)), width=Mm(165))
        shape._inline.docPr.set("descr", block.title)  # noqa: SLF001 - python-docx has no alternative text.

    def _table(self, block: Grid) -> None:
        table = self.file.add_table(0, len(block.widths), "Table Grid")
        table.autofit = False
        for column, share in zip(table.columns, block.widths, strict=True):
            column.width = Emu(int(self.width * share / sum(block.widths)))

        rows: list[Sequence[str]] = list(block.rows)
        if block.columns:
            rows.insert(0, block.columns)
        is_short = len(block.rows) <= LONGEST_UNBROKEN
        body_style = "Summary" if block.kind == "summary" else "Cell"
        for index, texts in enumerate(rows):
            is_header = index == 0 and bool(block.columns)
            is_last = index == len(rows) - 1
            is_near_an_end = index < ROWS_KEPT_TOGETHER or index >= len(rows) - ROWS_KEPT_TOGETHER
            keep_with_next = block.keep_with_next if is_last else is_short or is_near_an_end
            row = _add_row(table, is_header)
            if block.kind == "form" and not is_header:
                row.height = Mm(7)
            for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                is_label = place == 0 and not block.columns
                if is_header or is_label:
                    self._fill(cell, text, "Cell Heading", keep_with_next)
                    _shade(cell)
                else:
                    self._fill(cell, text, body_style, keep_with_next)
        gap = self.file.add_paragraph(style="Gap")  # Word joins two tables that touch.
        gap.paragraph_format.keep_with_next = block.keep_with_next or None

    def _fill(self, cell: Any, text: str, style: str, keep_with_next: bool) -> None:
        paragraph = cell.paragraphs[0]
        paragraph._p.style = self.cell_styles[style]  # noqa: SLF001 - the public setter searches the styles each time.
        paragraph.add_run(text)
        if keep_with_next:
            paragraph.paragraph_format.keep_with_next = True


def write(document: Document, overrides: Overrides, font: str | None) -> bytes:
    """The document as DOCX. `font` is a font's name, or its file."""
    if font:
        document = document.with_charts_in(family_in(font) if Path(font).is_file() else font)
    writer = _Writer(document, font)
    writer.header(document, overrides)
    writer.footer(document, overrides)
    writer.file.add_paragraph(document.kind, "Subtitle")
    writer.file.add_paragraph(document.title, "Title")
    for section in document.sections:
        if section.title:
            heading = writer.file.add_heading(section.title, 1)
            heading.paragraph_format.page_break_before = section.new_page
        for block in section.blocks:
            writer.block(block)
    _number_drawings(writer.file)
    output = io.BytesIO()
    writer.file.save(output)
    return output.getvalue()
