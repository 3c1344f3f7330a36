"""The night hours in which each person's best station reaches a grade, summed by area.

The best station is the one heard most often there, and may be another after a scenario than before it.
"""

import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import BINS, FULL, GRADES, GRADES_DB, share_under
from am_engine.physics.coverage.spots import SPOTS_IN_TOTALS, WHOLE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.common.tables import Tables
from am_engine.studies.listening.groundwave import HEARD
from am_engine.studies.listening.night import SERVICES, Trials
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.totals import HEARD_TABLES

# Each is people times a share of hours. The last two count only those who hear more, or less, than before.
SUMS = ("heard_before", "heard_after", "heard_more", "heard_less")
_PLACES_TOGETHER = 256


class Best(NamedTuple):
    """The best shares in 255ths, by row, case, today and then each scenario, and grade.

    Place k has the row `whole[k]`; and if `first_spot[k]` is not -1, a row for each spot from there, which may be better.
    """

    shares: Array
    whole: Array
    first_spot: Array


class Station(NamedTuple):
    heard: Array
    curves: Array
    trials: Trials
    trial_of: Array


@routine
def _raise_best(best: Best, station: Station, part: int, parts: int, found: Array) -> None:
    """For one part of the places, so that threads never meet. `found` is scratch, by trial and grade."""
    own_kw, situation = station.trials
    for each in station.heard:
        if each["place"] // _PLACES_TOGETHER % parts != part:
            continue
        for t in range(len(own_kw)):
            curve = station.curves[each["curve"], situation[t]]
            for g in range(len(GRADES)):
                found[t, g] = share_under(curve, each["squared_mv_m"] * own_kw[t] / GRADES[g]) + 0.5
        row = (
            best.whole[each["place"]]
            if each["spot"] == WHOLE
            else best.first_spot[each["place"]] + each["spot"]
        )
        for case in range(station.trial_of.shape[0]):
            for column in range(station.trial_of.shape[1]):
                for g in range(len(GRADES)):
                    share = found[station.trial_of[case, column], g]
                    best.shares[row, case, column, g] = max(best.shares[row, case, column, g], share)


@kernel
def _by_area(best: Best, case: int, population: Array, area: Array, areas: int) -> Array:
    """One case's `SUMS`, by area, scenario and grade."""
    shares, scenarios = best.shares[:, case], best.shares.shape[2] - 1
    sums = np.zeros((4, areas, scenarios, len(GRADES)))
    for place in np.flatnonzero(population):
        whole, first = best.whole[place], best.first_spot[place]
        spots = SPOTS_IN_TOTALS if first >= 0 else 1
        weight = population[place] / spots / FULL
        for spot in range(spots):
            row = first + spot if first >= 0 else whole
            for g in range(len(GRADES)):
                before = np.int64(max(shares[whole, 0, g], shares[row, 0, g]))
                for s in range(scenarios):
                    after = np.int64(max(shares[whole, s + 1, g], shares[row, s + 1, g]))
                    sums[0, area[place], s, g] += weight * before
                    sums[1, area[place], s, g] += weight * after
                    sums[2, area[place], s, g] += weight * max(after - before, 0)
                    sums[3, area[place], s, g] += weight * max(before - after, 0)
    return sums


def _stations(found: pl.DataFrame, cases: int) -> Iterator[Station]:
    for row in found.iter_rows(named=True):
        trials = Trials(np.frombuffer(row["own_kw"]), np.frombuffer(row["situation"], np.int64))
        curves = np.frombuffer(zlib.decompress(row["curves"]), np.uint8).reshape(
            -1, trials.situation.max() + 1, BINS
        )
        trial_of = np.frombuffer(row["trial_of"], np.int64).reshape(cases, -1)
        yield Station(np.frombuffer(row["heard"], HEARD), curves, trials, trial_of)


def _first_spots(found: pl.DataFrame, places: int) -> Array:
    is_spread = np.zeros(places, bool)
    for stored in found["heard"]:
        heard = np.frombuffer(stored, HEARD)
        is_spread[heard["place"][heard["spot"] != WHOLE]] = True
    return np.where(is_spread, places + SPOTS_IN_TOTALS * (np.cumsum(is_spread) - 1), -1)


def _best_groundwaves(found: pl.DataFrame, question: ServiceQuestion) -> Best:
    first_spot, parts = _first_spots(found, len(question.places.grid_key)), min(usable_cores(), 4)
    rows = max(len(first_spot), first_spot.max(initial=0) + SPOTS_IN_TOTALS)
    shares = np.zeros((rows, len(question.cases), len(question.names) + 1, len(GRADES)), np.uint8)
    best = Best(shares, np.arange(len(first_spot)), first_spot)

    def raise_part(part: int) -> None:
        for station in _stations(found, len(question.cases)):
            _raise_best(
                best, station, part, parts, np.empty((len(station.trials.own_kw), len(GRADES)), np.uint8)
            )

    with ThreadPoolExecutor(parts) as pool:
        list(pool.map(raise_part, range(parts)))
    return best


def _best_skywaves(found: pl.DataFrame, question: ServiceQuestion) -> Best:
    cells = question.places.cells
    shape = len(cells.points), len(question.cases), len(question.names) + 1, len(GRADES)
    shares = np.max([np.frombuffer(each, np.uint8).reshape(shape) for each in found["shares"]], axis=0)
    return Best(shares, cells.group_of_place, np.full(len(cells.group_of_place), -1))


def _of_baseline(tables: Tables, number: int, question: ServiceQuestion) -> list[pl.DataFrame]:
    places = question.places
    keys, people, area = places.counties
    best = {
        service: best_of(found, question)
        for service, table, best_of in zip(
            SERVICES, HEARD_TABLES, (_best_groundwaves, _best_skywaves), strict=True
        )
        if table in tables and (found := tables[table].filter(baseline=number)).height
    }

    def by_area(service: str, case: int) -> pl.DataFrame:
        sums = _by_area(best[service], case, places.fine.population, area, len(keys))
        where, scenario, grade = np.indices(sums.shape[1:]).reshape(3, -1)
        return pl.DataFrame(dict(zip(SUMS, sums.reshape(len(SUMS), -1), strict=True))).with_columns(
            key=keys[where],
            population=people[where],
            scenario=pl.Series(question.names).gather(scenario),
            case_name=pl.lit(question.case_names[case]),
            service=pl.lit(service),
            grade_db=np.array(GRADES_DB)[grade],
        )

    wanted = [(service, case) for service in best for case in range(len(question.cases))]
    with ThreadPoolExecutor(usable_cores()) as pool:
        return list(pool.map(lambda each: by_area(*each), wanted))


def listening_by_area(tables: Tables, question: ServiceQuestion) -> list[pl.DataFrame]:
    """`SUMS` and the people, for each `key` of the places, scenario, case, service and grade."""
    return [
        frame
        for number, part in enumerate(question.by_baseline)
        for frame in _of_baseline(tables, number, part)
    ]
