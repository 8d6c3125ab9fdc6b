"""Options that commands share, and printing for a person."""

import gc
import json
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

EXIT_STATUSES = {"accept": 0, "reject": 10, "continue": 11, "hold": 12}
PATH = click.Path(path_type=Path, readable=False)
spec_argument = click.argument("spec", type=PATH)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON for a program.")
templates_option = click.option(
    "--templates", type=PATH, metavar="DIR", help="A folder with your logo, header or blocks."
)
font_option = click.option("--font", metavar="NAME|FILE", help="The font to use, such as one with Korean letters.")


def output_option(meaning: str, required: bool = False) -> Callable[[Any], Any]:
    return click.option("-o", "--output", type=PATH, metavar="FILE", required=required, help=meaning)


def log_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options for reading a log, under the names that `Plan.decide` gives them."""
    options = [
        click.option("--elapsed", type=float, metavar="T", help="The clock's reading now, in the spec's unit."),
        click.option(
            "--failed-code", metavar="C", help="The state code that means failed: 1 for Minitab, 0 for SurPyval."
        ),
        click.option(
            "--map", "mapping", type=PATH, metavar="FILE", help="A TOML file that says what the columns hold."
        ),
        click.option(
            "--ignore",
            multiple=True,
            metavar="COLUMN",
            help='Pass over a column, or "row 7", "cell C3" or "sheet Notes". Repeat it for more.',
        ),
        click.option("--encoding", metavar="NAME", help="A text log's encoding, such as gbk, if the guess is wrong."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # Such as "95%". What reads it knows whether a percentage will do.


def at_option(meaning: str) -> Callable[[Any], Any]:
    return click.option("--at", multiple=True, metavar="X", type=number_or_text, help=meaning)


def print_json(data: object) -> None:
    click.echo(json.dumps(data, indent=2))


def say(*paragraphs: str) -> None:
    for paragraph in paragraphs:
        click.echo(textwrap.fill(paragraph.replace("—", "-"), 100, break_on_hyphens=False, break_long_words=False))


def print_list(title: str, sentences: Iterable[str]) -> None:
    click.echo(f"\n{title}")
    for sentence in sentences:
        click.echo(
            textwrap.fill(sentence, 100, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False)
        )


def map_text(toml: str) -> str:
    return (
        "\nThe map that was used, which says what reliplan took each column to hold.\n"
        f"To correct it, save it as map.toml, edit it, and add --map map.toml:\n\n{toml}"
    )


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def wrote(path: Path) -> None:
    click.echo(f"Wrote {path}", err=True)


def print_table(rows: Sequence[Sequence[str]], columns: Sequence[str] = (), title: str = "") -> None:
    """Aligned columns, under titles that wrap to their width."""
    widths = [max(map(_width, cells)) for cells in zip(*rows, strict=True)]
    if columns:
        widths = [_width_under(name, width) for name, width in zip(columns, widths, strict=True)]
        rows = [*_heading_lines(columns, widths), ["-" * width for width in widths], *rows]
    click.echo(f"\n{title}" if title else "")
    for row in rows:
        cells = (cell.replace("—", "-") + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        line = "  ".join(cells)
        click.echo(f"  {line}".rstrip())


def _width(text: str) -> int:
    """The columns that text takes on a terminal: two for a Korean letter, and none for an accent."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    width: int = wcswidth(text)
    return width if width >= 0 else len(text)


def _width_under(title: str, widest_cell: int) -> int:
    """Wide enough for the cells, for each word of the title, and for the title on about two lines."""
    if not title.isascii():
        return max(widest_cell, _width(title))  # textwrap counts letters, so it must not be needed.
    return max(widest_cell, len(title) // 2 + 1, *map(len, title.split()))


def _heading_lines(columns: Sequence[str], widths: Sequence[int]) -> list[Sequence[str]]:
    wrapped = [textwrap.wrap(name, width, break_on_hyphens=False) for name, width in zip(columns, widths, strict=True)]
    height = max(map(len, wrapped))
    at_the_bottom = [[""] * (height - len(lines)) + lines for lines in wrapped]
    return list(zip(*at_the_bottom, strict=True))


@contextmanager
def long_log() -> Iterator[None]:
    """A log may make millions of objects and no cycles, so collecting garbage while it is read is only a cost."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def progress(length: int, label: str) -> Iterator[Callable[[int], None]]:
    """A bar on standard error, if that is a terminal."""
    with click.progressbar(length=length, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield bar.update


class SearchBar:
    """A moving bar on standard error, once a budget's search has taken a second. A search has no known length."""

    def __init__(self) -> None:
        self._next_frame = time.monotonic() + 1
        self._tried = 0
        self._width = 0

    def __call__(self, is_done: bool) -> None:
        if is_done:
            click.echo(f"{' ' * self._width}\r" if self._width else "", nl=False, err=True)
            self._width = 0
            return
        self._tried += 1
        if time.monotonic() > self._next_frame:
            self._next_frame = time.monotonic() + 0.1
            place = int(self._next_frame * 10) % 20
            line = f"Searching the budget  [{'-' * place}#{'-' * (19 - place)}]  {self._tried} plans tried"
            click.echo(f"{line}\r", nl=False, err=True)
            self._width = len(line)
