"""What an operator sees of a run in Prefect's UI. Tables, so that outside text stays text."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import flows.prefect_defaults  # noqa: F401

import polars as pl
from prefect.artifacts import create_table_artifact

from data_contracts.schema import ContractError
from ingest.files import InputError
from warehouse.store import WarehouseError, latest_run, open_warehouse, rows

_HEADLINE = """SELECT scenario, count(*) FILTER (gains AND is_daytimer) AS "daytimers that gain",
        count(*) FILTER (gains) AS "stations that gain", gain_any_primary AS "people who gain a primary service",
        lose_any_primary AS "people who lose one", lose_any_secondary AS "people who lose a skywave service"
    FROM night_gains JOIN net_service USING (scenario) WHERE level = 'nation' GROUP BY ALL ORDER BY scenario"""


def show_headline(data_dir: Path) -> None:
    with open_warehouse(data_dir) as connection:
        found, run = rows(connection, _HEADLINE), latest_run(connection)
    notes = [
        f"Run {run['run_id']}, at night, in the case {run['leading_case']}",
        run["frequencies"] and f"only {run['frequencies']} kHz",
    ]
    if found:
        create_table_artifact(found, "daytimer-headline", "; ".join(filter(None, [*notes, run["caveat"]])))


def show_rejected_rows(rejected: pl.DataFrame) -> None:
    failed = rejected.group_by("source", "reason", maintain_order=True).agg(
        rows=pl.len(), first_line=pl.col("line").first(), example=pl.col("detail").first()
    )
    if failed.height:
        create_table_artifact(
            failed.to_dicts(), "daytimer-rejected-rows", "Rows that failed a check, and were left out"
        )


@contextmanager
def showing_failed_checks() -> Iterator[None]:
    try:
        yield
    except (ContractError, InputError, WarehouseError) as error:
        create_table_artifact([{"failed": str(error)}], "daytimer-failed-checks", "Why nothing was published")
        raise
