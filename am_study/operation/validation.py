"""Writes Great Expectations' Data Docs, for a published run or for one that failed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from am_study.console import warn
from am_study.output.owned_folder import owned_folder
from am_study.run.stored import StoredRun
from data_contracts.check_results import CheckResult, collected_checks, worst_of_each
from warehouse.store import WarehouseError

PUBLISHED_FOLDER = "data-docs"
FAILURE_FOLDER = "data-docs-of-last-failure"


def _write(checks: Sequence[CheckResult], run_name: str, run_at: datetime, out: Path) -> Path:
    from data_contracts.data_docs import write_data_docs  # Great Expectations takes seconds to load.

    with owned_folder(out, "data-docs") as draft:
        write_data_docs(checks, run_name, run_at, draft)
    return out / "index.html"


def stored_checks(run: StoredRun) -> list[CheckResult]:
    rows = run.rows("SELECT * EXCLUDE (run_id) FROM validation_results WHERE run_id = ?", run.info.run_id)
    return sorted(CheckResult(**row) for row in rows)


def write_docs_of_run(run: StoredRun, out: Path | None) -> Path:
    """Write the Data Docs of the latest run, and return their front page."""
    checks = stored_checks(run)
    if not checks:
        raise WarehouseError(
            "the release that made this run did not store its checks; repeat it with `daytimer run`"
        )
    run_at = run.info.run_at.replace(tzinfo=UTC)
    return _write(checks, f"run {run.info.run_id}", run_at, out or run.data_dir / PUBLISHED_FOLDER)


@contextmanager
def data_docs_on_failure(data_dir: Path) -> Iterator[None]:
    """If the block fails after it has checked any table, write the Data Docs of those checks."""
    with collected_checks() as checks:
        try:
            yield
        except Exception:
            if checks:
                try:
                    page = _write(
                        worst_of_each(checks), "failed run", datetime.now(UTC), data_dir / FAILURE_FOLDER
                    )
                    if any(check.rows_failed for check in checks):
                        warn(f"Some rows failed their checks. The Data Docs are in {page}")
                except WarehouseError as error:
                    warn(f"warning: {error}")
            raise
