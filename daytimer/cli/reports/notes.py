"""The notes that follow a query's result, or the files of an exhibit, a site or an export."""

from collections.abc import Sequence
from pathlib import Path

from am_study import Run, StoredRun
from am_study.run.user_sql import SqlResult, caveats_on
from data_contracts.schema import Table
from exhibits.text.caveats import FIGURE_SPECIFIC_CODES
from exhibits.text.run_words import RunWords
from warehouse.migration import OUTDATED_WARNING

# A result with one of these columns is by station or channel, so it is the same when fewer channels are studied.
_KEY_COLUMNS = {"facility_id", "call_sign", "frequency_khz"}


def _is_outdated(data_dir: Path) -> bool:
    with StoredRun(data_dir) as run:
        return not run.is_by_this_release


def query_notes(data_dir: Path, tables: Sequence[Table], result: SqlResult, is_on_screen: bool) -> list[str]:
    """The notes that apply to the tables that a query read, except those that its `caveat` column already shows."""
    if not tables:
        return []
    if _is_outdated(data_dir):
        return [OUTDATED_WARNING]
    with Run(data_dir) as run:
        words, cells = RunWords(run), set()
        if is_on_screen and "caveat" in result.columns:
            cells = {str(row[result.columns.index("caveat")]) for row in result.rows}
        shown = {caveat for cell in cells for caveat in run.caveats_in(cell)}
        notes = [caveat.text for caveat in caveats_on(run, tables) if caveat not in shown]
        if run.info.frequencies and not _KEY_COLUMNS & set(result.columns):
            notes.append(f"only these frequencies were studied: {run.info.frequencies} kHz")
        warnings = [
            "" if all("case_name" in table.column_names for table in tables) else words.primary_case_note,
            words.baseline_warning if any("scenario" in table.column_names for table in tables) else "",
        ]
    return [*filter(None, warnings), *(f"Note: {note}." for note in notes)]


def filing_notes(data_dir: Path) -> list[str]:
    """The notes that could make a document unfit to file. The document itself has the rest."""
    if _is_outdated(data_dir):
        return [OUTDATED_WARNING]
    with Run(data_dir) as run:
        notes = (
            f"Note: {caveat.text}." for caveat in run.caveats if caveat.code not in FIGURE_SPECIFIC_CODES
        )
        return [*RunWords(run).warnings, *notes]
