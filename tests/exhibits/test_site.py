"""The site's files: its links, its data, and the queries that it offers."""

import html
import json
import re
from functools import cache
from urllib.parse import urlsplit

import duckdb
import frictionless
import polars as pl
import pytest
import shapely

import daytimer as api
from am_study import Selection
from exhibits.docket.view import Docket
from exhibits.site import build
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.open_data import write_data_pages, write_files
from exhibits.site.pages import Pages
from exhibits.site.questions import write_questions
from tests.constructed import am_query_text
from tests.exhibits.reading import figures_in
from tests.release.test_old_data import Release
from warehouse import hosted_files
from warehouse.datapackage import Terms
from warehouse.store import open_warehouse, rows

A_COMMAND = re.compile(
    r"daytimer (run|refresh|site|export|design|station|try|listen|sql|exhibit|sweep)\b|\s--[a-z]|workbook"
)


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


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


def test_every_us_station_has_a_page_and_the_site_is_sound(site, sample_db):
    ids = sample_db.execute("SELECT facility_id::VARCHAR FROM stations WHERE country = 'US'").fetchall()
    assert {(path.stem,) for path in (site / "station").iterdir()} == set(ids)
    assert_sound(site)
    assert all("SAMPLE DATA" in path.read_text(encoding="utf-8") for path in site.rglob("*.html"))


def test_the_main_tables_come_first_as_csv_and_each_column_is_explained(site):
    files = re.findall(r'href="data/(\w+)\.(csv|parquet)"', (site / "data.html").read_text("utf-8"))
    assert files[:2] == [("night_gains", "csv"), ("night_gains", "parquet")]
    assert {f"{name}.{form}" for name, form in files} | {"datapackage.json"} == {
        p.name for p in (site / "data").iterdir()
    }
    gains, dictionary = (
        pl.read_csv(site / "data/night_gains.csv"),
        (site / "dictionary.html").read_text("utf-8"),
    )
    assert gains["proposed_w"].equals(pl.read_parquet(site / "data/night_gains.parquet")["proposed_w"])
    assert re.findall(r"<dt><code>(\w+)", dictionary)[: gains.width] == gains.columns


def test_all_of_femas_entry_points_are_listed(site):
    listed = re.findall(
        r"<th scope=row>(?:<a[^>]*>)?(\w+), [\d.]+ ([kM])Hz", (site / "entry-points.html").read_text("utf-8")
    )
    assert (len(listed), {("WCCO", "k"), ("KOPB", "M")} <= set(listed)) == (73, True)


def test_canadas_halves_of_the_great_lakes_are_water(sample_db):
    land = shapely.from_wkb(
        [bytes(row["wkb"]) for row in rows(sample_db, "SELECT ST_AsWKB(geometry) AS wkb FROM outlines")]
    )
    superior, huron, erie, ontario = (-86.5, 48.2), (-81.9, 44.3), (-80.8, 42.45), (-78, 43.8)
    london, sudbury = (-81.25, 42.98), (-81, 46.5)
    on_land = [
        shapely.contains_xy(land, *place).any() for place in (superior, huron, erie, ontario, london, sudbury)
    ]
    assert on_land == [False] * 4 + [True] * 2


def questions_in(site):
    """By anchor: the answer's words, its table's cells with their headings, and the rows of its query."""
    page, connection = (site / "questions.html").read_text("utf-8"), duckdb.connect()
    connection.execute("SET file_search_path = ?", [str(site / "data")])
    found = {}
    for anchor, part in re.findall(
        r'<section class="question" id="([\w-]+)">(.*?)</section>', page, re.DOTALL
    ):
        header, *lines = [re.split("<t[hd][^>]*>", line)[2:] for line in re.findall("<tr>(.*)", part)] or [[]]
        cells = [
            (text_of(heading), text_of(cell))
            for line in lines
            for heading, cell in zip(header, line, strict=True)
        ]
        sql = re.search("<pre><code>(.*?)</code>", part, re.DOTALL)
        assert bool(sql) == ("<table" in part or "<figure" in part), anchor
        if sql:
            assert set(re.findall(r"'(\w+)[.*]*\.parquet'", html.unescape(sql[1]))) == set(
                re.findall(r'href="data/(\w+)', part)
            )
            found[anchor] = text_of(part), cells, rows(connection, html.unescape(sql[1]))
    return found


def rounds_to(value, figure):
    """To two digits or more."""
    return any(
        float(f"{value:.{digits}g}") == pytest.approx(figure, rel=1e-9) for digits in range(2, 11)
    ) or (abs(value - figure) <= 0.0501 * figure and str(round(value * 1000)).rstrip("0").endswith("5"))


def assert_each_tables_figures_come_from_its_query(site, db):
    scenarios, checked = dict(db.execute("SELECT title, scenario FROM scenarios").fetchall()), 0
    for anchor, (_, cells, result) in questions_in(site).items():
        for heading, text in cells:
            own = [row for row in result if heading not in scenarios or row["scenario"] == scenarios[heading]]
            values = [
                float(value)
                for row in own
                for value in row.values()
                if not isinstance(value, str | bool | None)
            ]
            if text != "-" and (figure := figures_in(text.partition("(")[0])[0]):
                assert any(rounds_to(value, figure) for value in values), (anchor, heading, text)
                checked += 1
    return checked


