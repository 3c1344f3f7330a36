"""The night study: the maximum power of each US Class B and D station, and what limits it."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np

from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation, channel_type, least_class_b_w
from am_engine.rules.case import Case, base_case
from am_engine.rules.register import Rule
from am_engine.rules.scenario import Scenario
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.interference import (
    class_a_method,
    class_b_method,
    coverage_method,
    foreign_method,
    nif_mv_m,
)
from am_engine.studies.common.narba import without_narba_note
from am_engine.studies.common.tables import Chunk, Tables, basis_names, chunk, gather, rule_names
from am_engine.studies.night.contributions import contributions_chunk
from am_engine.studies.night.limits_table import night_limits_chunk
from am_engine.studies.night.permitted_power import NightPowerResult, calculate_night_power
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.night.radiation import SectorLimits


def _rss_chunks(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """Return the `rss_contributions` rows of each distinct RSS that a limit or a NIF level on this channel depends on."""
    class_b = protected_rows(channel, "B")
    chunks: dict[tuple[bytes, str], Chunk] = {}
    for scenario in scenarios:
        foreign = channel.foreign_rows("night", scenario.interferers.merge_within_km)
        rows_and_methods = [
            (channel.us_rows("dusk", "ABCD"), coverage_method(scenario).for_service),
            (class_b, coverage_method(scenario)),
            (class_b, class_b_method(scenario, scenario.rss.protection_exclusion_pct)),
            (channel.class_a_rows("night", False), class_a_method(scenario)),
            (foreign[channel.station_class[foreign] != "A"], foreign_method(scenario)),
        ]
        for rows, method in rows_and_methods:
            key = (rows.tobytes(), method.name)
            if len(rows) and key not in chunks:
                chunks[key] = contributions_chunk(channel, rows, method)
    return list(chunks.values())


def _baseline_w(channel: Channel, rows: Array, scenario: Scenario, case: Case) -> Array | float:
    """Return the permitted power under the scenario's own baseline, or NaN if it does not have one."""
    baseline = case.own_baseline(scenario)
    return calculate_night_power(channel, rows, baseline).permitted_w if baseline else np.nan


def _without_narba_w(
    channel: Channel, rows: Array, scenario: Scenario, result: NightPowerResult
) -> Array | float:
    """Return the power permitted without the NARBA note for each station that it limits, and NaN for the others."""
    is_limited = result.binding["rule"] == Rule.narba_note
    if not is_limited.any():
        return np.nan
    return np.where(
        is_limited, calculate_night_power(channel, rows, without_narba_note(scenario)).permitted_w, np.nan
    )


def _power_chunk(
    channel: Channel, rows: Array, scenario: Scenario, result: NightPowerResult, baseline_w: Array | float
) -> Chunk:
    all_us_rows = channel.us_rows("dusk", "ABCD")
    licensed_w = channel.licensed_w("night")[rows]
    nif_method = coverage_method(scenario).for_service
    nifs_mv_m = nif_mv_m(channel, tuple(all_us_rows.tolist()), nif_method)
    class_b_w = np.array([least_class_b_w(channel.operations[row].modelled_antenna) for row in rows])
    return chunk(
        "night_power",
        facility_id=channel.facility_id[rows],
        frequency_khz=channel.frequency_khz,
        scenario=scenario.name,
        channel_type=channel_type(channel.frequency_khz),
        licensed_night_w=np.where(licensed_w > 0, licensed_w, np.nan),
        class_a_limit_w=result.class_a_limit_w,
        domestic_limit_w=result.domestic_limit_w,
        foreign_class_a_limit_w=result.foreign_class_a_limit_w,
        foreign_limit_w=result.foreign_limit_w,
        cap_w=result.cap_w,
        permitted_w=result.permitted_w,
        permitted_high_w=result.permitted_high_w,
        binding_facility_id=result.binding["protected_id"],
        binding_rule=rule_names(result.binding["rule"]),
        reaches_class_b=np.maximum(result.permitted_w, licensed_w) >= class_b_w,
        least_class_b_w=class_b_w,
        nif_mv_m=nifs_mv_m[np.searchsorted(all_us_rows, rows)],
        rss_method=nif_method.name,
        assumed_conductivity=channel.on_assumed_ground()[rows] | result.binding["assumed_ground"],
        basis=basis_names(result.basis),
        baseline_w=baseline_w,
        without_narba_w=_without_narba_w(channel, rows, scenario, result),
        # Protection requirements on local channels are not studied, so the limit under the rules is unknown there.
        rules_limit_w=np.nan if channel_type(channel.frequency_khz) == "local" else result.rules_limit_w,
    )


