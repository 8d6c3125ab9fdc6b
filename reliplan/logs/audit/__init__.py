"""The last stage of reading a log: whether each filled cell was used, and whether each sum agrees."""

from collections.abc import Iterator, Sequence

from ...wording import brief
from ..events import Body
from ..log import Doubt, Log
from ..proposal import Proposal
from ..sheets import Sheet
from . import asides, cells, limits, names, workbook


def audit(proposal: Proposal, body: Body, log: Log, sheets: Sequence[Sheet]) -> list[Doubt]:
    """A doubt for each thing on the sheets that the log's events do not account for."""
    messages = [
        *_guesses(proposal),
        *cells.questions(proposal, body),
        *body.findings.questions.values(),
        *limits.questions(proposal, body),
        *asides.questions(proposal, body, log),
        *workbook.questions(proposal, body, log, sheets),
    ]
    return [*map(Doubt, messages), *names.doubts(proposal, body, log)]


def _guesses(proposal: Proposal) -> Iterator[str]:
    for role, assumed in proposal.guesses.items():
        column = proposal.roles[role][0]
        yield (
            f"The sheet does not settle what {column} holds. {assumed} If that is right, put "
            f'{role} = "{brief(column.label)}" under [columns] in a map; if not, add --ignore "{column.label}".'
        )
