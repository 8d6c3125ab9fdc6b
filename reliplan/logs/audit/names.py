"""Rows that were read as units, but whose names or numbers set them apart from the rest."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import chain, islice, permutations
from operator import attrgetter
from string import digits

from ...base.wording import brief
from ...model.event import Event, name_key
from ...model.log import Doubt, Log
from ..cells import is_error, text_of
from ..events import Body
from ..events.findings import about_cells
from ..proposal import Proposal
from ..remarks import has_a_control_word, stated_times, tells_of_trouble, tells_of_upset
from ..sheets import cell_name
from ..table import Column
from ..titles import read_title
from ..vocabulary import finder, plain, spelling

_NO_DIGITS = str.maketrans("", "", digits)


def doubts(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    events = body.events  # The log's names may have had their lot put before them.
    found = _spelt_two_ways(proposal)
    if proposal.has("unit") and not log.total_time:
        slips = chain(_odd_names(proposal, events), _annotated_names(proposal, events))
        found = chain(found, slips, _parts_of_one_unit(proposal), _prefixed_serials(proposal))
    return islice(found, 1)  # One slip in the names often shows in several ways.


def _odd_names(proposal: Proposal, events: Sequence[Event]) -> Iterator[Doubt]:
    column = proposal.roles["unit"][0]
    every_name = list(filter(None, map(attrgetter("unit"), events)))
    stems = {name.rstrip(digits) or name[0] for name in every_name}
    shapes = {stem.translate(_NO_DIGITS) for stem in stems}
    if (
        len(shapes) == 1
        and not any(stem.startswith(("0", "#")) for stem in stems)
        and not _is_padded_unevenly(every_name)
    ):
        return
    named = [event for event in events if event.unit and (event.row, column.index) not in proposal.ignored.cells]
    mostly_numbered = sum(event.unit not in shapes for event in named) >= max(2, 0.6 * len(named))
    names = {event.unit for event in named}
    has_others = not all(map(has_a_control_word, names))
    ended = {event.unit for event in events if event.state in ("failed", "removed")}
    stems_of = _marked_again(names, ended)
    strangers = set() if ended else _with_a_rare_word(names)
    first_spelt: dict[tuple[str, ...], str] = {}
    problems = {}
    for event in named:
        twin = first_spelt.setdefault(_parts(event.unit), event.unit)
        if event.state in ("failed", "removed"):
            continue
        if is_error(event.unit):
            problem = "is an error. Mend it"
        elif name_key(twin) != name_key(event.unit):
            problem = f'may be the same unit as "{brief(twin)}". Spell them alike if it is'
        elif stem := stems_of.get(event.unit):
            problem = f'may be the same unit as "{brief(stem)}". Spell them alike if it is'
        elif has_a_control_word(event.unit) and has_others:
            problem = "may be a control, or no unit that was on test. Delete the row if it is"
        elif tells_of_trouble(event.unit) or tells_of_upset(event.unit):
            problem = "is more than a name. Give each unit one name, and log what happened"
        elif mostly_numbered and event.unit in shapes and event.count == 1 and not _is_a_spare(event.unit):
            problem = "is unlike the other names, and may be a summary or no unit. Delete the row if it is"
        elif event.unit in strangers:
            problem = "is unlike the other names, and replaces no unit. Delete the row if it is not the product"
        else:
            continue
        problems[event.row] = f'says "{brief(event.unit)}", which {problem}'
    if problems:
        yield Doubt(about_cells(column, problems))


def _with_a_rare_word(names: Set[str]) -> set[str]:
    """The few that start with a word, as "PLUG-1" does among "IS-2201" and its likes."""
    worded = {name for name in names if re.match(r"[A-Za-z]{4}", name) and not _is_a_spare(name)}
    return worded if 10 * len(worded) <= len(names) else set()


def _is_a_spare(name: str) -> bool:
    return bool(finder("cells.replacement").search(plain(name)))


def _annotated_names(proposal: Proposal, events: Sequence[Event]) -> Iterator[Doubt]:
    """A good unit's name with something written after it: a time, another name, or a remark in any language."""
    column = proposal.roles["unit"][0]
    shapes = Counter(re.sub(r"\d+", "0", text_of(cell)) for cell in column.sample)
    usual = max(shapes, key=shapes.__getitem__, default="")
    for event in events[: len(column.sample)]:
        if event.state in ("failed", "removed") or (event.row, column.index) in proposal.ignored.cells:
            continue
        shape = re.sub(r"\d+", "0", event.unit)
        added = shape.removeprefix(usual) if "0" in usual and shape.startswith(usual) and event.count == 1 else ""
        is_a_remark = re.match(r"[\s(（/*→>+,;]", added) and not _is_a_spare(added)
        after_number = re.search(r"\d[\s(（@].*", event.unit)
        has_a_time = after_number and ("@" in after_number[0] or stated_times(after_number[0][1:]))
        is_a_phrase = " " not in usual and 4 * shapes[usual] > 3 * len(column.sample) and len(event.unit.split()) > 2
        if is_a_remark or has_a_time or (is_a_phrase and event.count == 1 and not _is_a_spare(event.unit)):
            yield Doubt(
                f'In row {event.row} of {column}, "{brief(event.unit)}" is more than a name. Give each unit one name '
                f'and its own rows, or add --ignore "cell {cell_name(event.row, column.index)}".'
            )
            return


