"""Small plans, and short ways to hand them a sheet."""

from functools import cache

import openpyxl
from builders import design

from reliplan.engine import deciding

_WEIBULL = {"life": {"shape": 2}}
_MTBF = {"requirement": {"mtbf": 1000, "confidence": 0.8}}
_SPECS = {
    "life": ("demonstration", {**_WEIBULL, "test": {"units": 3, "duration": 1000}}, 440),
    "life, 1 failure": (
        "demonstration",
        {**_WEIBULL, "test": {"units": 5, "duration": 1000, "allowed_failures": 1}},
        360,
    ),
    "lots": ("demonstration", {**_WEIBULL, "test": {"units": 231, "duration": 1000}}, 1000),
    "pass": ("attribute", {"requirement": {"reliability": 0.6, "confidence": 0.75}}, None),
    "59": ("attribute", {"requirement": {"reliability": 0.95, "confidence": 0.95}}, None),
    "mtbf": ("mtbf-fixed", {**_MTBF, "test": {"allowed_failures": 1, "total_time": 3000}}, None),
    "stations": ("mtbf-fixed", {**_MTBF, "test": {"allowed_failures": 1, "total_time": 3000, "stations": 3}}, None),
}


@cache
def plan(name):
    """`life` needs 3 units at 1000 hours, `pass` 3 passes, and `mtbf` 3000 hours with at most 1 failure."""
    family, tables, mission = _SPECS[name]
    if mission:
        tables = {**tables, "requirement": {"reliability": 0.9, "mission_time": mission, "confidence": 0.8}}
    return design(family, tables)


def table(text):
    """table("Serial,Result | A1,Pass") as rows."""
    return [[cell.strip() for cell in line.split(",")] for line in text.split("|")]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


def events(name, text, **options):
    log = deciding.read(plan(name).solved, table(text), **options)
    return [(event.state, event.time, event.count, event.last_ok) for event in log.events]
