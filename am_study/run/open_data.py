"""Publishes a run's tables as open data, on terms that keep the user's own inputs private."""

from pathlib import Path

from am_engine.rules.scenario import built_in_names
from am_study.console import warn
from am_study.output.owned_folder import owned_folder
from am_study.own_inputs import own_inputs
from am_study.run.stored import StoredRun
from am_study.settings import load_settings
from data_contracts.subjects import SUBJECTS
from ingest.files import InputError
from warehouse.datapackage import CREDITS, DEFAULT_LICENSE, PublicationTerms
from warehouse.export import DESCRIPTOR, FORMATS, write_export
from warehouse.hosted_files import HostedQuery, HostedTable, hosted_query, write_hosted
from warehouse.published_history import hide_error_messages, limit_to_public_history
from warehouse.store import WarehouseError

__all__ = [
    "CREDITS",
    "SUBJECTS",
    "HostedQuery",
    "HostedTable",
    "PublicationTerms",
    "apply_terms",
    "export",
    "host_tables",
    "hosted_query",
]

_HOW_TO_PUBLISH = "add --with-own-tables, or set with_own_tables = true under [site] in the settings"


def apply_terms(
    run: StoredRun, with_own_tables: bool | None = None, license: str | None = None
) -> PublicationTerms:
    """Decide what may be published. An argument that is None takes its value from `[site]` in the settings.

    Without `with_own_tables`, a run that used the user's own inputs raises WarehouseError, and earlier runs that
    may have used them are hidden from its connection.
    """
    settings = load_settings(run.data_dir).site
    license = " ".join((settings.licence if license is None else license).split())
    if not license:
        raise InputError(f"the license is empty; specify one, or omit it to use {DEFAULT_LICENSE}")
    hide_error_messages(run.connection)
    if with_own_tables is None:
        with_own_tables = settings.with_own_tables
    if with_own_tables:
        return PublicationTerms(license)
    if private_inputs := own_inputs(run.connection):
        raise WarehouseError(
            f"nothing was published, because the results would reveal your own inputs: {', '.join(private_inputs)}. "
            "Any table in one of daytimer's own formats counts as yours, even if it holds public records. "
            f"To publish the results and those inputs, {_HOW_TO_PUBLISH}. To keep them private, publish a run "
            "made without them in another data folder."
        )
    terms = PublicationTerms(license, omits_history=limit_to_public_history(run.connection, built_in_names()))
    if terms.omits_history:
        warn(f"{terms.history_note} To include them, {_HOW_TO_PUBLISH}.")
    return terms


def export(run: StoredRun, out: Path, form: str, with_own_tables: bool | None, license: str | None) -> Path:
    """Write every table and view into a folder, and return the path of the descriptor."""
    if form not in FORMATS:
        raise InputError(f"the format must be {' or '.join(FORMATS)}, not {form!r}")
    terms = apply_terms(run, with_own_tables, license)
    with owned_folder(out, "export") as draft:
        _, warning = write_export(run.connection, draft, terms, form)
    if warning:
        warn(warning)
    return out / DESCRIPTOR


def host_tables(
    run: StoredRun, folder: Path, terms: PublicationTerms, also_as_csv: set[str]
) -> dict[str, HostedTable]:
    """Write the tables that have rows as files for a static web host, and return them by name."""
    return write_hosted(run.connection, folder, terms, also_as_csv)
