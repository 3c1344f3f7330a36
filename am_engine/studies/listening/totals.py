"""Sums by area the night hours in which each person's best station reaches each grade.

The best station is the one heard most often at that place. It can be a different station before and after a scenario.
"""

import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.audio_ratio import BINS, FULL, GRADES, GRADES_DB, share_under
from am_engine.physics.coverage.spots import SPOTS_IN_TOTALS, WHOLE_PLACE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel, routine
from am_engine.studies.common.tables import Tables
from am_engine.studies.listening.groundwave import SAMPLE_DTYPE
from am_engine.studies.listening.night import SERVICES, ListeningTrials
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.served import HEARD_TABLES

# Each sum is people times a share of hours. The last two add up only the increases and only the decreases.
SUMS = ("heard_before", "heard_after", "heard_more", "heard_less")
_PLACES_PER_BLOCK = 256


class BestShares(NamedTuple):
    """The best station's shares in 255ths, indexed by row, case, scenario (today first) and grade.

    Place k has the row `place_row[k]`. Unless `first_spot[k]` is -1, it also has a row for each spot, starting there.
    A spot's share is the greater of its own row's and its place's.
    """

    shares: Array
    place_row: Array
    first_spot: Array


class StationSamples(NamedTuple):
    """One station's row of `groundwaves_heard`, unpacked."""

    samples: Array
    curves: Array
    trials: ListeningTrials
    trial_index: Array


@routine
def _update_best(
    best: BestShares, station: StationSamples, part: int, part_count: int, scratch: Array
) -> None:
    """Raise the best shares wherever this station is better.

    Only one part of the places is updated, so that no two threads write the same row. `scratch` is a buffer indexed by
    trial and grade.
    """
    power_kw, situation = station.trials
    for sample in station.samples:
        if sample["place"] // _PLACES_PER_BLOCK % part_count != part:
            continue
        for t in range(len(power_kw)):
            curve = station.curves[sample["curve"], situation[t]]
            for g in range(len(GRADES)):
                scratch[t, g] = share_under(curve, sample["squared_mv_m"] * power_kw[t] / GRADES[g]) + 0.5
        row = (
            best.place_row[sample["place"]]
            if sample["spot"] == WHOLE_PLACE
            else best.first_spot[sample["place"]] + sample["spot"]
        )
        for case in range(station.trial_index.shape[0]):
            for column in range(station.trial_index.shape[1]):
                for g in range(len(GRADES)):
                    share = scratch[station.trial_index[case, column], g]
                    best.shares[row, case, column, g] = max(best.shares[row, case, column, g], share)


@kernel
def _sum_by_area(best: BestShares, case: int, population: Array, area: Array, area_count: int) -> Array:
    """Return one case's `SUMS`, by area, scenario and grade."""
    shares = best.shares[:, case]
    scenario_count = best.shares.shape[2] - 1
    sums = np.zeros((4, area_count, scenario_count, len(GRADES)))
    for place in range(len(population)):
        if not population[place]:
            continue
        place_row, first = best.place_row[place], best.first_spot[place]
        spots = SPOTS_IN_TOTALS if first >= 0 else 1
        weight = population[place] / spots / FULL
        for spot in range(spots):
            row = first + spot if first >= 0 else place_row
            for g in range(len(GRADES)):
                before = np.int64(max(shares[place_row, 0, g], shares[row, 0, g]))
                for s in range(scenario_count):
                    after = np.int64(max(shares[place_row, s + 1, g], shares[row, s + 1, g]))
                    sums[0, area[place], s, g] += weight * before
                    sums[1, area[place], s, g] += weight * after
                    sums[2, area[place], s, g] += weight * max(after - before, 0)
                    sums[3, area[place], s, g] += weight * max(before - after, 0)
    return sums


