"""The site's files: its links and its data."""

import re
from functools import cache
from urllib.parse import urlsplit

import duckdb
import polars as pl
import pytest
import shapely

from exhibits.site import build
from exhibits.site.gazetteer import Gazetteer
from tests.constructed import am_query_text

A_COMMAND = re.compile(
    r"daytimer (run|refresh|site|export|design|station|try|listen|sql|exhibit|sweep|compare)\b|\s--[a-z]|workbook"
)


def assert_sound(site):
    """No link is broken, no page names a command, and no file is empty or too large for a host."""

    @cache
    def ids_in(path):
        assert path.is_file()
        assert path.is_relative_to(site.resolve())
        return set(re.findall(r' id="([^"]*)"', path.read_text("utf-8"))) if path.suffix == ".html" else set()

    for path in site.rglob("*.html"):
        page = path.read_text("utf-8")
        assert not A_COMMAND.findall(page), path.name
        for target in set(re.findall(r'<[^>]* (?:href|src|srcset|action)="([^"]*)"', page)) - {"data:,"}:
            address = urlsplit(target)
            ids = ids_in((path.parent / (address.path or path.name)).resolve())
            assert not address.fragment or address.fragment in ids, f"{path.name}: {target}"
    assert all(0 < path.stat().st_size <= 25 * 2**20 for path in site.rglob("[!.]*.*"))
    assert all(duckdb.read_parquet(str(path)).limit(1).fetchall() for path in site.glob("data/*.parquet"))


@pytest.mark.slow
def test_every_us_station_has_a_page_and_the_site_is_sound(site, sample_run):
    ids = sample_run.connection.execute(
        "SELECT facility_id::VARCHAR FROM stations WHERE country = 'US'"
    ).fetchall()
    assert {(path.stem,) for path in (site / "station").iterdir()} == set(ids)
    assert_sound(site)
    assert all("SAMPLE DATA" in path.read_text(encoding="utf-8") for path in site.rglob("*.html"))


@pytest.mark.slow
def test_the_analysts_views_come_first_as_csv_and_each_column_is_explained(site):
    files = re.findall(r'href="data/([\w.]+)\.(csv|parquet)"', (site / "data.html").read_text("utf-8"))
    assert files[:2] == [("answers.daytimers", "csv"), ("answers.daytimers", "parquet")]
    assert {f"{name}.{form}" for name, form in files} | {"datapackage.json"} == {
        p.name for p in (site / "data").iterdir()
    }
    gains, dictionary = (
        pl.read_csv(site / "data/answers.daytimers.csv"),
        (site / "dictionary.html").read_text("utf-8"),
    )
    assert gains["alt_1_w"].equals(pl.read_parquet(site / "data/answers.daytimers.parquet")["alt_1_w"])
    assert "Key: <code>facility_id</code>." in dictionary
    assert re.findall(r"<dt><code>(\w+)", dictionary)[: gains.width] == gains.columns


@pytest.mark.slow
def test_all_of_femas_entry_points_are_listed(site):
    listed = re.findall(
        r"<th scope=row>(?:<a[^>]*>)?(\w+), [\d.]+ ([kM])Hz", (site / "entry-points.html").read_text("utf-8")
    )
    assert (len(listed), {("WCCO", "k"), ("KOPB", "M")} <= set(listed)) == (73, True)


def test_canadas_halves_of_the_great_lakes_are_water(sample_run):
    land = shapely.from_wkb(
        [bytes(row["wkb"]) for row in sample_run.rows("SELECT ST_AsWKB(geometry) AS wkb FROM outlines")]
    )
    superior, huron, erie, ontario = (-86.5, 48.2), (-81.9, 44.3), (-80.8, 42.45), (-78, 43.8)
    london, sudbury = (-81.25, 42.98), (-81, 46.5)
    on_land = [
        shapely.contains_xy(land, *place).any() for place in (superior, huron, erie, ontario, london, sudbury)
    ]
    assert on_land == [False] * 4 + [True] * 2


@pytest.mark.slow
def test_a_town_is_in_its_county(national_run):
    """The expected counties are those of the Census Bureau."""
    counties = {
        (town.name, county.state): county.name for town, county in Gazetteer(national_run).towns.values()
    }
    expected = {
        ("Sandusky", "MI"): "Sanilac County",
        ("Fort Worth", "TX"): "Tarrant County",
        ("St. Louis", "MO"): "St. Louis (city)",
        ("Falls Church", "VA"): "Falls Church (city)",
        ("Key West", "FL"): "Monroe County",
        ("Shreveport", "LA"): "Caddo Parish",
        ("Nome", "AK"): "Nome",
    }
    assert {place: counties[place] for place in expected} == expected
    assert (
        len(Gazetteer(national_run).towns)
        == national_run.connection.execute("SELECT count(*) FROM towns").fetchone()[0]
    )


@pytest.mark.slow
def test_the_nations_site_is_sound(national_site):
    assert_sound(national_site)
    sizes = [path.stat().st_size for path in national_site.rglob("*") if path.is_file()]
    assert (sum(sizes) < 300 * 2**20, len(sizes) < 20_000) == (True, True)


@pytest.mark.slow
def test_a_refresh_renews_the_site_and_a_failure_leaves_the_last(
    daytimer, fcc, tmp_path, licenses, monkeypatch
):
    fcc.write_settings(tmp_path, "[site]\nrenew = true\nwith_designs = true\n", am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    assert daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1").status == 0
    before = {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()}
    assert b"With a designed array" in before[tmp_path / "site" / "station" / "4678.html"]

    def fill_the_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(build, "write_questions", fill_the_disk)
    ended = daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1")
    assert (ended.status, "the site was not updated" in ended.err) == (3, True)
    assert {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()} == before
