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
from tests.exhibits.reading import HOSTILE, figures_in, in_order, pages_of, table_titled
from tests.exhibits.test_docket import Exhibit


def numbers_after(label, text, count):
    """Return the first figures of the table row that has this label. A dash is None."""
    cells = re.findall(r"\S+(?: million)?", text.split(label, 1)[1])[:count]
    return [None if cell == "-" else 0 if cell == "none" else figures_in(cell)[0] for cell in cells]


def to_two_digits(values):
    return pytest.approx(values, rel=0.05)


def column(run, query, *parameters):
    order = " ORDER BY list_position(['current', 'alt_1', 'alt_2', 'fnprm_2015'], scenario)"
    return [next(iter(row.values())) for row in run.rows(query + order, *parameters)]


def test_a_statement_has_the_warehouses_figures_and_labels_every_page(sample_run, tmp_path, undrawn):
    run = sample_run
    pdf, word, *_ = station_exhibit(run, run.station("WMIC"), tmp_path, Cover("Exhibit B", "A test filer"))
    pages = pages_of(pdf)
    table = next(table for table in docx.Document(word).tables if table.cell(0, 0).text == "Scenario")
    shown = {each.cells[0].text: [cell.text for cell in each.cells[1:]] for each in table.columns}
    for heading, source in (("Night power (W)", "night_power"), ("Day power (W)", "day_power")):
        powers_w = column(run, f"SELECT permitted_w FROM {source} WHERE call_sign = 'WMIC'")
        assert figures_in(" ".join(shown[heading])) == pytest.approx(powers_w, rel=0.005)
    query = "SELECT population_together FROM service_gains WHERE call_sign = 'WMIC' AND period = 'night'"
    assert figures_in(" ".join(shown["People gained at night"][1:])) == to_two_digits(column(run, query)[1:])
    printed = "".join(pages).replace(" ", "")
    assert all("".join(cell.text for cell in row.cells).replace(" ", "") in printed for row in table.rows[1:])
    assert all(row["sha256"] in printed for row in run.rows("FROM sources"))
    assert "Prepared for A test filer" in pages[0]
    for number, page in enumerate(pages, 1):
        assert (f"Page {number} of {len(pages)}" in page) == (number > 1)
        assert "Exhibit B" in page
        assert "Not for filing" in page


def test_a_class_a_exhibit_has_the_warehouses_figures(sample_run, tmp_path, undrawn):
    text = " ".join(pages_of(station_exhibit(sample_run, sample_run.station("WFAN"), tmp_path)[0]))
    query = """SELECT if(scenario = 'current', population_before, population_before - population_after)
        FROM class_a_impact WHERE (call_sign, period, service, exclusion_pct) = ('WFAN', ?, 'primary', 50)"""
    for label, period in (("People served by day", "day"), ("People served at night", "night")):
        today, *lost = column(sample_run, query, period)
        assert numbers_after(label, text, 1) == to_two_digits([today])
        assert numbers_after("people who lose service", text.split(label)[1], 4)[1:] == to_two_digits(lost)
    assert "Stations that can monitor it" not in text


@pytest.mark.slow
def test_the_national_docket_prints_its_totals_and_each_limitation_once(national_run, tmp_path):
    pdf, _, workbook, *_ = docket_exhibit(national_run, tmp_path)
    pages = pages_of(pdf)
    text = " ".join(pages[2:])
    query = "SELECT count(*) FILTER (gains AND is_daytimer) FROM night_gains GROUP BY scenario"
    assert numbers_after("in Class D, daytimers", text, 3) == column(national_run, query)
    query = "SELECT lose_only_primary FROM net_service WHERE level = 'nation' AND scenario LIKE 'alt%'"
    only_service = re.search("However, ([^:]{,120}?) would lose their only AM primary service", text)[1]
    assert figures_in(re.sub(r"Alternative \d", "", only_service)) == to_two_digits(
        column(national_run, query)
    )
    assert in_order(text, "Summary", "statutory authority", "Figure 1", "Assumptions and limitations")
    for limitation in (
        "not those of their licensed arrays",
        "status of each notification",
        "field measurements",
    ):
        assert text.count(limitation) == 1, limitation
    title = "Stations that would gain nighttime power"
    (listing,) = (sheet for sheet in openpyxl.load_workbook(workbook) if sheet["A1"].value == title)
    gaining = national_run.rows("SELECT DISTINCT facility_id FROM night_gains WHERE gains")
    assert listing.max_row - 3 == len(gaining)
    assert len(pages) < 30
    assert tuple(pypdf.PdfReader(pdf).pages[0].mediabox[2:]) == (612, 792)


