"""A warehouse and a snapshot written by a release open whole, and run. Today's engine need not give their numbers."""

import json
import tarfile
from pathlib import Path

import duckdb
import pytest

from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from data_contracts.catalog import TABLES
from data_contracts.retired import RETIRED_TABLES
from data_contracts.views import VIEWS
from daytimer import WarehouseError, connect, sql
from ingest.builtin import SAMPLE
from tests.release import surface
from tests.warehouse.keys import repeated_keys
from warehouse.queries import named_queries

# Releases up to 0.3.0 wrote `critical` for the period `critical_hours` in these. The migration renames it.
RENAMED_PERIOD = {
    *("operations", "antennas", "towers", "augmentations", "measured_conductivity", "change_history"),
    *("changes", "power_gains", "gain_by_change", "unknown_arrays"),
}
# These views have been corrected, so they give other figures from the same stored tables. None loses a row.
CORRECTED_VIEWS = {"gain_by_change", "gains_by_owner_size", "night_gains"}


class Release:
    def __init__(self, version):
        self.version, self.folder = version, Path(__file__).parent / version
        self.offered, self.stored = (
            json.loads((self.folder / f"{n}.json").read_bytes()) for n in ("offered", "stored")
        )

    def unpacked(self, name, data_dir):
        with tarfile.open(self.folder / f"{name}.tar.xz") as archive:
            archive.extractall(data_dir, filter="data")
        return data_dir

    def contents(self, data_dir, table, where="true"):
        with connect(data_dir) as connection:
            return self.as_stored(connection, table, where)

    def as_stored(self, connection, table, where="true"):
        """A table's contents, with the release's own name for critical hours."""
        source = table
        if table in RENAMED_PERIOD:
            source = (
                f"(SELECT * REPLACE (replace(period, 'critical_hours', 'critical') AS period) FROM {table})"
            )
        return surface.contents(connection, f"{source} WHERE {where}", self.offered["columns"][table])


@pytest.fixture(params=["0.1.0", "0.2.0", "0.3.0"])
def release(request):
    return Release(request.param)


@pytest.fixture
def old_dir(release, tmp_path):
    return release.unpacked("warehouse", tmp_path)


def test_every_table_and_view_holds_what_the_release_stored(release, old_dir):
    with connect(old_dir) as connection:
        found = {table: release.as_stored(connection, table) for table in release.offered["columns"]}
        columns = surface.columns(connection)
    for table, stored in release.stored["tables"].items():
        if table in CORRECTED_VIEWS:
            assert found[table]["rows"] >= stored["rows"], table
        else:
            assert found[table] == stored, table
    for table, types in release.offered["columns"].items():
        assert types.items() <= columns[table].items(), table


def test_the_analysts_views_show_what_the_release_stored_and_nothing_more(old_dir):
    stored = "SELECT facility_id, proposed_w FROM night_gains WHERE scenario = 'alt_1' AND is_daytimer ORDER BY ALL"
    shown = "SELECT facility_id, alt_1_w FROM answers.daytimers WHERE alt_1_w IS NOT NULL ORDER BY ALL"
    unknown = "SELECT count(alt_1_without_rollback_w), count(is_only_local_station) FROM answers.daytimers"
    with connect(old_dir) as connection:
        assert connection.execute(shown).fetchall() == connection.execute(stored).fetchall() != []
        assert connection.execute(unknown).fetchall() == [(0, 0)]
        assert connection.execute("FROM answers.options").fetchall() == []


def test_every_key_holds_after_migration(old_dir):
    with connect(old_dir) as connection:
        assert connection.execute("FROM augmentations").fetchall()
        assert repeated_keys(connection) == {}


def test_critical_hours_have_one_name_after_migration(old_dir):
    with connect(old_dir) as connection:
        tables = [table.name for table in (*TABLES, *VIEWS) if "period" in table.column_names]
        periods = {
            table: set(connection.sql(f"SELECT DISTINCT period FROM {table}").pl()["period"])
            for table in tables
        }
    assert "critical_hours" in periods["operations"]
    assert [table for table, found in periods.items() if "critical" in found] == []


def test_it_reads_with_todays_layout_and_is_not_changed(release, old_dir):
    (old_dir / "daytimer.duckdb").chmod(0o444)
    before = (old_dir / "daytimer.duckdb").read_bytes()
    with connect(old_dir) as connection:
        found = {table: list(types) for table, types in surface.columns(connection).items()}
        with pytest.raises(duckdb.Error, match="read-only"):
            connection.execute("DELETE FROM stations")
    assert found == {table.name: table.column_names for table in (*TABLES, *RETIRED_TABLES, *VIEWS)}
    has_cases = release.version != "0.1.0"
    assert sql("SELECT count(*) > 0, count(lowest_w) > 0 FROM night_gains", old_dir).row(0) == (
        True,
        has_cases,
    )
    assert (old_dir / "daytimer.duckdb").read_bytes() == before


