"""What Class A stations lose when every gainer is on the air: FCC 18-139 ¶11, ¶13 and ¶14."""

from collections.abc import Hashable, Sequence

import numpy as np

from am_engine.physics.coverage.point_limits import AT_0_PCT, AT_50_PCT
from am_engine.physics.coverage.reception import NO_INTERFERENCE
from am_engine.physics.geodesy import degrees_of
from am_engine.rules.scenario import CURRENT
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.service.audience import Audience, Question, Service, survey
from am_engine.studies.service.class_a_levels import paper_level_mv_m, service_level_mv_m
from am_engine.studies.service.losses import Loss, before_and_lost, blame_chunks
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.rows import audience_case_chunk, case_labels, station_columns
from am_engine.studies.service.situations import airwaves
from am_engine.studies.service.totals import Kind, served_chunks

_EXCLUSIONS = {50: AT_50_PCT, 0: AT_0_PCT}
# Each reading of a service is named by the suffix of its columns.
_USUAL, _OTHER_READINGS = "", ("_counted", "_0_1", "_0_5")


def _questions(service: Service, period: str, plan: ServicePlan) -> dict[Hashable, list[Question]]:
    """Who has the service before and after, by exclusion and reading or by case; and who has it on paper."""
    own_kw, air = service.channel.emitters.power_kw[service.row], service.air
    level_mv_m = service_level_mv_m(service, plan.listenable_mv_m)
    readings = {_USUAL: (air.usual, level_mv_m)}
    if air.patterns_counted:
        readings["_counted"] = air.patterns_counted, level_mv_m
    if plan.detail and not service.is_secondary:
        # ¶11 asks whether 0.1 mV/m can be heard.
        readings |= {"_0_1": (air.usual, 0.1), "_0_5": (air.usual, 0.5)}
    # Critical hours are not in `class_a_impact`, and need only what `service_losses` has.
    in_brief = period == "critical_hours"
    questions: dict[Hashable, list[Question]] = {
        (exclusion_pct, reading): [
            Question(own_kw, each, exclusion, level) for each in situations.before_and_after
        ]
        for exclusion_pct, exclusion in _EXCLUSIONS.items()
        for reading, (situations, level) in readings.items()
        if exclusion_pct == 50 or not in_brief
    }
    for case, situations in air.by_case.items():
        asked = situations.before_and_after
        questions["in case", case] = [Question(own_kw, each, AT_50_PCT, level_mv_m) for each in asked]
    for name, rules in () if in_brief else (("on paper", [plan.in_force]), ("protected", plan.scenarios)):
        levels_mv_m = (paper_level_mv_m(service, period, plan.lead.applied_to(each)) for each in rules)
        questions[name] = [Question(own_kw, NO_INTERFERENCE, level_mv_m=level) for level in levels_mv_m]
    return questions


def _keys(service: Service) -> dict[str, object]:
    return {
        "facility_id": service.channel.facility_id[service.row],
        "frequency_khz": service.channel.frequency_khz,
        "service": "secondary" if service.is_secondary else "primary",
    }


def _impact(audience: Audience, period: str, exclusion_pct: int, plan: ServicePlan) -> Chunk:
    service, count = audience.service, len(plan.names)
    columns: dict[str, object] = {}
    for reading in (_USUAL, *_OTHER_READINGS):
        is_asked = (exclusion_pct, reading) in audience.trials_of
        people = (
            audience.people((exclusion_pct, reading)).astype(float)
            if is_asked
            else np.full(count + 1, np.nan)
        )
        columns |= {f"population_before{reading}": people[0], f"population_after{reading}": people[1:]}
    return chunk(
        "class_a_impact",
        population_protected=audience.people("protected"),
        population_on_paper=audience.people("on paper")[0],
        **_keys(service),
        **columns,
        period=period,
        exclusion_pct=exclusion_pct,
        scenario=Coded(np.arange(count), plan.names),
        level_mv_m=float(service_level_mv_m(service, plan.listenable_mv_m)),
        basis=service.air.basis_of(service.channel, np.array([service.row]), count),
    )


