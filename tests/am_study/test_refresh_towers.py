"""A refresh with station pages, and with secondary sources that go bad. Every page and table is constructed."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_study.inputs.loading import operations_of, read_inputs, validate_and_reconcile
from am_study.pipeline.build import build_run
from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.download.snapshot import take_snapshot
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from am_study.settings import UserSettings, load_settings
from ingest.files import InputError
from tests.am_study.helpers import pages_requested, query, with_power
from tests.constructed import WFLF, am_query_text, cdbs_tables, zipped
from tests.constructed_pages import served_pages
from tests.reference.plain_night import PlainNight
from warehouse.history import stored_inputs
from warehouse.store import open_warehouse

FAR_AWAY = {
    "facility_id": 9,
    "call_sign": "TEST",
    "country": "AR",
    "state": None,
    "latitude": -40.0,
    "longitude": -65.0,
}


@pytest.fixture
def listed(licenses):
    """The sample on 660 kHz, and an invented station that is too far away to affect it."""
    return [*licenses, licenses[0] | FAR_AWAY | {"station_class": "C", "period": "day", "power_w": 100.0}]


@pytest.fixture
def refresh(fcc, tmp_path, listed):
    def again(operations=listed, pages=None, **scope):
        fcc.files |= {"/amq": am_query_text(operations).encode()} | (pages or served_pages(operations))
        fcc.requests.clear()
        return refresh_run(RunRequest(tmp_path, scenarios=("alt_1",)), RefreshScope(**scope))

    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    return again


@pytest.mark.slow
def test_towers_are_fetched_once_and_kept(refresh, fcc, tmp_path, listed, ground, scenarios):
    assert not refresh().is_stale
    assert query(tmp_path, "SELECT DISTINCT basis FROM night_power").rows() == [("licensed",)]

    def priority(facility_id):
        rows = [o for o in listed if o["facility_id"] == facility_id]
        directional_periods = {o["period"] for o in rows if o["directional"]}
        if rows[0]["country"] != "US":
            return 4
        if rows[0]["station_class"] == "A":
            return 0
        if "night" in directional_periods:
            return 1
        return 2 if directional_periods else 3

    order = list(map(priority, pages_requested(fcc)))
    assert order == sorted(order)
    assert (set(order), len(pages_requested(fcc))) == (
        {0, 1, 2, 3, 4},
        len(set(pages_requested(fcc)) - {9}),
    )

    # The plain version scales with the root of power, which an array with the formula's Q does not below 1 kW.
    with open_warehouse(tmp_path) as connection:
        operations, answers = operations_of(stored_inputs(connection)), connection.table("night_power").pl()
    floored = {o.facility_id for o in operations if o.directional and o.antenna and o.antenna.q_floor_mv_m}
    plain = PlainNight(operations, ground).permitted_w(660, scenarios[2])
    expected = {at: power_w for at, power_w in plain.items() if at not in floored}
    found = dict(
        answers.filter(pl.col("facility_id").is_in(list(expected)), scenario="alt_1")[
            "facility_id", "permitted_w"
        ].rows()
    )
    assert any(o.directional and o.facility_id in expected for o in operations)
    assert found == pytest.approx(expected, rel=0.06, abs=0.01)

    assert not refresh().published
    assert pages_requested(fcc) == []
    assert not refresh(with_power(listed, 4000)).is_stale
    assert pages_requested(fcc) == [4678]

    snapshot = query(tmp_path, "SELECT snapshot_id FROM runs WHERE run_id = 1").item()
    build_run(RunRequest(tmp_path, scenarios=("alt_1",), snapshot=snapshot))
    assert_frame_equal(query(tmp_path, "FROM night_power"), answers, check_exact=True)


@pytest.mark.slow
def test_for_one_station_and_only_some_sources(refresh, fcc, tmp_path, listed):
    with pytest.raises(InputError, match="the list has no licensed US station"):
        refresh(stations=("NONE",))
    with pytest.raises(InputError, match="enabled are am_query, station_pages"):
        refresh(only=("lms",))
    assert (refresh(only=("am_query",)).is_stale, pages_requested(fcc)) == (False, [])
    assert not refresh(stations=("wmic",)).is_stale
    assert pages_requested(fcc)[0] == 59026
    assert len(pages_requested(fcc)) < len({o["facility_id"] for o in listed} - {9})
    assert query(tmp_path, "SELECT DISTINCT basis FROM night_power WHERE call_sign = 'WMIC'").rows() == [
        ("licensed",)
    ]


@pytest.fixture
def gather(fcc, tmp_path, listed):
    """A refresh's downloads, without its run."""

    def gather(*stations, force=False):
        fcc.requests.clear()
        request = RunRequest(tmp_path, scenarios=("alt_1",), force=force)
        return take_snapshot(request, load_settings(tmp_path), stations)

    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    fcc.files |= {"/amq": am_query_text(listed).encode()} | served_pages(listed)
    return gather


def test_for_with_force_fetches_a_stations_pages_again(gather, fcc):
    gather("WMIC")
    first = set(pages_requested(fcc))
    gather("WMIC")
    assert pages_requested(fcc) == []
    gather("WMIC", force=True)
    assert pages_requested(fcc)[0] == 59026
    assert {59026} < set(pages_requested(fcc)) <= first
    assert len(pages_requested(fcc)) == len(set(pages_requested(fcc)))


