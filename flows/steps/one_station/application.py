"""Works out what an application for one station's night operation would have to show."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from am_engine import Operation, Scenario
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.stations import Basis, channel_type, least_class_b_w
from am_engine.studies.common.band import Channel
from am_engine.studies.day.blanketing import blanket_of
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.design.community import Community, community_at
from am_engine.studies.design.grant import COMMUNITY_MV_M, night_community_mv_m, tightest_owed
from am_engine.studies.night.answer import night_answer
from exhibits.design.checklist import Application
from exhibits.design.site_needs import SiteNeeds
from exhibits.design.sizing import GivenSize
from flows.steps.one_station.workbench import Workbench
from flows.steps.read.self_check import least_rms_mv_m
from ingest.towns import communities_of_licence, us_towns
from warehouse.caveats import with_caveat
from warehouse.store import Row


def _community(bench: Workbench, facility_id: int) -> tuple[str | None, Community | None]:
    towns = communities_of_licence(bench.inputs["stations"].filter(facility_id=facility_id))
    if facility_id not in towns:
        return None, None
    town = us_towns().filter(town_id=towns[facility_id]).row(0, named=True)
    return town["town"], community_at(town["latitude"], town["longitude"], town["population"], bench.homes)


def _kind_of_antenna(night: Operation, licensed: Sequence[Operation]) -> str:
    if night.antenna is None:
        return "one_tower" if night.directional else "assumed"
    site = night.latitude, night.longitude
    stands = any(
        (o.antenna, (o.latitude, o.longitude)) == (night.antenna, site) and o.period != "planned"
        for o in licensed
    )
    return "licensed" if stands else "given"


def _blanketed(bench: Workbench, trial: Channel, row: int, power_w: float) -> tuple[int, int, bool] | None:
    if bench.homes is None:
        return None
    blanket = blanket_of(trial, row, bench.homes, power_w)
    return *blanket.at(power_w), blanket.allows(power_w)


def _day_share(bench: Workbench, day: Operation | None, community: Community | None) -> float | None:
    if day is None or community is None or day.basis == Basis.assumed_pattern:
        return None
    return community.share_inside(
        bench.band([day.frequency_khz]).on_trial([day]), 0, day.power_w, COMMUNITY_MV_M
    )


def checklist(
    bench: Workbench, night: Operation, day: Operation | None, reading: Scenario, power_w: float | None
) -> list[Row]:
    """At that power, or else at the most that a licence could state. Empty under a watt, which is no service.

    `night` has the highest power that the station would hold in any period, which is its cap.
    """
    (trial,) = bench.band([night.frequency_khz]).relicensed([night], bench.homes)
    answer, licensed = night_answer(trial, np.array([0]), reading), bench.licensed(night.facility_id)
    if (power_w := power_w or nominal_power_w(answer.permitted_w[0])) < 1:
        return []
    antenna, (town, community) = night.modelled_antenna, _community(bench, night.facility_id)
    contour_mv_m = night_community_mv_m(trial, 0, reading)
    basis = pl.DataFrame(
        [
            {
                "facility_id": night.facility_id,
                "channel_type": channel_type(night.frequency_khz),
                "basis": Basis(answer.basis[0]).name,
            }
        ]
    )
    return Application(
        call_sign=night.call_sign,
        scenario=reading.name,
        power_w=power_w,
        station_class=night.station_class or "",
        antenna=_kind_of_antenna(night, licensed),
        owed=tightest_owed(trial, answer),
        permits="none"
        if bench.inputs["permits"].is_empty()
        else "protected"
        if reading.power.protects_permits
        else "ignored",
        cap_w=float(answer.cap_w[0]),
        size=GivenSize(
            antenna.at_power(1000).rms_mv_m,
            rms_from_power_mv_m(antenna.towers, 1000),
            least_rms_mv_m(vars(night)),
        ),
        least_class_b_w=least_class_b_w(antenna),
        blanketed=_blanketed(bench, trial, 0, power_w),
        town=town,
        day_share=_day_share(bench, day, community),
        is_day_changed=day not in licensed,
        night_share=None if community is None else community.share_inside(trial, 0, power_w, contour_mv_m),
        night_contour_mv_m=contour_mv_m,
        needs=SiteNeeds.of(
            night.frequency_khz,
            [tower.sectional_height_deg or tower.height_deg for tower in antenna.towers],
            (antenna.positions_rad * 180 / np.pi).tolist(),
        ),
        **with_caveat(basis, bench.circumstances)
        .select("channel_type", "basis", "caveat")
        .row(0, named=True),
    ).checklist()
