"""The worksheets on which an operator turns a meter's reading into time on test."""

import math

from ..model.procedure import Table

TITLE = "Meters"
_SUM = "Time on test = meter now − meter at the start − lost time."
_OWN_CLOCKS = (
    f"{_SUM} Lost time is all that the meter has gained while the test conditions were not met. A fresh unit has a "
    "new start, and no lost time yet. For a unit that is found failed, read the meter when you find it or, if it "
    "was off the test by then, use its reading when it came off. Copy this table for more rows. The example is made up."
)
_STATIONS = (
    f"{_SUM} Lost time is all that the meter has gained while the test conditions were not met, or no working unit "
    "was on test. A unit that has failed is no working unit until it is repaired, even if it works again. Copy this "
    "table for each check."
)
_FOUND_FAILED = (
    "The examples are made up. Here is one for a failure found at a check: two stations had 100 each at the last "
    "check, and now show 130, but one has failed. It was last seen working at 200. The total now is 100 + 130 = 230, "
    "and its station has lost 30."
)
_MOST_STATIONS_ACROSS = 10
_MOST_STATIONS = 48
_BLANK_ROWS = 3


def for_own_clocks(unit: str) -> Table:
    columns = ["Meter", "Meter at the start", "Lost time so far", "Meter now", f"Time on test ({unit})"]
    return Table(columns, [["Example", 5200, 30, 5730, 500], *[[""] * 5] * _BLANK_ROWS], TITLE, _OWN_CLOCKS)


def by_station(stations: int) -> list[Table]:
    """A column for each station's meter, in as many tables as the page needs."""
    shown = range(1, min(stations, _MOST_STATIONS) + 1)
    across = math.ceil(len(shown) / math.ceil(len(shown) / _MOST_STATIONS_ACROSS))
    parts = [shown[start : start + across] for start in range(0, len(shown), across)]
    note = f'{_STATIONS} The total time is the sum of the {stations} stations\' "Time on test". {_FOUND_FAILED}'
    if stations == 1:
        note = f"{_STATIONS} The last row is the total time. The example is made up."
    first, *others = parts
    return [_stations_table(first, TITLE, note), *(_stations_table(part) for part in others)]


def _stations_table(stations: range, title: str = "", note: str = "") -> Table:
    worked = {"Meter now": 5730, "At the start": 5200, "Lost so far": 30, "Time on test": 500}
    rows = [[label, example, *[""] * len(stations)] for label, example in worked.items()]
    return Table(["Station", "Example", *map(str, stations)], rows, title, note)
