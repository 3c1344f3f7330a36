"""Calculates how reliably each AM Primary Entry Point is heard at night at the monitoring points: FCC 18-139 ¶14."""

from collections.abc import Collection, Iterator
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
# Each entry point's shares take several megabytes, so only this many channels' are held at a time.
_CHANNELS_AT_ONCE = 12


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


class BestEntryPoints(NamedTuple):
    """The highest share so far and the entry point that has it, indexed like `EntryPointShares.shares`."""

    shares: Array
    facility_id: Array


def _with_entry_point(best: BestEntryPoints | None, entry_point: EntryPointShares) -> BestEntryPoints:
    if best is None:
        best = BestEntryPoints(
            np.zeros_like(entry_point.shares), np.full(entry_point.shares.shape, NO_STATION)
        )
    return BestEntryPoints(
        np.maximum(best.shares, entry_point.shares),
        np.where(entry_point.shares > best.shares, entry_point.facility_id, best.facility_id),
    )


def _best_entry_point_chunk(best_entry_points: BestEntryPoints, plan: ServicePlan) -> Chunk:
    """Return the rows of `eas_listening`, which describe the best entry point at each monitoring point."""
    best, best_facility_id = best_entry_points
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


def _entry_points(
    band: Band, plan: ServicePlan, frequencies_khz: Collection[int]
) -> Iterator[EntryPointShares]:
    def study_channel(channel: Channel) -> list[EntryPointShares]:
        rows = station_rows(channel, "night", "ABCD")
        rows = rows[np.isin(channel.facility_id[rows], list(plan.pep_facility_ids))]
        return [_entry_point_shares(station_night(channel, row, plan)) for row in rows.tolist()]

    ascending_khz = sorted(frequencies_khz)
    for first in range(0, len(ascending_khz), _CHANNELS_AT_ONCE):
        for on_channel in band.map_channels(study_channel, ascending_khz[first : first + _CHANNELS_AT_ONCE]):
            yield from on_channel


def study_reliability(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> Tables:
    """Return `eas_reliability` and `eas_listening`. The plan's places must be the monitoring points."""
    # Fill this cached property before the threads start, so that it is calculated once.
    _ = plan.places.cells
    chunks = []
    for subplan in plan.by_baseline:
        best = None
        for entry_point in _entry_points(band, subplan, frequencies_khz):
            chunks.append(entry_point.rows)
            best = _with_entry_point(best, entry_point)
        if best:
            chunks.append(_best_entry_point_chunk(best, subplan))
    return gather([chunks], band.operations)
