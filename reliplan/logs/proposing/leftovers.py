"""Saying, of each column that has no role, whether it is known to be harmless."""

import re
from collections import Counter

from ...model.excerpt import PassedOver
from ..cells import text_of
from ..dates import is_date, is_time_of_day
from ..kinds import HARMLESS, NAMES, TIMES
from ..labels import is_wordy
from ..proposal import Proposal
from ..ranges import ranges_in
from ..remarks import tells_of_trouble
from ..sheets import Cell
from ..states import ALIVE, code_of, state_in_words
from ..table import Column
from ..vocabulary import finder, plain, spelling, spellings, stems
from .counts import is_row_number
from .names import distinct

_CLOCKS = (*TIMES, "some_time", "station_time", "start", "end", "downtime", "time_unit")
# So many rows from 1 up are no chance, whatever their title.
_FEWEST_COUNTED = 8
_BY_KIND: dict[str, PassedOver] = {"share": "share", "failures_so_far": "so_far"}


def propose(proposal: Proposal) -> None:
    for column in proposal.free():
        proposal.pass_over([column], _reason(proposal, column))


def _reason(proposal: Proposal, column: Column) -> PassedOver:
    kind = column.kind
    is_constant = distinct(column) == 1 < len(column.sample) and not column.has_gaps
    if kind in ("measurement", "lowest", "highest", "limit", "unit_hours") or (
        column.title.measured and kind == "state"
    ):
        return "setting" if is_constant and is_wordy(column.sample[0]) else "measurement"
    if kind in ("cause", "failure_time") or (kind == "share" and finder("titles.failed").search(plain(column.text))):
        return "harmless" if _describes_every_unit(proposal, column) else "cause"
    if kind in (*HARMLESS, *NAMES, "lot", "station", "note"):
        return "setting" if is_constant else "harmless"
    if spelling(column.text) in spellings("parts.findings") and proposal.has("state") and not _has_codes(column):
        return "harmless"  # Beside the verdicts these are remarks, and are audited as such.
    if _is_only_paperwork(proposal, column) or _confirms_the_function(proposal, column):
        return "harmless"
    if kind == "loose_state" and proposal.has("state") and any(map(_is_signed_off, column.sample)):
        return "cause"  # A failed unit's is another, as "To MRB" is among "To stock".
    if _counts_a_condition(proposal, column):
        return "setting"
    if kind in _BY_KIND:
        return _BY_KIND[kind]
    return "setting" if _is_harmless_here(proposal, column) else "unknown"


def _is_only_paperwork(proposal: Proposal, column: Column) -> bool:
    """Whatever its title: the moment of every row, or the same sign-off in each."""
    if column.has_gaps or len(column.sample) < 2 or column.kind not in ("", "state", "loose_state", "some_time"):
        return False
    is_a_moment = column.holds_dates or (not proposal.needs.timed and all(map(is_time_of_day, column.sample)))
    is_signed = distinct(column) == 1 and _is_signed_off(column.sample[0])
    return (is_a_moment and not column.title.unit) or (is_signed and proposal.has("state", "failures", "value"))


def _is_signed_off(cell: Cell) -> bool:
    return code_of(cell) in spellings("cells.signed_off")


def _confirms_the_function(proposal: Proposal, column: Column) -> bool:
    """As a yes in every row under "Fired?" does, where the procedure says that a unit fails if it "does not fire"."""
    definition = plain(" ".join(proposal.needs.failure_definition))
    verbs = finder("remarks.inability", after=r" (\w{4,})").findall(definition)
    words = plain(column.text).split()
    is_denied = tells_of_trouble(column.text) or not spellings("remarks.denied_by_word_before").isdisjoint(words)
    is_asked = any(word.startswith(tuple(verbs)) for word in words) and not is_denied
    answers = spellings("cells.yes") | spellings("cells.performed")
    is_all_yes = bool(column.sample) and all(code_of(cell) in answers for cell in column.sample)
    return is_asked and is_all_yes and not column.kind


def _counts_a_condition(proposal: Proposal, column: Column) -> bool:
    """As "Self-test loops" does, with much the same number in every row, where the self-test is to be looping."""
    own = stems(column.text)
    if column.kind or not own or not own <= stems(" ".join(proposal.needs.conditions)):
        return False
    counts = [int(text) if (text := text_of(cell)).isdecimal() and len(text) < 10 else 0 for cell in column.sample]
    return bool(counts) and min(counts) > max(9, 0.9 * max(counts))


def _has_codes(column: Column) -> bool:
    """Whether any finding is one word that is not known to be good. A grade of failure looks like that."""
    return any(len(text_of(cell).split()) < 2 and state_in_words(cell) != "passed" for cell in column.sample)


def _describes_every_unit(proposal: Proposal, column: Column) -> bool:
    """In a test to destruction, such as of a seal's strength, each unit that passes has a failure mode too."""
    is_measured = any(other.kind == "measurement" for other in proposal.table.columns)
    in_words = all(is_wordy(cell) and len(code_of(cell)) > 3 for cell in column.sample)
    return is_measured and in_words and not proposal.needs.timed and len(column.sample) > 2 and not column.has_gaps


def _is_harmless_here(proposal: Proposal, column: Column) -> bool:
    """Rows that differ in their step or their time may be about one unit, unless something else tells them apart."""
    kind, lot = column.kind, proposal.one("lot")
    cannot_repeat_units = proposal.has("unit") or distinct(column) <= 1
    if kind in _CLOCKS and all(is_date(cell) or is_time_of_day(cell) for cell in column.sample):
        return kind in ("start", "end") or not proposal.needs.timed
    if kind in _CLOCKS and not proposal.needs.timed:
        return cannot_repeat_units or (lot is not None and distinct(lot) == len(column.sample))
    numbers_the_rows = column.index == 0 and is_row_number(column)
    is_long_count = numbers_the_rows and len(column.sample) >= _FEWEST_COUNTED and code_of(column.sample[0]) == "1"
    if kind in ("step", "stage", "holder"):
        return cannot_repeat_units or (is_long_count and spelling(column.text) in spellings("parts.items"))
    if kind == "names":  # The audit checks them against the rows' numbers of units.
        return proposal.has("count", "tested", "passed") and all(map(ranges_in, column.sample))
    if kind == "number_of":  # One that only some rows have may be the number of a failure report.
        return cannot_repeat_units and not column.has_gaps and not _has_an_odd_code(column)
    if kind == "sort" and proposal.needs.typed and _describes_every_unit(proposal, column):
        return True
    if kind == "sort":
        is_for_all = cannot_repeat_units and not column.has_gaps
        return distinct(column) == 1 or (is_for_all and all(map(_is_a_setting_or_a_model, column.sample)))
    if state_in_words(column.text) in ALIVE and all(map(is_date, column.sample)):
        return True  # As under "Completed".
    return numbers_the_rows and (not column.text or (is_long_count and not kind and proposal.has("unit")))


def _has_an_odd_code(column: Column) -> bool:
    """As E41 among E00 is."""
    uses = Counter(map(text_of, column.sample))
    return len(uses) > 1 and 3 * max(uses.values()) > 2 * len(column.sample)


def _is_a_setting_or_a_model(cell: Cell) -> bool:
    """As "Hot", "85C/85%RH" and "PX-200" are. A word or a short code may be a grade of failure."""
    text = text_of(cell)
    is_a_model = (
        re.search(r"\d\d", text) and re.search(r"[^\W\d]", text) and len(text) > 3 and not tells_of_trouble(text)
    )
    return code_of(cell) in spellings("cells.settings") or bool(is_a_model)
