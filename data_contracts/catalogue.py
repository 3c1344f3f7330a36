"""Everything in the warehouse, and the tables that describe its runs."""

from data_contracts.fields import table
from data_contracts.inputs import INPUT_TABLES
from data_contracts.results import RESULT_TABLES

RUNS = table(
    "runs",
    "One row a published run; the other tables show the one with the highest `run_id`",
    "run_id run_at version format_version is_sample command frequencies? caveat?",
    key="run_id",
)

SCENARIOS = table(
    "scenarios",
    "One row a scenario of the latest run",
    "scenario description citation settings",
    key="scenario",
)

TABLES = (*INPUT_TABLES, *RESULT_TABLES, SCENARIOS, RUNS)
