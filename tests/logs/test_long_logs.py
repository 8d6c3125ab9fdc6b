"""The quick way through rows that are alike must give just what the full reading does."""

import random

import pytest
from builders import example, require_share

import reliplan
from reliplan.engine import deciding
from reliplan.logs.events.repeats import Repeats
from reliplan.logs.sources import text

CELLS = {
    "Serial": ["SN-{n}", "{n}", " SN-{n}", "Total {n}", "SN:{n}", "", "SN-1", "# {n}", "Mean"],
    "Hours": ["2{n}", "2200.5", "", "1.234", "-{n}", "n/a", "3 days", "0"],
    "Result": ["running", "OK", "failed", "", "removed", "non-relevant", "pending", "faild"],
    "Qty": ["1", "2", "", "0"],
    "Remarks": ["", "fine", "cracked", "a;b"],
    "Date": ["2026-01-05", "", "Signed:"],
}


def random_sheet(rng):
    titles = ["Hours", "Result", *rng.sample(["Serial", "Qty", "Remarks", "Date"], rng.randint(0, 4))]
    rng.shuffle(titles)
    lines = [",".join(titles)]
    for n in range(10, 50):
        cells = [(rng.choice(CELLS[title]) if rng.random() < 0.02 else CELLS[title][0]).format(n=n) for title in titles]
        lines.append("" if rng.random() < 0.02 else ",".join(cells))
    return "\n".join(lines)


def reading(path):
    try:
        log = deciding.read(example("mixed").solved, path)
    except reliplan.LogError as error:
        return str(error)
    return log.events, log.warnings, [doubt.message for doubt in log.doubts]


@pytest.mark.parametrize("seed", range(4))
def test_the_quick_reading_is_the_full_one(seed, tmp_path, monkeypatch):
    rng, path, was_read = random.Random(seed), tmp_path / "log.csv", []
    for _ in range(60):
        path.write_text(random_sheet(rng))
        quick = reading(path)
        with monkeypatch.context() as patch:
            patch.setattr(Repeats, "learn", lambda *_: None)
            patch.setattr(text, "_is_bare", lambda *_: False)
            assert quick == reading(path), path.read_text()
        was_read.append(not isinstance(quick, str))
    require_share(was_read, 0.3)
