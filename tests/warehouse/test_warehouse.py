import os
import shutil
import subprocess
import sys

import polars as pl
import pytest

from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS
from warehouse.publish import publish
from warehouse.store import WarehouseError, open_warehouse, warehouse_path


def test_every_table_view_and_column_is_as_declared_and_commented(sample_db):
    stored = sample_db.sql(
        """SELECT replace(schema_name || '.' || table_name, 'main.', ''), list(column_name ORDER BY column_index),
            bool_and(comment IS NOT NULL)
        FROM duckdb_columns() WHERE database_name = 'daytimer' AND NOT internal GROUP BY 1"""
    ).fetchall()
    assert {name: (columns, ok) for name, columns, ok in stored} == {
        t.name: (t.column_names, True) for t in (*TABLES, *VIEWS, *ANSWER_VIEWS)
    }
    comments = (
        "SELECT comment FROM duckdb_tables() UNION ALL SELECT comment FROM duckdb_views() WHERE NOT internal"
    )
    assert all(comment for (comment,) in sample_db.sql(comments).fetchall())


def test_every_result_of_the_sample_has_the_sample_caveat(sample_db):
    for table in (*TABLES, *VIEWS, *ANSWER_VIEWS):
        # The table `caveats` lists the caveats themselves, and holds no result.
        if "caveat" in table.column_names and table.name != "caveats":
            unmarked = f"SELECT count(*) FROM {table.name} WHERE concat(caveat) NOT LIKE '%many neighboring stations%'"
            assert sample_db.execute(unmarked).fetchone() == (0,), table.name


def test_opens_in_duckdb_1_5(sample_dir):
    if not (older := os.environ.get("DAYTIMER_DUCKDB_1_5")):
        pytest.skip("set DAYTIMER_DUCKDB_1_5 to a folder that holds DuckDB 1.5; .ci/run does")
    script = """import duckdb, sys
assert duckdb.__version__.startswith("1.5")
db = duckdb.connect(sys.argv[1], read_only=True)
for name in sys.argv[2:]:
    db.sql(f"SELECT COLUMNS(*)::VARCHAR FROM {name}").fetchall()
print(db.sql("SELECT count(*) FROM stations").fetchone()[0])
db.close()
db = duckdb.connect().execute(f"ATTACH '{sys.argv[1]}' AS other (READ_ONLY)")
for name in sys.argv[2:]:
    db.sql(f"SELECT COLUMNS(*)::VARCHAR FROM other.{name}").fetchall()"""
    names = [table.name for table in (*TABLES, *VIEWS, *ANSWER_VIEWS)]
    command = [sys.executable, "-c", script, warehouse_path(sample_dir), *names]
    assert subprocess.check_output(command, env=os.environ | {"PYTHONPATH": older}, text=True) == "68\n"


def test_a_failed_build_leaves_the_previous_warehouse_intact(sample_dir, tmp_path):
    before = shutil.copy(warehouse_path(sample_dir), tmp_path)
    with pytest.raises(WarehouseError, match="previous run is unchanged"):
        publish(tmp_path, {"stations": pl.DataFrame({"facility_id": [1]})})
    assert [str(path) for path in tmp_path.iterdir()] == [before]
    with open_warehouse(tmp_path) as connection:
        assert connection.execute("SELECT count(*) FROM stations").fetchone() == (68,)


def test_the_back_test_on_clean_cases(national_db):
    # An independent calculation found 0.87 or more for all 33 that it tried, and within 25% for 13.
    ratios = (
        national_db.sql("SELECT class_a_limit_to_licence FROM night_backtest WHERE is_clean_case")
        .pl()
        .to_series()
    )
    assert ratios.len() >= 33
    assert round(ratios.min(), 2) >= 0.87
    assert ratios.is_between(0.75, 1.25).sum() >= 13


def test_power_never_falls_below_the_licensed_power(sample_db):
    gains = sample_db.sql("FROM night_gains WHERE call_sign = 'WXQW' AND scenario = 'fnprm_2015'").pl()
    assert gains.select("current_w", "proposed_w", "gain_w", "gains").rows() == [(19, 19, 0, False)]


def test_each_change_alone(sample_db):
    alone = sample_db.sql("FROM gain_by_change WHERE scenario = 'alt_1' AND period = 'night'").pl()
    # WFAN limits WMIC under both rules, so only the Class A change can help it.
    wmic = alone.filter(call_sign="WMIC").select("class_a_gain_w", "rss_gain_w", "day_rules_gain_w").row(0)
    assert wmic == pytest.approx((13.8 - 1.5, 0, 0), rel=0.1)
    assert sample_db.execute("SELECT count(*) FROM station_nif").fetchone() == (53,)


def test_far_from_any_class_a_the_whole_gain_is_the_other_changes(national_db):
    alone = national_db.sql(
        "FROM gain_by_change JOIN stations USING (facility_id) "
        "WHERE frequency_khz BETWEEN 1260 AND 1480 AND period <> 'critical_hours'"
    ).pl()
    assert (alone["class_a_gain_w"] == 0).all()
    assert (alone["gain_w"] == alone["rss_gain_w"] + alone["day_rules_gain_w"]).all()
    assert min(alone["rss_gain_w"].max(), alone["day_rules_gain_w"].max()) > 0
