"""Reading specs, and what a user is told about a wrong one."""

import json
import re

import jsonschema
import pytest
import tomli
from builders import BAYES, BURN_IN, FAMILIES, LIFE, PROGRESSIVE, ROOT, SPECS, WEIBULL, design

import reliplan

CLEAN = (
    'family = "mixed"\n[requirement]\nmean_life = 2000\nconfidence = 0.8\n[test]\nunits = 10\n[document]\ntitle '
    '= "Pompe à eau"\n'
)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "pump.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return reliplan.design(tmp_path / "pump.toml")

    return read


@pytest.mark.parametrize(
    "content",
    [CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")]
    + [
        CLEAN.replace(*change)
        for change in (("\n", "\r\n"), ("\n", "\r"), ("0.8", '"80 %"'), (" = ", "\xa0=\xa0"), ("10\n", "10.0\n"))
    ]
    + [CLEAN.replace("confidence = 0.8", "consumer_risk = 0.2").replace("mean_life", "mtbf") + "[life]\nshape = 1\n"],
)
def test_the_same_spec_written_another_way(read, content):
    plan = read(content)
    assert (plan.fingerprint, plan.spec.document.title) == (read(CLEAN).fingerprint, "Pompe à eau")


def test_every_error_is_reported_at_once_with_its_line(read):
    text = (
        'family = "mixd"\n[requirement]\nmean_life = -5\nconfidence = 90\nconsumer_risk = 0.1\n\n[test]\nunts = '
        "10\nshape = 2\n[prior]\nx = 1\n"
    )
    with pytest.raises(reliplan.SpecError) as refusal:
        read(text)
    lines = [line.split("pump.toml:")[1] for line in str(refusal.value).splitlines()]
    wanted = [
        '1: family is "mixd".*Did you mean "mixed"',
        "3: requirement.mean_life is -5; it must be greater than 0",
        '4: requirement.confidence is 90; it must be between 0 and 1. Write 0.9 or "90%"',
        "5: requirement.consumer_risk and confidence",
        '8: test.unts .*Did you mean "units"',
        r"9: test.shape .*under \[life\]",
        "10: prior is not a key",
    ]
    assert len(lines) == len(wanted)
    assert [line for line, pattern in zip(lines, wanted, strict=True) if not re.match(pattern, line)] == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("10\n", "10.5\n", ":6: test.units is 10.5; it must be a whole number"),
        ("10\n", "true\n", "test.units is true"),
        ("10\n", '"10"\n', "without quotes"),
        ("10\n", "9" * 5000 + "\n", "cannot be parsed"),
        ("2000", "nan", "mean_life is nan"),
        ("2000", "inf", "mean_life is inf"),
        ("0.8", "80%", ":4:.*\n.*in quotes"),
        ("0.8", "0,8", "decimal point"),
        ('"mixed"', "“mixed”", "straight quotes"),
        ("[test]", "[test", ":5: this is not valid TOML"),
        ("[test]\nunits = 10\n", "", "test.units is missing"),
        ("family", "famliy", 'Did you mean "family"'),
        ("Pompe", "\\u0000", "control character"),
        ("2000", "[" * 5000 + "]" * 5000, "nested too deeply"),
        ("units", "a." * 5000 + "a", "nested too deeply"),
        ("[test]", "#" * 10**6 + "\n[test]", "1 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_file(read, old, new, words):
    with pytest.raises(reliplan.SpecError, match=words):
        read(CLEAN.replace(old, new))


def test_a_row_of_a_list_has_its_own_line(read):
    text = (
        (SPECS / "mtbf-sequential.toml")
        .read_text()
        .replace("# boundary", "boundary")
        .replace("#     {", "{")
        .replace("# ]", "]")
    )
    line = text[: text.index("{ failures = 1")].count("\n") + 1
    with pytest.raises(reliplan.SpecError, match=rf":{line}: test.boundary\[1\].reject_by is 5000.*cross"):
        read(text.replace("reject_by = 500", "reject_by = 5000"))


MTBF = {"requirement": LIFE, "goal": {"mean_life": 4000, "producer_risk": 0.1}}
PASS = {"requirement": {"reliability": 0.9, "confidence": 0.9}}
HOT = {"model": "arrhenius", "activation_energy": 0.7, "use_celsius": 55}


@pytest.mark.parametrize(
    ("family", "base", "tables", "words"),
    [
        ("demonstration", WEIBULL, {}, "test needs units"),
        ("demonstration", WEIBULL, {"test": {"units": 2, "allowed_failures": 2}}, "allowed_failures"),
        ("demonstration", WEIBULL, {"test": {"duration": 0.001}}, "test.duration.*1000000"),
        ("demonstration", MTBF, {"test": {"units": 2}}, "test.units is 2"),
        ("demonstration", MTBF, {"test": {"units": 50, "allowed_failures": 0}}, "allowed_failures is 0.*Allow"),
        ("demonstration", PASS, {"test": {"units": 2}}, "mission_time is missing"),
        ("demonstration", WEIBULL, {"goal": {"mean_life": 9}, "test": {"units": 2}}, "goal.mean_life is not the req"),
        ("mixed", WEIBULL, {"test": {"units": 1}}, "test.units"),
        ("mixed", {"requirement": LIFE}, {"test": {"units": 10, "exposure_ratio": 0.3}}, "exposure_ratio.*0.5092"),
        ("mixed", {"requirement": LIFE}, {"test": {"units": 10, "time_resolution": 1000}}, "time_resolution"),
        ("mixed", MTBF, {"test": {"units": 10}}, "goal.producer_risk cannot be met"),
        ("bayes-hybrid", BAYES, {"goal": {"mean_life": 500}}, "goal.mean_life is 500"),
        ("bayes-hybrid", BAYES, {"life": {"shape": 2}}, "life.shape"),
        ("bayes-hybrid", BAYES, {"prior": {"median": 5, "fifth_percentile": 6}}, "fifth_percentile"),
        ("bayes-hybrid", BAYES, {"prior": {"mean": 500}}, "prior.std is missing"),
        ("bayes-hybrid", BAYES, {"prior": {"mean": 500, "std": 1}}, "prior.std is 1"),
        ("bayes-failure-free", BAYES, {"goal": {"mean_life": 501, "producer_risk": 0.01}}, "goal.*limit"),
        ("burn-in", BURN_IN, {"lot": {"size": 10**7 + 1}}, "lot.size"),
        ("burn-in", BURN_IN, {"goal": {"reliability": 0.9}}, "goal is not a key"),
        ("finite-lot", PASS, {"lot": {"size": 20}, "test": {"max_units": 9}}, "max_units.*10"),
        ("progressive", PROGRESSIVE, {"test": {"removals": [5, 0, 1]}}, "removals.*at least 4"),
        ("progressive", PROGRESSIVE, {"test": {"removals": "abc"}}, "list"),
        ("progressive", PROGRESSIVE, {"test": {"stop_early": "false"}}, "true or false"),
        ("attribute", PASS, {"lot": {"size": 10}, "test": {"allowed_failures": 1}}, "allowed_failures"),
        ("attribute", PASS, {"test": {"units": 21}}, "Test 22"),
        ("attribute", PASS, {"goal": {"reliability": 0.90001, "producer_risk": 0.1}}, "goal.*1000000"),
        ("attribute", PASS, {"test": {"allowed_failures": 10**10}}, "allowed_failures"),
        ("two-stage", PASS, {"test": {"units": 21}}, "test.units is 21.*leaves none"),
        ("two-stage", PASS, {"test": {"second_stage": "time"}}, "mission_time"),
        ("mtbf-fixed", MTBF, {"goal": {"mean_life": 2000.01, "producer_risk": 0.1}}, "goal.*limit"),
        ("mtbf-fixed", MTBF, {"acceleration": {**HOT, "test_celsius": -300}}, "test_celsius.*absolute zero"),
        ("mtbf-fixed", MTBF, {"acceleration": HOT}, "test_celsius is missing"),
        ("mtbf-sequential", MTBF, {"goal": {"mean_life": 2100, "producer_risk": 0.1}}, "300 failures"),
        ("mtbf-sequential", MTBF, {"test": {"boundary": [{"failures": 1, "accept_at": 5}]}}, r"boundary\[0\].failures"),
    ],
)
def test_an_impossible_request_names_what_to_change(family, base, tables, words):
    with pytest.raises(reliplan.SpecError, match=words):
        design(family, base, **tables)


def test_the_schema_takes_every_example_and_no_misspelt_key(run):
    schema = run("schema").json
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for family in FAMILIES:
        spec = tomli.loads((SPECS / f"{family}.toml").read_text())
        validator.validate(spec)
        for wrong in ({"requirement": {**spec["requirement"], "confidance": 0.9}}, {"tset": {}}, {"family": "mixd"}):
            assert not validator.is_valid({**spec, **wrong})
    validator.validate(json.loads(json.dumps(tomli.loads(CLEAN.replace("0.8", '"80%"')))))


def test_the_key_reference_is_current(run):
    assert (ROOT / "docs" / "spec-keys.md").read_text("utf-8") == run("schema", "--markdown").out, (
        "reliplan schema --markdown > docs/spec-keys.md"
    )