def _parts_of_one_unit(proposal: Proposal) -> Iterator[Doubt]:
    """ "P01-top" and "P01-bottom" are one pouch. "1a" and "1b" are too, but under "Serial" may be two units."""
    column = proposal.roles["unit"][0]
    fewest_letters = 1 if column.kind == "thing" else 3
    nouns = re.fullmatch(r"(\w{4,}) ?[-/] ?(\w{4,})", column.text)
    # Under "Pouch/strip", "1-2" is a part of pouch 1. Under "Tray/unit" it is a unit.
    is_of_parts = nouns and all(read_title(noun, None).kind in ("", "thing") for noun in nouns.groups())
    part = rf"[A-Za-z]{{3,}}|[a-z]{{{fewest_letters},}}|[^\W\x00-\x7f]+"
    if is_of_parts:
        part += r"|(?<=\W)\d+"
    for first, name in _sharing(column, rf"\A(.*\d)[\W_]*(?:{part})\W?\Z"):
        yield Doubt(
            f'In {column}, "{brief(first)}" and "{brief(name)}" may be parts of one unit, and both were counted. '
            f'Give them one name if they are, or add --ignore "{column.label}".'
        )


def _prefixed_serials(proposal: Proposal) -> Iterator[Doubt]:
    """ "Inlet IS-101" and "Outlet IS-101" end in one serial number. "A-101" and "B-101" end only in a number."""
    column = proposal.roles["unit"][0]
    for first, name in _sharing(column, r"(?<=[\W_])([A-Za-z]{2,}-?\d{3,})$"):
        yield Doubt(
            f'In {column}, "{brief(first)}" and "{brief(name)}" end in one serial number, and both were counted. '
            f'Give them one name if they are one unit, or add --ignore "{column.label}".'
        )


def _sharing(column: Column, pattern: str) -> Iterator[tuple[str, str]]:
    """Pairs of different names in which the pattern's group finds the same text."""
    first_with: dict[str, str] = {}
    for name in map(text_of, column.sample):
        if found := re.search(pattern, name):
            first = first_with.setdefault(found[1], name)
            if name_key(first) != name_key(name):
                yield first, name


def _parts(name: str) -> tuple[str, ...]:
    """Its numbers and its words, which a change of script parts too."""
    return tuple(part.lstrip("0") for part in re.findall(r"\d+|[a-zß-ÿ]+|[^\W\da-zß-ÿ_]+", name[:100].casefold()))


def _marked_again(names: Set[str], ended: Set[str]) -> dict[str, str]:
    """Each name that starts or ends with another good unit's, as "S7-R" and "2611-S7" do, with that unit's."""
    good = {_parts(name): name for name in sorted(names - ended) if re.search(r"\d", name) and not _is_a_spare(name)}
    stems = {}
    for parts, name in good.items():
        for piece in (each for cut in range(1, len(parts)) for each in (parts[:cut], parts[cut:])):
            if piece in good:
                stems[name] = good[piece]
    return stems


def _is_padded_unevenly(names: Sequence[str]) -> bool:
    """As "SN-003" beside "SN-3" is."""
    # A pattern that starts with a plain 0 is found several times faster than one that looks behind first.
    return len(set(map(len, names))) > 1 and bool(re.search(r"0(?<!\d0)\d", " ".join(names)))


def _spelt_two_ways(proposal: Proposal) -> Iterator[Doubt]:
    """ "R2" and "Rig 2" are one name, and so are "2" and "SN-2". "A2" and "B2" are two."""
    if proposal.has("total_time"):
        return  # Names add no hours.
    for role in ("station", "unit", "lot"):
        for column in proposal.roles.get(role, ()):
            # Two series of names, such as A1 to A9 and AB1 to AB9, are no slip. A lab has too few stations for that.
            twins = _shortened_names(column, any_share=role == "station")
            if role == "station":
                twins = twins or _same_numbers(proposal, column)
            if role == "lot":
                twins = twins or _same_letters(column)
            if twins:
                yield Doubt(
                    f'In {column}, "{brief(twins[0])}" and "{brief(twins[1])}" may be the same. Spell them alike if '
                    "they are, and give them other numbers if they are not."
                )


def _same_letters(column: Column) -> tuple[str, str] | None:
    """As "L26-A" and "l26a" have."""
    first_spelt: dict[tuple[str, ...], str] = {}
    for name in dict.fromkeys(map(text_of, column.sample)):
        first = first_spelt.setdefault(_parts(name), name)
        if first.casefold() != name.casefold():
            return first, name
    return None


def _same_numbers(proposal: Proposal, column: Column) -> tuple[str, str] | None:
    """Two names of one number, such as "No. 1" and "Rig 1", among more stations than the plan has."""
    names = list({spelling(text_of(cell)): text_of(cell) for cell in column.sample}.values())
    if not 1 < proposal.needs.stations < len(names):
        return None
    for first, second in permutations([name for name in names[:100] if re.search(r"\d", name)], 2):
        is_one_series = list(map(str.isdigit, first)) == list(map(str.isdigit, second))  # As A1 and B1 are.
        if re.findall(r"[1-9]\d*", first) == re.findall(r"[1-9]\d*", second) and not is_one_series:
            return first, second
    return None


def _shortened_names(column: Column, any_share: bool) -> tuple[str, str] | None:
    """Two names that differ only in that the word beside the number is cut short in one."""
    by_number: dict[str, dict[str, str]] = defaultdict(dict)
    for name in dict.fromkeys(map(text_of, column.sample)):
        parts = re.fullmatch(r"(\D*)0*(\d.*?)([^\x00-\x7f]*)", spelling(name))
        if parts and not _is_a_spare(name):
            by_number[parts[2]][parts[1] + parts[3]] = name
    uses = Counter(word for names in by_number.values() for word in names)
    for names in by_number.values():
        for short, long in permutations(list(names)[:20], 2):
            rarer, commoner = sorted((uses[short], uses[long]))
            if long.startswith(short) and (any_share or not short or 2 * rarer <= commoner):
                return names[short], names[long]
    return None
