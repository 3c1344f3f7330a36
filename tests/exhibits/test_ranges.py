"""How figures are rounded, and how a conclusion is stated across the cases. The figures are invented."""

import shutil

import duckdb
import pytest
from hypothesis import given, strategies as st

from am_engine.studies.common.screen import LEFT_OUT_NAMES
from am_study import Run, Selection
from exhibits.docket.view import Docket
from exhibits.text.rounding import people_text
from exhibits.text.spread import Spread
from exhibits.text.wording import EXCLUSION_REASONS, cell_text
from tests.exhibits.reading import figures_in


def spread(unit, *values, exact=None):
    return Spread(dict(zip(("base", "few", "many"), values, strict=False)), unit, exact)


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (12_345_678, "12 million"),
        (4_186_468, "4.2 million"),
        (999_999, "1 million"),
        (1_250_000_000, "1.3 billion"),
        (32_409, "32,000"),
        (7.4, "7"),
        (0, "0"),
    ],
)
def test_a_count_of_people_has_two_significant_digits(count, text):
    assert people_text(count) == text


@given(st.integers(1, 300_000_000), st.floats(0.9, 1))
def test_a_rounded_count_is_close_and_a_part_never_exceeds_its_total(total, share):
    (shown_total,) = figures_in(people_text(total))
    (shown_part,) = figures_in(people_text(int(total * share)))
    assert shown_part <= shown_total == pytest.approx(total, rel=0.05)


@pytest.mark.parametrize(
    ("figure", "text", "span"),
    [
        (spread("W", 224.3, 28.54, 713.2), "224 W", "28.5 to 713 W"),
        (spread("W", 14.012, 14.013), "14 W", "14 W"),
        (spread("W", 1234, 1234, 5678, exact=1234), "1,234 W", "1,234 to 5,680 W"),
        (spread("people", 799_330, 483_051, 2.16e6), "800,000 people", "480,000 to 2.2 million people"),
        (spread("people", 0, 0, 14_362), "no one", "0 to 14,000 people"),
        (spread("people", 1), "1 person", "1 person"),
        (spread("stations", 1, 0, 1234), "1 station", "0 to 1,234 stations"),
    ],
)
def test_a_figure_shows_the_primary_case_and_its_span_covers_every_case(figure, text, span):
    assert (str(figure), figure.span) == (text, span)


def test_a_cell_prints_rounded_and_keeps_every_digit():
    cell = spread("people", 5_122_748, 418_646, 26_073_413).cell()
    assert (cell, cell_text(cell)) == (5_122_748, "5.1 million")


@pytest.fixture
def findings(sample_dir, tmp_path):
    """Return the docket's sentences, given the people who gain and lose in each case. The others match the base case."""

    def build(by_case):
        update = "UPDATE option_totals SET people_gaining = ?, people_losing = ? WHERE case_name LIKE ?"
        with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
            for case, (gaining, losing) in by_case.items():
                connection.execute(update, [gaining, losing, "%" if case == "base" else case])
                if not gaining:
                    connection.execute("UPDATE night_cases SET permitted_w = 0 WHERE case_name = ?", [case])
        with Run(tmp_path) as run:
            outlook = Docket(run, Selection()).outlook
            return outlook.who_gains(), outlook.describe_listeners(), outlook.flips()

    return build


def test_a_conclusion_that_holds_in_each_case_is_stated_even_if_the_ranges_overlap(findings):
    stations, people, reversals = findings({"base": (5000, 4000), "domestic": (9000, 8000)})
    assert "assumption" not in stations
    assert "5,000 people would gain primary (groundwave) service, and 4,000 would lose it" in people
    assert "More people would gain primary service at night than lose it" in people
    assert "No assumption that we tested reverses that result" in people
    assert reversals.startswith("No assumption that we tested")


def test_a_conclusion_that_reverses_names_the_assumptions(findings):
    stations, people, reversals = findings(
        {"base": (5000, 1000), "domestic": (0, 2000), "neighbours": (6000, 7000)}
    )
    assert stations.endswith("but not under every assumption tested.")
    assert "No assumption" not in people + reversals
    assert "if no foreign station counts as an interferer, the result is a net loss of 2,000" in people
    assert "becomes a net loss" in reversals
    assert reversals.count(" if ") == 2
    assert all(words in reversals for words in ("no foreign station", "Canadian and Mexican"))


def test_every_reason_for_exclusion_has_a_description():
    assert set(LEFT_OUT_NAMES) - {None} == EXCLUSION_REASONS.keys()
