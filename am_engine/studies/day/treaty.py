"""Day protection of foreign stations' service: the Region 2 agreement, Annex 2, 4.10.2.1 and 4.10.3.

Its contours that may not overlap across a border (4.10.4.2) are rows of the overlap table.
"""

from collections.abc import Iterator

import numpy as np

from am_engine.physics.overlap import Touch
from am_engine.physics.region2 import ADJACENT_RATIOS
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.abroad import groundwave_abroad, nominal_of
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.day.caps import class_cap_w
from am_engine.studies.day.overlaps import Levels, overlaps_from


@shared
def _owed(pairs: Pairs, ratio: float) -> Array:
    # One signal at a time, a ratio below the nominal level, or below the station's own field on its border.
    levels = [nominal_of(pairs.other, row) for row in pairs.protected.tolist()]
    nominal_mv_m = np.array([n.day_mv_m if pairs.is_co_channel else n.day_adjacent_mv_m for n in levels])
    edge = groundwave_abroad(pairs, nominal_mv_m, ratio, class_cap_w(pairs.channel, pairs.studied))

    # 4.10.2.4: interference that a licence already causes may stay.
    limit_w = np.maximum(edge.power_w, pairs.channel.power_w[pairs.studied, None])
    contours = Levels(edge.level_mv_m / ratio, edge.level_mv_m)
    return overlaps_from(pairs, Rule.foreign_groundwave, contours, Touch(edge.power_w, edge.point), limit_w)


def treaty_overlaps(
    channel: Channel, studied: Array, co_channel_ratio: float, merge_within_km: float
) -> Iterator[Array]:
    """Records of the watts that each foreign station within 20 kHz allows, where that is under the cap."""
    for other in channel.neighbours(-20, -10, 0, 10, 20):
        ratio = ADJACENT_RATIOS.get(abs(other.frequency_khz - channel.frequency_khz), co_channel_ratio)
        if pairs := Pairs(channel, studied, other, other.foreign_rows("day", merge_within_km)):
            yield _owed(pairs, ratio)
