"""The commands for checking plans and for writing plugins."""

from pathlib import Path

import click

import reliplan

from . import terminal as ui


@click.command()
@ui.spec_argument
@click.option(
    "--runs",
    type=click.IntRange(30, 10**7),
    metavar="N",
    help="Tests to simulate at each point. Default: 12000, or fewer if they are long.",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="S", help="The random seed. Default: 0.")
@ui.json_option
def verify(spec: Path, runs: int | None, seed: int, as_json: bool) -> None:
    """Check a plan's formulas by simulation. Exits 3 if they disagree.

    \b
    Example:
      reliplan verify pump.toml --runs 50000
    """
    from ..analysis import verification
    from . import screens

    plan = reliplan.design(spec).solved
    runs = runs or verification.default_runs(plan)
    with ui.progress(runs * len(verification.points(plan)), "Simulating") as advance:
        result = verification.verify(plan, runs, seed, advance)
    if as_json:
        ui.print_json(result.to_dict())
    else:
        screens.show_verification(plan, result)
    if not result.agrees:
        raise click.exceptions.Exit(3)


@click.command()
@click.option("--markdown", is_flag=True, help="Print the reference of spec keys instead.")
def schema(markdown: bool) -> None:
    """Print the JSON Schema for specs, for an editor to check them with.

    \b
    Example:
      reliplan schema > reliplan.schema.json
    """
    from ..engine import registry
    from ..spec import schema as made

    if markdown:
        click.echo(made.reference(registry.working()), nl=False)
    else:
        ui.print_json(made.schema(registry.working()))


@click.command("new-plugin")
@click.argument("name")
def new_plugin(name: str) -> None:
    """Write the folder NAME, with a working family called NAME to build on.

    \b
    Example:
      reliplan new-plugin acme-screen
    """
    from ..authoring.scaffold import write_plugin

    for path in write_plugin(name, Path()):
        ui.wrote(path)
    click.echo(f'Next:\n  pip install --editable "./{name}[test]"\n  pytest {name}\n  reliplan init {name}')


COMMANDS = [verify, schema, new_plugin]
