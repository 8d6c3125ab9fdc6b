"""Procedures and reports, read back as an operator or an auditor would read them."""

import html
import re
import sys

import attrs
import docx
import openpyxl
import pypdf
import pytest
from builders import BURN_IN, FAMILIES, LIFE, SPECS, design, example, rows
from scipy import stats

import reliplan

HOSTILE = "<b>a|b</b> {{ 7*7 }} $x$ #h @r *s* _u_ `t` [l](m) \\ & é"


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())
    if path.suffix == ".docx":
        return " ".join(
            "".join(paragraph.xpath(".//w:t/text()")) for paragraph in docx.Document(path).element.xpath("//w:p")
        )
    text = path.read_text("utf-8")
    return html.unescape(re.sub(r"\\(.)", r"\1", text) if path.suffix == ".md" else re.sub("<[^>]*>", "", text))


def decision_table(plan, folder):
    """The rendered table's rows, with any folding undone."""
    plan.render(folder / "p.md")
    section = (folder / "p.md").read_text("utf-8").split("## Decision table")[1].split("## Records")[0]
    header, _, *body = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("|")
    )
    width = len(set(header))
    return [line[start : start + width] for line in body for start in range(0, len(header), width) if line[start]]


def counts(cell):
    return [int(number) for number in re.findall(r"\d+", cell)]


def outcome(plan, log, elapsed=None, header="time state count"):
    decision = plan.decide(rows(log, header), elapsed=elapsed)
    step = dict(plan.solved.evaluator.procedure.numbered())[decision.step].text
    if decision.assumptions_ok and decision.verdict != "continue":
        assert decision.verdict.upper() in step
    return decision.verdict if decision.assumptions_ok else "hold"


@pytest.mark.parametrize("family", ["demonstration", "mixed", "bayes-hybrid", "mtbf-fixed", "mtbf-sequential"])
def test_logs_on_each_side_of_a_timed_table(family, tmp_path):
    plan, limits = example(family), {}
    *table, last = decision_table(plan, tmp_path)
    header = "total_time state" if "total" in plan.clock else "time state"

    def log(failures):
        """Each failure just after its reject number."""
        return "".join(f"{limits.get(k, 0) + 0.01} failed;" for k in range(1, failures + 1))

    for row in table:
        if len(row) == 3 and row[1] != "—":
            limits[int(row[0])] = float(row[1])
            assert outcome(plan, f"{log(int(row[0]) - 1)}{row[1]} failed", None, header) == "reject"
        for failures in counts(row[0]):
            assert outcome(plan, log(failures), float(row[-1]), header) == "accept"
            assert outcome(plan, log(failures), float(row[-1]) - 0.01, header) == "continue"
    assert outcome(plan, f"{log(counts(last[0])[0] - 1)}{table[-1][-1]} failed", None, header) == "reject"


