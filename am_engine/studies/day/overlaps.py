"""The array work under the day rules: where two contours touch, and the record of each pair that does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.emitters import Emitters, pack
from am_engine.physics.overlap import Side, Touch, touching_powers
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs
from am_engine.studies.day.table import TableRow

OVERLAP = np.dtype(
    [
        *((name, "i8") for name in ("station", "other_id", "other_khz", "rule", "basis", "assumed_ground")),
        *((name, "f8") for name in ("own_mv_m", "other_mv_m", "touching_w", "limit_w")),
        ("point", "f8", 3),
        ("other_is_class_a", "?"),
    ]
)


class Levels(NamedTuple):
    """The two contours of a limit, each by pair or the same for all."""

    own_mv_m: Array | float
    other_mv_m: Array | float


@shared
def _non_directional(channel: Channel, power_w: float) -> Emitters:
    return pack(
        [
            replace(o, power_w=power_w, antenna=None if o.directional else o.antenna)
            for o in channel.operations
        ]
    )


def _touch(pairs: Pairs, row: TableRow, wanted: Array, ceiling_w: Array, as_if_w: float | None) -> Touch:
    def waves(channel: Channel, rows: Array) -> Groundwaves:
        licensed = channel.groundwaves(rows)
        return licensed._replace(emitters=_non_directional(channel, as_if_w)) if as_if_w else licensed

    own = Side(waves(pairs.channel, pairs.studied), pairs.studied, float(row.own_mv_m) * wanted)
    other_mv_m = np.full(pairs.shape, float(row.other_mv_m))
    theirs = Side(waves(pairs.other, pairs.protected), pairs.protected, other_mv_m)
    ground = pairs.channel.band.ground
    land = ground.foreign if row.on_foreign_land else ground.us_with_lakes
    return touching_powers(own, ceiling_w, theirs, land, row.on_foreign_land == row.group.is_foreign)


def contours_touch(pairs: Pairs, row: TableRow, wanted: Array, cap_w: Array) -> Touch:
    """For the pairs wanted, the power under the cap at which the row's two contours first touch on land."""
    return _touch(pairs, row, wanted, cap_w, None)


def contours_touch_as_if(pairs: Pairs, row: TableRow, wanted: Array, power_w: float) -> Touch:
    """The same, as if every station were non-directional and held to one power."""
    return _touch(pairs, row, wanted, np.full(len(pairs.studied), power_w), power_w)


def rule_of(row: TableRow) -> Rule:
    if row.is_treaty:
        return Rule.foreign_overlap
    if row.own_mv_m == row.other_mv_m:
        return Rule.overlap_mutual
    return Rule.overlap_received if row.is_received else Rule.overlap_caused


def overlaps_from(pairs: Pairs, rule: Rule, contours: Levels, touch: Touch, limit_w: Array) -> Array:
    """A record for each pair that touches."""
    station, column = touching = np.nonzero(np.isfinite(touch.power_w))
    other, others = pairs.other, pairs.protected[column]
    found = np.zeros(len(station), OVERLAP)
    if not len(found):
        return found
    found["station"], found["rule"] = station, rule
    found["other_id"], found["other_khz"] = other.facility_id[others], other.frequency_khz
    found["basis"], found["assumed_ground"] = other.basis[others], other.on_assumed_ground()[others]
    found["other_is_class_a"] = other.station_class[others] == "A"
    for name, level_mv_m in contours._asdict().items():
        found[name] = level_mv_m[touching] if isinstance(level_mv_m, np.ndarray) else level_mv_m
    found["touching_w"], found["point"] = touch.power_w[touching], touch.point[touching]
    found["limit_w"] = limit_w[touching]
    return found
