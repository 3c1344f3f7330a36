"""Says whether a data folder's results are current, from its warehouse and its run log."""

import calendar
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Literal

import duckdb
from pydantic import BaseModel, computed_field

from am_study.errors import InputError, ScenarioError
from am_study.operation.run_log import Attempt, RunLog
from am_study.operation.tower_coverage import TowerCoverage, tower_coverage
from am_study.run.stored import StoredRun
from am_study.settings import RefreshSettings, load_settings
from am_study.wording import listed
from ingest.download.remotes import REMOTES
from ingest.download.snapshots import SnapshotStore
from warehouse.migration import OUTDATED_WARNING
from warehouse.store import Row, WarehouseError, error_message, latest_run, warehouse_path

_DAILY_KINDS = tuple(kind for remote in REMOTES if remote.changes_daily for kind in remote.required_kinds)
_CHANGE_COUNTS = """SELECT count(DISTINCT facility_id) FILTER (subject = 'licence') AS licenses_changed,
        count(DISTINCT facility_id) FILTER (item = 'permitted_w') AS night_powers_changed
    FROM changes ANTI JOIN (FROM stations WHERE country <> 'US') USING (facility_id)"""
_VERBS = {"failed": "failed", "killed": "was killed before it ended", "stale": "could not renew everything"}


class PublishedRun(BaseModel, frozen=True):
    """The latest row of `runs`, and the number of US stations whose license or night power changed in that run."""

    run_id: int
    run_at: datetime
    version: str
    snapshot_id: str | None
    is_sample: bool
    is_whole_band: bool
    restored_run_id: int | None
    licenses_changed: int
    night_powers_changed: int


class SourceAge(BaseModel, frozen=True):
    """One input file. If `data_date` is only a month or a year, `age_days` is counted from its last day."""

    source: str
    kind: str
    data_date: str | None
    age_days: int | None
    is_stale: bool


class Problem(BaseModel, frozen=True):
    severity: Literal["failed", "stale"]
    text: str


class Status(BaseModel, frozen=True):
    """The state of a data folder. Times are in UTC.

    Attributes
    ----------
    state : str
        `ok`, `stale` or `failed`: the worst severity among `problems`.
    problems : list
        Each has a `severity` and a `text`.
    run : optional
        The published run, or None if no warehouse can be read.
    sources : list
        The date and age of each of the run's input files.
    towers : list
        How many directional operations have tower data, for US and for foreign stations.
    last_attempt, last_failure : optional
        The last refresh that ended, or the last run if there has been no refresh, and the last one of either kind
        that failed, was killed or was stale.
    in_progress : optional
        A run or refresh that has not ended.
    snapshots, snapshots_kept : int
        The number of snapshots, and how many of them are kept for exhibits.
    """

    problems: list[Problem]
    run: PublishedRun | None = None
    sources: list[SourceAge] = []
    towers: list[TowerCoverage] = []
    last_attempt: Attempt | None
    last_failure: Attempt | None
    in_progress: Attempt | None
    snapshots: int
    snapshots_kept: int

    @computed_field  # type: ignore[prop-decorator]
    @property
    def state(self) -> Literal["ok", "stale", "failed"]:
        severities = {problem.severity for problem in self.problems}
        return "failed" if "failed" in severities else "stale" if severities else "ok"


def describe(attempt: Attempt) -> str:
    """Say what went wrong in a bad attempt, as in "The refresh of 2026-01-15 14:30 UTC failed"."""
    return f"The {attempt.action} of {attempt.started_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC {_VERBS[attempt.outcome]}"


def _last_day(data_date: str) -> date:
    year, month, day = (*map(int, data_date.split("-")), 0, 0)[:3]
    month = month or 12
    return date(year, month, day or calendar.monthrange(year, month)[1])


def _source_age(source: Row, stale_after_days: float | None) -> SourceAge:
    age_days = source["data_date"] and max(
        (datetime.now(UTC).date() - _last_day(source["data_date"])).days, 0
    )
    can_be_stale = stale_after_days is not None and source["kind"].startswith(_DAILY_KINDS)
    return SourceAge(
        **source, age_days=age_days, is_stale=can_be_stale and (age_days or 0) > (stale_after_days or 0)
    )


def _attempt_problems(last: Attempt | None, settings: RefreshSettings) -> list[Problem]:
    problems = []
    if last and last.is_bad:
        severity: Literal["failed", "stale"] = "stale" if last.outcome == "stale" else "failed"
        problems.append(Problem(severity=severity, text=f"{describe(last)}."))
    if last and last.action == "refresh":
        hours = (datetime.now(UTC) - (last.ended_at or last.started_at)) / timedelta(hours=1)
        if hours > settings.overdue_after_hours:
            text = f"No refresh has ended for {hours:.0f} hours. Check that its schedule is still running."
            problems.append(Problem(severity="stale", text=text))
    return problems


def published_run(run: StoredRun) -> PublishedRun:
    run_at = run.info.run_at.replace(tzinfo=UTC)
    counts = run.rows(_CHANGE_COUNTS)[0]
    return PublishedRun.model_validate(latest_run(run.connection) | counts | {"run_at": run_at})


def _of_warehouse(run: StoredRun, settings: RefreshSettings) -> tuple[Row, list[Problem]]:
    # Files that a user gave by hand are not expected to be renewed.
    stale_after_days = settings.stale_after_days if run.info.snapshot_id else None
    rows = run.rows("SELECT source, kind, data_date FROM sources ORDER BY source")
    sources = [_source_age(row, stale_after_days) for row in rows]
    problems = [] if run.is_by_this_release else [Problem(severity="stale", text=OUTDATED_WARNING)]
    if stale := [source.source for source in sources if source.is_stale]:
        text = f"The data in {listed(stale)} is more than {settings.stale_after_days:g} days old."
        problems.append(Problem(severity="stale", text=text))
    return {"run": published_run(run), "sources": sources, "towers": tower_coverage(run)}, problems


def status_of(data_dir: Path) -> Status:
    """Return a data folder's status. A warehouse or a settings file that cannot be read is a problem, not an error."""
    problems = []
    try:
        settings = load_settings(data_dir).refresh
    except (ScenarioError, InputError) as error:
        settings = RefreshSettings()
        problems.append(Problem(severity="failed", text=f"The next refresh will fail: {error}."))
    attempts = RunLog(data_dir).attempts()
    ended = [each for each in attempts if each.outcome not in ("running", "interrupted")]
    # An analyst's own run neither causes nor clears a problem with the nightly job.
    last = next(reversed([each for each in ended if each.action == "refresh"] or ended), None)
    facts: Row = {}
    try:
        with StoredRun(data_dir) as run:
            facts, of_results = _of_warehouse(run, settings)
        problems += of_results
    except (WarehouseError, duckdb.Error) as error:
        cause = error_message(error)
        if not warehouse_path(data_dir).exists():
            cause = f"{data_dir} has no warehouse yet. Run `daytimer refresh`, or give another folder with --data-dir"
        problems.append(Problem(severity="failed", text=f"There are no results: {cause}."))
    store = SnapshotStore(data_dir)
    snapshots = store.all()
    return Status(
        **facts,
        problems=_attempt_problems(last, settings) + problems,
        last_attempt=last,
        last_failure=next((each for each in reversed(attempts) if each.is_bad), None),
        in_progress=next((each for each in attempts if each.outcome == "running"), None),
        snapshots=len(snapshots),
        snapshots_kept=sum(map(store.is_kept, snapshots)),
    )
