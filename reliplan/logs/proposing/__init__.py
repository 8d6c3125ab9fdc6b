"""The second stage of reading a log: proposing the parts of the map that the user did not give."""

import attrs

from ...base.errors import LogError
from ...base.wording import brief, listed
from ...model.procedure import Column
from .. import table, typed
from ..amounts import unit_in_title, unit_of
from ..cells import text_of
from ..proposal import Proposal
from ..states import code_of
from ..vocabulary import plain, spellings
from . import counts, downtime, leftovers, names, results, times

# A temperature or a percentage under another title is likelier to be the room's.
_OF_THE_ROOM = ("c", "percent")


def propose(proposal: Proposal, failed_code: str | None) -> None:
    """Fill the proposal in. The steps run in this order because each leans on those before it."""
    _take_given(proposal)
    _take_own_columns(proposal)
    names.propose(proposal)
    if proposal.needs.timed and failed_code is None:
        counts.propose_at_checks(proposal)
    results.propose(proposal, failed_code)
    if proposal.needs.timed:
        times.propose(proposal)
    counts.propose(proposal)
    if proposal.needs.timed:
        downtime.propose(proposal)
    leftovers.propose(proposal)
    if proposal.unit_columns and failed_code is None:
        proposal.guesses.pop("state", None)  # A tick under a unit's name can only be a pass.
    _check_complete(proposal)


def _take_given(proposal: Proposal) -> None:
    used = dict.fromkeys(proposal.ignored.columns, "ignore")
    for role, titles in proposal.given.columns.items():
        proposal.roles[role] = []
        for title in titles:
            column = proposal.table.find(title)
            if column is None:
                raise proposal.table.no_such_column(f"The map's columns.{role}", title)
            if used.setdefault(column, role) != role:
                raise LogError(f"The map has {column} under both {used[column]} and {role}. Keep one of them.")
            proposal.roles[role].append(column)


def _take_own_columns(proposal: Proposal) -> None:
    for own in proposal.needs.typed:
        _take_typed_column(proposal, own)
    for role in proposal.needs.own_roles:
        proposal.assign(role, [column for column in proposal.free() if plain(column.text) == plain(role)][:1])


def _take_typed_column(proposal: Proposal, own: Column) -> None:
    titled = [column for column in proposal.free() if typed.unit_in_title(column.text, own) is not None]
    proposal.assign_only(own.name, titled or _only_measurement(proposal, own))
    found = proposal.roles.get(own.name, [])
    if len(found) != 1:
        titles = listed((f'"{brief(column.label)}"' for column in proposal.table.columns[:12]), "and")
        raise proposal.refusal(
            f'there must be one column for "{own.heading}"; the header has {titles}. Give it that title, or put '
            f'{own.name} = "its title" under [columns] in a map.'
        )
    if not own.unit:
        return
    # A map may name a column of any title, so look for a unit after whatever it starts with.
    written = typed.unit_in_title(
        found[0].text, attrs.evolve(own, name=found[0].text.split("(")[0].split("[")[0].strip())
    )
    stated = [(found[0], typed.unit_in_title(found[0].text, own) or written)]
    for column in proposal.free("unit", "time_unit", "loose_count"):
        cells = {text_of(cell) for cell in column.sample}
        if (
            cells
            and len(cells) < len(column.sample)
            and all(typed.is_same_unit(cell, own.unit) or typed.is_a_unit(cell) for cell in cells)
        ):
            proposal.pass_over([column], "harmless")
            stated += [(column, cell) for cell in sorted(cells)]
    for column, unit in stated:
        if unit and not typed.is_same_unit(unit, own.unit):
            raise proposal.refusal(
                f'{column} gives the unit "{brief(unit)}", but the spec has "{own.unit}". Convert the values to '
                f"{own.unit}, and say so there."
            )


def _only_measurement(proposal: Proposal, own: Column) -> list[table.Column]:
    """The one column of this quantity whose values vary, if it is in the spec's unit. It may have any title."""
    unit = unit_of(own.unit)
    if not unit or unit.base in _OF_THE_ROOM:
        return []
    units = {column: unit_in_title(column.text) for column in proposal.free() if names.distinct(column) > 1}
    alike = [column for column, each in units.items() if each and each.base == unit.base and column.title.measured]
    return alike if len(alike) == 1 and units[alike[0]] == unit else []


def _check_complete(proposal: Proposal) -> None:
    needs = proposal.needs
    has_counts = proposal.has("failures") or (proposal.has("passed") and proposal.has("tested"))
    has_results = proposal.has("state", "failure_time") or has_counts or proposal.has_intervals or proposal.checks
    if not has_results and needs.uses_states and proposal.given.settings.every_state is None:
        hint = (
            'If no column has the results, add one. If every row is a failure, put every_state = "failed" in the map.'
        )
        if asked := next(filter(_holds_yes_or_no, proposal.table.columns), None):
            hint = (
                f'If {asked} has the results, put state = "{brief(asked.label)}" under [columns] in a map, and give '
                "its answer for a failure with --failed-code."
            )
        elif any(column.title.measured for column in proposal.table.columns) and not needs.timed:
            hint += " To judge measured values, use decide with a spec of the family variables."
        raise _lacking(proposal, "state", hint)
    if needs.timed and not proposal.checks and not proposal.has("time", "total_time", "end", "failure_time"):
        has_total = any(column.kind == "total_time" for column in proposal.table.columns)
        hint = "This plan needs each unit's own time, not a total." if has_total else ""
        if not hint and any(column.kind == "date" for column in proposal.table.columns):
            hint = "If you have only dates, give each run a row, and name its two dates as start and end in a map."
        raise _lacking(proposal, "time", hint)
    for role in ("tested", "passed"):
        columns = proposal.roles.get(role, [])
        if len(columns) > 1 and not (proposal.checks and all(column.title.check_time for column in columns)):
            raise LogError(f"The map's columns.{role} names {len(columns)} columns, and can take only one. Keep one.")
    if needs.timed and proposal.has("start") and not proposal.has("end"):
        raise LogError(
            "The map gives a start and no end. Name the column of last readings as end, and not as time; or, if the "
            "times allow for the start already, ignore it."
        )
    if proposal.has("total_time") and not needs.total_time:
        raise LogError("The map gives a total_time column, but this plan needs each unit's own time. Call it time.")


def _holds_yes_or_no(column: table.Column) -> bool:
    answers = spellings("cells.yes") | spellings("cells.no")
    return bool(column.sample) and all(code_of(cell) in answers for cell in column.sample)


def _lacking(proposal: Proposal, role: str, hint: str) -> LogError:
    texts = [column.text for column in proposal.table.columns if column.text]
    titles = listed((f'"{brief(text)}"' for text in texts[:12]), "and") or "no names"
    if proposal.needs.total_time:
        wanted = "total_time, state"
    else:
        wanted = "unit, time, state" if proposal.needs.timed else "unit, state"
    cure = f'Use a header such as "{wanted}", or name the {role} column in a map.'
    return proposal.refusal(f"there is no {role} column; the header has {titles}. {cure} {hint}".strip())
