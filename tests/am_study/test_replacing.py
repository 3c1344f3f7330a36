"""A plain run repeats the last one, and no run drops the last one's work without --replace."""

import shutil
from pathlib import Path

import duckdb
import pytest
from polars.testing import assert_frame_equal

import daytimer as api
from am_engine import DEFAULT_SCENARIOS, Brief
from am_study import StoredRun
from am_study.output.shell import command_line
from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.plan.last_run import last_run
from am_study.pipeline.plan.run_plan import check_refresh, plan_run
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from ingest.builtin import SAMPLE
from tests.am_study.helpers import CAP_CASE, GRID, MINE, saved, with_power
from tests.am_study.same_results import results
from tests.constructed import am_query_text
from tests.invented import HEADER
from tests.release.test_old_data import Release
from warehouse.store import WarehouseError

# Invented.
CLIENT = f"{HEADER}\n999001,WZZQ,830,US,MO,Sikeston,D,2.5,,,,36.87654,-89.54321\n"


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
        ({"frequencies_khz": (830,)}, r"channels .*660.* kHz \(to keep that, omit --frequency\)"),
        ({"frequencies_khz": (830,)}, r"\d+ night antenna designs"),
        ({"scenarios": ("alt_1",)}, "the scenarios fnprm_2015 and alt_2"),
        ({"scenarios": DEFAULT_SCENARIOS}, "the sweep old"),
        ({"cases": ("domestic",)}, r"night antenna designs \(to keep that, use --case base"),
        ({"listenable_mv_m": 2.0}, r"night antenna designs \(to keep that, use --listenable 0.5"),
        ({"sources": (SAMPLE,)}, r"(?s)your table.*\.csv.*--replace would also drop the sweep old"),
    ],
)
def test_a_run_that_would_drop_work_needs_replace(old_dir, options, lost):
    with pytest.raises(WarehouseError, match=lost):
        plan_run(RunRequest(old_dir, **options))
    assert plan_run(RunRequest(old_dir, **options, replace=True)).losses


def test_a_refresh_does_not_drop_own_tables(old_dir):
    with pytest.raises(WarehouseError, match="your table"):
        check_refresh(RunRequest(old_dir))


def test_the_sample_can_be_replaced_freely(sample_copy, licenses):
    listed = saved(sample_copy / "list.txt", am_query_text(licenses))
    for options in ({"frequencies_khz": (660,)}, {"scenarios": ("burrow",)}, {"sources": (listed,)}):
        assert plan_run(RunRequest(sample_copy, **options)).losses == []
    check_refresh(RunRequest(sample_copy, scenarios=("alt_1",)))


def test_an_earlier_releases_sample_is_not_the_users_own(sample_copy, licenses):
    with duckdb.connect(sample_copy / "daytimer.duckdb") as db:
        db.execute("UPDATE sources SET sha256 = repeat('0', 64)")
    listed = saved(sample_copy / "list.txt", am_query_text(licenses))
    assert plan_run(RunRequest(sample_copy, (listed,))).losses == []
    assert "built-in sample" in plan_run(RunRequest(sample_copy)).data.note


