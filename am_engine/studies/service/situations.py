"""Who is on the air, at what power, before and after each scenario."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.point_limits import Interference
from am_engine.physics.stations import Basis
from am_engine.rules.case import BASE
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared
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
    """The interference on a channel. `patterns_counted` is the other reading of it for a Class A, if wanted."""

    interference: Interference
    facility_id: Array
    by_case: dict[str, Situations]
    patterns_counted: Situations | None
    basis: int  # the weakest among the co-channel interferers

    @property
    def usual(self) -> Situations:
        return self.by_case[BASE]

    def basis_of(self, channel: Channel, rows: Array, repeats: int) -> Coded:
        return basis_names(np.maximum(channel.basis[rows], self.basis).repeat(repeats))


class Interferers(NamedTuple):
    """Those on one channel. Each case's `powers_w` is by situation, in the order of `Situations`, and interferer."""

    waves: Groundwaves
    rows: Array
    ratio: Array
    facility_id: Array
    basis: Array
    powers_w: dict[str, Array]


def _interferers(
    channel: Channel, offset_khz: int, period: str, plan: ServicePlan, rss_alone: bool
) -> Interferers:
    neighbour = channel.neighbour(offset_khz) if plan.counts_first_adjacent or not offset_khz else None
    source, powers_w = neighbour or channel, {}
    for case in plan.cases_in(period):
        powers = channel_powers(source, period, plan, case)
        counts = (
            reasons_left_out(source, period, plan.yardsticks[case].screen, offset_khz != 0) == LeftOut.counted
        )
        by_rss_alone_w = [powers.rss_alone_w] if rss_alone and case == BASE else []
        powers_w[case] = np.vstack([powers.licensed_w, powers.power_w, *by_rss_alone_w]) * counts
    rows = np.flatnonzero(np.vstack(list(powers_w.values())).any(axis=0) & (neighbour is not None))
    if period == "day":
        rows = rows[source.is_us[rows] | source.within_groundwave_of(rows, channel.sites[channel.is_us])]
    return Interferers(
        waves=source.groundwaves(rows if period == "day" else rows[:0]),
        rows=rows,
        ratio=np.full(len(rows), plan.yardsticks[BASE].ratio(offset_khz == 0), float),
        facility_id=source.facility_id[rows],
        basis=source.basis[rows],
        powers_w={case: each[:, rows] for case, each in powers_w.items()},
    )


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
def airwaves(channel: Channel, period: str, plan: ServicePlan, for_class_a: bool) -> Airwaves:
    """The co-channel and first-adjacent signals that limit service, §73.182(k)(1)."""
    rss_alone, cases = period == "night" and plan.detail and not for_class_a, plan.cases_in(period)
    own, below, above = parts = [_interferers(channel, khz, period, plan, rss_alone) for khz in (0, -10, 10)]
    is_known = np.concatenate([part.basis for part in parts]) != Basis.assumed_pattern

    def reading_w(case: str, counts_unknown_patterns: bool) -> Array:
        powers_w = np.concatenate([part.powers_w[case] for part in parts], axis=1)
        return powers_w * (is_known | counts_unknown_patterns | (powers_w > powers_w[0]))

    # Unknown patterns count at full RMS. Against a Class A they are left out, unless their station gains.
    readings_w = [
        reading_w(case, not for_class_a or plan.yardsticks[case].counts_unknown_patterns) for case in cases
    ]
    readings_w += [reading_w(BASE, True)] if for_class_a and plan.detail else []
    situations, power_kw, before = _distinct(readings_w, len(plan.names))

    interference = Interference(
        channels=(own.waves, below.waves, above.waves),
        starts=np.cumsum([0, *(len(part.rows) for part in parts)]),
        rows=np.concatenate([part.rows for part in parts]),
        ratio=np.concatenate([part.ratio for part in parts]),
        power_kw=power_kw,
        before=before,
        by_skywave=period == "night",
    )
    return Airwaves(
        interference=interference,
        facility_id=np.concatenate([part.facility_id for part in parts]),
        by_case=dict(zip(cases, situations, strict=False)),
        patterns_counted=situations[-1] if len(situations) > len(cases) else None,
        basis=int(own.basis[own.powers_w[BASE].any(axis=0)].max(initial=0)),
    )
