"""The service study, which finds the people that each station gains and loses."""

from collections.abc import Iterable

import polars as pl

from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import Chunk, Tables, gather
from am_engine.studies.listening.study import listening_chunks, skywave_audience_chunks
from am_engine.studies.service.class_a_impact import class_a_chunks
from am_engine.studies.service.contour_shapes import contour_chunks
from am_engine.studies.service.gains import gain_chunks
from am_engine.studies.service.plan import ServicePlan
from am_engine.studies.service.served import with_baseline
from am_engine.studies.service.totals import net_service_by_area
from am_engine.studies.service.unknown_population import with_unknown_audiences


def _channel_chunks(channel: Channel, plan: ServicePlan) -> list[Chunk]:
    """Return one channel's rows for a plan that has one baseline."""
    chunks = contour_chunks(channel, plan.in_detail) if plan.detail else []
    for period in plan.periods:
        chunks += gain_chunks(channel, period, plan) + class_a_chunks(channel, period, plan)
    if plan.detail and "night" in plan.periods:
        chunks += listening_chunks(channel, plan.in_detail)
        if plan.in_summary.scenarios:
            chunks += skywave_audience_chunks(channel, plan.in_summary)
    return chunks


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
        [
            part.powers_by_channel
            for whole in plan.by_baseline
            for part in (whole, whole.in_detail, whole.in_summary)
        ],
    )

    def study_channel(channel: Channel) -> list[Chunk]:
        return [
            with_baseline(rows, baseline)
            for baseline, subplan in enumerate(plan.by_baseline)
            for rows in _channel_chunks(channel, subplan)
        ]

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
