"""A sheet that shows another test than the one that the spec asks for. The sheets are made up."""

import pytest
from builders import SPECS, design, example
from sheets import plan, table, workbook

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


def latches(title, usual, odd):
    rows = [[f"L{number}", 118000, "Pass", 600 + 7 * number, odd if number == 7 else usual] for number in range(1, 13)]
    return [["Serial", "Cycles", "Result", "Holding force (N)", title], *rows]


@pytest.mark.parametrize(
    ("title", "usual", "odd", "outcome"),
    [
        ("Opening force (N)", 55, 62, "hold"),
        ("Opening force (kN)", 0.055, 0.062, "hold"),
        ("Opening force (lbf)", 12.5, 14, "hold"),  # 14 lbf is 62.3 N.
        ("Opening force (lbf)", 12.5, 13, "accept"),
        ("Spring preload (N)", 55, 62, "accept"),
    ],
)
def test_the_definitions_limit_is_kept_in_any_unit_and_beside_other_measurements(title, usual, odd, outcome):
    assert example("demonstration").decide(latches(title, usual, odd)).outcome == outcome


def written(**document):
    return design("attribute", {"requirement": {"reliability": 0.8, "confidence": 0.9}, "document": document})


def eleven(title, usual, odd=None):
    rows = [[f"A{number}", "Pass", usual if odd is None or number != 5 else odd] for number in range(1, 12)]
    return [["Serial", "Result", title], *rows]


@pytest.mark.parametrize(
    ("definition", "title", "usual", "odd"),
    [
        ("It does not fire within 50 ms.", "Delay (s)", 0.047, 0.053),
        ("The output is outside 3.2 to 3.4 V.", "Vout (mV)", 3350, 3412),
        ("It is off by more than 1% of full scale.", "Error (% FS)", -0.9, -1.07),
    ],
)
def test_a_limit_may_be_a_time_a_range_or_an_error_either_way(definition, title, usual, odd):
    judge = written(failure_definition=definition).decide
    assert judge(eleven(title, usual)).outcome == "accept"
    assert "beyond the limit" in judge(eleven(title, usual, odd)).holds[0]


@pytest.mark.parametrize(
    ("title", "cell", "outcome"),
    [
        ("Hold time (s)", 15, "hold"),
        ("Hold time (min)", 0.5, "accept"),
        ("Pressure (bar)", 2, "hold"),
        ("Pressure (psi)", 43.5, "accept"),  # 300 kPa.
        ("Pressure drop (kPa)", 0.4, "accept"),
        ("Conditions", "300 kPa, 10 s", "hold"),
        ("Remarks", "300 kPa, 30 s", "accept"),
        ("Bias (V)", 3.6, "hold"),
        ("Vout (V)", 3.3, "accept"),
        ("Width (mm)", 15, "accept"),
    ],
)
def test_a_setting_must_reach_the_one_in_the_procedure(title, cell, outcome):
    text = {
        "conditions": ["Bias at 5.5 V, and pull at 250 mm a minute."],
        "failure_definition": ["A drop falls within 30 seconds at 300 kPa.", "The output is outside 3.2 to 3.4 V."],
    }
    assert written(**text).decide(eleven(title, cell)).outcome == outcome


@pytest.mark.parametrize(
    ("line", "outcome"),
    [("Tested at 30 kPa", "hold"), ("Tested at 3 bar", "accept"), ("Ambient pressure: 101 kPa", "accept")],
)
def test_so_must_one_in_a_title(line, outcome):
    assert written(conditions=["Hold 300 kPa."]).decide([[line], *eleven("Operator", "QA-7")]).outcome == outcome


