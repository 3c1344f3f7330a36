"""Every study of permitted power, together, so that they share each channel's work."""

from collections.abc import Callable, Collection, Iterable, Sequence

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.critical_curves import CriticalCurves, fitted_curves
from am_engine.physics.ground import Ground
from am_engine.physics.stations import Operation
from am_engine.rules.case import Case, base_case, cases_with
from am_engine.rules.scenario import Scenario, in_force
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


def power_tables(
    band: Band,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None,
    threads: int | None,
    studies: Collection[str],
    critical_curves: CriticalCurves | None,
    cases: Sequence[Case] = (),
) -> Tables:
    """The tables of the studies named, in the first of the cases; the study `cases` works them all."""
    lead = cases[0] if cases else base_case()
    current, readings = lead.applied_to(in_force()), [lead.applied_to(scenario) for scenario in scenarios]
    proposals = [scenario for scenario in scenarios if scenario.name != current.name]
    curves = critical_curves or fitted_curves()
    by_name: dict[str, Callable[[Channel], list[Chunk]]] = {
        "night": lambda channel: night_chunks(channel, scenarios, lead),
        "night_power": lambda channel: night_chunks(channel, scenarios, lead, working=False),
        "cases": lambda channel: case_chunks(channel, scenarios, cases or cases_with()),
        "backtest": lambda channel: backtest_chunks(channel, current),
        "radiation": lambda channel: radiation_chunks(channel, readings),
        "day": lambda channel: day_chunks(channel, scenarios, lead),
        "day_alone": lambda channel: day_chunks(channel, scenarios, lead, together=False),
        "critical_hours": lambda channel: critical_chunks(channel, scenarios, lead, curves),
        "twilight": lambda channel: twilight_chunks(channel, readings),
        "changes": lambda channel: (
            change_chunks(channel, proposals, lead, curves) + nif_chunks(channel, current)
        ),
    }
    if unknown := set(studies) - set(by_name):
        raise ValueError(f"no study {min(unknown)!r}; there are {', '.join(by_name)}")

    def study(channel: Channel) -> list[Chunk]:
        return [part for name, chunks_of in by_name.items() if name in studies for part in chunks_of(channel)]

    return gather(band.each_channel(study, frequencies_khz, threads), band.operations)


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
    """The most power that each US Class B, C and D station may run in each period.

    Parameters
    ----------
    operations : iterable of Operation
        Every station, US and foreign, in each period. All are protected and all interfere.
    ground : Ground
        Conductivities and land.
    scenarios : sequence of Scenario
        The sets of rules.
    frequencies_khz : iterable of int, optional
        The channels to study; every one with a US station by default.
    threads : int, optional
        One a core by default. No result depends on it.
    studies : collection of str
        Any of `night`, `night_power` (the same without its working), `day`, `day_alone` (the same without
        `together_w`), `critical_hours`, `twilight`, `changes`, `radiation`, `backtest`, and `cases` (night power in
        each built-in case).
    critical_curves : CriticalCurves, optional
        Figures 9 to 11 of §73.190; curves fitted to licences by default.
    homes : Homes, optional
        Where people live, from `homes_at`. Without it, blanketing is not checked.

    Returns
    -------
    dict of polars.DataFrame
        The studies' tables, as in the data dictionary. Powers are in watts, and fields in mV/m.

    Notes
    -----
    47 CFR §73.182 at night, §73.37 by day, §73.187 in critical hours, and §73.99 around sunrise and sunset.
    """
    return power_tables(
        Band(operations, ground, homes=homes), scenarios, frequencies_khz, threads, studies, critical_curves
    )
