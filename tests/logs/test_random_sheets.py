"""What must hold of every sheet, whatever its words. The sheets are drawn at random from the language files."""

import random
import string

import pytest
import tomli
from sheets import plan

import reliplan
from reliplan.engine import deciding
from reliplan.logs.vocabulary import languages

LANGUAGES = list(languages().values())
SEEDS = range(250)


def words(table, key):
    lists = (language.get(table, {}).get(key, "") for language in LANGUAGES)
    return [word.strip() for text in lists for word in text.split(",") if word.strip()]


def spelt(rng, word):
    return rng.choice([word, word.upper(), word.title()])


def nonsense(rng):
    return rng.choice("QXZ") + "".join(rng.choices(string.ascii_lowercase, k=4)) + rng.choice("qxz")


def good_sheet(rng):
    """The name of a plan that allows no failure, and the columns of a sheet that passes it, as (title, cells)."""
    size, layout = rng.randint(3, 7), rng.choice(["pass", "several", "life", "grid", "meters"])

    def passes():
        return [spelt(rng, rng.choice(words("states", "passed")))] * size

    names = spelt(rng, rng.choice(words("titles", rng.choice(["serial", "unit", "id"]))))
    columns = [(names, [f"K{number}" for number in range(1, size + 1)])]
    if layout != "grid":
        columns.append((spelt(rng, rng.choice(words("titles", "state"))), passes()))
    if layout == "several":
        columns.append((spelt(rng, rng.choice(words("titles", "inspection"))), passes()))
    if layout == "life":
        columns.append(
            (f"{rng.choice(words('titles', 'time'))} (h)", [str(rng.randint(1000, 1100)) for _ in range(size)])
        )
    if layout == "grid":
        columns += [(f"{time} {rng.choice(words('units', 'hours'))}", passes()) for time in (168, 500, 1000)]
    if layout == "meters":
        columns.append((f"{rng.choice(words('titles', 'start'))} (h)", ["4200"] * size))
        columns.append((f"{rng.choice(words('titles', 'end'))} (h)", ["5200"] * size))
    rng.shuffle(columns)
    return "pass" if layout in ("pass", "several") else "life", columns


def harmless_column(rng, size):
    kind, cells = rng.choice(
        [
            ("date", [f"2026-03-{day + 1:02}" for day in range(size)]),
            ("harmless", [f"W-{rng.randint(1, 3)}" for _ in range(size)]),
            ("measurement", [f"{rng.uniform(20, 90):.1f}" for _ in range(size)]),
            ("note", [rng.choice(["", "no leak", "as expected"]) for _ in range(size)]),
            ("lot", ["L7"] * size),
        ]
    )
    limits = {word for key in ("lowest", "highest", "limit") for word in words("parts", key)}  # Which are checked.
    return spelt(rng, rng.choice([word for word in words("titles", kind) if not any(map(word.count, limits))])), cells


def with_column(rng, columns, column):
    place = rng.randint(0, len(columns))
    return [*columns[:place], column, *columns[place:]]


def rows_of(columns):
    return [list(row) for row in zip(*([title, *cells] for title, cells in columns), strict=True)]


def outcome(name, rows):
    try:
        return plan(name).decide(rows).outcome
    except reliplan.LogError:
        return "refused"


@pytest.mark.parametrize("seed", SEEDS)
def test_harmless_columns_change_nothing(seed):
    rng = random.Random(seed)
    name, columns = good_sheet(rng)
    before = plan(name).decide(rows_of(columns))
    for _ in range(rng.randint(1, 4)):
        columns = with_column(rng, columns, harmless_column(rng, len(columns[0][1])))
    after = plan(name).decide(rows_of(columns))
    assert (before.outcome, after.outcome) == ("accept", "accept"), (rows_of(columns), after.holds)
    assert after.log_summary["states"] == before.log_summary["states"]


@pytest.mark.parametrize("seed", SEEDS)
def test_an_unknown_filled_column_gives_a_hold(seed):
    rng = random.Random(seed)
    name, columns = good_sheet(rng)
    cells = [rng.choice(["", str(rng.randint(0, 9)), nonsense(rng)]) for _ in columns[0][1]]
    cells[rng.randrange(len(cells))] = rng.choice(["0", "7.5", nonsense(rng)])
    title = nonsense(rng)
    rows = rows_of(with_column(rng, columns, (title, cells)))
    decision = plan(name).decide(rows)
    assert (decision.outcome, decision.verdict) == ("hold", "accept"), rows
    assert [f'--ignore "{title}"' in hold for hold in decision.holds] == [True]
    assert plan(name).decide(rows, ignore=[title]).outcome == "accept"


def with_a_failure(rng, columns):
    failure = spelt(rng, rng.choice([word for word in words("states", "failed") if len(word) > 1]))
    size, place = len(columns[0][1]), rng.choice(["cell", "cell", "new column", "known column", "line", "past the end"])
    if place.endswith("column"):
        title, cells = (
            harmless_column(rng, size) if place == "known column" else (rng.choice([nonsense(rng), ""]), [""] * size)
        )
        cells[rng.randrange(size)] = failure
        return rows_of(with_column(rng, columns, (title, cells)))
    rows = rows_of(columns)
    if place == "cell":
        rows[rng.randint(1, size)][rng.randrange(len(columns))] = failure
    elif place == "line":
        rows.insert(rng.randint(0, size + 1), rng.choice([["K2", failure], [failure], ["Result:", failure]]))
    else:
        rows[rng.randint(1, size)] += ["", failure]
    return rows


def test_a_failure_anywhere_never_leaves_an_accept():
    found = []
    for seed in range(1500):
        rng = random.Random(seed)
        name, columns = good_sheet(rng)
        rows = with_a_failure(rng, columns)
        found.append(outcome(name, rows))
        assert found[-1] != "accept", rows
    assert found.count("refused") < len(found) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_the_printed_map_reads_the_same_events(seed):
    rng = random.Random(seed)
    name, columns = good_sheet(rng)
    size = len(columns[0][1])
    extras = [
        harmless_column(rng, size),
        (nonsense(rng), ["4"] * size),
        ("N", ["3"] * size),
        ("P/F", ["F", *"P" * (size - 1)]),
    ]
    for column in rng.sample(extras, rng.randint(0, 3)):
        columns = with_column(rng, columns, column)
    rows = [["Bench 4"], *rows_of(columns)][rng.randint(0, 1) :]
    first = deciding.read(plan(name).solved, rows)
    again = deciding.read(plan(name).solved, rows, mapping=tomli.loads(first.source["map"]))
    assert first.events
    assert (again.events, again.doubts) == (first.events, first.doubts)
