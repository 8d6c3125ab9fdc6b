"""Proposing the columns that hold results, and what the marks and codes in each mean."""

import re
from collections.abc import Mapping

from ..cells import is_number, text_of
from ..header import first_rows
from ..kinds import NAMES
from ..labels import is_wordy
from ..proposal import Proposal
from ..remarks import denies_trouble, is_a_repair
from ..states import PENDING, code_of, failed_of_tested, relevance_of, state_in_words
from ..table import Column
from ..vocabulary import WORDS, plain, spelling, spellings

_QUESTIONS = ("failed", "passed", "censored")
_LOOSE = ("loose_state", "sort")
# In order of how surely each is the main state column.
_TITLED = ("state", *_QUESTIONS, *_LOOSE)
_TICKS = frozenset(code for code, state in WORDS.states.items() if state == "passed" and not code.isalpha())


def propose(proposal: Proposal, failed_code: str | None) -> None:
    _propose_relevant(proposal)
    titled = sorted(proposal.free(*_TITLED), key=lambda column: column.text.lower() != "state")
    coded = [column for column in titled if any(code_of(cell) == failed_code for cell in column.sample)]
    numbered = [column for column in titled if column.sample and not any(map(state_in_words, column.sample))]
    # Of several that a map names, the code is for the one whose cells are not results in words.
    mapped = sorted(proposal.roles.get("state", ()), key=lambda column: any(map(state_in_words, column.sample)))
    main = next(iter([*mapped, *coded, *numbered, *titled]), None)
    others = [column for column in proposal.free() if column not in titled and _may_hold_results(column)]
    for column in [*proposal.roles.get("state", ()), *titled, *others]:
        proposal.codes[column] = _codes(proposal, column, failed_code if column is main else None)
    counted = [column for column in titled if _holds_counts(proposal, column, failed_code if column is main else None)]
    candidates = [column for column in [*titled, *others] if column not in counted]
    has_title = any(column.kind == "state" for column in titled)
    found = [column for column in candidates if _holds_results(proposal, column, has_title)]
    if not any(column.sample for column in found) and not counted and not _has_other_results(proposal):
        # Reading the likeliest column gives an error that names the cell, which helps more than "no state column".
        checks = [column for column in others if column.title.check_time and _some_results(proposal, column)]
        found = list(
            dict.fromkeys([*(checks or [column for column in titled if not column.title.measured][:1]), *found])
        )
    if proposal.given.settings.every_state:
        found = [column for column in found if column.sample and _some_results(proposal, column)]
    if proposal.has("state"):
        # A column of results that the map leaves out must not be lost.
        proposal.pass_over(found, "unknown")
    else:
        proposal.assign("state", found, _guess(proposal, found, failed_code))


def _may_hold_results(column: Column) -> bool:
    """A part's name, such as "Seal", may head the check of that part."""
    if column.kind in (*NAMES, "planned") and not column.is_one_unit:
        return 2 * sum(state_in_words(cell) is not None for cell in column.sample) > len(column.sample)
    return True


def _has_other_results(proposal: Proposal) -> bool:
    has_counts = proposal.has("failures") or bool(proposal.checks or proposal.free("failures_so_far"))
    return not proposal.needs.uses_states or proposal.has("state") or has_counts


def _propose_relevant(proposal: Proposal) -> None:
    def says_relevance(column: Column) -> bool:
        words = [cell for cell in column.sample if len(code_of(cell)) > 1]
        answers = spellings("cells.yes") | spellings("cells.no")
        # A check or a result column may have non-relevant as its only word, among ticks and crosses.
        has_results = any(relevance_of(cell) is None and state_in_words(cell) for cell in column.sample)
        if column.title.check_time or has_results:
            return False
        return bool(words) and all(relevance_of(cell) is not None and code_of(cell) not in answers for cell in words)

    # A state column may hold nothing but "non-relevant", so it is never taken by its cells.
    by_cells = [column for column in proposal.free(*_LOOSE, "", "cause") if says_relevance(column)]
    proposal.assign_only("relevant", proposal.free("relevant") or by_cells)


def _codes(proposal: Proposal, column: Column, failed_code: str | None) -> dict[str, str]:
    """What a column's cells mean where that depends on its title, on its neighbours or on the user."""
    alive = "suspended" if proposal.needs.timed else "passed"
    codes = _answers(proposal, column, alive) if column.kind in _QUESTIONS else _marks(proposal, column)
    if failed_code is not None:
        codes.update(_by_failed_code(column, failed_code, alive))
    for state, words in proposal.given.states.items():
        codes.update(dict.fromkeys(map(code_of, words), state))
    return codes


