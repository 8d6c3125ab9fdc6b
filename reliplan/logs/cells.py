"""Reading one cell as text, a number or a time. A cell that could mean two things is refused."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

import attrs

from ..base.limits import LOT_SIZE
from ..base.wording import format_rounded
from ..spec.values import UNPRINTABLE
from .sheets import Cell
from .typed import is_a_unit, is_same_unit
from .vocabulary import plain, seconds_in, unit_name

DASHES = frozenset(["", "-", "--", "---", "–", "—", "―", "－", "/", "／", "dash"])
_BLANKS = DASHES | {"*", "na", "n/a", "n.a.", "nan", "none", "null", "#n/a"}
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]{3,8}[!?]|#+)|Err:\d+|=[A-Za-z(\[$].*")
_NUMBER = r"(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+[\d.,]*|[\d.,]*\d[.,]?)(?:[eE][+-]?\d{1,3})?"
_AMOUNT = re.compile(rf"({_NUMBER})\s*([^\W\d][^\d,]*)?,?\s*")
_CLOCK = re.compile(r"(?:(\d+) ?(?:days?|d),? *)?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SIMPLE = re.compile(r"[0-9]{1,15}([.,][0-9]{1,20})?")
_SHAPE = str.maketrans("23456789", "1" * 8)
_FORMS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}


class CellError(Exception):
    """What is wrong with a cell, and the cure. The reader adds the row and the column."""


class UnknownMarkError(CellError):
    """A number such as 1,234 cannot be read until the file's decimal mark is known."""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _BLANKS


def is_empty(cells: Sequence[Cell]) -> bool:
    """Whether these cells hold nothing but spaces and ruled lines."""
    return all(isinstance(cell, str) and not cell.strip("-=:_ \t\xa0") for cell in cells)


def is_error(cell: Cell) -> bool:
    """Whether a spreadsheet shows an error here, or a formula in place of its result."""
    return isinstance(cell, str) and cell.startswith(("#", "Err:", "=")) and bool(_ERROR.fullmatch(cell.strip()))


def text_of(cell: Cell) -> str:
    """The cell as text that is safe to print."""
    text = (format_rounded(cell, 15) if isinstance(cell, float) else str(cell)).strip()
    return text if text.isprintable() else UNPRINTABLE.sub(" ", text).replace("\u200b", "").strip()


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.fullmatch(rf"[-+−]?{_NUMBER}", tidy(str(cell)[:100])))


def tidy(text: str) -> str:
    """Without odd spaces, or the apostrophe and the ="..." with which spreadsheets guard text."""
    text = unicodedata.normalize("NFKC", text).replace("\u200b", "").strip()
    return re.sub(r"""^="(.*)"$|^'(.*?)'?$""", r"\1\2", text)


def marks_in(cell: Cell) -> set[str]:
    """The decimal mark that this cell proves, if it proves one."""
    return _marks(cell[:100].translate(_SHAPE)) if isinstance(cell, str) else set()


@lru_cache(maxsize=4096)
def _marks(shape: str) -> set[str]:
    found = re.match(_NUMBER, tidy(shape).lstrip("-+−"))
    digits = re.sub("[ '’]|[eE].*", "", found[0]) if found else ""
    fits = {mark for mark, form in _FORMS.items() if form.fullmatch(digits)}
    return fits if len(fits) == 1 else set()


@lru_cache(maxsize=256)
def _is_own(unit: str, time_unit: str) -> bool:
    return not unit or unit_name(unit) == unit_name(plain(time_unit))


