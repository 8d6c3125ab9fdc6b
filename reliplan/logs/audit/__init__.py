"""The last stage of reading a log: whether each filled cell was used, and whether each sum agrees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from ...base.wording import brief
from ...model.log import Doubt, Log
from ..events import Body
from ..events.findings import see_also
from ..proposal import Proposal
from ..sheets import Row, Sheet
from . import (
    calendar,
    cells,
    conditions,
    copies,
    doubles,
    groups,
    histories,
    legend,
    limits,
    names,
    odd_rows,
    order,
    periods,
    quoted_values,
    ranges,
    repairs,
    sample,
    stress,
    summaries,
    targets,
    workbook,
)
from .asides import Lines
from .fields import line_of
from .totals import Totals

_MOST_LINES_ASKED_ABOUT = 5


def audit(proposal: Proposal, body: Body, log: Log, sheets: Sequence[Sheet]) -> list[Doubt]:
    """A doubt for each thing on the sheets that the log's events do not account for."""
    titles = [row for row in proposal.table.title_rows() if row[0] not in proposal.ignored.rows]
    stated_limits = limits.by_column(proposal, body, titles)
    limited = [column for column, own in stated_limits.items() if own]
    messages = [
        *_guesses(proposal),
        *cells.questions(proposal, body),
        *body.findings.questions(),
        *limits.questions(proposal, body, stated_limits),
        *quoted_values.questions(proposal, body),
        *odd_rows.questions(proposal, body, limited),
        *periods.questions(proposal, body),
        *repairs.questions(body),
        *stress.questions(proposal, body, titles),
        *conditions.questions(proposal, body, titles),
        *legend.questions(proposal, [*titles, *body.asides]),
        *targets.questions(proposal, [*titles, *body.asides]),
        *summaries.questions(proposal, log, [*titles, *body.asides]),
        *_about_lines(proposal, body, log, titles),
        *workbook.questions(proposal, body, log, sheets),
    ]
    return [
        *map(Doubt, messages),
        *calendar.doubts(proposal, body, log, [*titles, *body.asides]),
        *names.doubts(proposal, body, log),
        *histories.doubts(proposal, body, log),
        *groups.doubts(proposal, body, log),
        *ranges.doubts(proposal, body),
        *sample.doubts(proposal, log),
        *copies.doubts(proposal, body, log),
        *doubles.doubts(proposal, body),
        *order.doubts(proposal, log),
    ]


def _about_lines(proposal: Proposal, body: Body, log: Log, titles: Sequence[Row]) -> Iterator[str]:
    if not (titles or body.asides or body.totals):
        return
    lines = Lines(proposal, body, log)
    totals = Totals(proposal, body, lines)
    problems = [(row, lines.problem(row)) for row in [*titles, *body.asides]]
    problems += [(row, totals.problem(row)) for row in body.totals]
    found: dict[str, list[Row]] = defaultdict(list)
    for row, problem in problems:
        if problem:
            found[problem].append(row)
    for problem, ((number, texts), *others) in islice(found.items(), _MOST_LINES_ASKED_ABOUT):
        more = see_also([other for other, _ in others])
        yield f'Row {number} ("{brief(line_of(texts))}") {problem}, or add --ignore "row {number}".{more}'


def _guesses(proposal: Proposal) -> Iterator[str]:
    for role, assumed in proposal.guesses.items():
        column, *others = proposal.roles[role]
        if others:
            labels = ", ".join(f'"{brief(each.label)}"' for each in [column, *others])
            cure = f"If that is right, put {role} = [{labels}] under [columns] in a map; if not, mend the sheet."
            yield f"{assumed} {cure}"
            continue
        yield (
            f"The sheet does not settle what {column} holds. {assumed} If that is right, put "
            f'{role} = "{brief(column.label)}" under [columns] in a map; if not, correct it, or add '
            f'--ignore "{column.label}".'
        )
