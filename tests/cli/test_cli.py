"""The command line: what it prints, how it exits, and what it leaves behind."""

import errno
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from builders import FAMILIES, SPECS

import reliplan
from reliplan import cli

MIXED = SPECS / "mixed.toml"


def process(*args, **options):
    return subprocess.run(
        [sys.executable, "-m", "reliplan", *map(str, args)], stderr=subprocess.PIPE, text=True, **options
    )


@pytest.mark.parametrize("name", ["", *cli.command.commands])
def test_each_help_has_an_example(run, name):
    assert f"Example:\n    reliplan {name}" in run(*name.split(), "--help").out


def test_version_and_families(run):
    assert run("--version").out == f"reliplan {reliplan.__version__}\n"
    assert [row["name"] for row in run("families", "--json").json["families"]] == FAMILIES
    assert run("init", "mixed").out == MIXED.read_text()


@pytest.mark.parametrize("family", FAMILIES)
def test_every_command_speaks_to_a_person_and_to_a_program(run, family):
    spec, log = SPECS / f"{family}.toml", SPECS / f"{family}.accept.csv"
    assert "solved" in run("design", spec).out
    assert run("decide", spec, log).out.startswith("ACCEPT (step ")
    assert "Chance" in run("oc", spec).out
    assert {
        "format",
        "family",
        "time_unit",
        "test_needed",
        "spec",
        "plan",
        "achieved",
        "fingerprint",
        "warnings",
    } <= run("design", spec, "--json").json.keys()
    assert {
        "verdict",
        "reason",
        "step",
        "failures",
        "continue_until",
        "assumptions_ok",
        "demonstrated",
        "warnings",
    } <= run("decide", spec, log, "--json").json.keys()
    assert {"at", "probability", "expected_time"} <= run("oc", spec, "--json").json["points"][0].keys()


def test_design_for_a_person(run):
    # The paper's Weibull example, corrected: a product of reliability 0.99 passes 87.6% of the time.
    out = " ".join(run("design", MIXED).out.split())
    for words in ("Units 5 given", "Duration 2116 hours solved", "Exposure ratio 0.7 default", "passes 87.6%"):
        assert words in out


def test_exit_statuses(run, tmp_path):
    (tmp_path / "hold.csv").write_text("time,state,count\n1,failed,20\n")
    logs = [(MIXED, SPECS / f"mixed.{verdict}.csv") for verdict in ("accept", "reject", "continue")] + [
        (SPECS / "burn-in.toml", "hold.csv")
    ]
    assert [run("decide", *pair, "--exit-code").status for pair in logs] == [0, 10, 11, 12]
    assert [run("decide", *pair).status for pair in logs] == [0] * 4


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["design", "absent.toml"], "absent.toml: the file cannot be read"),
        (["design", "."], "cannot be read"),
        (["design"], "SPEC"),
        (["decide", MIXED, "absent.csv"], "absent.csv cannot be read"),
        (["oc", MIXED, "--at", "95"], '0.95 or "95%"'),
        (["oc", SPECS / "finite-lot.toml", "--at", "2.5"], "whole number"),
        (["render", MIXED, "-o", "p.txt"], ".html, .md, .pdf or .docx"),
        (["render", MIXED, "-o", "no/p.html"], "folder no does not exist"),
        (["init", "mixd"], 'Did you mean "mixed"'),
        (["sweep", MIXED, "--vary", "test.unts=1,2"], 'Did you mean "test.units"'),
        (["sweep", MIXED, "--vary", "test.units=1:1000:1", "--vary", "life.shape=1:1000:1"], "100000 points"),
        (["compare", MIXED, SPECS / "attribute.toml"], "pass/fail"),
        (["compare", MIXED, SPECS / "demonstration.toml"], "cycles"),
        (["new-plugin", "../up"], "lower-case"),
        (["new-plugin", "mixed"], "in use"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, tmp_path, args, words):
    done = run(*args)
    assert (done.status, done.out, list(tmp_path.iterdir())) == (2, "", [])
    assert words in done.err


def test_no_input_and_no_edited_spec_is_overwritten(run, tmp_path):
    shutil.copy(MIXED, "s.md")
    shutil.copy(SPECS / "mixed.accept.csv", "log.html")
    os.link("s.md", "link.json")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for args in (
        "render s.md -o ./s.md",
        "design s.md -o link.json",
        "decide s.md log.html -o log.html",
        "compare s.md -o s.md",
        "init attribute -o s.md",
    ):
        assert run(*args.split()).status == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("fault", "status"), [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_full_disk_or_ctrl_c_leaves_the_old_file(run, tmp_path, monkeypatch, fault, status):
    def fail(_):
        raise fault

    (tmp_path / "p.html").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert run("render", MIXED, "-o", "p.html").status == status
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = process("design", MIXED, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def test_a_console_that_is_not_utf8(tmp_path):
    (tmp_path / "s.toml").write_text((SPECS / "progressive.toml").read_text().replace('"hours"', '"시간"'), "utf-8")
    options = {"stdout": subprocess.PIPE, "env": {**os.environ, "PYTHONIOENCODING": "cp437"}, "encoding": "cp437"}
    assert "Test 14 units" in process("design", tmp_path / "s.toml", **options).stdout
    assert json.loads(process("design", tmp_path / "s.toml", "--json", **options).stdout)["time_unit"] == "시간"


def test_help_groups_every_command_with_the_engineers_first(run):
    groups = run("--help").out.split("\nFor ")[1:]
    assert groups[0].startswith("the engineer")
    assert sorted(re.findall(r"^  ([\w-]+)", "\n".join(groups), re.MULTILINE)) == sorted(cli.command.commands)


def test_an_editor_finds_each_familys_keys_without_following_if_and_then(run):
    branches = {each["properties"]["family"]["const"]: each["properties"] for each in run("schema").json["anyOf"]}
    assert sorted(branches) == FAMILIES
    assert "lower_limit" in branches["variables"]["measurement"]["properties"]


def test_an_accept_prints_the_remarks_beside_good_results(run, tmp_path):
    rows = [f"A{n},Pass,{'as usual' if n < 59 else 'gave up the ghost'}" for n in range(1, 60)]
    (tmp_path / "log.csv").write_text("\n".join(["Serial,Result,Remarks", *rows, "A60,Pass,-"]))
    (tmp_path / "spec.toml").write_text('family = "attribute"\nrequirement = { reliability = 0.95, confidence = 0.95 }')
    printed = run("decide", tmp_path / "spec.toml", tmp_path / "log.csv").out
    assert '  - Row 60: "gave up the ghost"\n  - Row 2 and 57 more: "as usual"\n\n' in printed
