"""Candidate limits: what each protected station allows each studied station."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.skywave import DOMESTIC_10, SkywaveTarget
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.interference import RssMethod
from am_engine.studies.common.pairs import Pairs

# A limit within this factor (10 dB) of a station's tightest could matter, and is kept as working.
COULD_MATTER = 10.0
# Unknown patterns that move a power by more than this make its basis `assumed_pattern`.
ONE_DB = 10**0.1
BY_GROUNDWAVE = -1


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


class Limits(NamedTuple):
    """Limits of one kind. `least_w` and `least_high_w` are by studied station; infinity is no limit."""

    rows: Array
    least_w: Array
    least_high_w: Array  # with interferers of unknown pattern counted
    rss_method: str | None
    skywave_targets: Sequence[SkywaveTarget]
    groundwave_target: GroundwaveTarget | None = None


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
    """Keep the pairs that could matter, which every co-channel US Class A's skywave limit does.

    A groundwave rule gives the levels of the contours that it protects, in place of `targets`.
    """
    power_w, other = working.power_w, pairs.other
    least_w = power_w.min(axis=1, initial=np.inf)
    keeps_all = rule in (Rule.class_a_single_signal, Rule.class_a_rss)
    worth_w = np.inf if keeps_all else COULD_MATTER * np.maximum(least_w, 1.0)[:, None]
    station, column = np.nonzero(np.isfinite(power_w) & (power_w <= worth_w))
    protected = pairs.protected[column]
    rows = np.zeros(len(station), LIMIT)
    rows["station"], rows["rule"] = station, np.where(other.period[protected] == "permit", Rule.permit, rule)
    rows["protected_id"], rows["protected_khz"] = other.facility_id[protected], other.frequency_khz
    rows["protected_basis"] = other.basis[protected]
    rows["assumed_ground"] = other.on_assumed_ground()[protected]
    for name, values in working._asdict().items():
        rows[name] = values[station, column] if isinstance(values, np.ndarray) else values
    least_high_w = least_w if high_w is None else high_w.min(axis=1, initial=np.inf)
    limits = Limits(rows, least_w, least_high_w, method.name if method else None, targets)
    if groundwave_mv_m is None:
        return limits
    levels_mv_m = np.where(np.isfinite(power_w), groundwave_mv_m, np.inf)
    target = GroundwaveTarget(other.frequency_khz, pairs.protected, levels_mv_m, working.ratio)
    return limits._replace(groundwave_target=target)


def least_w(limits: Sequence[Limits], count: int) -> Array:
    least = np.full(count, np.inf)
    for each in limits:
        np.minimum(least, each.least_w, out=least)
    return least
