"""The table of prohibited overlap in 47 CFR §73.37(a), with the values that a scenario sets."""

from enum import Enum, auto
from typing import NamedTuple

from am_engine.physics.region2 import NO_OVERLAP_MV_M
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized


class StationGroup(Enum):
    """The kinds of station that "any other station" in the table can be."""

    mainland_class_a = auto()
    alaska_class_a = auto()
    other_us = auto()
    foreign_class_a = auto()
    other_foreign = auto()

    @property
    def is_foreign(self) -> bool:
        return self in (StationGroup.foreign_class_a, StationGroup.other_foreign)

    @property
    def is_class_a(self) -> bool:
        return self not in (StationGroup.other_us, StationGroup.other_foreign)


class TableRow(NamedTuple):
    """Two contours that may not overlap: the studied station's, and that of one group of other stations."""

    separation_khz: int
    group: StationGroup
    own_mv_m: float
    other_mv_m: float
    is_treaty: bool = False
    on_foreign_land: bool = False

    @property
    def is_received(self) -> bool:
        """Whether the row prohibits received overlap, which means that it protects the studied station's own service."""
        return self.own_mv_m > self.other_mv_m


# These rows come from the Region 2 agreement, Annex 2, 4.10.4.2, and no scenario changes them. Overlap is prohibited
# in either country.
_CROSS_BORDER_ROWS = tuple(
    TableRow(khz, group, level_mv_m, level_mv_m, is_treaty=True, on_foreign_land=on_foreign_land)
    for khz, level_mv_m in NO_OVERLAP_MV_M.items()
    for group in (StationGroup.foreign_class_a, StationGroup.other_foreign)
    for on_foreign_land in (True, False)
)


def overlap_table(scenario: Scenario) -> tuple[TableRow, ...]:
    """Return the rows of the current §73.37(a) table, or of the one in FCC 18-139, Appendix A. Levels are in mV/m."""
    class_a = scenario.class_a
    day = scenario.day

    # Overlap caused: the studied station's interfering contour is the other station's protected contour divided by
    # the protection ratio.
    protected = (
        (0, StationGroup.mainland_class_a, class_a.day_contour_mv_m, class_a.co_channel_ratio),
        (0, StationGroup.alaska_class_a, class_a.alaska_day_contour_mv_m, class_a.co_channel_ratio),
        (0, StationGroup.other_us, day.contour_mv_m, day.co_channel_ratio),
        (10, StationGroup.other_us, day.contour_mv_m, day.first_adjacent_ratio),
        (
            10,
            StationGroup.mainland_class_a,
            class_a.first_adjacent_contour_mv_m,
            class_a.first_adjacent_ratio,
        ),
        (10, StationGroup.alaska_class_a, class_a.first_adjacent_contour_mv_m, class_a.first_adjacent_ratio),
    )
    rows = [
        TableRow(khz, group, level_mv_m / ratio, level_mv_m) for khz, group, level_mv_m, ratio in protected
    ]

    for group in sorted(StationGroup, key=lambda group: not group.is_class_a):
        # Overlap received, including from foreign stations (Note 2).
        ratios = class_a if group.is_class_a else day
        own_mv_m = class_a.day_received_mv_m if group.is_class_a else day.contour_mv_m
        rows.append(TableRow(0, group, own_mv_m, own_mv_m / ratios.co_channel_ratio))
        rows.append(TableRow(10, group, own_mv_m, own_mv_m / ratios.first_adjacent_ratio))
        # At 20 and 30 kHz, the two contours have equal levels. Under Note 2, the treaty governs a foreign station at
        # 20 kHz.
        if day.second_adjacent_mv_m and not group.is_foreign:
            rows.append(TableRow(20, group, day.second_adjacent_mv_m, day.second_adjacent_mv_m))
        if day.third_adjacent_mv_m:
            rows.append(TableRow(30, group, day.third_adjacent_mv_m, day.third_adjacent_mv_m))
    return *dict.fromkeys(rows), *_CROSS_BORDER_ROWS


@memoized
def group_rows(channel: Channel, group: StationGroup, merge_within_km: float) -> Array:
    """Return the rows of the channel's day operations that belong to one group."""
    if group.is_foreign:
        rows = channel.foreign_rows("day", merge_within_km)
        return rows[(channel.station_class[rows] == "A") == group.is_class_a]
    if group is StationGroup.other_us:
        return channel.us_rows("day", "BCD")
    return channel.class_a_rows("day", group is StationGroup.alaska_class_a)
