"""Takes out of the study the stations that a user has marked `remove`, and keeps the list for exhibits to disclose."""

from collections.abc import Sequence
from dataclasses import replace

from ingest.ledger import Row, reject
from ingest.settle.licences import Settled

_SHOWN = ("facility_id", "call_sign", "frequency_khz", "station_class", "city", "country")


def without_removed(settled: Settled, removals: Sequence[Row]) -> tuple[Settled, list[Row]]:
    """What is settled, less these facilities; and the rows of `removed_stations`."""
    stations, ledger = {row["facility_id"]: row for row in settled.stations}, settled.ledger
    removed, unused = {}, []
    for row in removals:
        if (station := stations.get(row["facility_id"])) is None:
            unused.append(reject(row, "nothing to remove", f"no source has facility {row['facility_id']}"))
        elif row["call_sign"] not in (None, station["call_sign"]):
            raise ledger.error_at(
                row["source"],
                row["line"],
                f"facility {row['facility_id']} is "
                f"{station['call_sign']}, and not {row['call_sign']}; nothing is removed",
            )
        else:
            removed[row["facility_id"]] = row | {name: station[name] for name in _SHOWN}
    gone = [row for row in settled.operations if row["facility_id"] in removed]
    ledger = ledger.with_rejects(
        [*unused, *(reject(row, "removed", f"by {removed[row['facility_id']]['source']}") for row in gone)]
    ).with_warnings(
        f"{ledger.place(entry.source, entry.line)}: nothing is removed: {entry.detail}" for entry in unused
    )
    kept = replace(
        settled,
        stations=[row for row in settled.stations if row["facility_id"] not in removed],
        operations=[row for row in settled.operations if row["facility_id"] not in removed],
        ledger=ledger,
    )
    return kept, list(removed.values())
