"""Calculates the service that Class A stations lose when every power gain is used: FCC 18-139 ¶11, ¶13 and ¶14."""

from collections.abc import Hashable, Sequence

import numpy as np

from am_engine.physics.coverage.point_limits import AT_0_PCT, AT_50_PCT
from am_engine.physics.coverage.reception import NO_INTERFERENCE
from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, CodedColumn, chunk
from am_engine.studies.service.audience import Audience, ServiceTrial, StationService, calculate_audience
from am_engine.studies.service.class_a_levels import protected_level_mv_m, service_level_mv_m
from am_engine.studies.service.losses import LossColumns, attribution_chunks, before_and_lost
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.rows import audience_case_chunk, case_labels, station_columns
from am_engine.studies.service.served import ServiceKind, served_chunks
from am_engine.studies.service.situations import channel_interference

_EXCLUSIONS = {50: AT_50_PCT, 0: AT_0_PCT}
# A service is counted in several variants, each named by the suffix of its columns in `class_a_impact`.
_MAIN_VARIANT = ""
_OTHER_VARIANTS = ("_counted", "_0_1", "_0_5")


def _trial_groups(
    service: StationService, period: str, plan: ServicePlan
) -> dict[Hashable, list[ServiceTrial]]:
    """Return the trials for one service: before and after each scenario, and inside the protected contours.

    The before-and-after groups are keyed by exclusion and variant, or by case.
    """
    power_kw = service.channel.emitters.power_kw[service.row]
    signals = service.signals
    level_mv_m = service_level_mv_m(service, plan.listenable_mv_m)
    variants = {_MAIN_VARIANT: (signals.primary_case, level_mv_m)}
    if signals.patterns_counted:
        variants["_counted"] = signals.patterns_counted, level_mv_m
    if plan.detail and not service.is_secondary:
        # ¶11 asks whether 0.1 mV/m can be heard.
        variants |= {"_0_1": (signals.primary_case, 0.1), "_0_5": (signals.primary_case, 0.5)}
    # Critical hours are not in `class_a_impact`, so they need only the trials for `service_losses`.
    losses_only = period == "critical_hours"
    groups: dict[Hashable, list[ServiceTrial]] = {}
    for exclusion_pct, exclusion in _EXCLUSIONS.items():
        if losses_only and exclusion_pct != 50:
            continue
        for variant, (situations, variant_mv_m) in variants.items():
            groups[exclusion_pct, variant] = [
                ServiceTrial(power_kw, situation, exclusion, variant_mv_m)
                for situation in situations.before_and_after
            ]
    for case, situations in signals.by_case.items():
        groups["in case", case] = [
            ServiceTrial(power_kw, situation, AT_50_PCT, level_mv_m)
            for situation in situations.before_and_after
        ]
    if not losses_only:
        for name, scenarios in (("protected today", [plan.baseline]), ("protected", plan.scenarios)):
            levels_mv_m = [
                protected_level_mv_m(service, period, plan.primary_case.applied_to(scenario))
                for scenario in scenarios
            ]
            groups[name] = [
                ServiceTrial(power_kw, NO_INTERFERENCE, level_mv_m=level) for level in levels_mv_m
            ]
    return groups


def _key_columns(service: StationService) -> dict[str, object]:
    return {
        "facility_id": service.channel.facility_id[service.row],
        "frequency_khz": service.channel.frequency_khz,
        "service": "secondary" if service.is_secondary else "primary",
    }


def _impact_chunk(audience: Audience, period: str, exclusion_pct: int, plan: ServicePlan) -> Chunk:
    service = audience.service
    scenario_count = len(plan.names)
    columns: dict[str, object] = {}
    for variant in (_MAIN_VARIANT, *_OTHER_VARIANTS):
        if (exclusion_pct, variant) in audience.trial_indexes:
            people = audience.people((exclusion_pct, variant)).astype(float)
        else:
            people = np.full(scenario_count + 1, np.nan)
        columns |= {f"population_before{variant}": people[0], f"population_after{variant}": people[1:]}
    return chunk(
        "class_a_impact",
        population_protected=audience.people("protected"),
        population_on_paper=audience.people("protected today")[0],
        **_key_columns(service),
        **columns,
        period=period,
        exclusion_pct=exclusion_pct,
        scenario=CodedColumn(np.arange(scenario_count), plan.names),
        level_mv_m=float(service_level_mv_m(service, plan.listenable_mv_m)),
        basis=service.signals.basis_column(service.channel, np.array([service.row]), scenario_count),
    )