def _unpack_stations(table: pl.DataFrame, case_count: int) -> Iterator[StationSamples]:
    for row in table.iter_rows(named=True):
        trials = ListeningTrials(np.frombuffer(row["own_kw"]), np.frombuffer(row["situation"], np.int64))
        curves = np.frombuffer(zlib.decompress(row["curves"]), np.uint8).reshape(
            -1, trials.situation.max() + 1, BINS
        )
        trial_index = np.frombuffer(row["trial_of"], np.int64).reshape(case_count, -1)
        yield StationSamples(np.frombuffer(row["heard"], SAMPLE_DTYPE), curves, trials, trial_index)


def _first_spots(table: pl.DataFrame, place_count: int) -> Array:
    is_spread = np.zeros(place_count, bool)
    for stored in table["heard"]:
        samples = np.frombuffer(stored, SAMPLE_DTYPE)
        is_spread[samples["place"][samples["spot"] != WHOLE_PLACE]] = True
    return np.where(is_spread, place_count + SPOTS_IN_TOTALS * (np.cumsum(is_spread) - 1), -1)


def _best_groundwaves(table: pl.DataFrame, question: ServiceQuestion) -> BestShares:
    first_spot = _first_spots(table, len(question.places.grid_key))
    part_count = min(usable_cores(), 4)
    rows = max(len(first_spot), first_spot.max(initial=0) + SPOTS_IN_TOTALS)
    shares = np.zeros((rows, len(question.cases), len(question.names) + 1, len(GRADES)), np.uint8)
    best = BestShares(shares, np.arange(len(first_spot)), first_spot)

    def update_part(part: int) -> None:
        for station in _unpack_stations(table, len(question.cases)):
            scratch = np.empty((len(station.trials.power_kw), len(GRADES)), np.uint8)
            _update_best(best, station, part, part_count, scratch)

    with ThreadPoolExecutor(part_count) as pool:
        list(pool.map(update_part, range(part_count)))
    return best


def _best_skywaves(table: pl.DataFrame, question: ServiceQuestion) -> BestShares:
    cells = question.places.cells
    shape = len(cells.points), len(question.cases), len(question.names) + 1, len(GRADES)
    shares = np.max([np.frombuffer(stored, np.uint8).reshape(shape) for stored in table["shares"]], axis=0)
    return BestShares(shares, cells.group_of_place, np.full(len(cells.group_of_place), -1))


def _baseline_totals(tables: Tables, baseline: int, question: ServiceQuestion) -> list[pl.DataFrame]:
    places = question.places
    keys, people, area = places.counties
    best = {}
    for service, name, find_best in zip(
        SERVICES, HEARD_TABLES, (_best_groundwaves, _best_skywaves), strict=True
    ):
        if name in tables:
            table = tables[name].filter(baseline=baseline)
            if table.height:
                best[service] = find_best(table, question)

    def by_area(service: str, case: int) -> pl.DataFrame:
        sums = _sum_by_area(best[service], case, places.fine.population, area, len(keys))
        area_index, scenario, grade = np.indices(sums.shape[1:]).reshape(3, -1)
        return pl.DataFrame(dict(zip(SUMS, sums.reshape(len(SUMS), -1), strict=True))).with_columns(
            key=keys[area_index],
            population=people[area_index],
            scenario=pl.Series(question.names).gather(scenario),
            case_name=pl.lit(question.case_names[case]),
            service=pl.lit(service),
            grade_db=np.array(GRADES_DB)[grade],
        )

    tasks = [(service, case) for service in best for case in range(len(question.cases))]
    with ThreadPoolExecutor(usable_cores()) as pool:
        return list(pool.map(lambda task: by_area(*task), tasks))


def listening_by_area(tables: Tables, question: ServiceQuestion) -> list[pl.DataFrame]:
    """Return `SUMS` and the population for each `key` of the places, scenario, case, service and grade."""
    return [
        frame
        for baseline, group in enumerate(question.by_baseline)
        for frame in _baseline_totals(tables, baseline, group)
    ]
