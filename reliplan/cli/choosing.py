"""The commands that help to choose a plan."""

import glob
import os
import traceback
from pathlib import Path
from typing import Any

import click

import reliplan

from ..base.errors import OutputError
from . import terminal as ui


@click.command()
@ui.json_option
def families(as_json: bool) -> None:
    """List the installed plan families, and any that are broken.

    \b
    Example:
      reliplan families
    """
    from ..engine import examples, registry

    rows: list[dict[str, str | None]] = []
    lines = []
    for found in registry.survey():
        if isinstance(found, registry.Broken):
            if found.error and os.environ.get("RELIPLAN_DEBUG"):
                traceback.print_exception(found.error)
            rows.append({"name": found.name, "distribution": found.distribution, "title": "", "error": found.cause})
            lines.append([found.name, found.distribution, f"BROKEN: {found.cause}"])
        else:
            rows.append({"name": found.name, "distribution": found.distribution, "title": found.title, "error": None})
            lines.append([found.name, found.distribution, found.title])
    if as_json:
        ui.print_json({"families": rows})
    else:
        ui.print_table(lines, ["Family", "From", "What it is"])
        ui.print_table(
            [[name, examples.title_of(text)] for name, text in examples.jobs().items()], ["Job", "What it is"]
        )
        ui.say("", "Start a spec from a family or a job with: reliplan init NAME -o spec.toml")


@click.command()
@click.argument("family", metavar="FAMILY|JOB")
@ui.output_option("Write the spec to this new file.")
def init(family: str, output: Path | None) -> None:
    """Print a commented example spec, for a family or a job. `reliplan families` lists both.

    \b
    Example:
      reliplan init hot-life -o htol.toml
      reliplan init mixed -o pump.toml
    """
    from ..base import files
    from ..engine import examples

    example = examples.find(family)
    if output is None:
        click.echo(example, nl=False)
        return
    if output.is_file() and output.stat().st_size and output.read_bytes() != example.encode():
        raise OutputError(f"{output} already exists, and would be lost. Choose another name, or delete it first.")
    files.write(output, example)
    ui.wrote(output)


def _matches(pattern: Path) -> list[Path]:
    """The shells of Windows pass a pattern such as *.toml on as it is."""
    found = [] if os.path.exists(pattern) else sorted(glob.glob(str(pattern)))
    return [Path(name) for name in found] or [pattern]


@click.command()
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=ui.PATH)
@ui.at_option("Also compare at this true quality. Repeat it for more.")
@click.option("--why", is_flag=True, help="Say why each other family does not apply.")
@ui.json_option
@ui.output_option("Write a document with the curves (.html, .md, .pdf, .docx).")
@ui.templates_option
@ui.font_option
def compare(
    specs: tuple[Path, ...],
    at: list[Any],
    why: bool,
    as_json: bool,
    output: Path | None,
    templates: Path | None,
    font: str | None,
) -> None:
    """Put plans side by side. Given one spec, try every family on it; with a [budget], rank by cost.

    \b
    Example:
      reliplan compare pump.toml
      reliplan compare zero.toml one.toml mixed.toml -o comparison.html
    """
    from ..engine.solving import solve
    from . import screens

    specs = tuple(match for spec in specs for match in _matches(spec))
    names_differ = len({spec.name for spec in specs}) == len(specs)
    plans = {spec.name if names_differ else str(spec): reliplan.Plan(solve(spec, must_fit=False)) for spec in specs}
    comparison = reliplan.compare(plans if len(specs) > 1 else next(iter(plans.values())), at=at)
    if output:
        ui.warn(comparison.render(output, templates=templates, font=font))
    if as_json:
        ui.print_json(comparison.to_dict())
    else:
        screens.show_comparison(comparison.result, with_reasons=why)
    if output:
        ui.wrote(output)


@click.command()
@ui.spec_argument
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=VALUES",
    help="Values with commas, or START:STOP:STEP. KEY+KEY moves two together.",
)
@ui.json_option
@ui.output_option("Write the table as CSV.")
def sweep(spec: Path, vary: tuple[str, ...], as_json: bool, output: Path | None) -> None:
    """Design a plan at each point of a grid of spec values.

    \b
    Example:
      reliplan sweep pump.toml --vary test.units=4:12:2 --vary life.shape=1.5,2
    """
    from ..analysis.sweeping import Axis, Sweep, columns_of
    from ..base import files
    from ..logs.blank import as_csv
    from ..spec.source import read
    from . import screens

    if output:
        files.check_not_input(output, [spec])
        if output.suffix.lower() != ".csv":
            raise OutputError(f"{output}: a sweep is written as CSV, so end its name in .csv.")
    grid = Sweep.of(read(spec), [Axis.parse(option) for option in vary])
    rows = []
    with ui.progress(grid.size, "Designing") as advance:
        for row in grid.rows():
            rows.append(row)
            advance(1)
    columns = columns_of(rows)
    if output:
        cells = [[screens.exact_cell(row.get(name)) for name in columns] for row in rows]
        files.write(output, as_csv([columns, *cells]), [spec])
        ui.wrote(output)
    if as_json:
        ui.print_json({"points": rows})
    elif not output:
        screens.show_sweep(columns, rows)


COMMANDS = [families, init, compare, sweep]
