import ast
import inspect
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import polars as pl
import pytest
import shapely

import daytimer
from ingest.builtin import SAMPLE

ROOT = Path(__file__).parents[2]
FUNCTIONS = (
    "sql",
    "connect",
    "compare",
    "what_if",
    "run",
    "exhibit",
    "read_inputs",
    "operations_of",
    "built_in_ground",
)


@pytest.mark.slow
def test_heavy_packages_wait_until_they_are_needed(sample_dir):
    script = """import sys, daytimer
heavy = {"duckdb", "polars", "numba", "matplotlib", "prefect", "great_expectations"}
def loaded(): print(*sorted(heavy & set(sys.modules)))
dir(daytimer), daytimer.__version__, loaded()
daytimer.sql("net_change", sys.argv[1]), loaded()
[getattr(daytimer, name) for name in daytimer.__all__], loaded()"""
    printed = subprocess.check_output([sys.executable, "-c", script, sample_dir], text=True)
    assert printed.splitlines() == ["", "duckdb polars", "duckdb matplotlib numba polars"]


def test_type_checkers_and_tab_completion_see_every_name():
    stub = ast.parse(Path(daytimer.__file__).with_suffix(".pyi").read_bytes())
    declared = {alias.name: f"daytimer.{node.module}" for node in stub.body for alias in node.names}
    assert set(declared) == set(daytimer.__all__) <= set(dir(daytimer))
    for name, module in declared.items():
        assert getattr(daytimer, name) is getattr(sys.modules[module], name)
    assert not hasattr(daytimer, "sequel")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_parameter_is_documented(name):
    function = getattr(daytimer, name)
    entries = re.findall(r"^([\w, ]+) : ", inspect.getdoc(function), re.MULTILINE)
    assert [each for entry in entries for each in entry.split(", ")] == list(
        inspect.signature(function).parameters
    )


@pytest.mark.parametrize("page", ["docs/analyst.md", "docs/reference/python.md"])
def test_the_examples_print_what_they_say(run_example, page):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        printed, promised = run_example(example)
        assert printed == promised


def test_sql_by_text_name_or_file(sample_dir, sample_db, tmp_path):
    assert daytimer.sql("select count(*) from stations", str(sample_dir)).item() == 68
    assert "gain_first_primary" in daytimer.sql("net_change", sample_dir).columns
    (tmp_path / "mine.sql").write_text("select facility_id from stations where call_sign = $call", "utf-16")
    for file in (tmp_path / "mine.sql", str(tmp_path / "mine.sql")):
        assert daytimer.sql(file, sample_dir, parameters={"call": "WMIC"}).item() == 59026
    assert daytimer.sql(
        "from stations where call_sign = ?", sample_dir, parameters=["' OR 1=1 --"]
    ).is_empty()
    assert daytimer.sql("set threads = 1", sample_dir).is_empty()
    (tmp_path / "empty.sql").touch()
    with pytest.raises(daytimer.InputError, match="the file is empty"):
        daytimer.sql(tmp_path / "empty.sql", sample_dir)


def test_sql_gives_types_that_an_analyst_can_use(sample_dir):
    query = """select geometry, 1 as "a ""b", 2 as "a ""b", interval 90 minutes as wait, (select sum(1) from stations) as n
        from contours where call_sign = ? and scenario = 'current' and kind = 'night_protected'"""
    frame = daytimer.sql(query, sample_dir, parameters=["KFAR"])
    assert shapely.from_wkb(frame["geometry"])[0].contains(shapely.Point(-147.5, 64.8))
    assert frame.row(0)[1:] == (1, 2, timedelta(minutes=90), 68)
    assert (frame.schema["geometry"], frame.schema["n"], frame.columns[1]) == (pl.Binary, pl.Int64, 'a "b')
    assert frame.to_pandas().shape == (1, 5)
    assert daytimer.sql(f"select {2**100}::hugeint", sample_dir).item() == 2**100


def test_the_data_folder_is_the_command_lines(sample_dir, monkeypatch):
    monkeypatch.setenv("DAYTIMER_DATA", str(sample_dir))
    with daytimer.connect() as connection:
        assert connection.execute("select count(*) from stations").fetchone() == (68,)
    assert set(daytimer.what_if("WUMY", scenarios="alt_1").answers["scenario"]) == {"alt_1"}
    assert set(daytimer.what_if("WUMY", scenarios=daytimer.load_scenario("alt_2")).answers["scenario"]) == {
        "alt_2"
    }


@pytest.mark.slow
def test_run_then_exhibit(prefect_url, tmp_path):
    arguments = {"frequencies_khz": 660, "scenarios": "alt_1"}
    outcome = daytimer.run(str(SAMPLE), tmp_path, **arguments)
    assert outcome == daytimer.Outcome(tmp_path / "daytimer.duckdb", published=True)
    assert not daytimer.run([SAMPLE], tmp_path, **arguments).published
    studied = daytimer.sql("select distinct frequency_khz, scenario from night_power order by all", tmp_path)
    assert studied.rows() == [(660, "alt_1"), (660, "current")]
    paths = daytimer.exhibit("docket", tmp_path, out=str(tmp_path / "out"), state="mi")
    assert paths[0] == tmp_path / "out" / "docket-MI.pdf"
    assert set(paths) == set((tmp_path / "out").glob("[!.]*"))


@pytest.mark.parametrize(
    ("function", "first", "more", "error", "complaint"),
    [
        ("sql", "select nothing from stations", {}, "WarehouseError", "nothing"),
        ("sql", "select call_sign::int from stations", {}, "WarehouseError", "convert"),
        ("sql", "select ?, ?", {"parameters": [1]}, "WarehouseError", "parameter"),
        ("sql", "drop table stations", {}, "WarehouseError", "read-only"),
        ("sql", "absent.sql", {}, "InputError", "absent.sql"),
        ("what_if", "WCCO", {}, "InputError", "not a US Class B, C or D"),
        ("exhibit", "WMIK", {}, "WarehouseError", "no station"),
        ("exhibit", "WMIC", {"state": "MI"}, "InputError", "docket"),
        ("run", "absent", {}, "InputError", "absent: no such file"),
        ("run", (), {"scenarios": "alt_3"}, "ScenarioError", "the built-in scenarios are"),
        ("run", (), {"listenable_mv_m": 0}, "InputError", "0.05 to 100"),
        ("run", (), {"frequencies_khz": "660"}, "InputError", "not '660'"),
    ],
)
def test_bad_input_raises_the_documented_error(sample_dir, function, first, more, error, complaint):
    with pytest.raises(getattr(daytimer, error), match=complaint):
        getattr(daytimer, function)(first, sample_dir, **more)
