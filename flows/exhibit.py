"""The flow that renews a watch list of exhibits."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_engine import ScenarioError
from am_study.one_station.what_if import own_checklist
from am_study.settings import load_settings
from exhibits.make import Cover, docket_exhibit, station_exhibit
from flows.tasks import step_with_files
from ingest.files import InputError
from warehouse.store import WarehouseError, open_warehouse


@step_with_files
def make_exhibit(data_dir: Path, subject: str, out: Path, cover: Cover) -> list[Path]:
    """Write the exhibit of one station, or of the docket."""
    with open_warehouse(data_dir) as connection:
        if subject.lower() == "docket":
            return docket_exhibit(connection, out, cover=cover)
        return station_exhibit(connection, subject, out, cover, checklist=own_checklist(subject, data_dir))


@flow(name="daytimer-exhibits", persist_result=False)
def exhibits_flow(data_dir: Path) -> list[Path]:
    """Write the exhibits named under `[exhibits]` in the settings. One that fails does not stop the rest.

    Parameters
    ----------
    data_dir : Path
        The folder of the warehouse and the settings.

    Returns
    -------
    list of Path
        The files written.

    Raises
    ------
    WarehouseError
        If any exhibit could not be written. The others are written first.
    """
    wanted, paths, failures = load_settings(data_dir).exhibits, [], []
    for subject in wanted.watch:
        try:
            paths += make_exhibit(data_dir, subject, data_dir / wanted.folder, Cover(filer=wanted.filer))
        except (InputError, ScenarioError, WarehouseError, OSError) as error:
            failures.append(f"the exhibit for {subject} was not renewed: {error}")
    if failures:
        raise WarehouseError("\n".join(failures))
    return paths
