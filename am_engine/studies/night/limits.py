"""Candidate limits: the power that each protected station allows each studied station."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.skywave import DOMESTIC_10, SkywaveTarget
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.interference import RssMethod
from am_engine.studies.common.pairs import Pairs

# A limit within this factor (10 dB) of a station's lowest limit could become the lowest if an assumption is wrong.
NEAR_LIMIT_FACTOR = 10.0
# If unknown patterns change a power by more than this factor, its basis is `assumed_pattern`.
ONE_DB = 10**0.1
# The value of `curve` for a limit that is set by groundwave instead of by a skywave curve.
BY_GROUNDWAVE = -1
# §73.21: no station may use more power than this, so a higher limit has no effect.
HIGHEST_POWER_W = 50_000.0


LIMIT = np.dtype(
    [
        ("station", "i8"),  # index among the studied rows
        ("protected_id", "i8"),
        ("protected_khz", "i8"),
        ("rule", "i8"),
        ("power_w", "f8"),
        ("point", "f8", 3),
        ("allowed_mv_m", "f8"),  # the field that the station may produce at the point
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


class LimitCalculation(NamedTuple):
    """The values from which a rule calculated its limits.

    Each field is either an array indexed by studied and protected station, or one value for all pairs.
    """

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
    """The protected groundwave contours on one channel.

    `level_mv_m` is indexed by studied station and protected row. It is infinite for a pair that is out of range.
    """

    frequency_khz: int
    rows: Array
    level_mv_m: Array
    ratio: float


class PairLimits(NamedTuple):
    """One rule's limit for every pair of stations. `protected` has a `LIMIT` record for each protected station."""

    calculation: LimitCalculation
    protected: Array

    def up_to(self, highest_w: Array | float) -> Array:
        """Return the limits at or below `highest_w` as `LIMIT` records. `highest_w` may differ by studied station."""
        power_w = self.calculation.power_w
        station, column = np.nonzero(np.isfinite(power_w) & (power_w <= np.reshape(highest_w, (-1, 1))))
        records = self.protected.take(column)
        records["station"] = station
        for name, values in self.calculation._asdict().items():
            records[name] = values[station, column] if isinstance(values, np.ndarray) else values
        return records


class Limits(NamedTuple):
    """The limits that one group of protected stations sets under one rule.

    `lowest_limit_w` and `lowest_high_limit_w` hold each studied station's lowest limit, or infinity if it has none.
    `rows` holds only the limits within 10 dB of each station's lowest, to keep it small, because every case and
    sweep uses it.
    """

    pairs: PairLimits
    rows: Array
    lowest_limit_w: Array
    lowest_high_limit_w: Array  # with interferers of unknown pattern counted
    method: RssMethod | None
    skywave_targets: Sequence[SkywaveTarget]
    groundwave_target: GroundwaveTarget | None = None
    floor_mv_m: float | None = None  # the contribution to a US station's RSS that is always allowed

    @property
    def rss_method(self) -> str | None:
        return self.method.name if self.method else None


def summarize_limits(pairs: PairLimits, targets: Sequence[SkywaveTarget]) -> Limits:
    """Find each station's lowest limit, and the limits within 10 dB of it."""
    lowest_w = pairs.calculation.power_w.min(axis=1, initial=np.inf)
    near_lowest = pairs.up_to(NEAR_LIMIT_FACTOR * np.maximum(lowest_w, 1.0))
    return Limits(pairs, near_lowest, lowest_w, lowest_w, None, targets)


def _protected_records(pairs: Pairs, rule: Rule) -> Array:
    other = pairs.other
    rows = pairs.protected
    records = np.zeros(len(rows), LIMIT)
    records["rule"] = np.where(other.period[rows] == "permit", Rule.permit, rule)
    records["protected_id"] = other.facility_id[rows]
    records["protected_khz"] = other.frequency_khz
    records["protected_basis"] = other.basis[rows]
    records["assumed_ground"] = other.on_assumed_ground()[rows]
    return records


def build_limits(
    pairs: Pairs,
    rule: Rule,
    calculation: LimitCalculation,
    *,
    high_w: Array | None = None,
    method: RssMethod | None = None,
    targets: Sequence[SkywaveTarget] = (),
    groundwave_mv_m: Array | None = None,
) -> Limits:
    """Build the `Limits` that some protected stations set under one rule.

    A skywave rule passes `targets`. A groundwave rule passes `groundwave_mv_m`, the levels of the contours that it
    protects.
    """
    limits = summarize_limits(PairLimits(calculation, _protected_records(pairs, rule)), targets)
    if method is not None:
        limits = limits._replace(method=method)
    if high_w is not None:
        limits = limits._replace(lowest_high_limit_w=high_w.min(axis=1, initial=np.inf))
    if groundwave_mv_m is None:
        return limits
    levels_mv_m = np.where(np.isfinite(calculation.power_w), groundwave_mv_m, np.inf)
    target = GroundwaveTarget(pairs.other.frequency_khz, pairs.protected, levels_mv_m, calculation.ratio)
    return limits._replace(groundwave_target=target)


def lowest_limit_w(limits: Sequence[Limits], count: int) -> Array:
    """Return the lowest limit in all of these sets, for each of `count` studied stations."""
    lowest_w = np.full(count, np.inf)
    for limit_set in limits:
        np.minimum(lowest_w, limit_set.lowest_limit_w, out=lowest_w)
    return lowest_w
