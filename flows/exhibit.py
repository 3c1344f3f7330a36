"""The flow that regenerates the exhibits on a watch list."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study import Run
from am_study.errors import InputError, ScenarioError, WarehouseError
from am_study.operation.retention import keep_snapshot_for
from am_study.settings import ExhibitSettings, load_settings
from exhibits.make import Cover, docket_exhibit, station_exhibit
from flows.tasks import run_as_task


def _make_exhibit(data_dir: Path, subject: str, settings: ExhibitSettings) -> list[Path]:
    out, cover = data_dir / settings.folder, Cover(filer=settings.filer)
    with Run(data_dir) as run:
        if subject.lower() == "docket":
            paths = docket_exhibit(run, out, cover=cover)
        else:
            paths = station_exhibit(run, run.studied_station(subject), out, cover)
        if settings.keep_snapshots:
            keep_snapshot_for(run, paths[0])
    return paths


@flow(name="daytimer-exhibits", persist_result=False)
def exhibits_flow(data_dir: Path) -> list[Path]:
    """Write the exhibits named under `[exhibits]` in the settings. One that fails does not stop the rest.

    Parameters
    ----------
    data_dir : Path
        The folder that contains the warehouse and the settings.

    Returns
    -------
    list of Path
        The files written.

    Raises
    ------
    WarehouseError
        If any exhibit could not be written. The others are written first.
    """
    settings = load_settings(data_dir).exhibits
    paths, failures = [], []
    for subject in settings.watch:
        try:
            paths += run_as_task("make_exhibit", _make_exhibit, data_dir, subject, settings, uses_files=True)
        except (InputError, ScenarioError, WarehouseError, OSError) as error:
            failures.append(f"the exhibit for {subject} was not updated: {error}")
    if failures:
        raise WarehouseError("\n".join(failures))
    return paths
