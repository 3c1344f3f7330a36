"""Tells someone about a refresh that failed or is stale, through Prefect's notification blocks."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from am_study.console import warn
from am_study.errors import InputError, ScenarioError
from am_study.operation.run_log import Attempt, Recording, RunLog, is_recording, recorded
from am_study.operation.status import describe
from am_study.settings import NotifySettings, load_notify_settings

_WEBHOOK = "the webhook"
_CONSEQUENCES = {
    "failed": "The last good results are still published.",
    "killed": "Its process ended without a message, as after a reboot or a lack of memory. The warehouse is intact.",
    "stale": "Whatever could not be renewed is left as it was, and the results are still available.",
}
# Chat services refuse or cut a long message.
_MAX_MESSAGE_CHARACTERS = 1500
# After a long outage of the notifications, or when they are first set up, older failures are not news.
_MAX_ATTEMPTS_BACK = 7


def _send_one(destination: str, settings: NotifySettings, subject: str, body: str) -> None:
    # Prefect takes seconds to load, and a good night needs none of this.
    import flows.prefect_defaults  # noqa: F401

    from prefect.blocks.abstract import NotificationBlock
    from prefect.blocks.core import Block
    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    from flows.server.connection import prefect_server

    block: object
    if destination == _WEBHOOK:
        # This block is not saved, so it works when Prefect's server is the problem.
        message = {"text": "{{subject}}\n{{body}}", "subject": "{{subject}}", "body": "{{body}}"}
        block = CustomWebhookNotificationBlock.model_validate(
            {"name": "daytimer", "url": settings.webhook, "json_data": message}
        )
    else:
        with prefect_server():
            block = Block.load(destination)
    if not isinstance(block, NotificationBlock):
        raise LookupError("it is not a notification block")
    with block.raise_on_failure():
        # Prefect annotates this as a coroutine, but runs it at once when it is called outside an event loop.
        block.notify(body, subject)  # type: ignore[unused-coroutine]


def _cause(error: Exception) -> str:
    """Describe a failure without its address, which is usually a secret."""
    if response := getattr(error, "response", None):
        return f"the server answered {response.status_code}"
    is_ours_or_prefects = type(error) in (LookupError, ConnectionError) or str(error).startswith(
        "Unable to find block"
    )
    return str(error) if is_ours_or_prefects else type(error).__name__


def send(settings: NotifySettings, subject: str, body: str) -> dict[str, str | None]:
    """Send a message to every destination. Return why each could not be reached, or None if it was."""
    causes: dict[str, str | None] = {}
    for destination in [*([_WEBHOOK] if settings.webhook else []), *settings.blocks]:
        try:
            _send_one(destination, settings, subject, body)
            causes[destination] = None
        except Exception as error:  # Each kind of block has its own errors, and none may hide the refresh's.
            causes[destination] = _cause(error)
    return causes


def where(data_dir: Path) -> str:
    return f"{data_dir.absolute()} on {socket.gethostname()}"


def _body(attempt: Attempt, data_dir: Path) -> str:
    # The error that stopped the refresh is its last message, and matters most.
    messages = "\n".join(reversed(attempt.messages) if attempt.outcome == "failed" else attempt.messages)
    if len(messages) > _MAX_MESSAGE_CHARACTERS:
        messages = f"{messages[:_MAX_MESSAGE_CHARACTERS]}..."
    lines = (
        _CONSEQUENCES[attempt.outcome],
        messages,
        f"For more, run `daytimer status` for {where(data_dir)}.",
    )
    return "\n".join(filter(None, lines))


def report_bad_refreshes(data_dir: Path) -> None:
    """Report each recent bad refresh that has reached no one yet, such as one that was killed."""
    log = RunLog(data_dir)
    refreshes = [attempt for attempt in log.attempts() if attempt.action == "refresh"]
    unreported = [each for each in refreshes[-_MAX_ATTEMPTS_BACK:] if each.is_bad and not each.is_reported]
    if not unreported:
        return
    try:
        settings = load_notify_settings(data_dir)
    except (ScenarioError, InputError) as error:
        warn(f"warning: no notification can be sent: {error}")
        return
    for attempt in unreported:
        causes = send(settings, f"daytimer: {describe(attempt)}", _body(attempt, data_dir))
        for destination, cause in causes.items():
            if cause:
                warn(f"warning: the notification to {destination} was not sent: {cause}")
        if None not in causes.values():
            return
        log.update(attempt.started_at, outcome=attempt.outcome, is_reported=True)


@contextmanager
def watched_refresh(data_dir: Path) -> Iterator[Recording]:
    """Log a refresh, and report it if it goes badly. Inside another such block, this continues the same refresh."""
    is_outermost = not is_recording()
    if is_outermost:
        # A refresh that is killed every night can report only the night before.
        report_bad_refreshes(data_dir)
    try:
        with recorded(data_dir, "refresh") as recording:
            yield recording
    finally:
        if is_outermost:
            report_bad_refreshes(data_dir)
