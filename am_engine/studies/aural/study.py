"""Builds the tables of AM and FM service from the table `served` and the list of FM stations."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.places import Places
from am_engine.physics.fm_contour import count_contours, fm_contour_km
from am_engine.physics.geodesy import unit_vectors
from am_engine.rules.options import PERIODS
from am_engine.runtime.compiled import Array
from am_engine.studies.aural.block_groups import am_service_counts
from am_engine.studies.aural.measures import SKYWAVE_MEASURES
from am_engine.studies.aural.people import count_people
from am_engine.studies.common.tables import Tables
from am_engine.studies.national.areas import Areas
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.served import rows_of

FULL_RADIUS_PCT = 100
# Circles overstate FM service in mountains, so every result is also calculated with smaller ones.
REDUCED_RADIUS_PCT = 75
_FM_COLUMNS = ("fm_services", "fm_services_reduced")
_LABELS = ("scenario", "case_name", "period", "fm_radius_pct")


class AuralInputs(NamedTuple):
    """The inputs of the study, other than the AM stations' service.

    `block_groups` has the Census codes of the first of the question's places, in the same order. `fm_services` comes
    from `count_fm_services`, and is empty if the sources do not list the nation's FM stations.
    """

    block_groups: pl.Series
    fm_services: Mapping[int, Array]
    us_stations: pl.DataFrame
    areas: Areas


def count_fm_services(fm_stations: pl.DataFrame, places: Places) -> dict[int, Array]:
    """Return the number of FM services at each place, for each percentage of the contours' radii."""
    sites = unit_vectors(fm_stations["latitude"], fm_stations["longitude"])
    radii_km = fm_contour_km(fm_stations["erp_kw"], fm_stations["haat_m"])
    return {
        radius_pct: count_contours(places.fine.points, sites, radii_km * radius_pct / 100)
        for radius_pct in (FULL_RADIUS_PCT, REDUCED_RADIUS_PCT)
    }


def _periods_by_baseline(
    served: pl.DataFrame, question: ServiceQuestion
) -> Iterator[tuple[pl.DataFrame, str, ServiceQuestion]]:
    for baseline, group in enumerate(question.by_baseline):
        for period in group.periods:
            yield rows_of(served, baseline=baseline, period=PERIODS.index(period)), period, group


def _block_group_services(
    served: pl.DataFrame | None, question: ServiceQuestion, inputs: AuralInputs
) -> pl.DataFrame:
    """Return the columns for the question's periods. `join_periods` combines the tables of several questions."""
    columns: dict[str, dict[str, Array]] = {scenario: {} for scenario in question.in_detail.names}
    if served is not None:
        for rows, period, group in _periods_by_baseline(served, question):
            for scenario, (before, after) in am_service_counts(rows, period, group).items():
                columns[scenario] |= {f"am_{period}_before": before, f"am_{period}_after": after}
    fm_columns = dict(zip(_FM_COLUMNS, inputs.fm_services.values(), strict=False))
    place = np.argsort(question.places.order)[: len(inputs.block_groups)]
    return pl.concat(
        pl.DataFrame(am_columns | fm_columns)[place].with_columns(
            block_group=inputs.block_groups, scenario=pl.lit(scenario)
        )
        for scenario, am_columns in columns.items()
    )


