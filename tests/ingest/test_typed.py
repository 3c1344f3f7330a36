"""Tables as engineers type them are read correctly, or rejected with the line and column."""

from pathlib import Path

import openpyxl
import polars as pl
import pytest

from am_study.caveat_rules import with_caveat
from am_study.inputs.loading import flags_of, operations_of, validate_and_reconcile
from am_study.pipeline.publish.drop_check import check_station_list
from ingest.builtin import SAMPLE
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, saved
from tests.invented import HEADER, row_of

TYPED = Path(__file__).parents[1] / "data" / "typed"
WMIC = "59026,WMIC,660,US,MI,Sandusky,D,1,,,D,43.3928,-82.8349"
PAIR = (TYPED / "right" / "towers_pair.csv").read_text()


def load(*paths):
    return validate_and_reconcile(read_all(find_sources(paths)))


def read_text(tmp_path, text):
    return read_all(find_sources([saved(tmp_path, {"mine.csv": text}) / "mine.csv"]))


def error_message_for(tmp_path, text):
    (entry,) = read_text(tmp_path, text).ledger.rejects.values()
    return f"line {entry.line}: {entry.detail}"


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("towers_ref_1.0", "towers_ref_1"),
        ("towers_twr_ref_header", "towers_ref_1"),
        ("towers_rms_header", "towers_rms"),
        ("towers_degree_signs", "towers_pair"),
        ("towers_amq_headings", "towers_pair"),
    ],
)
def test_an_antenna_reads_as_its_clean_twin(name, twin):
    typed, clean = load(SAMPLE, TYPED / f"{name}.csv"), load(SAMPLE, TYPED / "right" / f"{twin}.csv")
    assert typed.warnings == []
    assert operations_of(typed.inputs) == operations_of(clean.inputs)
    assert typed.inputs["towers"]["from_previous_tower"].any() == ("ref" in name)


def test_day_and_night_is_both():
    assert load(SAMPLE, TYPED / "towers_day_and_night.csv").inputs["antennas"]["period"].to_list() == [
        "day",
        "night",
    ]


@pytest.mark.parametrize(
    ("name", "call_sign", "expected"),
    [
        ("stations_critical_header.csv", "KUYO", {"critical_w": 9200}),
        ("stations_state_name.csv", "KFAR", {"state": "AK"}),
        ("stations_call_suffix.csv", "WMIC", {"facility_id": 59026}),
        ("stations_call_suffix.csv", "WESC", {"facility_id": 4678}),
        ("stations_khz.csv", "WMIC", {"frequency_khz": 660}),
        ("stations_dms.csv", "WMIC", {"latitude": 43.39278, "longitude": -82.83500}),
        ("stations_dms.csv", "WESC", {"latitude": 34.86839, "longitude": -82.46789}),
        ("amq_old_codes_nad83.txt", "KLLV", {"longitude": -108.082294}),
        ("amq.xlsx", "WMIC", {"frequency_khz": 660, "day_w": 1000}),
    ],
)
def test_a_station_has_the_right_values(name, call_sign, expected):
    found = row_of(load(TYPED / name).inputs["stations"], call_sign=call_sign)
    assert {column: found[column] for column in expected} == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("towers_blank_phase.csv", "line 3: phasing_deg is missing"),
        ("stations_nd.csv", "line 2: directional 'ND' could mean.*`no`.*`DN`"),
        ("stations_night_na.csv", "line 2: night_kw contains the spreadsheet error #N/A"),
        ("stations_site_outside_us.csv", r"line 2: the site 39.1306, -38.0127 is 3,\d+ km from OH"),
        (
            "stations_short_headers.csv",
            "day power has no unit.*columns are id, call, freq.*needs facility_id, call_sign",
        ),
        ("stations_off_air.csv", "line 2: no power in any period.*`remove`"),
        ("amq_spaces.txt", "AM Query text without its pipe separators.*Save As"),
    ],
)
def test_a_file_is_refused_for_the_right_reason(name, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load(SAMPLE, TYPED / name)


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("stations_blank_state.csv", "line 3: the site 34.8684, 82.4679"),
        ("lms_no_antenna", "no licensed antenna for WFAN"),
        ("lms_blank_dir", "dir_ind is blank for WMIC"),
    ],
)
def test_a_warning_names_what_is_wrong(name, warning):
    (output,) = load(TYPED / name).warnings
    assert warning in output


def test_a_blank_state_does_not_disable_other_checks(tmp_path):
    stations = [WFLF, WFLF | {"facility_id": 1, "state": None, "frequency_khz": 665, "longitude": 81.7}]
    (rejected,) = load(saved(tmp_path, {"amq.txt": am_query_text(stations)})).inputs["rejected_records"][
        "detail"
    ]
    assert "not a multiple of 10 kHz" in rejected
    assert "the longitude is east" in rejected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",1,,", ",1,-,", "night_kw '-' is not a power; for no operation leave the cell empty"),
        (",1,,", ",1,0,", "night_kw '0' is not a power"),
        (",1,,", ",1 km,,", "day_kw '1 km' is not a number with a unit that is valid"),
        (",MI,", ",Mitchigan,", "state 'Mitchigan' is not a US state"),
        (",US,MI,", ",CU,,", "km from Cuba"),
        (",US,MI,", ",ZZ,,", "is in the US, not in ZZ"),
        (",US,MI,Sandusky,D,1,,,D,43.3928,-82.8349", ",CO,,X,B,1,,,,20,-50", "km from any land"),
        (",MI,Sandusky,D,1,,,D,43.3928,-82.8349", ",,X,A,1,,,,64.8,-147.5", "in Alaska"),
        ("43.3928,-82.8349", "82-50-06 W,43-23-34 N", "are latitude and longitude swapped"),
        ("43.3928", "43 63 10 N", "minutes or seconds of 60 or more"),
        ("43.3928", "43.23.34", "is not in degrees"),
    ],
)
def test_a_doubtful_station_cell_is_refused(tmp_path, old, new, message):
    assert message in error_message_for(tmp_path, f"{HEADER}\n{WMIC.replace(old, new)}\n")


