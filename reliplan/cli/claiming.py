"""The command that says what a test showed."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import reliplan

from ..base.errors import SpecError
from . import terminal as ui


def _number(flag: str, metavar: str, meaning: str) -> Callable[[Any], Any]:
    return click.option(flag, type=ui.number_or_text, metavar=metavar, help=meaning)


@click.command()
@click.argument("log", type=ui.PATH, required=False)
@_number("--units", "N", "How many units were tested.")
@_number("--failures", "R", "How many failed. Default: 0.")
@_number("--time", "T", "For how long each unit ran. With no time, the results are pass/fail.")
@_number("--total-time", "T", "The time of all units together.")
@_number("--confidence", "C", "Such as 0.95 or 95%. Default: the spec's, or 90%.")
@click.option(
    "--requirement", multiple=True, metavar="MEASURE=X", help="Give the confidence in this, such as mtbf=5000."
)
@_number("--mission-time", "T", "The time, in use, at which to state the reliability.")
@_number("--shape", "M", "The known Weibull shape. Default: a constant failure rate.")
@_number("--factor", "A", "The acceleration factor.")
@click.option("--time-unit", metavar="NAME", help="Default: the spec's, the log's, or hours.")
@click.option("--spec", type=ui.PATH, metavar="FILE", help="Take the assumptions and the requirement from a spec.")
@ui.log_options
@ui.json_option
@ui.output_option("Write a report (.html, .md, .pdf, .docx).")
@click.option("--strict", is_flag=True, help="Exit with 12 if the claim is held by a doubt about the log.")
@ui.templates_option
@ui.font_option
def claim(
    log: Path | None,
    as_json: bool,
    output: Path | None,
    strict: bool,
    templates: Path | None,
    font: str | None,
    **question: Any,
) -> None:
    """Say what a test showed, from its numbers or its log. It needs no plan.

    \b
    Example:
      reliplan claim --units 59 --failures 0 --confidence 95%
      reliplan claim --total-time 720000 --factor 49.9 --confidence 60%
      reliplan claim log.csv --shape 2 --mission-time 500 -o report.pdf
    """
    from . import screens

    requirement, *others = question.pop("requirement") or [None]
    if others:
        raise SpecError("--requirement", "is given more than once. Ask for one at a time.")
    with ui.long_log():
        finding = reliplan.claim(log, requirement=requirement, **question)
    warnings = list(finding.warnings)
    if output:
        warnings += finding.render(output, templates=templates, font=font)
    if as_json:
        ui.print_json(finding.to_dict())
    else:
        screens.show_finding(finding.result)
    ui.warn(warnings)
    if output:
        ui.wrote(output)
    if strict and finding.holds:
        raise click.exceptions.Exit(ui.EXIT_STATUSES["hold"])


COMMANDS = [claim]
