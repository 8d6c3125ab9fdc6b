"""What each command shows to a person. The words come from `documents`, so that the terminal and the paper agree."""

import json
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import click

from ..analysis.comparison import Comparison
from ..analysis.curves import CurvePoint
from ..analysis.verification import Agreement, Verification
from ..base.wording import format_rounded, listed, percent, spoken
from ..documents import describe, describe_comparison, describe_decision, describe_finding, describe_life
from ..engine import observing
from ..engine.finding import Finding
from ..engine.solved import SolvedPlan
from ..model.echo import echo
from ..model.procedure import Table
from ..model.results import Decision
from . import terminal as ui

_LONGEST_TABLE = 30
_ROWS_OF_A_CUT_TABLE = 20
_LONGEST_LIST = 40
_MOST_TITLES = 4


def show_plan(plan: SolvedPlan) -> None:
    if rule := describe.rule(plan):
        ui.say(rule)
    if plan.procedure and plan.effort.stations > 1:
        ui.say(plan.procedure.how_long)
    if plan.checks:
        ui.say(describe.checks(plan))
    ui.say(describe.requirement(plan))
    if not plan.shows_requirement:
        ui.say("To find a plan that does show it, leave the size or the length of the test out of [test].")
    if rows := describe.parameters(plan):
        ui.print_table(rows, title="Plan")
    if describe.needs_its_table(plan) and plan.procedure:
        _show_cut(plan.procedure.table)
    ui.print_table(describe.inputs(plan), title="Inputs")
    ui.print_table(describe.risks(plan), title="Achieved")
    if remarks := [*describe_life.lines(plan), *filter(None, [describe.goal(plan)])]:
        ui.say("", *remarks)


def _show_cut(table: Table) -> None:
    rows = list(table.rows)
    if len(rows) > _LONGEST_TABLE:
        rows = [*rows[:_ROWS_OF_A_CUT_TABLE], ["..."] * len(table.columns), rows[-1]]
    ui.print_table(rows, table.columns)


def show_curve(plan: SolvedPlan, points: Sequence[CurvePoint]) -> None:
    marks = {plan.claim.goal: "goal", plan.claim.required: describe.requirement_label(plan).lower()}
    titles = [plan.claim.measure.label, describe.chance_title(plan), f"Expected {plan.clock}"]
    rows = []
    for point in points:
        figures = [format_rounded(value) for value in (point.expected_time, *point.details.values())]
        rows.append(
            [plan.claim.measure.show(point.at, 10), percent(point.probability), *figures, marks.get(point.at, "")]
        )
    ui.print_table(rows, [*titles, *map(spoken, points[0].details), ""])


def show_decision(plan: SolvedPlan, decision: Decision) -> None:
    ui.say(describe_decision.outcome(decision), describe_decision.reason(plan, decision))
    _show_holds(describe_decision.holds(decision))
    ui.say(*describe_decision.excused(plan, decision), "", *describe_decision.if_settled(decision))
    show_reading(decision.log.name if decision.log else "the log", decision.log_summary)
    if decision.verdict == "accept" and (remarks := describe_decision.remarks(decision)):
        ui.print_list("Titles, footers, and remarks beside good results, for you to read before you release", remarks)
    if describe_decision.rests_on_doubts(plan, decision):
        click.echo(ui.map_text(decision.log_summary["map"]))
    elif found := decision.demonstrated:
        ui.say("", *describe_decision.bound(plan, found, decision.verdict))
        if table := describe_decision.posterior(found):
            ui.print_table(table.rows, table.columns)
        has_failures = decision.observed and decision.observed["failures"]
        if has_failures and decision.log and (observed := observing.observe(plan, decision.log)):
            ui.say(describe_decision.whole_log(plan, observed, decision))
        ui.print_list("Assumptions", plan.assumptions)


def _show_holds(holds: Sequence[str]) -> None:
    for hold in holds:
        click.echo(f"- {hold}")  # Not wrapped, so that its cure can be copied whole.


def show_finding(finding: Finding) -> None:
    if finding.holds:
        ui.say(describe_finding.UNSETTLED)
        _show_holds(finding.holds)
        ui.say("")
    ui.say(*describe_finding.answer(finding), *describe_finding.excused(finding))
    table = describe_finding.table(finding)
    ui.print_table(table.rows, table.columns)
    ui.say("", f"The test had {describe_finding.results(finding)}.", describe_finding.method(finding))
    ui.print_list("Assumptions", describe_finding.assumptions(finding))
    if log := finding.log:
        ui.say("")
        show_reading(log.name, log.summary())
        if finding.holds:
            click.echo(ui.map_text(log.source["map"]))


