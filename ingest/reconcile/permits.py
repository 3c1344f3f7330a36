"""Reconciles construction permits into one per facility."""

from collections.abc import Collection, Sequence

from ingest.ledger import Ledger, Row, reject
from ingest.reconcile.licenses import PRECEDENCE, is_auxiliary, is_deleted, recency


def reconcile_permits(
    permits: Sequence[Row], stations: Sequence[Row], removed_ids: Collection[int], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """Return the rows of `permits`. A permit lasts three years, so only the newest kind of FCC list is used."""
    ranks = {
        name: PRECEDENCE.index(source.kind)
        for name, source in ledger.sources.items()
        if source.kind in PRECEDENCE
    }
    newest = max((rank for rank in ranks.values() if PRECEDENCE[rank] != "station_table"), default=0)
    call_signs = {row["facility_id"]: row["call_sign"] for row in stations}
    chosen: dict[int, Row] = {}
    rejects = []
    for row in sorted(permits, key=lambda row: (ranks[row["source"]], recency(row)), reverse=True):
        facility_id = row["facility_id"]
        if ranks[row["source"]] < newest:
            rejects.append(
                reject(
                    row,
                    "lapsed",
                    "the permit is from an older FCC list, and has since been built or has expired",
                )
            )
        elif facility_id in removed_ids or is_deleted(row) or is_auxiliary(row):
            rejects.append(
                reject(row, "not licensed", "the permit is for a removed, deleted or auxiliary station")
            )
        elif winner := chosen.get(facility_id):
            rejects.append(
                reject(row, "superseded", f"{winner['source']}, line {winner['line']}, is used instead")
            )
        else:
            chosen[facility_id] = row | {"call_sign": call_signs.get(facility_id, row["call_sign"])}
    return [chosen[facility_id] for facility_id in sorted(chosen)], ledger.with_rejects(rejects)
