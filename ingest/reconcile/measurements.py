"""Attaches measured conductivities to the operations at the sites where they were measured."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ingest.ledger import Ledger, Row, line_of, reject

# Measurements are assumed to apply to any site within this distance of the one that they were made from.
SAME_SITE_KM = 1.0


def is_same_measurement_site(site: Row, other: Row) -> bool:
    """Whether two sites are near enough to share measurements."""
    east_deg = (site["longitude"] - other["longitude"]) * math.cos(math.radians(site["latitude"]))
    return 111.18 * math.hypot(site["latitude"] - other["latitude"], east_deg) <= SAME_SITE_KM


def _periods(row: Row, operations: list[Row]) -> list[str]:
    """Return the periods that a measurement applies to: those that share the site of its hours, or else the day site."""
    in_given_hours = [o for o in operations if o["period"] in (row["periods"] or ())]
    sites = in_given_hours or sorted(operations, key=lambda operation: operation["period"] != "day")[:1]
    return [o["period"] for o in operations if any(is_same_measurement_site(o, site) for site in sites)]


def _ordered_segments(segments: list[Row], ledger: Ledger) -> Iterator[Row]:
    """Yield one radial's segments by distance. Each starts where the previous one ended, unless it has a `from_km`."""
    previous_end_km = 0.0
    for row in sorted(segments, key=lambda segment: segment["distance_km"]):
        start_km = previous_end_km if row["from_km"] is None else row["from_km"]
        if not previous_end_km <= start_km < row["distance_km"]:
            raise ledger.error_at(
                *line_of(row),
                f"the radial at {row['azimuth_deg']:g}° already has a conductivity out to {previous_end_km:g} km",
            )
        yield row | {"from_km": start_km}
        previous_end_km = row["distance_km"]


def attach_measurements(
    operations: Sequence[Row], measurements: Sequence[Row], ledger: Ledger
) -> tuple[list[Row], Ledger]:
    """Return the rows of `measured_conductivity`. Measurements for an unknown facility are rejected."""
    by_facility = defaultdict(list)
    radials = defaultdict(list)
    unused = []
    for operation in operations:
        by_facility[operation["facility_id"]].append(operation)
    for row in measurements:
        facility_operations = by_facility[row["facility_id"]]
        if not facility_operations:
            unused.append(reject(row, "measurement not used", f"no source has facility {row['facility_id']}"))
        for period in _periods(row, facility_operations):
            radials[row["facility_id"], period, row["azimuth_deg"]].append(
                row | {"period": period, "call_sign": facility_operations[0]["call_sign"]}
            )
    warnings = {
        entry.facility_id: f"{ledger.place(entry.source, entry.line)}: not used: {entry.detail}"
        for entry in unused
    }
    rows = [row for segments in radials.values() for row in _ordered_segments(segments, ledger)]
    return rows, ledger.with_rejects(unused).with_warnings(warnings.values())
