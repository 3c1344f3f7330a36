"""The night hours in which each person's best station reaches a grade, summed by area.

The best station is the one heard most often there, and may be another after a scenario than before it.
"""

import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import BINS, GRADES, GRADES_DB, share_under
from am_engine.physics.coverage.places import PEOPLE
from am_engine.physics.coverage.spots import WHOLE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.common.tables import Tables
from am_engine.studies.listening.groundwave import HEARD, SPOTS_IN_TOTALS
from am_engine.studies.listening.night import FULL, SERVICES, Trials
from am_engine.studies.service.plan import ServiceQuestion

# Each is people times a share of hours. The last two count only those who hear more, or less, than before.
SUMS = ("heard_before", "heard_after", "heard_more", "heard_less")


class Best(NamedTuple):
    """One case's best shares in 255ths, by row, today and then each scenario, and grade.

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
def _raise_best(best: Best, heard: Array, curves: Array, trials: Trials, trial_of: Array) -> None:
    for column, t in enumerate(trial_of):
        for each in heard[: len(heard) * (trials.own_kw[t] > 0)]:
            row = (
                best.whole[each["place"]]
                if each["spot"] == WHOLE
                else best.first_spot[each["place"]] + each["spot"]
            )
            curve = curves[each["curve"], trials.situation[t]]
            # The loosest grade has the highest share, so the others are worked only if that could be the best.
            for g in range(len(GRADES) - 1, -1, -1):
                share = round(share_under(curve, each["squared_mv_m"] * trials.own_kw[t] / GRADES[g]))
                best.shares[row, column, g] = max(best.shares[row, column, g], share)
                if share <= best.shares[row, column, 0]:
                    break


@kernel
def _by_area(best: Best, population: Array, area: Array, areas: int) -> Array:
    """`SUMS`, by area, scenario and grade."""
    shares, scenarios = best.shares, best.shares.shape[1] - 1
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


def _best_groundwaves(found: pl.DataFrame, question: ServiceQuestion, first_spot: Array, case: int) -> Best:
    rows = max(len(first_spot), first_spot.max(initial=0) + SPOTS_IN_TOTALS)
    best = Best(
        np.zeros((rows, len(question.names) + 1, len(GRADES)), np.uint8),
        np.arange(len(first_spot)),
        first_spot,
    )
    for station in _stations(found, len(question.cases)):
        _raise_best(best, station.heard, station.curves, station.trials, station.trial_of[case])
    return best


def _best_skywaves(found: pl.DataFrame, question: ServiceQuestion, case: int) -> Best:
    cells = question.places.cells
    shape = len(cells.points), len(question.cases), len(question.names) + 1, len(GRADES)
    shares = np.max(
        [np.frombuffer(each, np.uint8).reshape(shape)[:, case] for each in found["shares"]], axis=0
    )
    return Best(shares, cells.group_of_place, np.full(len(cells.group_of_place), -1))


def _of_baseline(tables: Tables, number: int, question: ServiceQuestion) -> list[pl.DataFrame]:
    places = question.places
    is_people, population = places.grid_kind == PEOPLE, places.fine.population
    keys = np.unique(places.grid_key[is_people])
    area = np.searchsorted(keys, places.grid_key) * is_people
    found = {
        service: tables[f"{service}s_heard"].filter(baseline=number)
        for service in SERVICES
        if f"{service}s_heard" in tables
    }
    first_spot = _first_spots(found["groundwave"], len(area)) if "groundwave" in found else area

    def by_area(service: str, case: int) -> pl.DataFrame:
        if service == "groundwave":
            best = _best_groundwaves(found[service], question, first_spot, case)
        else:
            best = _best_skywaves(found[service], question, case)
        sums = _by_area(best, population, area, len(keys))
        where, scenario, grade = np.indices(sums.shape[1:]).reshape(3, -1)
        return pl.DataFrame(dict(zip(SUMS, sums.reshape(len(SUMS), -1), strict=True))).with_columns(
            key=keys[where],
            population=np.bincount(area, population, len(keys))[where],
            scenario=pl.Series(question.names).gather(scenario),
            case_name=pl.lit(question.case_names[case]),
            service=pl.lit(service),
            grade_db=np.array(GRADES_DB)[grade],
        )

    wanted = [
        (service, case) for service in found if found[service].height for case in range(len(question.cases))
    ]
    with ThreadPoolExecutor(usable_cores()) as pool:
        return list(pool.map(lambda each: by_area(*each), wanted))


def listening_by_area(tables: Tables, question: ServiceQuestion) -> list[pl.DataFrame]:
    """`SUMS` and the people, for each `key` of the places, scenario, case, service and grade."""
    return [
        frame
        for number, part in enumerate(question.by_baseline)
        for frame in _of_baseline(tables, number, part)
    ]
