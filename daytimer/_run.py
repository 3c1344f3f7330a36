"""Running a study."""

from collections.abc import Iterable
from pathlib import Path

from am_engine import load_case
from am_study.pipeline.request import Outcome, RunRequest, case_names_in
from daytimer._arguments import data_folder, one_or_many
from flows import launch


def _primary_case_options(case: Path | str | None) -> tuple[str, ...]:
    """Return the entries of `RunRequest.cases` that make a case primary: its name, and its file if it has one."""
    if not case:
        return ()
    if case_names_in([str(case)]):
        return (str(case),)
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

    Progress and warnings go to standard error. If the run fails, the last warehouse is unchanged. Without `sources` or
    `snapshot`, the last run is repeated, with any changes that the other arguments ask for.

    Parameters
    ----------
    sources : paths, optional
        Files, zips or folders of station data. By default the last run's data, or in an empty folder the
        built-in sample.
    data_dir : path, optional
        The folder to publish in. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    frequencies_khz : ints, optional
        Study only these channels. Stations on other channels are still protected.
    scenarios : names or paths, optional
        Built-in names or TOML files; by default the notice's and the last run's. `current` always runs.
    cases : paths, optional
        TOML files of cases, to calculate in addition to the built-in ones.
    snapshot : str, optional
        The ID of a downloaded snapshot to read, in addition to any sources.
    listenable_mv_m : float, optional
        The weakest Class A groundwave that counts as service, from 0.05 to 100 mV/m. The default is the setting, or 0.5.
    allow_drop : bool
        Publish even if the station list looks incomplete.
    force : bool
        Study every channel again, even if nothing has changed.
    dask : str, optional
        The scheduler's address, to study on a Dask cluster.
    case : name or path, optional
        The primary case, in place of `base`. The detail tables, the exhibits and the site use the primary case.
    add : names or paths, optional
        Scenarios to add to the published run, which keeps its other results. Only `data_dir`, `workers` and `dask` can be
        combined with it.
    workers : int, optional
        The number of worker processes. The default is one for each core, as far as free memory allows.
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
        If a scenario, a case or `daytimer.toml` is invalid.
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
        cases=(*_primary_case_options(case), *map(str, one_or_many(cases))),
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