def _answers(proposal: Proposal, column: Column, alive: str) -> dict[str, str]:
    """Under a title that asks a question, a tick means yes, whatever it means elsewhere."""
    yes = {*spellings("cells.yes"), *spellings("cells.ring"), *_TICKS}
    no = set(spellings("cells.no"))
    if column.kind != "censored":  # Programs disagree on the codes under that title.
        yes.add("1")
        no.add("0")
    has_twin = {"failed", "passed"} <= {other.kind for other in proposal.table.columns}
    has_ticks = any(code_of(cell) in yes for cell in column.sample)
    if has_ticks and not (has_twin and column.kind == "failed"):
        # Beside a tick or a ring, a cross is no; but never let that clear a unit of a failure.
        (yes if column.kind == "failed" else no).update(spellings("cells.cross"))
    elif has_twin or (column.kind == "failed" and column.has_gaps):  # In Korea a cross in every row is "none".
        yes.update(spellings("cells.cross"))
    if column.kind == "failed":
        return dict.fromkeys(yes, "failed") | dict.fromkeys(no, alive)
    return dict.fromkeys(yes, alive) | dict.fromkeys(no, "failed")


def _marks(proposal: Proposal, column: Column) -> dict[str, str]:
    """A cross is a failure where passes are marked otherwise. On its own it may only mean "done"."""
    repairs: frozenset[str] = frozenset()
    if proposal.needs.total_time and column.kind in ("state", "loose_state"):
        repairs = spellings("cells.repair").union(code_of(c) for c in set(column.sample) if is_a_repair(text_of(c)))
    starts = spellings("remarks.first_reading") if repairs else frozenset()
    if column.kind == "state" and (repairs | starts).intersection(map(code_of, column.sample)):
        return dict.fromkeys(repairs | starts, "running")
    routine = spellings("cells.routine") | repairs
    if column.kind == "loose_state" and proposal.needs.timed and routine.intersection(map(code_of, column.sample)):
        return dict.fromkeys(routine, "running")
    is_titled = column.kind in ("state", "inspection") or bool(column.title.check_time) or column.is_one_unit
    findings = set(column.sample) if is_titled or not column.kind else ()
    codes = {code_of(cell): "passed" for cell in findings if is_wordy(cell) and _denies(column, text_of(cell))}
    if not is_titled and not any(state_in_words(cell) == "passed" for cell in column.sample):
        return codes
    if not {"p", "o"} <= set(map(code_of, column.sample)):  # In the font Wingdings 2, P is a tick and O a cross.
        codes.update(dict.fromkeys(spellings("cells.ring"), "passed"))
    cells = (cell for other in proposal.table.columns for cell in other.sample)
    # Our own data sheet says what a cross means, even before it has a tick.
    if proposal.is_our_grid or any(code_of(cell) in codes or state_in_words(cell) == "passed" for cell in cells):
        codes.update(dict.fromkeys(spellings("cells.cross"), "failed"))
    return codes


def _denies(column: Column, text: str) -> bool:
    """ "No visible defects" under any title, or "No penetration" under a check such as "Dye test"."""
    denial, _, sought = plain(text).partition(" ")
    is_what_is_sought = denial == "no" and sought.removesuffix("s") in spellings("remarks.sought")
    return denies_trouble(text) or (column.kind == "inspection" and is_what_is_sought)


def _by_failed_code(column: Column, failed_code: str, alive: str) -> dict[str, str]:
    codes = {}
    for pair in (({"0"}, {"1"}), (spellings("cells.yes"), spellings("cells.no"))):
        for failing, others in (pair, pair[::-1]):
            if failed_code in failing:
                codes.update(dict.fromkeys(failing, "failed") | dict.fromkeys(others, alive))
    if failed_code == "0":  # SurPyval's other two codes.
        codes.update({"-1": "left", "2": "interval"})
    if other := _other_code(column, failed_code):
        codes[other] = alive
    return {**codes, failed_code: "failed"}


def _other_code(column: Column, failed_code: str | None) -> str | None:
    """The one other number in a column that is coded, say, 1 and 2."""
    others = {code_of(cell) for cell in column.sample} - {failed_code}
    if failed_code is None or failed_code == "0" or len(others) != 1:
        return None
    (other,) = others
    return other if other.isdigit() and {other, failed_code} != {"0", "1"} else None


