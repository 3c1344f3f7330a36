"""`daytimer status`, `validation` and `restore`."""

import shutil
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import daytimer
from am_study.console import spinner
from am_study.errors import InputError
from am_study.operation.validation import stored_checks
from am_study.run.stored import StoredRun
from am_study.settings import FILE_NAME, load_notify_settings
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import DataDir
from daytimer.cli.reports.operation import restore_report, source_report, status_report, validation_report

EXIT_STATUSES = {"ok": 0, "failed": 1, "stale": 3}


class StatusFormat(StrEnum):
    text = "text"
    json = "json"


def _send_test_notification(data_dir: Path) -> None:
    from flows.notify import send, where  # Only this option needs the flows.

    settings = load_notify_settings(data_dir)
    if not settings.is_on:
        raise InputError(
            f"no notification is set up; add `webhook` or `blocks` under [notify] in {data_dir / FILE_NAME}"
        )
    causes = send(settings, "daytimer: a test", f"A bad refresh of {where(data_dir)} will be reported here.")
    for destination, cause in causes.items():
        print(f"The test to {destination} {f'was not sent: {cause}' if cause else 'was sent'}.")
    raise typer.Exit(EXIT_STATUSES["failed" if any(causes.values()) else "ok"])


def status(
    form: Annotated[
        StatusFormat, typer.Option("--format", help="The format of the report.")
    ] = StatusFormat.text,
    test_notification: Annotated[
        bool,
        typer.Option(
            "--test-notification", help="Instead, send a test message wherever a bad refresh is reported."
        ),
    ] = False,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Say whether the results are current. The exit status is 0 if so, 3 if they are stale, and 1 if the last refresh
    failed or there are none.
    """
    if test_notification:
        _send_test_notification(data_dir)
    found = daytimer.status(data_dir)
    width = shutil.get_terminal_size().columns
    print(found.model_dump_json(indent=2) if form is StatusFormat.json else status_report(found, width))
    raise typer.Exit(EXIT_STATUSES[found.state])


def check_sources(data_dir: Path, only: list[str]) -> None:
    """Carry out `daytimer refresh --check`."""
    with spinner("Checking the sources"):
        checks = daytimer.check_sources(data_dir, only=only)
    print(source_report(checks, shutil.get_terminal_size().columns))
    if not any(check.works and check.lists_stations for check in checks):
        raise typer.Exit(EXIT_STATUSES["failed"])
    raise typer.Exit(EXIT_STATUSES["ok" if all(check.works for check in checks) else "stale"])


def validation(
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The folder for the Data Docs. The default is data-docs in the data folder."
        ),
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Summarize the latest run's Great Expectations checks, and write their Data Docs."""
    with spinner("Writing the Data Docs"):
        page = daytimer.data_docs(data_dir, out=out)
    with StoredRun(data_dir) as run:
        report = validation_report(
            daytimer.status(data_dir), stored_checks(run), shutil.get_terminal_size().columns
        )
    print(report, f"The Data Docs are in {page}", sep="\n\n")


def restore(data_dir: DataDir = DEFAULT_DATA_DIR) -> None:
    """Go back to the results from before the last run or refresh. Restoring again undoes it."""
    daytimer.restore(data_dir)
    if run := daytimer.status(data_dir).run:
        print(restore_report(run, shutil.get_terminal_size().columns))