@pytest.mark.parametrize(
    "plan",
    [
        example("attribute"),
        example("finite-lot"),
        design("finite-lot", requirement={"reliability": 0.9, "confidence": 0.9}, lot={"size": 2100}),
    ],
)
def test_logs_on_each_side_of_a_pass_fail_table(plan, tmp_path):
    *table, last = sorted(decision_table(plan, tmp_path), key=lambda row: counts(row[0]))
    for cell, tested in table[:: 1 + len(table) // 20]:
        for failures in counts(cell):
            sides = [
                outcome(plan, f"failed {failures}; passed {int(tested) - failures - short}", None, "state count")
                for short in (0, 1)
            ]
            assert sides == ["accept", "continue"]
    assert outcome(plan, f"failed {counts(last[0])[0]}", None, "state count") == "reject"


def test_logs_on_each_side_of_the_burn_in_table(tmp_path):
    plan = example("burn-in")
    *table, last = decision_table(plan, tmp_path)
    for cell, time in table:
        for failures in counts(cell):
            sides = [outcome(plan, f"0 failed {failures}", float(time) - short) for short in (0, 0.01)]
            assert sides == ["accept", "continue"]
    assert [outcome(plan, f"0 failed {counts(last[0])[0]}", elapsed) for elapsed in (0, 1000)] == ["hold", "hold"]


def test_logs_on_each_side_of_the_failure_free_table(tmp_path):
    plan = example("bayes-failure-free")
    (cell, period), (fatal, _) = decision_table(plan, tmp_path)
    for failures in counts(cell):
        assert [outcome(plan, f"{period} failed {failures}", float(period) - short) for short in (0, 0.01)] == [
            "accept",
            "continue",
        ]
    assert outcome(plan, f"{period} failed {counts(fatal)[0]}") == "reject"


def test_logs_on_each_side_of_the_two_stage_table(tmp_path):
    plan = example("two-stage")
    *table, last = decision_table(plan, tmp_path)
    for failures, units, time in table:
        alive = int(units) - int(failures)
        ends = (f"{time} running {alive}", f"{time} running {alive - 1}", f"{float(time) - 0.01} running {alive}")
        assert [outcome(plan, f"{time} failed {failures}; {end}") for end in ends] == ["accept", "continue", "continue"]
    assert outcome(plan, f"{table[0][2]} failed {counts(last[0])[0]}") == "reject"


def test_logs_on_each_side_of_the_progressive_table(tmp_path):
    plan = example("progressive")
    table = decision_table(plan, tmp_path)
    needed, withdrawn = float(re.search(r"v is ([\d.]+)", table[-1][2])[1]), [counts(row[1])[0] for row in table]
    steps = [1, 2, 3, 4]
    unit = 100 * (needed / sum((1 + count) * step**2 for count, step in zip(withdrawn, steps, strict=True))) ** 0.5
    for nudge, verdict in ((1.00001, "accept"), (0.99999, "reject")):
        times = (step * unit * nudge for step in steps)
        assert (
            outcome(plan, "".join(f"{t} failed; {t} removed {n};" for t, n in zip(times, withdrawn, strict=True)))
            == verdict
        )


def test_the_sections_come_in_order_and_the_bytes_repeat(tmp_path):
    for suffix in ("html", "md"):
        for name in "ab":
            assert reliplan.design(SPECS / "mtbf-fixed.toml").render(tmp_path / f"{name}.{suffix}") == []
        assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()
    order = (
        "TP-1049.*Approver.*summary.*75 °C.*acceleration factor.*Calibration due.*Steps.*Decision chart.*Data "
        "sheet.*Deviation log.*Result.*Appendix.*assumption is off.*fingerprint"
    )
    assert re.search(order, text_of(tmp_path / "a.md"), re.DOTALL)
    assert not re.search(r'(src|href)="(?!data:)', (tmp_path / "a.html").read_text("utf-8"))


def test_the_confidence_under_another_shape(tmp_path):
    plan = design("demonstration", requirement=LIFE, test={"units": 10, "duration": 400})
    plan.render(tmp_path / "p.md")
    life = stats.weibull_min(2, scale=2000 / stats.weibull_min(2).mean())
    assert f"The Weibull shape is 2 | {100 * (1 - life.sf(400) ** 10):.3g}%" in text_of(tmp_path / "p.md")


@pytest.mark.parametrize("suffix", ["html", "md", "pdf", "docx"])
def test_the_users_text_stays_text(tmp_path, suffix):
    fields = dict.fromkeys(("title", "number", "product", "safety", "equipment", "author"), HOSTILE)
    path = tmp_path / f"p.{suffix}"
    (warning,) = design("mixed", requirement=LIFE, test={"units": 10}, document=fields, time_unit="<i>|$").render(path)
    assert "revision, date, conditions and failure_definition" in warning
    assert text_of(path).replace(" ", "").count(HOSTILE.replace(" ", "")) >= 6
    assert "________" in text_of(path)
    if suffix in ("html", "md"):
        assert not re.search("<[bi]>" + "|a\\|b" * (suffix == "md"), path.read_text("utf-8"))


@pytest.mark.parametrize(("paper", "width"), [("A4", 595), ("Letter", 612)])
@pytest.mark.parametrize("family", FAMILIES)
def test_pdf_pages(tmp_path, family, paper, width):
    spec = example(family).to_dict()["spec"]
    plan = reliplan.design({**spec, "document": {**spec["document"], "paper": paper}})
    plan.render(tmp_path / "p.pdf")
    pages = pypdf.PdfReader(tmp_path / "p.pdf").pages
    texts = [" ".join(page.extract_text().split()) for page in pages]
    assert round(pages[0].mediabox.width) == width
    assert re.search("What to test.*How many.*How long.*ACCEPT.*REJECT.*Requirement", texts[0])
    for number, text in enumerate(texts, 1):
        assert f"{spec['document']['number']}, revision A" in text
        assert f"page {number} of {len(texts)}" in text
    assert not re.search(r"[{}]|\[[a-z-]+\]", "".join(texts))  # No key or field is left unfilled.
    assert any("Set up the test" in text and "and sign it" in text for text in texts)


def test_a_missing_glyph_is_an_error_not_a_box(tmp_path):
    plan = design("mixed", requirement=LIFE, test={"units": 10}, document={"title": "\U00013460\U0001e5d0"})
    with pytest.raises(reliplan.OutputError, match="--font"):
        plan.render(tmp_path / "p.pdf")
    assert not list(tmp_path.iterdir())


def test_docx_has_real_structure(tmp_path):
    example("mixed").render(tmp_path / "p.docx")
    file = docx.Document(tmp_path / "p.docx")
    steps = [paragraph for paragraph in file.paragraphs if paragraph.style.name == "Step"]
    assert len(steps) == 9
    assert all(step._p.pPr.numPr is not None for step in steps)  # noqa: SLF001 - no public way
    assert file.sections[0].footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]  # noqa: SLF001 - no public way
    assert "TP-1041, revision A" in file.sections[0].header.paragraphs[0].text
    assert file.element.xpath("//w:tblHeader")
    assert len(file.inline_shapes) == 3


