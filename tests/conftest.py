import gc
import os
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import flows.prefect_defaults  # noqa: F401 - sets Prefect's defaults before anything imports it

import duckdb
import hypothesis
import numpy as np
import pytest
from filelock import FileLock

from am_engine import DEFAULT_SCENARIOS, load_scenario
from am_engine.physics.coverage.places import in_community
from am_study import Run
from am_study.inputs import loading
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from daytimer.cli import app as cli
from daytimer.cli.ending import YOUNG_OBJECTS
from flows.server.temporary import IDLE_SERVICES
from tests.fake_fcc import FakeFcc
from warehouse.store import open_warehouse

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None
)
hypothesis.settings.load_profile("seeded")
gc.set_threshold(YOUNG_OBJECTS)

SHARED = Path(os.environ.get("DAYTIMER_SHARED", Path(__file__).parents[2] / "shared"))
_COMMANDS_WITH_FLOWS = {"run", "refresh", "schedule", "sweep", "--daytimers"}


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "national").is_dir():
        if os.environ.get("DAYTIMER_REQUIRE_SHARED"):
            pytest.fail(f"the public records are required, and are not at {SHARED}")
        pytest.skip("needs the public FCC and Census records, which are not part of the project")
    return SHARED


@pytest.fixture(scope="session")
def ground():
    return loading.built_in_ground()


@pytest.fixture(scope="session")
def scenarios():
    return [load_scenario(name) for name in DEFAULT_SCENARIOS]


@pytest.fixture(scope="session")
def sample_operations():
    return loading.operations_of(loading.read_inputs())


@pytest.fixture(scope="session")
def national_inputs(shared):
    return loading.read_inputs([shared / "national"])


@pytest.fixture(scope="session")
def national_operations(national_inputs):
    return loading.operations_of(national_inputs)


@pytest.fixture(scope="session")
def people(national_inputs):
    """The block groups' latitudes, longitudes and people, and the field that primary service needs at each."""
    lat, lon, population = (
        national_inputs["block_groups"][name].to_numpy() for name in ("latitude", "longitude", "population")
    )
    return lat, lon, population, np.where(in_community(lat, lon, population), 2.0, 0.5)


@pytest.fixture(scope="session")
def prefect_url(tmp_path_factory):
    """One real Prefect server on 127.0.0.1, for every test."""
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect"))
    os.environ.update(IDLE_SERVICES)
    from prefect.settings import PREFECT_API_URL
    from prefect.testing.utilities import prefect_test_harness

    with prefect_test_harness(server_startup_timeout=180):
        yield PREFECT_API_URL.value()


@dataclass
class CommandResult:
    status: int
    out: str
    err: str


@pytest.fixture
def daytimer(request, capsys, monkeypatch):
    """Runs the command line in this process. Only a command that runs a flow starts the Prefect server."""

    def invoke(*words):
        if _COMMANDS_WITH_FLOWS & set(map(str, words)):
            request.getfixturevalue("prefect_url")
        monkeypatch.setattr(sys, "argv", ["daytimer", *map(str, words)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return CommandResult(ended.value.code or 0, *capsys.readouterr())

    return invoke


def _published(tmp_path_factory, name, *sources):
    data_dir = tmp_path_factory.mktemp(name)
    build_run(RunRequest(data_dir, sources))
    return data_dir


@pytest.fixture(scope="session")
def sample_dir(tmp_path_factory):
    """The workers take turns, so that only the first compiles the engine."""
    with FileLock(tmp_path_factory.getbasetemp().parent / "sample.lock"):
        return _published(tmp_path_factory, "sample")


@pytest.fixture(scope="session")
def small_dir(sample_dir, tmp_path_factory):
    """The sample's run, marked as a run of other stations, so that `run` and `station` print their whole reports."""
    data_dir = tmp_path_factory.mktemp("small")
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", data_dir)) as connection:
        connection.execute("UPDATE runs SET is_sample = false")
    return data_dir


@pytest.fixture(scope="session")
def national_dir(shared, tmp_path_factory):
    return _published(tmp_path_factory, "national", shared / "national", shared / "fm")


@pytest.fixture
def sample_db(sample_dir):
    with open_warehouse(sample_dir) as connection:
        yield connection


@pytest.fixture
def sample_run(sample_dir):
    with Run(sample_dir) as run:
        yield run


@pytest.fixture
def national_run(national_dir):
    with Run(national_dir) as run:
        yield run


@pytest.fixture
def national_db(national_dir):
    with open_warehouse(national_dir) as connection:
        yield connection


@pytest.fixture
def run_example(sample_dir, tmp_path, monkeypatch, capsys):
    """Runs Python from the docs beside a `data` folder; gives what it printed, and what its comments say it prints."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DAYTIMER_DATA", raising=False)
    (tmp_path / "data").mkdir()
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path / "data")

    def run(example):
        capsys.readouterr()
        exec(example, {})
        return capsys.readouterr().out.splitlines(), re.findall(r"# prints (.*)", example)

    return run


@pytest.fixture
def undrawn(monkeypatch):
    """For tests of an exhibit's words: each figure is built, and keeps its size and title, but is left blank."""
    from exhibits.figures.drawing import Figure, titled_files

    def blank(figure, title, source):
        return titled_files(Figure(figure.get_size_inches()), title, source)

    monkeypatch.setattr("exhibits.render.document.titled_files", blank)


@pytest.fixture
def fcc():
    with FakeFcc() as server:
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def licenses():
    """The sample's operations on 660 kHz."""
    return loading.read_inputs()["operations"].filter(frequency_khz=660).to_dicts()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests of the national data go to one worker, which reads and studies it once.

    The other worker starts on the readers' tests, by when the first has compiled the engine for both.
    """
    items.sort(key=lambda item: item.path.parent.name != "ingest" and item.path.name != "test_fetch.py")
    for item in items:
        if item.get_closest_marker("slow") and not os.environ.get("DAYTIMER_SLOW"):
            item.add_marker(pytest.mark.skip(reason="slow; DAYTIMER_SLOW=1 runs it, as .ci/run does"))
        # A test with two groups would be in a third, and the nation would be studied twice.
        if "shared" in item.fixturenames or "national_db" in item.name:
            item.add_marker(pytest.mark.xdist_group("national"))
        elif "site" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("site"))
