"""The terms on which the site and the export are published."""

from pathlib import Path

from flows.steps.settings import load_settings
from ingest.files import InputError
from warehouse.datapackage import USUAL_LICENCE, Terms
from warehouse.own_tables import Withheld, withhold
from warehouse.store import Connection


def apply_terms(
    connection: Connection, data_dir: Path, with_own_tables: bool | None = None, licence: str | None = None
) -> Terms:
    """What is not given is as under `[site]`. Unless they are asked for, own tables are hidden from the connection."""
    wanted = load_settings(data_dir).site
    licence = " ".join((wanted.licence if licence is None else licence).split())
    if not licence:
        raise InputError(f"the licence is empty; name one, or leave it out for {USUAL_LICENCE}")
    is_all = wanted.with_own_tables if with_own_tables is None else with_own_tables
    return Terms(licence, Withheld() if is_all else withhold(connection))
