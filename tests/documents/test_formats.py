"""What Word, a PDF viewer and a notebook need of our files. Expected values are from ECMA-376 and the page's size."""

import copy
import datetime
import pickle
import re
import zipfile

import docx
import pypdf
import pytest
from builders import FAMILIES, SPECS, example

import reliplan
from reliplan.documents import pdf
from reliplan.documents.model import Image

WIDE_LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="3000" height="100"><rect width="3000" height="100"/></svg>'


def with_document(**keys):
    return reliplan.design({**example("mixed").to_dict()["spec"], "document": keys})


@pytest.fixture
def house(tmp_path):
    (tmp_path / "house").mkdir()
    (tmp_path / "house" / "logo.svg").write_text(WIDE_LOGO)
    return tmp_path / "house"


@pytest.mark.parametrize(
    ("title", "font", "east_asian"),
    [("펌프 시험", None, "Malgun Gothic"), ("ポンプ試験", None, "Yu Gothic"), ("泵试验", "SimSun", "SimSun")],
)
def test_a_docx_is_one_that_word_opens_as_its_own(title, font, east_asian, house, tmp_path):
    with_document(title=title).render(tmp_path / "p.docx", templates=house, font=font)
    with zipfile.ZipFile(tmp_path / "p.docx") as archive:
        xml = "".join(
            archive.read(name).decode() for name in archive.namelist() if re.fullmatch(r"word/\w+\.xml", name)
        )
    numbers = re.findall(r'<wp:docPr id="(\d+)"', xml)
    assert len(set(numbers)) == len(numbers) > 2
    assert re.search(r'"compatibilityMode"[^>]* w:val="15"', xml)
    assert max(map(int, re.findall(r'<wp:extent cx="(\d+)"', xml))) <= 174 * 36_000  # 36,000 EMU are a millimetre.
    file = docx.Document(tmp_path / "p.docx")
    assert file.styles["Normal"].element.xpath(".//w:rFonts/@w:eastAsia") == [east_asian]
    assert file.core_properties.created.year == datetime.datetime.now(datetime.timezone.utc).year


def test_the_font_reaches_the_charts(tmp_path):
    plan = example("mixed")
    plan.render(tmp_path / "p.pdf", font="DejaVu Sans Mono")  # typst brings this one with it.
    pages = pypdf.PdfReader(tmp_path / "p.pdf").pages
    used = set()
    for page in pages:
        page.extract_text(visitor_text=lambda text, _, __, font, ___: text.strip() and used.add(font["/BaseFont"]))
    assert used
    assert all("DejaVuSansMono" in name for name in used)
    plan.render(tmp_path / "p.html", font="Noto Sans")
    assert (tmp_path / "p.html").read_text("utf-8").count('font-family="&#x27;Noto Sans&#x27;, ') == 3
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20" font-family="Libertinus Serif">'
    chart = Image("A", f'{svg}<text y="15">abc</text></svg>')
    assert pdf.picture(chart.in_font("DejaVu Sans Mono").svg, None) != pdf.picture(chart.svg, None)


def test_nothing_is_pushed_off_a_pdf_page(house, tmp_path):
    (house / "header.txt").write_text("\n".join(f"Head{line}" for line in range(7)))
    (house / "footer.txt").write_text("\n".join(f"Foot{line}" for line in range(7)))
    plan = with_document(title="W" * 90, number="N_" * 50, safety="x" * 400)
    plan.render(tmp_path / "p.pdf", templates=house)
    for page in pypdf.PdfReader(tmp_path / "p.pdf").pages:
        places = []

        def note(text, outer, inner, *_, places=places):
            if text.strip():
                places.append(pypdf.mult(inner, outer)[4:])

        text = page.extract_text(visitor_text=note)
        assert all(word in text for word in ("Head0", "Foot6", plan.fingerprint))
        assert all(15 < x < page.mediabox.width - 30 and 15 < y < page.mediabox.height - 15 for x, y in places)
    (house / "header.txt").write_text("Line\n" * 60)
    with pytest.raises(reliplan.OutputError, match=r"header\.txt would fill"):
        plan.render(tmp_path / "p.pdf", templates=house)


def test_css_is_not_taken_for_a_comment_but_a_comment_still_is(house, tmp_path):
    (house / "style.css").write_text("@media print{#steps{color:red}} {# ours #} p{margin:0}")
    example("mixed").render(tmp_path / "p.html", templates=house)
    assert "@media print{#steps{color:red}}  p{margin:0}" in (tmp_path / "p.html").read_text("utf-8")


def test_a_revision_is_printed_as_it_was_typed(tmp_path):
    (tmp_path / "s.toml").write_text((SPECS / "mixed.toml").read_text().replace('revision = "A"', "revision = 1.10"))
    reliplan.design(tmp_path / "s.toml").save(tmp_path / "plan.json")
    saved = reliplan.load(tmp_path / "plan.json")
    assert (saved.spec.document.revision, saved.fingerprint) == ("1.10", example("mixed").fingerprint)


@pytest.mark.parametrize("line_break", ["\r", "\r\n", "\u2028"])
def test_no_line_break_splits_a_markdown_row(line_break, tmp_path):
    with_document(product=f"Pump{line_break}P-1").render(tmp_path / "p.md")
    assert "| Pump<br>P-1 |" in (tmp_path / "p.md").read_bytes().decode()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_plan_and_a_decision_show_themselves_in_a_notebook(family):
    plan = example(family)
    decision = plan.decide(SPECS / f"{family}.accept.csv")
    charts = plan._repr_html_().count("<svg")
    # A variables plan always measures the same number of units, so it has no chart of the test's length.
    assert charts == 1 if family == "variables" else charts >= 2
    assert '<p class="verdict">ACCEPT' in decision._repr_html_()
    assert pickle.loads(pickle.dumps(decision)) == copy.deepcopy(decision) == decision


def test_a_notebook_gets_charts_escaped_text_and_no_style_for_its_own_page():
    plan = with_document(title="<script>")
    decision = plan.decide(SPECS / "mixed.accept.csv")
    for result in (plan, decision, reliplan.compare(plan), reliplan.claim(units=59, confidence=0.95)):
        html = result._repr_html_()
        assert "<svg" in html
        assert not re.search("<script|<html|Signature|_{9}", html)
        assert all(
            rule.startswith(".reliplan") for rule in html.split("<style>")[1].split("</style>")[0].split("\n") if rule
        )


@pytest.mark.parametrize(("family", "has_chart"), [("variables", False), ("attribute", True)])
def test_a_length_that_never_varies_gets_no_chart(tmp_path, family, has_chart):
    example(family).render(tmp_path / "procedure.html")
    assert ("Expected length of the test" in (tmp_path / "procedure.html").read_text("utf-8")) == has_chart
