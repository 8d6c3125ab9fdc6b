"""The `reliplan` command. Commands import what they need when they run, so that --help is instant."""

import errno
import gc
import io
import os
import sys
from typing import NoReturn

import click

from ..base import progress
from ..base.errors import LogError, PluginError, ReliplanError
from ..base.version import VERSION
from . import authoring, choosing, claiming, running, terminal

_GROUPS = {
    "For the engineer, who plans a test": ("init", "design", "oc", "compare", "sweep", "families"),
    "For the lab, which runs it and judges it": ("render", "decide", "claim"),
    "For plugin authors and checkers": ("verify", "schema", "new-plugin"),
}


class _GroupedCommands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for title, names in _GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), self.commands[name].get_short_help_str(100)) for name in names])


@click.group(
    cls=_GroupedCommands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[*running.COMMANDS, *claiming.COMMANDS, *choosing.COMMANDS, *authoring.COMMANDS],
)
@click.version_option(VERSION, message="reliplan %(version)s")
def command() -> None:
    """Design a reliability test, write its procedure, and judge its log.

    \b
    Example:
      reliplan init medical-95-95 -o leak.toml
      reliplan design leak.toml
      reliplan render leak.toml -o procedure.html
      reliplan decide leak.toml log.csv
    """


def _fail(message: object, status: int) -> int:
    click.echo(message, err=True)
    return status


def _run() -> int:
    try:
        try:
            # Not command.main, which would turn a closed pipe into status 1, the status of our own faults.
            with command.make_context("reliplan", sys.argv[1:]) as context:
                progress.watcher.set(terminal.SearchBar() if sys.stderr and sys.stderr.isatty() else bool)
                command.invoke(context)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return 2
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)
    except Exception as error:
        if os.environ.get("RELIPLAN_DEBUG"):
            raise
        return _report(error)
    return 0


def _report(error: Exception) -> int:
    if isinstance(error, LogError) and error.map:
        return _fail(f"{error}\n{terminal.map_text(error.map)}", 2)
    if isinstance(error, ReliplanError):
        return _fail(error, 1 if isinstance(error, PluginError) else 2)
    if isinstance(error, OSError) and error.filename is None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Python flushes again as it exits, and would fail again.
        if isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL:  # Windows calls a closed pipe EINVAL.
            return 141
        return _fail(f"The output cannot be written: {error.strerror}. Free some space, or send it elsewhere.", 2)
    cure = "Please report it, with the output of the same command under RELIPLAN_DEBUG=1."
    return _fail(f"reliplan has a fault: {type(error).__name__}: {error}. {cure}", 1)


def main() -> NoReturn:
    # Our arrays are small, so a pool of threads would only slow numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Imports make many objects and no cycles, so frequent collection is only a cost.
    gc.set_threshold(200_000, 20, 100)
    status = _run()
    gc.freeze()  # Nor is one worth waiting for at exit.
    sys.exit(status)
