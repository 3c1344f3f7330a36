import io
import json
import re
import zipfile
from xml.etree import ElementTree

import docx
import openpyxl
import pypdf
import pytest

from am_study import Run, Selection, WarehouseError
from exhibits.make import Cover, docket_exhibit, station_exhibit
from tests.constructed import am_query_text
from tests.exhibits.reading import HOSTILE, pages_of


def numbers_after(label, page, count):
    """The figures of a table's row, without their ranges."""
    cells = re.findall(r"(\S+)( million)?", re.sub(r"\(.*?\)\*?", "", page.split(label, 1)[1]))[:count]
    return [
        None if word == "-" else float(word.replace(",", "")) * (1e6 if big else 1) for word, big in cells
    ]


def to_two_digits(values):
    return pytest.approx(values, rel=0.05)


def column(run, query, *parameters):
    order = " ORDER BY list_position(['current', 'fnprm_2015', 'alt_1', 'alt_2'], scenario)"
    return [next(iter(row.values())) for row in run.rows(query + order, *parameters)]


@pytest.mark.parametrize("call_sign", ["WMIC", "KTNN"])
def test_a_local_stations_first_page_is_the_warehouses(sample_run, tmp_path, call_sign, undrawn):
    run = sample_run
    pages = pages_of(
        station_exhibit(run, run.station(call_sign), tmp_path, Cover("Exhibit B", "A test filer"))[0]
    )
    night_w = column(
        run, "SELECT greatest(permitted_w, licensed_night_w) FROM night_power WHERE call_sign = ?", call_sign
    )
    assert numbers_after("Night power, W", pages[0], 4) == to_two_digits(night_w)
    day_w = column(run, "SELECT permitted_w FROM day_power WHERE call_sign = ?", call_sign)
    assert numbers_after("Day power, W", pages[0], 4) == pytest.approx(day_w, rel=0.005)
    gained = column(
        run, "SELECT population_alone FROM service_gains WHERE call_sign = ? AND period = 'night'", call_sign
    )
    if call_sign == "KTNN":
        assert (any(gained), "As one tower, KTNN would gain no night power" in pages[0]) == (False, True)
    else:
        assert numbers_after("People gained at night", pages[0], 4)[1:] == to_two_digits(gained[1:])
    assert "Prepared for A test filer" in pages[0]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "Exhibit B" in page
        assert "Not for filing" in page
    assert all(row["sha256"] in "".join(pages).replace(" ", "") for row in run.rows("FROM sources"))


def test_a_class_as_first_page_is_the_warehouses(sample_run, tmp_path, undrawn):
    pages = pages_of(station_exhibit(sample_run, sample_run.station("WFAN"), tmp_path)[0])
    for label, *which in (
        ("People lost by day of", "day", "primary"),
        ("People lost at night of", "night", "primary"),
    ):
        query = """SELECT if(scenario = 'current', population_before, population_before - population_after)
            FROM class_a_impact WHERE (call_sign, period, service, exclusion_pct) = ('WFAN', ?, ?, 50)"""
        assert numbers_after(label, pages[0], 4) == to_two_digits(column(sample_run, query, *which))
    assert "Night reach as a Primary Entry Point" not in "".join(pages)


@pytest.mark.slow
def test_the_national_docket(national_run, tmp_path):
    paths = docket_exhibit(national_run, tmp_path)
    reader = pypdf.PdfReader(paths[0])
    whole = " ".join(pages := pages_of(paths[0]))
    first = whole.split("What would change at night")[1]
    counts = "SELECT count(*) FILTER (gains AND is_daytimer) FROM night_gains GROUP BY scenario"
    assert numbers_after("Daytimers that gain", first, 3) == column(national_run, counts)
    lost = "SELECT lose_only_primary FROM net_service WHERE level = 'nation' AND scenario <> 'current'"
    assert numbers_after(
        "their only one on AM", whole.split("People who lose a service at night")[1], 3
    ) == to_two_digits(column(national_run, lost))
    cut_off = column(
        national_run, "SELECT count(*) FILTER (left_without) FROM eas_stations GROUP BY scenario"
    )
    assert re.search(
        rf"{max(cut_off)} stations \(\d+-\d+\)\*? would be left with no AM Primary Entry Point", whole
    )
    assert len(pages) < 23
    assert all(words in pages[0] for words in ("to a net loss", "vary widely with the hour", "Counting FM"))
    assert "Figure 1:" in pages[1]
    assert "statutory authority" in pages[1]
    assert [
        whole.count(caveat) for caveat in ("lack the towers", "notifications' statuses", "field measurements")
    ] == [1, 1, 1]
    (listing,) = (
        sheet for sheet in openpyxl.load_workbook(paths[2]) if "stations that gain" in sheet["A1"].value
    )
    gainers = national_run.connection.execute(
        "SELECT count(DISTINCT facility_id) FROM night_gains WHERE gains"
    ).fetchone()
    assert (listing.max_row - 3,) == gainers
    assert tuple(reader.pages[0].mediabox[2:]) == (612, 792)


