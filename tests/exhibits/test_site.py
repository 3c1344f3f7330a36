"""The site's files: its links, its figures, its wording and its data."""

import html
import json
import re
from functools import cache
from urllib.parse import urlsplit

import duckdb
import polars as pl
import pytest
import shapely

import daytimer as api
from exhibits.site import build
from exhibits.site.gazetteer import Gazetteer
from tests.constructed import am_query_text
from tests.exhibits.reading import figures_in

A_COMMAND = re.compile(
    r"daytimer (run|refresh|site|export|design|station|try|listen|sql|exhibit|sweep|compare)\b|\s--[a-z]|workbook"
)
# The marks and phrases of a private shorthand, which a visitor could not be expected to know.
SHORTHAND = re.compile(
    r"[▲▼†]|\bloses? 0\b|\b(?:[Aa]s one tower|readings? of the rules|another reading|rests on|Gainers|Losers|The working)\b"
)
WAVES = {"groundwave": "people_lost", "skywave": "skywave_listeners_lost"}
LOSS_PHRASES = {"groundwave": "primary service", "skywave": "skywave listener"}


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


def text_of(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup)).strip()


def tables_in(path, section):
    """Return a section's tables as rows of cells. Each cell is its markup, beginning with its tag."""
    markup = re.search(f'<section id="{section}">.*?</section>', path.read_text("utf-8"), re.S)
    return [
        [re.split(r"(?=<t[dh][ >])", row)[1:] for row in table.split("<tr")[1:]]
        for table in re.findall("<table.*?</table>", markup[0] if markup else "", re.S)
    ]


def facility_in(cell):
    return int(re.search(r"station/(\d+)", cell)[1])