@pytest.mark.slow
def test_stored_values_and_named_queries(release, daytimer, old_dir):
    for query, values in release.stored["values"].items():
        printed = json.loads(daytimer("sql", query, "--format", "json", "--data-dir", old_dir).out)
        assert [list(row.values()) for row in printed] == values
    with connect(old_dir) as db:
        for name, columns in release.offered["queries"].items():
            assert set(columns) <= set(db.sql(named_queries()[name].sql).pl().columns), name
    assert sql("net_change", old_dir).height


def test_the_export_has_every_stored_row(release, daytimer, old_dir):
    out = old_dir / "export"
    ended = daytimer("export", "--with-own-tables", "--out", out, "--data-dir", old_dir)
    assert ended.status == 0, ended.err
    assert "An earlier release of daytimer made this run" in ended.err
    for table, stored in release.stored["tables"].items():
        if table not in CORRECTED_VIEWS:
            assert duckdb.read_parquet(str(out / f"{table}.parquet")).shape[0] == stored["rows"], table


def test_a_query_of_results_warns_that_they_are_outdated(daytimer, old_dir):
    assert "An earlier release of daytimer" in daytimer("sql", "net_change", "--data-dir", old_dir).err


@pytest.mark.parametrize(
    "command",
    [
        "station WMIC",
        "try WUMY",
        "listen WFAN --site 36 -81",
        "design WUMY",
        "exhibit WMIC",
        "exhibit --docket",
        "site",
    ],
)
def test_answers_and_documents_ask_for_a_new_run(daytimer, old_dir, monkeypatch, command):
    monkeypatch.chdir(old_dir)
    before = sorted(old_dir.iterdir())
    ended = daytimer(*command.split(), "--data-dir", old_dir)
    assert (ended.status, ended.out) == (1, "")
    assert "Repeat it with `daytimer run` first" in ended.err
    assert sorted(old_dir.iterdir()) == before


def test_nothing_is_added_to_an_earlier_releases_run(old_dir):
    (old_dir / "new.toml").write_text('extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [5]\n')
    with pytest.raises(WarehouseError, match="daytimer run"):
        extend.sweep(old_dir, old_dir / "new.toml")
    with pytest.raises(WarehouseError, match="daytimer run"):
        extend.add(old_dir, ["alt_1"])


@pytest.mark.slow
def test_a_plain_run_brings_it_up_to_date(daytimer, old_dir):
    scenarios = "SELECT scenario FROM scenarios ORDER BY 1"
    before = sql(scenarios, old_dir).rows()
    build_run(RunRequest(old_dir))
    assert sql(scenarios, old_dir).rows() == before
    assert daytimer("station", "WMIC", "--data-dir", old_dir).status == 0


@pytest.mark.slow
def test_a_new_run_keeps_its_history(release, old_dir):
    build_run(RunRequest(old_dir, (SAMPLE,), (660,), ("alt_1",), allow_drop=True, replace=True))
    earlier_runs = f"run_id <= {release.stored['tables']['runs']['rows']}"
    for table in ("runs", "run_headlines", "change_history"):
        assert release.contents(old_dir, table, earlier_runs) == release.stored["tables"][table], table
    moved = sql("SELECT call_sign, item, old_value, new_value FROM changes", old_dir).rows()
    assert ("WESC", "power_w", "4000.0", "5000.0") in moved


@pytest.mark.slow
def test_its_snapshot_runs(release, old_dir, tmp_path_factory):
    snapshot = sql("SELECT snapshot_id FROM runs WHERE run_id = 2", old_dir).item()
    data_dir = release.unpacked("snapshot", tmp_path_factory.mktemp("snapshot"))
    build_run(RunRequest(data_dir, frequencies_khz=(660,), scenarios=("alt_1",), snapshot=snapshot))
    for query in (
        "SELECT source, sha256, rows_read FROM sources WHERE source NOT LIKE '%.csv'",
        "SELECT facility_id, period, frequency_khz, power_w FROM operations",
        "SELECT facility_id, period, tower_number, field_ratio FROM towers",
        "SELECT block_group, population FROM block_groups",
    ):
        assert (
            sql(f"{query} ORDER BY ALL", data_dir).rows()
            == sql(f"{query} ORDER BY ALL", old_dir).rows()
            != []
        )
    assert sql("FROM night_gains WHERE call_sign = 'WMIC' AND gains", data_dir).height == 1
