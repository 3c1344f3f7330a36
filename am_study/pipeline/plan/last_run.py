"""Reads what the published run studied, so that the next run can repeat it or keep its results."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import duckdb

from am_engine import Case, Scenario, load_scenario
from am_engine.rules.scenario import built_in_names, titled
from am_study.own_inputs import own_sources
from am_study.run.records import Row, RunInfo
from am_study.run.stored import StoredRun
from am_study.run.stored_rules import Sweep
from warehouse.store import DamagedWarehouseError, is_corruption_error, warehouse_path


@dataclass(frozen=True)
class LastRun:
    """A summary of the published run that remains usable after its connection is closed.

    The connection must be closed before the warehouse is replaced.

    Built-in scenarios and cases have this release's definitions. The user's own have their stored definitions.
    """

    info: RunInfo
    is_by_this_release: bool
    channels_khz: frozenset[int]  # every channel that was studied
    scenarios: list[Scenario]
    cases: tuple[Case, ...]  # the primary case first
    sweeps: list[Sweep]
    sources: list[Row]
    designs: list[Row]  # the scenario and frequency of each

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        every_channel = run.rows("SELECT DISTINCT frequency_khz FROM operations WHERE country = 'US'")
        return cls(
            info=run.info,
            is_by_this_release=run.is_by_this_release,
            channels_khz=frozenset(
                run.info.options.frequencies_khz or (row["frequency_khz"] for row in every_channel)
            ),
            scenarios=[
                titled(load_scenario(scenario.name)) if scenario.name in built_in_names() else scenario
                for scenario in run.scenarios
            ],
            cases=run.cases,
            sweeps=run.sweeps,
            sources=run.rows("SELECT source, kind, sha256 FROM sources ORDER BY source"),
            designs=run.rows("SELECT scenario, frequency_khz FROM night_designs"),
        )

    @property
    def own_tables(self) -> list[Row]:
        """The sources that are the user's own."""
        return own_sources(self.sources, self.info.is_sample)

    @property
    def is_only_the_sample(self) -> bool:
        return self.info.is_sample and not self.own_tables


def last_run(data_dir: Path) -> LastRun | None:
    """Return the published run, or None if there is no warehouse or it is too damaged to read."""
    if not warehouse_path(data_dir).exists():
        return None
    try:
        with StoredRun(data_dir) as run:
            return LastRun.of(run)
    except DamagedWarehouseError:
        return None
    except duckdb.Error as error:
        if is_corruption_error(error):
            return None
        raise
