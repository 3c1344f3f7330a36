"""The reports of `status`, `refresh --check`, `validation` and `restore`."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from am_study.console import printable
from am_study.operation.run_log import Attempt
from am_study.operation.status import PublishedRun, SourceAge, Status, describe
from am_study.wording import counted, listed
from data_contracts.check_results import CheckResult
from daytimer.cli.reports.text_table import prose, text_table
from daytimer.cli.reports.towers import coverage_sentences

if TYPE_CHECKING:
    from am_study.operation.source_check import SourceCheck

_ENDINGS = {"published": "published new results", "unchanged": "found nothing new"}
_FULL_DATE_LENGTH = len("2026-01-15")


def _when(time: datetime) -> str:
    minutes = max((datetime.now(UTC) - time) // timedelta(minutes=1), 0)
    if minutes < 120:
        age = counted(minutes, "minute")
    else:
        age = counted(minutes // 60, "hour") if minutes < 48 * 60 else counted(minutes // (24 * 60), "day")
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC ({age} ago)"


def changes_sentence(run: PublishedRun) -> str:
    if run.run_id == 1:
        return ""
    if not run.licenses_changed and not run.night_powers_changed:
        return f"No US license or night power changed in run {run.run_id}."
    return (
        f"In run {run.run_id}, the license changed for {counted(run.licenses_changed, 'US station')}, and the "
        f'permitted night power for {run.night_powers_changed:,}. To see how, run: daytimer sql "from changes"'
    )


def _published(run: PublishedRun) -> str:
    origin = f"It restores the results of run {run.restored_run_id}. " if run.restored_run_id else ""
    if run.is_sample:
        extent = "It covers only the built-in sample."
    else:
        extent = (
            "It covers the whole band." if run.is_whole_band else "It covers only some of the US stations."
        )
    snapshot = f" Its snapshot is {run.snapshot_id}." if run.snapshot_id else ""
    return f"Run {run.run_id} was published at {_when(run.run_at)}. {origin}{extent}{snapshot}"


def _age(source: SourceAge) -> str:
    if source.age_days is None or source.data_date is None:
        return "not known"
    at_least = "" if len(source.data_date) == _FULL_DATE_LENGTH else "at least "
    return f"{at_least}{counted(source.age_days, 'day')}{' (stale)' if source.is_stale else ''}"


def _messages(attempt: Attempt) -> list[str]:
    """Indent an attempt's messages. A message's own lines are kept, since some are commands to paste."""
    lines = [line for message in attempt.messages for line in printable(message).splitlines()]
    return [f"  {line}" for line in lines]


def _attempts(status: Status, width: int) -> list[str]:
    last, failure, running = status.last_attempt, status.last_failure, status.in_progress
    lines = [f"A {running.action} has been in progress since {_when(running.started_at)}."] if running else []
    if last and not last.is_bad:
        lines.append(f"The last {last.action}, at {_when(last.started_at)}, {_ENDINGS[last.outcome]}.")
    if not last or last.action != "refresh":
        lines.append("No refresh has been logged in this folder.")
    if not failure:
        lines.append("No problem has been logged.")
    elif failure != last:
        return [
            prose([*lines, f"{describe(failure)}. That was the last problem."], width),
            *_messages(failure),
        ]
    return [prose(lines, width)] if lines else []


def status_report(status: Status, width: int) -> str:
    headline = {"ok": "OK. No problem was found.", "stale": "STALE.", "failed": "FAILED."}[status.state]
    first = [prose([" ".join([headline, *(problem.text for problem in status.problems)])], width)]
    if status.last_attempt and status.last_attempt.is_bad:
        first += _messages(status.last_attempt)
    sections = [
        first,
        [
            *([prose([_published(status.run), changes_sentence(status.run)], width)] if status.run else []),
            *_attempts(status, width),
        ],
    ]
    if status.run:
        rows = [[each.source, each.data_date or "not known", _age(each)] for each in status.sources]
        sections.append([text_table(["Source", "Date of its data", "Age"], rows)])
        last_lines = coverage_sentences(status.towers)
        if status.snapshots:
            last_lines.append(
                f"The folder has {counted(status.snapshots, 'snapshot')}, and {status.snapshots_kept or 'none'} "
                f"{'is' if status.snapshots_kept < 2 else 'are'} kept for exhibits."
            )
        sections.append([prose(last_lines, width)])
    return "\n\n".join("\n".join(section) for section in sections if section)


def source_report(checks: Sequence["SourceCheck"], width: int) -> str:
    failed = [check.source for check in checks if not check.works]
    if not any(check.works and check.lists_stations for check in checks):
        headline = "No station list could be reached and understood, so a refresh would get no new stations."
    elif failed:
        headline = f"A refresh can run, but {listed(failed)} did not work."
    else:
        headline = (
            "Every source works. This does not show that their files are complete, which a refresh checks."
        )
    parts = [prose([headline], width)]
    for check in checks:
        finding = f"{check.source} {'works' if check.works else 'FAILED'}: {printable(check.finding)}."
        parts.append(prose(filter(None, (finding, check.advice)), width))
    if failed:
        parts.append(
            prose(
                ['To do without a source, set its address to "" under [addresses] in daytimer.toml.'], width
            )
        )
    return "\n\n".join(parts)


def validation_report(status: Status, checks: Sequence[CheckResult], width: int) -> str:
    run, failure = status.run, status.last_failure
    assert run is not None
    failed = [check for check in checks if check.rows_failed]
    tables = counted(len({check.table_name for check in checks}), "table")
    summary = f"Run {run.run_id}, published at {_when(run.run_at)}, made {counted(len(checks), 'check')} on {tables}."
    if failure and failure.started_at > run.run_at:
        summary = f"{describe(failure)}; `daytimer status` says why. These are the checks of an earlier run.\n{summary}"
    if not failed:
        return prose(f"{summary} All of them passed.".splitlines(), width)
    explanation = (
        f"{summary} Input rows failed {len(failed):,} of them. Those rows were left out, and the table "
        "rejected_records lists them. Every published table passed."
    )
    rows = [[check.table_name, f"{check.rows_failed:,}", check.requirement] for check in failed]
    return f"{prose(explanation.splitlines(), width)}\n\n{text_table(['Table', 'Rows', 'Requirement'], rows)}"


def restore_report(run: PublishedRun, width: int) -> str:
    restored = (
        f"The results of run {run.restored_run_id} are published again, as run {run.run_id}. Restore again to undo it."
        if run.restored_run_id
        else f"Run {run.run_id} is published again."
    )
    next_refresh = (
        "The next refresh will publish the sources again, even if they are still wrong. To prevent that, pause its "
        "schedule, as docs/nightly.md explains."
    )
    documents = "The site and any exhibits were not rewritten."
    return prose([restored, *([next_refresh] if run.snapshot_id else []), documents], width)
