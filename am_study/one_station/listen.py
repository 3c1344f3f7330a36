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
from ingest.sites import validate_us_site
from ingest.typed_sites import TypedSite, find_site

Coordinates = tuple[float, float]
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
    site: Coordinates
    town: str | None = None


def _listener(site: Coordinates | str) -> _Listener:
    latitude, longitude, town = find_site(site) if isinstance(site, str) else TypedSite(*site)
    if town is None:
        validate_us_site(latitude, longitude)
    return _Listener((latitude, longitude), town)


def _setting(bench: Workbench, site: Coordinates, requested: str | None) -> str:
    if requested is None:
        return SETTINGS[noise_settings_at(bench.inputs, np.array(site[:1]), np.array(site[1:]))[0]]
    if requested.strip().lower() not in SETTINGS:
        raise InputError(f"the noise setting {requested!r} is not one of {', '.join(SETTINGS)}")
    return requested.strip().lower()


def listen(
    run: StoredRun, station: Station, site: Coordinates | str, setting: str | None, case: Case
) -> pl.DataFrame:
    """Predict how often a station is heard at a site. `daytimer.listen` describes the arguments and the columns."""
    bench = workbench(run)
    listener = _listener(site)
    if station.country != "US":
        raise InputError(f"{station.call_sign} is not a US station, and only US stations are studied")
    setting = _setting(bench, listener.site, setting)
    licensed = bench.licensed(station.facility_id)
    channels_khz = {operation.frequency_khz for operation in licensed}
    near_khz = {khz + offset for khz in channels_khz for offset in (-10, 0, 10)}
    cases = [case, *(other for other in run.cases if other.name != case.name)]
    zeros = np.zeros(1, np.int64)
    plan = ServicePlan(
        run.scenarios,
        Places(
            np.array([MONITOR]),
            zeros,
            np.array(listener.site[:1]),
            np.array(listener.site[1:]),
            zeros,
            zeros > 0,
        ),
        **bench.service.model_dump(),
        cases=[case],
        powers=powers_near(run, near_khz, cases),
    )
    band = bench.band(channels_khz)
    point = unit_vectors(*listener.site)
    shares = pl.DataFrame(
        [
            row | {"case_name": studied_case.name}
            for studied_case in cases
            for channel in filter(None, map(band.channel, sorted(channels_khz)))
            for row in listen_at(
                channel,
                station.facility_id,
                replace(plan, cases=[studied_case]),
                point,
                setting,
                studied_case is case,
            )
        ],
        schema=_COLUMNS,
    )
    shares = shares.with_columns(
        share_20_db_lowest=pl.col("share_20_db").min().over(_KEY),
        share_20_db_highest=pl.col("share_20_db").max().over(_KEY),
    ).filter(case_name=case.name)
    call_signs = bench.inputs["stations"].select(
        interferer_facility_id="facility_id", interferer_call_sign="call_sign"
    )
    periods_without_towers = [o.period for o in licensed if o.directional and o.antenna is None]
    night_period = "night" if any(o.period == "night" for o in licensed) else "day"
    frame = shares.join(call_signs, "interferer_facility_id", "left", maintain_order="left").with_columns(
        pl.col("^share_.*$").round(3),
        as_one_tower=pl.col("period").replace("night", night_period).is_in(periods_without_towers),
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
