"""`listen --site` and `try --site` read a site as people type it. Memphis is at 35.1495° N, 90.0490° W."""

import pytest
import typer

from daytimer.cli.app import app
from daytimer.cli.commands.typed_values import site_in
from ingest.files import InputError
from ingest.typed_sites import find_site

MEMPHIS = pytest.approx((35.1495, -90.0490), abs=2e-4)


@pytest.mark.parametrize(
    "typed",
    [
        "35.1495° N 90.0490° W",
        "35.1495° N, 90.0490° W",
        "35.1495N90.0490W",
        "N 35.1495 W 90.0490",
        "35°08′58″N 90°02′56″W",
        "35° 08' 58\" N, 90° 02' 56\" W",
        "35 08 58 -90 02 56",
        "(35.1495, −90.0490)",
        "35,1495; -90,0490",
        "Memphis, TN 38103",
        "Memphis Tennessee 38103-1234",
        "Memphis, TN 38103, USA",
    ],
)
def test_a_site_as_people_type_it(typed):
    assert find_site(typed)[:2] == MEMPHIS


@pytest.mark.parametrize(
    ("typed", "town"),
    [
        ("Oklahoma City", "Oklahoma City, OK"),
        ("Washington, PA", "Washington, PA"),
        ("Washington, D.C.", "Washington, DC"),
        ("Williamsburg, VA", "Williamsburg, VA"),
        ("Burbank, CA", "Burbank, CA"),
    ],
)
def test_a_town_that_is_not_in_doubt(typed, town):
    assert find_site(typed).town == town


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("Oklahoma", 'is a state .* "Oklahoma City, OK"'),
        ("west virginia", "is a state"),
        ("Washington, USA", "is a state"),
        ("TX", "is a state"),
        ("Chatham, IL", r"2 places called Chatham in IL.*Chicago.* or 39\.676\d, -89\.704\d .*Springfield"),
        ("Saint Paul, TX", "2 places"),
        ("38103", "ZIP code cannot be looked up"),
        ("Memphis 79245", "ZIP code cannot be looked up"),
        ("90.0490° W 35.1495° N", "swapped"),
        ("35 8 58 2", "more than one way"),
    ],
)
def test_a_site_that_is_in_doubt_is_refused(typed, error):
    with pytest.raises(InputError, match=error):
        find_site(typed)


@pytest.mark.parametrize(
    "words",
    [
        ["WUMY", "--site", "35.1495", "-90.0490"],
        ["--site", "35.1495", "-90.0490", "WUMY"],
        ["WUMY", "--site", "35.1495° N 90.0490° W", "--power", "250"],
        ["WUMY", "--site", "35.1495°", "N", "90.0490°", "W"],
        ["--site", "Memphis, TN 38103", "WUMY"],
    ],
)
def test_try_takes_the_same_sites(words):
    given = typer.main.get_command(app).commands["try"].make_context("try", words).params
    assert (given["call_sign"], site_in(given["site"])) == ("WUMY", MEMPHIS)
