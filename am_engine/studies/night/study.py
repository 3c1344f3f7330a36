"""The night study: the most power each US Class B and D station may run, and what sets it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array
from am_engine.ground import Ground
from am_engine.scenario import Scenario
from am_engine.stations import Basis, Operation, channel_type
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.interference import (
    class_a_method,
    class_b_method,
    contributions,
    coverage_method,
    foreign_method,
    nif_mv_m,
)
from am_engine.studies.common.tables import NOBODY, Chunk, Coded, Tables, basis_names, chunk, gather
from am_engine.studies.night.limits import (
    COULD_MATTER,
    LIMIT,
    ONE_DB,
    RULE_NAMES,
    Limits,
    Rule,
    least_w,
    tightest_first,
)
from am_engine.studies.night.rules import licensed_cap_w, night_limits, protected_class, protected_foreign
from am_engine.studies.night.working import limit_working

# §73.21(a)(2)
_CLASS_B_POWER_W, _CLASS_B_RMS_MV_M = 250.0, 107.5


class NightAnswer(NamedTuple):
    """One scenario's answer by studied row, with the limits that could matter, tightest first."""

    class_a_limit_w: Array
    foreign_limit_w: Array
    cap_w: Array
    permitted_w: Array
    permitted_high_w: Array
    basis: Array
    binding: Array
    kinds: list[Limits]
    kind: Array
    limits: Array
    rank: Array


def night_answer(channel: Channel, rows: Array, scenario: Scenario) -> NightAnswer:
    found = night_limits(channel, tuple(rows.tolist()), scenario)
    kinds = found.class_a + found.domestic + found.foreign
    cap_w = np.minimum(licensed_cap_w(channel)[rows], scenario.power.night_cap_w)
    permitted_w = np.minimum(least_w(kinds, len(rows)), cap_w)
    high_w = np.maximum(np.min([cap_w, *(each.least_high_w for each in kinds)], axis=0), permitted_w)

    # Raw bytes join many times as fast as records do.
    limits = np.frombuffer(b"".join(each.rows.data for each in kinds), LIMIT)
    kind = np.repeat(np.arange(len(kinds)), [len(each.rows) for each in kinds])
    close = limits["power_w"] <= COULD_MATTER * np.maximum(permitted_w, 1.0)[limits["station"]]
    basis = channel.basis[rows].copy()
    assumed = close & ((limits["protected_basis"] > 0) | (limits["rss_basis"] > 0))
    basis[limits["station"][assumed]] = np.maximum(basis[limits["station"][assumed]], Basis.assumed_height)

    # The Class A limits and the tightest foreign one stand in `night_power`, so their working always stays.
    foreign_w = least_w(found.foreign, len(rows))
    kept = np.flatnonzero(
        close | (kind < len(found.class_a)) | (limits["power_w"] == foreign_w[limits["station"]])
    )
    order, rank = tightest_first(limits["station"][kept], limits["power_w"][kept])
    limits, kind = limits.take(kept[order]), kind[kept[order]]

    binding = np.zeros(len(rows), LIMIT)
    binding["protected_id"], binding["rule"] = NOBODY, Rule.power_cap
    tightest = limits.compress((rank == 1) & (limits["power_w"] < cap_w[limits["station"]]))
    binding[tightest["station"]] = tightest
    basis = np.maximum(basis, binding["protected_basis"])
    basis[high_w > permitted_w * ONE_DB] = Basis.assumed_pattern
    class_a_w = least_w(found.class_a, len(rows))
    return NightAnswer(
        class_a_w, foreign_w, cap_w, permitted_w, high_w, basis, binding, kinds, kind, limits, rank
    )


def _rss_tables(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """Each RSS that a limit or a NIF on this channel rests on, once."""
    wanted: dict[tuple[tuple[int, ...], object], None] = {}
    listeners = tuple(channel.us_rows("dusk", "ABCD").tolist())
    class_a, class_b = protected_class(channel, 0, "mainland").rows, protected_class(channel, 0, "B").rows
    chunks = []
    for scenario in scenarios:
        uses = [
            (listeners, coverage_method(scenario).counting_unknown_patterns),
            (class_b, coverage_method(scenario)),
            (class_b, class_b_method(scenario, scenario.rss.protection_exclusion_pct)),
            (class_a, class_a_method(scenario)),
            (
                protected_foreign(channel, False, scenario.interferers.merge_within_km).rows,
                foreign_method(scenario),
            ),
        ]
        for rows, method in uses:
            if rows and (rows, method.name) not in wanted:
                wanted[rows, method.name] = None
                chunks.append(contributions(channel, np.array(rows), method))
    return chunks


def night_chunks(channel: Channel, scenarios: Sequence[Scenario], working: bool = True) -> list[Chunk]:
    """One channel's rows of `night_power` and, with `working`, of `night_limits` and `rss_contributions`."""
    chunks = _rss_tables(channel, scenarios) if working else []
    listeners, rows = channel.us_rows("dusk", "ABCD"), channel.us_rows("dusk", "BD")
    if not len(rows):
        return chunks
    licensed_w = channel.licensed_w("night")[rows]
    antennas = [channel.operations[row].modelled_antenna for row in rows]
    class_b_w = np.array([a.power_w * (_CLASS_B_RMS_MV_M / a.rms_mv_m) ** 2 for a in antennas]).clip(
        0, _CLASS_B_POWER_W
    )
    for scenario in scenarios:
        answer = night_answer(channel, rows, scenario)
        own_method = coverage_method(scenario).counting_unknown_patterns
        chunks.append(
            chunk(
                "night_power",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                channel_type=channel_type(channel.frequency_khz),
                licensed_night_w=np.where(licensed_w > 0, licensed_w, np.nan),
                class_a_limit_w=answer.class_a_limit_w,
                foreign_limit_w=answer.foreign_limit_w,
                cap_w=answer.cap_w,
                permitted_w=answer.permitted_w,
                permitted_high_w=answer.permitted_high_w,
                binding_facility_id=answer.binding["protected_id"],
                binding_rule=Coded(answer.binding["rule"], RULE_NAMES),
                reaches_class_b=np.maximum(answer.permitted_w, licensed_w) >= class_b_w,
                nif_mv_m=nif_mv_m(channel, tuple(listeners.tolist()), own_method)[
                    np.searchsorted(listeners, rows)
                ],
                rss_method=own_method.name,
                assumed_conductivity=channel.on_assumed_ground()[rows] | answer.binding["assumed_ground"],
                basis=basis_names(answer.basis),
            )
        )
        if working:
            chunks.append(
                limit_working(
                    channel, rows, scenario.name, answer.kinds, answer.kind, answer.limits, answer.rank,
                    answer.permitted_w,
                )
            )  # fmt: skip
    return chunks


def study_night(
    operations: Iterable[Operation],
    ground: Ground,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None = None,
    threads: int | None = None,
) -> Tables:
    """`night_power`, `night_limits` and `rss_contributions`. The frequencies narrow only what is studied."""
    band = Band(operations, ground)
    chunks = band.each_channel(lambda channel: night_chunks(channel, scenarios), frequencies_khz, threads)
    return gather(chunks, band.operations)
