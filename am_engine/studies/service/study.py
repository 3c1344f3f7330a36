"""The service study: who gains and who loses, station by station."""

from collections.abc import Iterable

from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.listening.study import listening_chunks
from am_engine.studies.service.class_a_impact import class_a_chunks
from am_engine.studies.service.contour_shapes import contour_chunks
from am_engine.studies.service.gains import gain_chunks
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.totals import of_baseline


def service_tables(
    band: Band, plan: ServicePlan, frequencies_khz: Iterable[int], threads: int | None
) -> Tables:
    """The service and listening tables, and `served`, from which `totals` counts each person once.

    The plan's powers must cover the channels 10 kHz either side of those studied.
    """
    _ = (
        plan.places.fine,
        plan.places.coarse,
        plan.places.cells,
        [part.powers_by_channel for part in plan.by_baseline],
    )

    def study(channel: Channel) -> list[Chunk]:
        chunks: list[Chunk] = []
        for number, part in enumerate(plan.by_baseline):
            own = contour_chunks(channel, part) if part.detail else []
            for period in part.periods:
                own += gain_chunks(channel, period, part) + class_a_chunks(channel, period, part)
            own += listening_chunks(channel, part) if part.detail else []
            chunks += [of_baseline(each, number) for each in own]
        return chunks

    return gather(band.each_channel(study, frequencies_khz, threads), band.operations)