def night_chunks(
    channel: Channel,
    scenarios: Sequence[Scenario],
    case: Case,
    with_details: bool = True,
    with_rss: bool = True,
) -> list[Chunk]:
    """Return one channel's rows of `night_power`.

    `with_details` adds its rows of `night_limits` and, unless `with_rss` is False, of `rss_contributions`.
    """
    rows = channel.us_rows("dusk", "BD")
    applied_scenarios = [case.applied_to(scenario) for scenario in scenarios]
    chunks = _rss_chunks(channel, applied_scenarios) if with_details and with_rss else []
    if not len(rows):
        return chunks
    for scenario, applied in zip(scenarios, applied_scenarios, strict=True):
        result = calculate_night_power(channel, rows, applied)
        chunks.append(
            _power_chunk(channel, rows, applied, result, _baseline_w(channel, rows, scenario, case))
        )
        if with_details:
            chunks.append(night_limits_chunk(channel, rows, scenario.name, result))
    return chunks


def case_chunks(channel: Channel, scenarios: Sequence[Scenario], cases: Sequence[Case]) -> list[Chunk]:
    """Return one channel's rows of `night_cases`."""
    rows = channel.us_rows("dusk", "BD")
    if not len(rows):
        return []
    daytimer_sectors = SectorLimits(channel, rows, channel.licensed_w("night")[rows] == 0)
    chunks = []
    for case, scenario in product(cases, scenarios):
        result = calculate_night_power(channel, rows, case.applied_to(scenario))
        chunks.append(
            chunk(
                "night_cases",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                case_name=case.name,
                channel_type=channel_type(channel.frequency_khz),
                class_a_limit_w=result.class_a_limit_w,
                foreign_limit_w=result.foreign_limit_w,
                permitted_w=result.permitted_w,
                binding_facility_id=result.binding["protected_id"],
                binding_rule=rule_names(result.binding["rule"]),
                basis=basis_names(result.basis),
                baseline_w=_baseline_w(channel, rows, scenario, case),
                limits_digest=daytimer_sectors.digests(result),
                permitted_high_w=result.permitted_high_w,
            )
        )
    return chunks


def study_night(
    operations: Iterable[Operation],
    ground: Ground,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None = None,
    threads: int | None = None,
) -> Tables:
    """Calculate the maximum night power of each US Class B and D station, with every other station as licensed.

    Parameters
    ----------
    operations : iterable of Operation
        Every station, US and foreign, in each period. Each one is both protected and a source of interference.
    ground : Ground
        The ground conductivities and land boundaries.
    scenarios : sequence of Scenario
        The sets of rules to apply.
    frequencies_khz : iterable of int, optional
        The channels to study. The default is every channel that has a US station.
    threads : int, optional
        The number of threads. The default is one per core. It does not affect the results.

    Returns
    -------
    dict of polars.DataFrame
        `night_power`, `night_limits` and `rss_contributions`, as described in the data dictionary. Powers are in watts,
        and fields are in mV/m.

    Notes
    -----
    The study applies 47 CFR §73.182, with skywave fields from §73.185 and §73.190, and the changes proposed in
    FCC 18-139 ¶4, ¶12 and ¶15. Foreign stations are protected under the Region 2 agreement (§73.28(b)(1)).
    """
    band = Band(operations, ground)
    chunks = band.map_channels(
        lambda channel: night_chunks(channel, scenarios, base_case()), frequencies_khz, threads
    )
    return gather(chunks, band.operations)
