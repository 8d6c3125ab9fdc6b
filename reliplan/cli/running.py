"""The commands that take one spec from design to verdict."""

from pathlib import Path
from typing import Any

import click

import reliplan

from ..base.wording import format_rounded, listed, percent, spoken
from . import terminal as ui

_EXIT_CODES = {"accept": 0, "reject": 10, "continue": 11, "hold": 12}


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
    from ..documents import describe

    plan = reliplan.design(spec)
    if output:
        plan.save(output)
    if as_json:
        ui.print_json(plan.to_dict())
    else:
        ui.say(*filter(None, [describe.rule(plan), describe.requirement(plan)]))
        if rows := describe.parameters(plan):
            ui.print_table(rows, title="Plan")
        if any("decision table" in row[1] for row in rows) and plan._evaluator.can("procedure"):
            table = plan._evaluator.procedure.table
            lines = [*table.rows]
            ui.print_table(
                lines if len(lines) <= 30 else [*lines[:20], ["..."] * len(table.columns), lines[-1]], table.columns
            )
        ui.print_table(describe.inputs(plan), title="Inputs")
        ui.print_table(describe.risks(plan), title="Achieved")
        if goal := describe.goal(plan):
            ui.say("", goal)
    ui.warn(plan.warnings)
    if output:
        ui.wrote(output)


@click.command()
@ui.spec_argument
@ui.at_option("A true quality, in the requirement's measure. Repeat it for more. Default: the whole curve.")
@ui.json_option
def oc(spec: Path, at: list[Any], as_json: bool) -> None:
    """Show the chance of passing and the expected test time.

    \b
    Example:
      reliplan oc pump.toml --at 0.95 --at 0.99
    """
    from ..analysis.curves import table_points

    plan = reliplan.design(spec)
    claim, points = plan.spec.claim, plan._qualities(at or table_points(plan))
    columns = {"at": points, "probability": plan.oc(points), "expected_time": plan.expected_time(points)}
    columns |= plan._evaluator.details(points) if plan.test_needed else {}
    rows = [{name: float(values[index]) for name, values in columns.items()} for index in range(len(points))]
    if as_json:
        ui.print_json({"quality": claim.measure.name, "clock": plan.clock, "points": rows})
    else:
        outcome = claim.measure.outcome
        marks = {
            claim.goal: "goal",
            claim.required: "assumed" if outcome else "bad lot" if claim.measure.whole else "requirement",
        }
        titles = [
            claim.measure.label,
            f"Chance that {outcome}" if outcome else "Chance of acceptance",
            f"Expected {plan.clock}",
        ]
        lines = [
            [format_rounded(x, 10), percent(chance), *map(format_rounded, others), marks.get(x, "")]
            for x, chance, *others in (row.values() for row in rows)
        ]
        ui.print_table(lines, [*titles, *map(spoken, list(columns)[3:]), ""])
    ui.warn(plan.warnings)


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
@click.option("--elapsed", type=float, metavar="T", help="The clock's reading now, in the spec's unit.")
@click.option("--failed-code", metavar="C", help="The state code that means failed: 1 for Minitab, 0 for SurPyval.")
@click.option("--map", "mapping", type=ui.PATH, metavar="FILE", help="A TOML file that says what the columns hold.")
@click.option(
    "--ignore",
    multiple=True,
    metavar="COLUMN",
    help='Pass over a column, or "row 7", "cell C3" or "sheet Notes". Repeat it for more.',
)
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
    elapsed: float | None,
    failed_code: str | None,
    mapping: Path | None,
    ignore: tuple[str, ...],
    as_json: bool,
    output: Path | None,
    strict: bool,
    exit_code: bool,
    templates: Path | None,
    font: str | None,
) -> None:
    """Give the outcome of a log: accept, reject, continue or hold.

    \b
    Example:
      reliplan decide pump.toml log.csv --elapsed 2200 -o report.pdf
    """
    from ..base import files

    plan = reliplan.design(spec)
    events = plan._read(log, elapsed, failed_code, mapping, ignore)
    inputs = [spec, log, mapping] if mapping else [spec, log]
    decision, notes = plan._judge(events), []
    if output:
        from ..documents import report
        from ..documents.output import Style, write_document

        files.check_not_input(output, inputs)
        notes = write_document(report.build(plan, events, decision), plan, output, Style(templates, font), inputs)
    if as_json:
        ui.print_json({**decision.to_dict(), "fingerprint": plan.fingerprint})
    else:
        _print_decision(plan, decision, events.name)
    ui.warn([*decision.warnings, *notes])
    if output:
        ui.wrote(output)
    if strict:
        raise click.exceptions.Exit(_EXIT_CODES[decision.outcome])
    if exit_code:
        raise click.exceptions.Exit(_EXIT_CODES[decision.verdict if decision.assumptions_ok else "hold"])


def _print_decision(plan: "reliplan.Plan", decision: "reliplan.Decision", name: str) -> None:
    from ..documents import describe
    from ..model.log import echo

    summary = decision.log_summary
    ui.say(describe.verdict(decision), describe.reason(decision))
    for hold in describe.holds(decision):
        click.echo(f"- {hold}")  # Not wrapped, so that its cure can be copied whole.
    ui.say("", *describe.if_settled(decision), f"Read from {name}: {echo(summary)}")
    # A role's further columns are "state 2", "state 3" and so on.
    renamed = [f'"{title}" as {role.split()[0]}' for role, title in summary["columns"].items() if title != role]
    if renamed:
        ui.say(f"Took {listed(renamed, 'and')}.")
    if unread := [f'"{title}"' for title in summary["unread_columns"]]:
        ui.say(f"Did not use {listed(unread)}.")
    if decision.outcome == "hold" and decision.assumptions_ok:
        click.echo(ui.map_text(summary["map"]))
        return
    if found := decision.demonstrated:
        ui.say("", *describe.bound(plan, found, decision.verdict))
        if table := describe.posterior(found):
            ui.print_table(table.rows, table.columns)


COMMANDS = [design, oc, render, decide]
