"""Removes the stations that a user has marked `remove`, and lists them so that exhibits can disclose the removal."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.ledger import Row, reject
from ingest.reconcile.licenses import ReconciledLicenses

_DISCLOSED_COLUMNS = ("facility_id", "call_sign", "frequency_khz", "station_class", "city", "country")


def without_removed(
    reconciled: ReconciledLicenses, removals: Sequence[Row]
) -> tuple[ReconciledLicenses, list[Row]]:
    """Return the licenses without the removed facilities, and the rows of `removed_stations`."""
    stations = {row["facility_id"]: row for row in reconciled.stations}
    ledger = reconciled.ledger
    removed, unused = {}, []
    for row in removals:
        if (station := stations.get(row["facility_id"])) is None:
            unused.append(reject(row, "nothing to remove", f"no source has facility {row['facility_id']}"))
        elif row["call_sign"] not in (None, station["call_sign"]):
            raise ledger.error_at(
                row["source"],
                row["line"],
                f"facility {row['facility_id']} is "
                f"{station['call_sign']}, not {row['call_sign']}; correct the facility ID or the call sign",
            )
        else:
            removed[row["facility_id"]] = row | {name: station[name] for name in _DISCLOSED_COLUMNS}
    removed_operations = [row for row in reconciled.operations if row["facility_id"] in removed]
    ledger = ledger.with_rejects(
        [
            *unused,
            *(
                reject(row, "removed", f"by {removed[row['facility_id']]['source']}")
                for row in removed_operations
            ),
        ]
    ).with_warnings(
        f"{ledger.place(entry.source, entry.line)}: nothing is removed: {entry.detail}" for entry in unused
    )
    kept = replace(
        reconciled,
        stations=[row for row in reconciled.stations if row["facility_id"] not in removed],
        operations=[row for row in reconciled.operations if row["facility_id"] not in removed],
        ledger=ledger,
    )
    return kept, list(removed.values())
