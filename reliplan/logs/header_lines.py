"""The titles in a header of one line or of two."""

import re
from collections.abc import Sequence

from .cells import is_blank, is_clock_format, text_of
from .sheets import Cell, Row
from .states import state_in_words
from .titles import Title, read_title
from .vocabulary import is_measure, is_unit, plain, spelling, spellings


def is_second_line(top: Sequence[Cell], second: Sequence[Cell], time_unit: str | None) -> bool:
    """Whether a row finishes the titles above it, with their units or with "Planned" and "Actual"."""
    tops = [text_of(cell) for cell in top]
    pairs = [(tops[index] if index < len(tops) else "", text_of(cell)) for index, cell in enumerate(second)]
    own = [(above, text) for above, text in pairs if not is_blank(text) and text != above]
    if not own or sum(map(bool, tops)) < 2:
        return False
    if all(_is_a_unit(text, time_unit) for _, text in own):
        if all(text[0] in "([" and not state_in_words(text) for _, text in own):
            return True
        # A lone capital is more likely a unit's name or a state.
        return any(is_unit(plain(text), time_unit) and (len(text) > 1 or text.islower()) for _, text in own)
    spans = any(not above for above, _ in own) and len(own) > 1
    leaves_one = any(above and text in ("", above) for above, text in pairs)
    if not (spans and leaves_one):
        return False
    titles = [read_title(text, time_unit) for _, text in own]
    results = {title.kind for title, (_, text) in zip(titles, own, strict=True) if state_in_words(text)}
    are_titles = all(
        title.check_time or title.kind or not re.search(r"\d", text)
        for title, (_, text) in zip(titles, own, strict=True)
    )
    return are_titles and (results in (set(), {"passed", "failed"}) or _are_all_titles(own, titles))


def _are_all_titles(own: Sequence[tuple[str, str]], titles: Sequence[Title]) -> bool:
    """As "Tested, Failed" are: one is a result too, but a row of results would not hold the other."""
    return all(title.kind for title in titles) and not all(state_in_words(text) for _, text in own)


def _is_a_unit(text: str, time_unit: str | None) -> bool:
    word = plain(text.replace("%", " percent ")).split()[:1]
    return is_clock_format(plain(text)) or is_unit(plain(text), time_unit) or (bool(word) and is_measure(word[0]))


def titles_of(header: Sequence[Row], time_unit: str | None) -> list[tuple[str, Title]]:
    tops = [text_of(cell) for cell in header[0][1]]
    if len(header) == 1:
        return [(" ".join(text.split()), read_title(text, time_unit)) for text in tops]
    seconds = [text_of(cell) for cell in header[1][1]]
    width = max(len(tops), len(seconds))
    titles = []
    spanning = ""
    for top, second in zip(tops + [""] * (width - len(tops)), seconds + [""] * (width - len(seconds)), strict=True):
        spanning = top or spanning
        if is_blank(second) or second == top:
            titles.append((" ".join(top.split()), read_title(top, time_unit)))
        else:
            titles.append(_two_line_title(spanning, second, time_unit))
    return titles


def _two_line_title(top: str, second: str, time_unit: str | None) -> tuple[str, Title]:
    if _is_a_unit(second, time_unit) and spelling(second) not in spellings("titles.start"):
        second = f"({second.strip('()[]')})"
    text = " ".join(f"{top} {second}".split())
    joined, alone = read_title(text, time_unit), read_title(second, time_unit)
    only_groups = read_title(top, time_unit).kind in ("state", "loose_state", "inspection", "count", "")
    if not joined.check_time and (alone.check_time or (alone.kind and only_groups and not second.startswith("("))):
        return text, alone
    return text, joined
