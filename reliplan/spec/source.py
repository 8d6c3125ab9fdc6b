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
from .lines import key_lines, line_of

_NAME_THE_ENCODING = 'start it with a line such as "# encoding: gbk"'
_TOO_DEEP = "the file is nested too deeply to be a spec."
# Common slips in TOML, and their cures. The first that matches the line is given.
_SLIPS = (
    (r"^\s*(```|~~~)", "Remove this line: it only marks where a listing starts or ends."),
    (r"[“”‘’]", 'Use straight quotes ("), not curly ones.'),
    (r"=\s*[\d.]+\s*%", 'Put a percentage in quotes, as "80%".'),
    (r"=\s*\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true or false in lower case."),
    (r"=\s*\.\d", "Write a 0 before the decimal point."),
    (r"=\s*[\d.]+\s*[^\W\d]", 'Put a time with its unit in quotes, as "5 years". Any other number takes no unit.'),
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
        """Whether this is a saved plan, and not a spec."""
        return "fingerprint" in self.data or ("format" in self.data and "spec" in self.data)

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the file and the line to the problems raised inside."""
        try:
            yield
        except SpecError as error:
            if self.path is None:
                raise
            lines = key_lines(self.text)
            placed = []
            for problem in sorted(error.problems, key=lambda problem: line_of(problem.key, lines)):
                line = line_of(problem.key, lines)
                place = f"{self.path}:{line}" if line else str(self.path)
                placed.append(problem._replace(place=place))
            raise SpecError.of(placed) from None


def _refuse(place: object, message: str) -> SpecError:
    return SpecError.of([Problem("", message, str(place))])


def read(given: files.StrPath | Mapping[str, Any]) -> Source:
    """Read a spec or a saved plan from its file, or take it as the mapping that it already is."""
    if isinstance(given, Mapping):
        return Source(given)
    try:
        path = Path(given)
    except TypeError:
        raise SpecError("The spec", f"is a {type(given).__name__}; give a path or a mapping.") from None
    limit = limits.SPEC_BYTES if path.suffix.lower() == ".toml" else limits.SAVED_PLAN_BYTES
    try:
        data = files.read_bytes(path, limit)
        encoding, guesses = files.encoding_of(data, files.declared_encoding(data), _NAME_THE_ENCODING)
    except files.UnreadableError as error:
        raise _refuse(path, f"the file {error}") from None
    text = re.sub("\r+\n|\r", "\n", data.decode(encoding, "replace"))
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # Some editors add a byte-order mark, or an end-of-file mark.
    source = parse(text, path)
    return attrs.evolve(source, warnings=tuple(f"{path.name} {guess}" for guess in guesses))


def _toml(text: str) -> dict[str, Any]:
    try:
        data = tomli.loads(text)
    except tomli.TOMLDecodeError:  # Spaces pasted from a web page or a word processor look like any others.
        text = re.sub("[\xa0\u2000-\u200b\u202f\u3000]", " ", text)
        data = tomli.loads(text)
    document = data.get("document")
    if isinstance(document, dict) and any(isinstance(value, float) for value in document.values()):
        data["document"] = tomli.loads(text, parse_float=str)["document"]  # Revision 1.10 is not revision 1.1.
    return data


def parse(text: str, path: Path | None = None) -> Source:
    """Parse TOML, or JSON if the text starts with a brace. `path` is only for messages."""
    is_json = text.lstrip().startswith("{")
    _check_size(text, is_json, path)
    try:
        if is_json:
            return Source(json.loads(text), path)
        return Source(_toml(text), path, text)
    except tomli.TOMLDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        message = f"this is not valid TOML ({error.msg}): {brief(line.strip())}\n  {_cure_for(line)}"
        raise _refuse(f"{path or 'spec'}:{error.lineno}", message) from None
    except RecursionError:
        raise _refuse(path, _TOO_DEEP) from None
    except ValueError as error:
        cure = "Save the plan again from its spec." if is_json else "Mend the value."
        raise _refuse(path, f"the file cannot be parsed ({brief(str(error))}). {cure}") from None


def _check_size(text: str, is_json: bool, path: Path | None) -> None:
    """Refuse text that would take too much time or memory to parse."""
    may_be_saved_plan = is_json and '"fingerprint"' in text
    if len(text) > limits.SPEC_BYTES and not may_be_saved_plan:
        raise _refuse(path, "the file is larger than a spec's limit of 1 MB. Check that it is the right file.")
    if is_json:
        # A saved plan's rows are flat, so this bounds the memory that parsing can take.
        weight = text.count("{") + text.count("[") + text.count(",") // 4
        if weight > 4 * limits.MAX_UNITS:
            raise _refuse(path, "the file holds more values than any plan can. Check that it is the right file.")
    elif re.search(r"^[ \t\[]*(?:[^.=#\n]{1,100}\.){200}", text, re.MULTILINE):  # A key with 200 dots.
        raise _refuse(path, _TOO_DEEP)


def _cure_for(line: str) -> str:
    for slip, cure in _SLIPS:
        if re.search(slip, line[:500]):
            return cure
    return "Mend that line."