def show_reading(name: str, summary: Mapping[str, Any]) -> None:
    ui.say(f"Read from {name}: {echo(summary)}")
    # A role's further columns are "state 2", "state 3" and so on.
    titles: dict[str, list[str]] = defaultdict(list)
    for role, title in summary["columns"].items():
        if title != role:
            titles[role.split()[0]].append(f'"{title}"')
    renamed = [f"{_span(each)} as {role}" for role, each in titles.items()]
    if renamed:
        ui.say(f"Took {listed(renamed, 'and')}.")
    if unread := [f'"{title}"' for title in summary["unread_columns"]]:
        ui.say(f"Did not use {listed(unread)}.")


def _span(titles: Sequence[str]) -> str:
    if len(titles) > _MOST_TITLES:
        return f"{titles[0]}, {titles[1]} and {len(titles) - 2} more columns"
    return listed(titles, "and")


def show_comparison(comparison: Comparison, *, with_reasons: bool) -> None:
    tables = describe_comparison.tables(comparison)
    for table in tables:
        ui.print_table(table.rows, table.columns)
    ui.say("", tables[0].note, "", *describe_comparison.notes(comparison))
    if winner := describe_comparison.winning_lines(comparison):
        sentence, lines = winner
        ui.say("", sentence, "")
        click.echo(textwrap.indent("\n".join(lines), "    "))
    if comparison.left_out and with_reasons:
        ui.print_table(list(comparison.left_out.items()), title="Families that do not apply")
    elif comparison.left_out:
        click.echo(f"\nThese families do not suit the spec (--why says why): {', '.join(comparison.left_out)}.")


def show_sweep(columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
    lines = [[_for_reading(row.get(name)) for name in columns] for row in rows]
    # A title wraps only at a space.
    ui.print_table(lines, [name.replace("_", " ").replace(".", ". ") for name in columns])


def exact_cell(value: object) -> object:
    """A sweep's value for a CSV file."""
    if isinstance(value, list | bool):
        return json.dumps(value)
    return "" if value is None else value


def _for_reading(value: object) -> str:
    if isinstance(value, float):
        return format_rounded(value, 6)
    text = str(exact_cell(value))
    if isinstance(value, list) and len(text) > _LONGEST_LIST:
        return f"{len(value)} rows"
    return text


def show_verification(plan: SolvedPlan, result: Verification) -> None:
    if not plan.test_needed:
        ui.say("This plan needs no test, so there is nothing to simulate.")
        return
    rows = []
    for point in result.points:
        at = plan.claim.measure.show(point.at)
        rows.append([at, describe.chance_title(plan), *_agreement(point.probability)])
        if point.expected_time:
            rows.append([at, f"Expected {plan.clock}", *_agreement(point.expected_time)])
        if point.undecided:
            rows.append([at, "Finished tests with no verdict", "0", str(point.undecided), "", "DISAGREE"])
    ui.print_table(rows, [plan.claim.measure.label, "Figure", "Formula", "Simulated", "Standard error", ""])
    if result.agrees:
        ui.say("", "The simulation agrees with the formulas.")
    else:
        ui.say("", "The simulation DISAGREES. Do not use this plan.")
    ui.say(_what_would_have_shown(result))


def _agreement(found: Agreement) -> list[str]:
    figures = [
        format_rounded(found.exact, 5),
        format_rounded(found.simulated, 5),
        format_rounded(found.standard_error, 2),
    ]
    return [*figures, "agree" if found.agrees else "DISAGREE"]


def _what_would_have_shown(result: Verification) -> str:
    tests = f"{result.runs} tests at each point (seed {result.seed})"
    chance = format_rounded(result.detectable_probability, 2)
    if not result.detectable_relative_time:
        return (
            f"{tests} would have shown an error of {chance} in a chance; "
            "times were not checked, as decide gives no reading."
        )
    time = percent(result.detectable_relative_time, 2)
    return f"{tests} would have shown an error of {chance} in a chance or {time} in an expected time."
