"""The commands for checking plans and for writing plugins."""

from pathlib import Path

import click

import reliplan

from ..base.wording import format_rounded, percent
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

    plan = reliplan.design(spec)
    runs = runs or verification.default_runs(plan)
    with ui.progress(runs * len(verification.points(plan)), "Simulating") as advance:
        result = verification.verify(plan, runs, seed, advance)
    measure = plan.spec.claim.measure
    if as_json:
        ui.print_json({"quality": measure.name, "clock": plan.clock, **result.to_dict()})
    elif not plan.test_needed:
        ui.say("This plan needs no test, so there is nothing to simulate.")
    else:
        chance, rows = f"Chance that {measure.outcome}" if measure.outcome else "Chance of acceptance", []
        for point in result.points:
            for name, found in ((chance, point.probability), (f"Expected {plan.clock}", point.expected_time)):
                if found:
                    figures = [
                        format_rounded(found.exact, 5),
                        format_rounded(found.simulated, 5),
                        format_rounded(found.standard_error, 2),
                    ]
                    rows.append([format_rounded(point.at, 6), name, *figures, "agree" if found.agrees else "DISAGREE"])
            if point.undecided:
                rows.append(
                    [
                        format_rounded(point.at, 6),
                        "Finished tests with no verdict",
                        "0",
                        str(point.undecided),
                        "",
                        "DISAGREE",
                    ]
                )
        ui.print_table(rows, [measure.label, "Figure", "Formula", "Simulated", "Standard error", ""])
        probability, time = result.detectable()
        seen = (
            f" or {percent(time, 2)} in an expected time"
            if time
            else "; times were not checked, as decide gives no reading"
        )
        verdict = (
            "The simulation agrees with the formulas."
            if result.agrees
            else "The simulation DISAGREES. Do not use this plan."
        )
        ui.say(
            "",
            verdict,
            f"{runs} tests at each point (seed {seed}) would have shown an error of "
            f"{format_rounded(probability, 2)} in a "
            f"chance{seen}.",
        )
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
