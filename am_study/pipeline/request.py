"""What a run was asked to do, checked before anything slow starts, and how it ended."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import Scenario, ScenarioError
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import built_in_names, title_of
from ingest.files import InputError

MOST_WORKERS = 128


def _is_case_file(name_or_file: str) -> bool:
    return name_or_file not in BUILT_IN_CASES and os.path.isfile(name_or_file)  # noqa: PTH113 - never raises


def _is_scenario_file(name_or_file: str) -> bool:
    return name_or_file not in built_in_names() and os.path.isfile(name_or_file)  # noqa: PTH113 - never raises


@dataclass(frozen=True)
class RunRequest:
    """What to read, what to study and where to publish it.

    A request with no sources and no snapshot repeats the last run, and changes only what its other fields name.

    Attributes
    ----------
    data_dir : Path
        The folder of the warehouse, the snapshots and the settings.
    sources : tuple of Path
        Files, zips and folders to read, beside the snapshot if there is one.
    frequencies_khz : tuple of int
        The channels to study, or all if empty. Stations on other channels are still protected.
    scenarios : tuple of str
        Names or TOML files. If empty, the notice's scenarios and the last run's. `current` always runs.
    snapshot : str, optional
        The id of a downloaded snapshot to read.
    allow_drop : bool
        Publish even if the station list looks incomplete.
    force : bool
        Study every channel, even if nothing has changed.
    listenable_mv_m : float, optional
        The least Class A groundwave counted as service, in place of the settings'. [mV/m]
    dask : str, optional
        The address of a Dask scheduler to study on.
    cases : tuple of str
        TOML files of cases, to work beside the built-in ones; and the name of any case, built in or from one of those
        files, that is to lead in place of `base`.
    workers : int, optional
        The number of processes to study in. By default it is chosen from the cores, the free memory and the work.
    replace : bool
        Run even if that drops channels, scenarios, sweeps, cases, own tables or designs of the last run.
    """

    data_dir: Path = Path("data")
    sources: tuple[Path, ...] = ()
    frequencies_khz: tuple[int, ...] = ()
    scenarios: tuple[str, ...] = ()
    snapshot: str | None = None
    allow_drop: bool = False
    force: bool = False
    listenable_mv_m: float | None = None
    dask: str | None = None
    cases: tuple[str, ...] = ()
    workers: int | None = None
    replace: bool = False

    def anchored(self) -> "RunRequest":
        """The same request from any working folder."""
        scenarios = tuple(str(Path(s).resolve()) if _is_scenario_file(s) else s for s in self.scenarios)
        sources = tuple(source.resolve() for source in self.sources)
        cases = tuple(str(Path(c).resolve()) if _is_case_file(c) else c for c in self.cases)
        return replace(
            self, data_dir=self.data_dir.resolve(), sources=sources, scenarios=scenarios, cases=cases
        )


@dataclass(frozen=True)
class Outcome:
    """How a run or a refresh ended.

    Attributes
    ----------
    warehouse : Path
        The DuckDB file.
    published : bool
        False when nothing had changed, so that the last run stands.
    is_stale : bool
        True when a refresh could not renew a source, the site or a watched exhibit.
    """

    warehouse: Path
    published: bool
    is_stale: bool = False


def check_workers(workers: int | None, dask: str | None) -> None:
    if workers is not None and dask:
        raise InputError(
            "--workers is for this machine, and a Dask cluster has its own; give one or the other"
        )
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
        raise InputError(f"--workers must be a whole number from 1 to {MOST_WORKERS}, not {workers!r}")


def distinct_scenarios(given: Iterable[tuple[str, Scenario]]) -> list[Scenario]:
    """Each once. It comes with the name or file that gave it, for the error if its name or title is taken."""
    scenarios: dict[str, Scenario] = {}
    for name_or_file, scenario in given:
        if scenarios.setdefault(scenario.name, scenario) != scenario:
            raise ScenarioError(f"{name_or_file}: another scenario is already named {scenario.name!r}")
        if len(set(map(title_of, scenarios.values()))) < len(scenarios):
            raise ScenarioError(
                f"{name_or_file}: another scenario already has the title {title_of(scenario)!r}"
            )
    return list(scenarios.values())


def case_names_in(names_or_files: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(each for each in names_or_files if not _is_case_file(each)))
