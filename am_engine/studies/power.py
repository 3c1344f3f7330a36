"""Runs all the studies of permitted power together, so that they share each channel's cached results."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves, fitted_curves
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import Case, base_case, cases_with
from am_engine.rules.options import PERIODS
from am_engine.rules.scenario import CURRENT, Scenario, current_rules
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.day.critical_hours import critical_chunks
from am_engine.studies.day.study import day_chunks
from am_engine.studies.night.backtest import backtest_chunks
from am_engine.studies.night.radiation import radiation_chunks
from am_engine.studies.night.study import case_chunks, night_chunks
from am_engine.studies.separate_changes import change_chunks, nif_chunks
from am_engine.studies.twilight.study import twilight_chunks

STUDIES = ("night", "day", "critical_hours", "twilight", "changes", "radiation")
STUDIES_BY_PERIOD = {
    "night": ("night", "cases", "twilight", "radiation", "backtest", "night_changes"),
    "day": ("day", "day_changes"),
    "critical_hours": ("critical_hours", "critical_hours_changes"),
}


def power_tables(
    band: Band,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None,
    threads: int | None,
    studies: Collection[str],
    critical_curves: CriticalCurves | None,
    cases: Sequence[Case] = (),
    summary_only: Collection[str] = (),
) -> Tables:
    """Run the named studies in the primary case, which is the first of `cases`, and return their tables.

    The study named `cases` is the exception: it runs in every case. For the scenarios named in `summary_only`, only
    the powers are calculated.
    """
    primary_case = cases[0] if cases else base_case()
    current = primary_case.applied_to(current_rules())
    detailed = [scenario for scenario in scenarios if scenario.name not in summary_only]
    summarized = [scenario for scenario in scenarios if scenario.name in summary_only]
    curves = critical_curves or fitted_curves()

    def in_case(chosen: Sequence[Scenario]) -> list[Scenario]:
        return [primary_case.applied_to(scenario) for scenario in chosen]

    def changes(channel: Channel, period: str) -> list[Chunk]:
        chunks = change_chunks(channel, period, detailed, primary_case, curves)
        return chunks + nif_chunks(channel, current) if period == "night" else chunks

    study_by_name: dict[str, Callable[[Channel], list[Chunk]]] = {
        "night": lambda channel: (
            night_chunks(channel, detailed, primary_case)
            + night_chunks(channel, summarized, primary_case, with_details=False)
        ),
        "night_power": lambda channel: night_chunks(channel, scenarios, primary_case, with_details=False),
        "cases": lambda channel: case_chunks(channel, scenarios, cases or cases_with()),
        "backtest": lambda channel: backtest_chunks(channel, current),
        "radiation": lambda channel: radiation_chunks(channel, in_case(detailed)),
        "day": lambda channel: day_chunks(channel, scenarios, primary_case),
        "day_alone": lambda channel: day_chunks(channel, scenarios, primary_case, together=False),
        "critical_hours": lambda channel: critical_chunks(channel, scenarios, primary_case, curves),
        "twilight": lambda channel: twilight_chunks(channel, in_case(scenarios)),
        "changes": lambda channel: [rows for period in PERIODS for rows in changes(channel, period)],
        **{f"{period}_changes": partial(changes, period=period) for period in PERIODS},
    }
    if unknown := set(studies) - set(study_by_name):
        raise ValueError(
            f"there is no study named {min(unknown)!r}; the studies are {', '.join(study_by_name)}"
        )

    def study(channel: Channel) -> list[Chunk]:
        chunks: list[Chunk] = []
        for name, run_study in study_by_name.items():
            if name in studies:
                chunks += run_study(channel)
        return chunks

    return gather(band.map_channels(study, frequencies_khz, threads), band.operations)


def study_power(
    operations: Iterable[Operation],
    ground: Ground,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None = None,
    threads: int | None = None,
    studies: Collection[str] = STUDIES,
    critical_curves: CriticalCurves | None = None,
    homes: Homes | None = None,
) -> Tables:
    """Calculate the maximum power that each US Class B, C and D station may use in each period.

    Parameters
    ----------
    operations : iterable of Operation
        Every station, US and foreign, in each period. Each one is both protected and a source of interference.
    ground : Ground
        The ground conductivities and land boundaries.
    scenarios : sequence of Scenario
        The sets of rules to apply.
    frequencies_khz : iterable of int, optional
        The channels to study. The default is every channel that has a US station.
    threads : int, optional
        The number of threads. The default is one per core. It does not affect the results.
    studies : collection of str
        Any of `night`, `night_power` (`night` without its detail tables), `day`, `day_alone` (`day` without
        `together_w`), `critical_hours`, `twilight`, `changes`, `radiation`, `backtest` (today's limits compared
        with licensed powers), and `cases` (night power in each built-in case).
    critical_curves : CriticalCurves, optional
        Figures 9 to 11 of §73.190. The default is a set of curves fitted to licensed powers.
    homes : Homes, optional
        Where people live, from `homes_at`. Without it, blanketing is not checked.

    Returns
    -------
    dict of polars.DataFrame
        The studies' tables, as described in the data dictionary. Powers are in watts, and fields are in mV/m.

    Notes
    -----
    The studies apply 47 CFR §73.182 at night, §73.37 by day, §73.187 in critical hours, and §73.99 around
    sunrise and sunset.
    """
    band = Band(operations, ground, homes=homes)
    tables = power_tables(band, scenarios, frequencies_khz, threads, studies, critical_curves)
    if "change_effects" in tables:
        tables["change_effects"] = tables["change_effects"].filter(pl.col("scenario") != CURRENT)
    return tables
