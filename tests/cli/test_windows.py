"""What only Windows does, imitated from Python's and Microsoft's documentation of it."""

import errno
import os
import shutil
import stat
from pathlib import Path

import click
import pytest
from builders import SPECS

from reliplan import cli


def denied(*_, **__):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_a_pattern_that_the_shell_left_alone_is_expanded(run, tmp_path):
    for name in ("mtbf-fixed.toml", "bayes-hybrid.toml"):
        shutil.copy(SPECS / name, tmp_path)
    assert len(run("compare", "*.toml", "--json").json["plans"]) == 2
    assert "cannot be read" in run("compare", "*.json").err


def test_a_log_that_is_open_in_excel_says_so(run, tmp_path, monkeypatch):
    (tmp_path / "log.xlsx").write_text("")
    real = Path.open
    monkeypatch.setattr(Path, "open", lambda path, *a, **k: (denied if path.suffix == ".xlsx" else real)(path, *a, **k))
    done = run("decide", SPECS / "mixed.toml", "log.xlsx")
    assert (done.status, "open in Excel" in done.err) == (2, True)


def test_a_read_only_target_stays_whole_and_leaves_no_draft(run, tmp_path, monkeypatch):
    (tmp_path / "p.html").write_text("signed")
    (tmp_path / "p.html").chmod(0o444)
    unlink = Path.unlink
    monkeypatch.setattr(Path, "replace", denied)
    monkeypatch.setattr(
        Path, "unlink", lambda path, **k: (unlink if path.stat().st_mode & stat.S_IWUSR else denied)(path, **k)
    )
    done = run("render", SPECS / "mixed.toml", "-o", "p.html")
    assert done.status == 2
    assert "close it; if it is read-only" in done.err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("p.html", "signed")]


@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 141), (errno.ENOSPC, 2)])
def test_a_closed_pipe_is_no_full_disk(code, status, run, monkeypatch):
    real = click.echo

    def echo(*args, err=False, **options):
        if not err:
            raise OSError(code, os.strerror(code))
        real(*args, err=err, **options)

    monkeypatch.setattr(click, "echo", echo)
    monkeypatch.setattr(os, "dup2", lambda *_: None)
    assert run("families").status == status


def test_a_table_lines_up_with_korean_in_it(capsys):
    cli.terminal.print_table([["펌프", "x"], ["pumps", "y"]], ["이름 단위", "Next"])
    lines = capsys.readouterr().out.splitlines()[1:]
    starts = {len(line.rpartition(" ")[0].encode("cp949")) for line in lines}  # It has a byte for each column.
    assert len(starts) == 1
