"""Whether free text tells of something that the results should show. Remarks are harmless unless they do."""

import re
from functools import lru_cache

from .dates import is_date
from .states import code_of
from .vocabulary import WORDS, finder, leading_unit, plain, seconds_in, spellings

_CLAUSE_END = re.compile(r"[,;!\n，；。]|\.\s|\s-\s|\bbut\b")
_NONE_OF_MANY = re.compile(r"(?<![\d.,/])0 ?/ ?\d+")
_SURNAME = re.compile(r"\b[A-Z]\.? ?Ng\b|\bNg,? [A-Z]\b")  # Beside an initial, this is not NG.
_TEST_NAME = re.compile(f"{finder('remarks.sought').pattern} ?{finder('remarks.searches').pattern}")
_BACK_AT_WORK = finder("states.running", "states.passed", "cells.routine", "titles.start", after=" again")
_NO_REPEAT = re.compile(rf"{_BACK_AT_WORK.pattern}|\btoo (?:high|low|much|little|slow|fast|hot|cold|long|short|\w+y)\b")
_RATIO_NAME = re.compile(f"{finder('titles.failed').pattern} (?:per )?{finder('titles.tested').pattern}$")


def tells_of_trouble(text: str) -> bool:
    """True of "seal leak at 640 h", and not of "no leak" or "leak test done"."""
    text = _SURNAME.sub(" ", text)
    ticked = re.findall(r"[☑☒■✓✔] ?([^☐□]+)", text) if re.search("[☐□]", text) else None
    if ticked is not None:  # Of "☐ Accept ☑ Reject", only the ticked box says anything.
        return any(tells_of_trouble(choice) for choice in ticked)
    return is_a_failure(text) or _tells_of(text, "remarks.trouble")


def tells_of_inability(text: str) -> bool:
    """True of "would not key up", whatever it would not do; but not of "did not leak"."""
    said = plain(text[:5000])
    harms = finder("remarks.trouble", "remarks.upsets", "remarks.harms")
    denied = finder("remarks.inability", after=r" (\w+(?: \w+)?)").findall(said)
    return not all(map(harms.search, denied))


def is_a_failure(text: str) -> bool:
    """Whether the text is itself a failed result. A lone F may be anything."""
    return (len(text) > 1 or not text.isascii()) and WORDS.states.get(code_of(text)) == "failed"


def tells_of_upset(text: str, timed: bool = True) -> bool:
    """True of "replaced" or "power cut": not a failure, but not a plain run either."""
    if finder("remarks.beforehand").search(plain(text[:500])) and _tells_of(text, "remarks.fittings"):
        text = finder("remarks.fittings").sub("", plain(text[:500]))
    if timed and _tells_of(text, "remarks.pauses") and not finder("remarks.finished").search(plain(text[:500])):
        return True
    falls_short = re.search(r"\d", text) and _tells_of(text, "remarks.shortfalls")
    return bool(falls_short) or _tells_of(text, "remarks.upsets") or _tells_of_another_try(plain(text[:500]))


def _tells_of_another_try(said: str) -> bool:
    """True of "2nd pull" and "OK after reassembly", whatever was done; not of "2nd shift" or "OK after soak"."""
    if second := finder("remarks.second", after=r" ?(\w*)").search(said):
        harmless = finder("titles.harmless", "titles.lot", "titles.period", "titles.stage", "remarks.routine")
        return not harmless.match(second[1])
    if not (finder("remarks.after").search(said) and finder("remarks.passes").search(said)):
        return False
    expected = finder("remarks.routine", "remarks.tests", "parts.exposure", "titles.inspection", "titles.measurement")
    return not (expected.search(said) or stated_times(said))


def denies_trouble(text: str) -> bool:
    """True of "no visible defects", and not of "no leak test": it must say that much and nothing more."""
    said = plain(text[:200])
    denials = ("remarks.denied_by_word_before", "remarks.denied_by_word_after")
    is_all_known = not finder("remarks.trouble", "remarks.fillers", *denials).sub("", said).strip()
    is_denied = finder("remarks.trouble").search(said) and finder(*denials).search(said) and not tells_of_trouble(text)
    return is_all_known and bool(is_denied) and "?" not in text


def names_a_control(text: str) -> bool:
    """True of "Control" and "REF-2"."""
    return code_of(text).rstrip("0123456789") in spellings("cells.controls")


def has_a_control_word(name: str) -> bool:
    """True of "NEG-CTRL-1" and "Reference standard" too. In a remark such a word may mean anything."""
    return names_a_control(name) or any(map(names_a_control, re.findall(r"[^\W\d_]+", name[:100])))


@lru_cache(maxsize=1024)
def is_a_repair(text: str) -> bool:
    """True of "Repaired" and "Repaired and restarted": a word for a repair, and no others but routine ones."""
    said = plain(text[:100])
    rest = finder("cells.repair", "cells.routine", "parts.joining").sub("", said)
    return bool(finder("cells.repair").search(said)) and not rest.strip()


def _says_of_a_meter(text: str, word_list: str) -> bool:
    said = plain(text[:5000])
    return bool(finder(word_list).search(said) and finder("titles.meter", "titles.reading").search(said))


