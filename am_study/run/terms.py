"""The terms on which the site and the export are published."""

from pathlib import Path

from am_engine.rules.scenario import built_in_names
from am_study.console import warn
from am_study.own_inputs import own_inputs
from am_study.settings import load_settings
from ingest.files import InputError
from warehouse.datapackage import USUAL_LICENCE, Terms
from warehouse.published_history import limit_to_public_history
from warehouse.store import Connection, WarehouseError

_HOW_TO_PUBLISH = "give --with-own-tables, or set with_own_tables = true under [site] in the settings"


def apply_terms(
    connection: Connection, data_dir: Path, with_own_tables: bool | None = None, licence: str | None = None
) -> Terms:
    """Decide what may be published. An argument that is None takes its value from `[site]` in the settings.

    Without `with_own_tables`, a run that used the user's own inputs raises WarehouseError, and earlier runs that
    may have used them are hidden from the connection.
    """
    wanted = load_settings(data_dir).site
    licence = " ".join((wanted.licence if licence is None else licence).split())
    if not licence:
        raise InputError(f"the license is empty; name one, or leave it out for {USUAL_LICENCE}")
    if with_own_tables is None:
        with_own_tables = wanted.with_own_tables
    if with_own_tables:
        return Terms(licence)
    if own := own_inputs(connection):
        raise WarehouseError(
            f"nothing was published, because the results would reveal your own inputs: {', '.join(own)}. "
            "Any table in one of daytimer's own formats counts as yours, even if it holds public records. "
            f"To publish the results and those inputs, {_HOW_TO_PUBLISH}. To keep them private, publish a run "
            "made without them in another data folder."
        )
    terms = Terms(licence, omits_history=limit_to_public_history(connection, built_in_names()))
    if terms.omits_history:
        warn(f"{terms.history_note} To include them, {_HOW_TO_PUBLISH}.")
    return terms
