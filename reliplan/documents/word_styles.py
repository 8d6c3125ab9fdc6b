"""The styles and the step numbering of a DOCX file."""

import re
from typing import Any, NamedTuple

from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor


class _Style(NamedTuple):
    points: float
    bold: bool
    space_before: float
    space_after: float


_STYLES = {
    "Normal": _Style(points=10, bold=False, space_before=0, space_after=5),
    "Title": _Style(points=18, bold=True, space_before=0, space_after=8),
    "Subtitle": _Style(points=10, bold=False, space_before=0, space_after=0),
    "Heading 1": _Style(points=13, bold=True, space_before=12, space_after=4),
    "Heading 2": _Style(points=10.5, bold=True, space_before=8, space_after=3),
    "Caption": _Style(points=10.5, bold=True, space_before=8, space_after=3),
    "Header": _Style(points=8.5, bold=False, space_before=0, space_after=0),
    "Footer": _Style(points=8.5, bold=False, space_before=0, space_after=0),
    "List Bullet": _Style(points=10, bold=False, space_before=0, space_after=2),
    "Note": _Style(points=8.5, bold=False, space_before=0, space_after=4),
    "Warning": _Style(points=10, bold=True, space_before=4, space_after=4),
    "Verdict": _Style(points=18, bold=True, space_before=2, space_after=4),
    "Step": _Style(points=10, bold=False, space_before=4, space_after=2),
    "Case": _Style(points=10, bold=False, space_before=0, space_after=2),
    "Cell": _Style(points=9, bold=False, space_before=2, space_after=2),
    "Cell Heading": _Style(points=9, bold=True, space_before=2, space_after=2),
    "Summary": _Style(points=10.5, bold=False, space_before=3, space_after=3),
    "Gap": _Style(points=3, bold=False, space_before=0, space_after=0),
}
# The style and the number format of each level: steps as 1, 2, 3 and their cases as a, b, c.
_LEVELS = (("Step", "decimal"), ("Case", "lowerLetter"))
# By the letters that only that language has: its tag, and a font that Windows has for it.
_EAST_ASIAN = (
    ("[가-힣]", "ko-KR", "Malgun Gothic"),
    ("[ぁ-ヺ]", "ja-JP", "Yu Gothic"),
    ("", "zh-CN", "Microsoft YaHei"),
)
_NUMBERING_ID = 90  # Clear of those in python-docx's own template.
_INDENT = 420  # In twentieths of a point.


def xml_element(tag: str, inside: str = "", **attributes: object) -> Any:
    """An element of Word's XML, for what python-docx has no method for. Nothing is escaped."""
    pairs = " ".join(f'w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {pairs}>{inside}</w:{tag}>")


def set_styles(file: Any, font: str) -> None:
    """Give the file each of our styles, in black and in this font."""
    for name, wanted in _STYLES.items():
        if name not in file.styles:
            added = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            added.base_style = file.styles["Normal"]
        style = file.styles[name]
        # The template's own fonts, borders, letter spacing and tabs would win over ours.
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:rPr/w:spacing | .//w:tabs"):
            themed.getparent().remove(themed)
        style.font.name = font
        style.font.size = Pt(wanted.points)
        style.font.bold = wanted.bold
        style.font.italic = False
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before = Pt(wanted.space_before)
        spacing.space_after = Pt(wanted.space_after)
        spacing.line_spacing = 1.0
        spacing.keep_together = True
    file.styles["Note"].paragraph_format.keep_with_next = True


def set_east_asian_font(file: Any, font: str | None, text: str) -> None:
    """Word keeps a font apart for these letters. With none given, take one for the language of the text."""
    language, usual = next((tag, name) for letters, tag, name in _EAST_ASIAN if re.search(letters, text))
    for name in _STYLES:
        file.styles[name].element.rPr.rFonts.set(qn("w:eastAsia"), font or usual)
    for setting in file.styles.element.xpath("w:docDefaults//w:lang"):
        setting.set(qn("w:eastAsia"), language)


def leave_compatibility_mode(file: Any) -> None:
    """python-docx's template is for Word 2010. Every Word since 2013 calls its own mode 15."""
    for setting in file.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")


def set_numbering(file: Any) -> int:
    """Add the numbered list of steps and cases, tied to their two styles, and return its id."""
    definition = '<w:multiLevelType w:val="multilevel"/>'
    for level, (style, number_format) in enumerate(_LEVELS):
        definition += (
            f'<w:lvl w:ilvl="{level}">'
            '<w:start w:val="1"/>'
            f'<w:numFmt w:val="{number_format}"/>'
            f'<w:pStyle w:val="{style}"/>'
            f'<w:lvlText w:val="%{level + 1}."/>'
            f'<w:pPr><w:ind w:left="{_INDENT * (level + 1)}" w:hanging="{_INDENT}"/></w:pPr>'
            "</w:lvl>"
        )
    numbering = file.part.numbering_part.element
    numbering.insert(0, xml_element("abstractNum", definition, abstractNumId=_NUMBERING_ID))
    list_id: int = numbering.add_num(_NUMBERING_ID).numId
    for level, (style, _) in enumerate(_LEVELS):
        put_in_list(file.styles[style].element, list_id, level)
    return list_id


def put_in_list(element: Any, list_id: int, level: int) -> None:
    """Number a paragraph's or a style's element, at this level of this list."""
    properties = element.get_or_add_pPr().get_or_add_numPr()
    properties.get_or_add_ilvl().val = level
    properties.get_or_add_numId().val = list_id
