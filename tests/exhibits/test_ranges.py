"""Rounding, ranges, drivers and flips, on invented figures."""

import shutil

import duckdb
import pytest
from hypothesis import given, strategies as st

from am_engine.studies.common.screen import LEFT_OUT_NAMES
from am_study import Run, Selection
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS
from exhibits.docket.view import Docket
from exhibits.text.rounding import in_words, rounded
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import EXCLUSION_REASONS, cell_text
from tests.exhibits.reading import figures_in

INVENTED = {"cases", "service_cases", "net_service", "night_case_gains", "night_gains", "listening_totals"}


def spread(unit, *values, exact=None):
    return Spread(dict(zip(("base", "few", "many", "floor"), values, strict=False)), unit, exact)


@pytest.mark.parametrize(
    ("value", "width", "toward", "words"),
    [
        (12_345_678, 0, "nearest", "12.3 million"),
        (12_345_678, 2e6, "nearest", "12 million"),
        (12_345_678, 2e6, "up", "13 million"),
        (4_186_468, 2e7, "down", "4.1 million"),
        (999_999, 0, "nearest", "1 million"),
        (32_409, 0, "nearest", "32,400"),
        (0.1 + 0.2, 1, "up", "0.3"),
        (0, 0, "down", "0"),
    ],
)
def test_rounding(value, width, toward, words):
    assert in_words(rounded(value, width, toward)) == words


@given(st.floats(0.01, 4e8), st.floats(0, 4e8))
def test_a_rounded_bound_still_holds_and_is_close(value, width):
    low, high = (float(rounded(value, width, toward)) for toward in ("down", "up"))
    assert 0.9 * value < low <= value * (1 + 1e-8)
    assert 1.1 * value > high >= value * (1 - 1e-8)


@pytest.mark.parametrize(
    ("figure", "written", "about"),
    [
        (spread("W", 224.3, 28.5, 713.2), "220 W (28-720)*", "220 W (28-720)*"),
        (spread("W", 224.3, 221.9, 226.1), "224 W (221-227)", "about 224 W"),
        (spread("W", 14.012, 14.013), "14 W", "14 W"),
        (spread("W", 1234, 1234, 5678, exact=1234), "1,234 W (1,234-5,700)", "about 1,234 W"),
        (
            spread("people", 5.12e6, 4.18e6, 26.07e6),
            "5.1 million people (4.1-27 million)",
            "about 5.1 million people",
        ),
        (
            spread("people", 799_330, 483_051, 2.15e6),
            "800,000 people (480,000-2.2 million)",
            "about 800,000 people",
        ),
        (spread("people", 0, 0, 14_362), "no one (0-15,000)*", "no one (0-15,000)*"),
        (spread("stations", 1, 0, 1), "1 station (0-1)", "about 1 station"),
        (without_cases(4_123_456, "people"), "4.1 million people", "4.1 million people"),
        (
            spread("people", 8.6e6, 9e5, 10.07e6).within(10_077_331),
            "8.6 million people (900,000-10 million)*",
            None,
        ),
    ],
)
def test_a_range_in_words(figure, written, about):
    assert (str(figure), figure.about) == (written, about or written)


@given(st.lists(st.tuples(st.integers(1, 300_000_000), st.floats(0.9, 1)), min_size=1, max_size=4))
def test_a_part_is_never_shown_above_its_total(cases):
    whole = spread("people", *(people for people, _ in cases))
    part = spread("people", *(int(people * share) for people, share in cases)).within(whole)
    assert figures_in(part.bare) <= figures_in(whole.bare)
    assert max(figures_in(part.cell().text)) <= max(figures_in(whole.cell().text))


def test_a_cell_prints_rounded_and_keeps_every_digit():
    figure = spread("people", 5_122_748, 418_646, 26_073_413)
    assert (figure.cell(), cell_text(figure.cell())) == (5_122_748, "5.1 million (410,000-27 million)*")
    assert cell_text(figure.cell(in_millions=True)) == "5.1 (0.41-27)*"


