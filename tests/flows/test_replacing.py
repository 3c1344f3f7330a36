"""A plain run repeats the last one, and no run drops the last one's work without --replace."""

import shutil
from pathlib import Path

import duckdb
import pytest
from polars.testing import assert_frame_equal

import daytimer as api
from am_engine import DEFAULT_SCENARIOS
from am_study.output.shell import command_line
from am_study.pipeline.plan.last_run import option_values
from am_study.pipeline.plan.run_plan import check_refresh, plan_of
from am_study.pipeline.request import RunRequest
from flows.design import design_flow
from ingest.builtin import SAMPLE
from tests.constructed import am_query_text
from tests.flows.same_results import results
from tests.invented import HEADER
from tests.release.test_old_data import Release
from warehouse.store import WarehouseError

MINE = 'name = "mine"\nextends = "alt_2"\n[class_a]\nnight_contour_mv_m = {}\n'
GRID = 'extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [1, 2]\n'
CAP_CASE = "[power]\nnight_cap_w = 40\n"
# Invented.
CLIENT = f"{HEADER}\n999001,WZZQ,830,US,MO,Sikeston,D,2.5,,,,36.87654,-89.54321\n"


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def column(query, data_dir):
    return api.sql(query, data_dir).to_series().to_list()


@pytest.fixture
def old_dir(tmp_path):
    """Release 0.2.0's warehouse: a refresh of six channels with the user's own tables, designs and a sweep."""
    return Release("0.2.0").unpacked("warehouse", tmp_path)


@pytest.fixture
def sample_copy(sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("options", "lost"),
    [
        ({"frequencies_khz": (830,)}, r"channels .*660.* kHz \(to keep that, leave out --frequency\)"),
        ({"frequencies_khz": (830,)}, r"\d+ night antenna designs"),
        ({"scenarios": ("alt_1",)}, "the scenarios fnprm_2015 and alt_2"),
        ({"scenarios": DEFAULT_SCENARIOS}, "the sweep old"),
        ({"cases": ("domestic",)}, r"night antenna designs \(to keep that, give --case base"),
        ({"listenable_mv_m": 2.0}, r"night antenna designs \(to keep that, give --listenable 0.5"),
        ({"sources": (SAMPLE,)}, r"(?s)your table.*\.csv.*--replace would also drop the sweep old"),
    ],
)
def test_a_run_that_would_drop_work_needs_replace(old_dir, options, lost):
    with pytest.raises(WarehouseError, match=lost):
        plan_of(RunRequest(old_dir, **options))
    assert plan_of(RunRequest(old_dir, **options, replace=True)).losses


@pytest.mark.parametrize("command", ["run", "refresh", "schedule", "sweep"])
def test_the_refusal_comes_before_anything_starts(daytimer, fcc, old_dir, command):
    fcc.write_settings(old_dir, am_query="/amq")
    before = (old_dir / "daytimer.duckdb").read_bytes()
    words = [command, saved(old_dir / "grid.toml", GRID)] if command == "sweep" else [command]
    ended = daytimer(*words, "--frequency", 830, "--data-dir", old_dir)
    assert ended.status == 1
    assert "add --replace" in ended.err
    assert "Starting Prefect" not in ended.err
    assert not fcc.requests
    assert (old_dir / "daytimer.duckdb").read_bytes() == before


def test_a_refresh_does_not_drop_own_tables(old_dir):
    with pytest.raises(WarehouseError, match="your table"):
        check_refresh(RunRequest(old_dir))


def test_the_sample_can_be_replaced_freely(sample_copy, licences):
    listed = saved(sample_copy / "list.txt", am_query_text(licences))
    for options in ({"frequencies_khz": (660,)}, {"scenarios": ("burrow",)}, {"sources": (listed,)}):
        assert plan_of(RunRequest(sample_copy, **options)).losses == []
    check_refresh(RunRequest(sample_copy, scenarios=("alt_1",)))


def test_an_earlier_releases_sample_is_not_the_users_own(sample_copy, licences):
    with duckdb.connect(sample_copy / "daytimer.duckdb") as db:
        db.execute("UPDATE sources SET sha256 = repeat('0', 64)")
    listed = saved(sample_copy / "list.txt", am_query_text(licences))
    assert plan_of(RunRequest(sample_copy, (listed,))).losses == []
    assert "built-in sample" in plan_of(RunRequest(sample_copy)).data.note


