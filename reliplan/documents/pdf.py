"""PDF, and pictures for DOCX, through typst. Text goes in as JSON, so none of it is ever read as markup."""

import json
import re
from pathlib import Path
from typing import Any

import attrs

from ..base import files
from ..base.errors import OutputError
from ..base.wording import suggestion
from .jinja import source
from .model import Document
from .overrides import Overrides

_FONTS = ["Liberation Sans", "Arial", "Helvetica", "DejaVu Sans", "Libertinus Serif"]
_MOST_MARGIN_LINES = 20
_PICTURE = """#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: 480pt)"""
# typst names the text that it cannot print only in its message.
_MISSING_GLYPH = re.compile(r'the text (".*"|`.*`) (could not be displayed|contains)')


def _fonts(typst: Any, font: str | None) -> tuple[Any, list[str]]:
    """The fonts to search, and the names to try first. `font` is a font's name, or its file."""
    if font is None:
        return typst.Fonts(), _FONTS
    if Path(font).is_file():
        return _fonts_with_file(typst, font)
    fonts = typst.Fonts()
    installed = [name.lower() for name in fonts.families()]
    if font.lower() not in installed:
        raise OutputError(f'--font "{font}" is neither an installed font nor a file.{suggestion(font, installed)}')
    return fonts, [font, *_FONTS]


def _fonts_with_file(typst: Any, file: str) -> tuple[Any, list[str]]:
    # typst takes folders and not files, so search the file's folder and pick it out.
    fonts = typst.Fonts(font_paths=[str(Path(file).parent)])
    for face in fonts.fonts():
        if face.path and Path(face.path).samefile(file):
            return fonts, [face.family, *_FONTS]
    raise OutputError(f"--font {file} is not a font file. Give a .ttf or .otf file, or an installed font's name.")


def _margin(overrides: Overrides, name: str) -> str:
    text = overrides.block(name).strip()
    if sum(1 + len(line) // 60 for line in text.splitlines()) > _MOST_MARGIN_LINES:
        raise OutputError(
            f"{overrides.paths[name]} would fill too much of each page. Cut it to {_MOST_MARGIN_LINES} short lines."
        )
    return text


def family_in(font_file: str) -> str:
    """The name of the font in a file."""
    return _fonts_with_file(files.need("typst", "docx"), font_file)[1][0]


def write(document: Document, overrides: Overrides, font: str | None) -> bytes:
    """The document as PDF/A. `font` is a font's name, or its file."""
    typst = files.need("typst", "pdf")
    fonts, names = _fonts(typst, font)
    document = document.with_charts_in(names[0]) if font else document
    logo_bytes = None
    if logo := overrides.logo():
        image, _ = logo
        logo_bytes = list(image)  # JSON has no bytes.
    data = {
        **attrs.asdict(document),
        "header": _margin(overrides, "header.txt"),
        "footer": _margin(overrides, "footer.txt"),
        "logo": logo_bytes,
        "fonts": names,
    }
    try:
        # PDF/A makes a missing glyph an error, where a plain PDF would print a box and say nothing.
        pdf: bytes = typst.compile(
            source("document.typ").encode(),
            sys_inputs={"data": json.dumps(data)},
            font_paths=fonts,
            pdf_standards=["a-2b"],
        )
    except typst.TypstError as error:
        if missing := _MISSING_GLYPH.search(str(error)):
            text = missing[1].strip("`")
            raise OutputError(
                f"No installed font can print the text {text}. "
                "Install a font that has it, such as Noto Sans CJK, or give a font file with --font."
            ) from None
        raise OutputError(f"The PDF cannot be made: {error}. Check the logo, or write HTML instead.") from None
    return pdf


def picture(svg: str, font: str | None) -> bytes:
    """An SVG image as PNG."""
    typst = files.need("typst", "docx")
    # A font's name may be one that only the reader's word processor has, so only a file counts here.
    if font and Path(font).is_file():
        fonts, _ = _fonts_with_file(typst, font)
    else:
        fonts = typst.Fonts()
    try:
        png: bytes = typst.compile(_PICTURE.encode(), sys_inputs={"svg": svg}, font_paths=fonts, format="png", ppi=200)
    except typst.TypstError as error:
        raise OutputError(f"A picture cannot be made: {error}. Check the logo, or write HTML instead.") from None
    return png
