"""The note to 47 CFR §73.25(b). The expected fields come from the separately written plain calculation."""

from dataclasses import replace

import pytest

from am_engine import Ground, Operation, load_scenario, study_night, study_power
from am_engine.groundwave import MixedPath
from tests.invented import row_of
from tests.reference.plain_physics import skywave_mv_m

WALKERS_CAY = (27.26, -78.40)
KM_PER_MILE, KM_PER_DEGREE = 1.609344, 111.18


def daytimer(miles_north, frequency_khz=1540, power_w=5000):
    """An invented station due north of Walker's Cay."""
    latitude = WALKERS_CAY[0] + miles_north * KM_PER_MILE / KM_PER_DEGREE
    return Operation(1, "TEST1", "day", frequency_khz, "D", power_w, latitude, WALKERS_CAY[1])


def tables_of(station, *studies, conductivity_ms_m=8):
    return study_power(
        [station], Ground.uniform(conductivity_ms_m), [load_scenario("alt_2")], studies=studies
    )


def test_no_night_operation_within_650_miles():
    tables = tables_of(daytimer(645), "night", "radiation")
    result = row_of(tables["night_power"])
    assert (result["permitted_w"], result["binding_rule"]) == (0, "bahamas_distance")
    limit = row_of(tables["night_limits"], rank=1)
    assert limit["protected_facility_id"] is None
    assert limit["distance_km"] == pytest.approx(645 * KM_PER_MILE, rel=1e-3)
    assert set(row_of(tables["night_radiation"])["allowed_by_azimuth_mv_m"]) == {0}


def test_farther_away_the_skywave_is_limited_to_25_microvolts():
    station = daytimer(655)
    result = row_of(tables_of(station, "night")["night_power"])
    assert result["binding_rule"] == "bahamas_skywave"
    at_limit = replace(station, power_w=result["permitted_w"])
    assert skywave_mv_m(at_limit, *WALKERS_CAY) == pytest.approx(0.025, rel=1e-3)


def test_twilight_is_allowed_within_650_miles_at_the_same_field():
    station = daytimer(400)
    december = row_of(tables_of(station, "twilight")["twilight_power"], month=12, period="postsunset")
    assert december["binding_rule"] == "bahamas_skywave"
    at_limit = replace(station, power_w=december["permitted_w"])
    field_mv_m = december["diurnal_factor"] * skywave_mv_m(at_limit, *WALKERS_CAY)
    assert field_mv_m == pytest.approx(0.025, rel=0.02)


def test_the_day_groundwave_is_limited_to_5_microvolts():
    result = row_of(tables_of(daytimer(240, power_w=250), "day", conductivity_ms_m=30)["day_power"])
    assert result["binding_rule"] == "bahamas_groundwave"
    # The path's field is for 100 mV/m at 1 km, and the assumed tower radiates 300 mV/m at 1 kW.
    scale = 3 * (result["permitted_w"] / 1000) ** 0.5
    assert MixedPath(1540, [(0, 30)]).contour_km(0.005 / scale) == pytest.approx(240 * KM_PER_MILE, rel=0.01)


def test_an_adjacent_channel_need_not_protect_the_bahamas():
    assert row_of(tables_of(daytimer(300, 1530), "night")["night_power"])["permitted_w"] == 5000


def test_the_stations_inside_the_line(national_operations, ground):
    """The distances are from an independent calculation. The FCC licenses no night operation inside the line."""
    tables = study_night(national_operations, ground, [load_scenario("alt_2")], [1540])
    barred = tables["night_limits"].filter(rule="bahamas_distance")
    miles = dict(zip(barred["call_sign"], barred["distance_km"] / KM_PER_MILE, strict=True))
    on_the_mainland = [miles[call] for call in ("WTXY", "WKVQ", "WOGR", "WBPB", "WYNC")]
    assert (min(on_the_mainland), max(on_the_mainland)) == pytest.approx((489, 636), abs=2)
    inside = tables["night_power"].join(barred, "facility_id", "semi")
    assert set(inside["permitted_w"]) == {0}
    assert set(inside["licensed_night_w"]) == {None}
