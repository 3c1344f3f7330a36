"""Rounding, ranges, drivers and flips, on invented figures."""

from functools import partial

import duckdb
import pytest
from hypothesis import given, strategies as st

from am_engine.studies.common.screen import LEFT_OUT_NAMES
from data_contracts.catalogue import TABLES
from data_contracts.views import VIEWS
from exhibits.docket.outlook import NATION, Outlook
from exhibits.text.cases import Cases, Spread, without_cases
from exhibits.text.rounding import in_words, rounded
from exhibits.text.run_words import RunWords
from exhibits.text.wording import LEFT_OUT, cell_text
from warehouse.store import rows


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
    ("figure", "at_least", "span", "in_base"),
    [
        (spread("W", 224.3, 28.5, 713.2), "at least 28 W", "28 to 720 W", "220 W"),
        (spread("W", 224.3, 221.9, 226.1), "at least 221 W", "221 to 227 W", "224 W"),
        (spread("W", 14.012, 14.013), "14 W", "14 W", "14 W"),
        (spread("W", 1234, 1234, 5678, exact=1234), "at least 1,234 W", "1,234 to 5,700 W", "1,234 W"),
        (
            spread("people", 5.12e6, 4.18e6, 26.07e6),
            "at least 4.1 million people",
            "4.1 to 27 million people",
            "5.1 million people",
        ),
        (
            spread("people", 799_330, 483_051, 21.5e6),
            "at least 480,000 people",
            "480,000 to 22 million people",
            "800,000 people",
        ),
        (spread("people", 0, 0, 14_362), None, "up to 15,000 people", "no one"),
        (
            spread("stations", 808, 629, 1567),
            "at least 629 stations",
            "629 to 1,567 stations",
            "808 stations",
        ),
        (
            without_cases(4_123_456, "people"),
            "4.1 million people",
            "4.1 million people",
            "4.1 million people",
        ),
    ],
)
def test_a_range_in_words(figure, at_least, span, in_base):
    assert (figure.span, figure.in_base) == (span, in_base)
    assert not figure.low or figure.at_least == at_least


def test_a_cell_prints_rounded_and_keeps_every_digit():
    cell = spread("people", 5_122_748, 4_186_468, 26_073_413).cell_with_range()
    assert (cell, cell_text(cell)) == (5_122_748, "5.1 million (4.1 to 27 million)")


def findings(**by_case):
    """For one proposal, from (gain, loss, skywave loss, gainers) by case. Station 1 gains first, then 2."""
    db = duckdb.connect()
    db.execute("CREATE MACRO leading_case() AS 'base'")
    for table in (*TABLES, *VIEWS):
        columns = ", ".join(f'"{c.name}" {c.field.sql_type}' for c in table.columns)
        db.execute(f"CREATE TABLE {table.name} ({columns})")

    def add(table, **row):
        db.execute(
            f"INSERT INTO {table} ({', '.join(row)}) SELECT {', '.join('?' * len(row))}", list(row.values())
        )

    choices = {"base": "none", "few": "who counts", "many": "who counts", "floor": "the floor"}
    fewest = min(figures[3] for figures in by_case.values())
    for case, (gain, loss, skywave, gainers) in by_case.items():
        add("cases", case_name=case, description=f"{case} holds", choice=choices[case])
        people = {"gain_any_primary": gain, "lose_any_primary": loss, "lose_any_secondary": skywave}
        add("service_cases", scenario="alt_1", case_name=case, **people)
        if case == "base":
            add("net_service", scenario="alt_1", level="nation", **people)
        for k in (1, 2, 3):
            station = {"facility_id": k, "scenario": "alt_1", "is_daytimer": k == 1, "gains": k <= gainers}
            add("night_case_gains", case_name=case, **station)
            if case == "base":
                add("night_gains", gains_in_every_case=k <= fewest, **station)
    words = RunWords([], {"current": "Today's rules", "alt_1": "Alternative 1"})
    found = Outlook(Cases(db), words, partial(rows, db), rows(db, NATION)).findings()
    return {heading: " ".join(said) for heading, said in found.items()}


def test_a_conclusion_that_holds_is_stated_and_nothing_flips():
    found = findings(base=(5000, 1000, 300, 3), few=(4150, 2000, 250, 2), floor=(9000, 1000, 300, 3))
    assert list(found) == ["What holds in every case", "The range"]
    assert found["What holds in every case"] == (
        "Under Alternative 1, the same 2 stations (1 daytimer) could raise night power; at least 4,100 people would "
        "gain a night primary service; at least 1,000 people would lose one; at least 250 people would lose a skywave "
        "service; more gain a primary service than lose one."
    )
    assert "4,100 to 9,000 people would gain, 1,000 to 2,000 people would lose" in found["The range"]
    assert "for gains, the floor; and for losses and skywave losses, who counts." in found["The range"]


def test_a_conclusion_that_flips_is_not_stated_and_its_cases_are_named():
    found = findings(
        base=(5000, 1000, 0, 3), few=(0, 2000, 900, 0), many=(6000, 7000, 0, 3), floor=(5000, 1000, 0, 3)
    )
    assert found["What holds in every case"] == (
        "Under Alternative 1, no one station is sure to gain night power; at least 1,000 people would lose a night "
        "primary service."
    )
    assert "The choice that matters most is who counts." in found["The range"]
    assert "some do in the base case, but none does if few holds." in found["What flips"]
    assert "more gain in the base case, but more lose if few holds, or if many holds." in found["What flips"]
    assert "A skywave service is lost in some cases and not in others" in found["What flips"]


def test_a_flip_is_judged_within_a_case_though_the_ranges_overlap():
    found = findings(base=(5000, 4000, 0, 1), many=(9000, 8000, 0, 1))
    assert "more gain a primary service than lose one" in found["What holds in every case"]
    assert "What flips" not in found


def test_every_reason_has_words():
    assert set(LEFT_OUT_NAMES) - {None} == LEFT_OUT.keys()
