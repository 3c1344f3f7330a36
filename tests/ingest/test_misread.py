"""Hidden and merged cells, typos in headings, NaN and binary files are read correctly, or rejected with the cause.

All the tables are invented, except the sample array of 47 CFR §73.150(c) and §73.152(e).
"""

import gzip
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

import daytimer
from am_study.inputs.loading import operations_of, validate_and_reconcile
from ingest.builtin import SAMPLE
from ingest.files import InputError
from ingest.ledger import without_origin
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import saved, zipped
from tests.invented import HEADER

MISREAD = Path(__file__).parents[1] / "data" / "misread"
WMIC = "59026,WMIC,660,US,MI,Sandusky,D,1,,,D,43.3928,-82.8349"
TOWERS = """facility_id,hours,elec_hgt_deg,field_ratio,phasing_deg,spacing_deg,orientation_deg
59026,N,90,1,0,0,0
59026,N,90,0.9,100,90,110"""
# Each kind of table, and a change to one of its values.
TABLES = {
    "towers": (TOWERS, ("100", "-40")),
    "stations": (f"{HEADER}\n{WMIC}", ("43.3928", "43.5")),
    "augmentations": (
        "facility_id,hours,azimuth_deg,span_deg,radiation_aug\n59026,N,110,20,250",
        ("250", "300"),
    ),
    "conductivities": ("facility_id,azimuth_deg,distance_km,conductivity_ms_m\n33672,340,12,4", ("12", "31")),
    "curves": ("frequency_khz,distance_km,azimuth_deg,field_mv_m\n500,100,0,250", ("250", "300")),
    "peps": ("pep_call_sign,frequency_khz\nWFAN,660", ("660", "830")),
    "monitors": ("facility_id,monitor_latitude,monitor_longitude\n59026,43.4,-82.9", ("43.4", "43.5")),
}


