"""A report must stand alone. The data are made up."""

from pathlib import Path

import pytest
from builders import SPECS, design, example

import reliplan
from reliplan.documents.describe_finding import safe_figure

HOT = {
    "requirement": {"mttf": 1.6e7, "confidence": 0.6},
    "acceleration": {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55, "test_celsius": 125},
    "test": {"units": 231, "duration": 1000},
    "document": {"acceleration_source": "Study 12"},
}


@pytest.fixture
def report(tmp_path):
    def report(plan, log, **options):
        plan.report(plan.decide(log, **options), tmp_path / "r.md")
        return (tmp_path / "r.md").read_text("utf-8").replace("\\", "")

    return report


def test_it_states_each_assumption_and_prints_every_column(report):
    log = [["lot", "time", "state", "count", "Slot", "Operator"], ["L-77Q", 1000, "running", 231, "OV-3", "QA-1"]]
    text = report(design("demonstration", HOT), log, ignore=["Slot"])
    for words in ("125 °C", "0.7 eV", "exponential", "FIT", "Study 12", "Source of the life law: ___"):
        assert words in text
    assert "| L-77Q | 1000 | running | 231 | OV-3 | QA-1 | 231 running at 1000 |" in text
    assert "| Operator | It describes" in text
    assert "| Slot |" in text.split("Passed over with --ignore")[1]
    assert "The Weibull shape is 2" in text


def test_a_wide_and_long_log_keeps_all_its_columns_and_its_failures(report):
    titles = [f"Supply voltage {letter} (V)" for letter in "ABCDEFGHIJKLMNOPQRST"]
    log = [["unit", "state", *titles], *([f"U{n}", "passed", *range(20)] for n in range(400))]
    log.append(["LAST", "failed", *range(20)])
    text = report(design("attribute", requirement={"reliability": 0.9, "confidence": 0.9}), log)
    assert all(title in text for title in titles)
    assert "| LAST | failed |" in text
    assert "Only 200 rows" in text


def test_it_says_what_a_non_relevant_failure_would_have_done(report):
    plan = design("mtbf-fixed", requirement={"mtbf": 100, "confidence": 0.6}, test={"allowed_failures": 0})
    text = report(plan, [["total_time", "state", "note"], [20, "non-relevant", "mains"], [100, "running", ""]])
    assert "ACCEPT" in text.split("Requirement")[0]
    assert "With every failure counted, the verdict would be REJECT." in text.split("Requirement")[0]


@pytest.mark.parametrize("suffix", ["html", "md", "pdf", "docx"])
def test_a_claims_report_is_written_in_each_format(tmp_path, suffix):
    path = tmp_path / f"claim.{suffix}"
    assert reliplan.claim([["time", "state"], [900, "passed"], [650, "failed"]], shape=2).render(path) == []
    assert path.stat().st_size > 3000


def test_a_claims_report_has_its_chart_unless_every_unit_failed(run):
    for failures, has_chart in ((1, True), (5, False)):
        assert run("claim", "--units", 5, "--failures", failures, "-o", "c.html").status == 0
        assert ("The bound against the confidence" in Path("c.html").read_text("utf-8")) == has_chart


def test_after_a_reject_the_report_says_which_bound_to_quote(tmp_path):
    plan = example("mixed")
    plan.report(plan.decide(SPECS / "mixed.reject.csv"), tmp_path / "r.md")
    assert "The figure to quote is the more cautious" in (tmp_path / "r.md").read_text("utf-8")


def test_two_equal_bounds_need_no_choice(tmp_path):
    plan = example("attribute")
    plan.report(plan.decide(SPECS / "attribute.accept.csv"), tmp_path / "r.md")
    assert "to quote" not in (tmp_path / "r.md").read_text("utf-8")
    assert "Leaving the plan aside, it shows the same." in (tmp_path / "r.md").read_text("utf-8")


def test_no_reliability_is_printed_as_1():
    assert 0.999999 < float(safe_figure(1 - 1e-15, "lower")) < 1 - 1e-15


def test_failures_before_the_first_reading_leave_only_the_whole_logs_bound(tmp_path):
    plan = design("demonstration", HOT)
    log = [["Lot", "Hours", "Tested", "Failed"], ["A", 500, 231, 20], ["A", 1000, 211, 0]]
    plan.report(plan.decide(log), tmp_path / "r.md")
    text = (tmp_path / "r.md").read_text("utf-8")
    assert "the data give no bound" in text
    assert "to quote" not in text


@pytest.mark.parametrize(("others", "advice"), [(1000, "is the whole log's"), (300, "is the more cautious")])
def test_after_a_reject_the_figure_to_quote_depends_on_whether_the_test_ran_on(tmp_path, others, advice):
    plan = design("demonstration", HOT)
    log = [["time", "state", "count"], [200, "failed", 1], [others, "running", 230]]
    plan.report(plan.decide(log), tmp_path / "r.md")
    assert f"figure to quote {advice}" in (tmp_path / "r.md").read_text("utf-8").replace("\\", "")
