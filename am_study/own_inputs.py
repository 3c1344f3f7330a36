"""Distinguishes a user's own tables, scenarios and cases from the public records and the built-in data."""

from collections.abc import Iterable, Sequence

from am_engine.rules.case import BUILT_IN_CASES
from am_engine.rules.scenario import built_in_names
from ingest.builtin import SAMPLE
from ingest.files import Container
from warehouse.own_tables import USER_TABLE_KINDS
from warehouse.store import Connection, Row, latest_run, rows


def own_sources(sources: Sequence[Row], is_sample: bool) -> list[Row]:
    """Return the user's own tables among the rows of `sources`. `is_sample` is the run's flag of that name."""
    tables = [source for source in sources if source["kind"] in USER_TABLE_KINDS]
    station_tables = [table for table in tables if table["kind"] == "station_table"]
    sample_hashes = {Container(SAMPLE).sha256}
    if is_sample and len(station_tables) == 1:
        # The run recognized the sample of its own release, which may differ from the one installed now.
        sample_hashes.add(station_tables[0]["sha256"])
    return [table for table in tables if table["sha256"] not in sample_hashes]


def own_rules(scenario_names: Iterable[str], case_names: Iterable[str]) -> list[str]:
    """Describe the user's own scenarios and cases. The loaders do not let these have built-in names."""
    scenarios = [f"the scenario {name}" for name in scenario_names if name not in built_in_names()]
    return scenarios + [f"the case {name}" for name in case_names if name not in BUILT_IN_CASES]


def own_inputs(connection: Connection) -> list[str]:
    """Describe each user-supplied table, scenario, case and sweep that the published run used."""
    sources = rows(connection, "FROM sources ORDER BY source")
    scenarios = rows(connection, "SELECT scenario FROM scenarios WHERE NOT is_swept ORDER BY ALL")
    cases = rows(connection, "SELECT case_name FROM cases ORDER BY ALL")
    sweeps = rows(connection, "SELECT DISTINCT sweep FROM scenarios WHERE is_swept ORDER BY ALL")
    tables = own_sources(sources, latest_run(connection)["is_sample"])
    return [
        *(f"{table['source']} ({USER_TABLE_KINDS[table['kind']]})" for table in tables),
        *own_rules((row["scenario"] for row in scenarios), (row["case_name"] for row in cases)),
        *(f"the sweep {row['sweep']}" for row in sweeps),
    ]
