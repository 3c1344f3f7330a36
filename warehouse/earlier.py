"""All that is known of the warehouses of earlier releases. Once brought up to date, one reads as any other."""

import json
from typing import Any

import duckdb

from data_contracts.catalogue import TABLES
from warehouse.layout import FORMAT_VERSION, SQL_FOLDER, lacks_columns, lay_out

HOW_TO_REPEAT = " Repeat it with `daytimer run` before relying on its figures."
_FORMAT_1_WARNING = (
    "The published run came from an earlier daytimer, whose methods differ from today's: it estimated treaty limits, and "
    'worked the base case alone, so there is no range, and "every case" is that one.'
) + HOW_TO_REPEAT
_CORRECTED_WARNING = (
    "The published run came from an earlier daytimer, and some of its results have since been corrected."
) + HOW_TO_REPEAT
JOINED_CAVEAT = (
    "gains are measured from a run by an earlier daytimer, whose methods differ, so run again first"
)
# Format 1 had neither setting, and worked so.
_INTERFERERS = {"counted": "all_listed", "counts_unknown_patterns": False}
# What a NULL stands for, in the columns that came later.
_IMPLIED = """
    UPDATE cases SET only_where_changed = false WHERE only_where_changed IS NULL;
    UPDATE rss_contributions SET left_out_reason = 'exclusion' WHERE NOT included AND left_out_reason IS NULL;
    UPDATE scenarios SET title = scenario WHERE title IS NULL;
    UPDATE cases SET leads = case_name = 'base' WHERE leads IS NULL;
    UPDATE twilight_power AS t SET usable_w = greatest(t.permitted_w, (
        SELECT greatest(n.permitted_w, n.licensed_night_w) AS night_w FROM night_power AS n
        WHERE (n.facility_id, n.scenario) = (t.facility_id, t.scenario) AND night_w >= 1
    )) WHERE t.permitted_w IS NOT NULL"""


def _format(connection: duckdb.DuckDBPyConnection) -> int:
    return int(connection.execute("SELECT arg_max(format_version, run_id) FROM runs").fetchall()[0][0])


def is_out_of_date(connection: duckdb.DuckDBPyConnection) -> bool:
    found = _format(connection)
    return found < FORMAT_VERSION or (found == FORMAT_VERSION and lacks_columns(connection))


def _rename_critical_period(connection: duckdb.DuckDBPyConnection) -> None:
    """Formats 1 to 3 called critical hours `critical` in some tables, so joins on `period` dropped those rows."""
    for table in TABLES:
        if "period" in table.column_names:
            connection.execute(f"UPDATE {table.name} SET period = 'critical_hours' WHERE period = 'critical'")


def bring_up_to_date(connection: duckdb.DuckDBPyConnection) -> None:
    """Give a file today's layout and period names, and the rules and titles of its own release. No figure changes."""
    lay_out(connection)
    _rename_critical_period(connection)
    if connection.execute("FROM rules LIMIT 1").fetchall():
        return
    frozen = json.loads((SQL_FOLDER / "earlier_releases.json").read_text(encoding="utf-8"))
    rules = frozen["format_1_rules" if _format(connection) == 1 else "format_2_rules"]
    connection.execute("INSERT INTO rules BY NAME SELECT unnest(?, recursive := true)", [rules])
    titles = frozen["titles"]
    connection.execute(
        """UPDATE scenarios SET title = $2[list_position($1, scenario)], position = ranked.position
        FROM (
            SELECT scenario AS name, row_number() OVER (ORDER BY list_position($1, scenario), scenario) AS position
            FROM scenarios WHERE NOT is_swept
        ) AS ranked WHERE scenario = ranked.name""",
        [list(titles), list(titles.values())],
    )
    connection.execute(_IMPLIED)


def methods_warning(connection: duckdb.DuckDBPyConnection) -> str:
    """To go before any figure of the run. Empty if it is by today's methods."""
    found = _format(connection)
    if found == 1:
        return _FORMAT_1_WARNING
    return _CORRECTED_WARNING if found < FORMAT_VERSION else ""


def has_own_baselines(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether a scenario is measured from today's rules with its own interferers, and not from `current` itself."""
    return _format(connection) >= 3


def settings_as_worked(stored: str) -> dict[str, Any]:
    """A scenario's stored settings, with those that its release took for granted."""
    settings = json.loads(stored)
    return settings | {"interferers": _INTERFERERS | settings["interferers"]}
