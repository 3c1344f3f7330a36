"""Every study of permitted power, together, so that they share each channel's work."""

from collections.abc import Collection, Iterable, Sequence

from am_engine.critical_curves import CriticalCurves, fitted_curves
from am_engine.ground import Ground
from am_engine.scenario import Scenario, load_scenario
from am_engine.stations import Operation
from am_engine.studies.band import Band, Channel
from am_engine.studies.critical_hours import critical_chunks
from am_engine.studies.day import day_chunks
from am_engine.studies.night import night_chunks
from am_engine.studies.separate_changes import change_chunks, nif_chunks
from am_engine.studies.tables import Chunk, Tables, gather
from am_engine.studies.twilight import twilight_chunks

STUDIES = ("night", "day", "critical_hours", "twilight", "changes")


def study_power(
    operations: Iterable[Operation],
    ground: Ground,
    scenarios: Sequence[Scenario],
    frequencies_khz: Iterable[int] | None = None,
    threads: int | None = None,
    studies: Collection[str] = STUDIES,
    critical_curves: CriticalCurves | None = None,
) -> Tables:
    """The tables of these studies, by their names in the data dictionary."""
    if unknown := set(studies) - set(STUDIES):
        raise ValueError(f"no study {min(unknown)!r}; there are {', '.join(STUDIES)}")
    band, current = Band(operations, ground), load_scenario("current")
    proposals = [scenario for scenario in scenarios if scenario.name != current.name]

    def study(channel: Channel) -> list[Chunk]:
        by_name = {
            "night": lambda: night_chunks(channel, scenarios),
            "day": lambda: day_chunks(channel, scenarios),
            "critical_hours": lambda: critical_chunks(channel, scenarios, critical_curves or fitted_curves()),
            "twilight": lambda: twilight_chunks(channel, scenarios),
            "changes": lambda: change_chunks(channel, current, proposals) + nif_chunks(channel, current),
        }
        return [part for name in STUDIES if name in studies for part in by_name[name]()]

    return gather(band.each_channel(study, frequencies_khz, threads), band.operations)
