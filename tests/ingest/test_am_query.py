import polars as pl
import pytest

from am_study.inputs.loading import read_inputs
from ingest.files import InputError
from tests.invented import row_of

HOURS = {"DAY": "Daytime", "NIG": "Nighttime", "UNL": "Unlimited"}


def line(
    period,
    kw,
    file_number="BL-20000101AA",
    call="KTST",
    status="LIC",
    khz=660,
    facility=1,
    licensee="INVENTED",
):
    """An invented row in the 2026 layout."""
    return (
        f"|{call} |{khz}   kHz |AM |    |{period} |{HOURS[period]} |B  |-  |{status} |NOWHERE |KS |US |{file_number} "
        f"|{kw}    kW | |A |- |{facility} |N |38 |30 |0.0 |W |98 |15 |36.0 |{licensee} "
        "| 0.00 km | 0.00 mi | 0.00 deg |7 |a |b |\n"
    )


def read(tmp_path, *lines):
    (tmp_path / "amq.txt").write_text("".join(lines))
    return read_inputs([tmp_path / "amq.txt"])


@pytest.mark.parametrize("step", [1, -1])
def test_licenses_are_reconciled_regardless_of_their_order(tmp_path, step):
    lines = [
        line("UNL", 1, "BL-1234"),
        line("DAY", 2),
        line("DAY", 3, "0000250000", khz=670),
        line("DAY", 3, "0000250000", khz=670),
        line("DAY", 4, "0000260000", status="APP"),
        line("NIG", 5, "BXL-20200101AA"),
        line("UNL", 1, call="DKTST", facility=2),
    ]
    inputs = read(tmp_path, *lines[::step])
    assert inputs["operations"].select("period", "power_w", "frequency_khz").rows() == [
        ("day", 3000, 670),
        ("night", 1000, 660),
    ]
    assert sorted(inputs["rejected_records"]["reason"]) == [
        "auxiliary",
        "deleted",
        "duplicate",
        "not licensed",
        "superseded",
    ]


@pytest.mark.parametrize("licensee", ["THIS | THAT", r"THIS \| THAT"])
def test_a_pipe_in_a_name(tmp_path, licensee):
    station = row_of(read(tmp_path, line("UNL", 1, licensee=licensee))["stations"], facility_id=1)
    assert station["licensee"].replace(" ", "") == "THIS|THAT"
    assert (station["latitude"], station["longitude"]) == pytest.approx((38.5, -98.26))


def test_a_cut_off_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"amq.txt, line 2: the file is cut off"):
        read(tmp_path, line("DAY", 1), line("NIG", 1)[:120])


def test_the_national_file(national_inputs):
    class_a = national_inputs["stations"].filter(country="US", station_class="A")
    assert (class_a.height, class_a.filter(state="AK").height) == (73, 16)
    operations = national_inputs["operations"]
    assert operations.filter(call_sign="WNZK").select("period", "frequency_khz").rows() == [
        ("day", 690),
        ("night", 680),
    ]
    assert operations.filter(call_sign="KKOB")["power_w"].to_list() == [50_000, 50_000]
    assert operations.filter(call_sign="WYLL")["latitude"].n_unique() == 2


def test_every_national_row_is_used_or_listed(national_inputs):
    for name, first, last in (
        ("am_query_us_2026-01.txt", 1, 7849),
        ("foreign_stations_2026-08.csv", 2, 7319),
    ):
        used, listed = (
            set(national_inputs[t].filter(source=name)["line"]) for t in ("operations", "rejected_records")
        )
        assert used | listed == set(range(first, last + 1))
        assert not used & listed


def test_the_older_layout(shared, national_inputs):
    old = read_inputs([shared / "formats" / "am_query_us_2020-08.txt"])
    assert old["stations"].filter(station_class="A").height == 73
    assert old["operations"].filter(call_sign="KTNN").select("period", "directional").rows() == [
        ("day", False),
        ("night", True),
    ]
    # The FCC's own NAD83 figures of 2026, for the licenses that did not change.
    same = old["operations"].join(national_inputs["operations"], on=["facility_id", "period", "file_number"])
    assert same.height > 5000
    assert same.select((pl.col("longitude") - pl.col("longitude_right")).abs().median()).item() < 1e-4
    assert (same["directional"] == same["directional_right"]).mean() > 0.98