@pytest.mark.parametrize(("suffix", "module"), [("pdf", "typst"), ("docx", "docx"), ("xlsx", "openpyxl")])
def test_a_missing_extra_gives_the_install_command(tmp_path, monkeypatch, suffix, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(reliplan.OutputError, match=rf'pip install "reliplan\[{suffix}\]"'):
        example("mixed").render(tmp_path / f"p.{suffix}")


def test_templates_override_single_blocks(tmp_path):
    (own := tmp_path / "own").mkdir()
    (own / "header.txt").write_text("ACME <Labs> {{ document.number }}")
    (own / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>')
    (own / "steps.html").write_text("<p>Badge in first.</p>{{ default }}")
    warnings = {
        suffix: example("mixed").render(tmp_path / f"p.{suffix}", templates=own)
        for suffix in ("html", "md", "pdf", "docx")
    }
    assert all("ACME <Labs> TP-1041" in text_of(tmp_path / f"p.{suffix}") for suffix in ("html", "md", "pdf"))
    assert "ACME <Labs>" in docx.Document(tmp_path / "p.docx").sections[0].header.paragraphs[0].text
    assert re.search("Badge in first.*Take 5 units", text_of(tmp_path / "p.html"), re.DOTALL)
    assert (warnings["html"], "steps.html" in warnings["pdf"][0]) == ([], True)
    for name, content, words in (
        ("steps.html", "{{ plan.__class__.__mro__ }}", "steps.html"),
        ("haeder.txt", "", "header.txt"),
    ):
        (own / name).write_text(content)
        with pytest.raises(reliplan.OutputError, match=words):
            example("mixed").render(tmp_path / "p.html", templates=own)


def test_the_blank_log_reads_back_and_is_not_wiped(tmp_path):
    plan, path = (
        design("mixed", requirement=LIFE, test={"units": 10}, document={"title": "=1+1"}),
        tmp_path / "log.xlsx",
    )
    plan.render(path)
    plan.render(path)
    book = openpyxl.load_workbook(path)
    assert (book["About"]["B1"].value, book["About"]["B1"].data_type) == ("=1+1", "s")
    book["Log"].append(["A", 100, "failed"])
    book.save(path)
    with pytest.raises(reliplan.OutputError, match="already holds data"):
        plan.render(path)
    assert plan.decide(path).verdict == "reject"


@pytest.mark.parametrize("suffix", ["html", "md", "pdf", "docx"])
def test_the_report(run, tmp_path, suffix):
    assert run("decide", SPECS / "mixed.toml", SPECS / "mixed.reject.csv", "-o", f"r.{suffix}").status == 0
    text = text_of(tmp_path / f"r.{suffix}")
    for words in (
        "REJECT (step 4a)",
        example("mixed").fingerprint,
        "P-102",
        "1550",
        "decision chart",
        "Deviations",
        "Signature",
    ):
        assert words in text


def test_no_document_grows_to_thousands_of_rows(run, tmp_path):
    design("burn-in", BURN_IN, lot={"size": 10**6}).render(tmp_path / "a.html")
    design("finite-lot", requirement={"reliability": 0.999, "confidence": 0.9}, lot={"size": 10**6}).render(
        tmp_path / "b.html"
    )
    (tmp_path / "log.csv").write_text("time,state\n" + "3000,running\n" * 5000 + "7,failed\n")
    run("decide", SPECS / "mixed.toml", "log.csv", "-o", "c.html")
    assert all((tmp_path / f"{name}.html").read_text("utf-8").count("<tr>") < 400 for name in "abc")
    assert "<td>5002</td>" in (tmp_path / "c.html").read_text("utf-8")


@pytest.mark.parametrize("units", range(25, 75, 7))
def test_each_unit_has_a_row_and_no_page_gets_just_one_or_two(tmp_path, units):
    design("demonstration", requirement=LIFE, test={"units": units, "check_every": 500}).render(tmp_path / "p.pdf")
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "p.pdf").pages]
    numbered = [re.findall(r"^(\d+)$", page, re.MULTILINE) for page in pages if "No. Serial number" in page]
    assert [int(number) for page in numbered for number in page] == list(range(1, units + 3))
    assert min(map(len, numbered)) >= 4
    assert not any("Decision chart" in page for page in pages)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_printed_headings_read_back_as_the_roles_that_they_stand_for(tmp_path, family):
    plan = example(family)
    plan.render(tmp_path / "log.csv")
    read = plan.decide(tmp_path / "log.csv").log_summary["columns"]
    assert read.keys() == set(plan.solved.procedure.column_names)
    assert "_" not in "".join(read.values())


@pytest.mark.parametrize("kind", ["html", "md", "pdf", "docx"])
def test_a_case_of_several_actions_sends_the_operator_to_its_table(tmp_path, kind):
    example("mixed").render(tmp_path / f"p.{kind}")
    text = text_of(tmp_path / f"p.{kind}")
    sent_to = re.findall(r"follow table (\d+[a-z])", text)
    assert sent_to == ["4e", "4f", "7a", "7c"] == re.findall(r"Table (\d+[a-z])", text)
    assert re.search(r"7c\.2\W*Strike out any verdict\.\W*7c\.3\W*Call back any released units", text)


def test_the_shared_steps_cite_nothing_in_their_last_one_which_a_plugin_may_replace():
    procedure = example("mixed").solved.evaluator.procedure
    shorter = attrs.evolve(procedure, steps=procedure.steps[:-1])
    texts = [each.text for _, step in shorter.numbered() for each in [step, *step.cases]]
    assert shorter.unknown_keys(" ".join(texts)) == []
