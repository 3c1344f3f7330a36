"""The service study, which finds the people that each station gains and loses."""

from collections.abc import Iterable

import polars as pl

from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.listening.study import listening_chunks
from am_engine.studies.service.class_a_impact import class_a_chunks
from am_engine.studies.service.contour_shapes import contour_chunks
from am_engine.studies.service.gains import gain_chunks
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.served import with_baseline
from am_engine.studies.service.totals import net_service_by_area
from am_engine.studies.service.unknown_population import with_unknown_audiences


def service_tables(
    band: Band, plan: ServicePlan, frequencies_khz: Iterable[int], threads: int | None
) -> Tables:
    """Return the service and listening tables, and `served`, from which the `totals` module counts each person once.

    The plan's powers must cover the channels 10 kHz on either side of those studied.
    """
    # Fill these cached properties before the threads start, so that each is calculated once.
    _ = (
        plan.places.fine,
        plan.places.coarse,
        plan.places.cells,
        plan.places.counties,
        [subplan.powers_by_channel for subplan in plan.by_baseline],
    )

    def study_channel(channel: Channel) -> list[Chunk]:
        chunks: list[Chunk] = []
        for baseline, subplan in enumerate(plan.by_baseline):
            subplan_chunks = contour_chunks(channel, subplan) if subplan.detail else []
            for period in subplan.periods:
                subplan_chunks += gain_chunks(channel, period, subplan) + class_a_chunks(
                    channel, period, subplan
                )
            if subplan.detail:
                subplan_chunks += listening_chunks(channel, subplan)
            chunks += [with_baseline(rows, baseline) for rows in subplan_chunks]
        return chunks

    tables = gather(band.map_channels(study_channel, frequencies_khz, threads), band.operations)
    return with_unknown_audiences(tables, plan.places.uncounted_facility_ids)


def count_distinct_people(band: Band, plan: ServicePlan, frequencies_khz: Iterable[int]) -> pl.DataFrame:
    """Count the people who gain or lose any of the plan's stations, by scenario, case and period. Each counts once."""
    # Fill these cached properties before the threads start, so that each is calculated once.
    _ = plan.places.fine, plan.places.coarse, [subplan.powers_by_channel for subplan in plan.by_baseline]

    def study_channel(channel: Channel) -> list[Chunk]:
        chunks = []
        for baseline, subplan in enumerate(plan.by_baseline):
            for period in subplan.periods:
                period_chunks = gain_chunks(channel, period, subplan) + class_a_chunks(
                    channel, period, subplan
                )
                chunks += [with_baseline(rows, baseline) for rows in period_chunks if rows.table == "served"]
        return chunks

    served = gather(band.map_channels(study_channel, frequencies_khz), band.operations)["served"]
    by_area = net_service_by_area(served, plan)
    counts = pl.col("gain_any_primary", "lose_any_primary", "lose_any_secondary").sum()
    return by_area.group_by("scenario", "case_name", "period", maintain_order=True).agg(counts)
