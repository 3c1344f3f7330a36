"""Keeps a user's own tables out of what is published, by hiding them from one connection."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from data_contracts.catalogue import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS
from warehouse.store import Connection, quoted, rows

# By their kind in `sources`: what they hold, and then any tables that they alone fill.
OWN_KINDS: dict[str, tuple[str, ...]] = {
    "station_table": ("stations",),
    "antenna_table": ("antennas",),
    "augmentation_table": ("augmentations",),
    "conductivity_table": ("measured conductivities",),
    "removal_table": ("removed stations",),
    "curve_table": ("critical-hours curves", "critical_curves"),
    "pep_table": ("Primary Entry Points", "peps", "entry_points"),
    "monitor_table": ("monitoring points", "monitors"),
}
# Station tables that hold only the FCC's public record. Nothing but a hash shows that no row was edited.
PUBLIC_SHA256 = {
    "03c6bbbe10a1b7853a643a6e0ce3202e2bed0bc36a17062c46092f2701ac4252": "the built-in sample",
    "58c35dd1e1977aa765c112bab492cc8526cbb606b9e61080b1daf40bd69ec9cd": "the same, with Windows line ends",
    "1ad5fa2795254ac104232fd1b9d01e0e0054162f4fb0247a1f1d49c2e6b92d00": "the foreign list of August 2026",
}
# Of a station in a user's table, what no result needs in order to be read.
BLANKED_IN_STATIONS = ("city", "licensee", "latitude", "longitude")
_SOURCE_OPTION = r"""--source (?:"[^"]*"|'[^']*'|\S)+"""


@dataclass(frozen=True)
class Withheld:
    """What is left out, in words; and the facilities whose station row, or whose antenna, is the user's."""

    parts: tuple[str, ...] = ()
    has_tables: bool = False
    stations: frozenset[int] = frozenset()
    antennas: frozenset[int] = frozenset()

    @property
    def note(self) -> str:
        """For the publisher."""
        how = "To include it all, give --with-own-tables, or set with_own_tables under [site]."
        return f"{self.public_note} {how}" if self.parts else ""

    @property
    def public_note(self) -> str:
        if not self.parts:
            return ""
        said = [f"Left out: {'; and '.join(self.parts)}."]
        if self.has_tables:
            said.append(
                "The results still rest on those tables, and may show much of them, such as an array's pattern."
            )
        if self.stations:
            said.append(
                "A station from such a table keeps its call sign, frequency, class, state and powers."
            )
        return " ".join(said)


def _is_among(column: str, values: Iterable[object]) -> str:
    return f"coalesce({column}::VARCHAR IN [{', '.join(map(quoted, values))}]::VARCHAR[], false)"


def _ids(connection: Connection, table: str, own: Iterable[str]) -> frozenset[int]:
    found = rows(connection, f"SELECT facility_id FROM {table} WHERE {_is_among('source', own)}")
    return frozenset(row["facility_id"] for row in found)


def _runs_in_doubt(connection: Connection, has_own: bool) -> list[int]:
    """Only the latest run's sources are stored, so any earlier one that was given files may have had a user's own."""
    *earlier, latest = rows(connection, "SELECT run_id, command FROM runs ORDER BY run_id")
    return [run["run_id"] for run in earlier if "--source" in run["command"]] + [latest["run_id"]] * has_own


def _is_in_doubt(runs: Sequence[int]) -> str:
    """A change holds a value of its own run, and one of the run before."""
    return _is_among("run_id", [run_id + step for run_id in runs for step in (0, 1)])


def _public_part(
    table: Table, own: Mapping[str, str], stations: Iterable[int], runs: Sequence[int]
) -> str | None:
    """A query for what may be published of a table, or None if that is all. `own` holds kinds by source."""
    names, is_own = table.column_names, _is_among("source", own)
    hidden, columns = "", {}
    if table.name in ("sources", "stations"):
        # A file's name may be a client's.
        number = f"list_position([{', '.join(map(quoted, own))}]::VARCHAR[], source)"
        columns["source"] = f"if({is_own}, 'own table ' || {number} || ' (left out)', source)"
    elif table.name == "rejected_records":
        # The FCC's rows that a user's table overrode or removed would name it.
        hidden = f"{is_own} OR {_is_among('detail', [f'by {source}' for source in own])}"
    elif "source" in names:
        hidden = is_own
    elif any(table.name in OWN_KINDS[kind][1:] for kind in own.values()):
        hidden = "true"
    elif table.name in ("change_history", "changes"):
        hidden = _is_in_doubt(runs)
    elif table.name == "runs":
        unnamed = f"regexp_replace(command, {quoted(_SOURCE_OPTION)}, '--source FILE', 'g')"
        columns["command"] = f"if({_is_among('run_id', runs)}, {unnamed}, command)"
    if "city" in names and "facility_id" in names:
        for name in set(BLANKED_IN_STATIONS) & set(names):
            columns[name] = f"if({_is_among('facility_id', stations)}, NULL, {name})"
    if not (hidden or columns):
        return None
    picked = ", ".join(f'{columns[name]} AS "{name}"' if name in columns else f'"{name}"' for name in names)
    return f"SELECT {picked} FROM daytimer.main.{table.name} WHERE NOT ({hidden or 'false'})"


def withhold(connection: Connection) -> Withheld:
    """From now on this connection sees the warehouse without the user's own tables. The file is not changed."""
    own = {
        row["source"]: row["kind"]
        for row in rows(connection, "FROM sources ORDER BY source")
        if row["kind"] in OWN_KINDS and row["sha256"] not in PUBLIC_SHA256
    }
    if not (runs := _runs_in_doubt(connection, bool(own))):
        return Withheld()
    parts = []
    if kinds := [words for kind, (words, *_) in OWN_KINDS.items() if kind in own.values()]:
        parts.append(
            f"the publisher's own tables of {', '.join(kinds)}, with their file names and rejected rows"
        )
    if rows(connection, f"FROM change_history WHERE {_is_in_doubt(runs)} LIMIT 1"):
        parts.append("the changes to and from any run that may have read own tables")
    withheld = Withheld(
        tuple(parts), bool(own), _ids(connection, "stations", own), _ids(connection, "antennas", own)
    )
    # Temporary tables come first by name. The views are worked out before anything that they read is hidden.
    for table in (*VIEWS, *TABLES):
        query = _public_part(table, own, withheld.stations, runs)
        if query or table in VIEWS:
            connection.execute(
                f"CREATE TEMP TABLE {table.name} AS {query or f'FROM daytimer.main.{table.name}'}"
            )
    return withheld
