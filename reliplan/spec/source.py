"""Reading a spec or a saved plan from a file, and pointing back at its lines."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs
import tomli

from ..base import files, limits
from ..base.errors import Problem, SpecError
from ..base.wording import brief

_NAME = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_PATH = rf"{_NAME}(?:[ \t]*\.[ \t]*{_NAME}){{0,8}}"
_TOKEN = re.compile(
    rf"""^[ \t]*\[(?P<array>\[)?[ \t]*(?P<table>{_PATH})[ \t]*\]|^[ \t]*(?P<key>{_PATH})[ \t]*=|(?P<row>\{{)"""
    r"""|"{3}[\s\S]*?"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\n])*"|'[^'\n]*'|#.*""",
    re.MULTILINE,
)
_SLIPS = (
    (r"[“”‘’]", 'Use straight quotes ("), not curly ones.'),
    (r"=\s*[\d.]+\s*%", 'Put a percentage in quotes, as "80%".'),
    (r"=\s*\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true or false in lower case."),
    (r"=\s*\.\d", "Write a 0 before the decimal point."),
    (r"=\s*[\d.]+\s*[^\W\d]", "Write the number without a unit; time_unit names the unit."),
    (r'=\s*"[^"]*\\', "Double each backslash, or use single quotes."),
    (r"=\s*[^\W\d]", "Put text in quotes."),
)


@attrs.frozen
class Source:
    """The mapping that a file or a caller gave, and where it came from."""

    data: Mapping[str, Any]
    path: Path | None = None
    text: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def saved(self) -> bool:
        return "fingerprint" in self.data or ("format" in self.data and "spec" in self.data)

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the file and the line to the problems raised inside."""
        try:
            yield
        except SpecError as error:
            if self.path is None:
                raise
            lines = _lines(self.text)
            found = sorted(((_line(lines, p.key), p) for p in error.problems), key=lambda pair: pair[0])
            placed = (p._replace(place=f"{self.path}:{line}" if line else str(self.path)) for line, p in found)
            raise SpecError.of(placed) from None


def _lines(text: str) -> dict[str, int]:
    lines: dict[str, int] = {}
    rows: dict[str, int] = {}
    table, name, line, position = "", "", 1, 0
    for token in _TOKEN.finditer(text):
        line, position = line + text.count("\n", position, token.start()), token.start()
        if not token.lastgroup:
            continue
        path = re.sub(r"""["' \t]""", "", token["table"] or token["key"] or "")
        name = path if token["table"] else f"{table}.{path}".lstrip(".") if token["key"] else name
        lines.setdefault(name, line)
        row = ""
        if token["array"] or token["row"]:
            rows[name] = rows.get(name, -1) + 1
            row = f"{name}[{rows[name]}]"
            lines[row] = line
        if token["table"]:
            table = row or name
    return lines


def _line(lines: dict[str, int], key: str) -> int:
    """The key's line or, if it is missing, that of the table that lacks it."""
    while key and key not in lines:
        key = key[: max(key.rfind("."), key.rfind("["), 0)]
    return lines.get(key, 0)


def _refuse(place: object, message: str) -> SpecError:
    return SpecError.of([Problem("", message, str(place))])


def read(given: files.StrPath | Mapping[str, Any]) -> Source:
    if isinstance(given, Mapping):
        return Source(given)
    try:
        path = Path(given)
    except TypeError:
        raise SpecError("The spec", f"is a {type(given).__name__}; give a path or a mapping.") from None
    try:
        data = files.read_bytes(path, limits.SPEC_BYTES if path.suffix.lower() == ".toml" else limits.SAVED_PLAN_BYTES)
        encoding, guesses = files.encoding_of(data)
    except files.UnreadableError as error:
        raise _refuse(path, f"the file {error}") from None
    text = re.sub("\r+\n|\r", "\n", data.decode(encoding, "replace")).lstrip("\ufeff").rstrip("\x1a\0")
    source = parse(text, path)
    return attrs.evolve(source, warnings=tuple(f"{path.name} {guess}" for guess in guesses))


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError:  # Spaces pasted from a web page or a word processor look like any others.
        return tomli.loads(re.sub("[\xa0\u2000-\u200b\u202f\u3000]", " ", text))


def parse(text: str, path: Path | None = None) -> Source:
    is_json = text.lstrip().startswith("{")
    if len(text) > limits.SPEC_BYTES and not (is_json and '"fingerprint"' in text):
        raise _refuse(path, "the file is larger than a spec's limit of 1 MB. Check that it is the right file.")
    # A saved plan's rows are flat, so this bounds the memory that parsing can take.
    if is_json and text.count("{") + text.count("[") + text.count(",") // 4 > 4 * limits.MAX_UNITS:
        raise _refuse(path, "the file holds more values than any plan can. Check that it is the right file.")
    if not is_json and re.search(r"^[ \t\[]*(?:[^.=#\n]{1,100}\.){200}", text, re.MULTILINE):
        raise _refuse(path, "the file is nested too deeply to be a spec.")
    try:
        if is_json:
            return Source(json.loads(text), path)
        return Source(_toml(text), path, text)
    except tomli.TOMLDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        cure = next((cure for slip, cure in _SLIPS if re.search(slip, line[:500])), "Mend that line.")
        message = f"this is not valid TOML ({error.msg}): {brief(line.strip())}\n  {cure}"
        raise _refuse(f"{path or 'spec'}:{error.lineno}", message) from None
    except RecursionError:
        raise _refuse(path, "the file is nested too deeply to be a spec.") from None
    except ValueError as error:
        cure = "Save the plan again from its spec." if is_json else "Mend the value."
        raise _refuse(path, f"the file cannot be parsed ({brief(str(error))}). {cure}") from None
