"""The flow that rebuilds the public site."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study import Run
from am_study.settings import load_settings
from exhibits.site.build import write_site
from flows.design import design_flow
from flows.tasks import run_as_task


def _make_site(data_dir: Path, out: Path, workers: int | None) -> Path:
    with Run(data_dir) as run:
        return write_site(run, out, workers=workers)


def _lacks_designs(data_dir: Path) -> bool:
    with Run(data_dir) as run:
        return bool(run.rows("FROM missing_designs LIMIT 1"))


@flow(name="daytimer-site", persist_result=False)
def site_flow(data_dir: Path, workers: int | None = None) -> Path:
    """Write the site as specified under `[site]` in the settings. If this fails, the previous site is unchanged.

    Parameters
    ----------
    data_dir : Path
        The folder that contains the warehouse and the settings.
    workers : int, optional
        The number of worker processes. The default depends on this machine.

    Returns
    -------
    Path
        The path of the front page.
    """
    settings = load_settings(data_dir).site
    if settings.with_designs and _lacks_designs(data_dir):
        design_flow(data_dir, workers=workers)
    return run_as_task(
        "make_site", _make_site, data_dir, data_dir / settings.folder, workers, uses_files=True
    )
