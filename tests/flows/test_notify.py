"""Notifications, to a webhook on 127.0.0.1."""

import pytest

import daytimer as api
from am_study.operation.run_log import RunLog
from flows.notify import report_bad_refreshes


@pytest.fixture
def hook(fcc, tmp_path):
    def set_up(more=""):
        fcc.write_settings(tmp_path, f'[notify]\nwebhook = "{fcc.url}/hook/secret"\n{more}', am_query="/amq")

    set_up()
    return set_up


def test_a_failure_before_the_flow_starts_is_logged_and_reported(hook, fcc, tmp_path):
    hook("[refresh]\nkeep_snapshot = 3\n")
    with pytest.raises(api.ScenarioError):
        api.refresh(tmp_path)
    (message,) = fcc.messages
    assert message["subject"].endswith("UTC failed")
    assert "keep_snapshot" in message["body"]
    assert [attempt.outcome for attempt in RunLog(tmp_path).attempts()] == ["failed"]


def test_a_message_that_was_not_delivered_is_sent_again_once(hook, fcc, tmp_path, capsys):
    log = RunLog(tmp_path)
    text = 'a "quoted" {{name}} in a source'
    log.end(log.start("refresh"), "stale", text)
    for action, outcome in (("refresh", "interrupted"), ("refresh", "published"), ("run", "failed")):
        log.end(log.start(action), outcome)
    fcc.faults["/hook/secret"] = [(500, {})]
    report_bad_refreshes(tmp_path)
    warning = capsys.readouterr().err
    assert "the server answered 500" in warning
    assert "secret" not in warning
    for _ in range(2):
        report_bad_refreshes(tmp_path)
    (message,) = fcc.messages
    assert 'a "quoted"' in message["body"]


def test_a_test_notification_reports_each_destination(daytimer, hook, fcc, prefect_url, tmp_path):
    hook('blocks = ["slack-webhook/absent"]\n')
    ended = daytimer("status", "--test-notification", "--data-dir", tmp_path)
    assert (ended.status, len(fcc.messages)) == (1, 1)
    assert "the webhook was sent" in ended.out
    assert "slack-webhook/absent was not sent: Unable to find block" in ended.out
    fcc.write_settings(tmp_path)
    assert (
        "no notification is set up" in daytimer("status", "--test-notification", "--data-dir", tmp_path).err
    )
