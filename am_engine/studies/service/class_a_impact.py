"""What Class A stations lose when every gainer is on the air."""

from itertools import product

import numpy as np

from am_engine.compiled import Array
from am_engine.geodesy import degrees_of
from am_engine.reception import AT_0_PCT, AT_50_PCT
from am_engine.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.common.tables import Chunk, Coded, chunk
from am_engine.studies.night.rules import class_a_contour
from am_engine.studies.service.audience import (
    CLASS_A_PRIMARY,
    CLASS_A_SECONDARY,
    Audience,
    Trial,
    served_chunks,
    survey,
)
from am_engine.studies.service.situations import Airwaves, ServicePlan, airwaves

_EXCLUSIONS = {50: AT_50_PCT, 0: AT_0_PCT}
_MOST_BLAMED = 10
_NEVER_MV_M = 1e9


def protected_contour(channel: Channel, row: int, period: str, scenario: Scenario) -> tuple[str, float]:
    """The kind and level of contour that a scenario protects from co-channel stations."""
    rules, in_alaska = scenario.class_a, bool(channel.in_alaska[row])
    if period == "day":
        return "groundwave", rules.alaska_day_contour_mv_m if in_alaska else rules.day_contour_mv_m
    kind, (level_mv_m, method) = class_a_contour(scenario, in_alaska)
    return kind, max(level_mv_m, float(nif_mv_m(channel, (row,), method)[0])) if method else level_mv_m


def service_level_mv_m(channel: Channel, row: int, is_secondary: bool, plan: ServicePlan) -> float:
    """The least field that counts as a Class A's service: §73.182(g) for skywave, or the listenable level."""
    return (0.1 if channel.in_alaska[row] else 0.5) if is_secondary else plan.listenable_mv_m


def _paper_level_mv_m(
    channel: Channel, row: int, period: str, is_secondary: bool, scenario: Scenario
) -> float:
    kind, level_mv_m = protected_contour(channel, row, period, scenario)
    if kind == "skywave":
        return level_mv_m if is_secondary else 0.5
    return _NEVER_MV_M if is_secondary else level_mv_m


def _blame(
    audience: Audience, air: Airwaves, hears: Array, keys: dict[str, object], plan: ServicePlan
) -> list[Chunk]:
    """Each person lost is laid to the station whose contribution grew most there."""
    chunks, population = [], audience.grid.population[audience.places]
    for k, name in enumerate(plan.names, 1):
        lost = hears[:, 0] & ~hears[:, k] & (audience.culprits[:, air.cases[0, k]] >= 0)
        people = np.bincount(audience.culprits[lost, air.cases[0, k]], population[lost], len(air.facility_id))
        worst = np.argsort(-people, kind="stable")[: min(_MOST_BLAMED, np.count_nonzero(people))]
        ranks = np.arange(1, len(worst) + 1)
        chunks.append(
            chunk(
                "class_a_blame",
                rank=ranks,
                **keys,
                scenario=name,
                interferer_facility_id=air.facility_id[worst],
                population_lost=people[worst],
            )
        )
    return chunks


def _cells(audience: Audience, hears: Array, keys: dict[str, object], plan: ServicePlan) -> Chunk:
    """Service before and after by cell, for maps."""
    cells, first = np.unique(
        np.searchsorted(audience.grid.starts, audience.places, "right") - 1, return_index=True
    )
    by_place = hears * audience.grid.population[audience.places, None]
    people = np.add.reduceat(by_place, first) if len(first) else by_place
    cell, scenario = np.nonzero(people[:, :1] * np.array([name != "current" for name in plan.names]))
    latitude, longitude = degrees_of(audience.grid.centres[cells[cell]])
    return chunk(
        "class_a_cells", latitude=latitude.round(4), longitude=longitude.round(4), **keys,
        scenario=Coded(scenario, plan.names),
        population_before=people[cell, 0], population_after=people[cell, scenario + 1],
    )  # fmt: skip


