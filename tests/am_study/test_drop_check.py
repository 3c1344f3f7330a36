"""A station list that has lost a period, its daytimers or a channel is not published."""

import polars as pl
import pytest

from am_study.inputs.loading import read_inputs
from am_study.pipeline.publish.drop_check import check_station_list
from warehouse.store import WarehouseError

IS_US = pl.col("country") == "US"


def check(stations, before=None):
    previous = {}
    if before is not None:
        previous = {"runs": pl.DataFrame({"run_id": [1], "is_sample": [False]}), "stations": before}
    check_station_list(previous, {"stations": stations, "removed_stations": stations.clear()}, 5)


def without(stations, power, which):
    """The list as it is read if these stations' rows for one period are missing."""
    stations = stations.with_columns(pl.when(~which).then(power).alias(power))
    return stations.with_columns(is_daytimer=IS_US & pl.col("night_w").is_null())


@pytest.fixture(scope="module")
def sample():
    return read_inputs()["stations"]


def test_a_list_without_night_operations_is_refused_even_on_a_first_run(sample):
    check(sample)
    daytime_only = without(sample, "night_w", IS_US)
    with pytest.raises(
        WarehouseError, match=r"only 0 of 25 US Class A, B and C stations have a night operation"
    ):
        check(daytime_only)
    with pytest.raises(WarehouseError, match=r"US night operations fell from 32 to 0.*went from 21 to 53"):
        check(daytime_only, sample)
    # It was published with --allow-drop, so the next night's is not refused.
    check(daytime_only, daytime_only)


def test_a_wider_list_or_one_edited_station_is_accepted(sample):
    check(sample, sample.filter(frequency_khz=660))
    check(without(sample, "night_w", pl.col("call_sign") == "WCCO"), sample)


def test_the_fccs_list_without_its_night_rows(shared, national_inputs, tmp_path):
    lines = (shared / "national" / "am_query_us_2026-01.txt").read_text(encoding="utf-8").splitlines(True)
    (tmp_path / "cut.txt").write_text(
        "".join(line for line in lines if "|NIG " not in line), encoding="utf-8"
    )
    cut = read_inputs(tmp_path / "cut.txt")["stations"]
    with pytest.raises(WarehouseError, match=r"3,69\d of 4,3\d\d US stations are daytimers"):
        check(cut)
    with pytest.raises(WarehouseError, match=r"went from 493 to 3,69\d"):
        check(cut, national_inputs["stations"].filter(IS_US))


def test_the_fccs_lists_pass(shared, national_inputs):
    check(national_inputs["stations"], national_inputs["stations"])
    check(national_inputs["stations"])
    check(read_inputs(shared / "formats" / "am_query_us_2020-08.txt")["stations"])


@pytest.mark.parametrize(
    ("power", "which", "problem"),
    [
        ("day_w", IS_US & (pl.col("station_class") == "B"), "US day operations fell"),
        ("critical_w", IS_US, "US critical-hours operations fell from 174 to 0"),
        ("night_w", ~IS_US, "foreign night operations fell"),
        # Under 5% of all night operations, but far more than 5% of the daytimers.
        ("night_w", IS_US & (pl.col("facility_id") % 50 == 0), "stations became daytimers"),
    ],
)
def test_each_period_is_compared_with_the_last_run(shared, national_inputs, power, which, problem):
    stations = national_inputs["stations"]
    with pytest.raises(WarehouseError, match=problem):
        check(without(stations, power, which), stations)


@pytest.mark.parametrize(
    ("gone", "problem"),
    [
        (pl.col("is_daytimer") & (pl.col("facility_id") % 5 == 0), "daytimers fell from 493"),
        (pl.col("frequency_khz") == 1700, "no US station is left on 1700 kHz"),
    ],
)
def test_a_loss_of_under_5_percent_of_the_stations_can_still_matter(shared, national_inputs, gone, problem):
    stations = national_inputs["stations"]
    with pytest.raises(WarehouseError, match=problem):
        check(stations.filter(~gone), stations)
