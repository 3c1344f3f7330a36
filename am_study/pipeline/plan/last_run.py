"""What the published run was asked to study, so that the next run can repeat it or keep its work."""

import json
import re
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import duckdb

from am_engine import Case, Scenario, load_case, load_scenario
from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import built_in_names
from am_study.run.published import published_cases, published_scenarios
from ingest import builtin
from ingest.files import Container
from warehouse.layout import FORMAT_VERSION
from warehouse.own_tables import OWN_KINDS
from warehouse.store import (
    Connection,
    DamagedWarehouseError,
    Row,
    is_damage,
    latest_run,
    open_warehouse,
    rows,
    warehouse_path,
)

# An option of a stored command, and its value as `am_study.output.shell.command_line` quotes it.
_OPTION = re.compile(r""" --(\w+) ((?:"[^"]*"|'[^']*'|[^\s"'])+)""")
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")


@dataclass(frozen=True)
class Sweep:
    """A stored sweep. `case` is None if it was studied in a case file that the warehouse does not hold."""

    name: str
    scenarios: list[Scenario]
    case_name: str
    case: Case | None


@dataclass(frozen=True)
class LastRun:
    """Built-in scenarios and cases have today's definitions, and the user's own have the stored ones."""

    row: Row  # of `runs`
    channels_khz: frozenset[int]  # every channel that was studied
    scenarios: list[Scenario]
    cases: tuple[Case, ...]  # the leading one first
    sweeps: list[Sweep]
    sources: list[Row]
    designs: list[Row]  # the scenario and frequency of each

    @property
    def narrowed_to_khz(self) -> tuple[int, ...]:
        """The channels that were asked for, or none if every channel was studied."""
        return tuple(sorted(self.channels_khz)) if self.row["frequencies"] else ()

    @property
    def own_tables(self) -> list[Row]:
        """The sources that are the user's own. The built-in sample is not, whichever release it came with."""
        sample_sha256 = Container(builtin.SAMPLE).sha256
        return [
            source
            for source in self.sources
            if source["kind"] in OWN_KINDS
            and source["sha256"] != sample_sha256
            and not (self.row["is_sample"] and source["source"] == builtin.SAMPLE.name)
        ]

    @property
    def is_only_the_sample(self) -> bool:
        return self.row["is_sample"] and not self.own_tables

    def given(self, option: str) -> list[str]:
        """The values of one option in the run's command, such as the file names given with `source`."""
        return option_values(self.row["command"], option)


def is_by_this_release(run: Row) -> bool:
    """Whether the installed release made the run with this row of `runs`."""
    return (run["version"], run["format_version"]) == (version("daytimer"), FORMAT_VERSION)


def option_values(command: str, option: str) -> list[str]:
    """The values of one option in a stored command, without their quotes."""
    return [_QUOTED.sub(r"\1\2", value) for name, value in _OPTION.findall(command) if name == option]


def _case_of(swept: Row, cases: tuple[Case, ...]) -> Case | None:
    # The first release had no cases.
    name = swept["case_name"] or cases[0].name
    if name in BUILT_IN_CASES:
        return load_case(name)
    if definition := json.loads(swept["settings_in_case"] or "{}").get("case"):
        return Case.model_validate(definition)
    return next((case for case in cases if case.name == name), None)


def _sweeps(connection: Connection, cases: tuple[Case, ...]) -> list[Sweep]:
    by_name: dict[str, list[Row]] = {}
    for row in rows(connection, "FROM scenarios WHERE is_swept ORDER BY citation, scenario"):
        by_name.setdefault(row["citation"].removeprefix("sweep "), []).append(row)
    return [
        Sweep(
            name,
            [Scenario.model_validate_json(row["settings"]) for row in swept],
            swept[0]["case_name"],
            _case_of(swept[0], cases),
        )
        for name, swept in by_name.items()
    ]


def _read(connection: Connection) -> LastRun:
    run, cases = latest_run(connection), published_cases(connection)
    if run["frequencies"]:
        channels_khz = frozenset(map(int, run["frequencies"].split(",")))
    else:
        found = rows(connection, "SELECT DISTINCT frequency_khz FROM operations WHERE country = 'US'")
        channels_khz = frozenset(row["frequency_khz"] for row in found)
    return LastRun(
        row=run,
        channels_khz=channels_khz,
        scenarios=[
            load_scenario(scenario.name) if scenario.name in built_in_names() else scenario
            for scenario in published_scenarios(connection)
        ],
        cases=cases,
        sweeps=_sweeps(connection, cases),
        sources=rows(connection, "SELECT source, kind, sha256 FROM sources ORDER BY source"),
        designs=rows(connection, "SELECT scenario, frequency_khz FROM night_designs"),
    )


def last_run(data_dir: Path) -> LastRun | None:
    """The published run, or None if there is no warehouse or it is too damaged to say what the run was."""
    if not warehouse_path(data_dir).exists():
        return None
    try:
        with open_warehouse(data_dir) as connection:
            return _read(connection)
    except DamagedWarehouseError:
        return None
    except duckdb.Error as error:
        if is_damage(error):
            return None
        raise
