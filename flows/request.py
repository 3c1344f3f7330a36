"""What a run was asked to do, checked before anything slow starts, and how it ended."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Case, Scenario, ScenarioError, cases_with, load_case, load_scenario
from am_engine.rules.case import BASE, BUILT_IN_CASES, led_by
from am_engine.rules.scenario import built_in_names, title_of
from ingest.files import InputError
from warehouse.shell import command_line

MOST_WORKERS = 128


def _is_case_file(name_or_file: str) -> bool:
    return name_or_file not in BUILT_IN_CASES and os.path.isfile(name_or_file)  # noqa: PTH113 - never raises


@dataclass(frozen=True)
class RunRequest:
    """What to read, what to study and where to publish it.

    Attributes
    ----------
    data_dir : Path
        The folder of the warehouse, the snapshots and the settings.
    sources : tuple of Path
        Files, zips and folders to read, beside the snapshot if there is one.
    frequencies_khz : tuple of int
        The channels to study, or all if empty. Stations on other channels are still protected.
    scenarios : tuple of str
        Built-in names or TOML files, or the notice's scenarios if empty. `current` always runs.
    snapshot : str, optional
        The id of a downloaded snapshot to read.
    allow_drop : bool
        Publish even if many stations, or a Class A, have gone since the last run.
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

    def anchored(self) -> "RunRequest":
        """The same request from any working folder."""
        scenarios = tuple(s if s in built_in_names() else str(Path(s).resolve()) for s in self.scenarios)
        sources = tuple(source.resolve() for source in self.sources)
        cases = tuple(str(Path(c).resolve()) if _is_case_file(c) else c for c in self.cases)
        return replace(
            self, data_dir=self.data_dir.resolve(), sources=sources, scenarios=scenarios, cases=cases
        )

    def command(self) -> str:
        """A command that repeats the run. It names files without their folders, since it ends up in filings."""
        words = ["daytimer", "run", *(["--snapshot", self.snapshot] if self.snapshot else [])]
        for source in self.sources:
            words += ["--source", source.resolve().name]
        for frequency_khz in self.frequencies_khz:
            words += ["--frequency", str(frequency_khz)]
        for scenario in self.scenarios:
            words += ["--scenario", Path(scenario).name]
        for case in self.cases:
            words += ["--case", Path(case).name]
        if self.listenable_mv_m:
            words += ["--listenable", f"{self.listenable_mv_m:g}"]
        return command_line(words)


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
        True when a refresh could not renew a source.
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


def scenarios_for(names_or_files: Sequence[str]) -> list[Scenario]:
    """The scenarios named, or the notice's; `current` always comes first."""
    wanted = ("current", *(names_or_files or DEFAULT_SCENARIOS))
    return distinct_scenarios((each, load_scenario(each)) for each in wanted)


def case_names_in(names_or_files: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(each for each in names_or_files if not _is_case_file(each)))


def cases_for(names_or_files: Sequence[str]) -> tuple[Case, ...]:
    """The built-in cases and those of the files. The first that is given by name leads, or else `base`."""
    cases, names = (
        cases_with([each for each in names_or_files if _is_case_file(each)]),
        case_names_in(names_or_files),
    )
    for name in set(names) - {case.name for case in cases}:
        load_case(name)  # says that there is none
    return led_by(names[0] if names else BASE, cases)