def test_foreign_pages_give_their_towers_or_are_reported_and_damage_is_repaired(
    gather, fcc, tmp_path, listed
):
    inputs = read_inputs([gather().snapshot.path])
    abroad = [o for o in listed if o["country"] != "US" and o["facility_id"] in pages_requested(fcc)]
    marked = next(at for o in abroad if b"Auxiliary" in fcc.files[f"/page/{(at := o['facility_id'])}"])
    assert {o["facility_id"] for o in abroad} <= set(inputs["towers"]["facility_id"])

    for name in (f"{marked}.txt", ".daytimer-complete"):
        (tmp_path / "station_pages" / name).write_bytes(b"\xff")
        expected = [] if name == ".daytimer-complete" else [marked]
        assert (gather().is_stale, pages_requested(fcc)) == (False, expected)

    (tmp_path / "station_pages" / f"{marked}.txt").unlink()
    fcc.faults[f"/page/{marked}"] = [fcc.files[f"/page/{marked}"][:-30]]
    cut = gather()
    assert cut.is_stale
    assert f"1 page failed and will be requested again; facility {marked}: the page is cut" in cut.messages[0]
    assert (gather().messages, pages_requested(fcc)) == ([], [marked])


def test_a_403_or_an_exhausted_time_budget_still_publishes(refresh, fcc, tmp_path, capsys):
    fcc.faults["/page/59026"] = [(403, {})]
    refused = refresh()
    assert (refused.is_stale, pages_requested(fcc)[-1]) == (True, 59026)
    assert query(tmp_path, "FROM antennas WHERE call_sign = 'WFAN'").height == 2
    spent = refresh(budget_minutes=0)
    assert (spent.is_stale, pages_requested(fcc)) == (False, [])
    assert "the time budget of 0 minutes ran out" in capsys.readouterr().err


def test_pages_that_fail_the_self_check_are_skipped(refresh, tmp_path, listed, capsys):
    ended = refresh(pages=served_pages([o | {"rms_standard": 50.0} for o in listed]))
    assert ended.is_stale
    assert "station_pages: skipped" in capsys.readouterr().err
    assert query(tmp_path, "FROM antennas").is_empty()
    report = (tmp_path / "not-understood.txt").read_text("utf-8")
    assert "fail the self-check" in report
    assert "Tower information" in report
    assert str(tmp_path) not in report
    assert len(report) < 20_000


@pytest.mark.parametrize(
    ("change", "why"),
    [({"rms_standard": 1800}, "fail the self-check"), ({"power_w": 9e6}, "over the 50 kW limit")],
)
def test_a_bad_secondary_source_is_skipped(refresh, fcc, tmp_path, change, why, capsys):
    fcc.write_settings(tmp_path, am_query="/amq", cdbs="/cdbs.zip")
    fcc.files["/cdbs.zip"] = zipped(cdbs_tables([WFLF | change | {"facility_id": k} for k in range(1, 9)]))
    ended = refresh()
    assert (ended.is_stale, query(tmp_path, "SELECT kind FROM sources").rows()) == (True, [("am_query",)])
    assert why in capsys.readouterr().err


def test_a_secondary_source_that_fails_only_in_the_run_is_skipped(
    refresh, fcc, tmp_path, monkeypatch, capsys
):
    def failing_with_cdbs(parsed):
        if parsed.antennas:
            raise InputError("the two do not go together")
        return validate_and_reconcile(parsed)

    monkeypatch.setattr("am_study.pipeline.build.validate_and_reconcile", failing_with_cdbs)
    fcc.write_settings(tmp_path, am_query="/amq", cdbs="/cdbs.zip")
    fcc.files["/cdbs.zip"] = zipped(cdbs_tables([WFLF]))
    ended = refresh()
    assert (ended.is_stale, query(tmp_path, "SELECT kind FROM sources").rows()) == (True, [("am_query",)])
    assert (
        "cdbs: skipped, because the run failed with the new copy: the two do not" in capsys.readouterr().err
    )


def test_a_list_cut_short_leaves_the_last_run(refresh, tmp_path, capsys):
    assert not refresh(only=("am_query",)).is_stale
    before = (tmp_path / "daytimer.duckdb").read_bytes()
    cut = [WFLF | {"facility_id": khz, "frequency_khz": khz} for khz in range(540, 1500, 10)]
    ended = refresh(cut, pages={"/none": b""}, only=("am_query",))
    assert (ended.is_stale, (tmp_path / "daytimer.duckdb").read_bytes()) == (True, before)
    assert "no US station on 1500 to 1700 kHz" in capsys.readouterr().err


def test_custom_addresses_disable_the_fcc_sources_that_depend_on_them():
    usual, elsewhere = (
        UserSettings(),
        UserSettings(addresses={"am_query": "http://127.0.0.1/amq", "cdbs": ""}),
    )
    assert usual.sources_in_use() == [
        "am_query",
        "lms",
        "cdbs",
        "fm_query",
        "census",
        "counties",
        "station_pages",
    ]
    assert usual.address_of("cdbs_ftp").startswith("ftp://")
    assert elsewhere.address_of("station_pages") == elsewhere.address_of("cdbs_ftp") == ""
