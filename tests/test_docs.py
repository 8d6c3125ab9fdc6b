"""The docs' commands, specs and programs are run, and the tutorial's plugin is installed as its own distribution."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import tomli
from builders import FAMILIES, ROOT, SPECS

import reliplan
from reliplan import plugin
from reliplan.logs.mapping import read_map

TUTORIAL = ROOT / "docs" / "plugin-tutorial.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def listings(page):
    """Each listing's language and text. One whose first line is "# name.ext" is first written to that file."""
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE):
        if named := re.match(r"# ([\w/]+\.\w+)\n", text):
            Path(named[1]).parent.mkdir(exist_ok=True)
            Path(named[1]).write_text(text[named.end() :], "utf-8")
        yield language, text


def commands(text):
    return [shlex.split(line)[1:] for line in text.splitlines()]


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL], ids=lambda page: page.name)
def test_a_page_works_as_written(page, run, tmp_path):
    shutil.copytree(SPECS, tmp_path / "specs")
    printed = ""
    for language, text in listings(page):
        if language == "toml" and "[columns]" in text:
            assert read_map(tomli.loads(text), (), ()).columns
        elif language == "toml":
            assert reliplan.design(tomli.loads(text)).test_needed
        if language == "python":
            exec(text, {"__name__": "__main__"})
        for args in commands(text) if language == "sh" else ():
            done = run(*args)
            assert done.status == 0, done.err
            printed += " ".join(done.out.split())
            if args[0] == "decide" and page.name == "recipes.md":
                assert done.out.startswith("ACCEPT"), done.out
    for quote in re.findall("^> (.*)", page.read_text("utf-8"), re.MULTILINE):
        assert quote in printed
    for link, anchor in re.findall(r'(?:\]\(|src=")([^)#"]*)#?([\w-]*)', page.read_text("utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_reference_names_every_building_block():
    text = (ROOT / "docs" / "plugin-reference.md").read_text("utf-8")
    assert [name for name in plugin.__all__ if not re.search(rf"`[^`\n]*\b{name}\b", text)] == []


def python(*args, path=""):
    environment = {**os.environ, "PYTHONPATH": os.path.abspath(path) if path else ""}
    done = subprocess.run([sys.executable, *args], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(folder):
    python("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--target", "site", folder)


def test_the_tutorials_plugin(run):
    found = list(listings(TUTORIAL))
    assert len([line for line in Path("wald/reliplan_wald.py").read_text("utf-8").splitlines() if line]) <= 60
    install("./wald")
    cache = ROOT / ".mypy_cache" / "tutorial"
    python(
        "-m", "mypy", "--strict", "--follow-imports=silent", f"--cache-dir={cache}", "wald/reliplan_wald.py", path=ROOT
    )
    assert "1 passed" in python("-m", "pytest", "wald", path="site")
    for args in commands("".join(text for language, text in found if language == "sh")):
        python("-m", "reliplan", *args, path="site")


def test_a_new_plugin_installs_and_works(run):
    assert [run("new-plugin", "acme-screen").status for _ in range(2)] == [0, 2]
    install("./acme-screen")
    assert "2 passed" in python("-m", "pytest", "acme-screen", path="site")
    Path("log.csv").write_text("time,state,count\n322,running,10\n")
    python("-m", "reliplan", "init", "acme-screen", "-o", "s.toml", path="site")
    assert python("-m", "reliplan", "decide", "s.toml", "log.csv", path="site").startswith("ACCEPT")


def test_the_wheel_holds_everything_and_works_outside_the_checkout(run):
    shutil.copytree(ROOT, "clone", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    python("-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "--no-index", "./clone")
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
        names = wheel.namelist()
    assert all(name.startswith("reliplan") for name in names)
    for folder, package in (
        ("reliplan",) * 2,
        *((name, f"reliplan_{name}") for name in ("plugins", "specs", "templates")),
    ):
        files = (path.relative_to(f"clone/{folder}") for path in Path("clone", folder).rglob("*.*"))
        assert {f"{package}/{path.as_posix()}" for path in files} <= set(names)
    assert "site" in Path(python("-c", "import reliplan_specs; print(reliplan_specs.__file__)", path="site")).parts
    python("-m", "reliplan", "init", FAMILIES[0], "-o", "s.toml", path="site")
    python("-m", "reliplan", "render", "s.toml", "-o", "sop.html", path="site")
    python("-m", "reliplan", "init", "medical-95-95", "-o", "job.toml", path="site")
    Path("log.csv").write_text("판정,수량\n합격,59\n", "utf-8")
    assert python("-m", "reliplan", "decide", "job.toml", "log.csv", path="site").startswith("ACCEPT")
    assert "<svg" in Path("sop.html").read_text("utf-8")
