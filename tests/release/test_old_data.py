"""A warehouse and a snapshot written by a release open whole, and run. Today's engine need not give their numbers."""

import json
import tarfile
from pathlib import Path

import duckdb
import pypdf
import pytest

from data_contracts.catalogue import TABLES
from data_contracts.views import VIEWS
from daytimer import connect, sql
from ingest.builtin import SAMPLE
from tests.release import surface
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
    assert found == {table.name: table.column_names for table in (*TABLES, *VIEWS)}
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


@pytest.mark.slow
def test_station_try_and_exhibit(release, daytimer, old_dir, undrawn):
    def printed(*words):
        ended = daytimer(*words, "--data-dir", old_dir)
        assert ended.status == 0, ended.err
        return ended.out

    stored_w = next(values for query, values in release.stored["values"].items() if "'WMIC'" in query)
    alt_1_w = next(power_w for scenario, power_w, _ in stored_w if scenario == "alt_1")
    assert f"{alt_1_w:.3g} W" in " ".join(printed("station", "WMIC").split())
    assert "Night reach as a Primary Entry Point" in printed("station", "WFAN", "--full")
    assert "WCCO" in printed("try", "WUMY", "--power", 100)
    for subject, said in (
        (["WMIC"], f"{alt_1_w:.3g} W"),
        (["WFAN", "WUMY"], "no total"),
        (["--docket"], "daytimers"),
    ):
        pdf = printed("exhibit", *subject, "--out", old_dir / "out").splitlines()[0]
        assert said in " ".join(pypdf.PdfReader(pdf).pages[0].extract_text().split())


@pytest.mark.slow
def test_a_sweep_adds_to_it(release, daytimer, old_dir):
    (old_dir / "new.toml").write_text('extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [5]\n')
    assert daytimer("sweep", old_dir / "new.toml", "--data-dir", old_dir).status == 0
    swept = sql(
        "SELECT scenario FROM sweep_results WHERE sweep IS NOT NULL AND gainers > 0 ORDER BY 1", old_dir
    )
    assert swept["scenario"].to_list() == ["new_1", "old_1", "old_2"]
    caveats = sql("SELECT caveat FROM night_gains WHERE scenario = 'new_1'", old_dir)["caveat"]
    assert set(caveats.str.contains("an earlier daytimer")) == {True}
    assert (
        release.contents(old_dir, "night_power", "scenario <> 'new_1'")
        == release.stored["tables"]["night_power"]
    )


@pytest.mark.slow
def test_a_new_run_keeps_its_history(release, daytimer, old_dir):
    words = ("--source", SAMPLE, "--frequency", 660, "--scenario", "alt_1", "--allow-drop", "--replace")
    assert daytimer("run", *words, "--data-dir", old_dir).status == 0
    earlier_runs = f"run_id <= {release.stored['tables']['runs']['rows']}"
    for table in ("runs", "run_headlines", "change_history"):
        assert release.contents(old_dir, table, earlier_runs) == release.stored["tables"][table], table
    moved = sql("SELECT call_sign, item, old_value, new_value FROM changes", old_dir).rows()
    assert ("WESC", "power_w", "4000.0", "5000.0") in moved


@pytest.mark.slow
def test_its_snapshot_runs(release, daytimer, old_dir, tmp_path_factory):
    snapshot = sql("SELECT snapshot_id FROM runs WHERE run_id = 2", old_dir).item()
    data_dir = release.unpacked("snapshot", tmp_path_factory.mktemp("snapshot"))
    words = ("--snapshot", snapshot, "--frequency", 660, "--scenario", "alt_1")
    assert daytimer("run", *words, "--data-dir", data_dir).status == 0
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
