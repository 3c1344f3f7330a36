"""Powers that could all be licensed at once."""

from dataclasses import replace

import polars as pl
import pytest
from scipy.optimize import brentq

from am_engine import load_scenario, study_power
from am_study.inputs.people import homes_of
from tests.am_engine.test_day import FLAT, radius_km
from tests.invented import station

ALT_1 = [load_scenario("alt_1")]


def reach_km(power_w, level_mv_m, frequency_khz=1000):
    return radius_km(station(1, "D", "day", power_w, frequency_khz=frequency_khz), level_mv_m)


def together_w(*operations):
    return study_power(operations, FLAT, ALT_1, studies=["day"])["day_power"].sort("facility_id")[
        "together_w"
    ]


def test_two_stations_increase_by_equal_decibels_until_their_contours_touch():
    apart_km = reach_km(4000, 0.1) + reach_km(1000, 2.0)
    powers_w = together_w(station(1, "D", "day", 1000), station(2, "D", "day", 250, apart_km))
    assert powers_w.to_list() == pytest.approx([4000, 1000], rel=0.02)


def test_adjacent_channel_stations_increase_by_equal_decibels():
    apart_km = reach_km(3000, 2.0) + reach_km(1500, 2.0, 1010)
    powers_w = together_w(station(1, "D", "day", 1000), station(2, "D", "day", 500, apart_km, 1010))
    assert powers_w.to_list() == pytest.approx([3000, 1500], rel=0.02)


def test_a_station_that_stops_leaves_room_for_the_next():
    near_km, far_km = reach_km(2000, 0.1) + reach_km(2000, 2.0), 260
    chain = [station(k, "D", "day", 1000, km) for k, km in enumerate((-near_km, 0, far_km), 1)]
    last_w = brentq(lambda power_w: reach_km(power_w, 0.1) + reach_km(2000, 2.0) - far_km, 2000, 50_000)
    assert together_w(*chain).to_list() == pytest.approx([2000, 2000, last_w], rel=0.02)


def test_the_nation_at_together_w_has_no_new_overlap(national_inputs, national_operations, ground):
    homes = homes_of(national_inputs)
    licensed = study_power(national_operations, ground, ALT_1, studies=["day"], homes=homes)
    pair = ["facility_id", "other_facility_id"]
    class_c = [o.facility_id for o in national_operations if o.is_us and o.station_class == "C"]
    # §73.37(c) lets a Class C rise whatever the overlap.
    by_right = licensed["day_power"].filter(
        pl.col("facility_id").is_in(class_c), pl.col("licensed_w") < pl.col("permitted_w")
    )

    def new_overlaps(column):
        powers_w = dict(licensed["day_power"].select("facility_id", column).rows())
        raised = [
            replace(o, power_w=powers_w.get(o.facility_id, o.power_w)) if o.period == "day" else o
            for o in national_operations
        ]
        limits = study_power(raised, ground, ALT_1, studies=["day_alone"])["day_limits"]
        # A station that stops at its limit touches it, to rounding.
        return (
            limits.filter("existing_overlap", pl.col("touching_w") < 0.9999 * pl.col("limit_w"))
            .join(licensed["day_limits"].filter("existing_overlap"), pair, "anti")
            .filter(~pl.any_horizontal(pl.col(pair).is_in(by_right["facility_id"].to_list())))
        )

    assert new_overlaps("together_w").to_dicts() == []
    assert new_overlaps("permitted_w").height > 100
