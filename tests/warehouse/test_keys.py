"""Every table and view has a key that holds, and every call sign has a facility ID beside it."""

import shutil

import duckdb
import pytest

from tests.warehouse.keys import DECLARED, repeated_keys
from warehouse.queries import named_queries


def call_signs_without_ids(columns):
    return [
        name
        for name in columns
        if "call_sign" in name and name.replace("call_sign", "facility_id") not in columns
    ]


def test_only_inputs_that_are_kept_as_read_have_no_key():
    assert {table.name for table in DECLARED if not table.key} == {"m3_regions", "critical_curves", "peps"}
    assert all(set(table.key) <= set(table.column_names) for table in DECLARED)


@pytest.mark.parametrize("warehouse", ["sample_db", "national_db"])
def test_every_key_holds(request, warehouse):
    assert repeated_keys(request.getfixturevalue(warehouse)) == {}


def test_a_repeated_key_is_found_even_if_part_of_it_is_null(sample_dir, tmp_path):
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute(
            "INSERT INTO net_service FROM net_service WHERE level = 'nation' AND scenario = 'alt_1'"
        )
        assert repeated_keys(connection) == {
            "net_service": ("alt_1", "nation", None, None),
            "sweep_results": ("alt_1",),
        }


def test_every_call_sign_in_a_table_or_view_has_its_facility_id():
    lacking = {table.name: call_signs_without_ids(table.column_names) for table in DECLARED}
    # A former call sign belongs to the row's own station.
    for name in ("fcc_call_signs", "former_call_signs"):
        lacking[name].remove("former_call_sign")
    assert {name: columns for name, columns in lacking.items() if columns} == {}


def test_every_call_sign_in_a_built_in_query_has_its_facility_id(sample_db):
    lacking = {
        name: call_signs_without_ids(sample_db.sql(query.sql).columns)
        for name, query in named_queries().items()
    }
    assert {name: columns for name, columns in lacking.items() if columns} == {}


@pytest.mark.parametrize("view", ["night_gains", "power_gains", "night_backtest"])
def test_the_limiting_stations_id_and_call_sign_are_the_same_station(national_db, view):
    query = f"""SELECT count(binding_facility_id), count(*) FILTER (binding_call_sign IS DISTINCT FROM s.call_sign)
        FROM {view} LEFT JOIN stations AS s ON s.facility_id = binding_facility_id"""
    limited, mismatched = national_db.execute(query).fetchone()
    assert limited > 0
    assert mismatched == 0