@attrs.frozen
class Numbers:
    """Reads numbers. `decimals` says, for "." and ",", whether one before exactly three digits is a decimal mark."""

    time_unit: str
    decimals: dict[str, bool] = attrs.field(factory=dict)

    def _decimal(self, text: str) -> Decimal:
        digits, _, exponent = re.sub("[ '’]", "", text).lower().partition("e")
        fits = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
        if _EITHER.fullmatch(text):
            mark = text[-4]
            if mark not in self.decimals:
                whole, part = text.replace(mark, ""), f"{text}0"
                raise UnknownMarkError(f"may have a decimal mark or a thousands separator. Write {whole} or {part}.")
            fits = [mark if self.decimals[mark] else ".,".replace(mark, "")]
        elif _EITHER.fullmatch(digits):
            fits = [digits[-4]]  # Beside an exponent it can only be a decimal mark.
        if not fits:
            raise CellError("is not a number. Write it like 1234.5.")
        return Decimal(f"{digits.replace('.,'.replace(fits[0], ''), '').replace(',', '.')}e{exponent or 0}")

    def count(self, cell: Cell) -> int:
        if isinstance(cell, str) and cell.isascii() and cell.isdigit() and len(cell) < 8:
            return int(cell)
        text = tidy(str(cell))[:100]
        amount = None
        if isinstance(cell, float):
            amount = Decimal(cell)
        elif re.fullmatch(_NUMBER, text):
            amount = self._decimal(text)
        if amount is None or not 0 <= amount <= LOT_SIZE or amount % 1:
            raise CellError(f"is not a count. Write a whole number from 0 to {LOT_SIZE}.")
        return int(amount)

    def measured(self, cell: Cell, unit: str) -> float:
        """A number of either sign. If the cell names a unit, it must be this one."""
        if isinstance(cell, float) and math.isfinite(cell):
            return cell
        found = re.fullmatch(rf"([-+−]?) ?({_NUMBER}) ?([^\d\s.,].*)?", tidy(str(cell)[:100]))
        if found is None or (found[3] and not (is_same_unit(found[3], unit) or is_a_unit(found[3]))):
            raise CellError("is not a number. Write the value itself, and any remark under Note.")
        if found[3] and not is_same_unit(found[3], unit):
            raise CellError(f'is in "{found[3]}", but the spec has "{unit}". Convert it.')
        value = float(self._decimal(found[2]))
        if value > 1e100:
            raise CellError("is too large. Check it.")
        return -value if found[1] in ("-", "−") else value

    def converted(self, amount: Decimal, unit: str) -> Decimal:
        """An amount of some unit in the plan's unit."""
        if _is_own(unit, self.time_unit):
            return amount
        given, own = seconds_in(unit), seconds_in(plain(self.time_unit))
        if given and own:
            return amount * given / own
        raise CellError(
            f'is in "{unit}", but the plan is in {self.time_unit}. Write the times in {self.time_unit}, under a title '
            "that says so."
        )

    def time(self, cell: Cell, unit: str) -> float:
        """A time in the plan's unit. `unit` is the column's, if its header names one."""
        # Nearly every cell of a long log is a plain number in the plan's unit.
        plain_number = isinstance(cell, str) and _SIMPLE.fullmatch(cell) and _is_own(unit, self.time_unit)
        if plain_number and (not _EITHER.fullmatch(text := str(cell)) or self.decimals.get(text[-4])):
            return float(text.replace(",", "."))
        if isinstance(cell, datetime.timedelta):
            amount = self._duration(Decimal(repr(cell.total_seconds())), unit)
        elif isinstance(cell, str):
            amount = self._text(tidy(cell), unit)
        else:
            amount = self._bare(Decimal(repr(cell)), unit)
        if not 0 <= (value := float(amount)) <= 1e30 or not math.isfinite(value):
            raise CellError("is negative or too large. A time is how long the unit has been on test.")
        return value + 0.0

    def _duration(self, seconds: Decimal, unit: str) -> Decimal:
        if unit == "mm ss" and seconds >= 3600 and seconds % 60 == 0:
            raise CellError(
                "is hours and minutes to a spreadsheet, under a header that says mm:ss. Write it like 0:12:30."
            )
        return self.converted(seconds, "seconds")

    def _bare(self, amount: Decimal, unit: str) -> Decimal:
        if is_clock_format(unit):
            raise CellError(f'is a plain number under a header that says "{unit}". Write it like 12:30:00.')
        return self.converted(amount, unit)

    def _text(self, text: str, unit: str) -> Decimal:
        if re.match(r"[-−]\s*[\d.]", text):
            raise CellError("is negative. A time is how long the unit has been on test.")
        if len(text) < 100 and (clock := _CLOCK.fullmatch(text)):
            days, first, second, third = (Decimal((part or "0").replace(",", ".")) for part in clock.groups())
            in_hours = unit in ("h mm", "hh mm") or seconds_in(unit or plain(self.time_unit)) == 3600
            if clock[4] is None and not clock[1] and not in_hours:
                raise CellError("may be hours and minutes, or minutes and seconds. Write it like 12:30:00.")
            return self._duration(((days * 24 + first) * 60 + second) * 60 + third, unit)
        text = text.removeprefix("+")
        pieces = list(_AMOUNT.finditer(text)) if len(text) < 100 else []
        units = [plain(piece[2] or "") for piece in pieces]
        several = len(pieces) > 1 and all(map(seconds_in, units))
        if "".join(piece[0] for piece in pieces) != text or not (several or len(pieces) == 1):
            raise CellError(f"is not a time on test. Write a number of {self.time_unit}, not a date or a range.")
        if not units[0]:
            return self._bare(self._decimal(pieces[0][1]), unit)
        return sum(
            (self.converted(self._decimal(p[1]), name) for p, name in zip(pieces, units, strict=True)), Decimal()
        )


def is_clock_format(unit: str) -> bool:
    return bool(re.fullmatch("(hh? mm( ss)?)|mm ss", unit))
