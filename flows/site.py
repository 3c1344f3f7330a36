"""The flow that renews the public site."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study.console import progress
from am_study.run.terms import apply_terms
from am_study.settings import load_settings
from exhibits.site.build import write_site
from flows.design import design_flow
from flows.tasks import step_with_files
from warehouse.store import open_warehouse, rows


@step_with_files
def make_site(data_dir: Path, out: Path) -> Path:
    """Write the site, and give its front page."""
    with open_warehouse(data_dir) as connection, progress() as report:
        return write_site(connection, out, apply_terms(connection, data_dir), report)


def _lacks_designs(data_dir: Path) -> bool:
    with open_warehouse(data_dir) as connection:
        return bool(rows(connection, "FROM missing_designs LIMIT 1"))


@flow(name="daytimer-site", persist_result=False)
def site_flow(data_dir: Path) -> Path:
    """Write the site as `[site]` in the settings asks. If this fails, the last site stays whole.

    Parameters
    ----------
    data_dir : Path
        The folder of the warehouse and the settings.

    Returns
    -------
    Path
        The front page.
    """
    wanted = load_settings(data_dir).site
    if wanted.with_designs and _lacks_designs(data_dir):
        design_flow(data_dir)
    return make_site(data_dir, data_dir / wanted.folder)
