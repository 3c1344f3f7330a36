"""Publishing the results: the site, and the open data."""

from pathlib import Path

import exhibits
from am_study.console import progress, warn, working
from am_study.output.owned_folder import owned_folder
from am_study.run.terms import apply_terms
from daytimer._arguments import data_folder
from daytimer._query import connect
from ingest.files import InputError
from warehouse.export import DESCRIPTOR, FORMATS, write_export


def site(
    data_dir: Path | str | None = None,
    *,
    out: Path | str = "site",
    with_own_tables: bool | None = None,
    licence: str | None = None,
) -> Path:
    """Write the public site, as `daytimer site` does.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        A new or empty folder, or one that holds an earlier site, which is replaced unless you have edited it.
    with_own_tables : bool, optional
        Whether to publish a run that used your own tables, scenarios or cases, together with those inputs. The
        default is the setting under `[site]`, or else false.
    licence : str, optional
        The data's licence: a name, an SPDX id or an address. By default as under `[site]`, and else CC BY 4.0.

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
    with connect(data_dir) as connection, progress() as report:
        terms = apply_terms(connection, data_folder(data_dir), with_own_tables, licence)
        return exhibits.write_site(connection, Path(out), terms, report)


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
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        A new or empty folder, or one that holds an earlier export, which is replaced unless you have edited it.
    format : {"parquet", "csv"}
        Shapes are GeoParquet in the first, and WKT in the second.
    with_own_tables : bool, optional
        Whether to publish a run that used your own tables, scenarios or cases, together with those inputs. The
        default is the setting under `[site]`, or else false.
    licence : str, optional
        The data's licence: a name, an SPDX id or an address. By default as under `[site]`, and else CC BY 4.0.

    Returns
    -------
    Path
        The Frictionless descriptor, `datapackage.json`.

    Raises
    ------
    InputError
        If the format is neither.
    WarehouseError
        If there is no warehouse, or it used your own inputs and `with_own_tables` is false. Also if `out` holds
        other files or edited ones, or cannot be written.
    """
    if format not in FORMATS:
        raise InputError(f"the format must be {' or '.join(FORMATS)}, not {format!r}")
    with connect(data_dir) as connection, working("Exporting"):
        terms = apply_terms(connection, data_folder(data_dir), with_own_tables, licence)
        with owned_folder(Path(out), "export") as draft:
            _, warning = write_export(connection, draft, terms, format)
    if warning:
        warn(warning)
    return Path(out, DESCRIPTOR)
