"""The nightly flow: download a snapshot, then run on it."""

from dataclasses import replace
from pathlib import Path
from typing import cast

import flows.prefect_defaults  # noqa: F401

from prefect import flow
from prefect.runtime import deployment
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.states import Failed
from prefect.types.entrypoint import EntrypointType

from am_study.errors import WorkerError
from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import Outcome, RunRequest
from am_study.settings import load_settings
from data_contracts.schema import ContractError
from flows.exhibit import exhibits_flow
from flows.host import PrefectHost
from flows.server.connection import reaching
from flows.site import site_flow
from ingest.files import InputError
from warehouse.store import WarehouseError


def _renews_site(data_dir: Path, host: PrefectHost) -> bool:
    try:
        site_flow(data_dir)
    except (InputError, ContractError, WarehouseError, WorkerError, OSError) as error:
        host.warn(f"the site was not renewed, and the last one stands: {error}")
        return False
    return True


def _renews_exhibits(data_dir: Path, host: PrefectHost) -> bool:
    try:
        exhibits_flow(data_dir)
    except WarehouseError as error:
        host.warn(str(error))
        return False
    return True


@flow(name="daytimer-refresh", persist_result=False)
def refresh_flow(request: RunRequest, scope: RefreshScope | None = None) -> Outcome:
    """Download what has changed, run on the new snapshot, and renew the site and the watched exhibits.

    Parameters
    ----------
    request : RunRequest
        As for `run_flow`. Its sources are read beside the download. Unless it has `replace`, the last run's
        scenarios, cases and sweeps are kept, and recalculated on the new data.
    scope : RefreshScope, optional
        Narrows the sources, or the station pages.

    Returns
    -------
    Outcome
        `is_stale` is true if a source could not be renewed, was set aside, or is old, or if the site or an
        exhibit could not be renewed. A deployment's run then ends in the failed state `Stale`, though it has published.

    Raises
    ------
    InputError
        If no station data could be downloaded and there is no earlier copy; and whatever `run_flow` raises.
    """
    host, settings = PrefectHost(), load_settings(request.data_dir)
    outcome = refresh_run(request, scope, host)
    is_site_stale = settings.site.renew and not _renews_site(request.data_dir, host)
    is_exhibit_stale = bool(settings.exhibits.watch) and not _renews_exhibits(request.data_dir, host)
    outcome = replace(outcome, is_stale=outcome.is_stale or is_site_stale or is_exhibit_stale)
    if outcome.is_stale and deployment.id:
        # No one sees a scheduled run's exit status, so its state must tell.
        said = "Published, but some data is stale or missing, or a document was not renewed. See the log."
        return cast(Outcome, Failed(name="Stale", message=said))
    return outcome


def serve_nightly(request: RunRequest, cron: str, time_zone: str) -> None:
    """Register the deployment `daytimer-refresh/nightly`, and run it on schedule until stopped.

    Parameters
    ----------
    request : RunRequest
        What each refresh is asked.
    cron : str
        The schedule, such as ``30 9 * * *``.
    time_zone : str
        The schedule's time zone, such as ``America/New_York``.

    Raises
    ------
    InputError
        If the schedule cannot be read, or `PREFECT_API_URL` names no server.
    """
    try:
        schedule = Cron(cron, timezone=time_zone)
    except (ValueError, KeyError) as error:
        raise InputError(f"--cron {cron!r} with --time-zone {time_zone!r}: {error}") from None
    if not PREFECT_API_URL.value():
        raise InputError(
            "a schedule needs a lasting Prefect server: run `prefect server start`, and set "
            "PREFECT_API_URL=http://127.0.0.1:4200/api. Or put `daytimer refresh` in cron; see docs/nightly.md"
        )
    with reaching(PREFECT_API_URL.value()):
        refresh_flow.serve(
            "nightly",
            schedule=schedule,
            parameters={"request": request.anchored()},
            limit=1,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
