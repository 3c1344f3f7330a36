"""The night study: the most power each US Class B and D station may run, and what sets it."""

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
from am_engine.studies.night.answer import NightAnswer, night_answer
from am_engine.studies.night.contributions import contributions
from am_engine.studies.night.protections import protected_rows
from am_engine.studies.night.radiation import SectorLimits
from am_engine.studies.night.working import limit_working


def _rss_chunks(channel: Channel, scenarios: Sequence[Scenario]) -> list[Chunk]:
    """Each RSS that a limit or a NIF on this channel rests on, once."""
    class_b, chunks = protected_rows(channel, "B"), {}
    for scenario in scenarios:
        abroad = channel.foreign_rows("night", scenario.interferers.merge_within_km)
        uses = [
            (channel.us_rows("dusk", "ABCD"), coverage_method(scenario).for_service),
            (class_b, coverage_method(scenario)),
            (class_b, class_b_method(scenario, scenario.rss.protection_exclusion_pct)),
            (channel.class_a_rows("night", False), class_a_method(scenario)),
            (abroad[channel.station_class[abroad] != "A"], foreign_method(scenario)),
        ]
        for rows, method in uses:
            if len(rows) and (key := (rows.tobytes(), method.name)) not in chunks:
                chunks[key] = contributions(channel, rows, method)
    return list(chunks.values())


def _baseline_w(channel: Channel, rows: Array, scenario: Scenario, case: Case) -> Array | float:
    baseline = case.own_baseline(scenario)
    return night_answer(channel, rows, baseline).permitted_w if baseline else np.nan


def _without_narba_w(channel: Channel, rows: Array, scenario: Scenario, answer: NightAnswer) -> Array | float:
    if not (binds := answer.binding["rule"] == Rule.narba_note).any():
        return np.nan
    return np.where(binds, night_answer(channel, rows, without_narba_note(scenario)).permitted_w, np.nan)


def _power_chunk(
    channel: Channel, rows: Array, scenario: Scenario, answer: NightAnswer, baseline_w: Array | float
) -> Chunk:
    listeners, licensed_w = channel.us_rows("dusk", "ABCD"), channel.licensed_w("night")[rows]
    own_method = coverage_method(scenario).for_service
    nifs_mv_m = nif_mv_m(channel, tuple(listeners.tolist()), own_method)
    class_b_w = np.array([least_class_b_w(channel.operations[row].modelled_antenna) for row in rows])
    return chunk(
        "night_power",
        facility_id=channel.facility_id[rows],
        frequency_khz=channel.frequency_khz,
        scenario=scenario.name,
        channel_type=channel_type(channel.frequency_khz),
        licensed_night_w=np.where(licensed_w > 0, licensed_w, np.nan),
        class_a_limit_w=answer.class_a_limit_w,
        domestic_limit_w=answer.domestic_limit_w,
        foreign_class_a_limit_w=answer.foreign_class_a_limit_w,
        foreign_limit_w=answer.foreign_limit_w,
        cap_w=answer.cap_w,
        permitted_w=answer.permitted_w,
        permitted_high_w=answer.permitted_high_w,
        binding_facility_id=answer.binding["protected_id"],
        binding_rule=rule_names(answer.binding["rule"]),
        reaches_class_b=np.maximum(answer.permitted_w, licensed_w) >= class_b_w,
        least_class_b_w=class_b_w,
        nif_mv_m=nifs_mv_m[np.searchsorted(listeners, rows)],
        rss_method=own_method.name,
        assumed_conductivity=channel.on_assumed_ground()[rows] | answer.binding["assumed_ground"],
        basis=basis_names(answer.basis),
        baseline_w=baseline_w,
        without_narba_w=_without_narba_w(channel, rows, scenario, answer),
        # The protections owed on a local channel are not studied, so the rules' limit there is unknown.
        rules_limit_w=np.nan if channel_type(channel.frequency_khz) == "local" else answer.rules_limit_w,
    )


def night_chunks(
    channel: Channel, scenarios: Sequence[Scenario], case: Case, working: bool = True, with_rss: bool = True
) -> list[Chunk]:
    """One channel's rows of `night_power` and, with `working`, of `night_limits` and `rss_contributions`."""
    rows, readings = channel.us_rows("dusk", "BD"), [case.applied_to(scenario) for scenario in scenarios]
    chunks = _rss_chunks(channel, readings) if working and with_rss else []
    for scenario, reading in zip(scenarios, readings, strict=True) if len(rows) else ():
        answer = night_answer(channel, rows, reading)
        chunks.append(
            _power_chunk(channel, rows, reading, answer, _baseline_w(channel, rows, scenario, case))
        )
        if working:
            chunks.append(limit_working(channel, rows, scenario.name, answer))
    return chunks


def case_chunks(channel: Channel, scenarios: Sequence[Scenario], cases: Sequence[Case]) -> list[Chunk]:
    """One channel's rows of `night_cases`."""
    rows, chunks = channel.us_rows("dusk", "BD"), []
    daytimers = SectorLimits(channel, rows, channel.licensed_w("night")[rows] == 0)
    for case, scenario in product(cases, scenarios) if len(rows) else ():
        answer = night_answer(channel, rows, case.applied_to(scenario))
        chunks.append(
            chunk(
                "night_cases",
                facility_id=channel.facility_id[rows],
                frequency_khz=channel.frequency_khz,
                scenario=scenario.name,
                case_name=case.name,
                channel_type=channel_type(channel.frequency_khz),
                class_a_limit_w=answer.class_a_limit_w,
                foreign_limit_w=answer.foreign_limit_w,
                permitted_w=answer.permitted_w,
                binding_facility_id=answer.binding["protected_id"],
                binding_rule=rule_names(answer.binding["rule"]),
                basis=basis_names(answer.basis),
                baseline_w=_baseline_w(channel, rows, scenario, case),
                limits_digest=daytimers.digests(answer),
                permitted_high_w=answer.permitted_high_w,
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
    """The most night power that each US Class B and D station may run, with every other as licensed.

    Parameters
    ----------
    operations : iterable of Operation
        Every station, US and foreign, in each period. All are protected and all interfere.
    ground : Ground
        Conductivities and land.
    scenarios : sequence of Scenario
        The sets of rules.
    frequencies_khz : iterable of int, optional
        The channels to study; every one with a US station by default.
    threads : int, optional
        One a core by default. No result depends on it.

    Returns
    -------
    dict of polars.DataFrame
        `night_power`, `night_limits` and `rss_contributions`, as in the data dictionary. Powers are in watts,
        and fields in mV/m.

    Notes
    -----
    47 CFR §73.182, with skywave by §73.185 and §73.190, and the changes of FCC 18-139 ¶4, ¶12 and ¶15.
    Foreign stations are protected by the Region 2 agreement, §73.28(b)(1).
    """
    band = Band(operations, ground)
    chunks = band.each_channel(
        lambda channel: night_chunks(channel, scenarios, base_case()), frequencies_khz, threads
    )
    return gather(chunks, band.operations)
