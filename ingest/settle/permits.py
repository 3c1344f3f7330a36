"""Settles construction permits into one a facility."""

from collections.abc import Collection, Sequence

from ingest.ledger import Ledger, Row, reject
from ingest.settle.licences import PRECEDENCE, is_auxiliary, is_deleted, recency


def settle_permits(
    permits: Sequence[Row], stations: Sequence[Row], removed_ids: Collection[int], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """The rows of `permits`. A permit lasts three years, so of the FCC's lists only the newest kind is believed."""
    ranks = {
        name: PRECEDENCE.index(each.kind) for name, each in ledger.sources.items() if each.kind in PRECEDENCE
    }
    newest = max((rank for rank in ranks.values() if PRECEDENCE[rank] != "station_table"), default=0)
    calls, chosen, rejects = {row["facility_id"]: row["call_sign"] for row in stations}, dict[int, Row](), []
    for row in sorted(permits, key=lambda row: (ranks[row["source"]], recency(row)), reverse=True):
        facility_id = row["facility_id"]
        if ranks[row["source"]] < newest:
            rejects.append(reject(row, "lapsed", "a permit of an older FCC list, built or expired since"))
        elif facility_id in removed_ids or is_deleted(row) or is_auxiliary(row):
            rejects.append(
                reject(row, "not licensed", "the permit is for a removed, deleted or auxiliary station")
            )
        elif winner := chosen.get(facility_id):
            rejects.append(
                reject(row, "superseded", f"{winner['source']}, line {winner['line']}, is used instead")
            )
        else:
            chosen[facility_id] = row | {"call_sign": calls.get(facility_id, row["call_sign"])}
    return [chosen[facility_id] for facility_id in sorted(chosen)], ledger.with_rejects(rejects)