def two_digits(count):
    unit = 10 ** max(len(str(count)) - 2, 0)
    return (count + unit // 2) // unit * unit


def losses_in_cells(facility_id, wave, header, row):
    return {
        (facility_id, text_of(title), wave): round(figure)
        for title, cell in zip(header[1:], row[1:], strict=True)
        for figure in figures_in(text_of(cell))
    }


def losses_in_phrases(facility_id, title, phrases):
    return {
        (facility_id, title, wave): round(figures_in(phrase)[0])
        for phrase in phrases
        for wave, words in LOSS_PHRASES.items()
        if words in phrase
    }


def losses_on_station_pages(site):
    losses = {}
    for path in (site / "station").iterdir():
        for header, *rows in tables_in(path, "answer"):
            group = ""
            for row in rows:
                label = text_of(row[0])
                group = label if label[0].isupper() else group
                if label == "listeners lost":
                    losses |= losses_in_cells(int(path.stem), "skywave", header, row)
                elif label == "people who lose service" and "night" in group.lower():
                    losses |= losses_in_cells(int(path.stem), "groundwave", header, row)
    return losses


def losses_in_lists(folder):
    losses = {}
    for path in folder.iterdir():
        ((header, *rows),) = tables_in(path, "stations")
        for row in rows:
            for title, cell in zip(header, row, strict=True):
                phrases = re.findall("<span class=down>(.*?)</span>", cell)
                losses |= losses_in_phrases(facility_in(row[0]), text_of(title), phrases)
                if phrases:
                    sort_key = int(re.search(r"data-loses=(\d+)", cell)[1])
                    assert two_digits(sort_key) == round(figures_in(phrases[0])[0])
    return losses


def losses_on_the_map(site):
    stations, data = (
        json.loads((site / "assets" / f"{name}-data.js").read_text("utf-8").partition("=")[2].rstrip(";\n"))
        for name in ("stations", "map")
    )
    losses = {}
    for (facility_id, *_), (_, _, _, _, *changes) in zip(stations["rows"], data["stations"], strict=True):
        for (_, title), change in zip(data["proposals"], changes, strict=True):
            losses |= losses_in_phrases(facility_id, title, [data["texts"][index] for index in change[6:]])
    return losses


def losses_on_the_front_page(site):
    losses = {}
    for wave, (header, *rows) in zip(WAVES, tables_in(site / "index.html", "losses"), strict=True):
        is_single_tower = ["modeled as a single tower" in row[0] for row in rows]
        assert is_single_tower == sorted(is_single_tower)
        for row in rows:
            losses |= losses_in_cells(facility_in(row[0]), wave, header, row)
    return losses


def nighttime_losses(rows, run):
    titles = {scenario.name: scenario.title for scenario in run.scenarios}
    return {
        (row["facility_id"], titles[row["scenario"]], wave): row[column]
        for row in rows
        for wave, column in WAVES.items()
        if row["period"] == "night" and row[column]
    }


def assert_losses_agree(site, run):
    """Every nighttime loss is shown in every place, with the warehouse's value, and no other loss is shown."""
    exact = nighttime_losses(run.rows("FROM answers.station_changes"), run)
    assert {wave for _, _, wave in exact} == set(WAVES)
    parts = site.glob("data/answers.station_changes*.csv")
    downloaded = [row for path in parts for row in pl.read_csv(path, infer_schema_length=None).to_dicts()]
    assert nighttime_losses(downloaded, run) == exact

    expected = {key: two_digits(lost) for key, lost in exact.items()}
    assert losses_on_station_pages(site) == expected
    assert losses_in_lists(site / "state") == expected
    assert losses_in_lists(site / "channel") == expected
    assert losses_on_the_map(site) == expected
    largest = losses_on_the_front_page(site)
    assert largest
    assert largest.items() <= expected.items()


def assert_skywave_totals_agree(site, run):
    """The front page opens with the hourly losses of the known antennas, and gives the single towers' separately."""
    page = (site / "index.html").read_text("utf-8")
    query = """SELECT sum(skywave_listeners_lost)::BIGINT AS lost FROM answers.station_changes
        WHERE scenario IN ('alt_1', 'alt_2') AND antenna_known = ? AND skywave_listeners_lost > 0
        GROUP BY scenario ORDER BY scenario"""
    for is_known, opening in ((True, "would lose distant"), (False, "Their loss of skywave")):
        sentence = "".join(re.findall(rf"{opening}.*?Alternative 2", page))
        shown = figures_in(re.sub(r"Alternative \d", "", sentence))
        assert list(map(round, shown)) == [two_digits(row["lost"]) for row in run.rows(query, is_known)]


@pytest.mark.slow
def test_a_loss_has_one_value_throughout_the_samples_site(site, sample_run):
    assert_losses_agree(site, sample_run)
    assert_skywave_totals_agree(site, sample_run)


@pytest.mark.slow
def test_a_loss_has_one_value_throughout_the_nations_site(national_site, national_run):
    assert_losses_agree(national_site, national_run)
    assert_skywave_totals_agree(national_site, national_run)


@pytest.mark.slow
def test_the_site_uses_no_shorthand(site):
    pages = list(site.rglob("*.html"))
    for path in (*pages, *site.glob("assets/map*.js"), site / "assets" / "site.css"):
        assert not SHORTHAND.findall(path.read_text("utf-8")), path.name


@pytest.mark.slow
def test_a_station_that_is_named_in_a_table_links_to_its_page(site, sample_run):
    ids = {station.call_sign: station.facility_id for station in sample_run.stations("country = 'US'")}
    cells = re.findall(
        r"<t[dh][^>]*>(<a [^>]*>)?([KW][A-Z]{2,3})\b", (site / "station/33672.html").read_text("utf-8")
    )
    named = {(link, call_sign) for link, call_sign in cells if call_sign in ids}
    assert len(named) > 2
    assert named == {(f'<a href="../station/{ids[call_sign]}.html">', call_sign) for _, call_sign in named}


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
def test_workers_write_the_same_pages_as_one_process(site, sample_dir, tmp_path):
    def pages_of(folder):
        paths = [*folder.rglob("*.html"), *folder.rglob("*.js")]
        return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}

    expected = pages_of(site)
    assert {"station/4678.html", "state/MI.html", "channel/660.html"} <= expected.keys()
    assert pages_of(api.site(sample_dir, out=tmp_path / "site", workers=2).parent) == expected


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
