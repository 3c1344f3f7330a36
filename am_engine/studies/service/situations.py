"""Who is on the air, at what power, before and after each scenario."""

from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.contours import Groundwaves
from am_engine.point_limits import Interference
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.interference import interferer_rows
from am_engine.studies.common.tables import Coded, basis_names
from am_engine.studies.service.plan import ServicePlan, channel_powers, station_rows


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
    usual: Situations
    patterns_counted: Situations | None
    basis: int  # the weakest among the co-channel interferers

    def basis_of(self, channel: Channel, rows: Array, repeats: int) -> Coded:
        return basis_names(np.maximum(channel.basis[rows], self.basis).repeat(repeats))


class Interferers(NamedTuple):
    """Those on one channel. `powers_w` is by situation, in the order of `Situations`, and interferer."""

    waves: Groundwaves
    rows: Array
    ratio: Array
    facility_id: Array
    basis: Array
    powers_w: Array


def _interferers(
    channel: Channel, offset_khz: int, period: str, plan: ServicePlan, rss_alone: bool
) -> Interferers:
    source, rows = channel.neighbour(offset_khz), np.zeros(0, np.int64)
    if source and (plan.counts_first_adjacent or not offset_khz):
        # A daytimer is no interferer today, but may be one after.
        on_air = interferer_rows(source, period, plan.yardstick.interferers)
        rows = np.union1d(on_air, station_rows(source, period, "ABCD"))
    else:
        source = channel
    if period == "day":
        rows = rows[source.is_us[rows] | source.within_groundwave_of(rows, channel.sites[channel.is_us])]
    powers = channel_powers(source, period, plan)
    return Interferers(
        waves=source.groundwaves(rows if period == "day" else rows[:0]),
        rows=rows,
        ratio=np.full(len(rows), plan.yardstick.ratio(offset_khz == 0), float),
        facility_id=source.facility_id[rows],
        basis=source.basis[rows],
        powers_w=np.vstack([powers.licensed_w, powers.power_w, *[powers.rss_alone_w] * rss_alone])[:, rows],
    )


def _distinct(readings_w: list[Array], scenarios: int) -> tuple[list[Situations], Array, Array]:
    """Number the situations of each reading, those alike on this channel once; give their kW and their `before`."""
    numbers: dict[tuple[int, bytes], int] = {}
    situations = []
    for reading, powers_w in enumerate(readings_w):
        before, *after = (numbers.setdefault((reading, each.tobytes()), len(numbers)) for each in powers_w)
        situations.append(Situations(before, after[:scenarios], after[scenarios:]))
    power_kw = np.array([np.frombuffer(watts) for _, watts in numbers]) / 1000
    return situations, power_kw, np.array([situations[reading].before for reading, _ in numbers])


@shared
def airwaves(channel: Channel, period: str, plan: ServicePlan, for_class_a: bool) -> Airwaves:
    """The co-channel and first-adjacent signals that limit service, §73.182(k)(1)."""
    rss_alone = period == "night" and plan.detail and not for_class_a
    own, below, above = parts = [_interferers(channel, khz, period, plan, rss_alone) for khz in (0, -10, 10)]

    def joined(name: str) -> Array:
        return np.concatenate([getattr(part, name) for part in parts], axis=-1)

    # Unknown patterns count at full RMS. Against a Class A they are left out, unless their station gains.
    counted_w = joined("powers_w")
    left_out_w = counted_w * ((joined("basis") != Basis.assumed_pattern) | (counted_w > counted_w[0]))
    readings_w = [left_out_w, *[counted_w] * plan.detail] if for_class_a else [counted_w]
    (usual, *counted), power_kw, before = _distinct(readings_w, len(plan.names))

    interference = Interference(
        channels=(own.waves, below.waves, above.waves),
        starts=np.cumsum([0, *(len(part.rows) for part in parts)]),
        rows=joined("rows"),
        ratio=joined("ratio"),
        power_kw=power_kw,
        before=before,
        by_skywave=period == "night",
    )
    basis = int(own.basis.max(initial=0))
    return Airwaves(interference, joined("facility_id"), usual, counted[0] if counted else None, basis)