def test_a_damaged_warehouse_is_not_replaced_by_the_sample(old_dir):
    path = old_dir / "daytimer.duckdb"
    whole = path.read_bytes()
    headers = 3 * 4096
    path.write_bytes(whole[:headers] + b"damage" * ((len(whole) - headers) // 6 + 1))
    with pytest.raises(WarehouseError, match="is damaged, so its run cannot be repeated"):
        plan_of(RunRequest(old_dir))
    assert "built-in sample" in plan_of(RunRequest(old_dir, replace=True)).data.note


@pytest.mark.parametrize("name", ["plain.csv", "my list (1).csv", "a --frequency 5.csv", "O'Neil $1.csv"])
def test_a_stored_command_gives_back_its_file_names(name):
    command = command_line(["daytimer", "run", "--source", name, "--frequency", 660], on_windows=False)
    assert (option_values(command, "source"), option_values(command, "frequency")) == ([name], ["660"])


@pytest.mark.slow
def test_a_run_after_an_addition_studies_what_it_is_given(daytimer, tmp_path):
    def wumy_w(contour_mv_m, *words):
        saved(tmp_path / "mine.toml", MINE.format(contour_mv_m))
        ended = daytimer("run", *words, "--data-dir", tmp_path)
        assert ended.status == 0, ended.err
        query = "SELECT permitted_w FROM night_power WHERE call_sign = 'WUMY' AND scenario = 'mine'"
        return api.sql(query, tmp_path).item(), "Nothing has changed" in ended.err

    first = ("--frequency", 830, "--scenario", tmp_path / "mine.toml")
    first_w, _ = wumy_w(2, *first)
    added_w, _ = wumy_w(0.25, "--add", tmp_path / "mine.toml")
    # KGLA limits WUMY to 549 W once WCCO is protected only to 2 mV/m.
    assert added_w < first_w == pytest.approx(549, abs=1)
    assert wumy_w(0.25, *first) == wumy_w(2) == (added_w, True)
    assert wumy_w(2, *first) == (first_w, False)

    design_flow(tmp_path)
    designs = api.sql("FROM night_designs WHERE scenario = 'mine'", tmp_path)
    assert "already has mine" in daytimer("run", "--add", tmp_path / "mine.toml", "--data-dir", tmp_path).err
    saved(tmp_path / "mine.toml", 'title = "Our proposal"\n' + MINE.format(2))
    untidy = saved(tmp_path / "proposal (1).toml", 'extends = "alt_1"\n')
    assert api.run(data_dir=tmp_path, add=[tmp_path / "mine.toml", untidy]).published
    assert designs.height
    assert api.sql("FROM night_designs WHERE scenario = 'mine'", tmp_path).equals(designs)
    assert column("SELECT title FROM scenarios ORDER BY position", tmp_path)[1:] == [
        "Our proposal",
        "proposal_1",
    ]
    assert column("SELECT arg_max(command, run_id) FROM runs", tmp_path) == [
        'daytimer run --frequency 830 --scenario mine.toml --scenario "proposal (1).toml"'
    ]


@pytest.mark.slow
def test_a_plain_run_repeats_a_study_whose_files_are_gone(daytimer, tmp_path):
    files = [
        saved(tmp_path / name, text)
        for name, text in (("client.csv", CLIENT), ("mine.toml", MINE.format(2)), ("capped.toml", CAP_CASE))
    ]
    api.run(
        [SAMPLE, files[0]],
        tmp_path,
        frequencies_khz=830,
        scenarios=files[1],
        case=files[2],
        listenable_mv_m=1,
    )
    first = results(tmp_path)
    # An edited table is still the same table.
    saved(files[0], CLIENT.replace("2.5", "5"))
    assert not plan_of(RunRequest(tmp_path, (SAMPLE, files[0]))).losses
    for file in files:
        file.unlink()

    assert "Nothing has changed" in daytimer("run", "--data-dir", tmp_path).err
    ended = daytimer("run", "--force", "--data-dir", tmp_path)
    assert "the inputs stored with run 1" in ended.err
    assert "WZZQ" in first["night_power"]["call_sign"]
    for name, rows in results(tmp_path).items():
        assert_frame_equal(rows, first[name], check_exact=True, check_row_order=False)
    assert column("SELECT count(*) FROM runs GROUP BY command, fingerprint, leading_case", tmp_path) == [2]

    assert "your table client.csv" in daytimer("run", "--source", SAMPLE, "--data-dir", tmp_path).err
    api.run(SAMPLE, tmp_path, frequencies_khz=830, scenarios="alt_1", replace=True)
    assert column("SELECT scenario FROM scenarios ORDER BY position", tmp_path) == ["current", "alt_1"]
    assert not column("FROM stations WHERE call_sign = 'WZZQ'", tmp_path)


@pytest.mark.slow
def test_a_nightly_refresh_keeps_and_recalculates_the_days_work(daytimer, fcc, licences, tmp_path):
    def refresh(wesc_w):
        served = [o | {"power_w": wesc_w} if o["call_sign"] == "WESC" else o for o in licences]
        fcc.files["/amq"] = am_query_text(served).encode()
        ended = daytimer("refresh", "--scenario", "alt_1", "--data-dir", tmp_path)
        assert ended.status == 0, ended.err
        return ended.err

    fcc.write_settings(tmp_path, am_query="/amq")
    refresh(5000)
    api.run(data_dir=tmp_path, add=saved(tmp_path / "mine.toml", MINE.format(2)))
    sweep = (
        "sweep",
        saved(tmp_path / "grid.toml", GRID),
        "--case",
        saved(tmp_path / "capped.toml", CAP_CASE),
    )
    assert daytimer(*sweep, "--data-dir", tmp_path).status == 0
    design_flow(tmp_path)
    designs = api.sql("FROM night_designs WHERE call_sign = 'WMIC'", tmp_path)
    assert "Nothing has changed" in refresh(5000)

    assert "also recalculates the scenario mine and the sweep grid" in refresh(10)
    # Night power cannot exceed the licensed day power, so these rows come from the new list.
    query = "SELECT scenario FROM night_power WHERE call_sign = 'WESC' AND permitted_w = 10 ORDER BY 1"
    assert {"mine", "grid_1", "grid_2"} <= set(column(query, tmp_path))
    assert designs.height
    assert api.sql("FROM night_designs WHERE call_sign = 'WMIC'", tmp_path).equals(designs)
    kept = results(tmp_path)
    assert daytimer(*sweep, "--data-dir", tmp_path).status == 0
    for name, rows in results(tmp_path).items():
        assert_frame_equal(kept[name], rows, check_exact=True, check_row_order=False)


@pytest.mark.slow
def test_an_exhibit_that_cannot_be_written_gives_status_3(daytimer, fcc, licences, tmp_path, undrawn):
    fcc.write_settings(tmp_path, '[exhibits]\nwatch = ["WMIC", "WESC"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licences).encode()
    (tmp_path / "exhibits" / "WMIC.pdf").mkdir(parents=True)
    ended = daytimer("refresh", "--scenario", "alt_1", "--data-dir", tmp_path)
    assert ended.status == 3
    assert "the exhibit for WMIC was not renewed" in ended.err
    assert (tmp_path / "exhibits" / "WESC.pdf").is_file()


@pytest.mark.slow
@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
def test_a_plain_run_recalculates_an_earlier_releases_warehouse(daytimer, tmp_path, version):
    data_dir = Release(version).unpacked("warehouse", tmp_path)
    kept = [
        "SELECT scenario, is_swept FROM scenarios ORDER BY 1",
        *(f"FROM {table} ORDER BY ALL" for table in ("sources", "operations", "towers", "block_groups")),
    ]
    before = [api.sql(query, data_dir) for query in kept]
    with duckdb.connect(Path(data_dir, "daytimer.duckdb")) as db:
        db.execute("UPDATE night_power SET permitted_w = 12345")
    ended = daytimer("run", "--data-dir", data_dir)
    assert ended.status == 0, ended.err
    for query, rows in zip(kept, before, strict=True):
        assert_frame_equal(api.sql(query, data_dir), rows)
    assert not column("FROM night_power WHERE permitted_w = 12345", data_dir)
    assert (
        column("SELECT DISTINCT scenario FROM night_power ORDER BY 1", data_dir)
        == before[0]["scenario"].to_list()
    )
    assert not column("FROM night_designs", data_dir)
    assert "Nothing has changed" in daytimer("run", "--data-dir", data_dir).err
