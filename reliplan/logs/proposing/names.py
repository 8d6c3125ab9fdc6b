"""Proposing the columns that say which units a row is about."""

import re
from collections import Counter
from string import digits

from ..cells import text_of
from ..dates import is_date
from ..kinds import NAMES
from ..proposal import Proposal
from ..states import stage_of
from ..table import Column
from ..vocabulary import finder, is_unit, plain, spelling, stems


def propose(proposal: Proposal) -> None:
    if proposal.needs.timed:
        proposal.assign_only("time_unit", [column for column in proposal.free() if _holds_time_units(proposal, column)])
    proposal.assign("lot", proposal.free("lot")[:1])
    if proposal.needs.total_time:
        proposal.assign("station", [column for column in proposal.free("station") if not column.title.check_time][:1])
    _propose_unit(proposal)
    if proposal.needs.total_time and not proposal.has("unit"):
        places = proposal.free("holder", "harmless")
        proposal.assign("station", [column for column in places if _names_rigs(proposal, column)][:1])
    # A stage that no cell bears out, such as "Final", is a step of the test.
    stages = [column for column in proposal.free("stage") if not column.sample or any(map(stage_of, column.sample))]
    proposal.assign_only("stage", stages or [column for column in proposal.free("stage") if _all_stages(column)])
    proposal.assign("note", sorted(proposal.free("note"), key=lambda column: column.text != "note"))


def _names_rigs(proposal: Proposal, column: Column) -> bool:
    is_equipment = column.kind == "holder" or bool(finder("parts.equipment", after="$").search(plain(column.text)))
    return is_equipment and not column.has_gaps and 1 < distinct(column) <= proposal.needs.stations


def _all_stages(column: Column) -> bool:
    return all(stage_of(cell) is not None for cell in column.sample)


def _holds_time_units(proposal: Proposal, column: Column) -> bool:
    if column.kind not in ("time_unit", "unit", "loose_count") or not column.sample:
        return column.kind == "time_unit"
    texts = [text_of(cell) for cell in column.sample]
    # A lone capital is more likely a unit's name.
    return all(is_unit(plain(text), proposal.needs.time_unit) and (len(text) > 1 or text.islower()) for text in texts)


def distinct(column: Column) -> int:
    return len({spelling(text_of(cell)) for cell in column.sample})


def _serial_numbers(proposal: Proposal) -> list[Column]:
    """The first column, if its title is the product's own noun: each row has the same letters and its own number."""
    others = (column for column in proposal.free() if column.kind not in ("index", "date", "lot"))
    column = next(others, None)
    if column is None or column.title.check_time or column.has_gaps:
        return []
    is_a_number = column.kind == "harmless" and finder("parts.naming", after="$").search(plain(column.text))
    if not (is_a_number or column.kind in ("", "number_of")):
        return []
    names = [text_of(cell) for cell in column.sample]
    if not names:
        return []
    ((stem, uses),) = Counter(spelling(name).rstrip(digits) for name in names).most_common(1)
    is_counted = names == [str(place + 1) for place in range(len(names))] and len(names) > 2
    has_letters = uses > 0.8 * len(names) and re.search(r"[^\W\d]", stem) and not any(map(is_date, column.sample))
    is_mostly_distinct = distinct(column) > max(1, 0.7 * len(names))  # A few units may have been entered twice.
    return [column] if column.text and (is_counted or has_letters) and is_mostly_distinct else []


def _propose_unit(proposal: Proposal) -> None:
    rivals = [column for column in proposal.free(*NAMES) if not (column.title.check_time or column.is_one_unit)]
    rivals = [column for column in rivals if column.sample] or rivals
    if not rivals:
        places = proposal.free("holder", "station") if proposal.needs.timed else proposal.free("holder")
        places = [column for column in places if 1 < distinct(column) == len(column.sample)]
        proposal.assign("unit", (_serial_numbers(proposal) or places)[:1])
        return
    # "Board" beside "Device ID" is where the device sits, but a bare "ID" beside "Board" may only number the rows.
    if any(column.kind == "id" and len(spelling(column.text)) > 2 for column in rivals):
        rivals.sort(key=lambda column: column.kind == "thing")
    # "Pump" may be the model of each pump; beside a surer name, a column that never varies is no name.
    varied = [column for column in rivals if distinct(column) > 1 or column.kind != "thing"]
    best, *others = varied or rivals
    product = stems(proposal.needs.product)
    alike = [other for other in others if other.kind == best.kind or stems(other.text) & product]
    fewer = [other for other in alike if 1 < distinct(other) < distinct(best)]
    guess = ""
    if fewer:
        guess = f"It was taken to name the units, but {fewer[0]} has fewer names."
    proposal.assign("unit", [best], guess)
