"""Adds the tables that depend on every channel to those that were made one channel at a time."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from am_engine.physics.coverage.places import Places
from am_engine.runtime.compiled import Array
from am_engine.studies.aural.study import AuralInputs, aural_tables
from am_engine.studies.common.band import Band
from am_engine.studies.common.tables import Tables
from am_engine.studies.national.alerts import alert_tables
from am_engine.studies.national.areas import Areas
from am_engine.studies.national.listening import listening_totals
from am_engine.studies.national.service import service_totals
from am_engine.studies.options.by_area import summarize_areas
from am_engine.studies.options.by_station import with_national_columns
from am_engine.studies.service.alerts import study_alerts, with_adjacent_powers
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from am_engine.studies.service.served import HEARD_TABLES
from am_engine.studies.service.totals import net_service_by_area


class StudyScope(NamedTuple):
    """The extent of a study. `is_whole_band` means that every US station is in the band, and on a studied channel.

    `stations` has each station's `facility_id`, `call_sign`, `city` and `state`. `monitors` are their monitoring points.
    `block_groups` and `fm_services` are as in `AuralInputs`.
    """

    band: Band
    frequencies_khz: Sequence[int]
    is_whole_band: bool
    stations: pl.DataFrame
    monitors: Places
    areas: Areas
    block_groups: pl.Series
    fm_services: Mapping[int, Array]


def _run_alert_study(question: ServiceQuestion, powers: pl.DataFrame, scope: StudyScope) -> Tables:
    plan = ServicePlan(**replace(question, places=scope.monitors, detail=False).as_arguments(), powers=powers)
    plan = with_adjacent_powers(scope.band, plan, scope.frequencies_khz)
    return study_alerts(scope.band, plan, scope.frequencies_khz, scope.is_whole_band)


def _run_aural_study(served: pl.DataFrame, question: ServiceQuestion, scope: StudyScope) -> Tables:
    inputs = AuralInputs(
        scope.block_groups, scope.fm_services, scope.stations.filter(country="US"), scope.areas
    )
    return aural_tables(served if scope.is_whole_band else None, question, inputs)


def with_totals(results: Tables, question: ServiceQuestion, scope: StudyScope) -> Tables:
    """Return the channels' tables for one period, plus the totals.

    A detailed study also gets the FM totals, the totals by option and, at night, the listening and alert totals. The
    large tables that only feed a total are removed from `results` as they are summed, to free their memory.
    """
    is_detailed_night = question.detail and "night" in question.periods
    # This runs alone, because it briefly needs a lot of memory.
    listening = listening_totals(results, question.in_detail, scope.areas) if is_detailed_night else {}
    for name in HEARD_TABLES:
        results.pop(name, None)
    aural = _run_aural_study(results["served"], question, scope) if question.detail else {}

    # Each of these two steps spends part of its time in Python code, during which the other can use the cores.
    powers = results.pop("powers_after_gains")
    with ThreadPoolExecutor() as pool:
        by_county = pool.submit(net_service_by_area, results.pop("served"), question)
        alerts = _run_alert_study(question, powers, scope) if is_detailed_night else {}
    tables = results | service_totals(by_county.result(), question, scope.areas, scope.is_whole_band)
    if not question.detail:
        return tables
    tables |= aural | listening
    if alerts:
        tables |= alert_tables(alerts, tables, scope.stations, question.primary_case.name)
    if "option_stations" in tables:
        tables["option_stations"] = with_national_columns(tables, question)
    return tables | {"option_totals": summarize_areas(tables, question, scope.stations)}
