"""Predicts how often one station is heard at one place."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from am_engine import Case
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.places import MONITOR, Places
from am_engine.physics.geodesy import paths, site_frames, unit_vectors
from am_engine.studies.listening.one_place import listen_at
from am_engine.studies.service.plan import ServicePlan
from am_study.caveat_rules import with_caveat
from am_study.inputs.people import noise_settings_at
from am_study.one_station.audiences import powers_near
from am_study.one_station.workbench import Workbench, workbench
from am_study.run.records import Station
from am_study.run.stored import StoredRun
from ingest.files import InputError
from ingest.sites import refuse_site_off_us_land
from ingest.typed_sites import TypedSite, find_site

Site = tuple[float, float]
_KEY = ("scenario", "period", "service")
_COLUMNS = {
    **dict.fromkeys(_KEY, pl.String),
    **dict.fromkeys(("share_26_db", "share_20_db", "share_14_db", "power_w", "field_mv_m"), pl.Float64),
    "share_20_db_in_noise_alone": pl.Float64,
    "spoiled_by": pl.String,
    "interferer_facility_id": pl.Int64,
    **dict.fromkeys(("interferer_power_w", "interferer_share"), pl.Float64),
    "case_name": pl.String,
}


@dataclass(frozen=True)
class _Listener:
    site: Site
    town: str | None = None


def _listener(site: Site | str) -> _Listener:
    latitude, longitude, town = find_site(site) if isinstance(site, str) else TypedSite(*site)
    if town is None:
        refuse_site_off_us_land(latitude, longitude)
    return _Listener((latitude, longitude), town)


def _setting(bench: Workbench, site: Site, given: str | None) -> str:
    if given is None:
        return SETTINGS[noise_settings_at(bench.inputs, np.array(site[:1]), np.array(site[1:]))[0]]
    if given.strip().lower() not in SETTINGS:
        raise InputError(f"the setting {given!r} is not one of {', '.join(SETTINGS)}")
    return given.strip().lower()


def listen(
    run: StoredRun, station: Station, site: Site | str, setting: str | None, case: Case
) -> pl.DataFrame:
    """`daytimer.listen` describes the arguments and the columns."""
    bench, listener = workbench(run), _listener(site)
    if station.country != "US":
        raise InputError(f"{station.call_sign} is not a US station, and only those are studied")
    setting, licensed = _setting(bench, listener.site, setting), bench.licensed(station.facility_id)
    channels_khz = {operation.frequency_khz for operation in licensed}
    near_khz = {khz + offset for khz in channels_khz for offset in (-10, 0, 10)}
    cases = [case, *(each for each in run.cases if each.name != case.name)]
    nobody = np.zeros(1, np.int64)
    plan = ServicePlan(
        run.scenarios,
        Places(
            np.array([MONITOR]),
            nobody,
            np.array(listener.site[:1]),
            np.array(listener.site[1:]),
            nobody,
            nobody > 0,
        ),
        **bench.service.model_dump(),
        cases=[case],
        powers=powers_near(run, near_khz, cases),
    )
    band, point = bench.band(channels_khz), unit_vectors(*listener.site)
    heard = pl.DataFrame(
        [
            row | {"case_name": each.name}
            for each in cases
            for channel in filter(None, map(band.channel, sorted(channels_khz)))
            for row in listen_at(
                channel, station.facility_id, replace(plan, cases=[each]), point, setting, each is case
            )
        ],
        schema=_COLUMNS,
    )
    in_any_case = pl.col("share_20_db").min().over(_KEY), pl.col("share_20_db").max().over(_KEY)
    heard = heard.with_columns(share_20_db_lowest=in_any_case[0], share_20_db_highest=in_any_case[1]).filter(
        case_name=case.name
    )
    calls = bench.inputs["stations"].select(
        interferer_facility_id="facility_id", interferer_call_sign="call_sign"
    )
    unknown = [o.period for o in licensed if o.directional and o.antenna is None]
    at_night = "night" if any(o.period == "night" for o in licensed) else "day"
    frame = heard.join(calls, "interferer_facility_id", "left", maintain_order="left").with_columns(
        pl.col("^share_.*$").round(3),
        as_one_tower=pl.col("period").replace("night", at_night).is_in(unknown),
        facility_id=pl.lit(station.facility_id, pl.Int64),
        call_sign=pl.lit(station.call_sign),
        frequency_khz=pl.lit(station.frequency_khz, pl.Int64),
        town=pl.lit(listener.town, pl.String),
        latitude=pl.lit(listener.site[0], pl.Float64),
        longitude=pl.lit(listener.site[1], pl.Float64),
        distance_km=float(paths(site_frames(station.latitude, station.longitude), point)[0]),
        setting=pl.lit(setting),
    )
    return with_caveat(frame, bench.flags)
