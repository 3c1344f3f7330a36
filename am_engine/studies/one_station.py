"""Calculates one facility's night and day limits after a change, with every other station as licensed."""

from collections.abc import Sequence

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.stations import Operation
from am_engine.rules.case import Case
from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Band
from am_engine.studies.common.tables import Tables, gather
from am_engine.studies.day.study import day_chunks
from am_engine.studies.night.study import night_chunks


def trial_tables(
    band: Band,
    operations: Sequence[Operation],
    scenarios: Sequence[Scenario],
    case: Case,
    homes: Homes | None,
) -> Tables:
    """Return the facility's rows of `night_power`, `night_limits`, `day_power` and `day_limits`."""
    chunks = [
        night_chunks(trial, scenarios, case, with_rss=False)
        + day_chunks(trial, scenarios, case, together=False)
        for trial in band.replacement_channels(operations, homes)
    ]
    return gather(chunks, [*band.operations, *operations])
