"""A company's own header, footer, logo and blocks, from the folder given as --templates."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
from markupsafe import Markup

from ..base import files, limits
from ..base.errors import OutputError
from ..base.wording import listed, suggestion
from ..spec.structure import UNPRINTABLE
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
_SIGNATURES = {"image/png": b"\x89PNG", "image/jpeg": b"\xff\xd8", "image/svg+xml": b"<svg"}


@attrs.frozen
class Overrides:
    paths: Mapping[str, Path] = attrs.field(factory=dict)
    values: Mapping[str, Any] = attrs.field(factory=dict)
    """What the user's templates may read: plain data only, because a Path would let one read files."""

    @classmethod
    def read(cls, folder: Path | None, values: Mapping[str, Any]) -> "Overrides":
        if folder is None:
            return cls()
        try:
            found = {path.name.lower().removesuffix(".j2"): path for path in sorted(folder.iterdir()) if path.is_file()}
        except (OSError, ValueError):
            raise OutputError(f"--templates {folder} is not a folder that can be read. Check the path.") from None
        for name, path in found.items():
            close = suggestion(name, _NAMES)
            if name not in _NAMES and not name.startswith((".", "readme")) and (close or path.suffix == ".j2"):
                raise OutputError(f"{path} overrides no block.{close or ' Name it like header.txt or summary.html.'}")
        if not found.keys() & set(_NAMES):
            raise OutputError(
                f"{folder} holds no override. Add {listed(['logo.png', 'header.txt', 'a block such as summary.html'])}."
            )
        return cls({name: path for name, path in found.items() if name in _NAMES}, values)

    def _bytes(self, name: str) -> bytes:
        try:
            return files.read_bytes(self.paths[name], 10 * limits.SPEC_BYTES)
        except files.UnreadableError as error:
            raise OutputError(f"{self.paths[name]} {error}") from None

    def logo(self) -> tuple[bytes, str] | None:
        for name, media_type in LOGOS.items():
            if name in self.paths:
                if _SIGNATURES[media_type] not in (data := self._bytes(name))[:2000]:
                    raise OutputError(f"{self.paths[name]} is not the kind of image that its name says. Save it again.")
                return data, media_type
        return None

    def block(self, name: str, default: str = "") -> str:
        """The user's version of a block such as "summary.html", which may use ours as {{ default }}."""
        if name not in self.paths:
            return default
        data = self._bytes(name)
        try:
            template = environment(name.split(".")[1]).from_string(data.decode(files.encoding_of(data)[0]))
            return UNPRINTABLE.sub(" ", template.render(**self.values, default=Markup(default)))
        except Exception as error:  # A template can raise anything, and it is the user's input.
            line = f":{error.lineno}" if hasattr(error, "lineno") else ""
            cure = f"It may use {listed([*self.values, 'default'], 'and')}."
            raise OutputError(f"{self.paths[name]}{line}: this template fails: {error}. {cure}") from None

    def unused(self, kind: str) -> list[str]:
        """A warning about blocks that are overridden for other formats only."""
        served = {name.split(".")[0] for name in self.paths if name.endswith((".txt", f".{kind}"))}
        others = [name for name in self.paths if name.endswith((".html", ".md")) and name.split(".")[0] not in served]
        cure = "Only the logo, header.txt and footer.txt serve every format."
        return [f"This {kind.upper()} file does not use {listed(others)}. {cure}"] * bool(others)
