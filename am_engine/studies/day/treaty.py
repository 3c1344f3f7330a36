"""Daytime protection of foreign stations' service, under the Region 2 agreement, Annex 2, 4.10.2.1 and 4.10.3.

The agreement's prohibition on contour overlap across a border (4.10.4.2) is applied through rows of the overlap
table.
"""

from collections.abc import Iterator

import numpy as np

from am_engine.physics.overlap import ContourContact
from am_engine.physics.region2 import ADJACENT_RATIOS
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.foreign_contours import foreign_groundwave_limits, station_nominal_levels
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.day.caps import class_cap_w
from am_engine.studies.day.overlaps import ContourLevels, overlap_records


@memoized
def _foreign_service_overlaps(pairs: Pairs, ratio: float) -> Array:
    # Each signal, taken alone, may not exceed the protected level divided by the ratio. That level is the nominal
    # one, or the foreign station's actual field strength at its border.
    levels = [station_nominal_levels(pairs.other, row) for row in pairs.protected.tolist()]
    nominal_mv_m = np.array(
        [level.day_mv_m if pairs.is_co_channel else level.day_adjacent_mv_m for level in levels]
    )
    edge = foreign_groundwave_limits(pairs, nominal_mv_m, ratio, class_cap_w(pairs.channel, pairs.studied))

    # 4.10.2.4: interference that a licensed operation already causes may continue.
    limit_w = np.maximum(edge.power_w, pairs.channel.power_w[pairs.studied, None])
    contours = ContourLevels(edge.level_mv_m / ratio, edge.level_mv_m)
    return overlap_records(
        pairs, Rule.foreign_groundwave, contours, ContourContact(edge.power_w, edge.point), limit_w
    )


def treaty_overlaps(
    channel: Channel, studied: Array, co_channel_ratio: float, merge_within_km: float
) -> Iterator[Array]:
    """Yield records of the limits below the class maximum that foreign stations within 20 kHz set."""
    for other in channel.neighbors(-20, -10, 0, 10, 20):
        ratio = ADJACENT_RATIOS.get(abs(other.frequency_khz - channel.frequency_khz), co_channel_ratio)
        if pairs := Pairs(channel, studied, other, other.foreign_rows("day", merge_within_km)):
            yield _foreign_service_overlaps(pairs, ratio)
