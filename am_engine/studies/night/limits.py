"""Candidate limits: what each protected station allows each studied station."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.skywave import DOMESTIC_10, SkywaveTarget
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.interference import RssMethod
from am_engine.studies.common.pairs import Pairs

# A limit within this factor (10 dB) of a station's tightest could become the tightest if an assumption is wrong.
COULD_MATTER = 10.0
# Unknown patterns that move a power by more than this make its basis `assumed_pattern`.
ONE_DB = 10**0.1
BY_GROUNDWAVE = -1
# §73.21: no station may run more, so no higher limit can bind.
HIGHEST_POWER_W = 50_000.0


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
        ("curve", "i8"),
        ("assumed_ground", "?"),
    ]
)


class Working(NamedTuple):
    """How a rule came to its limits. Each is by studied and protected station, or the same for all."""

    power_w: Array
    point: Array
    allowed_mv_m: Array | float
    ratio: float
    contour_mv_m: Array | float = np.nan
    rss_mv_m: Array | float = np.nan
    smallest_mv_m: Array | float = np.nan
    rss_basis: Array | int = 0
    curve: int = DOMESTIC_10  # or BY_GROUNDWAVE


class GroundwaveTarget(NamedTuple):
    """Protected rows of a channel, and their contours' levels by studied station and row; infinite if out of reach."""

    frequency_khz: int
    rows: Array
    level_mv_m: Array
    ratio: float


class PairLimits(NamedTuple):
    """What one rule allows every pair of studied and protected stations. `protected` has a record for each column."""

    working: Working
    protected: Array

    def up_to(self, highest_w: Array | float) -> Array:
        """The limits at or below a power, which may differ by studied station, as `LIMIT` records."""
        power_w = self.working.power_w
        station, column = np.nonzero(np.isfinite(power_w) & (power_w <= np.reshape(highest_w, (-1, 1))))
        records = self.protected.take(column)
        records["station"] = station
        for name, values in self.working._asdict().items():
            records[name] = values[station, column] if isinstance(values, np.ndarray) else values
        return records


class Limits(NamedTuple):
    """Limits of one kind. `least_w` and `least_high_w` are by studied station; infinity is no limit.

    `rows` has only the limits within 10 dB of each station's tightest, since every case and sweep reads it.
    """

    pairs: PairLimits
    rows: Array
    least_w: Array
    least_high_w: Array  # with interferers of unknown pattern counted
    rss_method: str | None
    skywave_targets: Sequence[SkywaveTarget]
    groundwave_target: GroundwaveTarget | None = None


def limits_of(pairs: PairLimits, targets: Sequence[SkywaveTarget]) -> Limits:
    """Find each station's tightest limit, and the limits close to it."""
    least_w = pairs.working.power_w.min(axis=1, initial=np.inf)
    close = pairs.up_to(COULD_MATTER * np.maximum(least_w, 1.0))
    return Limits(pairs, close, least_w, least_w, None, targets)


def _protected_records(pairs: Pairs, rule: Rule) -> Array:
    other, rows = pairs.other, pairs.protected
    records = np.zeros(len(rows), LIMIT)
    records["rule"] = np.where(other.period[rows] == "permit", Rule.permit, rule)
    records["protected_id"], records["protected_khz"] = other.facility_id[rows], other.frequency_khz
    records["protected_basis"] = other.basis[rows]
    records["assumed_ground"] = other.on_assumed_ground()[rows]
    return records


def limits_from(
    pairs: Pairs,
    rule: Rule,
    working: Working,
    *,
    high_w: Array | None = None,
    method: RssMethod | None = None,
    targets: Sequence[SkywaveTarget] = (),
    groundwave_mv_m: Array | None = None,
) -> Limits:
    """The limits that some protected stations set under one rule.

    A groundwave rule gives the levels of the contours that it protects, in place of `targets`.
    """
    limits = limits_of(PairLimits(working, _protected_records(pairs, rule)), targets)
    if method is not None:
        limits = limits._replace(rss_method=method.name)
    if high_w is not None:
        limits = limits._replace(least_high_w=high_w.min(axis=1, initial=np.inf))
    if groundwave_mv_m is None:
        return limits
    levels_mv_m = np.where(np.isfinite(working.power_w), groundwave_mv_m, np.inf)
    target = GroundwaveTarget(pairs.other.frequency_khz, pairs.protected, levels_mv_m, working.ratio)
    return limits._replace(groundwave_target=target)


def least_w(limits: Sequence[Limits], count: int) -> Array:
    least = np.full(count, np.inf)
    for each in limits:
        np.minimum(least, each.least_w, out=least)
    return least
