"""Reads which station each FM translator or booster rebroadcasts, from the table `facility` of CDBS or LMS."""

import re

from ingest.readers.common.fcc_tables import Database

REBROADCAST_SERVICES = ("FX", "FB")
_FACILITY_ID = re.compile(r"0*[1-9][0-9]{0,8}")


def read_primary_stations(database: Database) -> dict[int, int]:
    """Return the facility ID of each primary station, keyed by that of its translator or booster.

    The table's rows are accounted for when its AM stations are read, so a row that cannot be used is only skipped.
    """
    is_lms = "service_code" in database.layouts["facility"].columns
    service, primary = ("service_code", "primary_station") if is_lms else ("fac_service", "assoc_facility_id")
    rows = database.read("facility", (service, REBROADCAST_SERVICES)).rows
    return {
        int(row["facility_id"]): int(row[primary]) for row in rows if _FACILITY_ID.fullmatch(row[primary])
    }
