"""Proposing the columns that say how many units a row stands for, and how many of them failed."""

import difflib
import re
from itertools import pairwise

from ..blank import is_our_title
from ..cells import is_number, text_of
from ..proposal import Proposal
from ..states import code_of
from ..table import Column
from ..vocabulary import finder, plain, spelling
from .names import distinct


def propose(proposal: Proposal) -> None:
    _propose_failures(proposal)
    if proposal.checks:
        for role, kinds in (("tested", ("tested", "count", "loose_count")), ("passed", ("passed",))):
            proposal.assign(role, [column for column in proposal.free(*kinds) if column.title.check_time])
    if proposal.has("suspension_time"):
        proposal.assign_only("passed", proposal.free("suspensions"))
    has_tested = proposal.free("tested", "count", "loose_count", "total") or proposal.has("tested")
    if proposal.has("failures") or has_tested:
        proposal.assign_only("passed", proposal.free("passed"))
    if not proposal.has("count", "tested"):
        _propose_size(proposal)
    _check_spelling(proposal)


def propose_at_checks(proposal: Proposal) -> None:
    """Whole numbers under the times of checks, beside a lot's size, count its failures or the units that are left."""
    sizes = [column for column in proposal.free("tested", "count") if not column.title.check_time]
    columns = [column for column in proposal.free("", "passed") if column.title.check_time]
    cells = [text_of(cell) for column in columns for cell in column.sample]
    has_others = proposal.checks or any(column.title.check_time for column in proposal.free("state"))
    if has_others or proposal.free("failed") or not (sizes and cells and all(map(str.isdecimal, cells))):
        return
    if all(column.kind == "passed" for column in columns):
        proposal.assign("passed", columns)
    elif 2 * cells.count("0") > len(cells):
        proposal.assign("failures", columns)
    elif set(map(text_of, sizes[0].sample)) & set(cells):
        proposal.assign("passed", columns, "The numbers under each check were taken for the units that passed it.")


def is_row_number(column: Column) -> bool:
    codes = [code_of(cell) for cell in column.sample]
    if len(codes) < 2 or not all(code.isdecimal() for code in codes):
        return False
    if len(codes) == 2 and int(codes[0]) > 1:
        return False
    return all(int(second) == int(first) + 1 for first, second in pairwise(codes))


def _propose_failures(proposal: Proposal) -> None:
    if proposal.has("state"):
        proposal.pass_over([column for column in proposal.free("failed") if _numbers_failures(column)], "cause")
    columns = proposal.free("failed") or ([] if proposal.has("state") else proposal.free("failures_so_far"))
    if all(column.title.check_time for column in columns):
        proposal.assign("failures", columns)
    else:
        proposal.assign_only("failures", [column for column in columns if column.is_mostly_numbers])
    column = proposal.one("failures")
    if column and "failures" not in proposal.given.columns and _may_be_running_total(proposal, column):
        raise proposal.refusal(
            f"{column} may be a running total. "
            'Name it "cumulative failures" if it is, or "failures" if each row has its own.'
        )


def _numbers_failures(column: Column) -> bool:
    """As "Failure no." over 1, 2, 3 does."""
    is_a_number = finder("parts.naming", after="$").search(plain(column.text.replace("#", " no")))
    return bool(is_a_number) and is_row_number(column)


def _may_be_running_total(proposal: Proposal, column: Column) -> bool:
    counts = [int(code) for code in map(code_of, column.sample) if code.isdecimal()]
    says_total = column.kind == "failed" and (
        finder("parts.total").search(plain(column.text)) or _numbers_failures(column)
    )
    never_falls = counts == sorted(counts) and sum(map(bool, counts)) > 1
    return bool(says_total) and never_falls and not proposal.has("unit", "station", "lot")


