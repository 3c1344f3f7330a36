"""Migrates a warehouse from any earlier format to the current one, without changing any result."""

import json
import re
from importlib.metadata import version

import duckdb

from data_contracts.catalog import TABLES
from warehouse.layout import FORMAT_VERSION, create_schema, lacks_columns

OUTDATED_WARNING = (
    "An earlier release of daytimer made this run, and some of its results have since been corrected. "
    "Repeat it with `daytimer run` before relying on its figures."
)
# The values that a NULL stands for, in the columns that later formats added.
_IMPLIED_VALUES = """
    UPDATE cases SET only_where_changed = coalesce(only_where_changed, false), leads = coalesce(leads, case_name = 'base');
    UPDATE runs SET is_whole_band = false WHERE is_sample OR frequencies IS NOT NULL;
    UPDATE runs SET is_whole_band = is_whole_band() WHERE run_id = (SELECT max(run_id) FROM runs);
    UPDATE scenarios SET title = scenario WHERE title IS NULL;
    UPDATE scenarios SET sweep = citation[len('sweep ') + 1:] WHERE is_swept AND sweep IS NULL;
    UPDATE scenarios SET position = ranked.position FROM (
        SELECT scenario AS name, row_number() OVER (
            ORDER BY list_position(['current', 'fnprm_2015', 'alt_1', 'alt_2'], scenario), scenario
        ) AS position FROM scenarios WHERE NOT is_swept
    ) AS ranked WHERE scenario = ranked.name AND scenarios.position IS NULL;
    UPDATE augmentations SET augmentation_number = numbered.number FROM (
        SELECT rowid AS id, row_number() OVER (PARTITION BY facility_id, period ORDER BY rowid) AS number FROM augmentations
    ) AS numbered WHERE augmentations.rowid = numbered.id AND augmentation_number IS NULL;
    UPDATE peps SET facility_id = matched.facility_id FROM entry_points AS matched
    WHERE (peps.call_sign, peps.frequency_khz) = (matched.call_sign, matched.frequency_khz)"""
# An option of a stored command, and its value, which may be quoted for a POSIX or Windows shell.
_OPTION = re.compile(r""" --(\w+) ((?:"[^"]*"|'[^']*'|[^\s"'])+)""")
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")


def _latest(connection: duckdb.DuckDBPyConnection, columns: str) -> tuple:
    return connection.execute(f"SELECT {columns} FROM runs ORDER BY run_id DESC LIMIT 1").fetchall()[0]


def needs_migration(connection: duckdb.DuckDBPyConnection) -> bool:
    (stored_format,) = _latest(connection, "format_version")
    return stored_format < FORMAT_VERSION or (stored_format == FORMAT_VERSION and lacks_columns(connection))


def is_by_this_release(connection: duckdb.DuckDBPyConnection) -> bool:
    """Return whether the installed release calculated the latest run. Migration does not affect this."""
    return _latest(connection, "version, format_version") == (version("daytimer"), FORMAT_VERSION)


def _rename_critical_period(connection: duckdb.DuckDBPyConnection) -> None:
    """Formats 1 to 3 called critical hours `critical` in some tables, so joins on `period` dropped those rows."""
    for table in TABLES:
        if "period" in table.column_names:
            connection.execute(f"UPDATE {table.name} SET period = 'critical_hours' WHERE period = 'critical'")


def _store_options(connection: duckdb.DuckDBPyConnection) -> None:
    """Formats 1 to 3 recorded a run's options only as a command line. The next run needs them to repeat it."""
    run_id, command, frequencies = _latest(connection, "run_id, command, frequencies")

    def values(option: str) -> list[str]:
        return [_QUOTED.sub(r"\1\2", value) for name, value in _OPTION.findall(command) if name == option]

    options = {
        "sources": values("source"),
        "frequencies_khz": [int(khz) for khz in frequencies.split(",")] if frequencies else [],
        "scenarios": values("scenario"),
        "cases": values("case"),
        "listenable_mv_m": float(values("listenable")[0]) if values("listenable") else None,
    }
    connection.execute(
        "UPDATE runs SET options = ? WHERE run_id = ? AND options IS NULL", [json.dumps(options), run_id]
    )


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    """Add the tables and columns that the file lacks, and fill in those that can be derived."""
    create_schema(connection)
    _rename_critical_period(connection)
    connection.execute(_IMPLIED_VALUES)
    _store_options(connection)
