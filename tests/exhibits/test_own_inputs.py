"""A user's own tables, scenarios and cases are published only if they ask. Every table here is invented."""

import json
import shutil

import duckdb
import pytest

import daytimer as api
from am_study.own_inputs import own_sources
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from ingest.builtin import SAMPLE
from ingest.files import Container
from ingest.readers.formats import FORMATS
from tests.constructed import saved
from tests.invented import HEADER
from warehouse.own_tables import USER_TABLE_KINDS

pytestmark = pytest.mark.xdist_group("own tables")
OWN = {
    "SECRET stations.csv": f"{HEADER},licensee\n900001,WTST,660,US,GA,SECRETVILLE,D,1,,,,32.12345,-83.54321,SECRET LLC\n"
    "900002,WTSU,660,US,GA,SECRET REJECTED,D,lots,,,,32,-83,\n"
    + "".join(f"{900010 + k},WTA{c},1700,US,TX,SECRET,B,1,1,,,3{k},-100,\n" for k, c in enumerate("ABCD")),
    "SECRET towers.csv": "facility_id,hours,elec_hgt_deg,rms_theoretical\n4678,D,111.375,318.875\n",
    "SECRET ground.csv": "facility_id,azimuth_deg,distance_km,conductivity_ms_m\n4678,341.125,12,4\n",
    "SECRET monitors.csv": "facility_id,monitor_latitude,monitor_longitude\n59026,40.98765,-73.8\n",
    "SECRET peps.csv": "pep_call_sign,frequency_khz\nWFAN,660\nWSECRET,700\n",
    "SECRET removed.csv": "facility_id,remove,reason\n74066,yes,SECRET REASON\n",
}
SECRETS = ("SECRET", "32.12345", "111.375", "341.125", "40.98765")


@pytest.fixture(scope="module")
def own_dir(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    files = sorted(saved(folder / "in", OWN).iterdir())
    build_run(RunRequest(folder, (SAMPLE, *files), (660,), ("alt_1",)))
    return folder


def found_in(folder):
    texts = [
        repr(duckdb.read_parquet(str(path)).select("COLUMNS(*)::VARCHAR").fetchall())
        if path.suffix == ".parquet"
        else path.read_text(encoding="utf-8")
        for path in folder.rglob("[!.]*.*")
    ]
    return {secret for secret in SECRETS if any(secret in text for text in texts)}


def changed_copy(data_dir, folder, statements):
    shutil.copy(data_dir / "daytimer.duckdb", folder)
    with duckdb.connect(folder / "daytimer.duckdb") as connection:
        connection.execute(statements)


@pytest.mark.parametrize("command", ["site", "export"])
def test_a_run_with_own_tables_is_refused_by_their_names(daytimer, own_dir, tmp_path, command):
    ended = daytimer(command, "--out", tmp_path / "out", "--data-dir", own_dir)
    assert (ended.status, list(tmp_path.iterdir())) == (1, [])
    assert all(name in ended.err for name in [*OWN, "--with-own-tables"])
    assert SAMPLE.name not in ended.err


def test_a_flag_or_a_setting_publishes_everything(daytimer, own_dir, tmp_path):
    def export(*words):
        return daytimer("export", "--out", tmp_path / "out", "--data-dir", tmp_path, *words).status

    shutil.copy(own_dir / "daytimer.duckdb", tmp_path)
    assert (export("--with-own-tables"), found_in(tmp_path / "out")) == (0, set(SECRETS))
    (tmp_path / "daytimer.toml").write_text("[site]\nwith_own_tables = true\n", encoding="utf-8")
    assert (export(), export("--without-own-tables")) == (0, 1)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("UPDATE scenarios SET scenario = 'mine' WHERE scenario = 'alt_1'", "the scenario mine"),
        ("UPDATE cases SET case_name = 'mine' WHERE case_name = 'domestic'", "the case mine"),
        # A sweep named "alt" gives its first scenario the name of a built-in one.
        (
            "UPDATE scenarios SET is_swept = true, sweep = 'alt' WHERE scenario = 'alt_1'",
            "the sweep alt",
        ),
    ],
)
def test_own_scenarios_cases_and_sweeps_are_refused(sample_dir, tmp_path, change, named):
    changed_copy(sample_dir, tmp_path, change)
    with pytest.raises(api.WarehouseError, match=rf"your own inputs: {named}\. "):
        api.export(tmp_path, out=tmp_path / "out")