def workbook(*tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, table in enumerate(tables, 1):
        sheet = book.create_sheet(f"Draft {number}")
        for line in table.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    return book


@pytest.fixture
def read(tmp_path):
    def parse(content):
        if isinstance(content, openpyxl.Workbook):
            content.save(stream := io.BytesIO())
            content = stream.getvalue()
        return read_all(find_sources([saved(tmp_path, {"mine": content}) / "mine"]))

    return parse


def values_of(parsed):
    assert parsed.ledger.rejects == {}
    parts = [parsed.licenses, parsed.user_augmentations, parsed.measurements, *parsed.side_rows.values()]
    return [without_origin(row) for rows in parts + [a.towers for a in parsed.antennas] for row in rows]


def with_column(table, heading, *cells):
    return "\n".join(map(",".join, zip(table.splitlines(), (heading, *cells), strict=True)))


def permitted_w(sample_dir, path):
    tried = daytimer.what_if("WMIC", sample_dir, night_w=100, antenna=path, scenarios="alt_1")
    return tried.answers.filter(period="night")["permitted_w"].item()


@pytest.mark.parametrize(
    "name",
    [
        "towers_visible_only.xlsx",
        "towers_hidden_sheet.xlsx",
        "towers_merged_cells.xlsx",
        "workbook_in.zip",
        "towers_rule_headings.csv",
    ],
)
def test_one_array_gives_one_answer_however_it_is_saved(sample_dir, name):
    assert permitted_w(sample_dir, MISREAD / name) == pytest.approx(286, abs=0.5)


def test_a_misspelt_switch_is_refused_and_the_suggested_fix_works(sample_dir, tmp_path):
    with pytest.raises(InputError, match="line 1: the column 'Ref Swtch' looks like tower_ref_switch"):
        permitted_w(sample_dir, MISREAD / "towers_ref_swtch.csv")
    fixed = (MISREAD / "towers_ref_swtch.csv").read_bytes().replace(b"Ref Swtch", b"tower_ref_switch")
    assert permitted_w(sample_dir, saved(tmp_path, {"a.csv": fixed}) / "a.csv") == pytest.approx(
        61.2, abs=0.05
    )


@pytest.mark.parametrize("kind", TABLES)
def test_of_two_sheets_that_disagree_one_must_be_hidden(read, kind):
    table, change = TABLES[kind]
    book = workbook(table, table.replace(*change))
    with pytest.raises(InputError, match=r"mine/Draft 1 and .*mine/Draft 2 .*(disagree|differ).*hide"):
        read(book)
    for state in ("hidden", "veryHidden"):
        book["Draft 2"].sheet_state = state
        parsed = read(book)
        assert values_of(parsed) == values_of(read(table))
        (warning,) = parsed.ledger.warnings
        assert warning.endswith("mine/Draft 2: skipped, because the sheet is hidden")


def test_sheets_may_repeat_each_other_or_give_different_periods(read):
    parsed = read(workbook(TOWERS, f"A copy\n{TOWERS}", TOWERS.replace(",N,", ",D,").replace("100", "-40")))
    assert [antenna.towers[1]["phase_deg"] for antenna in parsed.antennas] == [100, 100, -40]


def test_a_table_that_is_only_on_a_hidden_sheet_is_refused_as_hidden(read):
    book = workbook("Cover", TOWERS)
    book["Draft 2"].sheet_state = "hidden"
    with pytest.raises(InputError, match="the sheet 'Draft 2' is hidden; unhide it"):
        read(book)


def test_of_two_files_the_later_is_used_and_the_warning_says_so(tmp_path):
    files = {
        f"{age}_{kind}.csv": TABLES[kind][0].replace(*TABLES[kind][1]) if age == "b" else TABLES[kind][0]
        for age in "ab"
        for kind in ("towers", "augmentations")
    }
    inputs, warnings = validate_and_reconcile(read_all(find_sources([SAMPLE, saved(tmp_path, files)])))
    assert inputs["towers"]["phase_deg"].to_list() == [0, -40]
    assert inputs["augmentations"]["field_mv_m"].to_list() == [300]
    assert {warning.partition("not used: ")[2] for warning in warnings} == {
        "b_towers.csv, line 2, is used instead",
        "b_augmentations.csv, line 2, is used instead",
    }


def test_a_hidden_row_may_not_alter_a_visible_facility(read):
    book = workbook(f"{TOWERS}\n4678,D,110")
    book.active.row_dimensions[4].hidden = True
    parsed = read(book)
    assert [len(antenna.towers) for antenna in parsed.antennas] == [2, 1]
    assert "hidden rows (1, from line 4)" in parsed.ledger.warnings[0]
    book.active.row_dimensions[3].hidden = True
    with pytest.raises(InputError, match=r"line 3: the row is hidden.*unhide it or delete it"):
        read(book)


def test_a_hidden_column_is_named_and_never_overrides_a_visible_one(read):
    book = workbook(TOWERS)
    book.active.column_dimensions.group("D", "E", hidden=True)
    assert values_of(read(book)) == values_of(read(TOWERS))
    assert "'field_ratio', the hidden column 'phasing_deg'" in read(book).ledger.warnings[0]
    book.active["H1"], book.active["H2"], book.active["H3"] = "Phase", 0, -40
    with pytest.raises(InputError, match=r"'Phase' looks like phasing_deg.*hidden 'phasing_deg'"):
        read(book)


@pytest.mark.parametrize(
    ("table", "merged", "clean"),
    [
        (f"{HEADER}\n{WMIC}", "H2:I2", f"{HEADER}\n{WMIC.replace(',1,,', ',1,1,')}"),
        (with_column(TOWERS, "topload_b", "20", ""), "H2:H3", with_column(TOWERS, "topload_b", "20", "20")),
        (f"Night array\n\n{TOWERS}", "A1:G2", TOWERS),
        (
            with_column(f"{TOWERS}\n,,,,,,", "notes", "", "one", "two"),
            "A3:A4 B3:B4 C3:C4 D3:D4 E3:E4 F3:F4 G3:G4",
            TOWERS,
        ),
        (
            "facility_id,hours,Electrical height,Top load,\n,,(deg),A,B\n4678,D,90,90,20",
            "A1:A2 B1:B2 D1:E1",
            "facility_id,hours,elec_hgt_deg,topload_a,topload_b\n4678,D,90,90,20",
        ),
    ],
    ids=["across", "down", "title", "a tower on two rows", "a header on two rows"],
)
def test_a_merged_cell_applies_to_every_cell_that_it_covers(read, table, merged, clean):
    book = workbook(table)
    for cells in merged.split():
        book.active.merge_cells(cells)
    assert values_of(read(book)) == values_of(read(clean))


def test_a_row_of_units_belongs_to_the_header(read):
    header = HEADER.replace("day_kw", "Day power")
    (license,) = read(f"{header}\n,,kHz,,,,,(W)\n{WMIC.replace(',1,', ',250,')}").licenses
    assert (license["power_w"], license["line"]) == (250, 3)
    with pytest.raises(InputError, match=r"lacks latitude.*latitude NAD27"):
        read(f"{HEADER}\n,,,,,,,,,,,NAD27,NAD27\n{WMIC}")


def test_a_coordinate_in_scientific_format(read):
    (monitor,) = values_of(read(TABLES["monitors"][0].replace("43.4,-82.9", "4.34E+01,-8.29E+01")))
    assert (monitor["latitude"], monitor["longitude"]) == (43.4, -82.9)


STATIONS_WITHOUT_CRITICAL = f"{HEADER.replace('critical_kw,', '')}\n{WMIC.replace(',,,', ',,')}"


@pytest.mark.parametrize(
    ("table", "heading", "cell", "meant"),
    [
        (TOWERS, "Ref", "Y", "tower_ref_switch"),
        (TOWERS, "From previous tower?", "yes", "tower_ref_switch"),
        (TOWERS, "Night RMS", "300", "rms_theoretical"),
        (TOWERS, "RMS (mV/m at 1 mile)", "190", "rms_theoretical"),
        (TOWERS, "Std. RMS @ 1 km", "320", "rms_standard"),
        (TOWERS, "Top loading (deg)", "20", "topload_b"),
        (TOWERS, "Input Pwr", "0.25 kW", "power_kw"),
        (TOWERS, "Q value", "12.5", "q_factor"),
        (TOWERS, "Towr", "1", "tower_num"),
        (with_column(TOWERS, "rms_theoretical", "", ""), "RMS", "300", "rms_theoretical"),
        (STATIONS_WITHOUT_CRITICAL, "critcal_kw", "0.5", "critical_kw"),
        (STATIONS_WITHOUT_CRITICAL, "Crit. hrs", "0.5", "critical_kw"),
        (TABLES["stations"][0], "Remvoe", "yes", "remove"),
        (TABLES["stations"][0], "Notif. status", "objected", "notification_status"),
        (TABLES["conductivities"][0], "From (ft)", "5000", "from_km"),
        (TABLES["conductivities"][0], "Hrs", "N", "hours"),
    ],
    ids=lambda value: value[:20],
)
def test_a_column_that_looks_like_ours_is_refused_unless_it_is_a_note(read, table, heading, cell, meant):
    cells = [cell] * table.count("\n")
    with pytest.raises(InputError, match=f"line 1: the column .* looks like {meant},"):
        read(with_column(table, heading, *cells))
    assert values_of(read(with_column(table, f"Note: {heading}", *cells))) == values_of(read(table))


@pytest.mark.parametrize("kind", TABLES)
def test_unrelated_columns_are_ignored_with_a_warning(read, kind):
    table = wider = TABLES[kind][0]
    extras = {
        "Notes": "1",
        "ASR number": "1012345",
        "Tower ASRN": "1012345",
        "Overall Height (m)": "61",
        "Tower height (ft)": "200",
        "Tower type": "guyed",
        "Base current (A)": "2.5",
        "Base power (W)": "400",
        "Power company": "DTE",
        "Reference": "BL-20200101AAA",
        "Status": "Licensed",
        "County": "Sanilac",
        "Start date": "2024",
        "Effective date": "2024-01-02",
        "Checked": "yes",
    }
    for heading, cell in extras.items():
        wider = with_column(wider, heading, *[cell] * table.count("\n"))
    parsed = read(wider)
    assert values_of(parsed) == values_of(read(table))
    assert all(repr(heading) in parsed.ledger.warnings[0] for heading in extras)


@pytest.mark.parametrize("table", ["pep_call_sign,frequncy\nWFAN,660", "facility_id,remvoe\n4678,yes"])
def test_a_small_table_with_a_misspelt_heading_is_not_skipped(read, table):
    with pytest.raises(InputError, match=r"Draft 2, line 1: looks like .* lacks (frequency_khz|remove)"):
        read(workbook(TOWERS, table))


@pytest.mark.parametrize(
    "cell", ["NaN", "nan", "-nan", "inf", "-Infinity", "#N/A", "#DIV/0!", "#NUM!", "1.#QNAN"]
)
@pytest.mark.parametrize(
    ("kind", "heading"),
    [
        ("towers", "rms_theoretical"),
        ("towers", "tower_ref_switch"),
        ("towers", "top_loaded_switch"),
        ("stations", "remove"),
        ("conductivities", "from_km"),
    ],
)
def test_a_failed_calculation_is_not_read_as_a_blank(read, kind, heading, cell):
    table = TABLES[kind][0]
    rejects = read(with_column(table, heading, *[cell] * table.count("\n"))).ledger.rejects
    assert rejects["mine", 2].detail.startswith(heading)
    assert cell in rejects["mine", 2].detail


@pytest.mark.parametrize("separator", ["\t", ";"])
def test_the_rules_own_tables_give_the_rules_own_pattern(tmp_path, separator):
    towers = """facility_id|hours|Tower|Field ratio|Relative phasing|Relative spacing|Relative orientation|G|A|B|C|D|RMS
59026|D|1|1.0|−128.5|0.0|0.0|120|||||685
59026|D|2|1.89|0.0|110.0|285.0||120|20|||
59026|D|3|1.0|128.5|220.0|285.0||120|20|220|15|"""
    augmentations = """facility_id|hours|Augmentation number|Central azimuth|Span|Radiation at central azimuth
59026|D|1|110|40|1,300
59026|D|2|240|50|52
59026|D|3|250|10|130"""
    station = f"{HEADER}\n{WMIC.replace(',1,', ',5,')}"
    files = {
        "a.csv": towers.replace("|", separator),
        "b.csv": augmentations.replace("|", separator),
        "c.csv": station,
    }
    inputs, warnings = validate_and_reconcile(read_all(find_sources([saved(tmp_path, files)])))
    (operation,) = operations_of(inputs)
    assert warnings == []
    fields_mv_m = [operation.antenna.field_mv_m(azimuth_deg) for azimuth_deg in (0, 105, 235)]
    assert fields_mv_m == pytest.approx([28.86, 1299.42, 39.00], rel=2e-3)


def test_the_rules_table_alone_is_refused_for_what_it_lacks(read):
    with pytest.raises(InputError, match="an antenna table needs facility_id, hours, elec_hgt_deg"):
        read("Tower,Field ratio,Relative phasing,Relative spacing,Relative orientation\n1,1.0,0,0,0")


def opendocument():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return stream.getvalue()


NOISE = random.Random(1).randbytes(3000)
BINARY = {
    "old Office file": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + NOISE,
    "OpenDocument spreadsheet": opendocument(),
    "not an xlsx workbook": zipped({"[Content_Types].xml": "<?xml ?>", "xl/workbook.bin": NOISE}),
    "a zip inside a zip": zipped({"inner.zip": zipped({"a.csv": TOWERS})}),
    "an archive that is not a zip": gzip.compress(TOWERS.encode()),
    "a PDF": b"%PDF-1.7\n" + NOISE,
    "binary, or UTF-16 without a byte-order mark": NOISE,
}


@pytest.mark.parametrize("what", BINARY)
def test_a_binary_file_is_identified_in_the_error(read, what):
    with pytest.raises(InputError, match=what) as refusal:
        read(BINARY[what])
    assert "columns" not in str(refusal.value)


def test_a_word_document_beside_the_tables_is_skipped(tmp_path):
    files = {"a.csv": TOWERS, "report.docx": zipped({"[Content_Types].xml": "<?xml ?>"})}
    assert list(find_sources([saved(tmp_path, files)]).sources) == ["a.csv"]
