"""Looking after a data folder that is refreshed every night."""

from pathlib import Path

from am_study.operation import retention, validation
from am_study.operation.status import Status, status_of
from am_study.run.stored import StoredRun
from daytimer._arguments import data_folder


def status(data_dir: Path | str | None = None) -> Status:
    """Say whether the results are current, as `daytimer status` does. Nothing is written.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.

    Returns
    -------
    Status
        Its `state` is `ok`, `stale` or `failed`. A missing warehouse gives `failed`, and not an exception.
    """
    return status_of(data_folder(data_dir))


def restore(data_dir: Path | str | None = None) -> Path:
    """Publish the previous warehouse's results again, as a new run. A second call undoes the first.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.

    Returns
    -------
    Path
        The path of the warehouse.

    Raises
    ------
    WarehouseError
        If there is no previous warehouse, it is damaged, or a run is in progress.
    """
    return retention.restore(data_folder(data_dir))


def data_docs(data_dir: Path | str | None = None, *, out: Path | str | None = None) -> Path:
    """Write Great Expectations' Data Docs for the latest run.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    out : path, optional
        A new or empty folder, or one that this function wrote. The default is `data-docs` in the data folder.

    Returns
    -------
    Path
        The path of the front page.

    Raises
    ------
    WarehouseError
        If there is no warehouse, an earlier release made its run, or `out` holds other files.
    """
    with StoredRun(data_folder(data_dir)) as run:
        return validation.write_docs_of_run(run, Path(out) if out else None)
