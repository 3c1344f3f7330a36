"""`listen --site` and `try --site` read a site as people type it. Memphis is at 35.1495° N, 90.0490° W."""

import csv
import math

import pytest
import typer

from daytimer.cli.app import app
from daytimer.cli.commands.typed_values import site_in
from ingest.files import InputError
from ingest.typed_sites import find_site
from ingest.zip_codes import zip_code_centers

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
        "Memphis 38103",
        "Memphis, TN 38101",
        "35.14950 -90.04900",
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
        ("Memphis 79245", "Memphis, TX"),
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
        ("38101", "no area for ZIP code 38101. A ZIP code that serves only PO boxes"),
        ("00000", "no area for ZIP code 00000"),
        ("2134", "five digits, including any leading zeros, as in 02134"),
        ("38103-12", "not a latitude and longitude, a town or a ZIP code"),
        ("Memphis 90210", "no town called 'Memphis' is near ZIP code 90210"),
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


@pytest.mark.parametrize(
    ("typed", "zip_code", "center"),
    [
        # The Census Bureau's center of 00601, and the downtowns of Memphis and Allston, Massachusetts.
        ("00601", "00601", (18.18055, -66.74996)),
        ("02134", "02134", (42.36, -71.13)),
        *(
            (typed, "38103", (35.15, -90.05))
            for typed in ("38103", "38103-1234", "381031234", "ZIP code 38103", "TN 38103", "38103, USA")
        ),
    ],
)
def test_a_zip_code_stands_for_its_center(typed, zip_code, center):
    site = find_site(typed)
    assert (site.zip_code, site.town, site[:2]) == (zip_code, None, pytest.approx(center, abs=0.02))


def test_every_zip_code_is_where_the_census_bureau_puts_it(shared):
    with (shared / "embeddable/zcta_centroids_2022.csv").open(encoding="utf-8") as file:
        listed = {
            row["zcta"]: (float(row["latitude"]), float(row["longitude"])) for row in csv.DictReader(file)
        }
    shipped = {zip_code: center for zip_code, *center in zip_code_centers().rows()}
    assert shipped.keys() == listed.keys()
    assert max(math.dist(shipped[zip_code], listed[zip_code]) for zip_code in listed) < 1e-4


@pytest.mark.parametrize(
    ("words", "station", "site"),
    [
        (["WUMY", "--site", "38103"], "WUMY", "38103"),
        (["--site", "38103", "33672"], "33672", "38103"),
        (["--site", "38103", "9642"], "9642", "38103"),
        (["--site", "Memphis", "33672"], "33672", "Memphis"),
    ],
)
def test_try_tells_a_zip_code_from_a_facility_id(words, station, site):
    given = typer.main.get_command(app).commands["try"].make_context("try", words).params
    assert (given["call_sign"], given["site"][0]) == (station, site)
