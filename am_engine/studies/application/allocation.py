"""The nighttime allocation study of one antenna: every protection that it must provide, with the figures to recheck it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from am_engine.physics.antenna import Antenna
from am_engine.physics.emitters import ELEVATION_STEP_DEG
from am_engine.physics.geodesy import degrees_of
from am_engine.physics.rss import max_new_signal_mv_m, rss
from am_engine.physics.stations import Basis
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import RssMethod, Signals, signals_at
from am_engine.studies.common.screen import LEFT_OUT_NAMES, LeftOutReason
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.night.limits import BY_GROUNDWAVE, Limits
from am_engine.studies.night.limits_table import LimitPaths, paths_to
from am_engine.studies.night.permitted_power import NightPowerResult

# A station nearly limits the antenna if its margin is less than this.
NEAR_MARGIN_DB = 3.0
_EXCLUDED_SIGNALS_LISTED = 2
_UNCOUNTED_SIGNALS_LISTED = 3


@dataclass(frozen=True)
class RssSignal:
    """One signal at a protected point. If it is not in the RSS, it has a `left_out_reason` and no `running_rss_mv_m`."""

    facility_id: int
    frequency_khz: int
    contribution_mv_m: float
    running_rss_mv_m: float | None
    left_out_reason: str | None


@dataclass(frozen=True)
class RssStudy:
    """The RSS at a protected point. `before_mv_m` omits any signal that the studied station has there today."""

    exclusion_pct: float
    before_mv_m: float
    smallest_mv_m: float
    contribution_mv_m: float
    after_mv_m: float
    signals: tuple[RssSignal, ...]
    by_treaty: bool


@dataclass(frozen=True)
class ProtectedPath:
    """The path to a protected point. `factor` is the field that arrives there for each mV/m radiated at 1 km."""

    distance_km: float
    azimuth_deg: float
    low_angle_deg: float
    high_angle_deg: float
    factor: float
    curve: int
    peak_angle_deg: float  # the vertical angle at which the antenna radiates most
    radiation_mv_m: float


@dataclass(frozen=True)
class Protection:
    """One limit on the antenna.

    `level_mv_m` is the protected contour or, for an RSS, the floor in the US and the nominal level abroad.
    `facility_id` is None for land in the Bahamas. `path` is None if the antenna is inside the protected area.
    `contour_basis` is what was assumed about the antenna whose contour is protected.
    """

    rule: str
    test: Literal["skywave", "groundwave", "rss"]
    facility_id: int | None
    frequency_khz: int
    point: tuple[float, float]
    level_mv_m: float
    ratio: float
    allowed_field_mv_m: float
    limit_w: float
    basis: str
    contour_basis: str
    path: ProtectedPath | None
    rss: RssStudy | None
    is_near: bool = False

    @property
    def permissible_mv_m(self) -> float:
        """The permissible radiation at 1 km."""
        return self.allowed_field_mv_m / self.path.factor if self.path else 0.0

    @property
    def margin_db(self) -> float | None:
        """The ratio of the permissible radiation to the antenna's, or None if no radiation is permissible."""
        if self.path is None or not self.permissible_mv_m:
            return None
        return 20 * math.log10(self.permissible_mv_m / self.path.radiation_mv_m)


def protected_row(trial: Channel, rule: str, facility_id: int, frequency_khz: int) -> tuple[Channel, int]:
    """Return the channel and the row of the operation that a limit protects."""
    channel = trial.band.channel(frequency_khz)
    assert channel is not None
    period = "permit" if rule == Rule.permit.name else "night"
    (row,) = np.flatnonzero((channel.facility_id == facility_id) & (channel.period == period))
    return channel, int(row)


def contour_basis(limits: Limits, record: np.void) -> Basis:
    """Return what was assumed about the protected station's antenna. An RSS at its site does not depend on that."""
    point_count = sum(len(target.points) for target in limits.skywave_targets)
    is_at_site = limits.method is not None and point_count == len(limits.pairs.protected)
    return Basis.licensed if is_at_site else Basis(record["protected_basis"])


def listed_signals(trial: Channel, signals: Signals, method: RssMethod) -> Iterator[RssSignal]:
    """Yield the signals in an RSS, the strongest that it excludes, and the strongest that would enter it if counted."""
    contributions_mv_m = np.where(signals.facility_id == trial.facility_id[0], 0.0, signals.mv_m[0])
    strongest_first = np.argsort(-contributions_mv_m, kind="stable")[: np.count_nonzero(contributions_mv_m)]
    is_counted = signals.left_out[strongest_first] == LeftOutReason.counted
    counted = strongest_first[is_counted]
    included_mv_m = rss(contributions_mv_m[counted].tolist(), method.exclusion).included_mv_m
    included_count = len(included_mv_m)

    def signal(index: int, running_mv_m: float | None, reason: int | None) -> RssSignal:
        return RssSignal(
            int(signals.facility_id[index]),
            int(signals.frequency_khz[index]),
            float(contributions_mv_m[index]),
            running_mv_m,
            None if reason is None else LEFT_OUT_NAMES[reason],
        )

    running_mv_m = 0.0
    for index in counted[:included_count]:
        running_mv_m = math.hypot(running_mv_m, contributions_mv_m[index])
        yield signal(index, running_mv_m, None)
    for index in counted[included_count:][:_EXCLUDED_SIGNALS_LISTED]:
        yield signal(index, None, LeftOutReason.exclusion)
    entering_mv_m = max_new_signal_mv_m(running_mv_m, min(included_mv_m, default=0.0), method.exclusion)
    for index in strongest_first[~is_counted][:_UNCOUNTED_SIGNALS_LISTED]:
        if contributions_mv_m[index] >= entering_mv_m:
            yield signal(index, None, signals.left_out[index])


