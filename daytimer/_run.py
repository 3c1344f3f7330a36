"""Running a study."""

from collections.abc import Iterable
from pathlib import Path

from am_engine import load_case
from am_study.pipeline.request import Outcome, RunRequest, case_names_in
from daytimer._arguments import data_folder, one_or_many
from flows import launch


def _leading(case: Path | str | None) -> tuple[str, ...]:
    """A case's name makes it lead, and a file must be read too."""
    if case is None or case_names_in([str(case)]):
        return (str(case),) if case else ()
    return load_case(case).name, str(case)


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
    case: Path | str | None = None,
    add: Iterable[Path | str] | Path | str = (),
    workers: int | None = None,
    replace: bool = False,
) -> Outcome:
    """Read, validate and study the stations, and publish the warehouse. Nothing is downloaded.

    Progress and warnings go to standard error. If the run fails, the last warehouse stands. Without `sources` or
    `snapshot`, the last run is repeated, with any changes that the other arguments ask for.

    Parameters
    ----------
    sources : paths, optional
        Files, zips or folders of station data. By default the last run's data, or in an empty folder the
        built-in sample.
    data_dir : path, optional
        The folder to publish in: by default `DAYTIMER_DATA`, or else `data`.
    frequencies_khz : ints, optional
        Study only these channels. Every station stays protected.
    scenarios : names or paths, optional
        Built-in names or TOML files; by default the notice's and the last run's. `current` always runs.
    cases : paths, optional
        TOML files of cases, to work beside the built-in ones.
    snapshot : str, optional
        The id of a downloaded snapshot to read, beside any sources.
    listenable_mv_m : float, optional
        The least Class A groundwave counted as service, from 0.05 to 100 mV/m; 0.5 unless the settings say otherwise.
    allow_drop : bool
        Publish even if the station list looks incomplete.
    force : bool
        Study every channel afresh, even if nothing has changed.
    dask : str, optional
        The scheduler's address, to study on a Dask cluster.
    case : name or path, optional
        The case that leads, in place of `base`: it gets the full working, and exhibits and the site show it.
    add : names or paths, optional
        Scenarios to add to the published run, which keeps all that it holds. Only `data_dir`, `workers` and `dask` go
        with it.
    workers : int, optional
        The number of processes to study in, if not as many as suit this machine.
    replace : bool
        Run even if that drops channels, scenarios, sweeps, cases, own tables or designs of the last run.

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
        If the run would drop part of the last one without `replace`, the station list looks incomplete, another run
        is in progress, or the folder cannot be written.
    WorkerError
        If worker processes or the Dask cluster fail.
    """
    request = RunRequest(
        data_dir=data_folder(data_dir),
        sources=tuple(map(Path, one_or_many(sources))),
        frequencies_khz=one_or_many(frequencies_khz),
        scenarios=tuple(map(str, one_or_many(scenarios))),
        cases=(*_leading(case), *map(str, one_or_many(cases))),
        snapshot=snapshot,
        listenable_mv_m=listenable_mv_m,
        allow_drop=allow_drop,
        force=force,
        dask=dask,
        workers=workers,
        replace=replace,
    )
    if added := tuple(map(str, one_or_many(add))):
        return launch.add(request, added)
    return launch.run(request)