def test_an_earlier_runs_tables_neither_leak_nor_block_the_folder(own_dir, tmp_path):
    shutil.copy(own_dir / "daytimer.duckdb", tmp_path)
    build_run(RunRequest(tmp_path, (SAMPLE,), (660,), ("alt_1",), allow_drop=True, replace=True))
    assert api.sql("SELECT has_own_inputs FROM runs ORDER BY run_id", tmp_path).rows() == [(True,), (False,)]
    assert api.sql("FROM changes WHERE call_sign = 'WTST'", tmp_path).height
    descriptor = api.export(tmp_path, out=tmp_path / "out", format="csv")
    assert found_in(descriptor.parent) == set()
    assert not any("WTST" in path.read_text("utf-8") for path in descriptor.parent.glob("*.csv"))
    assert "The history leaves out earlier runs" in json.loads(descriptor.read_bytes())["description"]


def test_only_the_history_of_public_runs_is_published(sample_dir, tmp_path):
    # Run 1 is from an earlier release, run 2 used own tables, and runs 3 and 4 are public.
    history = """
        INSERT INTO runs SELECT runs.* REPLACE (n AS run_id) FROM runs, range(2, 5) AS numbers(n);
        UPDATE runs SET has_own_inputs = NULL, command = 'SECRET' WHERE run_id = 1;
        UPDATE runs SET has_own_inputs = true, caveat = 'SECRET' WHERE run_id = 2;
        INSERT INTO run_headlines SELECT h.* REPLACE (n AS run_id) FROM run_headlines AS h, range(2, 5) AS numbers(n);
        INSERT INTO run_headlines SELECT * REPLACE (4 AS run_id, 'SECRET_1' AS scenario) FROM run_headlines LIMIT 1;
        INSERT INTO change_history VALUES
            (2, 1, 'WAAA', 'licence', 'day', NULL, 'site', 'public', 'SECRET'),
            (3, 1, 'WAAA', 'licence', 'day', NULL, 'site', 'SECRET', 'public'),
            (4, 1, 'WAAA', 'licence', 'day', NULL, 'site', 'public', 'moved'),
            (4, 1, 'WAAA', 'answer', 'night', 'SECRET_1', 'permitted_w', '1', '2')"""
    changed_copy(sample_dir, tmp_path, history)
    out = api.export(tmp_path, out=tmp_path / "out").parent
    run_ids = {
        table: sorted(
            duckdb.read_parquet(str(out / f"{table}.parquet")).select("run_id").distinct().fetchall()
        )
        for table in ("runs", "run_headlines", "change_history", "changes")
    }
    assert run_ids == {
        "runs": [(3,), (4,)],
        "run_headlines": [(3,), (4,)],
        "change_history": [(4,)],
        "changes": [(4,)],
    }
    assert found_in(out) == set()
    api.export(tmp_path, out=out, with_own_tables=True)
    assert found_in(out) == {"SECRET"}


def test_every_kind_of_table_is_recognized_as_the_users_own():
    assert set(USER_TABLE_KINDS) == {kind for kind in FORMATS if kind.endswith("_table")}


def test_the_sample_is_not_the_users_own_but_any_other_station_table_is():
    def table(name, sha256):
        return {"source": name, "kind": "station_table", "sha256": sha256}

    copy, other = table("copy.csv", Container(SAMPLE).sha256), table("other.csv", "0" * 64)
    assert own_sources([copy, other], is_sample=True) == [other]
    assert own_sources([copy], is_sample=False) == []
    assert own_sources([other], is_sample=False) == [other]
    # This is how the sample of an earlier release appears.
    assert own_sources([other], is_sample=True) == []
