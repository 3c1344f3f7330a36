"""The day study: the most power that creates no overlap prohibited by 47 CFR §73.37(a)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.contours import Groundwaves
from am_engine.emitters import Emitters, pack
from am_engine.geodesy import degrees_of, paths
from am_engine.overlap import touching_powers
from am_engine.scenario import Scenario
from am_engine.stations import Basis
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.tables import NOBODY, Chunk, Coded, basis_names, chunk
from am_engine.studies.night.limits import tightest_first

# Limits within 3 dB of the answer are kept as working.
_COULD_MATTER = 2.0
_CLASS_C_W = 250.0


class DayRule(IntEnum):
    overlap_caused = 0
    overlap_received = 1
    overlap_mutual = 2
    foreign_overlap = 3
    class_c_provision = 4
    power_cap = 5


_RULE_NAMES = tuple(rule.name for rule in DayRule)

_PAIR = np.dtype(
    [
        *((name, "i8") for name in ("station", "other_id", "other_khz", "rule", "basis", "assumed_ground")),
        *((name, "f8") for name in ("own_mv_m", "other_mv_m", "touching_w", "limit_w")),
        ("point", "f8", 3),
    ]
)


class TableRow(NamedTuple):
    """A row of the overlap table, for one group of other stations."""

    separation_khz: int
    group: str
    own_mv_m: float
    other_mv_m: float
    is_treaty_estimate: bool = False


# Overlap caused to a foreign station falls under treaties, which no scenario changes (Note 2). It is
# estimated with the domestic table in force, on foreign land.
_TREATY_ESTIMATE = (
    TableRow(0, "foreign_a", 0.005, 0.1, True),
    TableRow(0, "foreign", 0.025, 0.5, True),
    *(TableRow(10, group, 0.25, 0.5, True) for group in ("foreign_a", "foreign")),
    *(TableRow(20, group, 5, 5, True) for group in ("foreign_a", "foreign")),
)


def overlap_table(scenario: Scenario) -> list[TableRow]:
    a, day = scenario.class_a, scenario.day
    rows = [
        TableRow(0, "mainland", a.day_contour_mv_m / a.co_channel_ratio, a.day_contour_mv_m),
        TableRow(0, "alaska", a.alaska_day_contour_mv_m / a.co_channel_ratio, a.alaska_day_contour_mv_m),
        TableRow(0, "other", day.contour_mv_m / day.co_channel_ratio, day.contour_mv_m),
        TableRow(10, "other", day.contour_mv_m / day.first_adjacent_ratio, day.contour_mv_m),
    ]
    for group in ("mainland", "alaska"):
        rows.append(
            TableRow(
                10,
                group,
                a.first_adjacent_contour_mv_m / a.first_adjacent_ratio,
                a.first_adjacent_contour_mv_m,
            )
        )
    for group in ("mainland", "alaska", "foreign_a", "other", "foreign"):
        rules, own_mv_m = (
            (day, day.contour_mv_m) if group in ("other", "foreign") else (a, a.day_received_mv_m)
        )
        rows.append(TableRow(0, group, own_mv_m, own_mv_m / rules.co_channel_ratio))
        rows.append(TableRow(10, group, own_mv_m, own_mv_m / rules.first_adjacent_ratio))
        if day.second_adjacent_mv_m and not group.startswith("foreign"):
            rows.append(TableRow(20, group, day.second_adjacent_mv_m, day.second_adjacent_mv_m))
        if day.third_adjacent_mv_m:
            rows.append(TableRow(30, group, day.third_adjacent_mv_m, day.third_adjacent_mv_m))
    return [*dict.fromkeys(rows), *_TREATY_ESTIMATE]


@shared
def _day_group(channel: Channel, group: str, merge_within_km: float) -> Array:
    if group.startswith("foreign"):
        rows = channel.foreign_rows("day", merge_within_km)
        return rows[(channel.station_class[rows] == "A") == (group == "foreign_a")]
    rows = channel.us_rows("day", "BCD" if group == "other" else "A")
    return rows if group == "other" else rows[channel.in_alaska[rows] == (group == "alaska")]


@shared
def day_cap_w(channel: Channel) -> Array:
    """§73.21."""
    return np.where(
        channel.station_class == "C", 1000.0, 10_000.0 if channel.frequency_khz > 1605 else 50_000.0
    )


@shared
def _as_new_class_c(channel: Channel) -> Emitters:
    """§73.37(b): every station at 250 W, non-directional."""
    return pack(
        [
            replace(o, power_w=_CLASS_C_W, antenna=None if o.directional else o.antenna)
            for o in channel.operations
        ]
    )


def _class_c_received(
    channel: Channel,
    own: Groundwaves,
    rows: Array,
    other: Channel,
    theirs: Groundwaves,
    others: Array,
    levels: tuple[Array, Array],
) -> tuple[Array, Array]:
    """Overlap received between Class C stations is judged with both at 250 W: it exists or it does not."""
    return touching_powers(
        own._replace(emitters=_as_new_class_c(channel)), rows, levels[0], np.full(len(rows), _CLASS_C_W),
        theirs._replace(emitters=_as_new_class_c(other)), others, levels[1], channel.band.ground.us, True,
    )  # fmt: skip


@shared
def _pairs(channel: Channel, offset_khz: int, row: TableRow, merge_within_km: float) -> Array:
    """The pairs that one row of the table limits below their cap."""
    rows, other, ground = (
        channel.us_rows("day", "BCD"),
        channel.neighbours(offset_khz)[0],
        channel.band.ground,
    )
    others = _day_group(other, row.group, merge_within_km)
    others = others[other.within_groundwave_of(others, channel.sites[rows])]
    if not len(others):
        return np.zeros(0, _PAIR)
    own, theirs = channel.groundwaves(rows), other.groundwaves(others)
    own_mv_m = row.own_mv_m * (channel.facility_id[rows, None] != other.facility_id[others]).astype(float)
    other_mv_m = np.full(own_mv_m.shape, float(row.other_mv_m))
    is_received = row.own_mv_m > row.other_mv_m
    both_c = (
        is_received
        & (channel.station_class[rows, None] == "C")
        & ((other.station_class == "C") & other.is_us)[others]
    )
    land = ground.foreign if row.is_treaty_estimate else ground.us
    is_home = row.is_treaty_estimate or not row.group.startswith("foreign")
    touching_w, points = touching_powers(
        own, rows, own_mv_m * ~both_c, day_cap_w(channel)[rows], theirs, others, other_mv_m, land, is_home
    )
    if both_c.any():
        at_250_w, where = _class_c_received(
            channel, own, rows, other, theirs, others, (own_mv_m * both_c, other_mv_m)
        )
        touching_w[both_c], points[both_c] = at_250_w[both_c], where[both_c]
    station, column = np.nonzero(np.isfinite(touching_w))
    pairs, found = np.zeros(len(station), _PAIR), others[column]
    pairs["station"], pairs["other_id"], pairs["other_khz"] = (
        station,
        other.facility_id[found],
        other.frequency_khz,
    )
    pairs["basis"], pairs["assumed_ground"] = other.basis[found], other.on_assumed_ground()[found]
    pairs["own_mv_m"], pairs["other_mv_m"], pairs["point"] = (
        row.own_mv_m,
        row.other_mv_m,
        points[station, column],
    )
    kind = DayRule.overlap_received if is_received else DayRule.overlap_caused
    kind = DayRule.overlap_mutual if row.own_mv_m == row.other_mv_m else kind
    pairs["rule"] = DayRule.foreign_overlap if row.is_treaty_estimate else kind
    # Note 1: overlap that exists may stay but not grow, so it holds the station at its licensed power.
    pairs["touching_w"], licensed_w = touching_w[station, column], channel.power_w[rows[station]]
    pairs["limit_w"] = np.where(
        both_c[station, column], licensed_w, np.maximum(pairs["touching_w"], licensed_w)
    )
    return pairs


class DayAnswer(NamedTuple):
    permitted_w: Array
    basis: Array
    binding: Array
    pairs: Array
    rank: Array


def _all_pairs(channel: Channel, table: Sequence[TableRow], merge_within_km: float) -> Iterator[Array]:
    for row in table:
        for offset_khz in sorted({-row.separation_khz, row.separation_khz}):
            if channel.neighbour(offset_khz):
                yield _pairs(channel, offset_khz, row, merge_within_km)


@shared
def _answer(channel: Channel, table: tuple[TableRow, ...], merge_within_km: float) -> DayAnswer:
    rows = channel.us_rows("day", "BCD")
    licensed_w = channel.power_w[rows]
    pairs = np.frombuffer(b"".join(part.data for part in _all_pairs(channel, table, merge_within_km)), _PAIR)
    permitted_w = np.maximum(day_cap_w(channel)[rows], licensed_w)
    np.minimum.at(permitted_w, pairs["station"], pairs["limit_w"])
    pairs = pairs.compress(pairs["limit_w"] <= _COULD_MATTER * permitted_w[pairs["station"]])
    pairs = pairs.take(np.argsort(pairs["touching_w"], kind="stable"))
    order, rank = tightest_first(pairs["station"], pairs["limit_w"])
    pairs = pairs.take(order)

    binding = np.zeros(len(rows), _PAIR)
    binding["other_id"], binding["rule"], binding["touching_w"] = NOBODY, DayRule.power_cap, np.inf
    unbound = binding.copy()
    binding[pairs["station"][rank == 1]] = pairs.compress(rank == 1)
    # §73.37(c): a Class C station may go to 1 kW whatever the overlap, and a 100 W one to 500 W.
    provision_w = np.where(licensed_w >= _CLASS_C_W, 1000.0, 500.0) * (channel.station_class[rows] == "C")
    by_provision = (provision_w >= permitted_w) & (binding["other_id"] != NOBODY)
    binding[by_provision] = unbound[by_provision]
    binding["rule"][by_provision] = DayRule.class_c_provision

    basis = np.maximum(channel.basis[rows], binding["basis"])
    np.maximum.at(basis, pairs["station"], np.minimum(pairs["basis"], Basis.assumed_height))
    return DayAnswer(np.maximum(permitted_w, provision_w), basis, binding, pairs, rank)


def day_answer(channel: Channel, scenario: Scenario) -> DayAnswer:
    """The answer for each of `channel.us_rows("day", "BCD")`."""
    return _answer(channel, tuple(overlap_table(scenario)), scenario.interferers.merge_within_km)


def _exists(pairs: Array, licensed_w: Array) -> Array:
    return (pairs["limit_w"] == licensed_w) & np.isfinite(pairs["touching_w"])


def day_chunks(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """One channel's rows of `day_power` and `day_limits`."""
    rows, chunks = channel.us_rows("day", "BCD"), []
    for scenario in scenarios if len(rows) else ():
        permitted_w, basis, binding, pairs, rank = day_answer(channel, scenario)
        own = rows[pairs["station"]]
        distance_km, azimuth_deg = paths(channel.emitters.frames[own], pairs["point"])
        latitude, longitude = degrees_of(pairs["point"])
        chunks += [
            chunk(
                "day_power",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                licensed_w=channel.power_w[rows],
                permitted_w=permitted_w,
                binding_facility_id=binding["other_id"],
                binding_rule=Coded(binding["rule"], _RULE_NAMES),
                existing_overlap=_exists(binding, channel.power_w[rows]),
                assumed_conductivity=channel.on_assumed_ground()[rows] | (binding["assumed_ground"] > 0),
                basis=basis_names(basis),
            ),
            chunk(
                "day_limits",
                facility_id=channel.facility_id[own],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                rank=rank,
                other_facility_id=pairs["other_id"],
                other_frequency_khz=pairs["other_khz"],
                rule=Coded(pairs["rule"], _RULE_NAMES),
                own_contour_mv_m=pairs["own_mv_m"],
                other_contour_mv_m=pairs["other_mv_m"],
                point_latitude=latitude,
                point_longitude=longitude,
                distance_km=distance_km,
                azimuth_deg=np.where(distance_km > 1e-3, azimuth_deg, np.nan),
                touching_w=pairs["touching_w"],
                existing_overlap=_exists(pairs, channel.power_w[own]),
                limit_w=pairs["limit_w"],
                basis=basis_names(np.maximum(channel.basis[own], pairs["basis"])),
            ),
        ]
    return chunks