@pytest.mark.parametrize(("low", "high", "outcome"), [(0, 100, "hold"), (-40, 125, "accept")])
def test_a_swing_may_stand_in_two_columns(low, high, outcome):
    rows = [[f"M{number}", low, high, 1158, "Pass"] for number in range(1, 13)]
    cycled = reliplan.design(SPECS / "jobs" / "thermal-cycle.toml")
    assert cycled.decide([["Serial", "Tmin (°C)", "Tmax (°C)", "Cycles", "Result"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Data sheet - Luer connector leak", "accept"),
        ("Luer connector leak verification, lot 26", "accept"),
        ("Connector leak", "hold"),
    ],
)
def test_the_tests_own_name_tells_of_no_failure(line, outcome):
    judge = written(title="Luer connector leak verification").decide
    assert judge([[line], *eleven("Operator", "QA-7")]).outcome == outcome


@pytest.mark.parametrize(
    ("title", "odd", "outcome"), [("Fired?", "Yes", "accept"), ("Fired?", "No", "hold"), ("Misfired?", "Yes", "hold")]
)
def test_a_yes_to_what_the_definition_asks_of_a_unit_is_harmless(title, odd, outcome):
    assert written(failure_definition="It does not fire.").decide(eleven(title, "Yes", odd)).outcome == outcome


def test_a_rate_is_converted_too():
    """1030 L/h is 17.2 L/min."""
    decision = written(failure_definition="Flow below 18 L/min.").decide(eleven("Flow (L/h)", 1150, 1030))
    assert "beyond the limit of 1080" in decision.holds[0]


@pytest.mark.parametrize(("fahrenheit", "outcome"), [(125, "hold"), (257, "accept")])
def test_so_is_a_temperature(fahrenheit, outcome):
    rows = [["Lot", "Temperature (°F)", "Hours", "Tested", "Failed"], ["A", fahrenheit, 1000, 231, 0]]
    assert reliplan.design(SPECS / "jobs" / "hot-life.toml").decide(rows).outcome == outcome


def test_a_range_that_one_column_keeps_is_not_for_another_that_mostly_lies_outside_it():
    rows = [[*row, 9.51 if place == 3 else 9.4] for place, row in enumerate(eleven("Pop (bar)", 10))]
    rows[0][-1] = "Reseat (bar)"
    assert written(failure_definition="It opens below 9.5 bar or above 10.5 bar.").decide(rows).outcome == "accept"


@pytest.mark.parametrize(("tare", "outcome"), [(2.5, "hold"), (0, "accept")])
def test_a_tare_may_have_to_come_off_measured_values(tare, outcome):
    rows = [[f"S{number}", 14 + number % 3 / 10, tare] for number in range(1, 31)]
    assert example("variables").decide([["Sample", "Seal strength (N)", "Tare (N)"], *rows]).outcome == outcome


@pytest.mark.parametrize(
    ("definition", "title", "cell", "outcome"),
    [
        ("The latch does not hold 500 N, or needs more than 60 N to open.", "Holding force (N)", 450, "hold"),
        ("The latch does not hold 500 N, or needs more than 60 N to open.", "Holding force (N)", 550, "accept"),
        ("The latch does not hold 500 N, or needs more than 60 N to open.", "Opening force (N)", 65, "hold"),
        ("It opens below 9.5 bar or above 10.5 bar, or leaks at 9 bar.", "Opening pressure (psig)", 154, "hold"),
        ("It opens below 9.5 bar or above 10.5 bar, or leaks at 9 bar.", "Leak test pressure (bar)", 9, "accept"),
        ("Light output below 70% of its first reading.", "Output lost (%)", 5, "accept"),
    ],
)
def test_every_row_may_be_beyond_a_limit_that_names_its_column(definition, title, cell, outcome):
    assert written(failure_definition=definition).decide(eleven(title, cell)).outcome == outcome


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Display set to ozf", "hold"),
        ("Load cell: 50 lbf", "accept"),
        ("Sample: 10 pouches, three strips cut from each", "hold"),
        ("Sample: 10 pouches from each lot", "accept"),
    ],
)
def test_a_line_may_show_that_the_values_are_not_what_the_plan_needs(line, outcome):
    rows = [[f"S{number}", 14 + number % 3 / 10] for number in range(1, 31)]
    assert example("variables").decide([[line], ["Sample", "Seal strength"], *rows]).outcome == outcome


def test_the_hours_of_all_units_are_not_each_units_own():
    sheet = table("Lot,Device hours,Tested,Failed | A,38500,231,0")
    assert "Divide" in plan("lots").decide(sheet, mapping={"columns": {"time": "Device hours"}}).holds[0]


@pytest.mark.parametrize("title", ["シール強度 (N)", "Peak load (N)"])
def test_the_only_measurement_in_the_specs_unit_is_the_value(title):
    rows = [[f"S{number}", 14 + number % 3 / 10, 22 + number % 2] for number in range(1, 31)]
    sheet = [["Speed", "250 mm/min"], ["Sample", title, "Temperature (°C)"], *rows]
    assert example("variables").decide(sheet).outcome == "accept"
    sheet[1][2] = "Force (lbf)"
    with pytest.raises(reliplan.LogError, match="one column for"):
        example("variables").decide(sheet)


@pytest.mark.parametrize(("odd", "outcome"), [(8627, "accept"), (4100, "hold")])
def test_a_count_of_what_the_conditions_ask_for_is_harmless_if_all_units_share_it(odd, outcome):
    judge = written(conditions=["Power the boards, with the self-test looping."]).decide
    assert judge(eleven("Self-test loops", 8638, odd)).outcome == outcome


