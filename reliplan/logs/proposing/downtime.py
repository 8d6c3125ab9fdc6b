"""Proposing the columns that give the time for which a unit stood still: as lengths, or as dates."""

from collections.abc import Sequence
from itertools import islice

from ..cells import is_blank, text_of
from ..dates import is_date
from ..proposal import Proposal
from ..remarks import is_a_repair
from ..sheets import Cell
from ..states import code_of, state_in_words
from ..table import SAMPLE_ROWS, Column
from ..vocabulary import finder, plain


def propose(proposal: Proposal) -> None:
    if not proposal.has("time", "total_time", "end"):
        return
    lengths = proposal.free("downtime")
    # A meter may run on through a repair. A run that ends at its failure has stopped before it.
    is_beside_meters = proposal.needs.total_time and (proposal.has("failures") or not proposal.has("end"))
    if is_beside_meters and not lengths:
        lengths = list(filter(is_repair_time, proposal.free()))
    proposal.assign("downtime", [column for column in lengths if not any(map(is_date, column.sample))])
    if is_beside_meters:
        _propose_dates(proposal)


def is_repair_time(column: Column) -> bool:
    name = plain(column.text)
    is_a_time = column.kind == "some_time" or (column.kind == "cause" and finder("titles.time").search(name))
    return bool(is_a_time and finder("cells.repair").search(name))


def _propose_dates(proposal: Proposal) -> None:
    """Whatever their titles, dates that only the rows of failures have may be those of a failure and of its repair."""
    causes = [column for column, why in proposal.passed_over.items() if why == "cause"]
    dated = sorted((column for column in [*proposal.free(), *causes] if column.holds_dates), key=lambda c: c.index)
    of_events = [column for column in dated if _dates_an_event(proposal, column)]
    of_rows = [column for column in dated if column.kind == "date" and column not in of_events]
    if proposal.is_open("downtime"):
        chosen = of_events
    elif all(column.holds_dates for column in proposal.roles["downtime"]):
        chosen = proposal.roles["downtime"]
    else:
        chosen = []
    if len(chosen) == 1 and not _dates_the_failure(chosen[0]):
        chosen = [*(list(filter(_dates_the_failure, of_events)) or of_rows)[:1], *chosen]
    if len(chosen) > 1:
        proposal.roles["downtime"] = chosen
        for column in chosen:
            proposal.passed_over.pop(column, None)
    proposal.pass_over([column for column in of_events if column in proposal.free()], "cause")


def _dates_an_event(proposal: Proposal, column: Column) -> bool:
    if column.kind not in ("", "date"):
        return column.kind in ("cause", "failure_time", "downtime")
    rows = (cells for _, cells in islice(proposal.table.body(), SAMPLE_ROWS) if not is_blank(column.cell(cells)))
    return column.has_gaps and all(_tells_of_a_failure(proposal, cells) for cells in rows)


def _tells_of_a_failure(proposal: Proposal, cells: Sequence[Cell]) -> bool:
    for column in proposal.roles.get("state", ()):
        cell = column.cell(cells)
        state = proposal.codes[column].get(code_of(cell)) or state_in_words(cell)
        if state in ("failed", "non-relevant") or is_a_repair(text_of(cell)):
            return True
    return any(text_of(column.cell(cells)).strip("0") for column in proposal.roles.get("failures", ()))


def _dates_the_failure(column: Column) -> bool:
    return bool(finder("titles.failed").search(plain(column.text)))
