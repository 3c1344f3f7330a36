"""The site puts each town, ZIP code and entry point in the right county or state."""

import html
import re

import polars as pl
import pytest
import shapely

from am_study import Selection
from am_study.run.open_data import apply_terms
from exhibits.docket.view import Docket
from exhibits.site.county_finder import CountyFinder
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.open_data import write_entry_points
from exhibits.site.pages import Pages


def test_places_beside_a_county_line(national_run):
    places = Gazetteer(national_run)
    counties = {(town.name, county.state): county.name for town, county in places.towns.values()}
    expected = {
        # The simplified outlines put these in the next county.
        ("Bossier City", "LA"): "Bossier Parish",
        ("Far Rockaway", "NY"): "Queens County",
        ("Mott Haven", "NY"): "Bronx County",
        ("Rensselaer", "NY"): "Rensselaer County",
        ("Brunswick", "ME"): "Cumberland County",
        ("Sauk City", "WI"): "Sauk County",
        ("Valdez", "AK"): "Chugach",
        ("Wayne", "NJ"): "Passaic County",
        ("Vandergrift", "PA"): "Westmoreland County",
        ("Hanahan", "SC"): "Berkeley County",
        # The nearest block group to each of these is in the next county.
        ("Shreveport", "LA"): "Caddo Parish",
        ("Tilton", "NH"): "Belknap County",
        ("Seven Corners", "VA"): "Fairfax County",
        # These are beside a county of their own name.
        ("Oneida", "NY"): "Madison County",
        ("Cherokee", "KS"): "Crawford County",
    }
    assert {place: counties[place] for place in expected} == expected
    by_zip_code = places.zip_codes()
    expected = {
        "71111": "Bossier Parish",
        "71101": "Caddo Parish",
        "22046": "Falls Church (city)",
        "96910": "Guam",
    }
    assert {zip_code: by_zip_code[zip_code].name for zip_code in expected} == expected


def test_the_corrections_help_on_block_groups_that_are_held_out(national_run):
    rows = national_run.rows("SELECT county_fips, ST_AsWKB(geometry) AS wkb FROM county_outlines")
    outlines = {row["county_fips"]: shapely.from_wkb(bytes(row["wkb"])) for row in rows}
    block_groups = national_run.frame(
        """SELECT left(block_group, 5) AS county_fips, latitude, longitude FROM block_groups
        WHERE population > 0 ORDER BY block_group"""
    ).with_row_index()
    is_held_out = pl.col("index") % 7 == 0
    held_out = block_groups.filter(is_held_out)

    def errors(known):
        return (
            pl.Series(CountyFinder(outlines, known).counties_of(held_out)) != held_out["county_fips"]
        ).sum()

    assert errors(block_groups.filter(~is_held_out)) < 0.9 * errors(block_groups.clear())


def entry_point_rows(run, folder):
    write_entry_points(
        Pages(folder, run, (), apply_terms(run, with_own_tables=True)), Docket(run, Selection())
    )
    page = (folder / "entry-points.html").read_text("utf-8")
    return [
        html.unescape(row).split("<td>") for row in re.findall(r"<tr><th scope=row>(.*?)(?:\n|</t)", page)
    ]


def test_an_entry_point_is_listed_in_its_community_of_license(national_run, tmp_path):
    listed = entry_point_rows(national_run, tmp_path)
    by_call_sign = {label.split(",")[0]: (label, counts) for label, *counts in listed}
    assert len(listed) == 73
    for start in (
        "WABC, 770 kHz, New York, New York, Class A",
        "WJR, 760 kHz, Detroit, Michigan",
        "WSTA, 1340 kHz, Charlotte Amalie, Virgin Islands",
        "WPLI, 610 kHz, Roanoke, Virginia, Class B, listed by FEMA as WPLY",
        "KOPB, 91.5 MHz, Portland, Oregon",
    ):
        assert by_call_sign[start.split(",")[0]][0].startswith(start)
    reach = national_run.rows("FROM answers.alert_reach WHERE call_sign = 'WSM'")
    assert sorted(map(int, by_call_sign["WSM"][1])) == sorted(row["monitors_at_20_db"] for row in reach)


@pytest.mark.parametrize("label", ["WABC, 770 kHz, New York", "KMOX, 1120 kHz, St. Louis, Missouri"])
def test_an_unmatched_entry_point_keeps_its_state_only_if_the_town_is_there(sample_run, tmp_path, label):
    assert [label] in entry_point_rows(sample_run, tmp_path)