def test_each_query_runs_on_the_files_and_gives_the_pages_figures(site, sample_db):
    assert assert_each_tables_figures_come_from_its_query(site, sample_db) > 80


def write_the_nations_answers(data_dir, root):
    with open_warehouse(data_dir) as connection:
        (root / "assets").mkdir()
        pages, docket = Pages(root, connection, (), Terms()), Docket(connection, Selection())
        hosted = write_files(pages, connection)
        write_questions(pages, docket, hosted)
        write_data_pages(pages, docket, hosted)


@pytest.mark.slow
def test_a_table_too_large_for_a_host_is_in_parts_that_still_answer(
    sample_dir, sample_db, tmp_path, monkeypatch
):
    monkeypatch.setattr(hosted_files, "LARGEST_FILE_BYTES", 2**18)
    write_the_nations_answers(sample_dir, tmp_path)
    assert max(path.stat().st_size for path in tmp_path.glob("data/*.parquet")) <= 2**18
    parts = sorted(tmp_path.glob("data/towns.*.parquet"))
    assert len(parts) > 1
    assert pl.read_parquet(parts).sort("town_id").equals(api.sql("FROM towns ORDER BY town_id", sample_dir))
    assert all(path.name in (tmp_path / "data.html").read_text("utf-8") for path in parts)
    descriptor = json.loads((tmp_path / "data/datapackage.json").read_bytes())
    assert frictionless.Package.validate_descriptor(descriptor).valid


def test_the_nations_queries_give_the_pages_figures(national_dir, national_db, tmp_path):
    write_the_nations_answers(national_dir, tmp_path)
    assert assert_each_tables_figures_come_from_its_query(tmp_path, national_db) > 170
    found = questions_in(tmp_path)
    assert "first primary AM service" in found["first-service"][0]
    day_26_db = {"variation": "as_set", "setting": "residential", "grade_db": 26, "field_mv_m": 0.5}
    # The answers that have a chart, and no table.
    for anchor, said, column, wanted in (
        ("daytimers", r"a median of (\S+) W", "their_median_w", {"scenario": "alt_2"}),
        ("daytimers", r"in reach of (\S+) stations", "reach_class_b", {"scenario": "alt_2"}),
        ("listenable-field", r"0\.5 mV/m does in (\d+)%", "pct_of_day_hours", day_26_db),
        ("hours-heard", r"best skywave in (\d+)%", "pct_of_hours_today", {"service": "skywave"}),
        (
            "hours-heard",
            r"skywave figure would move by (\S+) points",
            "change_in_points",
            {"service": "skywave", "scenario": "alt_2"},
        ),
        ("alert-reliability", r"stations, (\S+) \(", "hear_one_in_half_the_hours", {"grade_db": 20}),
        (
            "alert-reliability",
            r"(\S+) stations \S+ would fall",
            "would_fall_below_half",
            {"grade_db": 20, "scenario": "alt_2"},
        ),
    ):
        text, _, result = found[anchor]
        value = next(row[column] for row in result if wanted.items() <= row.items())
        assert rounds_to(value, float(re.search(said, text)[1].replace(",", ""))), (anchor, column)


def test_a_town_is_in_its_county(national_db):
    """As the Census has them."""
    counties = {
        (town.name, county.state): county.name for town, county in Gazetteer(national_db).towns.values()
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
        len(Gazetteer(national_db).towns) == national_db.execute("SELECT count(*) FROM towns").fetchone()[0]
    )


@pytest.mark.slow
@pytest.mark.slow
def test_the_nations_site_is_sound(national_dir, tmp_path):
    api.site(national_dir, out=tmp_path, with_own_tables=True)
    assert_sound(tmp_path)
    sizes = [path.stat().st_size for path in tmp_path.rglob("*") if path.is_file()]
    assert (sum(sizes) < 300e6, len(sizes) < 20_000) == (True, True)


@pytest.mark.slow
def test_an_earlier_daytimers_figures_are_marked(tmp_path):
    data_dir = Release("0.1.0").unpacked("warehouse", tmp_path)
    site = api.site(data_dir, out=tmp_path / "site", with_own_tables=True).parent
    for address in ("index.html", "questions.html", "method.html", "state/TN.html", "station/33672.html"):
        assert "came from an earlier daytimer" in (site / address).read_text(encoding="utf-8")
    assert_sound(site)


@pytest.mark.slow
@pytest.mark.slow
def test_a_refresh_renews_the_site_and_a_failure_leaves_the_last(
    daytimer, fcc, tmp_path, licences, monkeypatch
):
    fcc.write_settings(tmp_path, "[site]\nrenew = true\nwith_designs = true\n", am_query="/amq")
    fcc.files["/amq"] = am_query_text(licences).encode()
    assert daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1").status == 0
    before = {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()}
    assert b"With a designed array" in before[tmp_path / "site" / "station" / "4678.html"]

    def fill_the_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(build, "write_questions", fill_the_disk)
    ended = daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1")
    assert (ended.status, "the site was not renewed" in ended.err) == (3, True)
    assert {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()} == before
