"""The commands that help to choose a plan."""

import json
from pathlib import Path
from typing import Any

import click

import reliplan

from ..base.errors import OutputError
from ..base.wording import format_rounded
from . import terminal as ui


@click.command()
@ui.json_option
def families(as_json: bool) -> None:
    """List the installed plan families, and any that are broken.

    \b
    Example:
      reliplan families
    """
    from ..engine import registry

    rows = [
        {"name": found.name, "distribution": found.distribution}
        | (
            {"title": "", "error": found.cause}
            if isinstance(found, registry.Broken)
            else {"title": found.title, "error": None}
        )
        for found in registry.survey()
    ]
    if as_json:
        return ui.print_json({"families": rows})
    lines = [[str(row["name"]), str(row["distribution"]), row["title"] or f"BROKEN: {row['error']}"] for row in rows]
    ui.print_table(lines, ["Family", "From", "What it is"])
    ui.say("", "Start a spec with: reliplan init FAMILY -o spec.toml")


@click.command()
@click.argument("family")
@ui.output_option("Write the spec to this new file.")
def init(family: str, output: Path | None) -> None:
    """Print a family's commented example spec.

    \b
    Example:
      reliplan init mixed -o pump.toml
    """
    from ..base import files
    from ..engine import registry

    example = registry.find(family).example
    if output is None:
        return click.echo(example, nl=False)
    if output.is_file() and output.stat().st_size and output.read_bytes() != example.encode():
        raise OutputError(f"{output} already exists, and would be lost. Choose another name, or delete it first.")
    files.write(output, example)
    ui.wrote(output)


@click.command()
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True, type=ui.PATH)
@ui.at_option("Also compare at this true quality. Repeat it for more.")
@ui.json_option
@ui.output_option("Write a document with the curves (.html, .md, .pdf, .docx).")
@ui.templates_option
@ui.font_option
def compare(
    specs: tuple[Path, ...], at: list[Any], as_json: bool, output: Path | None, templates: Path | None, font: str | None
) -> None:
    """Put plans side by side. Given one spec, try every family on it.

    \b
    Example:
      reliplan compare pump.toml
      reliplan compare zero.toml one.toml mixed.toml -o comparison.html
    """
    from ..analysis import alternatives, comparison
    from ..base import files

    unique = len({spec.name for spec in specs}) == len(specs)
    plans = {spec.name if unique else str(spec): reliplan.design(spec) for spec in specs}
    first = next(iter(plans.values()))
    result = comparison.compare(plans, at) if len(specs) > 1 else alternatives.alternatives(first, at)
    if output:
        from ..documents.comparison import build
        from ..documents.output import Style, write_document

        files.check_not_input(output, specs)
        ui.warn(write_document(build(result), first, output, Style(templates, font), specs))
    if as_json:
        ui.print_json(result.to_dict())
    else:
        tables, notes = result.tables()
        for table in tables:
            ui.print_table(table.rows, table.columns)
        ui.say("", tables[0].note, "", *notes)
        if result.left_out:
            ui.print_table(list(result.left_out.items()), title="Families that do not apply")
    if output:
        ui.wrote(output)


def _cell(value: object, exact: bool) -> object:
    if isinstance(value, list):
        text = json.dumps(value)
        return text if exact or len(text) <= 40 else f"{len(value)} rows"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else format_rounded(value, 6) if isinstance(value, float) and not exact else value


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
    from ..analysis.sweeping import Sweep
    from ..base import files
    from ..logs.blank import as_csv
    from ..spec.source import read

    if output:
        files.check_not_input(output, [spec])
        if output.suffix.lower() != ".csv":
            raise OutputError(f"{output}: a sweep is written as CSV, so end its name in .csv.")
    grid, rows = Sweep.of(read(spec), vary), []
    with ui.progress(grid.size, "Designing") as advance:
        for row in grid.rows():
            rows.append(row)
            advance(1)
    widest = sorted({tuple(row): None for row in rows}, key=len, reverse=True)
    columns = [*{name: None for names in widest for name in names if name != "reason"}, "reason"]
    if output:
        files.write(
            output, as_csv([columns, *([_cell(row.get(name), True) for name in columns] for row in rows)]), [spec]
        )
        ui.wrote(output)
    if as_json:
        ui.print_json({"points": rows})
    elif not output:
        lines = [[str(_cell(row.get(name), False)) for name in columns] for row in rows]
        ui.print_table(lines, [name.replace("_", " ").replace(".", ". ") for name in columns])


COMMANDS = [families, init, compare, sweep]
