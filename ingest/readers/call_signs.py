"""Reads the stations' earlier call signs from the CDBS table `call_sign_history`."""

import re
from collections.abc import Sequence

from ingest.files import InputError
from ingest.ledger import Ledger, Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common.fcc_layouts import CALL_SIGN_HISTORY
from ingest.readers.common.fcc_tables import Database

# The table also has placeholders, such as NEW, file numbers, and deleted call signs, which begin with D.
_CALL_SIGN = re.compile(r"([KW][A-Z]{2,3})(?:-AM|\(AM\))?")
_MAX_UNREADABLE_SHARE = 0.01


def _skipped(database: Database, cause: str) -> ParsedInput:
    """No result depends on this table, so a table that cannot be read does not stop a run."""
    name = database.files[CALL_SIGN_HISTORY.table].name
    warning = f"{cause}; continuing without the FCC's former call signs"
    return ParsedInput(Ledger(rows_read={name: 0}, warnings=(warning,)))


def read_call_signs(database: Database, licenses: Sequence[Row]) -> ParsedInput:
    """Read every call sign of the US facilities in `licenses`. The table also covers FM and television."""
    facility_ids = {str(row["facility_id"]) for row in licenses if row["country"] == "US"}
    try:
        table = database.read(CALL_SIGN_HISTORY.table, ("facility_id", facility_ids))
    except InputError as error:
        return _skipped(database, str(error))
    rejects = list(table.ledger.rejects.values())
    if len(rejects) > _MAX_UNREADABLE_SHARE * sum(table.ledger.rows_read.values()):
        file = database.files[CALL_SIGN_HISTORY.table]
        return _skipped(database, f"{file}, line {rejects[0].line}: {rejects[0].detail}")
    rows = [
        row | {"facility_id": int(row["facility_id"]), "former_call_sign": match[1]}
        for row in table.rows
        if (match := _CALL_SIGN.fullmatch(row["callsign"].upper()))
    ]
    return ParsedInput(table.ledger.with_used(rows), call_signs=rows)