def invent_results(connection, by_case):
    """Replaces the night totals with those of one proposal. Station 1 is the daytimer, and gains first."""

    def add(table, **row):
        marks = ", ".join("?" * len(row))
        connection.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", list(row.values()))

    for table in (*TABLES, *VIEWS):
        if table.name in INVENTED:
            columns = ", ".join(f'"{c.name}" {c.field.sql_type}' for c in table.columns)
            connection.execute(f"DROP {'VIEW' if table in VIEWS else 'TABLE'} {table.name}")
            connection.execute(f"CREATE TABLE {table.name} ({columns})")
    connection.execute("DELETE FROM scenarios WHERE scenario NOT IN ('current', 'alt_1')")
    choices = {"base": "none", "few": "who counts", "many": "who counts", "floor": "the floor"}
    fewest = min(figures[3] for figures in by_case.values())
    for case, (gain, loss, skywave, gainers) in by_case.items():
        settings = {"proposals_only": False, "only_where_changed": False, "settings": "{}"}
        words = {"description": f"{case} holds", "choice": choices[case]}
        add("cases", case_name=case, leads=case == "base", **words, **settings)
        people = {"gain_any_primary": gain, "lose_any_primary": loss, "lose_any_secondary": skywave}
        add("service_cases", scenario="alt_1", case_name=case, **people)
        if case == "base":
            add("net_service", scenario="alt_1", level="nation", **people)
        for k in (1, 2, 3):
            station = {"facility_id": k, "scenario": "alt_1", "is_daytimer": k == 1}
            station |= {"gains": k <= gainers, "proposed_w": 10}
            add("night_case_gains", case_name=case, **station)
            if case == "base":
                add("night_gains", gains_in_every_case=k <= fewest, **station)


@pytest.fixture
def findings(sample_dir, tmp_path):
    """The docket's findings, from (gain, loss, skywave loss, gainers) by case."""

    def of(**by_case):
        with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
            invent_results(connection, by_case)
        with Run(tmp_path) as run:
            outlook = Docket(run, Selection()).outlook
            return outlook.who_gains(), outlook.describe_listeners(), outlook.flips()

    return of


def test_a_conclusion_that_holds_is_stated_and_nothing_flips(findings):
    assert findings(base=(5000, 1000, 300, 3), few=(4150, 2000, 250, 2), floor=(9000, 1000, 300, 3)) == (
        "The one daytimer would gain night power under Alternative 1.",
        "Under Alternative 1, about 5,000 people would gain a local service at night, and about 1,000 people would lose "
        "one. More people gain a local service than lose one under Alternative 1, on every reading of the rules. Under "
        "Alternative 1, about 300 people would lose a Class A's skywave.",
        "",
    )


def test_a_conclusion_that_flips_names_the_assumption_and_the_cases(findings):
    gains, listens, flips = findings(
        base=(5000, 1000, 0, 3), few=(0, 2000, 900, 0), many=(6000, 7000, 0, 3), floor=(5000, 1000, 0, 3)
    )
    assert "on every reading" not in listens
    assert (
        gains
        == "The one daytimer would gain night power under Alternative 1, though not on every reading of the rules."
    )
    assert "5,000 people (0-6,000)* would gain" in listens
    assert "than lose one under Alternative 1, but that turns on who counts." in listens
    assert (
        flips
        == "Under Alternative 1, more gain in the base case, but more lose if few holds, or if many holds."
    )


def test_a_flip_is_judged_within_a_case_though_the_ranges_overlap(findings):
    _, listens, flips = findings(base=(5000, 4000, 0, 1), many=(9000, 8000, 0, 1))
    assert ("on every reading of the rules" in listens, flips) == (True, "")


def test_every_reason_has_words():
    assert set(LEFT_OUT_NAMES) - {None} == EXCLUSION_REASONS.keys()
