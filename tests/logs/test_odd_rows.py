"""A good row that is unlike the others, in a column that is not read. The sheets are made up."""

import re

import pytest
from sheets import plan


def sheet(**columns):
    """59 passes, with a further column for each function of the unit's number."""
    rows = [[f"A{number}", "Pass", *(cell(number) for cell in columns.values())] for number in range(1, 60)]
    return [["Serial", "Result", *columns], *rows]


def but(usual, odd, *numbers):
    return lambda number: odd if number in numbers else usual


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Vout (V)": lambda n: "0.02" if n == 40 else f"3.{29 + n % 3}"}, 'row 41, column "Vout (V)" is 0.02'),
        ({"電流 (mA)": lambda n: "480" if n == 3 else f"{50 + n % 2}"}, "is 480, where most good rows have about 5"),
        ({"Hold time (s)": but("30", "10", 41, 42, 43)}, "See also rows 43, 44."),
        ({"Test pressure (kPa)": but("300", "200", 58, 59)}, "is 200"),
        ({"Firing time (ms)": lambda n: "71.5" if n == 9 else f"{8 + n % 7}.{n % 10}"}, "is 71.5"),
        ({"Hold time (s)": lambda n: "10" if n > 40 else "30"}, "is 10"),
        ({"Pressure (kPa)": lambda n: "150" if n > 44 else "300"}, "is 150"),
        ({"Part number": but("IS-30", "IS-20", 7, 8)}, 'most rows have "IS-30"'),
        ({"Group": but("Product", "Reference standard", 1, 21)}, "a control"),
        ({"No.": lambda n: "Nominal" if n == 59 else str(n)}, "a summary"),
        ({"Remarks": but("", "one drop at hub after 22 s, wiped off", 41)}, "22 s"),
        ({"型番": but("IS-30", "IS-20", 59)}, "other product"),
        ({"Prüfer": but("QS-2", "steht aus", 58, 59)}, "filled in ahead"),
        ({"Leak (ml/min)": lambda n: "TBD" if n == 9 else f"0.{n}"}, "filled in ahead"),
        ({"Date": but("2026-02-03", "", 58, 59), "Operator": but("KL", "", 57, 58, 59)}, "From row 59 on"),
    ],
)
def test_an_odd_row_holds_and_the_cure_for_all_rows_works(columns, words):
    [hold] = plan("59").decide(sheet(**columns)).holds
    assert words in hold
    cure = re.findall('--ignore "([^"]*)"', hold)[-1]
    assert plan("59").decide(sheet(**columns), ignore=[cure]).outcome == "accept"


@pytest.mark.parametrize(
    "columns",
    [
        {"Leak (ml/min)": lambda n: f"{1.07**n:.2f}"},
        {"Leak (ml/min) max 5": but("1.0", "3.5", 4)},
        {"Hold time (s)": but("30", "90", 4)},
        {"Ambient (°C)": but("23", "19", 4)},
        {"Load (N)": lambda n: "100" if n % 2 else "200"},
        {"Leak (ml/min)": but("0.1", "0.3", 4)},
        {"Remarks": lambda n: "held for 30 s"},
        {"Level": but("1", "2", 4)},
        {"Model": lambda n: f"IS-{n % 3}0"},
        {"Operator": but("KL", "JM", 59), "Shift": but("1", "2", 59)},
        {"Reviewed by": lambda n: "pending"},
        {"Date": but("", "2026-02-03", 1, 30), "Operator": but("", "KL", 1, 30)},
        {"Date": lambda n: "2026-02-03", "Reviewed by": but("KL", "", 58, 59)},
    ],
)
def test_scatter_and_everyday_differences_do_not(columns):
    assert plan("59").decide(sheet(**columns)).holds == []


def test_a_unit_that_failed_may_have_any_value():
    rows = [[f"A{number}", 1000, "Pass", 3.3] for number in range(9)]
    earlier = [["B1", 500, "Pass", 1.2], ["B1", 900, "Fail", 0]]
    decision = plan("life, 1 failure").decide([["Serial", "Hours", "Result", "Vout (V)"], *rows, *earlier])
    assert decision.outcome == "accept"
