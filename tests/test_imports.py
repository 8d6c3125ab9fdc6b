"""Who may import what, and what a command loads."""

import ast
import subprocess
import sys

import pytest
from builders import FAMILIES, ROOT, SPECS


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, 0) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or "", node.level


def test_the_core_imports_no_plugin_and_names_no_family():
    for path in (ROOT / "reliplan").rglob("*.py"):
        assert not [name for name, _ in imports(path) if name.startswith(("reliplan_plugins", "plugins"))], path
        strings = {
            node.value for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Constant)
        }
        assert not strings & set(FAMILIES), path


def test_plugins_import_only_the_public_api_and_their_own_package():
    for path in (ROOT / "plugins").rglob("*.py"):
        for name, level in imports(path):
            assert level <= (path.parent.name != "plugins"), path
            assert level or not name.startswith("reliplan") or name in ("reliplan", "reliplan.plugin"), path


def loaded(*args):
    script = "import sys, reliplan.cli\ntry: reliplan.cli.main()\nexcept SystemExit as e: print(e.code, *sys.modules)"
    status, *modules = (
        subprocess.check_output([sys.executable, "-c", script, *args], text=True).splitlines()[-1].split()
    )
    assert status == "0"
    return set(modules)


def test_help_loads_neither_numpy_nor_scipy():
    assert not loaded("--help") & {"numpy", "scipy"}


@pytest.mark.parametrize("family", FAMILIES)
def test_rendering_loads_one_family_and_no_slow_part_of_scipy(family, tmp_path):
    modules = loaded("render", SPECS / f"{family}.toml", "-o", tmp_path / "p.html")
    assert not modules & {"scipy.stats", "scipy.optimize", "scipy.integrate", "typst", "docx", "openpyxl"}
    assert len({name.split(".")[1] for name in modules if name.startswith("reliplan_plugins.")}) == 1
