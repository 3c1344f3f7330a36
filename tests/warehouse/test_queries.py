import json
from xml.etree import ElementTree

import pytest
import shapely

from ingest.builtin import SAMPLE
from tests.constructed import saved
from warehouse.queries import named_queries
from warehouse.store import open_warehouse, rows


# The excluded query needs designs, and is tested with them.
@pytest.mark.parametrize("name", sorted(named_queries().keys() - {"daytimers_with_an_array"}))
def test_each_query_answers_for_the_whole_country(national_db, name):
    answer = national_db.sql(named_queries()[name].sql).pl()
    assert answer.height > 0
    assert all(column.null_count() < answer.height for column in answer if column.name != "caveat")


def test_the_queries_agree_with_one_another(national_db):
    def total(name, column, **filters):
        return (
            national_db.sql(named_queries()[name].sql).pl().filter(scenario="alt_2", **filters)[column].sum()
        )

    gainers = total("stations_that_gain", "gainers", period="night")
    assert (
        gainers
        == total("small_owners", "gainers")
        == total("which_change_does_what", "by_all_together", period="night")
        > 0
    )
    assert total("net_change", "gain_first_primary") == total(
        "local_service_in_emergencies", "gain_first_primary"
    )
    assert total("net_change", "gain_any_primary") < total(
        "new_local_service", "all_gainers_together", period="night"
    )
    lost = total(
        "primary_service_lost", "listeners_lost", period="night", service="primary", exclusion_pct=50
    )
    assert lost == total("listenable_level", "lost_at_0_5", period="night") > 0


def test_queries_are_listed_and_run_by_name(daytimer, sample_dir):
    assert "net_change" in daytimer("sql").out
    assert "town populations" in daytimer("sql", "net_change", "--data-dir", sample_dir).out
    assert "no query is named" in daytimer("sql", "net_chang", "--data-dir", sample_dir).err


def test_contours_as_geojson_and_kml(daytimer, sample_dir):
    query = "from contours where call_sign = 'KFAR' and scenario = 'current' and kind = 'night_protected'"
    (feature,) = json.loads(daytimer("sql", query, "--format", "geojson", "--data-dir", sample_dir).out)[
        "features"
    ]
    assert shapely.geometry.shape(feature["geometry"]).contains(shapely.Point(-147.5, 64.8))
    document = ElementTree.fromstring(daytimer("sql", query, "--format", "kml", "--data-dir", sample_dir).out)
    assert document.findtext(".//{*}Placemark/{*}name") == "KFAR, Protected nighttime contour, current"


def test_every_national_contour_is_valid_and_none_spans_the_globe(national_db):
    shapes = shapely.from_wkb(
        national_db.sql("SELECT ST_AsWKB(geometry) FROM contours").pl().to_series().to_list()
    )
    assert shapely.is_valid(shapes).all()
    west, _, east, north = shapely.bounds(shapely.get_parts(shapes)).T
    assert ((east - west < 200) | (north == 90)).all()
    assert (east == 180).any()


@pytest.mark.slow
def test_a_users_entry_points_monitors_and_listenable_level(daytimer, tmp_path):
    own = {
        "peps.csv": "pep_call_sign,frequency_khz\nwfan,660\n",
        "sites.csv": "facility_id,monitor_latitude,monitor_longitude\n59026,40.9,-73.8\n",
    }
    daytimer(
        "run",
        "--source",
        SAMPLE,
        "--source",
        saved(tmp_path / "in", own),
        "--frequency",
        660,
        "--listenable",
        5,
        "--data-dir",
        tmp_path,
    )
    with open_warehouse(tmp_path) as db:
        assert {row["call_sign"] for row in rows(db, "FROM eas_impact")} == {"WFAN"}
        assert rows(db, "FROM eas_stations WHERE call_sign = 'WMIC'")[0]["peps_before"] == "WFAN"
        day = rows(db, "FROM class_a_impact WHERE call_sign = 'WFAN' AND period = 'day'")[0]
        assert day["population_before"] < day["population_before_0_5"] <= day["population_before_0_1"]
