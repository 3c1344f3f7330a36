"""What an operator sees in Prefect."""

import json
import time
from itertools import chain

import pytest
from prefect import get_client
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.events.worker import EventsWorker

from am_study.pipeline import build, work
from data_contracts.schema import ContractError
from daytimer import InputError, run, sql
from ingest.builtin import SAMPLE


@pytest.fixture(autouse=True)
def new_event_connection(prefect_url):
    """Prefect reports a process's tasks to the first server that it used, which may have been another test's."""
    EventsWorker.drain_all()


def last_run(tasks):
    """Wait for `tasks` tasks of the last flow run to end. Return its tasks by name and its artifacts by key."""
    with get_client(sync_client=True) as client:
        (flow_run,) = client.read_flow_runs(sort=FlowRunSort.START_TIME_DESC, limit=1)
        for _ in range(300):
            task_runs = client.read_task_runs(flow_run_filter=FlowRunFilter(id={"any_": [flow_run.id]}))
            if sum(each.state.is_final() for each in task_runs) >= tasks:
                break
            time.sleep(0.1)
        artifacts = client.read_artifacts(artifact_filter=ArtifactFilter(flow_run_id={"any_": [flow_run.id]}))
    return {each.name.split("-")[0]: each for each in task_runs}, {
        a.key: json.loads(a.data) for a in artifacts if a.key
    }


def failing(monkeypatch, module, name, *errors):
    usual, left = getattr(module, name), list(errors)

    def step(*arguments):
        if left:
            raise left.pop()
        return usual(*arguments)

    monkeypatch.setattr(module, name, step)


def test_a_run_shows_five_linked_tasks_a_headline_and_a_retry(prefect_url, tmp_path, monkeypatch):
    (tmp_path / "list.csv").write_text(SAMPLE.read_text() + "999,TEST,99,US,NY,X,D,1,,,,40,-74\n")
    failing(monkeypatch, build, "read_all", OSError(5, "the share dropped out"))
    run(tmp_path / "list.csv", tmp_path, frequencies_khz=660, scenarios="alt_1")
    tasks, artifacts = last_run(5)
    names = {task.id: name for name, task in tasks.items()}
    edges = {
        (names[each.id], name) for name, task in tasks.items() for each in chain(*task.task_inputs.values())
    }
    assert edges >= {("read", "validate"), ("validate", "study"), ("study", "check"), ("check", "publish")}
    assert (tasks["read"].run_count, tasks["study"].run_count) == (2, 1)
    gain_count = sql("SELECT count(*) FROM night_gains WHERE gains AND is_daytimer", tmp_path).item()
    assert [row["daytimers that gain"] for row in artifacts["daytimer-headline"]] == [gain_count] != [0]
    assert [row["first_line"] for row in artifacts["daytimer-rejected-rows"]] == [70]


def test_a_failed_check_is_shown_and_bad_input_is_not_tried_again(prefect_url, tmp_path, monkeypatch):
    failing(monkeypatch, work, "validate_results", ContractError("night_power failed its checks"))
    with pytest.raises(ContractError):
        run(data_dir=tmp_path, frequencies_khz=660, scenarios="alt_1")
    assert last_run(0)[1] == {"daytimer-failed-checks": [{"failed": "night_power failed its checks"}]}
    failing(monkeypatch, build, "read_all", InputError("line 2"))
    with pytest.raises(InputError):
        run(data_dir=tmp_path)
