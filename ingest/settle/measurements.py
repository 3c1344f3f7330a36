"""Fits measured conductivities to the operations whose sites they were measured from."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ingest.ledger import Ledger, Row, line_of, reject

# Measurements are taken to hold for a site this near the one that they were made from.
SAME_GROUND_KM = 1.0


def is_on_same_ground(site: Row, other: Row) -> bool:
    """Whether two sites are near enough to share measurements."""
    east_deg = (site["longitude"] - other["longitude"]) * math.cos(math.radians(site["latitude"]))
    return 111.18 * math.hypot(site["latitude"] - other["latitude"], east_deg) <= SAME_GROUND_KM


def _periods(row: Row, operations: list[Row]) -> list[str]:
    """Those at the site of the hours given, or else at the day site."""
    named = [o for o in operations if o["period"] in (row["periods"] or ())]
    sites = named or sorted(operations, key=lambda operation: operation["period"] != "day")[:1]
    return [o["period"] for o in operations if any(is_on_same_ground(o, site) for site in sites)]


def _in_order(stretches: list[Row], ledger: Ledger) -> Iterator[Row]:
    """One radial's stretches, each starting where the last ended unless it says otherwise."""
    reached_km = 0.0
    for row in sorted(stretches, key=lambda stretch: stretch["distance_km"]):
        start_km = reached_km if row["from_km"] is None else row["from_km"]
        if not reached_km <= start_km < row["distance_km"]:
            raise ledger.error_at(
                *line_of(row),
                f"the radial at {row['azimuth_deg']:g}° already has a conductivity out to {reached_km:g} km",
            )
        yield row | {"from_km": start_km}
        reached_km = row["distance_km"]


def fit_measurements(
    operations: Sequence[Row], measurements: Sequence[Row], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """The rows of `measured_conductivity`. Those of a facility that is not there are listed as unused."""
    of_facility, radials, unused = defaultdict(list), defaultdict(list), []
    for operation in operations if measurements else ():
        of_facility[operation["facility_id"]].append(operation)
    for row in measurements:
        if not (own := of_facility[row["facility_id"]]):
            unused.append(reject(row, "measurement not used", f"no source has facility {row['facility_id']}"))
        for period in _periods(row, own):
            radials[row["facility_id"], period, row["azimuth_deg"]].append(
                row | {"period": period, "call_sign": own[0]["call_sign"]}
            )
    warnings = {
        entry.facility_id: f"{ledger.place(entry.source, entry.line)}: not used: {entry.detail}"
        for entry in unused
    }
    fitted = [row for stretches in radials.values() for row in _in_order(stretches, ledger)]
    return fitted, ledger.with_rejects(unused).with_warnings(warnings.values())
