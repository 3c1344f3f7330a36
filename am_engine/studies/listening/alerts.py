"""Calculates how reliably each AM Primary Entry Point is heard at night at the monitoring points: FCC 18-139 ¶14."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import GRADES_DB
from am_engine.physics.geodesy import paths
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import NO_STATION, Chunk, CodedColumn, Tables, chunk, gather
from am_engine.studies.listening.at_places import ListeningPoints, shares_at
from am_engine.studies.listening.night import SERVICES, StationNight, station_night
from am_engine.studies.service.plan import ServicePlan, station_rows

# An entry point is listed for a monitoring point if it reaches the lowest grade this often, today or under the scenario.
MIN_LISTED_SHARE = 0.05


class EntryPointShares(NamedTuple):
    """How often one entry point is heard, and its rows of `eas_reliability`.

    `shares` is indexed by monitoring point, case, scenario (today first) and grade. Each value is the greater of the
    groundwave's share and the skywave's.
    """

    facility_id: int
    shares: Array
    rows: Chunk


def _entry_point_shares(station: StationNight) -> EntryPointShares:
    channel = station.channel
    places = station.plan.places
    listeners = ListeningPoints(
        places.fine.points,
        places.grid_setting,
        places.cells.node[places.cells.group_of_place],
        places.cells.nodes,
    )
    service_shares = [shares_at(station, listeners, is_skywave=False)]
    if station.is_class_a:
        service_shares.append(shares_at(station, listeners, is_skywave=True))
    by_service = np.array(service_shares)
    by_service[:, places.grid_key == channel.facility_id[station.row]] = 0
    shares = by_service.max(axis=0)
    before, after = shares[:, 0, :1], shares[:, 0, 1:]
    monitor, scenario = np.nonzero(np.maximum(before, after)[..., -1] >= MIN_LISTED_SHARE)
    rows = chunk(
        "eas_reliability",
        monitor_facility_id=places.grid_key[monitor],
        facility_id=channel.facility_id[station.row],
        frequency_khz=channel.frequency_khz,
        scenario=CodedColumn(scenario, station.plan.names),
        service=CodedColumn(by_service[:, monitor, 0, scenario + 1].sum(axis=-1).argmax(axis=0), SERVICES),
        distance_km=paths(channel.emitters.frames[station.row], places.fine.points[monitor])[0],
        **{
            f"share_{grade}_db": after[monitor, scenario, g].astype(float).round(3)
            for g, grade in enumerate(GRADES_DB)
        },
    )
    return EntryPointShares(int(channel.facility_id[station.row]), shares, rows)


def _best_entry_point_chunk(entry_points: list[EntryPointShares], plan: ServicePlan) -> Chunk:
    """Return the rows of `eas_listening`, which describe the best entry point at each monitoring point."""
    best = np.zeros_like(entry_points[0].shares)
    best_facility_id = np.full(entry_points[0].shares.shape, NO_STATION)
    for entry_point in entry_points:
        best_facility_id[entry_point.shares > best] = entry_point.facility_id
        best = np.maximum(best, entry_point.shares)
    monitors = np.flatnonzero(~np.isin(plan.places.grid_key, list(plan.pep_facility_ids)))
    monitor, case, scenario, grade = np.indices(
        (len(monitors), len(plan.cases), len(plan.names), len(GRADES_DB))
    ).reshape(4, -1)
    return chunk(
        "eas_listening",
        facility_id=plan.places.grid_key[monitors[monitor]],
        scenario=CodedColumn(scenario, plan.names),
        case_name=CodedColumn(case, plan.case_names),
        grade_db=np.array(GRADES_DB)[grade],
        pep_facility_id=best_facility_id[monitors[monitor], case, 0, grade],
        share_before=best[monitors[monitor], case, 0, grade].astype(float).round(3),
        share_after=best[monitors[monitor], case, scenario + 1, grade].astype(float).round(3),
    )


def study_reliability(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> Tables:
    """Return `eas_reliability` and `eas_listening`. The plan's places must be the monitoring points."""
    # Fill this cached property before the threads start, so that it is calculated once.
    _ = plan.places.cells
    chunks = []
    for subplan in plan.by_baseline:

        def study_channel(channel: Channel, subplan: ServicePlan = subplan) -> list[EntryPointShares]:
            rows = station_rows(channel, "night", "ABCD")
            rows = rows[np.isin(channel.facility_id[rows], list(subplan.pep_facility_ids))]
            return [_entry_point_shares(station_night(channel, row, subplan)) for row in rows.tolist()]

        by_channel = band.map_channels(study_channel, frequencies_khz)
        entry_points = [entry_point for on_channel in by_channel for entry_point in on_channel]
        if entry_points:
            chunks += [
                _best_entry_point_chunk(entry_points, subplan),
                *(entry_point.rows for entry_point in entry_points),
            ]
    return gather([chunks], band.operations)