@pytest.mark.parametrize(
    ("scope", "where"),
    [(Selection("mi"), "state = 'MI'"), (Selection(frequency_khz=830), "frequency_khz = 830")],
)
def test_a_selections_docket_counts_only_its_stations(sample_run, scope, where):
    exhibit = Exhibit(sample_run, scope)
    assert ("The options compared" in exhibit.text) == bool(scope.state)
    query = f"SELECT count(*) FILTER (gains AND {where}) FROM night_gains GROUP BY scenario"
    assert exhibit.table("by class").sheet.cells[0] == ["At night", *column(sample_run, query)]


def test_a_licensees_name_is_not_run_as_sql(sample_run, tmp_path):
    with pytest.raises(WarehouseError, match="no studied US station matches"):
        docket_exhibit(sample_run, tmp_path, Selection(licensee="' OR 1=1 --"))


def test_the_same_warehouse_gives_the_same_pdf_and_the_other_forms_agree(
    daytimer, sample_dir, sample_run, tmp_path
):
    assert daytimer("exhibit", "wumy", "--out", tmp_path / "a", "--data-dir", sample_dir).status == 0
    station_exhibit(sample_run, sample_run.station("WUMY"), tmp_path / "b")
    assert (tmp_path / "a" / "WUMY.pdf").read_bytes() == (tmp_path / "b" / "WUMY.pdf").read_bytes()
    night_w = column(sample_run, "SELECT permitted_w FROM night_power WHERE call_sign = 'WUMY'")
    rows = table_titled(openpyxl.load_workbook(tmp_path / "a" / "WUMY.xlsx"), "WUMY under each proposal")
    assert [row[1] for row in rows] == pytest.approx(night_w, rel=1e-12)
    word = docx.Document(tmp_path / "a" / "WUMY.docx")
    table = next(table for table in word.tables if table.cell(0, 0).text == "Scenario")
    assert [float(cell.text) for cell in table.columns[1].cells[1:]] == pytest.approx(night_w, rel=0.005)
    image_counts = [len(list((tmp_path / "a").glob(pattern))) for pattern in ("*.png", "*.svg")]
    assert image_counts == [len(word.inline_shapes)] * 2
    assert len(word.inline_shapes) >= 3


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
        assert f"{text}, GA" in [cell.value for cell in cells]
    assert all(cell.data_type != "f" for cell in cells)
    assert "../../<B>$A$" in "".join(ElementTree.parse(out / "docket.kml").getroot().itertext())
    assert "../../<B>$A$" in [
        f["properties"]["call_sign"] for f in json.loads((out / "docket.geojson").read_text())["features"]
    ]
    for path in out.glob("*.svg"):
        assert not ElementTree.parse(io.BytesIO(path.read_bytes())).findall(".//{*}script")


@pytest.mark.slow
def test_a_refresh_updates_the_watch_list(daytimer, fcc, tmp_path, licenses):
    fcc.write_settings(tmp_path, '[exhibits]\nwatch = ["NONE", "wesc"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    ended = daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1")
    assert (ended.status, "NONE was not updated" in ended.err) == (3, True)
    assert "daytimer run --snapshot" in "".join(pages_of(tmp_path / "exhibits" / "WESC.pdf"))
