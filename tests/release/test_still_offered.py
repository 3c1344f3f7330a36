"""All that a release offered is still offered, apart from the removals that the changelog lists."""

import json
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import am_engine
from am_study.settings import load_settings
from daytimer import sql
from tests.constructed import am_query_text
from tests.release import surface

RELEASES = {
    path.parent.name: json.loads(path.read_bytes())
    for path in sorted(Path(__file__).parent.glob("*/offered.json"))
}
DOCS = Path(__file__).parents[2] / "docs"
# The default hour fell while the FCC serves its list cut short, which was a fault.
RELEASES["0.1.0"]["commands"]["schedule"]["options"]["--cron"]["default"] = "30 9 * * *"
# An exhibit's label now defaults to None, so that one typed as "Exhibit 1" overrides a statement's.
for _offered in RELEASES.values():
    _offered["commands"]["exhibit"]["options"]["--label"]["default"] = None
    for _parameter in _offered["python"].get("daytimer:exhibit", {}).get("parameters", ()):
        if _parameter[0] == "label":
            _parameter[2] = "None"
# The changelog gives these upgrade steps.
MOVED = {
    "flows.loading": "daytimer",
    "flows.what_if": "daytimer",
    "flows.run:Outcome": "flows.request:Outcome",
}
for _offered in RELEASES.values():
    del _offered["python"]["flows.cli:main"], _offered["columns"]["class_a_blame"]
    del _offered["python"]["flows.request:RunRequest"]["members"]["command"]
# The default is still `data`, unless DAYTIMER_DATA is set.
RELEASES["0.1.0"]["python"]["flows.what_if:what_if"]["parameters"][1][2] = "None"
public = pkgutil.resolve_name


def upgraded(code):
    for old, new in MOVED.items():
        code = code.replace(old, new)
    return code


def each(section):
    """Parameters for a test of every entry of a section, in every release. One that is unchanged is tested once."""
    entries = {}
    for release, offered in RELEASES.items():
        found = offered[section] if isinstance(offered[section], dict) else dict(enumerate(offered[section]))
        for name, old in found.items():
            entries.setdefault(json.dumps([name, old]), pytest.param(name, old, id=f"{release}-{name}"))
    return pytest.mark.parametrize(("name", "old"), entries.values())


@pytest.fixture(params=RELEASES)
def offered(request):
    return RELEASES[request.param]


def toml(settings):
    """Plain values, then a section for each dict. TOML has no null."""

    def lines(table):
        kept = {key: value for key, value in table.items() if not isinstance(value, dict | None)}
        return "".join(f"{key} = {json.dumps(value)}\n" for key, value in kept.items())

    sections = (f"[{name}]\n{lines(table)}" for name, table in settings.items() if isinstance(table, dict))
    return lines(settings) + "".join(sections)


def assert_holds(found, given):
    for key, value in given.items():
        if isinstance(value, dict):
            assert_holds(found[key], value)
        elif value is not None:
            assert found[key] == value, key