@pytest.mark.parametrize(
    ("scope", "where"),
    [(Selection("mi"), "state = 'MI'"), (Selection(frequency_khz=830), "frequency_khz = 830")],
)
def test_part_of_the_docket(sample_run, tmp_path, scope, where, undrawn):
    pages = pages_of(docket_exhibit(sample_run, tmp_path, scope)[0])
    assert ("The decision" in pages[0]) == bool(scope.state)
    first = " ".join(pages).split("What would change at night")[1]
    counts = f"SELECT count(*) FILTER (gains AND {where}) FROM night_gains GROUP BY scenario"
    assert numbers_after("All stations that gain", first, 3) == column(sample_run, counts)
    with pytest.raises(WarehouseError, match="no studied US station matches"):
        docket_exhibit(sample_run, tmp_path, Selection(licensee="' OR 1=1 --"))


def test_the_same_warehouse_gives_the_same_pdf_and_the_other_forms_agree(
    daytimer, sample_dir, sample_run, tmp_path
):
    assert daytimer("exhibit", "wumy", "--out", tmp_path / "a", "--data-dir", sample_dir).status == 0
    station_exhibit(sample_run, sample_run.station("WUMY"), tmp_path / "b")
    assert (tmp_path / "a" / "WUMY.pdf").read_bytes() == (tmp_path / "b" / "WUMY.pdf").read_bytes()
    night_w = column(sample_run, "SELECT permitted_w FROM night_power WHERE call_sign = 'WUMY'")
    cells = [cell.value for cell in openpyxl.load_workbook(tmp_path / "a" / "WUMY.xlsx").worksheets[1][4]]
    assert cells[1:5] == pytest.approx(night_w, rel=1e-12)
    word = docx.Document(tmp_path / "a" / "WUMY.docx")
    assert [float(cell.text.split()[0]) for cell in word.tables[0].rows[1].cells[1:5]] == to_two_digits(
        night_w
    )
    assert (
        len(word.inline_shapes)
        == len(list((tmp_path / "a").glob("*.png")))
        == len(list((tmp_path / "a").glob("*.svg")))
        == 4
    )


@pytest.fixture(scope="module")
def hostile(hostile_dir):
    out, cover = hostile_dir / "out", Cover(HOSTILE[1], HOSTILE[2])
    with Run(hostile_dir) as run:
        paths = docket_exhibit(run, out, cover=cover) + station_exhibit(run, run.station(2), out, cover)
        return out, paths + station_exhibit(run, run.station(9), out)


@pytest.mark.slow
def test_outside_text_stays_text(hostile):
    out, paths = hostile
    assert {path.parent for path in paths} == {out}
    assert all(re.fullmatch(r"[\w-]+\.\w+", path.name) for path in paths)
    pdf = "".join(pages_of(out / "docket.pdf")).replace(" ", "")
    word = "".join(
        ElementTree.fromstring(zipfile.ZipFile(out / "docket.docx").read("word/document.xml")).itertext()
    )
    cells = [cell for sheet in openpyxl.load_workbook(out / "docket.xlsx") for row in sheet for cell in row]
    for text in HOSTILE:
        assert text.replace(" ", "") in pdf
        assert text in word
        assert f"{text}, Georgia" in [cell.value for cell in cells]
    assert all(cell.data_type != "f" for cell in cells)
    assert "../../<B>$A$" in "".join(ElementTree.parse(out / "docket.kml").getroot().itertext())
    assert "../../<B>$A$" in [
        f["properties"]["call_sign"] for f in json.loads((out / "docket.geojson").read_text())["features"]
    ]
    for path in out.glob("*.svg"):
        assert not ElementTree.parse(io.BytesIO(path.read_bytes())).findall(".//{*}script")


@pytest.mark.slow
def test_a_refresh_renews_the_watch_list(daytimer, fcc, tmp_path, licenses):
    fcc.write_settings(tmp_path, '[exhibits]\nwatch = ["NONE", "wesc"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    ended = daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1")
    assert (ended.status, "NONE was not updated" in ended.err) == (3, True)
    assert "daytimer run --snapshot" in "".join(pages_of(tmp_path / "exhibits" / "WESC.pdf"))
