"""A sheet that shows another test than the one that the spec asks for. The sheets are made up."""

import pytest
from builders import design, example
from sheets import plan, table

import reliplan


def test_a_plan_for_one_lot_holds_a_log_of_two():
    """The example needs 10 passes from its lot of 20."""
    rows = [["Lot", "Serial", "Result"], *([2602 + (number > 5), f"A{number}", "Pass"] for number in range(10))]
    assert "one lot of 20" in example("finite-lot").decide(rows).holds[0]
    assert example("finite-lot").decide(rows, ignore=["Lot"]).outcome == "accept"
    assert plan("pass").decide(rows).outcome == "accept"


def test_a_second_stage_needs_fresh_units():
    """The example has 24 units, and 23 more after one failure."""
    first = [[f"S{number}", 1, 500, "Fail" if number == 24 else "Pass"] for number in range(1, 25)]
    second = [[f"S{number}", 2, 500, "Pass"] for number in range(1, 24)]
    decision = example("two-stage").decide([["Serial", "Stage", "Hours", "Result"], *first, *second], elapsed=500)
    assert (decision.outcome, "needs fresh units" in decision.holds[0]) == ("hold", True)


@pytest.mark.parametrize(
    ("profile", "outcome"),
    [
        ("-40 / +85 °C", "hold"),
        ("0℃～100℃", "hold"),
        ("−40 °C to +125 °C", "accept"),
        ("-55/125C", "accept"),
        ("room at 15 to 35 °C", "accept"),
    ],
)
@pytest.mark.parametrize("in_a_column", [False, True])
def test_a_cycle_must_have_the_specs_swing(profile, outcome, in_a_column):
    cycled = design(
        "demonstration",
        {
            "time_unit": "cycles",
            "requirement": {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8},
            "life": {"shape": 2},
            "test": {"units": 3},
            "acceleration": {"model": "coffin-manson", "exponent": 2, "use_swing": 40, "test_swing": 165},
        },
    )
    rows = table("Serial,Cycles,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    if in_a_column:
        rows = [[*row, profile if place else "Profile"] for place, row in enumerate(rows)]
    else:
        rows.insert(0, ["Profile:", profile])
    assert cycled.decide(rows).outcome == outcome


@pytest.mark.parametrize(("force", "outcome"), [(71, "hold"), (59, "accept")])
def test_a_good_unit_keeps_the_limit_in_the_definition_of_a_failure(force, outcome):
    """In the example, a latch has failed if it needs more than 60 N to open."""
    rows = [[f"L{number}", 118000, "Pass", force if number == 11 else 37 + number] for number in range(1, 13)]
    decision = example("demonstration").decide([["Serial", "Cycles", "Result", "Opening force (N)"], *rows])
    assert decision.outcome == outcome


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        ("50000,removed,1 | 118000,running,11 | 118000,running,11 | 90000,running,1", "hold"),
        ("118000,running,6 | 118000,running,6", "accept"),
        ("50000,running,12 | 118000,running,12", "accept"),
    ],
)
def test_an_accept_may_not_rest_on_a_group_that_was_reported_twice(rows, outcome):
    """The example needs 12 units at 118000 cycles."""
    assert example("demonstration").decide(table(f"time,state,count | {rows}")).outcome == outcome


@pytest.mark.parametrize("title", ["No.", "Date"])
@pytest.mark.parametrize(("failed", "outcome"), [(1, "hold"), (25, "accept")])
def test_the_newest_row_may_not_come_first_where_the_order_decides(title, failed, outcome):
    """The example rejects if the very first unit fails, and accepts 50 units with one later failure."""
    labels = {"No.": str, "Date": lambda number: f"2026-03-02 10:{number:02}"}[title]
    rows = [[labels(number), "Fail" if number == failed else "Pass"] for number in range(50, 0, -1)]
    assert example("attribute-sequential").decide([[title, "Result"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    ("line", "outcome"), [("LSL (N),12.5", "hold"), ("Lower limit:,10 N", "accept"), ("Minimum,14.1", "accept")]
)
def test_a_sheet_may_not_state_a_stricter_limit_than_the_spec(line, outcome):
    """The example's lower limit is 10 N."""
    rows = [[number, 14 + number / 10] for number in range(1, 31)]
    assert example("variables").decide([line.split(","), ["Sample", "Seal strength (N)"], *rows]).outcome == outcome


def test_a_title_that_gives_the_times_in_another_unit_is_not_passed_over():
    rows = table("DM-4 cycling: elapsed time in hours (2 h per cycle) | Serial,Time,Result | A1,200000,Pass")
    with pytest.raises(reliplan.LogError, match="speaks of hours"):
        example("demonstration").decide(rows)


def test_rows_of_another_product_than_the_specs_hold_however_many_they_are():
    rows = [[f"L{number}", 118000, "Pass", "DL-7" if number < 5 else "DL-70"] for number in range(12)]
    assert "spec is for" in example("demonstration").decide([["Serial", "Cycles", "Result", "Model"], *rows]).holds[0]


@pytest.mark.parametrize(("distinct", "outcome"), [(15, "hold"), (30, "accept")])
def test_measurements_that_were_pasted_twice_are_held_under_a_title_in_two_languages(distinct, outcome):
    rows = [[n + 1, f"2026-03-02 10:{n % distinct:02}:17", 14 + n % distinct / 10] for n in range(30)]
    assert example("variables").decide([["No.", "Timestamp", "强度 Seal strength (N)"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    ("family", "note", "outcome"),
    [
        ("demonstration", "opening force 74 N", "hold"),
        ("demonstration", "opening force 44 N", "accept"),
        ("demonstration", "held 500 N, OK", "accept"),
        ("mtbf-fixed", "Ausgang 0 V, Sicherung neu", "hold"),
        ("mtbf-fixed", "Ausgang 12,1 V", "accept"),
    ],
)
def test_a_remark_may_not_quote_a_value_that_is_a_failure(family, note, outcome):
    """A latch has failed above 60 N, and a power supply outside 11.4 to 12.6 V."""
    rows = [[f"U{number}", 118000, "running", note if number == 3 else ""] for number in range(12)]
    assert example(family).decide([["Serial", "Time", "Result", "Note"], *rows]).outcome == outcome


def test_that_limit_may_be_for_another_measurement_in_the_same_unit():
    rows = [[f"L{number}", 118000, "Pass", 40 + number, 55 + number] for number in range(1, 13)]
    titles = ["Serial", "Cycles", "Result", "Opening force (N)", "Closing force (N)"]
    assert example("demonstration").decide([titles, *rows]).outcome == "accept"
