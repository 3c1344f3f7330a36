"""Tab completion for query names, scenario names and call signs."""

import typer

from am_engine.rules.scenario import built_in_names
from am_study import StoredRun, WarehouseError
from daytimer._arguments import data_folder
from warehouse.queries import named_queries


def query_names() -> list[str]:
    return list(named_queries())


def scenario_names() -> list[str]:
    return built_in_names()


def call_signs(context: typer.Context, incomplete: str) -> list[str]:
    """The US call signs in the warehouse, in the letter case typed so far."""
    query = "SELECT DISTINCT call_sign FROM stations WHERE country = 'US' ORDER BY 1"
    try:
        with StoredRun(data_folder(context.params.get("data_dir"))) as run:
            calls = [row["call_sign"] for row in run.rows(query)]
    except WarehouseError:
        return []
    # Call signs come from outside files, so offer only those that have no shell metacharacters.
    return [call.lower() if incomplete.islower() else call for call in calls if call.isalnum()]
