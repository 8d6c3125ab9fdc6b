"""What a document says is judged, and the sources that it cites."""

import re

import pytest
import tomli
from builders import FAMILIES, SPECS

import reliplan

WITH_A_LOT = ("burn-in", "finite-lot")


def plan_for(family, **document):
    spec = tomli.loads((SPECS / f"{family}.toml").read_text(encoding="utf-8"))
    return reliplan.design({**spec, "document": document})


@pytest.mark.parametrize("family", [family for family in FAMILIES if family not in WITH_A_LOT])
@pytest.mark.parametrize("subject", ["design", "batch"])
def test_no_lot_is_spoken_of(tmp_path, family, subject):
    plan = plan_for(family, subject=subject)
    plan.render(tmp_path / "procedure.md")
    plan.report(plan.decide(SPECS / f"{family}.accept.csv"), tmp_path / "report.md")
    procedure, report = ((tmp_path / name).read_text(encoding="utf-8") for name in ("procedure.md", "report.md"))
    assert f"ACCEPT the {subject}" in procedure
    assert not re.findall(r".{30}\blots?\b", re.sub(r"base64,\S+", "", procedure + report), re.IGNORECASE)
    assert plan.fingerprint == plan_for(family).fingerprint


def test_the_users_own_words_stay(tmp_path):
    plan = plan_for("mixed", subject="design", product="Pumps of the pilot lot", shape_source="Returns of lot 7")
    plan.render(tmp_path / "procedure.md")
    text = (tmp_path / "procedure.md").read_text(encoding="utf-8")
    assert "Pumps of the pilot lot" in text
    assert "Source of the life law: Returns of lot 7" in text


@pytest.mark.parametrize("family", WITH_A_LOT)
def test_a_test_of_one_lot_cannot_judge_a_design(family):
    with pytest.raises(reliplan.SpecError, match="shows nothing beyond that lot"):
        plan_for(family, subject="design")
