"""The notes that follow a query's result, or an exhibit's files."""

import re
from collections.abc import Iterable

from am_study.caveats import NO_STATUS_CAVEAT, TOWNS_CAVEAT
from data_contracts.catalogue import TABLES
from data_contracts.views import VIEWS
from exhibits.text.caveats import OF_SOME_FIGURES
from exhibits.text.run_words import RunWords
from warehouse.earlier import methods_warning
from warehouse.store import Connection, latest_run

# What a study found, as against what was read or set. The listenable levels depend on no station.
_RESULTS = {
    table.name: table.column_names
    for table in (*TABLES, *VIEWS)
    if "caveat" in table.column_names and table.name != "runs" and not table.name.startswith("listenable")
}
_DAYLIGHT, _PEOPLE = re.compile("day_|critical_"), re.compile("population|people_before|listeners|_any_")


def query_notes(
    connection: Connection, query: str, columns: Iterable[str], said: Iterable[object]
) -> list[str]:
    """Only those that bear on the tables that the query names, and that its `caveat` column has not `said`."""
    named = set(re.findall(r"\w+", query.lower()))
    if not (tables := named & _RESULTS.keys()):
        return []
    words, frequencies = RunWords.of(connection), latest_run(connection)["frequencies"]
    bears = {
        NO_STATUS_CAVEAT: not all(map(_DAYLIGHT.match, tables)),
        TOWNS_CAVEAT: any(_PEOPLE.search(column) for table in tables for column in _RESULTS[table]),
    }
    shown = {note for cell in set(map(str, said)) for note in cell.split("; ")}
    notes = [note for note in words.run_caveats if note not in shown and bears.get(note, True)]
    # A station's own rows are the same in a narrowed run; a total is not.
    if frequencies and not {"facility_id", "call_sign", "frequency_khz"} & set(columns):
        notes.append(f"only these frequencies were studied: {frequencies} kHz")
    warnings = [
        methods_warning(connection),
        "" if all("case_name" in _RESULTS[table] for table in tables) else words.lead_note,
        words.baseline_warning if any("scenario" in _RESULTS[table] for table in tables) else "",
    ]
    return [*filter(None, warnings), *(f"Note: {note}." for note in notes)]


def filing_notes(connection: Connection) -> list[str]:
    """What makes an exhibit unfit to file as it stands. The exhibit itself has the rest."""
    words = RunWords.of(connection)
    return [*words.warnings, *(f"Note: {note}." for note in words.run_caveats if note not in OF_SOME_FIGURES)]
