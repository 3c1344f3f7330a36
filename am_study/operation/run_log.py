"""The log of every run and refresh, including those that published nothing.

It is `run-log.jsonl` in the data folder. Each line adds some facts to one attempt, so that a process that is killed
still leaves a record of having started.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

import psutil
from pydantic import AwareDatetime, BaseModel, ValidationError

from am_study.console import warn

FILE_NAME = "run-log.jsonl"
Action = Literal["refresh", "run"]
Ending = Literal["published", "unchanged", "stale", "failed", "killed", "interrupted", "running"]
FAILURES = ("failed", "killed", "interrupted")
# A process on another machine cannot be looked up. The first refresh, which is the longest, takes about four hours.
_LONGEST_RUN = timedelta(hours=12)
_CLOCK_ERROR_S = 5


class Attempt(BaseModel, frozen=True):
    """One run or refresh. `messages` holds its warnings, and then any error that stopped it."""

    started_at: AwareDatetime
    action: Action = "refresh"
    host: str = ""
    process_id: int = 0
    ended_at: AwareDatetime | None = None
    outcome: Ending = "running"
    messages: tuple[str, ...] = ()
    is_reported: bool = False

    @property
    def is_bad(self) -> bool:
        """Whether someone should be told. Whoever pressed Ctrl-C already knows."""
        return self.outcome in ("stale", "failed", "killed")


def _is_alive(attempt: Attempt) -> bool:
    if attempt.host != socket.gethostname():
        return datetime.now(UTC) - attempt.started_at < _LONGEST_RUN
    with suppress(psutil.Error):
        process = psutil.Process(attempt.process_id)
        # A process that began later has only been given the same number.
        is_same = process.create_time() <= attempt.started_at.timestamp() + _CLOCK_ERROR_S
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    return False


class RunLog:
    def __init__(self, data_dir: Path) -> None:
        self.path = data_dir / FILE_NAME

    def update(self, started_at: datetime, **facts: Any) -> None:
        """Add facts to an attempt. A log that cannot be written does not stop the run."""
        line = Attempt(started_at=started_at, **facts).model_dump_json(exclude_unset=True)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                # The line break comes first, in case a full disk cut the last line short.
                file.write(f"\n{line}")
        except OSError as error:
            warn(f"warning: {self.path} cannot be written: {error.strerror}")

    def start(self, action: Action) -> datetime:
        started_at = datetime.now(UTC)
        self.update(started_at, action=action, host=socket.gethostname(), process_id=os.getpid())
        return started_at

    def end(self, started_at: datetime, outcome: Ending, *messages: str) -> None:
        # A file name that is not valid Unicode cannot be written as JSON.
        texts = [message.encode(errors="backslashreplace").decode() for message in messages]
        self.update(started_at, ended_at=datetime.now(UTC), outcome=outcome, messages=texts)

    def attempts(self) -> list[Attempt]:
        """Return the attempts in the order in which they ended. One whose process has vanished was killed."""
        by_start: dict[datetime, Attempt] = {}
        for line in self.path.read_bytes().splitlines() if self.path.is_file() else ():
            with suppress(ValidationError):
                facts = Attempt.model_validate_json(line)
                earlier = by_start.get(facts.started_at, facts)
                by_start[facts.started_at] = earlier.model_copy(update=facts.model_dump(exclude_unset=True))
        attempts = [
            each.model_copy(update={"outcome": "killed"})
            if each.outcome == "running" and not _is_alive(each)
            else each
            for each in by_start.values()
        ]
        return sorted(attempts, key=lambda attempt: attempt.ended_at or attempt.started_at)


class Recording:
    """An attempt in progress. Its caller sets `outcome` if it succeeds, and adds any warnings to `messages`."""

    def __init__(self) -> None:
        self.outcome: Ending = "failed"
        self.messages: list[str] = []


_recording: ContextVar[Recording | None] = ContextVar("recording", default=None)


def is_recording() -> bool:
    return _recording.get() is not None


@contextmanager
def recorded(data_dir: Path, action: Action) -> Iterator[Recording]:
    """Log the start and the end of an attempt. Inside another such block, this continues the same attempt."""
    if outer := _recording.get():
        yield outer
        return
    log, recording = RunLog(data_dir), Recording()
    started_at = log.start(action)
    token = _recording.set(recording)
    try:
        yield recording
    except Exception as error:
        recording.outcome = "failed"
        recording.messages.append(str(error) or type(error).__name__)
        raise
    except BaseException as error:
        recording.outcome = "interrupted" if isinstance(error, KeyboardInterrupt) else "killed"
        raise
    finally:
        _recording.reset(token)
        log.end(started_at, recording.outcome, *recording.messages)
