"""Counts the AM primary services at each place, today and under each scenario."""

import numpy as np
import polars as pl

from am_engine.physics.coverage.spots import WHOLE_PLACE, people_among_spots
from am_engine.runtime.compiled import Array
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.served import ServiceKind, comparisons_by_word


def _count_in_trial(whole: pl.DataFrame, divided: pl.DataFrame, bit: int, population: Array) -> Array:
    is_received = pl.col("bits") & (1 << bit) != 0
    mostly_served = (
        divided.filter(is_received)
        .group_by("place", "served_by")
        .agg(pl.col("people").sum(), pl.col("residents").first())
        .filter(2 * pl.col("people") >= pl.col("residents"))
    )
    places = pl.concat([whole.filter(is_received)["place"], mostly_served["place"]])
    return np.bincount(places.to_numpy(), minlength=len(population)).astype(np.int16)


def am_service_counts(
    served: pl.DataFrame, period: str, question: ServiceQuestion
) -> dict[str, tuple[Array, Array]]:
    """Return, for each scenario, the number of services at each place before and after it, in the primary case.

    A station that serves only part of a place is counted if it serves at least half of the people there.
    """
    population = question.places.fine.population
    is_primary = pl.col("service") != ServiceKind.class_a_weaker
    counts: dict[str, tuple[Array, Array]] = {}
    for word, comparisons in enumerate(comparisons_by_word(question.names, question.cases_in(period))):
        wanted = [
            entry
            for entry in comparisons
            if entry.case_name == question.primary_case.name and entry.scenario not in question.summary_only
        ]
        if not wanted:
            continue
        rows = served.lazy().filter(is_primary, word=word)
        whole = rows.filter(part=WHOLE_PLACE).select("place", "bits").collect()
        divided = rows.filter(pl.col("part") != WHOLE_PLACE).collect()
        residents = population[divided["place"].to_numpy()]
        people = people_among_spots(divided["spots"].to_numpy(), divided["part"].to_numpy(), residents)
        divided = divided.with_columns(people=people, residents=residents)
        bits = {bit for entry in wanted for bit in (entry.today_bit, entry.scenario_bit)}
        by_bit = {bit: _count_in_trial(whole, divided, bit, population) for bit in bits}
        counts |= {entry.scenario: (by_bit[entry.today_bit], by_bit[entry.scenario_bit]) for entry in wanted}
    return counts
