"""The service study: who gains and who loses, station by station."""

from collections.abc import Iterable

import polars as pl

from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.listening.study import listening_chunks
from am_engine.studies.service.class_a_impact import class_a_chunks
from am_engine.studies.service.contour_shapes import contour_chunks
from am_engine.studies.service.gains import gain_chunks
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.totals import net_of, of_baseline
from am_engine.studies.service.unknown_population import with_unknown_audiences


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
        plan.places.counties,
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

    tables = gather(band.each_channel(study, frequencies_khz, threads), band.operations)
    return with_unknown_audiences(tables, plan.places.uncounted_facility_ids)


def people_once(band: Band, plan: ServicePlan, frequencies_khz: Iterable[int]) -> pl.DataFrame:
    """Who gains and who loses any of the services that the plan judges, by scenario, case and period."""
    _ = plan.places.fine, plan.places.coarse, [part.powers_by_channel for part in plan.by_baseline]

    def study(channel: Channel) -> list[Chunk]:
        return [
            of_baseline(each, number)
            for number, part in enumerate(plan.by_baseline)
            for period in part.periods
            for each in gain_chunks(channel, period, part) + class_a_chunks(channel, period, part)
            if each.table == "served"
        ]

    by_area = net_of(gather(band.each_channel(study, frequencies_khz), band.operations)["served"], plan)
    counts = pl.col("gain_any_primary", "lose_any_primary", "lose_any_secondary").sum()
    return by_area.group_by("scenario", "case_name", "period", maintain_order=True).agg(counts)
