"""Finds the interfering stations on a channel, and their powers before and after each scenario.

A "situation" is one set of powers for all the interferers.
"""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.point_limits import Interference
from am_engine.physics.diurnal import factor_at, factor_table
from am_engine.physics.stations import Basis
from am_engine.rules.case import PATTERNS_COUNTED
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.screen import LeftOutReason, reasons_left_out
from am_engine.studies.common.tables import CodedColumn, basis_names
from am_engine.studies.common.unknown_patterns import capped_powers_toward_w
from am_engine.studies.service.plan import ServicePlan, channel_powers


class Situations(NamedTuple):
    """Column indexes into `Interference.power_kw`: for today, after each scenario, and after its RSS change alone."""

    before: int
    after: list[int]
    after_rss_alone: list[int]

    @property
    def before_and_after(self) -> list[int]:
        return [self.before, *self.after]


class ChannelInterference(NamedTuple):
    """The signals that interfere on a channel, and the situations to calculate in each case."""

    interference: Interference
    facility_id: Array  # of each interferer
    by_case: dict[str, Situations]  # the primary case comes first
    patterns_counted: Situations | None  # used only for a Class A station
    basis: int  # the least certain antenna data among the co-channel interferers

    @property
    def primary_case(self) -> Situations:
        return next(iter(self.by_case.values()))

    def basis_column(self, channel: Channel, rows: Array, repeats: int) -> CodedColumn:
        """Return the less certain of each station's basis and its interferers' basis, repeated `repeats` times."""
        return basis_names(np.maximum(channel.basis[rows], self.basis).repeat(repeats))


class InterferingStations(NamedTuple):
    """The interferers on one frequency.

    `powers_w` has an array for each case, indexed by situation (in the order of `Situations`) and by interferer.
    """

    waves: Groundwaves
    rows: Array
    ratio: Array
    facility_id: Array
    basis: Array
    has_groundwave: Array
    powers_w: dict[str, Array]


@memoized
def _interfering_stations(
    channel: Channel, offset_khz: int, period: str, plan: ServicePlan, with_rss_alone: bool
) -> InterferingStations:
    is_co_channel = offset_khz == 0
    at_night = period == "night"
    neighbor = channel.neighbor(offset_khz) if plan.counts_first_adjacent or is_co_channel else None
    # If there is no such channel, this one is used to build an empty result.
    source = neighbor or channel
    powers_w = {}
    for case in plan.cases_in(period):
        powers = channel_powers(source, period, plan, case)
        screen = plan.rss_methods[case].screen
        left_out = reasons_left_out(source, "night" if at_night else "day", screen, not is_co_channel)
        by_situation_w = [powers.licensed_w, powers.power_w]
        if with_rss_alone and case == plan.primary_case.name:
            by_situation_w.append(powers.rss_alone_w)
        powers_w[case] = np.vstack(by_situation_w) * (left_out == LeftOutReason.counted)
    rows = np.flatnonzero(np.vstack(list(powers_w.values())).any(axis=0) & (neighbor is not None))
    has_groundwave = np.zeros(len(rows), bool)
    if not at_night:
        has_groundwave = source.is_us[rows] | source.within_groundwave_of(rows, channel.sites[channel.is_us])
        # Stations beyond groundwave range are dropped, except co-channel ones in critical hours, which have a skywave.
        if not is_co_channel or period == "day":
            rows = rows[has_groundwave]
            has_groundwave = has_groundwave[has_groundwave]
    return InterferingStations(
        waves=source.groundwaves(rows[has_groundwave]),
        rows=rows,
        ratio=np.full(len(rows), plan.rss_method.ratio(is_co_channel), float),
        facility_id=source.facility_id[rows],
        basis=source.basis[rows],
        has_groundwave=has_groundwave,
        powers_w={case: case_powers_w[:, rows] for case, case_powers_w in powers_w.items()},
    )


def daytime_skywave(frequency_khz: int, before_sunset_h: float) -> float:
    """Return the ratio of a skywave's field in critical hours to its night field: the diurnal factor of §73.185(f).

    We assume a single time before sunset at the midpoint of the path. The morning table is not used, because it ends an
    hour before the critical hours do.
    """
    return float(factor_at(factor_table("postsunset", frequency_khz), -before_sunset_h))