def _cell_chunk(audience: Audience, plan: ServicePlan) -> Chunk:
    """Return the people served in each grid cell before and after each scenario, for the maps."""
    cells, cell_of_row = np.unique(audience.cells, return_inverse=True)
    trials = audience.trial_indexes[50, _MAIN_VARIANT][: len(plan.in_detail.names) + 1]
    people_by_trial = audience.reception.is_served[:, trials].T * audience.population
    people = np.column_stack(
        [np.bincount(cell_of_row, people_by_row, len(cells)) for people_by_row in people_by_trial]
    ).astype(np.int64)
    cell, scenario = np.nonzero(people[:, :1].repeat(len(plan.in_detail.names), axis=1))
    latitude, longitude = degrees_of(audience.grid.centers[cells[cell]])
    return chunk(
        "class_a_cells",
        latitude=latitude.round(4),
        longitude=longitude.round(4),
        **_key_columns(audience.service),
        scenario=CodedColumn(scenario, plan.names),
        population_before=people[cell, 0],
        population_after=people[cell, scenario + 1],
    )


def _people_reached_chunk(primary: Audience, secondary: Audience, plan: ServicePlan) -> Chunk:
    """For every case, count the people who have primary or secondary service at night. Each person counts once."""
    channel, row, signals, _ = primary.service
    scenario_count = len(plan.names)
    people_by_case = []
    for case in plan.case_names:
        group = ("in case", case)
        # The audiences may have further trials, for scenarios that are only summarized.
        trials = slice(scenario_count + 1)
        has_skywave = np.zeros((len(plan.places.key), scenario_count + 1), bool)
        has_skywave[secondary.places] = secondary.is_served(group)[:, trials]
        has_only_groundwave = primary.is_served(group)[:, trials] & ~has_skywave[primary.places]
        people_by_case.append(secondary.people(group)[trials] + primary.population @ has_only_groundwave)
    people = np.array(people_by_case)
    return chunk(
        "people_reached",
        population_after=people[:, 1:].ravel(),
        population_before=people[:, 0].repeat(scenario_count),
        facility_id=channel.facility_id[row],
        frequency_khz=channel.frequency_khz,
        **case_labels(plan.case_names, plan.names),
        basis=signals.basis_column(channel, np.array([row]), scenario_count * len(plan.cases)),
    )


def _loss_columns(audiences: Sequence[Audience]) -> LossColumns:
    """Return a station's losses, from its primary audience followed, at night, by its secondary audience."""
    primary, *secondary = audiences
    before, lost = before_and_lost(primary, primary.trial_indexes[50, _MAIN_VARIANT])
    at_0_1 = before_and_lost(primary, primary.trial_indexes[50, "_0_1"])
    by_skywave: list[Array] = []
    for audience in secondary:
        by_skywave += before_and_lost(audience, audience.trial_indexes[50, _MAIN_VARIANT])
    return LossColumns(before, lost, lost, *at_0_1, *by_skywave)


def _service_chunks(audience: Audience, period: str, plan: ServicePlan) -> list[Chunk]:
    service = audience.service
    chunks = []
    if period != "critical_hours":
        for exclusion_pct in _EXCLUSIONS:
            chunks.append(_impact_chunk(audience, period, exclusion_pct, plan))
    trials_by_case = {case: audience.trial_indexes["in case", case] for case in plan.cases_in(period)}
    trials_at_0_1 = audience.trial_indexes.get((50, "_0_1"), [])
    kind = ServiceKind.class_a_weaker if service.is_secondary else ServiceKind.class_a_primary
    chunks += served_chunks(audience, kind, period, list(trials_by_case.values()))
    if period != "night":
        chunks += served_chunks(audience, ServiceKind.class_a_weaker, period, [trials_at_0_1])
    if plan.detail:
        chunks += attribution_chunks(audience, period, plan, trials_by_case, trials_at_0_1)
    if plan.detail and period == "night":
        before, after = np.hsplit(audience.reception.people[list(trials_by_case.values())], [1])
        chunks.append(
            audience_case_chunk(
                service,
                plan,
                population_before=before,
                population_lost=before - after,
                population_lost_together=before - after,
            )
        )
        chunks.append(_cell_chunk(audience, plan))
    return chunks


def class_a_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """Return the rows for a channel's Class A stations.

    They go into the Class A tables, `audience_cases`, `service_losses`, `service_blame`, `people_reached` and `served`.
    """
    chunks = []
    for row in plan.rows_to_study(channel, channel.us_rows(period, "A")):
        signals = channel_interference(channel, period, plan, row)
        services = [StationService(channel, row, signals)]
        if period == "night":
            # §73.182(g): a Class A station also provides secondary service at night.
            services.append(StationService(channel, row, signals, is_secondary=True))
        audiences = [
            calculate_audience(service, plan.places, _trial_groups(service, period, plan))
            for service in services
        ]
        for audience in audiences:
            chunks += _service_chunks(audience, period, plan)
        if plan.detail:
            columns = station_columns(
                channel, signals, plan, LossColumns._fields, {row: _loss_columns(audiences)}
            )
            chunks.append(chunk("service_losses", **columns, period=period))
        if period == "night" and plan.detail and channel.facility_id[row] in plan.pep_facility_ids:
            chunks.append(_people_reached_chunk(audiences[0], audiences[1], plan.in_detail))
    return chunks
