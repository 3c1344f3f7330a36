"""The request for a run, its validation, and the run's outcome."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import Scenario, ScenarioError
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import built_in_names, title_of
from ingest.files import InputError

MAX_WORKERS = 128


def _is_case_file(name_or_file: str) -> bool:
    return name_or_file not in BUILT_IN_CASES and os.path.isfile(name_or_file)  # noqa: PTH113 - never raises


def _is_scenario_file(name_or_file: str) -> bool:
    return name_or_file not in built_in_names() and os.path.isfile(name_or_file)  # noqa: PTH113 - never raises


@dataclass(frozen=True)
class RunRequest:
    """What to read, what to study and where to publish it.

    A request with no sources and no snapshot repeats the last run, and changes only what its other fields specify.

    Attributes
    ----------
    data_dir : Path
        The folder that contains the warehouse, the snapshots and the settings.
    sources : tuple of Path
        Files, zip archives and folders to read, in addition to the snapshot if there is one.
    frequencies_khz : tuple of int
        The channels to study, or every channel if empty. Stations on other channels are still protected.
    scenarios : tuple of str
        Scenario names or TOML files. If empty, the notice's scenarios and the last run's scenarios are studied.
        `current` is always studied.
    snapshot : str, optional
        The ID of a downloaded snapshot to read.
    allow_drop : bool
        Publish even if the station list looks incomplete.
    force : bool
        Study every channel, even if nothing has changed.
    listenable_mv_m : float, optional
        The minimum Class A groundwave field that counts as service, in mV/m. It overrides the settings file.
    dask : str, optional
        The address of a Dask scheduler to run the study on.
    cases : tuple of str
        TOML files of cases to study in addition to the built-in ones. An entry can also be the name of a case, either
        built in or from one of those files, which makes it the primary case instead of `base`.
    workers : int, optional
        The number of worker processes. The default depends on the cores, the free memory and the size of the study.
    replace : bool
        Run even if that discards channels, scenarios, sweeps, cases, user tables or designs from the last run.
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
        """Return a copy with absolute paths, so that it works from any working directory."""
        scenarios = tuple(
            str(Path(scenario).resolve()) if _is_scenario_file(scenario) else scenario
            for scenario in self.scenarios
        )
        sources = tuple(source.resolve() for source in self.sources)
        cases = tuple(str(Path(case).resolve()) if _is_case_file(case) else case for case in self.cases)
        return replace(
            self, data_dir=self.data_dir.resolve(), sources=sources, scenarios=scenarios, cases=cases
        )


@dataclass(frozen=True)
class Outcome:
    """How a run or a refresh ended.

    Attributes
    ----------
    warehouse : Path
        The path of the DuckDB file.
    published : bool
        False if nothing had changed, in which case the last run remains published.
    is_stale : bool
        True if a refresh could not update a source, the site or a watched exhibit.
    """

    warehouse: Path
    published: bool
    is_stale: bool = False


def check_workers(workers: int | None, dask: str | None) -> None:
    if workers is not None and dask:
        raise InputError(
            "--workers applies only to this machine and cannot be combined with --dask; use one or the other"
        )
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"--workers must be a whole number from 1 to {MAX_WORKERS}, not {workers!r}")


def distinct_scenarios(requested: Iterable[tuple[str, Scenario]]) -> list[Scenario]:
    """Remove duplicate scenarios. Raises ScenarioError if two different scenarios share a name or title.

    Each scenario is paired with the name or file that specified it, for use in the error message.
    """
    scenarios: dict[str, Scenario] = {}
    for name_or_file, scenario in requested:
        if scenarios.setdefault(scenario.name, scenario) != scenario:
            raise ScenarioError(f"{name_or_file}: another scenario is already named {scenario.name!r}")
        if len(set(map(title_of, scenarios.values()))) < len(scenarios):
            raise ScenarioError(
                f"{name_or_file}: another scenario already has the title {title_of(scenario)!r}"
            )
    return list(scenarios.values())


def case_names_in(names_or_files: Sequence[str]) -> list[str]:
    """Return the distinct arguments that name a case, as opposed to a case file."""
    return list(dict.fromkeys(argument for argument in names_or_files if not _is_case_file(argument)))
