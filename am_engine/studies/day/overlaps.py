"""Array calculations for the daytime rules: the power at which two contours touch, and a record of each such pair."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.emitters import Emitters, pack
from am_engine.physics.overlap import ContourContact, OverlapSide, touching_powers
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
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


class ContourLevels(NamedTuple):
    """The levels of the two contours that may not overlap. Each is an array by pair, or one value for all pairs."""

    own_mv_m: Array | float
    other_mv_m: Array | float


@memoized
def _non_directional(channel: Channel, power_w: float) -> Emitters:
    """Return the channel's emitters with every station nondirectional and at the same power."""
    return pack(
        [
            replace(o, power_w=power_w, antenna=None if o.directional else o.antenna)
            for o in channel.operations
        ]
    )


def _find_touching_power(
    pairs: Pairs, row: TableRow, is_selected: Array, ceiling_w: Array, assumed_w: float | None
) -> ContourContact:
    def waves(channel: Channel, rows: Array) -> Groundwaves:
        licensed = channel.groundwaves(rows)
        return licensed._replace(emitters=_non_directional(channel, assumed_w)) if assumed_w else licensed

    # A level of 0 skips the pairs that are not selected.
    studied = OverlapSide(
        waves(pairs.channel, pairs.studied), pairs.studied, float(row.own_mv_m) * is_selected
    )
    other_mv_m = np.full(pairs.shape, float(row.other_mv_m))
    protected = OverlapSide(waves(pairs.other, pairs.protected), pairs.protected, other_mv_m)
    ground = pairs.channel.band.ground
    land = ground.foreign if row.on_foreign_land else ground.us_with_lakes
    return touching_powers(studied, ceiling_w, protected, land, row.on_foreign_land == row.group.is_foreign)


def contours_touch(pairs: Pairs, row: TableRow, is_selected: Array, cap_w: Array) -> ContourContact:
    """Return the power, up to the cap, at which the table row's contours first touch on land, for each selected pair."""
    return _find_touching_power(pairs, row, is_selected, cap_w, None)


def contours_touch_at_power(
    pairs: Pairs, row: TableRow, is_selected: Array, power_w: float
) -> ContourContact:
    """Return where the table row's contours touch if every station is nondirectional and operates at `power_w`."""
    return _find_touching_power(pairs, row, is_selected, np.full(len(pairs.studied), power_w), power_w)


def overlap_rule(row: TableRow) -> Rule:
    """Return the `Rule` that is reported for an overlap under this table row."""
    if row.is_treaty:
        return Rule.foreign_overlap
    if row.own_mv_m == row.other_mv_m:
        return Rule.overlap_mutual
    return Rule.overlap_received if row.is_received else Rule.overlap_caused


def overlap_records(
    pairs: Pairs, rule: Rule, contours: ContourLevels, touch: ContourContact, limit_w: Array
) -> Array:
    """Return an `OVERLAP` record for each pair whose contours touch."""
    touching = np.nonzero(np.isfinite(touch.power_w))
    station, column = touching
    other = pairs.other
    other_rows = pairs.protected[column]
    records = np.zeros(len(station), OVERLAP)
    if not len(records):
        return records
    records["station"] = station
    records["rule"] = rule
    records["other_id"] = other.facility_id[other_rows]
    records["other_khz"] = other.frequency_khz
    records["basis"] = other.basis[other_rows]
    records["assumed_ground"] = other.on_assumed_ground()[other_rows]
    records["other_is_class_a"] = other.station_class[other_rows] == "A"
    for name, level_mv_m in contours._asdict().items():
        records[name] = level_mv_m[touching] if isinstance(level_mv_m, np.ndarray) else level_mv_m
    records["touching_w"] = touch.power_w[touching]
    records["point"] = touch.point[touching]
    records["limit_w"] = limit_w[touching]
    return records