def _number_situations(
    powers_by_case_w: list[Array], scenario_count: int
) -> tuple[list[Situations], Array, Array]:
    """Assign an index to each distinct situation, so that identical ones are calculated once.

    Return each case's `Situations`, the powers in kW by interferer and situation, and the index of each situation's
    baseline.
    """
    indexes: dict[tuple[bytes, bytes], int] = {}
    situations = []
    for powers_w in powers_by_case_w:
        today = powers_w[0].tobytes()
        before, *after = (
            indexes.setdefault((today, situation_w.tobytes()), len(indexes)) for situation_w in powers_w
        )
        situations.append(Situations(before, after[:scenario_count], after[scenario_count:]))
    power_kw = np.column_stack([np.frombuffer(watts) for _, watts in indexes]) / 1000
    return situations, power_kw, np.array([indexes[today, today] for today, _ in indexes])


@memoized
def channel_interference(
    channel: Channel, period: str, plan: ServicePlan, class_a_row: int | None
) -> ChannelInterference:
    """Return the co-channel and first-adjacent signals that limit service, under §73.182(k)(1).

    For a Class A station, pass its row as `class_a_row`. For any other station, pass None.
    """
    with_rss_alone = period == "night" and plan.detail and class_a_row is None
    cases = plan.cases_in(period)
    groups = [_interfering_stations(channel, khz, period, plan, with_rss_alone) for khz in (0, -10, 10)]
    co_channel, lower, upper = groups
    has_known_pattern = np.concatenate([group.basis for group in groups]) != Basis.assumed_pattern

    def interferer_powers_w(case: str, counts_unknown_patterns: bool) -> Array:
        """Return the powers in one case, by situation and interferer.

        A station with an unknown pattern normally counts at its full RMS. Against a Class A station it is omitted or
        capped, unless it gains power.
        """
        powers_w = np.concatenate([group.powers_w[case] for group in groups], axis=1)
        if class_a_row is None:
            return powers_w
        max_w = np.where(has_known_pattern | counts_unknown_patterns, np.inf, 0.0)
        if counts_unknown_patterns and period == "night":
            max_w[: len(co_channel.rows)] = capped_powers_toward_w(channel, class_a_row)[co_channel.rows]
        return np.where(powers_w > powers_w[0], powers_w, np.minimum(powers_w, max_w))

    powers_by_case_w = {
        case: interferer_powers_w(case, plan.rss_methods[case].counts_unknown_patterns) for case in cases
    }
    # By day only the primary case is calculated. If `patterns_counted` screens interferers in the same way, it differs
    # only in counting unknown patterns, so it can be derived from the primary case.
    counted = plan.rss_methods.get(PATTERNS_COUNTED)
    if class_a_row is not None and period == "day" and counted and counted.screen == plan.rss_method.screen:
        powers_by_case_w[PATTERNS_COUNTED] = interferer_powers_w(cases[0], True)
    numbered, power_kw, before = _number_situations(list(powers_by_case_w.values()), len(plan.names))
    situations = dict(zip(powers_by_case_w, numbered, strict=True))

    diurnal_factor = daytime_skywave(channel.frequency_khz, plan.before_sunset_h)
    interference = Interference(
        channels=(co_channel.waves, lower.waves, upper.waves),
        starts=np.cumsum([0, *(len(group.rows) for group in groups)]),
        rows=np.concatenate([group.rows for group in groups]),
        ratio=np.concatenate([group.ratio for group in groups]),
        power_kw=power_kw,
        before=before,
        by_skywave=period == "night",
        daytime_skywave=diurnal_factor if period == "critical_hours" else 0.0,
        has_groundwave=np.concatenate([group.has_groundwave for group in groups]),
    )
    return ChannelInterference(
        interference=interference,
        facility_id=np.concatenate([group.facility_id for group in groups]),
        by_case={case: situations[case] for case in cases},
        patterns_counted=situations.get(PATTERNS_COUNTED),
        basis=int(co_channel.basis[co_channel.powers_w[cases[0]].any(axis=0)].max(initial=0)),
    )