def _service(
    channel: Channel, row: int, period: str, is_secondary: bool, plan: ServicePlan
) -> tuple[list[Chunk], Array, Array]:
    """One service's rows, with the places that have it and whether they do before and in each scenario."""
    air, own_kw, count = (
        airwaves(channel, period, plan, True),
        channel.emitters.power_kw[row],
        len(plan.names),
    )
    level_mv_m = service_level_mv_m(channel, row, is_secondary, plan)
    # Each reading is a suffix of the column names, a treatment of unknown patterns, and a level.
    readings = [("", 0, level_mv_m)]
    if plan.detail:
        readings += [("_counted", 1, level_mv_m)] + (
            [] if is_secondary else [("_0_1", 0, 0.1), ("_0_5", 0, 0.5)]
        )
    questions: list[Trial] = [
        (own_kw, case, exclusion, level)
        for exclusion, (_, treatment, level) in product(_EXCLUSIONS.values(), readings)
        for case in air.cases[treatment].tolist()
    ]
    asked = len(questions)
    rules = (plan.in_force, *plan.scenarios)
    questions += [
        (own_kw, -1, 0, _paper_level_mv_m(channel, row, period, is_secondary, each)) for each in rules
    ]
    audience = survey(channel, row, air, plan, questions, is_secondary)
    people = audience.people[:asked].reshape(len(_EXCLUSIONS), len(readings), count + 1).astype(float)
    station = {
        "facility_id": channel.facility_id[row],
        "frequency_khz": channel.frequency_khz,
        "service": "secondary" if is_secondary else "primary",
    }
    chunks, basis = [], air.basis_of(channel, np.array([row]), count)
    for e, exclusion_pct in enumerate(_EXCLUSIONS):
        keys = station | {"period": period, "exclusion_pct": exclusion_pct}
        columns: dict[str, object] = {
            f"population_{when}{suffix}": np.nan
            for when in ("before", "after")
            for suffix in ("_counted", "_0_1", "_0_5")
        }
        for r, (suffix, _, _) in enumerate(readings):
            columns |= {
                f"population_before{suffix}": people[e, r, 0],
                f"population_after{suffix}": people[e, r, 1:],
            }
        chunks.append(
            chunk(
                "class_a_impact", population_protected=audience.people[asked + 1 :], **keys, **columns,
                scenario=Coded(np.arange(count), plan.names), level_mv_m=float(level_mv_m),
                population_on_paper=audience.people[asked], basis=basis,
            )
        )  # fmt: skip
        if plan.detail:
            start = e * len(readings) * (count + 1)
            chunks += _blame(audience, air, audience.hears(slice(start, start + count + 1)), keys, plan)
    hears = audience.hears(slice(count + 1))
    if period == "night":
        chunks += served_chunks(
            channel, row, CLASS_A_SECONDARY if is_secondary else CLASS_A_PRIMARY, audience.places, hears
        )
        chunks += [_cells(audience, hears, station, plan)] if plan.detail else []
    return chunks, audience.places, hears


def _alert_reach(channel: Channel, row: int, plan: ServicePlan, services: list[tuple[Array, Array]]) -> Chunk:
    """People with either service at night, each counted once."""
    places = plan.places
    reached = np.zeros((len(places.key), len(plan.names) + 1), bool)
    for found, hears in services:
        reached[found] |= hears
    people = places.fine.population @ reached
    return chunk(
        "eas_impact", population_after=people[1:], population_before=people[0],
        facility_id=channel.facility_id[row], frequency_khz=channel.frequency_khz,
        scenario=Coded(np.arange(len(plan.names)), plan.names),
        basis=airwaves(channel, "night", plan, True).basis_of(channel, np.array([row]), len(plan.names)),
    )  # fmt: skip


def class_a_chunks(channel: Channel, period: str, plan: ServicePlan) -> list[Chunk]:
    """One channel's rows of `class_a_impact`, `class_a_blame`, `class_a_cells`, `eas_impact` and `served`."""
    chunks = []
    for row in channel.us_rows(period, "A").tolist():
        services = [
            _service(channel, row, period, is_secondary, plan)
            for is_secondary in (False, True)[: 1 + (period == "night")]
        ]
        chunks += [part for parts, _, _ in services for part in parts]
        if period == "night" and plan.detail and channel.facility_id[row] in plan.pep_facility_ids:
            chunks.append(
                _alert_reach(channel, row, plan, [(places, hears) for _, places, hears in services])
            )
    return chunks
