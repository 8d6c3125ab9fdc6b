"""The commands that take one spec from design to verdict."""

from pathlib import Path
from typing import Any

import click

import reliplan

from . import terminal as ui


@click.command()
@ui.spec_argument
@ui.json_option
@ui.output_option("Save the plan as JSON. It then works wherever SPEC does.")
def design(spec: Path, as_json: bool, output: Path | None) -> None:
    """Solve a spec, and show the plan and its risks.

    \b
    Example:
      reliplan design pump.toml -o plan.json
    """
    from . import screens

    plan = reliplan.design(spec)
    if output:
        plan.save(output)
    if as_json:
        ui.print_json(plan.to_dict())
    else:
        screens.show_plan(plan.solved)
    ui.warn(plan.warnings)
    if output:
        ui.wrote(output)


@click.command()
@ui.spec_argument
@ui.at_option("A true quality, in the requirement's measure. Repeat it for more. Default: the whole curve.")
@click.option(
    "--chance", multiple=True, type=ui.number_or_text, metavar="P", help="Show the quality that passes this often."
)
@ui.json_option
def oc(spec: Path, at: tuple[Any, ...], chance: tuple[Any, ...], as_json: bool) -> None:
    """Show the chance of passing and the expected test time.

    \b
    Example:
      reliplan oc pump.toml --at 0.95 --at 0.99
      reliplan oc pump.toml --chance 95%
    """
    from ..analysis import curves
    from . import screens

    plan = reliplan.design(spec).solved
    qualities = [*at, *(curves.quality_for_chance(plan, each) for each in chance)]
    points = curves.curve_at(plan, qualities or curves.table_points(plan))
    if as_json:
        rows = [point.to_dict() for point in points]
        ui.print_json({"quality": plan.claim.measure.name, "clock": plan.clock, "points": rows})
    else:
        screens.show_curve(plan, points)
    ui.warn(plan.all_warnings)


@click.command()
@ui.spec_argument
@ui.output_option("A procedure (.html, .md, .pdf, .docx) or a blank log (.csv, .xlsx).", required=True)
@ui.templates_option
@ui.font_option
def render(spec: Path, output: Path, templates: Path | None, font: str | None) -> None:
    """Write the procedure, or the blank log.

    \b
    Example:
      reliplan render pump.toml -o procedure.pdf
      reliplan render pump.toml -o log.xlsx
    """
    plan = reliplan.design(spec)
    ui.warn([*plan.warnings, *plan.render(output, templates=templates, font=font)])
    ui.wrote(output)


@click.command()
@ui.spec_argument
@click.argument("log", type=ui.PATH)
@ui.log_options
@ui.json_option
@ui.output_option("Write a test report (.html, .md, .pdf, .docx).")
@click.option("--strict", is_flag=True, help="Exit by the outcome: 0 accept, 10 reject, 11 continue, 12 hold.")
@click.option(
    "--exit-code", is_flag=True, help="Exit likewise by the verdict, which a doubt about the log leaves at 0."
)
@ui.templates_option
@ui.font_option
def decide(
    spec: Path,
    log: Path,
    as_json: bool,
    output: Path | None,
    strict: bool,
    exit_code: bool,
    templates: Path | None,
    font: str | None,
    **log_options: Any,
) -> None:
    """Give the outcome of a log: accept, reject, continue or hold.

    \b
    Example:
      reliplan decide pump.toml log.csv --elapsed 2200 -o report.pdf
    """
    from . import screens

    plan = reliplan.design(spec)
    with ui.long_log():
        decision = plan.decide(log, **log_options)
    warnings = list(decision.warnings)
    if output:
        warnings += plan.report(decision, output, templates=templates, font=font)
    if as_json:
        ui.print_json(decision.to_dict())
    else:
        screens.show_decision(plan.solved, decision)
    ui.warn(warnings)
    if output:
        ui.wrote(output)
    if strict:
        raise click.exceptions.Exit(ui.EXIT_STATUSES[decision.outcome])
    if exit_code:
        raise click.exceptions.Exit(ui.EXIT_STATUSES[decision.verdict if decision.assumptions_ok else "hold"])


COMMANDS = [design, oc, render, decide]