@pytest.mark.parametrize(
    ("remark", "outcome"),
    [
        ("One bead of water landed on the blotter during the hold", "hold"),
        ("Water tank refilled", "accept"),
        ("No water on the blotter at the end of the hold", "accept"),
        ("Kept back for the display case in the front lobby", "accept"),
    ],
)
def test_a_story_about_what_the_procedure_names_is_held(remark, outcome):
    judge = written(failure_definition="A drop falls within 30 seconds.", conditions=["Test with water."]).decide
    assert judge(eleven("Remarks", "", remark)).outcome == outcome


def test_a_cover_sheet_is_held_to_the_procedures_settings_too(tmp_path):
    path = workbook(tmp_path / "log.xlsx", Log=eleven("Operator", "QA-7"), Info=[["Regulator:", "30 psig"]])
    assert written(conditions=["Hold 300 kPa."]).decide(path).outcome == "hold"
    assert written(conditions=["Hold 200 kPa."]).decide(path).outcome == "accept"


def resistances(title, odd, result="Pass"):
    rows = [[f"B{number}", 0.81, 0.85 + number / 100, "Pass"] for number in range(1, 13)]
    rows[4][2:] = [odd, result]
    return [[title], ["Board", "500 h", "1000 h", "Result"], *rows]


@pytest.mark.parametrize(
    ("definition", "title", "odd", "outcome"),
    [
        ("Resistance above 1.5 ohm.", "Resistance (ohm)", 1.6, "hold"),
        ("Resistance above 1.5 ohm.", "Resistance", 1.6, "hold"),
        ("Resistance above 1.5 ohm.", "Resistance (ohm)", 1.4, "accept"),
        ("It is open.", "Resistance, max 1 ohm", 1.02, "hold"),
        ("It is open.", "Resistance", 250, "hold"),
    ],
)
def test_a_grid_of_values_may_have_its_unit_only_above_it(definition, title, odd, outcome):
    spec = plan("life").to_dict()["spec"]
    judge = reliplan.design({**spec, "document": {"failure_definition": definition}}).decide
    assert judge(resistances(title, odd)).outcome == outcome


def test_a_word_in_a_grid_of_values_is_a_failure_or_is_refused():
    assert plan("life").decide(resistances("Resistance", "OPEN", "Fail")).outcome == "reject"
    with pytest.raises(reliplan.LogError, match=r'row 7, column "1000 h".*"OPEN" is no measurement'):
        plan("life").decide(resistances("Resistance", "OPEN"))


def test_the_limits_of_the_judged_values_are_not_for_another_column():
    rows = [[f"S{number}", 14 + number % 3 / 10, 9.5 + number % 2] for number in range(1, 31)]
    assert example("variables").decide([["Sample", "Seal strength (N)", "Clamp (N)"], *rows]).outcome == "accept"


@pytest.mark.parametrize(
    ("remark", "outcome"), [("24시간 전처리 후 시험함", "accept"), ("2시간 전처리 후 시험함", "hold")]
)
def test_a_remark_may_give_a_time_that_the_procedure_asks_for(remark, outcome):
    assert written(conditions=["Condition for 24 hours."]).decide(eleven("비고", "", remark)).outcome == outcome


def test_a_torque_is_no_force():
    judge = written(failure_definition="It needs more than 60 N, or more than 5 N·m.").decide
    assert judge(eleven("Torque (N·m)", 4.5, 5.5)).outcome == "hold"
    assert judge(eleven("Torque (Nm)", 4.5, 5.5)).outcome == "hold"
    assert judge(eleven("Force (N)", 4.5, 5.5)).outcome == "accept"


@pytest.mark.parametrize(("title", "outcome"), [("Time to first drop (s)", "hold"), ("Set-up time (s)", "accept")])
def test_a_time_to_what_defines_a_failure_is_held_where_most_units_have_none(title, outcome):
    rows = [[f"A{number}", "Pass", 24 if number == 4 else ""] for number in range(11)]
    judge = written(failure_definition="A drop falls within 30 seconds.").decide
    assert judge([["Serial", "Result", title], *rows]).outcome == outcome


@pytest.mark.parametrize(("cause", "outcome"), [("manifold port leak", "accept"), ("port leak", "hold")])
def test_a_removal_may_blame_the_specs_equipment(cause, outcome):
    rows = [[f"A{number}", "Pass", ""] for number in range(11)]
    judge = written(equipment=["Pressure manifold with hour meter"]).decide
    assert judge([["Serial", "Result", "Note"], ["B1", "removed", cause], *rows]).outcome == outcome
