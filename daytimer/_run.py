"""Running a study. Prefect takes seconds to load, so it waits until the request has been checked."""

from collections.abc import Iterable
from pathlib import Path

from am_engine import cases_with
from daytimer._arguments import data_folder, one_or_many
from flows.request import Outcome, RunRequest, scenarios_for
from flows.server import on_server, start_server
from flows.steps.console import warn
from flows.steps.read.run_plan import mark_snapshot, plan_of, skipped
from flows.steps.read.scope import with_default_source
from flows.steps.settings import load_settings
from flows.steps.study.compiling import start_compiling
from ingest.files import InputError
from ingest.recognise import find_sources
from warehouse.history import run_with
from warehouse.publish import writer_lock
from warehouse.store import warehouse_path


def run(
    sources: Iterable[Path | str] | Path | str = (),
    data_dir: Path | str | None = None,
    *,
    frequencies_khz: Iterable[int] | int = (),
    scenarios: Iterable[Path | str] | Path | str = (),
    cases: Iterable[Path | str] | Path | str = (),
    snapshot: str | None = None,
    listenable_mv_m: float | None = None,
    allow_drop: bool = False,
    force: bool = False,
    dask: str | None = None,
) -> Outcome:
    """Read, validate and study the stations, and publish the warehouse. Nothing is downloaded.

    Progress and warnings go to standard error. If the run fails, the last warehouse stands.

    Parameters
    ----------
    sources : paths, optional
        Files, zips or folders of station data. By default the newest snapshot, or else the built-in sample.
    data_dir : path, optional
        The folder to publish in: by default `DAYTIMER_DATA`, or else `data`.
    frequencies_khz : ints, optional
        Study only these channels. Every station stays protected.
    scenarios : names or paths, optional
        Built-in names or TOML files; by default the notice's. `current` always runs.
    cases : paths, optional
        TOML files of cases, to work beside the built-in ones.
    snapshot : str, optional
        The id of a downloaded snapshot to read, beside any sources.
    listenable_mv_m : float, optional
        The least Class A groundwave counted as service, from 0.05 to 100 mV/m; 0.5 unless the settings say otherwise.
    allow_drop : bool
        Publish even if many stations have vanished since the last run.
    force : bool
        Study every channel afresh, even if nothing has changed.
    dask : str, optional
        The scheduler's address, to study on a Dask cluster.

    Returns
    -------
    Outcome
        `warehouse` is the file's path, and `published` is false if nothing had changed.

    Raises
    ------
    InputError
        If a source, frequency, snapshot or level cannot be used.
    ScenarioError
        If a scenario, a case or `daytimer.toml` is wrong.
    ContractError
        If a table fails its checks.
    WarehouseError
        If another run is at work, too many stations have vanished, or the folder cannot be written.
    """
    request = RunRequest(
        data_dir=data_folder(data_dir),
        sources=tuple(map(Path, one_or_many(sources))),
        frequencies_khz=one_or_many(frequencies_khz),
        scenarios=tuple(map(str, one_or_many(scenarios))),
        cases=tuple(map(str, one_or_many(cases))),
        snapshot=snapshot,
        listenable_mv_m=listenable_mv_m,
        allow_drop=allow_drop,
        force=force,
        dask=dask,
    )
    check_request(request)
    if outcome := _if_unchanged(request):
        return outcome
    start_server()
    start_compiling()
    from flows.run import run_flow

    with on_server():
        return run_flow(request)


def _if_unchanged(request: RunRequest) -> Outcome | None:
    if not warehouse_path(request.data_dir).exists():
        return None
    with writer_lock(request.data_dir):
        notes: list[str] = []
        request = with_default_source(request, notes.append)
        # A forced run looks too, so that a warehouse which another program holds is found before any wait.
        if (run_id := run_with(plan_of(request).fingerprint, request.data_dir)) is None or request.force:
            return None
        for note in notes:
            warn(note)
        mark_snapshot(request)
        return skipped(request, run_id)


def check_request(request: RunRequest) -> None:
    """Refuse a slip before anything slow starts."""
    if request.listenable_mv_m is not None and not 0.05 <= request.listenable_mv_m <= 100:
        raise InputError(
            f"the listenable level must be from 0.05 to 100 mV/m, not {request.listenable_mv_m:g}"
        )
    for frequency_khz in request.frequencies_khz:
        if frequency_khz not in range(530, 1701):
            raise InputError(
                f"a frequency must be a whole number from 530 to 1700 kHz, not {frequency_khz!r}"
            )
    scenarios_for(request.scenarios)
    cases_with(request.cases)
    find_sources(request.sources, load_settings(request.data_dir).lms_columns)