def test_n_is_refused_where_it_could_mean_no(tmp_path):
    rows = [WMIC.replace(",D,43", ",Y,43"), WMIC.replace(",1,,,D,", ",1,0.1,,N,")]
    assert "line 3: directional 'N' could mean no" in error_message_for(tmp_path, "\n".join([HEADER, *rows]))


def test_a_refusal_uses_the_users_own_heading(tmp_path):
    text = (TYPED / "towers_amq_headings.csv").read_text().replace("1.000,90,90", "1.000,#REF!,90")
    assert error_message_for(tmp_path, text) == "line 3: Phase (deg) contains the spreadsheet error #REF!"


def test_every_ignored_column_is_named_with_the_nearest(tmp_path):
    header = HEADER.replace("critical_kw", "critcal_kw") + ",Overall Height (m),"
    (warning,) = read_text(tmp_path, f"{header}\n{WMIC},60,x\n").ledger.warnings
    assert "ignored 'critcal_kw' (the closest known column is critical_kw), 'Overall Height (m)'" in warning
    assert warning.endswith("column 15, which has no heading")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            PAIR.replace("elec_hgt_deg", "Electrical Height (m)"),
            r"lacks elec_hgt_deg: its columns are .*Height \(m\)",
        ),
        (
            PAIR.replace("spacing_deg", "Spacing (ft)"),
            r"an array needs the columns spacing_deg; .*Spacing \(ft\)",
        ),
        (f"{HEADER}\n{WMIC}\n".replace("latitude", "Latitude (NAD27)"), "lacks latitude"),
        ("name,color\nx,y\n", "its columns are name, color; a station table needs facility_id, call_sign"),
        (
            PAIR.replace("phasing_deg", "Phase,Phasing").replace(",0,0,0", ",0,0,0,0"),
            "appears twice, as Phase and Phasing",
        ),
    ],
    ids=range(5),
)
def test_a_header_that_does_not_fit_is_shown_beside_what_is_needed(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)


def test_a_formula_without_its_value_is_not_read_as_a_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER, WMIC.replace(",1,,", ",1,=1/4,")):
        book.active.append(row.split(","))
    book.save(tmp_path / "mine.xlsx")
    with pytest.raises(InputError, match="line 2: night_kw is a formula saved without its value"):
        load(tmp_path / "mine.xlsx")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("facility_id,hours,azimuth_deg,span_deg,radiation_aug\n841,N,86,,426\n", "span_deg is missing"),
        ("facility_id,monitor_latitude,monitor_longitude\n841,34.9,-9.01\n", "km from the US"),
        ("pep_call_sign,frequency_khz\n#N/A,660\n", "spreadsheet error"),
        ("frequency_khz,distance_km,azimuth_deg,field_mv_m\n500,n/a,0,100\n", "distance_km is missing"),
        ("facility_id,remove\n841,maybe\n", "neither yes nor no"),
    ],
)
def test_bad_cells_in_the_other_tables_are_rejected(tmp_path, text, message):
    assert message in error_message_for(tmp_path, text)


def test_every_real_site_loads_as_a_users_table(national_inputs, tmp_path):
    assert national_inputs["stations"].filter(source="foreign_stations_2026-08.csv").height == 7318
    us = national_inputs["operations"].filter(country="US").rows(named=True)
    rows = (
        f"{o['facility_id']},TEST,660,US,{o['state']},,B,1,,,,{o['latitude']},{o['longitude']}" for o in us
    )
    parsed = read_text(tmp_path, "\n".join([HEADER, *rows]))
    assert (len(parsed.licenses), parsed.ledger.rejects) == (len(us), {})


OFF_AIR = (TYPED / "stations_off_air.csv").read_text().replace(
    "longitude", "longitude,remove"
).rstrip() + ",yes\n"


@pytest.mark.parametrize("text", [OFF_AIR, "Facility ID,Remove,Reason\n101044,Y,off the air\n4678,no,\n"])
def test_a_station_can_be_taken_out(tmp_path, text):
    whole, (inputs, warnings) = load(SAMPLE).inputs, load(SAMPLE, saved(tmp_path, {"mine.csv": text}))
    assert set(whole["operations"]["facility_id"]) - set(inputs["operations"]["facility_id"]) == {101044}
    assert (inputs["removed_stations"]["call_sign"].to_list(), warnings) == (["XEDTL"], [])
    assert (
        "the user removed XEDTL from" in with_caveat(inputs["stations"], flags_of(inputs, False))["caveat"][0]
    )


def test_a_removal_is_not_a_sudden_drop_and_must_name_the_right_station(tmp_path):
    previous = {
        "runs": pl.DataFrame({"run_id": [1], "is_sample": [False]}),
        "stations": load(SAMPLE).inputs["stations"],
    }
    inputs, warnings = load(SAMPLE, saved(tmp_path, {"mine.csv": "facility_id,remove\n28617,yes\n5,yes\n"}))
    check_station_list(previous, inputs, 0)
    assert warnings[0].endswith("line 3: nothing is removed: no source has facility 5")
    with pytest.raises(InputError, match="line 2: facility 28617 is WFAN, not WMIC"):
        load(SAMPLE, saved(tmp_path, {"mine.csv": "facility_id,call_sign,remove\n28617,WMIC,yes\n"}))