def _holds_counts(proposal: Proposal, column: Column, failed_code: str | None) -> bool:
    if column.kind not in ("failed", "passed") or failed_code is not None:
        return False
    twins = [other for other in proposal.table.columns if other.kind in ("failed", "passed") and other.sample]
    kinds = {other.kind for other in proposal.table.columns}
    if column.sample and column.is_mostly_numbers and (kinds & {"tested", "count"} or proposal.needs.total_time):
        return True
    if not all(is_number(cell) for twin in ([column] if column.sample else twins) for cell in twin.sample):
        return False
    # With nothing to say how many were tested, 1 and 0 under "Pass" are yes and no.
    is_answer = {code_of(cell) for cell in column.sample} <= {"0", "1"} and proposal.has("unit")
    return column.kind == "failed" or not is_answer or bool(kinds & {"failed", "tested", "count"})


def _states(proposal: Proposal, column: Column) -> Mapping[str, str | None]:
    """What each distinct cell of the sample means."""
    codes = proposal.codes[column]
    states = {}
    for cell in set(column.sample):
        states[code_of(cell)] = codes.get(code_of(cell)) or state_in_words(cell)
        if failed_of_tested(cell) and (column.title.check_time or column.kind in ("state", "failed")):
            states[code_of(cell)] = "failed"
    return states


def _some_results(proposal: Proposal, column: Column) -> bool:
    return any(_states(proposal, column).values())


def _holds_results(proposal: Proposal, column: Column, has_title: bool) -> bool:
    states = _states(proposal, column)
    if not states:
        return column.kind in ("state", *_QUESTIONS) or bool(column.title.check_time and not column.title.measured)
    is_titled = column.kind in ("state", *_QUESTIONS) or (column.kind in _LOOSE and not has_title)
    if column.is_one_unit or (all(states.values()) and (is_titled or column.title.check_time)):
        return True
    has_plain_results = any(state and _is_plain(code) for code, state in states.items())
    if column.title.check_time and has_plain_results and not (column.title.measured or column.kind == "cause"):
        return True  # One word that is not known must not drop a whole check. Reading it names that cell.
    # Under any other title it takes plain words: "C" may be a shift, and "Left" a side.
    shows_a_failure = any(state == "failed" and _is_plain(code) for code, state in states.items())
    if _is_f_among_ps(proposal, states):
        return True
    has_others = has_title or any(other.kind == "failed" for other in proposal.table.columns)
    if column.kind == "harmless" and has_others and set(states.values()) == {"passed"}:
        return False  # Initials can spell a pass.
    if column.kind == "cause":
        in_words = all(state and code.isalpha() for code, state in states.items())  # A tick under "Cracked" is a yes.
        return in_words and (shows_a_failure or "passed" in states.values())
    if set(states.values()) <= {"passed", "failed", "removed", "non-relevant", "running", "suspended", PENDING}:
        is_lettered = "passed" in states.values() and column.kind in ("", "inspection", *_LOOSE)
        return is_lettered or any(_is_plain(code) and states[code] != PENDING for code in states)
    return shows_a_failure and column.kind in ("", "inspection", *_TITLED)


def _is_f_among_ps(proposal: Proposal, states: Mapping[str, str | None]) -> bool:
    """On a sheet that marks passes with P, an F is a failure under any title."""
    cells = (cell for column in proposal.table.columns for cell in column.sample)
    return states.keys() <= {"p", "f"} and "f" in states and any(code_of(cell) == "p" for cell in cells)


def _is_plain(code: str) -> bool:
    """Whether a result is more than one Latin letter."""
    return len(code) > 1 or not code.isascii()


def _guess(proposal: Proposal, columns: list[Column], failed_code: str | None) -> str:
    has_verdicts = any(_has_verdicts(column) for column in columns)
    for column in columns:
        is_titled = column.kind in (*_TITLED, "inspection", "start", "end") or column.title.check_time
        # Beside the lab's own verdicts, a column that is marked for every unit is a check that each went through.
        is_a_check = has_verdicts and not column.has_gaps and len(column.sample) > 2
        has_ticks = any(code_of(cell) in _TICKS for cell in column.sample)
        if has_ticks and not (is_titled or is_a_check or column.is_one_unit or _legend_says_ticks_pass(proposal)):
            return f"A tick in {column} was taken for a pass."
    if columns and (other := _other_code(columns[0], failed_code)):
        return f"The code {other} was taken for a unit that did not fail."
    return ""


def _has_verdicts(column: Column) -> bool:
    is_overall = spelling(column.text) in spellings("parts.total")
    return bool(column.sample) and (column.kind in ("state", "loose_state") or is_overall)


def _legend_says_ticks_pass(proposal: Proposal) -> bool:
    cells = (text_of(cell) for _, cells in first_rows(proposal.table.sheet) for cell in cells)
    meanings = (found for text in cells for found in re.findall(r"(\S) ?[=:：] ?(\w+)", text))
    return any(code_of(mark) in _TICKS and state_in_words(word) == "passed" for mark, word in meanings)