def says_a_meter_ran_on(text: str) -> bool:
    """True of "meter left on". A repair's reading may then be only a copy of its failure's."""
    return _says_of_a_meter(text, "remarks.ran_on")


def says_a_meter_reads_high(text: str) -> bool:
    return _says_of_a_meter(text, "remarks.reads_high")


def gives_a_first_reading(text: str) -> bool:
    """True of "The meters all read 200 h at the start", and not of "Meters set to 0 at the start, 5 Jan"."""
    if not _says_of_a_meter(text, "remarks.first_reading"):
        return False
    amounts = [*stated_times(text), *re.findall(r"(?<!\d[:,])(?<=[\s:,])\d[\d.,]*$", text.rstrip(". "))]
    ends_in_a_date = any(is_date(" ".join(text.split()[-words:])) for words in (1, 2, 3, 4))
    return any(re.search("[1-9]", amount) for amount in amounts) and (bool(stated_times(text)) or not ends_in_a_date)


def is_a_forecast(text: str) -> bool:
    return code_of(text) in spellings("cells.forecast")


def is_ditto(text: str) -> bool:
    return text in ('"', "''") or code_of(text) in spellings("cells.ditto")


def tells_of_more_failures(text: str) -> bool:
    """True of "failed twice" and "2 failures", in the row of one failure."""
    said = plain(text[:5000])
    failures = [word for word in said.split() if word == "failed"]
    counted = finder("titles.failed", before=r"(?<![a-z\d] )\b[2-9] (?:units )?").search(said)
    lists_reports = re.fullmatch(r"([A-Za-z]{2,}\W?)\d+(?:[,;/&+ ]+\1\d+)+", text.strip())  # As "FT-102, FT-107" does.
    return len(failures) > 1 or bool(
        lists_reports or counted or finder("remarks.repeats").search(_NO_REPEAT.sub("", said))
    )


def sounds_routine(text: str) -> bool:
    """True of "inspected at 500 h" and "all OK"."""
    return bool(finder("remarks.routine", "states.passed", "states.running").search(plain(text[:5000])))


def times_in(text: str) -> list[str]:
    """The times that a remark gives, unless it tells of a routine check. Something happened then, in any language."""
    # "Dropped out at 730 h, fine now" is not routine. "At 730 h, fine" is.
    clauses = [clause for clause in re.split(r"[,;，；]\s|\.\s|\bbut\b", text[:5000]) if len(clause.split()) > 4]
    return [time for part in dict.fromkeys([text[:5000], *clauses]) for time in _unexplained_times(part)]


def stated_times(text: str) -> list[str]:
    found = re.findall(r"(?<![\w.,])(\d[\d.,]*) ?([^\W\d_]+)", text[:5000])
    found += [(amount, word) for word, amount in re.findall(r"\bat (cycle|hour) (\d[\d,]*\d)", text[:5000].lower())]
    return [f"{amount} {unit}" for amount, word in found if (unit := leading_unit(plain(word), None))]


def gives_a_time_in_words(text: str) -> bool:
    """True of "waited a day and a half"."""
    found = finder("remarks.amounts", after=r"(?= (\w{3,})|([^\W\x00-\x7f]+))").findall(plain(text[:5000]))
    return any(seconds_in(word or leading_unit(joined, None)) for word, joined in found)


def _unexplained_times(text: str) -> list[str]:
    times = stated_times(text)
    if not times or sounds_routine(text):
        return []
    trouble = finder("remarks.trouble").search(plain(text))
    return [] if trouble and not tells_of_trouble(text) else times


@lru_cache(maxsize=4096)
def _tells_of(text: str, name: str) -> bool:
    words = finder(name)
    if not words.search(plain(text[:5000])):
        return False
    denied = False
    for clause in _CLAUSE_END.split(text[:5000].replace("・", "")):
        counted = _NONE_OF_MANY.sub("0", clause)
        said = _TEST_NAME.sub(" ", finder("remarks.calm").sub(" ", plain(counted)))
        if re.search(r"/|\bper\b", clause) and not re.search(r"\d", clause):
            said = _RATIO_NAME.sub(" ", said)  # As in "Fails / sample size".
        found = list(words.finditer(said))
        # In "no cracks, leaks or smoke" the denial runs on through the list.
        if denied and found and len(words.sub("", said).split()) <= 3 and not re.search(r"\d", said):
            continue
        if not all(_is_denied(said[: each.start()], said[each.end() :]) for each in found):
            return True
        denied = bool(found)
    return False


def _is_denied(before: str, after: str) -> bool:
    before = re.sub(" +", " ", finder("remarks.fillers").sub("", before))
    # A number after "no" makes it "No. 2", and a digit beside "0" makes it part of another number.
    denial_before = finder("remarks.denied_by_word_before", before=r"(?<!\d)", after=r"(?! ?\d)(?: ?[^\W\d]+){0,3} ?$")
    denial_after = finder("remarks.denied_by_word_after", before=r"^[^\sa-z\d]{0,5} ?", after=r"(?!\d| [a-z\d])")
    return bool(denial_before.search(before[-40:]) or denial_after.match(after))
