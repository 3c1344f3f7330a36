"""Counts the people in each measure of aural service, by place and among each station's own listeners."""

from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.runtime.compiled import Array
from am_engine.studies.aural.cohorts import Cohorts, split_into_cohorts
from am_engine.studies.aural.measures import AmServices, measures
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.served import Comparison, ServiceKind, comparisons_by_word


class AuralCounts(NamedTuple):
    """The people in each measure for one scenario and case.

    The rows cover only the places with too few FM services to be well served, since no one else can be in any measure.
    `by_place` and `by_station` are calculated only in the primary case.
    """

    comparison: Comparison
    by_county: pl.DataFrame
    by_place: pl.DataFrame | None = None
    by_station: pl.DataFrame | None = None


def _am_services(cohorts: Cohorts, is_received: Array) -> AmServices:
    cohort = cohorts.services["cohort"].to_numpy()[is_received]
    kind = cohorts.services["service"].to_numpy()[is_received]
    class_bcd, class_a, skywave = (
        np.bincount(cohort[kind == wanted], minlength=len(cohorts.people)) for wanted in ServiceKind
    )
    return AmServices(class_bcd + class_a, class_a, skywave)


def _by_station(cohorts: Cohorts, is_in: dict[str, Array], before: Array, after: Array) -> pl.DataFrame:
    """Count each measure among the people who gain, lose or receive each station."""
    services = cohorts.services
    is_skywave = services["service"].to_numpy() == ServiceKind.class_a_weaker
    gained = after & ~before & ~is_skywave
    lost = before & ~after & ~is_skywave
    listeners_by_measure = {
        "gain_first_service": gained,
        "gain_second_service": gained,
        "lose_only_service": lost,
        "become_underserved": lost,
        "class_a_groundwave_only_before": before & ~is_skywave,
        "class_a_groundwave_only_after": after & ~is_skywave,
        "class_a_skywave_only_before": before & is_skywave,
        "class_a_skywave_only_after": after & is_skywave,
        "lose_last_skywave": before & is_skywave,
    }
    cohort = services["cohort"].to_numpy()
    people = {
        name: cohorts.people[cohort] * (is_listener & is_in[name][cohort])
        for name, is_listener in listeners_by_measure.items()
    }
    return pl.DataFrame(people).group_by(facility_id=services["served_by"].cast(pl.Int64)).sum()


def _compare(
    cohorts: Cohorts, comparison: Comparison, fm_services: Array, question: ServiceQuestion
) -> AuralCounts:
    bits = cohorts.services["bits"].to_numpy()
    before = (bits >> comparison.today_bit & 1).astype(bool)
    after = (bits >> comparison.scenario_bit & 1).astype(bool)
    am_before, am_after, am_lost = (_am_services(cohorts, rows) for rows in (before, after, before & ~after))
    is_in = measures(fm_services[cohorts.place], am_before, am_after, am_lost, question.well_served)
    people = pl.DataFrame({name: cohorts.people * is_counted for name, is_counted in is_in.items()})
    by_county = people.group_by(key=pl.Series(question.places.grid_key[cohorts.place])).sum()
    if comparison.case_name != question.primary_case.name:
        return AuralCounts(comparison, by_county)
    by_place = people.group_by(place=pl.Series(cohorts.place)).sum()
    return AuralCounts(comparison, by_county, by_place, _by_station(cohorts, is_in, before, after))


def count_people(
    served: pl.DataFrame,
    period: str,
    fm_services: Array,
    question: ServiceQuestion,
    scenarios: Container[str],
) -> Iterator[AuralCounts]:
    """Yield the counts for some of the question's scenarios in one period.

    `served` has the rows of that period and of the question's baseline. `fm_services` is the number of FM services at
    each place.
    """
    population = question.places.fine.population
    places = np.flatnonzero((fm_services < question.well_served) & (population > 0))
    served = served.filter(pl.col("place").is_in(places.tolist()))
    if period != "night":
        # In daylight this kind is groundwave down to 0.1 mV/m, which is not an aural service.
        served = served.filter(pl.col("service") != ServiceKind.class_a_weaker)
    for word, comparisons in enumerate(comparisons_by_word(question.names, question.cases_in(period))):
        cohorts = split_into_cohorts(served.filter(word=word), places, population)
        for comparison in comparisons:
            if comparison.scenario in scenarios:
                yield _compare(cohorts, comparison, fm_services, question)