def assert_takes_the_same(old, new):
    """Old parameters keep their names, defaults and places; new ones are optional."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        new_place, new_kind, new_default = now.pop(name)
        assert default in (None, new_default), name
        assert kind == "KEYWORD_ONLY" or (new_place, new_kind) == (place, kind), name
    assert all(default is not None or kind.startswith("VAR_") for _, kind, default in now.values())


@each("commands")
def test_commands_and_flags(name, old):
    new = surface.commands()[name]
    arguments, options = new["arguments"], new["options"]
    pairs = [(was, arguments.pop(0)) for was in old["arguments"]]
    pairs += [(was, options.pop(flag)) for flag, was in old["options"].items()]
    for was, now in pairs:
        assert set(was["choices"]) <= set(now["choices"])
        assert now["required"] <= was["required"]
        # An argument may come to take any number of values.
        assert now["values"] in (was["values"], -1)
        assert now == was | {name: now[name] for name in ("choices", "required", "values")}
    assert not any(added["required"] for added in (*arguments, *options.values()))


@each("python")
def test_python_names(name, old):
    name = upgraded(name)
    new = surface.python_name(name)
    for listed in ("value", "bases", "fields", "members"):
        assert set(old.get(listed, ())) <= set(new.get(listed, ())) | set(dir(public(name)))
    assert new.get("flow") == old.get("flow")
    assert_takes_the_same(old.get("parameters", ()), new.get("parameters", ()))
    for member, parameters in old.get("members", {}).items():
        if parameters:
            assert_takes_the_same(parameters, surface.parameters(getattr(public(name), member)))
    if name.startswith("am_engine:"):
        assert name.removeprefix("am_engine:") in am_engine.__all__


def test_the_frames_that_functions_give(offered, sample_dir, sample_operations, ground):
    arguments = (sample_operations, ground, [am_engine.load_scenario("alt_1")], [660])
    found = {
        "read_inputs": public("daytimer:read_inputs")(),
        "what_if": vars(public("daytimer:what_if")("WUMY", sample_dir, night_w=100)),
        "study_night": am_engine.study_night(*arguments),
        "study_power": am_engine.study_power(*arguments),
    }
    for call, frames in offered["frames"].items():
        for name, columns in frames.items():
            assert set(columns) <= set(found[call][name].columns), f"{call}: {name}"


@each("examples")
def test_the_examples_of_each_release(request, run_example, name, old):
    if "daytimer.run(" in old:
        request.getfixturevalue("prefect_url")
    printed, promised = run_example(upgraded(old))
    # A later release may correct a figure; docs/reference/python.md holds today's, and they are tested exactly.
    assert [re.sub(r"-?[\d.]+", "N", line) for line in printed] == [
        re.sub(r"-?[\d.]+", "N", line) for line in promised
    ]


def test_a_new_warehouse_has_every_table_column_and_query(offered, sample_dir, sample_db):
    columns = surface.columns(sample_db)
    for table, types in offered["columns"].items():
        assert types.items() <= columns[table].items(), table
    for name, names in offered["queries"].items():
        assert set(names) <= set(sql(name, sample_dir).columns), name


def test_the_settings_file(offered, tmp_path):
    given = offered["settings"] | {
        "addresses": dict.fromkeys(offered["addresses"], ""),
        "exhibits": offered["settings"]["exhibits"] | {"filer": "A filer"},
    }
    (tmp_path / "daytimer.toml").write_text(
        toml(given) + '[lms_columns.app_am_tower]\nfield_ratio = "theirs"\n'
    )
    settings = load_settings(tmp_path)
    assert_holds(settings.model_dump(mode="json"), given)
    assert settings.lms_columns == {"app_am_tower": {"field_ratio": "theirs"}}


@each("scenarios")
def test_built_in_scenarios_by_name_and_written_out(tmp_path, name, old):
    assert am_engine.load_scenario(name).name == name
    given = old | {"name": "mine"}
    (tmp_path / "mine.toml").write_text(toml(given | {"extends": name}))
    assert_holds(am_engine.load_scenario(tmp_path / "mine.toml").model_dump(mode="json"), given)


def test_every_scenario_setting_and_choice(offered):
    found = surface.settings(am_engine.Scenario)
    for setting, choices in offered["scenario_settings"].items():
        assert set(choices) <= set(found[setting]), setting


@pytest.mark.slow
def test_the_flows(prefect_url, fcc, licenses, tmp_path):
    fcc.write_settings(tmp_path, '[exhibits]\nwatch = ["WMIC"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    request = public("flows.request:RunRequest")(tmp_path, scenarios=("alt_1",))
    assert public("flows.refresh:refresh_flow")(request).published
    assert public("flows.run:run_flow")(request) == public("flows.request:Outcome")(
        tmp_path / "daytimer.duckdb", False
    )
    (tmp_path / "grid.toml").write_text("[grid]\nclass_a.night_contour_mv_m = [1]\n")
    assert public("flows.sweep:sweep_flow")(tmp_path, tmp_path / "grid.toml") == "grid"
    assert tmp_path / "exhibits" / "WMIC.pdf" in public("flows.exhibit:exhibits_flow")(tmp_path)


def test_the_errors_that_a_program_catches(sample_dir, tmp_path):
    with pytest.raises(public("warehouse.store:WarehouseError")):
        public("daytimer:what_if")("WMIC", tmp_path)
    with pytest.raises(public("ingest.files:InputError")):
        public("daytimer:read_inputs")([tmp_path / "absent"])
    with pytest.raises(public("am_engine:ScenarioError")):
        am_engine.load_scenario("absent")


def test_the_data_folder_comes_from_the_environment(sample_dir):
    command = [sys.executable, "-m", "daytimer", "sql", "select count(*) n from stations", "--format", "csv"]
    environment = os.environ | {"DAYTIMER_DATA": str(sample_dir)}
    assert subprocess.check_output(command, env=environment, text=True) == "n\n68\n"


def test_the_environment_variables(offered, tmp_path):
    # DAYTIMER_DATA is used just above, and PREFECT_API_URL in the test of `daytimer schedule`.
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))
    assert all(name in manual for name in offered["environment"])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", "from am_engine import Ground"], env=environment, check=True)
    assert list(tmp_path.iterdir())
