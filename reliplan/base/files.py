"""Reading and writing files safely."""

import codecs
import contextlib
import os
import re
import shutil
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType

from .errors import OutputError, ReliplanError

StrPath = str | os.PathLike[str]

# UTF-32's mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_IN_USE = "If it is open in Excel, Word or a PDF viewer, close it"
_CODE_PAGES = ["cp949", "cp932", "gb18030", "big5", "cp1251", "cp1252", "cp1250"]
# Text that is all everyday letters of one language, in the code page that has little else; and the page to read it by.
_ALPHABETS = (
    ("(?:[ -~]|(?<![^ -~])[А-ЯЁ]?[а-яё]+(?![^ -~]))*", "cp1251", "cp1251"),
    ("[ -~가-힣]*", "euc_kr", "cp949"),
    ("[ -~一-龥，。：（）、]*", "gb2312", "gb18030"),
)
_SAMPLE_BYTES = 10**6


class UnreadableError(Exception):
    """A file cannot be read. The caller knows which kind of input it was."""


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole file, unless it has more than `limit` bytes."""
    too_large = UnreadableError(f"is larger than the limit of {limit // 10**6} MB. Check that it is the right file.")
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise too_large
            # A pipe or a device reports no size, so count while reading too.
            data = bytearray()
            while len(data) <= limit and (chunk := file.read(1 << 20)):
                data += chunk
    except (OSError, ValueError) as error:
        cure = _IN_USE if isinstance(error, PermissionError) and path.is_file() else "Check the path"
        raise UnreadableError(f"cannot be read: {_cause(error)}. {cure}.") from error
    if len(data) > limit:
        raise too_large
    return bytes(data)


def declared_encoding(data: bytes) -> str | None:
    """The one that a comment on the first line names, as in "# encoding: gbk"."""
    found = re.match(rb"#[ \t]*(?:en)?coding[ \t]*[:=][ \t]*([\w-]{1,30})[ \t]*[\r\n]", data)
    return found[1].decode() if found else None


def encoding_of(
    data: bytes, named: str | None = None, how_to_name: str = "", familiar: Callable[[str], int] = lambda text: 0
) -> tuple[str, list[str]]:
    """The data's encoding, and a warning if it had to be guessed. Decode with errors="replace".

    Args:
        data: The file.
        named: The encoding, if the user says which.
        how_to_name: How the user could say so, for the warning.
        familiar: How many words of a text are known ones, which settles a guess.
    """
    if named:
        return _checked_encoding(data, named), []
    wide = _wide_encoding(data[:200])
    expected = wide or "utf-8-sig"
    if _decodes(data, expected):
        return expected, []
    if wide or b"\0" in data:
        raise UnreadableError("is not a text file, or is cut short. Save it again as UTF-8 text.")
    if line := _damaged_utf8_line(data):
        return "utf-8-sig", [f"is UTF-8 but for a damaged letter on line {line}. Type that letter again."]
    guess = next(name for name in (_code_page(data, familiar), "cp1252", "latin-1") if _decodes(data, name))
    cure = f"save it as UTF-8, or {how_to_name}" if how_to_name else "save it as UTF-8"
    return guess, [f"is not UTF-8, and was read as {guess}. If any letters look wrong, {cure}."]


def _checked_encoding(data: bytes, name: str) -> str:
    try:
        if _decodes(data, name):
            return name
    except (LookupError, ValueError):
        raise UnreadableError(
            f'cannot be read as "{name[:40]}", which is no encoding. Name one like gbk or cp1251.'
        ) from None
    raise UnreadableError(f"is not in the encoding {name}. Name the right one, or none.")


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of a file has its mark or the zero bytes that it gives ASCII letters."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if head.count(0) <= len(head) / 4:
        return None
    if head[1::2].count(0) > head[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def _damaged_utf8_line(data: bytes) -> int | None:
    """The line of the first fault, if the data is UTF-8 but for a few."""
    sample = data[:_SAMPLE_BYTES].decode("utf-8", "replace")
    faults = sample.count("\ufffd")
    sound_letters = len(re.findall("[^\0-\x7f\ufffd]", sample))
    # Other code pages make valid UTF-8 by chance, but never with so few faults.
    if faults and 2 * faults**2 <= sound_letters:
        return sample.count("\n", 0, sample.index("\ufffd")) + 1
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _code_page(data: bytes, familiar: Callable[[str], int]) -> str:
    """The likeliest code page, judged by the words that are not ASCII."""
    runs = re.findall(rb"[\x80-\xff][\x40-\xff]{2,}", data[:_SAMPLE_BYTES])
    sample = b" ".join(runs[:2000])
    head = data[:20_000].rpartition(b"\n")[0] or data[:20_000]
    known = {name: familiar(head.decode(name)) for name in _CODE_PAGES if _decodes(head, name)}
    most = max(known.values(), default=0)
    leaders = [name for name, count in known.items() if count == most]
    if most and len(leaders) == 1:
        return leaders[0]
    # Lone accents among ASCII letters are too little for a detector, and are nearly always Western.
    if not re.search(rb"[\x80-\xff]{3}|([\x81-\x9f].){2}", sample):
        return "cp1252"
    for letters, narrow, name in _ALPHABETS:  # A detector needs more text than most logs have.
        if _decodes(sample, narrow) and re.fullmatch(letters, sample.decode(narrow)):
            return name
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def check_not_input(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse an output path that is one of the inputs, by any name."""
    for source in inputs:
        with contextlib.suppress(OSError, ValueError):
            if path.samefile(source):
                raise OutputError(
                    f"{path} is one of the inputs, and would be lost. Choose another name for the output."
                )


def write(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    """Write the whole file or nothing, and never over one of the inputs."""
    check_not_input(path, inputs)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or a pipe must be written to, not replaced.
        else:
            _replace(path.resolve(), data)
    except FileNotFoundError as error:
        raise OutputError(
            f"{path} cannot be written: the folder {path.parent} does not exist. Make it first."
        ) from error
    except (OSError, ValueError) as error:
        is_locked = isinstance(error, PermissionError) and os.path.isfile(path)
        cure = f"{_IN_USE}; if it is read-only, allow changes to it" if is_locked else "Mend that"
        raise OutputError(f"{path} cannot be written: {_cause(error)}. {cure}, or choose another path.") from error


def _replace(path: Path, data: bytes) -> None:
    """Write a draft beside the file and rename it, so that a failure leaves the old file whole."""
    draft = path.with_name(f".reliplan-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.chmod(0o600)  # Windows deletes no file that is read-only.
        draft.unlink(missing_ok=True)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def need(module: str, extra: str, error: type[ReliplanError] = OutputError) -> ModuleType:
    """Import the library behind a file format, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as cause:
        command = f'pip install "reliplan[{extra}]"'
        raise error(f"{extra.upper()} files need the {extra} extra. Install it with: {command}") from cause
