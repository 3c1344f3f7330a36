"""Candidate limits: what each protected station allows each studied station, and how they are combined."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.studies.common.band import Channel

# A limit within this factor (10 dB) of a station's tightest could matter, and is kept as working.
COULD_MATTER = 10.0
# Unknown patterns that move a power by more than this make its basis `assumed_pattern`.
ONE_DB = 10**0.1


class Rule(IntEnum):
    class_a_single_signal = 0
    class_a_rss = 1
    class_b_rss = 2
    class_a_adjacent = 3
    groundwave = 4
    foreign_class_a = 5
    foreign_rss = 6
    power_cap = 7


RULE_NAMES = tuple(rule.name for rule in Rule)

LIMIT = np.dtype(
    [
        ("station", "i8"),  # index among the studied rows
        ("protected_id", "i8"),
        ("protected_khz", "i8"),
        ("rule", "i8"),
        ("power_w", "f8"),
        ("point", "f8", 3),
        ("allowed_mv_m", "f8"),  # the field the station may put at the point
        ("ratio", "f8"),
        ("contour_mv_m", "f8"),
        ("rss_mv_m", "f8"),
        ("smallest_mv_m", "f8"),
        ("protected_basis", "i8"),
        ("rss_basis", "i8"),
        ("assumed_ground", "?"),
    ]
)


class Limits(NamedTuple):
    """Limits of one kind. `least_w` and `least_high_w` are by studied station; infinity is no limit."""

    rows: Array
    least_w: Array
    least_high_w: Array
    rss_method: str | None
    skywave_targets: Sequence[
        tuple[Array, Array | float]
    ]  # every protected point, and the field allowed there


def limits_from(
    protected: Channel,
    protected_rows: Array,
    powers_w: Array,
    high_w: Array,
    *,
    keep_all: bool,
    rss_method: str | None = None,
    skywave_targets: Sequence[tuple[Array, Array | float]] = (),
    **working: Any,
) -> Limits:
    """Keep what could matter of powers by station and protected row; the working broadcasts to that shape."""
    least_w = powers_w.min(axis=1, initial=np.inf)
    worth_w = np.inf if keep_all else COULD_MATTER * np.maximum(least_w, 1.0)[:, None]
    station, column = np.nonzero(np.isfinite(powers_w) & (powers_w <= worth_w))
    others = protected_rows[column]
    rows = np.zeros(len(station), LIMIT)
    rows["contour_mv_m"] = rows["rss_mv_m"] = rows["smallest_mv_m"] = np.nan
    rows["station"], rows["power_w"] = station, powers_w[station, column]
    rows["protected_id"], rows["protected_khz"] = protected.facility_id[others], protected.frequency_khz
    rows["protected_basis"], rows["assumed_ground"] = (
        protected.basis[others],
        protected.on_assumed_ground()[others],
    )
    for name, values in working.items():
        if isinstance(values, np.ndarray):
            values = values[station if len(values) > 1 else 0, column]
        rows[name] = values
    return Limits(rows, least_w, high_w.min(axis=1, initial=np.inf), rss_method, skywave_targets)


def least_w(limits: Sequence[Limits], count: int) -> Array:
    least = np.full(count, np.inf)
    for each in limits:
        np.minimum(least, each.least_w, out=least)
    return least


def tightest_first(station: Array, power_w: Array) -> tuple[Array, Array]:
    """The order that sorts limits by station and power, and each sorted limit's rank from 1."""
    order = np.lexsort((power_w, station))
    ordered = station[order]
    return order, np.arange(len(order)) - np.searchsorted(ordered, ordered) + 1
