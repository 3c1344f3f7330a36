"""Adding a grid of scenarios to a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from am_study import Run
from am_study.pipeline.request import RunRequest
from daytimer._arguments import data_folder, one_or_many
from exhibits.figures.sweep_plot import plot_sweep
from flows import launch


@dataclass(frozen=True)
class SweepResult:
    """What a sweep added to the warehouse.

    Attributes
    ----------
    name : str
        The sweep's name, as in the column `sweep`.
    results : polars.DataFrame
        Its rows of the view `sweep_results`, one for each scenario.
    plots : list of Path
        The plot of people who gain against people who lose, as PNG and SVG.
    """

    name: str
    results: pl.DataFrame
    plots: list[Path]


def sweep(
    file: Path | str,
    data_dir: Path | str | None = None,
    *,
    sources: Iterable[Path | str] | Path | str = (),
    frequencies_khz: Iterable[int] | int = (),
    case: Path | str | None = None,
    out: Path | str | None = None,
    replace: bool = False,
    workers: int | None = None,
    dask: str | None = None,
) -> SweepResult:
    """Add a grid of scenarios to the last run, and plot gains against losses, as `daytimer sweep` does.

    Parameters
    ----------
    file : path
        A TOML file with a `[grid]` of settings. It replaces any earlier sweep of the same name.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    sources, frequencies_khz : optional
        If either is given, or if there is no warehouse, a run is made first, as `run` would make it.
    case : name or path, optional
        The case to calculate the grid in. By default, the run's primary case.
    out : path, optional
        The folder for the plot. By default, the data folder.
    replace, workers, dask : optional
        As for `run`.

    Returns
    -------
    SweepResult

    Raises
    ------
    ScenarioError
        If the file or the case is wrong, or a name of its scenarios is taken. It also raises whatever `run` raises.
    """
    request = RunRequest(
        data_dir=data_folder(data_dir),
        sources=tuple(map(Path, one_or_many(sources))),
        frequencies_khz=one_or_many(frequencies_khz),
        replace=replace,
        workers=workers,
        dask=dask,
    )
    name = launch.sweep(request, Path(file), str(case) if case else None)
    with Run(request.data_dir) as run:
        results = run.frame("FROM sweep_results WHERE sweep = ? ORDER BY scenario", name)
        return SweepResult(name, results, plot_sweep(run, name, Path(out or request.data_dir)))
