"""Seeded damage to good files. Only an error that blames the input may come out. Raise FUZZ_ROUNDS to run longer.

Refusing everything would meet that rule, so each test also has a floor on the share of its inputs that get an answer.
"""

import contextlib
import io
import json
import os
import random
import zipfile

import openpyxl
import pytest
from builders import FAMILIES, SPECS, example, require_share

import reliplan
from reliplan.engine import saved

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
SCRAPS = [
    '"', "'", ",", ";", ".", ":", "=", "[", "]", "{", "}", "#", "%", "-", "(", ")", "\\", "/", "|",
    "\t", "\n", "\r", "\x00", "e", "0", "1", "9", "²", "٣", "１", "é", "\ufeff", "\u2028", "�", " ",
    "nan", "inf", "1e999", "1e-999", "9" * 30, "1,234", "1.234", "12:30", "-1", " min", " h",
    "failed", "removed", "running", "true", ",count", ",last_ok", ",stage", ",unit", "total_",
    "[test]", "[[goal]]", "2026-01-01",
]  # fmt: skip
VALUES = [
    None, True, 0, 1, -1, 2, 0.5, 1e-12, 1 - 1e-12, 1e-30, 1e30, 10**6, 10**400, float("nan"),
    "", "50%", [], [0], [{}], {},
]  # fmt: skip


def damaged(rng, data):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end, scrap = start + rng.choice([0, 0, 1, 1, 3, 20]), rng.choice(SCRAPS).encode("utf-8", "surrogateescape")
        data = data[:start] + rng.choice([scrap, scrap, b"", data[rng.randrange(len(data) + 1) :][:25]]) + data[end:]
    return data


def with_odd_value(rng, tables):
    tables = json.loads(json.dumps(tables))
    for _ in range(rng.randint(1, 2)):
        table = rng.choice(
            [tables, *(each for name, each in tables.items() if isinstance(each, dict) and each and name != "document")]
        )
        table[rng.choice(list(table))] = rng.choice(VALUES)
    return tables


@contextlib.contextmanager
def blames_the_input(case, answered):
    """Adds to `answered` whether the case got an answer rather than a refusal."""
    try:
        yield
    except (reliplan.SpecError, reliplan.LogError) as refusal:
        assert str(refusal)
        answered.append(False)
    except Exception as error:
        raise AssertionError(f"on {case!r}") from error
    else:
        answered.append(True)


@pytest.mark.parametrize("family", FAMILIES)
def test_specs(family, tmp_path):
    rng, path, spec = random.Random(family), tmp_path / "s.toml", example(family).to_dict()["spec"]
    answered = []
    for _ in range(ROUNDS // 3):
        path.write_bytes(damaged(rng, (SPECS / f"{family}.toml").read_bytes().split(b"[document]")[0]))
        for source in (path, with_odd_value(rng, spec)):
            with blames_the_input(path.read_bytes() if source is path else source, answered):
                json.dumps(reliplan.design(source).to_dict(), allow_nan=False)
    require_share(answered, 0.05)  # Measured: 14% to 31%, by family.


@pytest.mark.parametrize("family", FAMILIES)
def test_logs(family, tmp_path):
    rng, path, logs = random.Random(family), tmp_path / "log.csv", sorted(SPECS.glob("*.csv"))
    answered = []
    for _ in range(ROUNDS):
        path.write_bytes(damaged(rng, rng.choice([SPECS / f"{family}.accept.csv", rng.choice(logs)]).read_bytes()))
        elapsed = rng.choice([None, None, 0, 1e30, 3000])
        with blames_the_input((path.read_bytes(), elapsed), answered):
            json.dumps(example(family).decide(path, elapsed=elapsed).to_dict(), allow_nan=False)
    require_share(answered, 0.04)  # Measured: 11% to 26%, by family.


def test_workbooks(tmp_path):
    rng, path, book = random.Random(0), tmp_path / "log.xlsx", openpyxl.Workbook()
    for line in (["unit", "time", "state"], ["A", 260.5, "failed"], [7, 3000, "running"]):
        book.active.append(line)
    book.save(clean := io.BytesIO())
    answered = []
    for _ in range(ROUNDS):
        with zipfile.ZipFile(clean) as source, zipfile.ZipFile(path, "w") as target:
            victim = rng.choice(["xl/worksheets/sheet1.xml", rng.choice(source.namelist())])
            for name in source.namelist():
                target.writestr(name, damaged(rng, source.read(name)) if name == victim else source.read(name))
        with blames_the_input(victim, answered):
            assert example("mixed").decide(path).verdict != "accept"
    require_share(answered, 0.15)  # Measured: 40%.


@pytest.mark.parametrize("family", FAMILIES)
def test_saved_plans(family, tmp_path):
    rng, path, data = random.Random(family), tmp_path / "plan.json", example(family).to_dict()
    answered = []
    for _ in range(ROUNDS // 2):
        odd = with_odd_value(rng, data)
        resealed = {**odd, "checksum": saved.checksum(odd)}
        path.write_bytes(
            rng.choice(
                [damaged(rng, json.dumps(data).encode()), json.dumps(odd).encode(), json.dumps(resealed).encode()]
            )
        )
        with blames_the_input(path.read_bytes(), answered):
            assert reliplan.load(path).parameters == example(family).parameters
    require_share(answered, 0.04)  # Measured: 10% to 23%, by family.
