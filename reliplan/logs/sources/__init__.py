"""The first stage of reading a log: from a file, or a program's rows, to sheets of cells."""

import os
import re
from pathlib import Path

from ...base import files, limits
from ...base.errors import LogError
from ..sheets import Sheet
from ..vocabulary import WORDS, spelling
from . import python_rows, text

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def _known_words(sample: str) -> int:
    words = {spelling(word) for word in set(re.findall(r"[^\W\d_]+", sample)) if not word.isascii()}
    return sum(len(word) > 1 and (word in WORDS.titles or word in WORDS.states) for word in words)


def sheets_of(given: object, encoding: str | None = None) -> tuple[list[Sheet], list[str]]:
    """The sheets of a path, of rows or of a data frame, and any warnings. A file is known by its bytes."""
    if not isinstance(given, str | os.PathLike):
        return python_rows.sheets(given), []
    path = Path(given)
    try:
        data = files.read_bytes(path, limits.LOG_BYTES)
        if data.startswith((_ZIP, _OLD_EXCEL)):
            from . import workbook  # Its libraries would only slow the reading of a CSV file.

            return workbook.sheets(str(path), data, zipped=data.startswith(_ZIP)), []
        encoding, guesses = files.encoding_of(data, encoding, "name its encoding with --encoding", _known_words)
        return text.sheets(str(path), data, encoding), [f"{path.name} {guess}" for guess in guesses]
    except files.UnreadableError as error:
        raise LogError(f"{path} {error}") from None