def join_periods(tables: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """Combine the periods' tables of `block_group_services`, which must have the same rows in the same order."""
    columns = {column.name: column for table in tables for column in table}
    am_names = [f"am_{period}_{when}" for period in PERIODS for when in ("before", "after")]
    unknown = [name for name in (*am_names, *_FM_COLUMNS) if name not in columns]
    return pl.DataFrame(columns).with_columns(pl.lit(None, pl.Int16).alias(name) for name in unknown)


def _area_totals(sums: pl.DataFrame, question: ServiceQuestion, areas: Areas) -> pl.DataFrame:
    """Sum the counties' counts for the nation and the states in every case, and list the counties in the primary case."""
    places = question.places
    measure_names = sums.drop("key", *_LABELS).columns
    counties = pl.DataFrame(
        {"key": places.counties.key, "population": places.counties.people.astype(np.int64)}
    )
    every_county = _every_label(question).join(counties.filter(pl.col("population") > 0), how="cross")
    by_county = areas.with_codes(every_county.join(sums, [*_LABELS, "key"], "left").fill_null(0))
    totals = pl.col("population", *measure_names).sum()
    levels = {
        "nation": by_county.group_by(_LABELS).agg(totals),
        "state": by_county.group_by(*_LABELS, "state").agg(totals),
        "county": areas.county_rows(by_county.filter(case_name=question.primary_case.name)),
    }
    return pl.concat(
        [rows.with_columns(level=pl.lit(level)) for level, rows in levels.items()], how="diagonal"
    )


def _scenarios_at(radius_pct: int, question: ServiceQuestion) -> tuple[str, ...]:
    """The options that belong to no scenario are calculated only with the full contours."""
    return question.names if radius_pct == FULL_RADIUS_PCT else question.in_detail.names


def _every_label(question: ServiceQuestion) -> pl.DataFrame:
    rows = [
        (scenario, case_name, period, radius_pct)
        for radius_pct in (FULL_RADIUS_PCT, REDUCED_RADIUS_PCT)
        for scenario in _scenarios_at(radius_pct, question)
        for period in question.periods
        for case_name in question.cases_in(period)
    ]
    return pl.DataFrame(rows, _LABELS, orient="row").cast({"fm_radius_pct": pl.Int32})


def _station_totals(
    by_station: pl.DataFrame, question: ServiceQuestion, us_stations: pl.DataFrame
) -> pl.DataFrame:
    """Return a row for every US station, with zeros if none of its listeners is in any measure."""
    labels = _every_label(question).filter(case_name=question.primary_case.name)
    stations = us_stations.select("facility_id", "call_sign", "station_class").join(labels, how="cross")
    measure_names = by_station.drop("facility_id", *_LABELS).columns
    class_a_names = [name for name in measure_names if name.startswith("class_a") or name in SKYWAVE_MEASURES]
    has_population = ~pl.col("facility_id").is_in(list(question.places.uncounted_facility_ids))
    return (
        stations.join(by_station, ["facility_id", *_LABELS], "left")
        .with_columns(pl.when(has_population).then(pl.col(measure_names).fill_null(0)))
        .with_columns(pl.when(station_class="A").then(pl.col(class_a_names)))
    )


def _without_daytime_skywave(table: pl.DataFrame) -> pl.DataFrame:
    names = [name for name in SKYWAVE_MEASURES if name in table.columns]
    return table.with_columns(pl.when(period="night").then(pl.col(names)))


def _people_tables(served: pl.DataFrame, question: ServiceQuestion, inputs: AuralInputs) -> Tables:
    county_parts, place_parts, station_parts = [], [], []
    for rows, period, group in _periods_by_baseline(served, question):
        for radius_pct, fm_services in inputs.fm_services.items():
            for counts in count_people(rows, period, fm_services, group, _scenarios_at(radius_pct, group)):
                values = counts.comparison.scenario, counts.comparison.case_name, period, radius_pct
                labels = dict(zip(_LABELS, map(pl.lit, values), strict=True))
                county_parts.append(counts.by_county.with_columns(**labels))
                if counts.by_station is not None:
                    station_parts.append(counts.by_station.with_columns(**labels))
                if counts.by_place is not None and radius_pct == FULL_RADIUS_PCT:
                    place_parts.append(counts.by_place.with_columns(**labels))
    by_place = pl.concat(place_parts)
    block_group = inputs.block_groups[question.places.order[by_place["place"].to_numpy()]]
    tables = {
        "aural_totals": _area_totals(pl.concat(county_parts), question, inputs.areas),
        "aural_stations": _station_totals(pl.concat(station_parts), question, inputs.us_stations),
        "aural_block_groups": by_place.with_columns(block_group=block_group),
    }
    return {name: _without_daytime_skywave(table) for name, table in tables.items()}


def aural_tables(served: pl.DataFrame | None, question: ServiceQuestion, inputs: AuralInputs) -> Tables:
    """Return the tables that the inputs allow. `served` is None unless every US station was studied.

    Counting a person's services needs the Census, every AM station and every FM station. With only one of the two
    lists, only that list's columns of `block_group_services` are filled.
    """
    if inputs.block_groups.is_empty() or (served is None and not inputs.fm_services):
        return {}
    tables = {"block_group_services": _block_group_services(served, question, inputs)}
    if served is None or not inputs.fm_services:
        return tables
    return tables | _people_tables(served, question, inputs)