def test_a_damaged_warehouse_is_not_replaced_by_the_sample(old_dir):
    path = old_dir / "daytimer.duckdb"
    whole = path.read_bytes()
    headers = 3 * 4096
    path.write_bytes(whole[:headers] + b"damage" * ((len(whole) - headers) // 6 + 1))
    with pytest.raises(WarehouseError, match="is damaged, so its run cannot be repeated"):
        plan_run(RunRequest(old_dir))
    assert "built-in sample" in plan_run(RunRequest(old_dir, replace=True)).data.note


def test_an_earlier_releases_command_yields_its_file_names(old_dir):
    names = ("plain.csv", "my list (1).csv", "a --scenario 5.csv", "O'Neil $1.csv")
    words = [word for name in names for word in ("--source", name)]
    command = command_line(["daytimer", "run", *words, "--scenario", "alt_1"], on_windows=False)
    with duckdb.connect(old_dir / "daytimer.duckdb") as db:
        db.execute("UPDATE runs SET command = ?", [command])
    options = last_run(old_dir).info.options
    assert (options.sources, options.scenarios) == (names, ("alt_1",))


@pytest.mark.slow
def test_a_run_after_an_addition_studies_what_it_is_given(tmp_path):
    mine = str(tmp_path / "mine.toml")

    def wumy_w(contour_mv_m, step, *arguments):
        """WUMY's night power after the step, and whether the step published a run."""
        saved(Path(mine), MINE.format(contour_mv_m))
        outcome = step(*arguments)
        power = "SELECT permitted_w FROM night_power WHERE call_sign = 'WUMY' AND scenario = 'mine'"
        return api.sql(power, tmp_path).item(), outcome.published

    first = RunRequest(tmp_path, frequencies_khz=(830,), scenarios=(mine,))
    first_w, _ = wumy_w(2, build_run, first)
    added_w, _ = wumy_w(0.25, extend.add, tmp_path, [mine])
    # KGLA limits WUMY to 549 W once WCCO is protected only to 2 mV/m.
    assert added_w < first_w == pytest.approx(549, abs=1)
    assert wumy_w(0.25, build_run, first) == wumy_w(2, build_run, RunRequest(tmp_path)) == (added_w, False)
    assert wumy_w(2, build_run, first) == (first_w, True)

    extend.design_daytimers(tmp_path, Brief())
    designs = api.sql("FROM night_designs WHERE scenario = 'mine'", tmp_path)
    assert not extend.add(tmp_path, [mine]).published
    saved(tmp_path / "mine.toml", 'title = "Our proposal"\n' + MINE.format(2))
    untidy = saved(tmp_path / "proposal (1).toml", 'extends = "alt_1"\n')
    assert extend.add(tmp_path, [mine, str(untidy)]).published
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
def test_a_plain_run_repeats_a_study_whose_files_are_gone(tmp_path, capsys):
    files = [
        saved(tmp_path / name, text)
        for name, text in (("client.csv", CLIENT), ("mine.toml", MINE.format(2)), ("capped.toml", CAP_CASE))
    ]
    client, mine, capped = files
    build_run(
        RunRequest(
            tmp_path, (SAMPLE, client), (830,), (str(mine),), cases=("capped", str(capped)), listenable_mv_m=1
        )
    )
    first = results(tmp_path)
    # An edited table is still the same table.
    saved(client, CLIENT.replace("2.5", "5"))
    assert not plan_run(RunRequest(tmp_path, (SAMPLE, client))).losses
    for file in files:
        file.unlink()

    assert not build_run(RunRequest(tmp_path)).published
    assert "Nothing has changed" in capsys.readouterr().err
    build_run(RunRequest(tmp_path, force=True))
    assert "the inputs stored with run 1" in capsys.readouterr().err
    assert "WZZQ" in first["night_power"]["call_sign"]
    for name, rows in results(tmp_path).items():
        assert_frame_equal(rows, first[name], check_exact=True, check_row_order=False)
    assert column("SELECT count(*) FROM runs GROUP BY command, fingerprint, leading_case", tmp_path) == [2]

    with pytest.raises(WarehouseError, match=r"your table client\.csv"):
        build_run(RunRequest(tmp_path, (SAMPLE,)))
    build_run(RunRequest(tmp_path, (SAMPLE,), (830,), ("alt_1",), replace=True))
    assert column("SELECT scenario FROM scenarios ORDER BY position", tmp_path) == ["current", "alt_1"]
    assert not column("FROM stations WHERE call_sign = 'WZZQ'", tmp_path)


@pytest.mark.slow
def test_a_nightly_refresh_keeps_and_recalculates_the_days_work(fcc, licenses, tmp_path, capsys):
    def refresh(wesc_w):
        fcc.files["/amq"] = am_query_text(with_power(licenses, wesc_w)).encode()
        outcome = refresh_run(RunRequest(tmp_path, scenarios=("alt_1",)))
        assert not outcome.is_stale
        return outcome

    fcc.write_settings(tmp_path, am_query="/amq")
    refresh(5000)
    extend.add(tmp_path, [str(saved(tmp_path / "mine.toml", MINE.format(2)))])
    grid, capped = saved(tmp_path / "grid.toml", GRID), str(saved(tmp_path / "capped.toml", CAP_CASE))
    extend.sweep(tmp_path, grid, capped)
    extend.design_daytimers(tmp_path, Brief())
    designs = api.sql("FROM night_designs WHERE call_sign = 'WMIC'", tmp_path)
    assert not refresh(5000).published

    capsys.readouterr()
    refresh(10)
    assert "also recalculates the scenario mine and the sweep grid" in capsys.readouterr().err
    # Night power cannot exceed the licensed day power, so these rows come from the new list.
    query = "SELECT scenario FROM night_power WHERE call_sign = 'WESC' AND permitted_w = 10 ORDER BY 1"
    assert {"mine", "grid_1", "grid_2"} <= set(column(query, tmp_path))
    assert designs.height
    assert api.sql("FROM night_designs WHERE call_sign = 'WMIC'", tmp_path).equals(designs)
    kept = results(tmp_path)
    extend.sweep(tmp_path, grid, capped)
    for name, rows in results(tmp_path).items():
        assert_frame_equal(kept[name], rows, check_exact=True, check_row_order=False)


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
@pytest.mark.slow
def test_a_plain_run_recalculates_an_earlier_releases_warehouse(tmp_path, version):
    data_dir = Release(version).unpacked("warehouse", tmp_path)
    kept = [
        "SELECT scenario, is_swept FROM scenarios ORDER BY 1",
        *(f"FROM {table} ORDER BY ALL" for table in ("sources", "operations", "towers", "block_groups")),
    ]
    with StoredRun(data_dir) as run:
        before = [run.frame(query) for query in kept]
    with duckdb.connect(Path(data_dir, "daytimer.duckdb")) as db:
        db.execute("UPDATE night_power SET permitted_w = 12345")
    assert build_run(RunRequest(data_dir)).published
    for query, rows in zip(kept, before, strict=True):
        assert_frame_equal(api.sql(query, data_dir), rows)
    assert not column("FROM night_power WHERE permitted_w = 12345", data_dir)
    assert (
        column("SELECT DISTINCT scenario FROM night_power ORDER BY 1", data_dir)
        == before[0]["scenario"].to_list()
    )
    assert not column("FROM night_designs", data_dir)
    assert not build_run(RunRequest(data_dir)).published
