from pathlib import Path

import numpy as np
import openpyxl
import pytest

from am_engine import Ground, Tower
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_study.inputs.loading import ground_of, operations_of, read_inputs, validate_and_reconcile
from ingest.builtin import SAMPLE
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, saved

WFLF_TOWERS = Path(__file__).parents[1] / "data" / "towers_WFLF_540_night.csv"


def operation(inputs, call_sign, period):
    return next(o for o in operations_of(inputs) if (o.call_sign, o.period) == (call_sign, period))


def test_a_real_array_from_a_users_table(tmp_path):
    inputs = read_inputs([saved(tmp_path, {"amq.txt": am_query_text([WFLF])}), WFLF_TOWERS])
    assert operation(inputs, "WFLF", "night").antenna.standard_rms_mv_m == pytest.approx(2012, abs=0.5)
    # The FCC's own program gave this array 1,915 mV/m from its power.
    assert inputs["antennas"]["rms_from_power_mv_m"][0] == pytest.approx(1915, rel=0.05)


def test_a_quarter_wave_tower_with_one_ohm_of_loss():
    # Textbook: 313.7 mV/m without loss, and 36.6 ohms of radiation resistance.
    assert rms_from_power_mv_m((Tower(90),), 1000) == pytest.approx(313.7 * np.sqrt(36.6 / 37.6), rel=2e-3)


def test_a_workbook_of_invented_towers_and_augmentations(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        [
            "Facility ID",
            "Hours",
            "Elec hgt deg",
            "RMS theoretical",
            "Field ratio",
            "Phasing deg",
            "Spacing deg",
            "Orientation deg",
        ],
        [28617, "U", 180, 380],
        [59026, "Day", 90, None, 1, 0, 0, 0],
        [59026, "Day", 90, None, 1, 90, 90, 110],
        [4678, "C", 90, 300],
    ]:
        book.active.append(row)
    sheet = book.create_sheet("augmentations")
    sheet.append(["facility_id", "hours", "azimuth_deg", "span_deg", "radiation_aug"])
    sheet.append([59026, "D", 110, 20, 25])
    book.save(tmp_path / "mine.xlsx")
    inputs = read_inputs([SAMPLE, tmp_path / "mine.xlsx"])
    assert operation(inputs, "WFAN", "night").antenna.rms_mv_m == pytest.approx(380 * np.sqrt(50))
    assert operation(inputs, "WMIC", "day").antenna.field_mv_m(110) == pytest.approx(25)
    assert inputs["rejected_records"].select("facility_id", "reason").rows() == [(4678, "antenna not used")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("59026,D,tall,300", "'tall' is not a number"),
        ("59026,D,90,30", "not credible"),
        ("59026,X,90,300", "hours"),
    ],
)
def test_a_mistake_in_a_users_antenna_stops_the_run(tmp_path, rows, message):
    saved(tmp_path, {"mine.csv": f"facility_id,hours,elec_hgt_deg,rms_theoretical\n4678,D,90,300\n{rows}\n"})
    with pytest.raises(InputError, match=f"mine.csv, line 3: .*{message}"):
        read_inputs([SAMPLE, tmp_path])


def test_m3_seq_gives_the_built_in_map(shared, ground):
    theirs = ground_of(read_inputs([SAMPLE, shared / "embeddable" / "m3.seq"]))
    assert isinstance(theirs, Ground)
    assert theirs.regions is not ground.regions
    us_land = ground.cells >= 128
    assert (theirs.cells[us_land] == ground.cells[us_land]).mean() > 0.999


def test_the_census_file_reads_the_same_from_a_spreadsheet(tmp_path):
    header = "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n"
    forms = {
        "published": "01,001,000100,1,1500,+32.500000,-086.250000\n",
        "saved": '1,1,100,1,"1,500",32.5,-86.25\n',
    }
    for name, invented_row in forms.items():
        inputs = read_inputs([SAMPLE, saved(tmp_path / name, {"bg.csv": header + invented_row})])
        assert inputs["block_groups"].rows() == [("010010001001", 1500, 32.5, -86.25)]


def test_an_entry_point_or_monitor_that_matches_no_station_gets_a_warning(tmp_path):
    (tmp_path / "peps.csv").write_text("pep_call_sign,frequency_khz\nWFAN,660\nWCCO,840\n")
    (tmp_path / "monitors.csv").write_text("facility_id,monitor_latitude,monitor_longitude\n1,43.4,-82.8\n")
    peps, monitors = validate_and_reconcile(read_all(find_sources([SAMPLE, tmp_path]))).warnings
    assert "peps.csv, line 3: no US station in this run matches WCCO, 840" in peps
    assert "monitors.csv, line 2" in monitors
