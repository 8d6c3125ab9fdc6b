"""Writing the starting point of a new plugin."""

import os
import re
import shutil
from importlib.util import find_spec
from pathlib import Path

from ..base.errors import OutputError, SpecError
from ..base.version import VERSION
from ..base.wording import brief
from ..documents.jinja import render
from ..engine import registry


def write_plugin(name: str, parent: Path) -> list[Path]:
    """Write the folder whole or not at all, and return its files."""
    if not re.fullmatch(r"[a-z][a-z0-9]{0,30}([-_][a-z0-9]{1,30}){0,5}", name):
        raise SpecError(
            f'The name "{brief(name)}"', "must be lower-case letters, digits and hyphens, such as acme-screen."
        )
    folder, module = parent / name, "reliplan_" + name.replace("-", "_")
    if folder.exists():
        raise OutputError(f"{folder} already exists. Choose another name, or move it away.")
    if name in registry.names() or find_spec(module):
        raise SpecError(f'The name "{name}"', "is already in use. Choose another.")
    title = "".join(word.title() for word in re.split("[-_]", name)) + "Family"
    values = {"name": name, "module": module, "cls": title, "version": VERSION}
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        f"{module}/__init__.py": "family.py",
        f"{module}/example.toml": "example.toml",
        "tests/test_family.py": "test.py",
    }
    draft = parent / f".reliplan-{os.urandom(6).hex()}.tmp"
    try:
        for path, template in files.items():
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            (draft / path).write_text(render(f"plugin-{template}.j2", **values), encoding="utf-8")
        draft.rename(folder)
    except OSError as error:
        raise OutputError(
            f"{folder} cannot be written: {error.strerror}. Mend that, or work in another folder."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return [folder / path for path in files]
