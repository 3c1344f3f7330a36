"""Selects the stations that count in an RSS.

No rule specifies this, and the FCC's list includes notifications that are objected to, only proposed, or long out
of use.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import NEIGHBORS, STATUSES_NOT_ACCEPTED
from am_engine.rules.scenario import Interferers
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized


class LeftOutReason(IntEnum):
    """The reason that a signal is left out of an RSS, or `counted` if it is not left out."""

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


LEFT_OUT_NAMES = (None, *(reason.name for reason in LeftOutReason if reason != LeftOutReason.counted))


class InterfererScreen(NamedTuple):
    """The criteria for counting a station as an interferer.

    `countries` lists the foreign countries that count. None means all countries, except Cuba when `is_screened` is
    set.
    """

    is_screened: bool
    countries: tuple[str, ...] | None
    merge_within_km: float
    counts_class_d: bool

    @property
    def for_service(self) -> "InterfererScreen":
        """The variant for a station's own service. It counts Class D stations, since they are the ones that gain power."""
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


def interferer_screen(interferers: Interferers) -> InterfererScreen:
    """Return the screen that a scenario's interferer settings describe."""
    preset_countries = {"neighbours": NEIGHBORS, "domestic": ()}.get(interferers.counted)
    countries = preset_countries if interferers.foreign_countries == "all" else interferers.foreign_countries
    is_screened = interferers.counted != "all_listed"
    return InterfererScreen(is_screened, countries, interferers.merge_within_km, not is_screened)


@memoized
def reasons_left_out(channel: Channel, period: str, screen: InterfererScreen, as_adjacent: bool) -> Array:
    """Return a `LeftOutReason` code for each row in a period. If several reasons apply, the last one set below wins."""
    reasons = np.zeros(len(channel.operations), np.int64)
    is_foreign = ~channel.is_us
    at_night = period == "night"
    if at_night and not screen.counts_class_d:
        reasons[channel.is_us & (channel.station_class == "D")] = LeftOutReason.class_d
    if at_night and screen.is_screened and as_adjacent:
        reasons[is_foreign] = LeftOutReason.foreign_adjacent
    if screen.countries is not None:
        reasons[is_foreign & ~np.isin(channel.country, screen.countries)] = LeftOutReason.country
    elif screen.is_screened:
        reasons[channel.country == "CU"] = LeftOutReason.cuba
    if screen.is_screened:
        reasons[channel.is_allotment] = LeftOutReason.allotment
        # A notification whose status is unknown still counts.
        for status in STATUSES_NOT_ACCEPTED:
            reasons[is_foreign & (channel.notification_status == status)] = LeftOutReason[status]
    # Remove duplicates last, so that a notification that is left out cannot displace one that counts.
    remaining = np.flatnonzero(is_foreign & (channel.period == period) & (reasons == LeftOutReason.counted))
    reasons[remaining] = LeftOutReason.duplicate
    reasons[channel.distinct_notifications(remaining, screen.merge_within_km)] = LeftOutReason.counted
    return reasons
