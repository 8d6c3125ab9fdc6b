"""Physical amounts on one scale, so that "3412 mV" can be compared with "3.4 V"."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

import attrs

from .cells import is_number, text_of
from .sheets import Cell
from .table import Column
from .vocabulary import is_measure, plain, seconds_in

SYMBOL = r"°?(?:deg(?:rees?)? ?)?(?P<unit>%|[kmc]?N[·⋅. -][cm]?m\b|[A-Za-zµμΩ]+(?:3(?=/))?(?:/[A-Za-z]+)?)"
_AMOUNT = re.compile(rf"(?<![A-Za-z\d.,±])(?<!± )(?P<value>\d{{1,9}}(?:[.,]\d{{1,2}})?) ?(?:± ?[\d.]+ ?)?{SYMBOL}")
_WITH_UNIT = re.compile(r"(-?\d[\d.,]*) ?([^\W\d]+|%)")
_PREFIXES = {"": 1.0, "p": 1e-12, "n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2, "k": 1e3, "M": 1e6, "G": 1e9}
_SI = ("V", "A", "W", "N", "Pa", "Ω", "Hz", "m", "g", "L", "l", "s", "bar", "J")
_SAME_AS = {
    "bar": ("pa", 1e5),
    "psi": ("pa", 6894.76),
    "lbf": ("n", 4.44822),
    "ozf": ("n", 0.278014),
    "kgf": ("n", 9.80665),
    "gf": ("n", 0.00980665),
    "m3": ("l", 1000.0),
}


@attrs.frozen
class Unit:
    base: str
    """What all units of one quantity share, such as "v" for V and mV."""
    size: float = 1.0


@attrs.frozen
class Amount:
    base: str
    value: float
    """In the base unit."""
    text: str


@lru_cache(maxsize=1024)
def unit_of(symbol: str) -> Unit | None:
    """Letter case matters in a prefix: mV is not MV."""
    top, slash, per = unicodedata.normalize("NFKC", symbol).partition("/")
    top = re.sub(r"(?<=V)(?:DC|dc|AC|ac)$|(?<=psi)g$|(?<=bar)g$", "", top)
    top = re.sub(r"N[·⋅. -]m$", "Nm", top)
    if torque := re.fullmatch(r"N[·⋅. -]?([cm])m", top):
        return Unit("nm", _PREFIXES[torque[1]])
    base, size = plain(top.replace("%", "percent")), 1.0
    for prefix, factor in _PREFIXES.items():
        if top.startswith(prefix) and top[len(prefix) :] in _SI:
            base, size = plain(top[len(prefix) :]), factor
            break
    if seconds := seconds_in(base):
        base, size = "s", size * seconds
    elif not is_measure(base) and base not in _SAME_AS:
        return None
    base, factor = _SAME_AS.get(base, (base, 1.0))
    if seconds := seconds_in(plain(per)):
        per, size = "s", size / seconds
    return Unit(base + slash + plain(per), size * factor)


def unit_in_title(title: str) -> Unit | None:
    """As in "Vout (mV)", "Error [% FS]" or "Bias V"."""
    text = unicodedata.normalize("NFKC", title)
    found = re.search(rf"[(\[] ?{SYMBOL}", text) or re.search(rf"[ _]{SYMBOL}$", text)
    return unit_of(found["unit"]) if found else None


def amounts_in(text: str) -> Iterator[Amount]:
    for found in _AMOUNT.finditer(unicodedata.normalize("NFKC", text[:1000])):
        if unit := unit_of(found["unit"]):
            yield Amount(unit.base, float(found["value"].replace(",", ".")) * unit.size, found[0])


def unit_after(cell: Cell) -> str:
    """The physical unit of a cell such as "0.83 sccm"."""
    found = _WITH_UNIT.fullmatch(text_of(cell))
    unit = plain(found[2].replace("%", "percent")) if found else ""
    return unit if is_measure(unit) else ""


def number_in(cell: Cell) -> float | None:
    if unit_after(cell):
        cell = _WITH_UNIT.sub(r"\1", text_of(cell))
    try:
        return float(text_of(cell).replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None


def unit_of_column(column: Column) -> Unit | None:
    """From its title or, as in "0.83 sccm", from its cells."""
    in_cells = filter(None, (_WITH_UNIT.fullmatch(text_of(cell)) for cell in column.sample))
    return unit_in_title(column.text) or next((unit_of(found[2]) for found in in_cells), None)