def _rss_study(trial: Channel, record: np.void, method: RssMethod, path: ProtectedPath) -> RssStudy:
    """§73.182(k)(4) to (6): a signal that enters an RSS is added without excluding any that was in it before."""
    before_mv_m = float(record["rss_mv_m"])
    smallest_mv_m = float(record["smallest_mv_m"])
    contribution_mv_m = path.radiation_mv_m * path.factor * float(record["ratio"])
    enters = contribution_mv_m > max_new_signal_mv_m(before_mv_m, smallest_mv_m, method.exclusion)
    channel, row = protected_row(
        trial, Rule(record["rule"]).name, int(record["protected_id"]), int(record["protected_khz"])
    )
    signals = signals_at(channel, np.array([row]), np.array([record["point"]]), method)
    return RssStudy(
        exclusion_pct=method.exclusion_pct,
        before_mv_m=before_mv_m,
        smallest_mv_m=smallest_mv_m,
        contribution_mv_m=contribution_mv_m,
        after_mv_m=math.hypot(before_mv_m, contribution_mv_m) if enters else before_mv_m,
        signals=tuple(listed_signals(trial, signals, method)),
        by_treaty=method.by_treaty,
    )


def _path(antenna: Antenna, paths: LimitPaths, index: int, curve: int) -> ProtectedPath | None:
    """§73.185(c): the radiation toward a point is the highest between the two pertinent vertical angles."""
    distance_km, azimuth_deg, low_deg, high_deg, factor, _ = (float(column[index]) for column in paths)
    if math.isnan(factor):
        return None
    angles_deg: Array = np.linspace(
        low_deg, high_deg, math.ceil((high_deg - low_deg) / ELEVATION_STEP_DEG) + 1
    )
    fields_mv_m = antenna.field_mv_m(azimuth_deg, angles_deg)
    peak = fields_mv_m.argmax()
    return ProtectedPath(
        distance_km,
        azimuth_deg,
        low_deg,
        high_deg,
        factor,
        curve,
        float(angles_deg[peak]),
        float(fields_mv_m[peak]),
    )


def _protections_in(trial: Channel, limits: Limits, antenna: Antenna) -> Iterator[Protection]:
    records = limits.pairs.up_to(np.inf)
    rows = np.zeros(len(records), np.intp)
    points = np.ascontiguousarray(records["point"])
    paths = paths_to(trial.groundwaves(rows), rows, points, records["curve"].copy())
    latitudes, longitudes = degrees_of(points)
    for index, record in enumerate(records):
        path = _path(antenna, paths, index, int(record["curve"]))
        test: Literal["skywave", "groundwave", "rss"] = "skywave"
        level_mv_m = float(record["allowed_mv_m"] * record["ratio"])
        rss_study = None
        if record["curve"] == BY_GROUNDWAVE:
            test = "groundwave"
        elif limits.method and path:
            test = "rss"
            level_mv_m = float(record["contour_mv_m"]) if limits.floor_mv_m is None else limits.floor_mv_m
            rss_study = _rss_study(trial, record, limits.method, path)
        yield Protection(
            rule=Rule(record["rule"]).name,
            test=test,
            facility_id=None if record["protected_id"] == NO_STATION else int(record["protected_id"]),
            frequency_khz=int(record["protected_khz"]),
            point=(float(latitudes[index]), float(longitudes[index])),
            level_mv_m=level_mv_m,
            ratio=float(record["ratio"]),
            allowed_field_mv_m=float(record["allowed_mv_m"]),
            limit_w=float(record["power_w"]),
            basis=Basis(max(trial.basis[0], record["protected_basis"], record["rss_basis"])).name,
            contour_basis=contour_basis(limits, record).name,
            path=path,
            rss=rss_study,
        )


def list_protections(trial: Channel, result: NightPowerResult, power_w: float) -> list[Protection]:
    """Return every limit on a trial channel's one operation, lowest first, with its radiation at `power_w`.

    If `power_w` is 0, the radiation is for 1 kW, and a limit is near if it is within 3 dB of the lowest.
    """
    (operation,) = trial.operations
    antenna = operation.modelled_antenna.at_power(power_w or 1000)
    protections = sorted(
        (protection for limits in result.kinds for protection in _protections_in(trial, limits, antenna)),
        key=lambda protection: protection.limit_w,
    )

    def is_near(protection: Protection) -> bool:
        if protection is protections[0]:
            return True
        if power_w:
            return (protection.margin_db or 0) < NEAR_MARGIN_DB
        return protection.limit_w <= protections[0].limit_w * 10 ** (NEAR_MARGIN_DB / 10)

    return [replace(protection, is_near=is_near(protection)) for protection in protections]
