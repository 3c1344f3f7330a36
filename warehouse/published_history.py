"""Limits the history tables to the runs that used none of the user's own tables, scenarios or cases."""

from collections.abc import Sequence

from warehouse.store import Connection, rows

_PUBLIC_FORMER_CALL_SIGNS = """CREATE TEMP TABLE former_call_signs AS FROM daytimer.main.former_call_signs AS former
    WHERE known_from <> 'history' OR EXISTS (
        FROM change_history WHERE facility_id = former.facility_id AND upper(old_value) = former_call_sign
    )"""


def hide_error_messages(connection: Connection) -> None:
    """Hide the causes of failed runs from this connection, because they can name the user's files and servers."""
    connection.execute(
        """CREATE OR REPLACE TEMP TABLE failed_runs AS
        SELECT * REPLACE (NULL::VARCHAR AS error_message) FROM daytimer.main.failed_runs"""
    )


def limit_to_public_history(connection: Connection, built_in_scenarios: Sequence[str]) -> bool:
    """Hide the rest of the history from this connection, and return whether any row was hidden.

    The caller must have checked that the latest run is public. The warehouse file does not change.
    """
    *earlier, latest = rows(connection, "FROM runs ORDER BY run_id")
    # A run from an earlier release did not record this, so it is not known to be public.
    run_ids = [run["run_id"] for run in earlier if run["has_own_inputs"] is False] + [latest["run_id"]]
    is_public_run = f"run_id IN ({', '.join(map(str, run_ids))})"
    # A sweep is added to a run without changing its row in `runs`, so the scenario is checked too.
    is_public_row = f"{is_public_run} AND (scenario IS NULL OR list_contains($scenarios, scenario))"
    # A change holds one value from its own run and one from the run before.
    is_public_change = f"{is_public_row} AND run_id - 1 IN ({', '.join(map(str, run_ids))})"
    conditions = {
        "changes": is_public_change,
        "change_history": is_public_change,
        "run_headlines": is_public_row,
        "validation_results": is_public_run,
        "runs": is_public_run,
    }
    has_hidden_rows = False
    for table, condition in conditions.items():
        parameters = {"scenarios": list(built_in_scenarios)} if "$scenarios" in condition else {}
        stored = f"daytimer.main.{table}"
        if connection.execute(f"FROM {stored} WHERE NOT ({condition}) LIMIT 1", parameters).fetchall():
            # A temporary table takes precedence over a stored table or view of the same name.
            connection.execute(f"CREATE TEMP TABLE {table} AS FROM {stored} WHERE {condition}", parameters)
            has_hidden_rows = True
    if has_hidden_rows:
        connection.execute(_PUBLIC_FORMER_CALL_SIGNS)
    return has_hidden_rows