def _propose_size(proposal: Proposal) -> None:
    counts_results = proposal.has("failures", "passed") and not proposal.has("suspension_time")
    kinds = ("tested", "count", "total", "loose_count") if counts_results else ("count", "tested", "loose_count")
    # "Units" over V and mA, or over anything else but numbers, is no count.
    proposal.pass_over(
        (c for c in proposal.free("loose_count") if c.sample and not any(map(is_number, c.sample))), "setting"
    )
    # Nor is one that is mostly 0 beside results: it counts something else, which the audit asks about.
    if proposal.has("state") and proposal.has("unit"):
        proposal.pass_over(filter(_is_mostly_zero, proposal.free("count", "loose_count")), "harmless")
    rivals = next((found for kind in kinds if (found := proposal.free(kind))), [])
    if rivals and rivals[0].kind == "loose_count" and is_row_number(rivals[0]):
        if not proposal.has("unit"):
            raise proposal.refusal(
                f'{rivals[0]} may count the units or number them. Name it "count" if each row stands for that many '
                'units, or "unit" if it numbers them.'
            )
        proposal.pass_over(rivals, "harmless")
    elif rivals:
        proposal.assign_only("tested" if counts_results else "count", rivals, _guess(proposal, rivals[0]))


def _is_mostly_zero(column: Column) -> bool:
    zeros = sum(code_of(cell) == "0" for cell in column.sample)
    return 2 * zeros > len(column.sample) and column.text != "count"


def _guess(proposal: Proposal, column: Column) -> str:
    if {code_of(cell) for cell in column.sample} <= {"0", "1"}:
        return ""
    name, failures = proposal.one("unit"), proposal.one("failures")
    is_our_sheet = name is not None and is_our_title(name.text, "unit") and is_our_title(column.text, "count")
    if name and name.kind == "harmless" and column.kind == "tested" and failures:
        return ""  # As under "Carton no.", whose units were drawn from it.
    if name and not is_our_sheet and not _numbers_samples(name, column) and _names_single_units(name, column):
        return f"It was taken for a number of units, although {name} names them one by one."
    if column.kind == "loose_count" and distinct(column) == 1 < len(column.sample) and not failures:
        return "It was taken for a number of units, although it never varies."
    if failures and proposal.needs.total_time and not proposal.has("lot", "total_time"):
        return "Each of that many units was taken to have run the row's time."
    is_flag = failures is not None and {code_of(cell) for cell in failures.sample} == {"0", "1"}
    if is_flag and column.kind != "tested" and not proposal.has("lot", "state", "passed"):
        return f"It was taken for the units tested, but the 1 in {failures} may mean that all of them failed."
    return ""


def _numbers_samples(name: Column, size: Column) -> bool:
    """As in "Sample, Tested, Failed", where sample 1 is the first that was drawn, of many units."""
    is_a_size = size.kind == "tested" and not finder("parts.runs").search(plain(size.text))
    is_numbered = [code_of(cell) for cell in name.sample] == [str(place + 1) for place in range(len(name.sample))]
    return is_a_size and is_numbered and bool(finder("parts.groups").search(plain(name.text)))


def _names_single_units(name: Column, count: Column) -> bool:
    """False where the rows for several units have no name, or one such as "A1-A20"."""
    singles = [cell for cell in name.sample if not re.search(r"\d\D*(?:[-–~,]|\.\.| to )\D*\d", text_of(cell))]
    ones = [cell for cell in count.sample if code_of(cell) == "1"]
    rows_of_one = len(ones) + (len(name.sample) if count.has_gaps and name.has_gaps else 0)
    return len(singles) > rows_of_one


def _check_spelling(proposal: Proposal) -> None:
    """A misspelling of one of our own titles is no unknown column: to pass it over would change the verdict."""
    for role in ("count", "last_ok", "stage") if proposal.needs.timed else ("count",):
        for column in proposal.free(""):
            scrambled = sorted(spelling(column.text)) == sorted(spelling(role))
            close = difflib.get_close_matches(plain(column.text), [plain(role)], cutoff=0.86)
            if proposal.is_open(role) and (scrambled or close):
                raise proposal.refusal(
                    f'{column} may be the {role} column. Name it "{role}" if it is, or add --ignore "{column.label}".'
                )
