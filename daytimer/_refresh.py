"""Downloading the FCC's data, and running a study on it."""

from collections.abc import Iterable
from pathlib import Path

from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.request import Outcome, RunRequest
from daytimer._arguments import data_folder, one_or_many
from flows import launch


def refresh(
    data_dir: Path | str | None = None,
    *,
    sources: Iterable[Path | str] | Path | str = (),
    frequencies_khz: Iterable[int] | int = (),
    scenarios: Iterable[Path | str] | Path | str = (),
    cases: Iterable[Path | str] | Path | str = (),
    stations: Iterable[str | int] | str | int = (),
    only: Iterable[str] | str = (),
    minutes: float | None = None,
    allow_drop: bool = False,
    force: bool = False,
    replace: bool = False,
    workers: int | None = None,
    dask: str | None = None,
) -> Outcome:
    """Download a snapshot, run on it, and renew the site and the watched exhibits, as `daytimer refresh` does.

    The addresses and limits come from `daytimer.toml` in the data folder.

    Parameters
    ----------
    data_dir : path, optional
        The folder to publish in. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    sources : paths, optional
        Your own files, to read in addition to the download.
    frequencies_khz, scenarios, cases, allow_drop, force, replace, workers, dask : optional
        As for `run`. The last run's scenarios, cases and sweeps are kept unless `replace` is true.
    stations : call signs or facility IDs, optional
        Fetch only the station pages that affect these stations' results, as `--for` does.
    only : names, optional
        Use only these sources, such as `am_query`.
    minutes : float, optional
        The longest time to spend fetching station pages. The default is the setting, or 240.

    Returns
    -------
    Outcome
        Check `is_stale`. It is true when the command would exit with status 3: the run was published, but a source,
        the site or an exhibit could not be renewed.

    Raises
    ------
    InputError
        If no station data could be downloaded and there is no earlier copy. It also raises whatever `run` raises.
    """
    request = RunRequest(
        data_dir=data_folder(data_dir),
        sources=tuple(map(Path, one_or_many(sources))),
        frequencies_khz=one_or_many(frequencies_khz),
        scenarios=tuple(map(str, one_or_many(scenarios))),
        cases=tuple(map(str, one_or_many(cases))),
        allow_drop=allow_drop,
        force=force,
        replace=replace,
        workers=workers,
        dask=dask,
    )
    return launch.refresh(
        request, RefreshScope(one_or_many(only), tuple(map(str, one_or_many(stations))), minutes)
    )
