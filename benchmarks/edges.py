"""Whole processes on the largest inputs, each against a plain baseline."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import openpyxl

from .growth import write_log_test
from .timing import RELIPLAN, ROOT, best_times, process

_READ_CSV = "import csv, sys; list(csv.reader(open(sys.argv[1], newline='')))"
_READ_XLSX = "import openpyxl, sys; list(openpyxl.load_workbook(sys.argv[1], read_only=True).active.values)"


class Edge(NamedTuple):
    name: str
    ours: float
    baseline: float
    most: float


def _workbook(log: Path) -> Path:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for line in log.read_text().splitlines():
        unit, time, state = line.split(",")
        sheet.append([unit, time if time == "time" else float(time), state])
    book.save(log.with_suffix(".xlsx"))
    return log.with_suffix(".xlsx")


def _wide_boundary(folder: Path) -> Path:
    """With no reject line, every count of failures stays in play, which is the slowest case."""
    rows = "".join(f"{{ failures = {count}, accept_at = {20_000 + 1070 * count} }},\n" for count in range(500))
    spec = folder / "boundary.toml"
    points = "requirement = { mtbf = 1000, confidence = 0.9 }\ngoal = { mtbf = 1150 }"
    spec.write_text(f'family = "mtbf-sequential"\n{points}\ntest.boundary = [\n{rows}]\n')
    return spec


def edges() -> Iterator[Edge]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        long_test, long_log = write_log_test(folder, 10**6)
        test, log = write_log_test(folder, 10**5)
        book, example = _workbook(log), ROOT / "specs" / "mtbf-sequential.toml"
        jobs = {
            "10^6 CSV rows to a verdict, against csv.reader": (
                process(RELIPLAN, "decide", long_test, long_log, "--strict"),
                process(sys.executable, "-c", _READ_CSV, long_log),
                4,
            ),
            "10^5 xlsx rows to a verdict, against openpyxl": (
                process(RELIPLAN, "decide", test, book, "--strict"),
                process(sys.executable, "-c", _READ_XLSX, book),
                1,
            ),
            "500-row boundary's procedure, against example's": (
                process(RELIPLAN, "render", _wide_boundary(folder), "-o", folder / "a.html"),
                process(RELIPLAN, "render", example, "-o", folder / "a.html"),
                8,
            ),
        }
        for job, (ours, baseline, most) in jobs.items():
            mine, other = best_times(ours, baseline, rounds=4)
            yield Edge(job, mine, other, most)
