import shutil

import duckdb
import pytest

from data_contracts.frames import frame_of
from data_contracts.inputs import FM_STATIONS
from ingest.fm_completeness import missing_from_fm_list
from warehouse.queries import named_queries
from warehouse.store import rows

STATES = [f"S{number}" for number in range(50)]


@pytest.fixture
def db(sample_dir, tmp_path):
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute("UPDATE stations SET licensee = 'Invented Radio, L.L.C.' WHERE call_sign = 'WMIC'")
        yield connection


def invented_fm(number, north_km=0, **columns):
    """An invented FM station near WMIC, in Sandusky, Michigan."""
    site = {"latitude": 43.39 + north_km / 111.18, "longitude": -82.83, "state": "MI", "city": "Elsewhere"}
    identity = {
        "facility_id": 900_000 + number,
        "call_sign": f"TEST{number}",
        "source": "invented",
        "line": number,
    }
    return identity | site | {"frequency_mhz": 95.3, "fm_service": "FX", "erp_kw": 0.25} | columns


def insert(db, *stations):
    frame = frame_of(FM_STATIONS, stations)
    db.register("invented", frame.to_arrow()).execute("INSERT INTO fm_stations FROM invented")
    return frame


def wmic(db, *columns):
    (row,) = rows(db, "FROM daytimer_communities WHERE call_sign = 'WMIC'")
    return tuple(row[name] for name in columns)


def test_without_an_fm_list_nothing_is_known(db):
    assert wmic(db, "is_only_local_station", "has_translator") == (None, None)
    for name in (
        "class_a_alone",
        "left_without_radio",
        "first_and_only_service",
        "first_and_only_service_by_state",
    ):
        (row,) = rows(db, named_queries()[name].sql)
        assert {column for column, value in row.items() if value is not None} == {"caveat"}
        assert "no FM list" in row["caveat"]


def test_a_partial_list_can_find_a_station_but_cannot_rule_one_out(db):
    insert(db, invented_fm(1, city="Sandusky"), invented_fm(2, city="Sandusky", fm_service="FL"))
    assert wmic(db, "is_only_local_station", "has_translator") == (None, None)
    insert(db, invented_fm(3, city="SANDUSKY-CROSWELL", fm_service="FM"))
    assert wmic(db, "is_only_local_station", "other_local_stations") == (False, "TEST3")
    assert wmic(db, "other_local_facility_ids") == ("900003",)


def test_a_listed_translator_comes_before_a_likely_one(db):
    owned = {"licensee": "INVENTED RADIO LLC"}
    insert(
        db, invented_fm(1, 45, **owned), invented_fm(2, 1, primary_facility_id=7, **owned), invented_fm(3, 1)
    )
    assert wmic(db, "translator_call_sign") == (None,)
    insert(db, invented_fm(4, 35, **owned))
    assert wmic(db, "translator_call_sign", "translator_basis") == ("TEST4", "likely")
    insert(db, invented_fm(5, 60, primary_facility_id=wmic(db, "facility_id")[0]))
    assert wmic(db, "translator_call_sign", "translator_basis") == ("TEST5", "listed")


@pytest.mark.parametrize(
    ("count", "channels", "states", "missing"),
    [
        (10_000, 100, [*STATES, "PR"], None),
        (9_999, 100, [*STATES, "PR"], "only 9,999"),
        (10_000, 99, [*STATES, "PR"], "only 99 of the 100 channels"),
        (10_000, 100, [*STATES[1:], "DC", "PR"], "only 49 of the 50 states"),
        (10_000, 100, STATES, "Puerto Rico"),
    ],
)
def test_python_and_sql_agree_on_whether_an_fm_list_is_national(db, count, channels, states, missing):
    stations = [
        invented_fm(
            k, fm_service="FM", frequency_mhz=88.1 + 0.2 * (k % channels), state=states[k % len(states)]
        )
        for k in range(count)
    ]
    found = missing_from_fm_list(insert(db, *stations))
    assert found is None if missing is None else missing in found
    assert db.execute("SELECT is_whole_fm_list()").fetchone() == (missing is None,)
