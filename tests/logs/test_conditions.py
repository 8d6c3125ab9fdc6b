"""What a sheet says of its own limits and conditions, against its results. The sheets are made up."""

import pytest
from builders import design
from sheets import plan, table

import reliplan
from reliplan.logs.audit.bounds import bounds_in


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Leak (ml/min) max 0.5", [(0.5, 1)]),
        ("Leak ml/min 5", []),
        ("≥ 25 bar", [(25, -1)]),
        ("must stay above 4,0", [(4, -1)]),
        ("5 V ± 0.5 V", [(4.5, -1), (5.5, 1)]),
        ("12 ±5%", [(11.4, -1), (12.6, 1)]),
        ("Drift (%) limit ±10%", [(-10, -1), (10, 1), (10, 1)]),
        ("4.5-5.5", [(4.5, -1), (5.5, 1)]),
        ("5 mA max", [(5, 1)]),
        ("10 이하", [(10, 1)]),
        ("mindestens 30 N", [(30, -1)]),
        ("Run 2026-01-05 to 2026-02-16", []),
        ("Page 1 of 2", []),
    ],
)
def test_the_bounds_that_a_text_states(text, expected):
    assert [(bound.value, bound.side) for bound in bounds_in(text)] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Burst (bar),Result | A1,32,Pass | A2,{},Pass | A3,31,Pass | Red = below 25 bar",
        "Every unit must hold at least 25 | Serial,Burst (bar),Result | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Serial,Burst (bar),Spec,Result | A1,32,≥ 25,Pass | A2,{},≥ 25,Pass | A3,31,≥ 25,Pass",
        "Serial,Burst (bar) 30 ± 5,Result | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Serial,Burst (bar),Result | Limit,25-35, | A1,32,Pass | A2,{},Pass | A3,31,Pass",
        "Criteria: 25 to 35 bar | Serial,Mass (g),Burst (bar),Result | A1,20,32,Pass | A2,40,{},Pass | A3,9,31,Pass",
    ],
)
def test_a_good_unit_beyond_a_limit_in_words_is_held(text):
    assert plan("pass").decide(table(text.format(27))).outcome == "accept"
    assert ["beyond the limit of 25" in hold for hold in plan("pass").decide(table(text.format(11))).holds] == [True]


@pytest.mark.parametrize(
    ("temperatures", "outcome"),
    [
        (["125", "124.2", "126"], "accept"),
        (["23", "24", "22"], "accept"),
        (["125", "85", "125"], "hold"),
        (["125", "25", "125"], "hold"),
        (["85", "85", "85"], "hold"),
    ],
)
@pytest.mark.parametrize(("title", "cell"), [("Temp (°C)", "{}"), ("Stress", "HTOL {}C/3.6V"), ("Conditions", "{} ℃")])
def test_a_unit_that_was_cooler_than_the_spec_counts_on_is_held(title, cell, temperatures, outcome):
    rows = [[f"A{number}", cell.format(celsius), 1000, "Pass"] for number, celsius in enumerate(temperatures)]
    rows.insert(0, ["Serial", title, "Hours", "Result"])
    assert _hot_test().decide(rows).outcome == outcome
    assert _hot_test().decide(rows, ignore=[title]).outcome == "accept"


