"""Logs as people save them. Each expected value is what the person who typed the file meant."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
from builders import LIFE, design, example
from sheets import plan

import reliplan
from reliplan.engine import deciding

PLAN = design("mixed", requirement=LIFE, test={"units": 10})


@pytest.fixture
def read(tmp_path):
    def read(content, plan=PLAN, code=None):
        if isinstance(content, str | bytes):
            (tmp_path / "log.csv").write_bytes(content.encode() if isinstance(content, str) else content)
            content = tmp_path / "log.csv"
        return [
            (event.state, event.time, event.count)
            for event in deciding.read(plan.solved, content, failed_code=code).events
        ]

    return read


CLEAN = [("failed", 1260.5, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "unit,time,state\r\nA,1260.5,failed\r\n",
        "unit,time,state\rA,1260.5,failed",
        "Unit;Time;State\nA;1260,5;Failed\n",
        "Unit;Time;State\nA;1.260,5;F\n",
        "sep=;\nUnit;Time;State\nA;1\u00a0260,5;F\n",
        'unit,time,state\nA,"1,260.5",FAIL\n',
        'unit,time,state\nA,"1260,5",FAIL\n',
        "unit|time|state\nA|1'260.5|broken\n",
        "| unit | time | state |\n|---|---|---|\n| A | 1260.5 | failed |\n",
        "unit  time    state\nA     1260.5  failed\n",
        "Pump life test, rig 2\nStatus\tfinal\n\nSerial\tHours\tStatus\nA\t1260.5\tF\n\t\t\n",
        ' UNIT , Time (h) , State \n"A" , "1260.5" , "failed" \n',
        "unit,time,state\nunit,time,state\nA,1260.5,failed\nSigned by the operator\n",
        "# exported by the rig\nunit,time,state,,\nA,1260.5,failed,,\n",
        'unit,time,state,note\nA,1260.5,failed,"two\nlines"\n',
        "unit,time,state,note\nA,1260.5,failed,leak, then stall\n",
        "unit,time,state\nA,1260:30:00,failed\n",
        "unit,time,state\nA,1260:30,failed\n",
        "unit,time,state\nA,52 days 12:30:00,failed\n",
        "unit,time,state\nA,1260 h 30 min,failed\n",
        "unit,time,state\nA,1.2605E+03,failed\n",
        "unit,time,state\nA,１２６０.５,failed\n",
        'unit,time,state\nA,="1260.5",failed\n',
        "unit,Time (min),state\nA,75630,failed\n",
        "unit,time_min,state\nA,75630,failed\n",
        "unit,timeMin,state\nA,75630,failed\n",
        "unit,Time in seconds,state\nA,4537800,failed\n",
        "unit,Minutes,state\nA,75630,failed\n",
        "unit,Time [min],state\nA,1260.5 h,failed\n",
        "unit,time,state\n,min,\nA,75630,failed\n",
        "time,unit,state\n75630,min,failed\n",
        "id,time,time unit,state\nA,75630,minutes,failed\n",
        "Number in State,State F or S,State End Time (hr),Subset ID\n1,F,1260.5,a\n",
        "Time to F or S,State F or S\n1260.5,F\n",
        "Time Failed (hr)\n1260.5\n",
        "event time,censor code,number of events\n1260.5,F,1\n",
        "Time,Censor,Freq\n1260.5,F,1\n",
        "time,failed\n1260.5,yes\n",
        "Cycles,Hours,Status\n99,1260.5,F\n",
        "Pump ID,Laufzeit [h],Status,Failed?\nA,1260.5,F,yes\nTotal,1260.5,,\n",
        "Lot,Op Hrs,Status,Failure mode\n7,1260.5,F,failure\n",
        "time,censored\n1260.5,FALSE\n",
        "Date,Operator,Test hours,Result\n2026-01-02,K,1260.5,NG\n",
    ],
)
def test_ways_to_write_one_failure(read, text):
    assert read(text) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "note"),
    [(name, "베어링 소음") for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp949")]
    + [
        ("cp1252", "fuite près du joint"),
        ("cp1251", "шум подшипника при запуске"),
        ("cp932", "ベアリングから異音がする"),
    ],
)
def test_encodings(tmp_path, encoding, note):
    (tmp_path / "log.csv").write_bytes(f"unit,time,state,note\nA,260,failed,{note}\n".encode(encoding))
    (event,) = deciding.read(PLAN.solved, tmp_path / "log.csv").events
    assert (event.time, event.note) == (260, note)


def test_other_cells_settle_a_number_that_could_be_read_two_ways(read):
    assert read("time;state\n1.260;F\n22,5;S\n")[0][1] == 1260
    assert read("time;state\n1,260;F\n22,5;S\n")[0][1] == 1.26
    assert read("time\tstate\n1,260\tF\n22.5\tS\n")[0][1] == 1260
    assert read('time,state,count\n"1,260",S,"1,000"\n') == [("suspended", 1260, 1000)]
    assert read("time,state\n1.260,F\n")[0][1] == 1.26


def test_codes_and_columns_for_each_state(read):
    assert read("x,c,n\n260,0,1\n506,1,9\n", code=0) == [("failed", 260, 1), ("suspended", 506, 9)]
    assert read("time,censor\n260,1.0\n506,0\n", code="1") == [("failed", 260, 1), ("suspended", 506, 1)]
    lists = "failures,number of failures,right censored,number of right censored\n260,1,506,7\n,,510,2\n"
    assert read(lists) == [("failed", 260, 1), ("suspended", 506, 7), ("suspended", 510, 2)]
    assert read("day,passed,failed\nMon,30,1\n", example("attribute")) == [("passed", 0, 30), ("failed", 0, 1)]
    assert read("Result\nPASS\nfail\n", example("attribute")) == [("passed", 0, 1), ("failed", 0, 1)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("\n \n", "empty"),
        ("260,F\n", "no state column"),
        ("unit,state\nA,failed\n", "no time column"),
        ("time;state\n1.260;F\n", r'row 2, column "time".*1260 or 1.2600'),
        ("time\tstate\n1,260\tF\n", "decimal mark"),
        ("time,state\n260,1\n", "--failed-code"),
        ("time,state\n260,yes\n", "--failed-code"),
        ("time,state\n260,failed?\n", "row 2.*not a state"),
        ("unit,time,state\nA,260,\n", 'row 2, column "state"'),
        ("unit,time,state\nA,,failed\n", 'row 2, column "time"'),
        ("time,state\n-3,failed\n", '"-3" is negative'),
        ("time,state\n200-260,failed\n", "not a time"),
        ("time,state\n>260,failed\n", "not a time"),
        ("time,state\n2026-01-02,failed\n", "not a date"),
        ("time,state\n260 cycles,failed\n", "plan is in hours"),
        ("time (km),state\n", "plan is in hours"),
        ("time (x1000 h),state\n1,failed\n", "plan is in hours"),
        ("time (min),state\n12:30,failed\n", "minutes and seconds"),
        ("All times in minutes\ntime,state\n260,failed\n", "speaks of minutes"),
        ("date,time,state\n2026-01-02,14:30:00,failed\n", "time of day"),
        ("time,hours,state\n1,2,failed\n", "could each be the time column"),
        ("time,state,count\n260,failed,1.5\n", "not a count"),
        ("time,state,count\n260,failed,#N/A\n", "not a count"),
        ("time,state,cuont\n260,failed,2\n", "may be the count column"),
        ("time,state,last_okk\n260,failed,2\n", "may be the last_ok column"),
        ("number,time,state\n1,600,S\n2,600,S\n3,600,S\n4,600,S\n", "count the units or number them"),
        ("state,time\nfailed,225,5\n", "3 cells"),
        ("state,time,note\nfailed,225,5,\n", "4 cells"),
        ('time,state,note\n600,running,"a\n100,failed,b\n', "row 2.*quot"),
        ('time,state,note\n600,running,"a\n100,failed,5"\n', "row 2.*quot"),
        ("unit,time,state\nA,600,running\nB;100;F\n", "row 3"),
        ("unit,time,state\nB failed early\n", "row 2"),
        ("time,state\n600,ok\nTimes are in minutes\n", "speaks of minutes"),
        ("unit,time,state\nP1 & P2,300,failed\n", "several units"),
        ("B,100,failed\nunit,time,state\n", "above the header"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (b"PK\x03\x04junk", "damaged"),
    ],
)
def test_an_ambiguous_file_is_refused(read, text, words):
    with pytest.raises(reliplan.LogError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "events"),
    [
        ("unit,time,state\nA,600,ok\nB,600,ok\nTotal,1200,ok\n", [("passed", 600, 1)] * 2),
        ("unit,time,state,failed\nA,600,running,yes\n", [("failed", 600, 1)]),
        ("time,state,No. failed\n300,failed,3\n", [("failed", 300, 3)]),
        ("time,state,retest\n600,ok,FAIL\n", [("failed", 600, 1)]),
        ("time,state,\n600,ok,FAILED\n", [("failed", 600, 1)]),
        ("start hours,hours,state\n100,600,ok\n", [("passed", 500, 1)]),
    ],
)
def test_a_further_column_is_read_and_not_passed_over(read, text, events):
    assert read(text) == events


def test_a_pass_fail_log_has_the_same_column_rules(read):
    with pytest.raises(reliplan.LogError, match="may be the count column"):
        read("state,cuont\nfailed,3\n", example("attribute"))
    assert example("attribute").decide([["Pump ID", "result"], *[["A", "pass"]] * 59]).verdict == "continue"


def test_a_row_of_totals_is_not_counted_again(read):
    passes = [("passed", 0, 10), ("passed", 0, 9)]
    assert read("Day,Passed,Failed\n1,10,0\n2,9,0\nTotal,19,0\n", example("attribute")) == passes
    assert read("Batch,result,count\n1,pass,10\n2,pass,9\nTOTAL,pass,19\n", example("attribute")) == passes
    assert read("tested,failed\n38,1\n", example("attribute")) == [("passed", 0, 37), ("failed", 0, 1)]


def test_readings_of_one_clock_are_not_added_up_unnoticed(read):
    one_station = design("mtbf-fixed", requirement=LIFE, test={"allowed_failures": 2})
    with pytest.raises(reliplan.LogError, match="total_time"):
        read("hours,state\n1000,running\n2000,running\n", one_station)
    meter = one_station.decide([["Hour meter", "state"], [1000, "failed"], [2000, "running"]])
    assert (meter.failures, meter.reading) == (1, 2000)
    assert read("Total idle (h),time,state\n9000,100,failed\n", one_station) == [("failed", 100, 1)]
    decision = one_station.decide([["hours", "state"], [1000, "failed"], [2000, "failed"], [3000, "running"]])
    assert "add up to 6000" in decision.warnings[0]


def test_a_code_for_interval_censoring_is_not_taken_for_a_survivor(read):
    assert read("x,c\n506,1\n100,-1\n", code=0) == [("suspended", 506, 1), ("failed", 100, 1)]
    with pytest.raises(reliplan.LogError, match="row 3"):
        read("x,c\n506,1\n100,2\n", code=0)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


def test_workbooks(read, tmp_path):
    path, header = tmp_path / "log.xlsx", ["Serial", "Time", "Status"]
    for time in (1260.5, "1260,5", datetime.timedelta(hours=1260.5)):
        assert read(workbook(path, cover=[["Pump test"]], data=[["Rig 2"], [], header, [7, time, "F"]])) == CLEAN
    assert read(workbook(path, data=[header, [7, datetime.time(12, 30), "F"]])) == [("failed", 12.5, 1)]
    book = openpyxl.load_workbook(workbook(path, data=[header, [7, 75630, "F"]], old=[["notes"]]))
    book["data"]["B2"].number_format = '0" min"'
    book.save(path)
    assert (read(path), 'not "old"' in PLAN.decide(path).warnings[-1]) == (CLEAN, True)
    for sheets, words in (
        ({"a": [header, [1, 5, "F"]], "b": [header, [2, 5, "S"]]}, 'sheet "a" and sheet "b"'),
        ({"a": [header, [1, datetime.datetime(2026, 1, 2), "F"]]}, "not a date"),
        ({"a": [[*header, "count"], [1, 5, "F", "=1+1"]]}, "not a count"),
    ):
        with pytest.raises(reliplan.LogError, match=words):
            read(workbook(path, **sheets))


def test_rows_and_data_frames(read):
    frame = pd.DataFrame(
        {"time": [1260.5], "state": ["failed"], "last_ok": [float("nan")], "count": pd.array([None], "Int64")}
    )
    assert read(frame) == read(frame.to_dict("records")) == read(frame.set_index("time")) == CLEAN
    assert read(frame.assign(time=pd.to_timedelta(frame["time"], "h"))) == CLEAN
    for wrong in (5, [1, 2], {"time": [1]}, None):
        with pytest.raises(reliplan.LogError):
            read(wrong)


def test_oversized_logs_are_refused(read, tmp_path):
    with pytest.raises(reliplan.LogError, match="5000000 rows"):
        read("time,state\n" + "1,S\n" * 5_000_001)
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(201 * 10**6)
    with pytest.raises(reliplan.LogError, match="200 MB"):
        read(tmp_path / "big.csv")
    with zipfile.ZipFile(workbook(tmp_path / "bomb.xlsx"), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/padding.xml", bytes(201 * 10**6))
    with pytest.raises(reliplan.LogError, match="unpacks"):
        read(tmp_path / "bomb.xlsx")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("gbk", "编号,时间,状态,备注\nA1,5,失效,漏油\n"),
        ("gbk", "unit,time,state,note\nA1,5,failed,密封泄漏\n"),
        ("big5", "unit,time,state,note\nA1,5,失效,密封圈\n"),
        ("cp949", "unit,time,state,note\nA1,5,고장,누유\n"),
        ("cp932", "unit,time,state,note\nA1,5,故障,漏れ\n"),
        ("cp1251", "unit,time,state,note\nA1,5,failed,течь\n"),
        ("cp1251", "unit,time,state,note\nA1,5,failed,Отказ насоса\n"),
        ("cp1252", "unit,time,state,note\nA1,5,failed,Ölverlust groß\n"),
    ],
)
def test_a_short_text_in_a_code_page_is_guessed(encoding, text, tmp_path):
    (tmp_path / "log.csv").write_bytes(text.encode(encoding))
    [event] = PLAN.decide(tmp_path / "log.csv").log.events
    assert (event.state, event.note) == ("failed", text.strip().rpartition(",")[2])


def test_an_encoding_can_be_named(run, tmp_path):
    (tmp_path / "log.csv").write_bytes("unit,time,state,note\nA1,5,failed,ТЕЧЬ\n".encode("koi8-r"))
    spec = '# encoding: koi8-r\nfamily = "mixed"\nrequirement = { mtbf = 9, confidence = 0.8 }\ntest.units = 3\n'
    (tmp_path / "s.toml").write_bytes(f'{spec}document.title = "НАСОС"\n'.encode("koi8-r"))
    assert "--encoding" in run("decide", "s.toml", "log.csv").err
    assert "read as" not in run("decide", "s.toml", "log.csv", "--encoding", "koi8-r", "-o", "r.md").err
    assert all(word in (tmp_path / "r.md").read_text("utf-8") for word in ("ТЕЧЬ", "НАСОС"))
    for name, words in (("klingon", "is no encoding"), ("hex", "is no encoding"), ("utf-8", "is not in the encoding")):
        done = run("decide", "s.toml", "log.csv", "--encoding", name)
        assert (done.status, words in done.err) == (2, True)


STRICT = {
    "schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main",
    "schemas.openxmlformats.org/officeDocument/2006/relationships": "purl.oclc.org/ooxml/officeDocument/relationships",
}


@pytest.mark.parametrize("namespaces", [{}, STRICT], ids=["transitional", "strict"])
def test_a_workbook_is_read_in_either_kind_of_ooxml_with_its_escapes(namespaces, tmp_path):
    book = openpyxl.Workbook()
    for row in (["unit", "time", "state", "note"], ["A", 5.5, "failed", "seal_x000D_\nleak"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for usual, strict in namespaces.items():
                xml = xml.replace(usual, strict)
            new.writestr(name, xml)
    [event] = PLAN.decide(tmp_path / "b.xlsx").log.events
    assert (event.state, event.time, event.note.split()) == ("failed", 5.5, ["seal", "leak"])


@pytest.mark.parametrize(("separator", "number"), [("\t", "50,000"), (";", "50.000"), (";", "50,000")])
def test_cycles_have_no_decimals(tmp_path, separator, number):
    lines = [["Serial", "Cycles", "Result"], ["A1", number, "Pass"]]
    (tmp_path / "log.txt").write_text("\n".join(separator.join(line) for line in lines))
    assert example("demonstration").decide(tmp_path / "log.txt").log_summary["longest_time"] == 50000


@pytest.mark.parametrize(("last", "failed", "outcome"), [("PASS", 0, "accept"), ("FAIL", 1, "reject")])
def test_a_footer_with_commas_is_not_the_header_of_a_spaced_list(tmp_path, last, failed, outcome):
    lines = [
        "Serial   Result",
        "A1       PASS",
        "A2       PASS",
        f"A3       {last}",
        "",
        f"3 tested, {3 - failed} passed, {failed} failed",
    ]
    (tmp_path / "log.txt").write_text("\n".join([*lines, "Signed: JK"]))
    assert plan("pass").decide(tmp_path / "log.txt").outcome == outcome
