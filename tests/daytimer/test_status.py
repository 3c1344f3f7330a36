"""`daytimer status`, from a copy of the sample's warehouse and an invented run log."""

import json
import shutil
import socket
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import duckdb
import pytest

from am_study.operation.run_log import RunLog


@pytest.fixture
def log(sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    return RunLog(tmp_path)


@pytest.fixture
def status(daytimer, tmp_path):
    def run():
        text, as_json = (
            daytimer("status", "--data-dir", tmp_path, *more) for more in ([], ["--format", "json"])
        )
        assert text.status == as_json.status
        return text.status, " ".join(text.out.split()), json.loads(as_json.out)

    return run


def ended(log, hours_ago, outcome, *messages, action="refresh"):
    time = datetime.now(UTC) - timedelta(hours=hours_ago)
    log.update(time, action=action, ended_at=time, outcome=outcome, messages=messages)


def test_an_empty_folder_fails_and_is_left_empty(status, tmp_path):
    code, text, facts = status()
    assert (code, facts["state"], facts["run"]) == (1, "failed", None)
    assert "no warehouse" in text
    assert not list(tmp_path.iterdir())


def test_the_state_follows_the_last_refresh(status, log):
    code, text, facts = status()
    assert (code, facts["run"]["is_whole_band"]) == (0, False)
    assert facts["towers"][0]["directional"] > facts["towers"][0]["with_towers"] == 0
    assert "No refresh has been logged" in text

    ended(log, 40, "published")
    assert status()[0] == 3
    assert "No refresh has ended for 40 hours" in status()[1]
    ended(log, 5, "failed", "an invented cause")
    ended(log, 4, "published", action="run")
    ended(log, 3, "interrupted")
    code, text, facts = status()
    assert (code, facts["last_failure"]["messages"]) == (1, ["an invented cause"])
    assert text.startswith("FAILED.")
    ended(log, 2, "stale", "an invented warning")
    assert status()[0] == 3
    ended(log, 1, "unchanged")
    code, text, _ = status()
    assert code == 0
    assert "That was the last problem." in text
    assert "an invented warning" in text


def test_a_refresh_is_in_progress_until_its_process_vanishes(status, log):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        log.update(datetime.now(UTC), host=socket.gethostname(), process_id=process.pid)
        with log.path.open("a") as file:
            file.write('\n{"started_at": "2026-01-01T00:0')
        code, _, facts = status()
        assert (code, facts["in_progress"]["process_id"]) == (0, process.pid)
        process.kill()
    code, text, facts = status()
    assert (code, facts["in_progress"]) == (1, None)
    assert "was killed" in text


@pytest.mark.parametrize(("days", "snapshot", "code"), [(7, "invented", 0), (8, "invented", 3), (8, None, 0)])
def test_only_a_downloaded_list_goes_stale(status, log, tmp_path, days, snapshot, code):
    day = datetime.now(UTC).date() - timedelta(days)
    with duckdb.connect(tmp_path / "daytimer.duckdb") as connection:
        connection.execute("UPDATE sources SET kind = 'am_query', data_date = ?", [day.isoformat()])
        connection.execute("UPDATE runs SET snapshot_id = ?", [snapshot])
    found, text, facts = status()
    assert (found, facts["sources"][0]["age_days"]) == (code, days)
    assert f"{day} {days} days" in text


def test_a_mistake_in_the_settings_is_a_problem_that_a_program_can_read(status, log, tmp_path):
    (tmp_path / "daytimer.toml").write_text('[notify]\nwebhok = ""\n')
    code, _, facts = status()
    assert (code, facts["run"]["run_id"]) == (1, 1)
    assert "notify.webhok" in facts["problems"][0]["text"]
