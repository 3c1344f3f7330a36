"""Who counts in an RSS. No rule says, and the FCC's list holds objected, proposed and long-dead notifications."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import NEIGHBOURS, STATUSES_NOT_ACCEPTED
from am_engine.rules.scenario import Interferers
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared


class LeftOut(IntEnum):
    """Why a signal is not in an RSS."""

    counted = 0
    exclusion = 1
    unknown_pattern = 2
    class_d = 3
    duplicate = 4
    foreign_adjacent = 5
    country = 6
    cuba = 7
    objected = 8
    list_b = 9
    cancelled = 10
    allotment = 11
    conditional = 12
    pending = 13
    unstudied = 14
    proposed = 15
    test = 16


LEFT_OUT_NAMES = (None, *(reason.name for reason in list(LeftOut)[1:]))


class Screen(NamedTuple):
    """`countries` are the foreign ones that count; None is all, or all but Cuba if it `is_screened`."""

    is_screened: bool
    countries: tuple[str, ...] | None
    merge_within_km: float
    counts_class_d: bool

    @property
    def for_service(self) -> "Screen":
        """Against a station's own service every US signal counts, since Class D stations are the gainers."""
        return self._replace(counts_class_d=True)

    @property
    def name(self) -> str:
        screened = "screened but with Class D" if self.counts_class_d else "screened"
        parts = [screened if self.is_screened else "all listed"]
        if self.countries is not None:
            parts.append("+".join(("US", *self.countries)) + " only")
        if self.merge_within_km != 25:
            parts.append(f"merged within {self.merge_within_km:g} km")
        return ", ".join(parts)


def screen_of(who: Interferers) -> Screen:
    by_name = {"neighbours": NEIGHBOURS, "domestic": ()}.get(who.counted)
    countries = by_name if who.foreign_countries == "all" else who.foreign_countries
    is_screened = who.counted != "all_listed"
    return Screen(is_screened, countries, who.merge_within_km, not is_screened)


@shared
def reasons_left_out(channel: Channel, period: str, screen: Screen, as_adjacent: bool) -> Array:
    """For each row of a period, a `LeftOut`. Of several reasons, the last set here is given."""
    reasons, is_foreign = np.zeros(len(channel.operations), np.int64), ~channel.is_us
    at_night = period == "night"
    if at_night and not screen.counts_class_d:
        reasons[channel.is_us & (channel.station_class == "D")] = LeftOut.class_d
    if at_night and screen.is_screened and as_adjacent:
        reasons[is_foreign] = LeftOut.foreign_adjacent
    if screen.countries is not None:
        reasons[is_foreign & ~np.isin(channel.country, screen.countries)] = LeftOut.country
    elif screen.is_screened:
        reasons[channel.country == "CU"] = LeftOut.cuba
    if screen.is_screened:
        reasons[channel.is_allotment] = LeftOut.allotment
        # A notification whose status is unknown still counts.
        for status in STATUSES_NOT_ACCEPTED:
            reasons[is_foreign & (channel.notification_status == status)] = LeftOut[status]
    # Last, so that a notification which is left out cannot stand in for one that counts.
    standing = np.flatnonzero(is_foreign & (channel.period == period) & (reasons == LeftOut.counted))
    reasons[standing] = LeftOut.duplicate
    reasons[channel.distinct_notifications(standing, screen.merge_within_km)] = LeftOut.counted
    return reasons
