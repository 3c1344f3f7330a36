"""Who is on the air, at what power, before and after each scenario."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.point_limits import Interference
from am_engine.physics.diurnal import factor_at, factor_table
from am_engine.physics.stations import Basis
from am_engine.rules.case import PATTERNS_COUNTED
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.licence_bound import held_toward_w
from am_engine.studies.common.screen import LeftOut, reasons_left_out
from am_engine.studies.common.tables import Coded, basis_names
from am_engine.studies.service.plan import ServicePlan, channel_powers


class Situations(NamedTuple):
    """Indexes of `Interference.power_kw`: today's, and by scenario those after it and after its RSS change alone."""

    before: int
    after: list[int]
    after_rss_alone: list[int]

    @property
    def before_and_after(self) -> list[int]:
        return [self.before, *self.after]


class Airwaves(NamedTuple):
    """The interference on a channel. `by_case` starts with the leading case; `patterns_counted` is for a Class A."""

    interference: Interference
    facility_id: Array
    by_case: dict[str, Situations]
    patterns_counted: Situations | None
    basis: int  # the weakest among the co-channel interferers

    @property
    def usual(self) -> Situations:
        return next(iter(self.by_case.values()))

    def basis_of(self, channel: Channel, rows: Array, repeats: int) -> Coded:
        return basis_names(np.maximum(channel.basis[rows], self.basis).repeat(repeats))


class Interferers(NamedTuple):
    """Those on one channel. Each case's `powers_w` is by situation, in the order of `Situations`, and interferer."""

    waves: Groundwaves
    rows: Array
    ratio: Array
    facility_id: Array
    basis: Array
    has_groundwave: Array
    powers_w: dict[str, Array]


@shared
def _interferers(
    channel: Channel, offset_khz: int, period: str, plan: ServicePlan, rss_alone: bool
) -> Interferers:
    neighbour = channel.neighbour(offset_khz) if plan.counts_first_adjacent or not offset_khz else None
    source, powers_w, at_night = neighbour or channel, {}, period == "night"
    for case in plan.cases_in(period):
        powers, screen = channel_powers(source, period, plan, case), plan.yardsticks[case].screen
        left_out = reasons_left_out(source, "night" if at_night else "day", screen, offset_khz != 0)
        by_rss_alone_w = [powers.rss_alone_w] if rss_alone and case == plan.lead.name else []
        powers_w[case] = np.vstack([powers.licensed_w, powers.power_w, *by_rss_alone_w]) * (
            left_out == LeftOut.counted
        )
    rows = np.flatnonzero(np.vstack(list(powers_w.values())).any(axis=0) & (neighbour is not None))
    has_groundwave = np.zeros(len(rows), bool)
    if not at_night:
        has_groundwave = source.is_us[rows] | source.within_groundwave_of(rows, channel.sites[channel.is_us])
        # In critical hours a far station on the same channel still has a skywave.
        if offset_khz or period == "day":
            rows, has_groundwave = rows[has_groundwave], has_groundwave[has_groundwave]
    return Interferers(
        waves=source.groundwaves(rows[has_groundwave]),
        rows=rows,
        ratio=np.full(len(rows), plan.yardstick.ratio(offset_khz == 0), float),
        facility_id=source.facility_id[rows],
        basis=source.basis[rows],
        has_groundwave=has_groundwave,
        powers_w={case: each[:, rows] for case, each in powers_w.items()},
    )


def daytime_skywave(frequency_khz: int, before_sunset_h: float) -> float:
    """The share of its night field that a skywave has in critical hours: the diurnal factor of §73.185(f).

    Reading: it is taken at one time before sunset at the path's midpoint. The morning's table ends an hour short.
    """
    return float(factor_at(factor_table("postsunset", frequency_khz), -before_sunset_h))


def _distinct(readings_w: list[Array], scenarios: int) -> tuple[list[Situations], Array, Array]:
    """Number the situations of each reading, those alike on this channel once; give their kW and their `before`."""
    numbers: dict[tuple[bytes, bytes], int] = {}
    situations = []
    for powers_w in readings_w:
        today = powers_w[0].tobytes()
        before, *after = (numbers.setdefault((today, each.tobytes()), len(numbers)) for each in powers_w)
        situations.append(Situations(before, after[:scenarios], after[scenarios:]))
    power_kw = np.column_stack([np.frombuffer(watts) for _, watts in numbers]) / 1000
    return situations, power_kw, np.array([numbers[today, today] for today, _ in numbers])


@shared
def airwaves(channel: Channel, period: str, plan: ServicePlan, class_a_row: int | None) -> Airwaves:
    """The co-channel and first-adjacent signals that limit service, §73.182(k)(1): one Class A's, or any other's."""
    rss_alone, cases = period == "night" and plan.detail and class_a_row is None, plan.cases_in(period)
    own, below, above = parts = [_interferers(channel, khz, period, plan, rss_alone) for khz in (0, -10, 10)]
    is_known = np.concatenate([part.basis for part in parts]) != Basis.assumed_pattern

    def reading_w(case: str, counts_unknown_patterns: bool) -> Array:
        """Unknown patterns count at full RMS. Against a Class A they are left out or held, unless their station gains."""
        powers_w = np.concatenate([part.powers_w[case] for part in parts], axis=1)
        if class_a_row is None:
            return powers_w
        most_w = np.where(is_known | counts_unknown_patterns, np.inf, 0.0)
        if counts_unknown_patterns and period == "night":
            most_w[: len(own.rows)] = held_toward_w(channel, class_a_row)[own.rows]
        return np.where(powers_w > powers_w[0], powers_w, np.minimum(powers_w, most_w))

    readings_w = {case: reading_w(case, plan.yardsticks[case].counts_unknown_patterns) for case in cases}
    # By day that case differs from a leading one with the same interferers in nothing else.
    counted = plan.yardsticks.get(PATTERNS_COUNTED)
    if class_a_row is not None and period == "day" and counted and counted.screen == plan.yardstick.screen:
        readings_w[PATTERNS_COUNTED] = reading_w(cases[0], True)
    numbered, power_kw, before = _distinct(list(readings_w.values()), len(plan.names))
    situations = dict(zip(readings_w, numbered, strict=True))

    interference = Interference(
        channels=(own.waves, below.waves, above.waves),
        starts=np.cumsum([0, *(len(part.rows) for part in parts)]),
        rows=np.concatenate([part.rows for part in parts]),
        ratio=np.concatenate([part.ratio for part in parts]),
        power_kw=power_kw,
        before=before,
        by_skywave=period == "night",
        daytime_skywave=daytime_skywave(channel.frequency_khz, plan.before_sunset_h)
        * (period == "critical_hours"),
        has_groundwave=np.concatenate([part.has_groundwave for part in parts]),
    )
    return Airwaves(
        interference=interference,
        facility_id=np.concatenate([part.facility_id for part in parts]),
        by_case={case: situations[case] for case in cases},
        patterns_counted=situations.get(PATTERNS_COUNTED),
        basis=int(own.basis[own.powers_w[cases[0]].any(axis=0)].max(initial=0)),
    )
