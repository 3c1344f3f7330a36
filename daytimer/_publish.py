"""Publishing the results: the site, and the open data."""

from pathlib import Path

from daytimer._query import connect
from ingest.files import InputError
from warehouse.export import DESCRIPTOR, FORMATS, write_export
from warehouse.owned_folder import owned_folder


def site(data_dir: Path | str | None = None, *, out: Path | str = "site") -> Path:
    """Write the public site, as `daytimer site` does.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        A new or empty folder, or one that holds an earlier site, which is replaced once the new one is whole.

    Returns
    -------
    Path
        The front page.

    Raises
    ------
    WarehouseError
        If there is no warehouse, it has no proposal, or `out` is in use for something else.
    """
    from exhibits.site.build import write_site
    from flows.steps.console import progress

    with connect(data_dir) as connection, progress() as report:
        return write_site(connection, Path(out), report)


def export(
    data_dir: Path | str | None = None, *, out: Path | str = "export", format: str = "parquet"
) -> Path:
    """Write every table and view as a file, as `daytimer export` does.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        A new or empty folder, or one that holds an earlier export, which is replaced once the new one is whole.
    format : {"parquet", "csv"}
        Shapes are GeoParquet in the first, and WKT in the second.

    Returns
    -------
    Path
        The Frictionless descriptor, `datapackage.json`.

    Raises
    ------
    InputError
        If the format is neither.
    WarehouseError
        If there is no warehouse, or `out` is in use for something else.
    """
    if format not in FORMATS:
        raise InputError(f"the format must be {' or '.join(FORMATS)}, not {format!r}")
    with connect(data_dir) as connection, owned_folder(Path(out), "export") as draft:
        write_export(connection, draft, format)
    return Path(out, DESCRIPTOR)