def _cells(audience: Audience, plan: ServicePlan) -> Chunk:
    """Service before and after by cell, for maps."""
    cells, cell_of_row = np.unique(audience.cells, return_inverse=True)
    by_row = audience.hears((50, _USUAL)).T * audience.population
    people = np.column_stack([np.bincount(cell_of_row, each, len(cells)) for each in by_row]).astype(np.int64)
    cell, scenario = np.nonzero(people[:, :1] * np.array([name != CURRENT for name in plan.names]))
    latitude, longitude = degrees_of(audience.grid.centres[cells[cell]])
    return chunk(
        "class_a_cells",
        latitude=latitude.round(4),
        longitude=longitude.round(4),
        **_keys(audience.service),
        scenario=Coded(scenario, plan.names),
        population_before=people[cell, 0],
        population_after=people[cell, scenario + 1],
    )


def _alert_reach(primary: Audience, secondary: Audience, plan: ServicePlan) -> Chunk:
    """People with either service at night, each counted once, in every case."""
    (channel, row, air, _), count, reached = primary.service, len(plan.names), []
    for name in (("in case", case) for case in plan.case_names):
        has_skywave = np.zeros((len(plan.places.key), count + 1), bool)
        has_skywave[secondary.places] = secondary.hears(name)
        reached.append(
            secondary.people(name) + primary.population @ (primary.hears(name) & ~has_skywave[primary.places])
        )
    people = np.array(reached)
    return chunk(
        "people_reached",
        population_after=people[:, 1:].ravel(),
        population_before=people[:, 0].repeat(count),
        facility_id=channel.facility_id[row],
        frequency_khz=channel.frequency_khz,
        **case_labels(plan.case_names, plan.names),
        basis=air.basis_of(channel, np.array([row]), count * len(plan.cases)),
    )


def _loss(audiences: Sequence[Audience]) -> Loss:
    primary, *secondary = audiences
    before, lost = before_and_lost(primary, primary.trials_of[50, _USUAL])
    at_0_1 = before_and_lost(primary, primary.trials_of[50, "_0_1"])
    by_skywave = [
        figure for each in secondary for figure in before_and_lost(each, each.trials_of[50, _USUAL])
    ]
    return Loss(before, lost, lost, *at_0_1, *by_skywave)


def _service_chunks(audience: Audience, period: str, plan: ServicePlan) -> list[Chunk]:
    service, chunks = audience.service, []
    for exclusion_pct in _EXCLUSIONS if period != "critical_hours" else ():
        chunks.append(_impact(audience, period, exclusion_pct, plan))
    by_case = {case: audience.trials_of["in case", case] for case in plan.cases_in(period)}
    at_0_1 = audience.trials_of.get((50, "_0_1"), [])
    kind = Kind.class_a_weaker if service.is_secondary else Kind.class_a_primary
    chunks += served_chunks(audience, kind, period, list(by_case.values()))
    if period != "night":
        chunks += served_chunks(audience, Kind.class_a_weaker, period, [at_0_1])
    if plan.detail:
        chunks += blame_chunks(audience, period, plan, by_case, at_0_1)
    if plan.detail and period == "night":
        before, after = np.hsplit(audience.found.people[list(by_case.values())], [1])
        chunks.append(
            audience_case_chunk(service, plan, population_before=before, population_lost=before - after)
        )
        chunks.append(_cells(audience, plan))
    return chunks


def class_a_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """One channel's rows of the Class A tables, `service_losses`, `service_blame`, `people_reached` and `served`."""
    chunks = []
    for row in plan.judged(channel, channel.us_rows(period, "A")):
        # §73.182(g): a Class A gives secondary service too, at night.
        primary = Service(channel, row, airwaves(channel, period, plan, row))
        services = [primary, primary._replace(is_secondary=True)] if period == "night" else [primary]
        audiences = [survey(service, plan.places, _questions(service, period, plan)) for service in services]
        for audience in audiences:
            chunks += _service_chunks(audience, period, plan)
        if plan.detail:
            columns = station_columns(channel, primary.air, plan, Loss._fields, {row: _loss(audiences)})
            chunks.append(chunk("service_losses", **columns, period=period))
        if period == "night" and plan.detail and channel.facility_id[row] in plan.pep_facility_ids:
            chunks.append(_alert_reach(audiences[0], audiences[1], plan))
    return chunks
