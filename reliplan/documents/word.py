"""DOCX, with real styles, tables, numbering and page fields, so that it can be kept in a document system."""

import io
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm, Pt, RGBColor

from ..base.errors import OutputError
from .model import Block, Bullets, Document, Grid, Image, Paragraph, Steps
from .overrides import Overrides
from .pdf import picture

_PAPERS = {"A4": (210, 297), "Letter": (215.9, 279.4)}
_PARAGRAPHS = {
    "paragraph": "Normal",
    "heading": "Heading 2",
    "note": "Note",
    "warning": "Warning",
    "verdict": "Verdict",
}
# name: points, bold, space before, space after
_STYLES = {
    "Normal": (10, False, 0, 5),
    "Title": (18, True, 0, 8),
    "Subtitle": (10, False, 0, 0),
    "Heading 1": (13, True, 12, 4),
    "Heading 2": (10.5, True, 8, 3),
    "Caption": (10.5, True, 8, 3),
    "Header": (8.5, False, 0, 0),
    "Footer": (8.5, False, 0, 0),
    "List Bullet": (10, False, 0, 2),
    "Note": (8.5, False, 0, 4),
    "Warning": (10, True, 4, 4),
    "Verdict": (18, True, 2, 4),
    "Step": (10, False, 4, 2),
    "Case": (10, False, 0, 2),
    "Cell": (9, False, 2, 2),
    "Cell Heading": (9, True, 2, 2),
    "Summary": (10.5, False, 3, 3),
    "Gap": (3, False, 0, 0),
}


def _element(tag: str, inside: str = "", **attributes: object) -> Any:
    pairs = " ".join(f'w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {pairs}>{inside}</w:{tag}>")


def _set_styles(file: Any, font: str) -> None:
    for name, (points, bold, before, after) in _STYLES.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        style = file.styles[name]
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:rPr/w:spacing | .//w:tabs"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.bold, style.font.italic = font, Pt(points), bold, False
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
        spacing.keep_together = True
    file.styles["Note"].paragraph_format.keep_with_next = True


def _set_numbering(file: Any) -> None:
    """Steps as 1, 2, 3 and their cases as a, b, c, tied to the two styles."""
    numbering, levels = file.part.numbering_part.element, ""
    for level, (style, form) in enumerate((("Step", "decimal"), ("Case", "lowerLetter"))):
        levels += (
            f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{form}"/><w:pStyle w:val="{style}"/>'
            f'<w:lvlText w:val="%{level + 1}."/><w:pPr><w:ind w:left="{420 * (level + 1)}" '
            'w:hanging="420"/></w:pPr></w:lvl>'
        )
    numbering.insert(0, _element("abstractNum", f'<w:multiLevelType w:val="multilevel"/>{levels}', abstractNumId=90))
    number = numbering.add_num(90).numId
    for level, style in enumerate(("Step", "Case")):
        _number(file.styles[style].element, number, level)


def _number(element: Any, number: int, level: int) -> None:
    properties = element.get_or_add_pPr().get_or_add_numPr()
    properties.get_or_add_ilvl().val, properties.get_or_add_numId().val = level, number


class _Writer:
    def __init__(self, document: Document, font: str | None) -> None:
        self.file: Any = docx.Document()
        self.font = font
        page = self.file.sections[0]
        page.page_width, page.page_height = map(Mm, _PAPERS[document.paper])
        page.left_margin = page.right_margin = Mm(18)
        page.top_margin, page.bottom_margin, page.header_distance, page.footer_distance = Mm(20), Mm(18), Mm(9), Mm(9)
        self.width = page.page_width - 2 * page.left_margin
        _set_styles(self.file, font if font and not Path(font).is_file() else "Arial")
        _set_numbering(self.file)
        about = self.file.core_properties
        about.title, about.author, about.comments = document.title[:255], "", ""

    def margins(self, document: Document, overrides: Overrides) -> None:
        page = self.file.sections[0]
        header, footer = page.header.paragraphs[0], page.footer.paragraphs[0]
        if logo := overrides.logo():
            image = picture(logo[0].decode("utf-8", "replace"), None) if "svg" in logo[1] else logo[0]
            try:
                header.add_run().add_picture(io.BytesIO(image), height=Mm(8))
            except Exception:  # A damaged image can raise almost anything.
                raise OutputError("The logo in --templates is damaged. Save it again as PNG.") from None
        header.add_run(
            f"{' ' * bool(logo)}{overrides.block('header.txt').strip() or document.kind}\t{document.reference}"
        )
        plan = [f"Plan {document.fingerprint}"] * bool(document.fingerprint)
        footer.add_run("  ".join([overrides.block("footer.txt").strip(), *plan]).strip() + "\t")
        for text, field in (("page ", "PAGE"), (" of ", "NUMPAGES")):
            footer.add_run(text)
            footer._p.append(_element("fldSimple", "<w:r><w:t>1</w:t></w:r>", instr=field))
        for paragraph in (header, footer):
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
        number = self.file.styles["Step"].element.pPr.numPr.numId.val
        for step in block.steps:
            lines = [(step.text, 0), *((case.text, 1) for case in step.cases)]
            for index, (text, level) in enumerate(lines, 1):
                paragraph = self.file.add_paragraph(text, "Case" if level else "Step")
                paragraph.paragraph_format.keep_with_next = index < len(lines) or step is not block.steps[-1]
                _number(paragraph._p, number, level)

    def _figure(self, block: Image) -> None:
        self.file.add_paragraph(block.title, "Caption").paragraph_format.keep_with_next = True
        if block.note:
            self.file.add_paragraph(block.note, "Note")
        shape = self.file.add_picture(io.BytesIO(picture(block.svg, self.font)), width=Mm(165))
        shape._inline.docPr.set("descr", block.title)

    def _table(self, block: Grid) -> None:
        table = self.file.add_table(0, len(block.widths), "Table Grid")
        table.autofit = False
        for column, share in zip(table.columns, block.widths, strict=True):
            column.width = Emu(int(self.width * share / sum(block.widths)))
        # Looking a style up by name for each cell would take most of the time of a long table.
        styles = {name: self.file.styles[name].style_id for name in ("Cell", "Cell Heading", "Summary")}
        rows = [*[block.columns] * bool(block.columns), *block.rows]
        for index, texts in enumerate(rows):
            row, is_header = table.add_row(), bool(block.columns) and index == 0
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            if is_header:
                row._tr.trPr.append(_element("tblHeader"))
            elif block.kind == "form":
                row.height = Mm(7)
            for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                label = is_header or (not block.columns and place == 0)
                paragraph = cell.paragraphs[0]
                paragraph._p.style = styles[
                    "Cell Heading" if label else "Summary" if block.kind == "summary" else "Cell"
                ]
                paragraph.add_run(text)
                if index < len(rows) - 1 and (len(rows) <= 12 or is_header):
                    paragraph.paragraph_format.keep_with_next = True
                if label:
                    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill="E8E8E8"))
        self.file.add_paragraph(style="Gap")  # Word joins two tables that touch.


def write(document: Document, overrides: Overrides, font: str | None) -> bytes:
    writer = _Writer(document, font)
    writer.margins(document, overrides)
    writer.file.add_paragraph(document.kind, "Subtitle")
    writer.file.add_paragraph(document.title, "Title")
    for section in document.sections:
        if section.title:
            writer.file.add_heading(section.title, 1).paragraph_format.page_break_before = section.new_page
        for block in section.blocks:
            writer.block(block)
    output = io.BytesIO()
    writer.file.save(output)
    return output.getvalue()
