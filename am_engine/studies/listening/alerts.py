"""How reliably each AM Primary Entry Point is heard at night, at the stations' monitoring points: FCC 18-139 ¶14."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.hearing.audio_ratio import GRADES_DB
from am_engine.physics.geodesy import paths
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Band, Channel
from am_engine.studies.common.tables import NOBODY, Chunk, Coded, Tables, chunk, gather
from am_engine.studies.listening.at_places import Listeners, shares_at
from am_engine.studies.listening.night import SERVICES, StationNight, night_of
from am_engine.studies.service.plan import ServicePlan, station_rows

# A pair is listed if it reaches the loosest grade this often, today or under the scenario.
LEAST_LISTED = 0.05


class Heard(NamedTuple):
    """By monitoring point, case, today and then each scenario, and grade: the share of the better of its two signals."""

    facility_id: int
    shares: Array
    rows: Chunk


def _entry_point(station: StationNight) -> Heard:
    channel, places = station.channel, station.plan.places
    listeners = Listeners(
        places.fine.points,
        places.grid_setting,
        places.cells.node[places.cells.group_of_place],
        places.cells.nodes,
    )
    by_service = np.array(
        [shares_at(station, listeners, sky) for sky in (False, True)[: 1 + station.is_class_a]]
    )
    by_service[:, places.grid_key == channel.facility_id[station.row]] = 0
    shares = by_service.max(axis=0)
    before, after = shares[:, 0, :1], shares[:, 0, 1:]
    monitor, scenario = np.nonzero(np.maximum(before, after)[..., -1] >= LEAST_LISTED)
    rows = chunk(
        "eas_reliability",
        monitor_facility_id=places.grid_key[monitor],
        facility_id=channel.facility_id[station.row],
        frequency_khz=channel.frequency_khz,
        scenario=Coded(scenario, station.plan.names),
        service=Coded(by_service[:, monitor, 0, scenario + 1].sum(axis=-1).argmax(axis=0), SERVICES),
        distance_km=paths(channel.emitters.frames[station.row], places.fine.points[monitor])[0],
        **{
            f"share_{grade}_db": after[monitor, scenario, g].astype(float).round(3)
            for g, grade in enumerate(GRADES_DB)
        },
    )
    return Heard(int(channel.facility_id[station.row]), shares, rows)


def _best(found: list[Heard], plan: ServicePlan) -> Chunk:
    """Rows of `eas_listening`."""
    best, whose = np.zeros_like(found[0].shares), np.full(found[0].shares.shape, NOBODY)
    for heard in found:
        whose[heard.shares > best], best = heard.facility_id, np.maximum(best, heard.shares)
    monitors = np.flatnonzero(~np.isin(plan.places.grid_key, list(plan.pep_facility_ids)))
    at, case, scenario, grade = np.indices(
        (len(monitors), len(plan.cases), len(plan.names), len(GRADES_DB))
    ).reshape(4, -1)
    return chunk(
        "eas_listening",
        facility_id=plan.places.grid_key[monitors[at]],
        scenario=Coded(scenario, plan.names),
        case_name=Coded(case, plan.case_names),
        grade_db=np.array(GRADES_DB)[grade],
        pep_facility_id=whose[monitors[at], case, 0, grade],
        share_before=best[monitors[at], case, 0, grade].astype(float).round(3),
        share_after=best[monitors[at], case, scenario + 1, grade].astype(float).round(3),
    )


def study_reliability(band: Band, plan: ServicePlan, frequencies_khz: Collection[int]) -> Tables:
    """`eas_reliability` and `eas_listening`. The plan's places are the monitoring points."""
    _, chunks = plan.places.cells, []
    for part in plan.by_baseline:

        def on_channel(channel: Channel, part: ServicePlan = part) -> list[Heard]:
            rows = station_rows(channel, "night", "ABCD")
            rows = rows[np.isin(channel.facility_id[rows], list(part.pep_facility_ids))]
            return [_entry_point(night_of(channel, row, part)) for row in rows.tolist()]

        if found := [heard for on in band.each_channel(on_channel, frequencies_khz) for heard in on]:
            chunks += [_best(found, part), *(heard.rows for heard in found)]
    return gather([chunks], band.operations)
