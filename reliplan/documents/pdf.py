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
_PICTURE = """#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: 480pt)"""


def _fonts(typst: Any, font: str | None) -> tuple[Any, list[str]]:
    """The fonts to search, and the names to try first. `font` is a font's name, or its file."""
    if font is None:
        return typst.Fonts(), _FONTS
    if Path(font).is_file():
        folder = [str(Path(font).parent)]
        fonts = typst.Fonts(font_paths=folder)
        own = [each.family for each in fonts.fonts() if each.path and Path(each.path).samefile(font)]
        if not own:
            raise OutputError(
                f"--font {font} is not a font file. Give a .ttf or .otf file, or an installed font's name."
            )
        return fonts, [own[0], *_FONTS]
    fonts = typst.Fonts()
    if font.lower() not in (installed := [name.lower() for name in fonts.families()]):
        raise OutputError(f'--font "{font}" is neither an installed font nor a file.{suggestion(font, installed)}')
    return fonts, [font, *_FONTS]


def write(document: Document, overrides: Overrides, font: str | None) -> bytes:
    typst = files.need("typst", "pdf")
    fonts, names = _fonts(typst, font)
    logo = overrides.logo()
    data = {
        **attrs.asdict(document),
        **{name: overrides.block(f"{name}.txt").strip() for name in ("header", "footer")},
        "logo": logo and list(logo[0]),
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
        if glyph := re.search(r'the text (".*"|`.*`) (could not be displayed|contains)', str(error)):
            cure = "Install a font that has it, such as Noto Sans CJK, or give a font file with --font."
            raise OutputError(f"No installed font can print the text {glyph[1].strip('`')}. {cure}") from None
        raise OutputError(f"The PDF cannot be made: {error}. Check the logo, or write HTML instead.") from None
    return pdf


def picture(svg: str, font: str | None) -> bytes:
    """An SVG image as PNG."""
    typst = files.need("typst", "docx")
    fonts = _fonts(typst, font if font and Path(font).is_file() else None)[0]
    try:
        png: bytes = typst.compile(_PICTURE.encode(), sys_inputs={"svg": svg}, font_paths=fonts, format="png", ppi=200)
    except typst.TypstError as error:
        raise OutputError(f"A picture cannot be made: {error}. Check the logo, or write HTML instead.") from None
    return png
