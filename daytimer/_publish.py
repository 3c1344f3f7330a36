"""Publishing the results: the site, and the open data."""

from pathlib import Path

from am_study import Run, StoredRun
from am_study.console import spinner
from am_study.run import open_data
from daytimer._arguments import data_folder


def site(
    data_dir: Path | str | None = None,
    *,
    out: Path | str = "site",
    with_own_tables: bool | None = None,
    licence: str | None = None,
    workers: int | None = None,
) -> Path:
    """Write the public site, as `daytimer site` does.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    out : path
        A new or empty folder, or one that holds an earlier site, which is replaced unless you have edited it.
    with_own_tables : bool, optional
        Whether to publish a run that used your own tables, scenarios or cases, together with those inputs. The
        default is the setting under `[site]`, or false.
    licence : str, optional
        The license for the data: a name, an SPDX ID or a URL. The default is the setting under `[site]`, or CC BY 4.0.
    workers : int, optional
        The number of worker processes. The default is one for each core, as far as free memory allows.

    Returns
    -------
    Path
        The front page.

    Raises
    ------
    WarehouseError
        If there is no warehouse, it has no proposal, or it used your own inputs and `with_own_tables` is false.
        Also if `out` holds other files or edited ones, or cannot be written.
    """
    from exhibits.site.build import write_site  # `export` does not need Matplotlib, which is slow to load.

    with Run(data_folder(data_dir)) as run:
        return write_site(run, Path(out), with_own_tables, workers=workers, license=licence)


def export(
    data_dir: Path | str | None = None,
    *,
    out: Path | str = "export",
    format: str = "parquet",
    with_own_tables: bool | None = None,
    licence: str | None = None,
) -> Path:
    """Write every table and view as a file, as `daytimer export` does.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    out : path
        A new or empty folder, or one that holds an earlier export, which is replaced unless you have edited it.
    format : {"parquet", "csv"}
        Geometry is written as GeoParquet or as WKT.
    with_own_tables : bool, optional
        Whether to publish a run that used your own tables, scenarios or cases, together with those inputs. The
        default is the setting under `[site]`, or false.
    licence : str, optional
        The license for the data: a name, an SPDX ID or a URL. The default is the setting under `[site]`, or CC BY 4.0.

    Returns
    -------
    Path
        The Frictionless descriptor, `datapackage.json`.

    Raises
    ------
    InputError
        If the format is unknown.
    WarehouseError
        If there is no warehouse, or it used your own inputs and `with_own_tables` is false. Also if `out` holds
        other files or edited ones, or cannot be written.
    """
    with StoredRun(data_folder(data_dir)) as run, spinner("Exporting"):
        return open_data.export(run, Path(out), format, with_own_tables, licence)