@pytest.mark.parametrize(("line", "outcome"), [("Oven: 125 ± 3 °C", "accept"), ("Oven: 105 °C", "hold")])
def test_so_is_a_sheet_whose_title_is_cooler(line, outcome):
    rows = table(f"{line} | Room: 23 °C | Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    assert _hot_test().decide(rows).outcome == outcome


def _hot_test():
    tables = {
        "requirement": {"reliability": 0.9, "mission_time": 1000, "confidence": 0.8},
        "life": {"shape": 2},
        "acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
        "test": {"units": 3, "duration": 1000},
    }
    return design("demonstration", tables)


@pytest.mark.parametrize(
    ("title", "values", "outcome"),
    [
        ("Drift (%) limit ±10%", (3, -9, 4), "accept"),
        ("Drift (%) limit ±10%", (3, -14, 4), "hold"),
        ("Temp (°C) ±2", (85, 84, 86), "accept"),
    ],
)
def test_a_bare_tolerance_bounds_a_drift_on_both_sides(title, values, outcome):
    rows = [["Serial", title, "Result"], *([f"A{number}", value, "Pass"] for number, value in enumerate(values))]
    assert plan("pass").decide(rows).outcome == outcome


@pytest.mark.parametrize(
    ("line", "outcome"),
    [("105 °C (required 125 °C)", "hold"), ("105℃ (규격 125℃)", "hold"), ("105 °C (Tj 125 °C)", "accept")],
)
def test_what_was_asked_for_does_not_hide_a_lower_temperature(line, outcome):
    sheet = table(f"Condition:,{line} | Serial,Hours,Result | A1,1000,Pass | A2,1000,Pass | A3,1000,Pass")
    assert _hot_test().decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    ("line", "title", "outcome"),
    [
        ("Force units: ozf", "Seal strength", "hold"),
        ("Einheit: kp", "Seal strength", "hold"),
        ("Results in lbf", "Seal strength", "hold"),
        ("Lower limit: 2.2 lbf", "Seal strength", "hold"),
        ("Force units: N", "Seal strength", "accept"),
        ("Jaw gap (mm): 25.4", "Seal strength", "accept"),
        ("Speed units: mm/min", "Seal strength (N)", "accept"),
    ],
)
def test_a_line_may_give_the_values_another_unit(line, title, outcome):
    measurement = {"name": "Seal strength", "unit": "N", "lower_limit": 10}
    tables = {"requirement": {"reliability": 0.9, "confidence": 0.9}, "measurement": measurement, "test": {"units": 4}}
    sheet = table(f"{line} | Sample,{title} | 1,14.2 | 2,13.8 | 3,14.9 | 4,15.1")
    assert design("variables", tables).decide(sheet).outcome == outcome


@pytest.mark.parametrize("in_spec", [{}, {"test_celsius": 125}])
@pytest.mark.parametrize(("oven", "outcome"), [(124, "accept"), (85, "hold"), (25, "hold")])
def test_a_set_point_does_not_hide_a_cold_oven(in_spec, oven, outcome):
    spec = plan("life").to_dict()["spec"]
    if in_spec:
        spec["acceleration"] = {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, **in_spec}
    rows = f"A1,1000,125,125,Pass | A2,1000,126,125,Pass | A3,1000,{oven},125,Pass"
    sheet = table(f"Unit,Hours,Oven temp (°C),Set point (°C),Result | {rows}")
    assert reliplan.design(spec).decide(sheet).outcome == outcome


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [("Hot Cold Wet", "accept"), ("85C/85%RH 125C 125C", "accept"), ("A A B", "hold"), ("E00 E00 E17", "hold")],
)
def test_a_condition_may_vary_if_it_is_plainly_a_setting(cells, outcome):
    rows = [[f"A{n}", "1000", cell, "Pass"] for n, cell in enumerate(cells.split())]
    assert plan("life").decide([["Serial", "Hours", "Condition", "Result"], *rows]).outcome == outcome


@pytest.mark.parametrize("other", ["R initial (mOhm)", "Force (N)"])
@pytest.mark.parametrize("limit", ["Limit (mOhm)", "Max (mOhm)"])
@pytest.mark.parametrize(("final", "outcome"), [(412, "hold"), (41, "accept")])
def test_a_column_of_limits_is_for_the_measurements_in_its_unit(other, limit, final, outcome):
    rows = f"A1,20,31,100,Pass | A2,22,{final},100,Pass | A3,21,35,100,Pass"
    assert plan("pass").decide(table(f"Serial,{other},R final (mOhm),{limit},Result | {rows}")).outcome == outcome


def test_a_limit_that_no_value_keeps_is_for_the_other_measurement():
    rows = "A1,230,11.9,12.6,Pass | A2,231,12.1,12.6,Pass | A3,229,12.0,12.6,Pass"
    assert plan("pass").decide(table(f"Serial,Vin (V),Vout (V),Max (V),Result | {rows}")).outcome == "accept"


@pytest.mark.parametrize(("usual", "odd", "outcome"), [(1, 1, "accept"), (1, 0.5, "hold"), (0.3, 0.3, "accept")])
def test_a_length_is_a_setting_if_most_rows_have_the_specs(usual, odd, outcome):
    requirement = {"reliability": 0.6, "confidence": 0.75}
    immersion = design("attribute", requirement=requirement, document={"conditions": "Immerse at 1 m."})
    sheet = f"Serial,Depth (m),Result | A1,{usual},Pass | A2,{odd},Pass | A3,{usual},Pass"
    assert immersion.decide(table(sheet)).outcome == outcome
