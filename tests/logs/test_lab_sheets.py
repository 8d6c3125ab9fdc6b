"""Made-up lab sheets through the command. Each expected outcome is the sheet's label in tests/data/sheets.toml."""

import shutil
from pathlib import Path

import pytest
import tomli
from builders import ROOT

DATA = ROOT / "tests" / "data"
SHEETS = tomli.loads((DATA / "sheets.toml").read_text("utf-8"))


def holds_fields(found, expected):
    if not isinstance(expected, dict):
        return found == expected
    return all(holds_fields(found[name], value) for name, value in expected.items())


@pytest.mark.parametrize("case", SHEETS["case"], ids=lambda case: case["name"])
def test_a_lab_sheet_gets_its_outcome(case, run):
    (entry,) = case["decide"]
    log = Path("log" + Path(entry.get("file", "log.csv")).suffix)
    Path("spec.toml").write_text(SHEETS["plans"][case["plan"]])
    if "file" in entry:
        shutil.copy(DATA / entry["file"], log)
    else:
        log.write_text(entry["log"], "utf-8")
    args = ["decide", "spec.toml", log, *entry.get("args", [])]
    if "map" in entry:
        Path("map.toml").write_text(entry["map"], "utf-8")
        args += ["--map", "map.toml"]

    done = run(*args, "--json")
    if "error" in entry:
        assert done.status == 2
        assert all(word in done.err for word in entry["error"])
    elif "never" in entry:
        assert done.status == 2 or done.json["outcome"] != entry["never"]
    elif "status" in entry:
        assert done.status == entry["status"]
    else:
        assert holds_fields(done.json, entry["expect"]), done.json
    if "says" in entry:
        text = Path("out.md").read_text("utf-8").replace("\\", "") if "out.md" in args else run(*args).out
        assert [words for words in entry["says"] if words not in text] == []
        assert [words for words in entry.get("lacks", []) if words in text] == []
