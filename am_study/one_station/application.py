"""Checks a proposed change to one station against the published run, and returns the rows of its checklist."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from am_engine import Operation, Scenario
from am_engine.physics.antenna_power import rms_from_power_mv_m
from am_engine.physics.critical_curves import fitted_curves
from am_engine.physics.stations import Basis, channel_type
from am_engine.studies.application.checklist import check_proposal
from am_engine.studies.application.proposal import Context, Proposal, same_facility
from am_engine.studies.design.community import Community, community_at
from am_study.caveats import with_caveat
from am_study.inputs.loading import critical_curves_of
from am_study.inputs.people import uncounted_facility_ids
from am_study.inputs.self_check import least_rms_mv_m
from am_study.one_station.workbench import Workbench
from exhibits.design.antenna_checks import ProposedAntenna
from exhibits.design.checklist import Application, Line
from exhibits.design.site_needs import SiteNeeds
from exhibits.design.sizing import GivenSize
from ingest.towns import communities_of_licence, us_towns
from warehouse.store import Row


def _community(bench: Workbench, facility_id: int) -> tuple[str | None, Community | None]:
    towns = communities_of_licence(bench.inputs["stations"].filter(facility_id=facility_id))
    if facility_id not in towns:
        return None, None
    town = us_towns().filter(town_id=towns[facility_id]).row(0, named=True)
    homes = None if facility_id in uncounted_facility_ids(bench.inputs) else bench.homes
    return town["town"], community_at(town["latitude"], town["longitude"], town["population"], homes)


def _proposed_antenna(proposal: Proposal, proposed: Operation) -> ProposedAntenna:
    standing, antenna = proposal.licensed.values(), proposed.modelled_antenna
    return ProposedAntenna(
        period=proposed.period,
        is_known=proposed.antenna is not None,
        is_supplied=all(each.antenna != proposed.antenna for each in standing),
        is_new=not any(same_facility(each, proposed) for each in standing),
        size=GivenSize(
            antenna.at_power(1000).rms_mv_m,
            rms_from_power_mv_m(antenna.towers, 1000),
            least_rms_mv_m(vars(proposed)),
        ),
        needs=SiteNeeds.of(
            proposed.frequency_khz,
            [tower.sectional_height_deg or tower.height_deg for tower in antenna.towers],
            (antenna.positions_rad * 180 / np.pi).tolist(),
        ),
    )


def _antenna_lines(proposal: Proposal) -> Iterator[Line]:
    """An antenna that serves both periods is listed once."""
    day, night = proposal.day, proposal.night
    for proposed in [night] if day and night and same_facility(day, night) else proposal.operations:
        yield from _proposed_antenna(proposal, proposed).lines()


def checklist(bench: Workbench, proposal: Proposal, scenario: Scenario, basis: Basis) -> list[Row]:
    """One row for each check, or none if nothing is applied for. `basis` is what the power limits assumed."""
    if not proposal.operations:
        return []
    station = proposal.operations[0]
    town, community = _community(bench, station.facility_id)
    context = Context(
        scenario=scenario,
        band=bench.band({each.frequency_khz for each in (*proposal.licensed.values(), *proposal.operations)}),
        critical_curves=critical_curves_of(bench.inputs) or fitted_curves(),
        homes=None if station.facility_id in uncounted_facility_ids(bench.inputs) else bench.homes,
        community=community,
        has_permits=not bench.inputs["permits"].is_empty(),
        is_complete=not bench.circumstances.is_partial,
    )
    described = {
        "facility_id": station.facility_id,
        "channel_type": channel_type(station.frequency_khz),
        "basis": basis.name,
    }
    application = Application(
        call_sign=station.call_sign,
        scenario=scenario.name,
        night_w=proposal.night.power_w if proposal.night else None,
        day_w=proposal.day.power_w if proposal.day else None,
        town=town,
        as_one_tower=any(each.basis == Basis.assumed_pattern for each in proposal.operations),
        basis=basis.name,
        caveat=with_caveat(pl.DataFrame([described]), bench.circumstances)["caveat"].item(),
    )
    findings = [Line(*finding) for finding in check_proposal(proposal, context)]
    return application.checklist([*findings, *_antenna_lines(proposal)])
