"""A company's own header, footer, logo and blocks, from the folder given as --templates."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
from markupsafe import Markup

from ..base import files, limits
from ..base.errors import OutputError
from ..base.wording import listed, suggestion
from ..spec.values import UNPRINTABLE
from .jinja import environment

_SECTIONS = (
    "control", "summary", "requirement", "preparation", "steps", "decision", "records", "appendix",
    "verdict", "plan", "data", "deviations", "signatures", "charts", "left_out",
)  # fmt: skip
LOGOS = {"logo.png": "image/png", "logo.jpg": "image/jpeg", "logo.jpeg": "image/jpeg", "logo.svg": "image/svg+xml"}
_NAMES = (
    *LOGOS,
    "style.css",
    *(f"{block}.{kind}" for block in ("header", "footer") for kind in ("txt", "html", "md")),
    *(f"{block}.{kind}" for block in _SECTIONS for kind in ("html", "md")),
)
# What only looks like the start of a Jinja comment, as in the CSS "@media print{#steps{...}}".
_NO_COMMENT = re.compile(r"\{#(?!(?:(?!\{#).)*#\})", re.DOTALL)
_SIGNATURES = {"image/png": b"\x89PNG", "image/jpeg": b"\xff\xd8", "image/svg+xml": b"<svg"}


def _refuse_if_misnamed(name: str, path: Path) -> None:
    """Refuse a file that overrides nothing but seems meant to. Any other file may share the folder."""
    if name.startswith((".", "readme")):
        return
    if did_you_mean := suggestion(name, _NAMES):
        raise OutputError(f"{path} overrides no block.{did_you_mean}")
    if path.suffix == ".j2":
        raise OutputError(f"{path} overrides no block. Name it like header.txt or summary.html.")


def _block_of(name: str) -> str:
    """The block that a file overrides: "summary" for "summary.html"."""
    return name.split(".")[0]


@attrs.frozen
class Overrides:
    """The files of a --templates folder, by their names in lower case without ".j2"."""

    paths: Mapping[str, Path] = attrs.field(factory=dict)
    values: Mapping[str, Any] = attrs.field(factory=dict)
    """What the user's templates may read: plain data only, because a Path would let one read files."""

    @classmethod
    def read(cls, folder: Path | None, values: Mapping[str, Any]) -> "Overrides":
        """Find the overrides in a folder. With no folder there are none."""
        if folder is None:
            return cls()
        try:
            found = {path.name.lower().removesuffix(".j2"): path for path in sorted(folder.iterdir()) if path.is_file()}
        except (OSError, ValueError):
            raise OutputError(f"--templates {folder} is not a folder that can be read. Check the path.") from None
        paths = {}
        for name, path in found.items():
            if name in _NAMES:
                paths[name] = path
            else:
                _refuse_if_misnamed(name, path)
        if not paths:
            raise OutputError(f"{folder} holds no override. Add logo.png, header.txt or a block such as summary.html.")
        return cls(paths, values)

    def _bytes(self, name: str) -> bytes:
        try:
            return files.read_bytes(self.paths[name], 10 * limits.SPEC_BYTES)
        except files.UnreadableError as error:
            raise OutputError(f"{self.paths[name]} {error}") from None

    def logo(self) -> tuple[bytes, str] | None:
        """The logo's bytes and its media type, if there is one."""
        for name, media_type in LOGOS.items():
            if name not in self.paths:
                continue
            data = self._bytes(name)
            if _SIGNATURES[media_type] not in data[:2000]:
                raise OutputError(f"{self.paths[name]} is not the kind of image that its name says. Save it again.")
            return data, media_type
        return None

    def block(self, name: str, default: str = "") -> str:
        """The user's version of a block such as "summary.html", which may use ours as {{ default }}."""
        if name not in self.paths:
            return default
        data = self._bytes(name)
        kind = name.split(".")[1]
        try:
            encoding, _ = files.encoding_of(data)
            text = data.decode(encoding)
            template = environment(kind).from_string(_NO_COMMENT.sub("{{ '{#' }}", text))
            return UNPRINTABLE.sub(" ", template.render(**self.values, default=Markup(default)))
        except Exception as error:  # A template can raise anything, and it is the user's input.
            place = str(self.paths[name])
            if hasattr(error, "lineno"):
                place = f"{place}:{error.lineno}"
            variables = listed([*self.values, "default"], "and")
            raise OutputError(f"{place}: this template fails: {error}. It may use {variables}.") from None

    def unused(self, kind: str) -> list[str]:
        """A warning about blocks that are overridden for other formats only."""
        served = {_block_of(name) for name in self.paths if name.endswith((".txt", f".{kind}"))}
        others = [name for name in self.paths if name.endswith((".html", ".md")) and _block_of(name) not in served]
        if not others:
            return []
        return [
            f"This {kind.upper()} file does not use {listed(others)}. "
            "Only the logo, header.txt and footer.txt serve every format."
        ]
