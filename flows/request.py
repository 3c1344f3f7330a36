"""What a run was asked to do, checked before anything slow starts, and how it ended."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Scenario, ScenarioError, load_scenario
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import built_in_names, title_of
from warehouse.shell import command_line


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
        TOML files of cases, to work beside the built-in ones.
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

    def anchored(self) -> "RunRequest":
        """The same request from any working folder."""
        scenarios = tuple(s if s in built_in_names() else str(Path(s).resolve()) for s in self.scenarios)
        sources = tuple(source.resolve() for source in self.sources)
        cases = tuple(c if c in BUILT_IN_CASES else str(Path(c).resolve()) for c in self.cases)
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
            words += ["--scenario", scenario if scenario in built_in_names() else Path(scenario).name]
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


def scenarios_for(names_or_files: Sequence[str]) -> list[Scenario]:
    """The scenarios named, or the notice's; `current` always comes first."""
    scenarios: dict[str, Scenario] = {}
    for name_or_file in ("current", *(names_or_files or DEFAULT_SCENARIOS)):
        scenario = load_scenario(name_or_file)
        if scenarios.setdefault(scenario.name, scenario) != scenario:
            raise ScenarioError(f"{name_or_file}: another scenario is already named {scenario.name!r}")
        if len(set(map(title_of, scenarios.values()))) < len(scenarios):
            raise ScenarioError(
                f"{name_or_file}: another scenario already has the title {title_of(scenario)!r}"
            )
    return list(scenarios.values())
