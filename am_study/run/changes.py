"""What a proposal changes for a station. Every report, exhibit and page takes a station's figures from these records."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, fields

from am_study.run.stored import SCENARIO_ORDER, StoredRun


@dataclass(frozen=True)
class StationChange:
    """A row of `answers.station_changes`, which the data dictionary describes.

    The figures are for the primary case, with every station that gains power using its gain, including this one.
    """

    facility_id: int
    call_sign: str
    scenario: str
    period: str
    antenna_known: bool
    licensed_w: float | None
    allowed_today_w: float | None
    allowed_w: float | None
    gains: bool
    together_w: float | None
    lowest_w: float | None
    highest_w: float | None
    gains_in_every_case: bool | None
    gains_by_class_a_alone: bool | None
    limited_by_facility_id: int | None
    limited_by_call_sign: str | None
    binding_rule: str | None
    limited_today_by_facility_id: int | None
    limited_today_by_call_sign: str | None
    people_served_today: int | None
    people_gained: int | None
    people_lost: int | None
    reaches_community: bool | None
    skywave_listeners_today: int | None
    skywave_listeners_lost: int | None
    presunrise_months_cut: int | None
    basis: str | None
    caveat: str | None


# One station's changes, by scenario and period.
StationChanges = dict[tuple[str, str], StationChange]


def station_changes(run: StoredRun, facility_ids: Collection[int]) -> dict[int, StationChanges]:
    """Return the changes of each station that was studied, in the order of the proposals."""
    query = f"""SELECT {", ".join(field.name for field in fields(StationChange))} FROM answers.station_changes
        WHERE facility_id IN (SELECT unnest(?::BIGINT[])) ORDER BY facility_id, {SCENARIO_ORDER}, period"""
    changes: dict[int, StationChanges] = defaultdict(dict)
    for row in run.rows(query, list(facility_ids)):
        changes[row["facility_id"]][row["scenario"], row["period"]] = StationChange(**row)
    return dict(changes)
