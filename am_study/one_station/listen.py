"""Predicts how often one station is heard at one place."""

from dataclasses import replace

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


def _listener(site: Coordinates | str) -> TypedSite:
    if isinstance(site, int):
        raise InputError(f'give a ZIP code as a string, as in site="{site:05d}"')
    listener = find_site(site) if isinstance(site, str) else TypedSite(*site)
    if not (listener.town or listener.zip_code):
        validate_us_site(listener.latitude, listener.longitude)
    return listener


def _with_range(shares: pl.DataFrame, case_name: str) -> pl.DataFrame:
    """Keep one case's rows, and add the lowest and highest share of any case, and the cases that give them."""
    share = pl.col("share_20_db")
    ends = {"lowest": (share.min(), share.arg_min()), "highest": (share.max(), share.arg_max())}
    for end, (value, index) in ends.items():
        shares = shares.with_columns(
            value.over(_KEY).alias(f"share_20_db_{end}"),
            pl.when(share != value.over(_KEY))
            .then(pl.col("case_name").get(index).over(_KEY))
            .alias(f"{end}_case_name"),
        )
    return shares.filter(case_name=case_name)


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
    coordinates = (listener.latitude, listener.longitude)
    if station.country != "US":
        raise InputError(f"{station.call_sign} is not a US station, and only US stations are studied")
    setting = _setting(bench, coordinates, setting)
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
            np.array([listener.latitude]),
            np.array([listener.longitude]),
            zeros,
            zeros > 0,
        ),
        **bench.service.model_dump(),
        cases=[case],
        powers=powers_near(run, near_khz, cases),
    )
    band = bench.band(channels_khz)
    point = unit_vectors(*coordinates)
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
    shares = _with_range(shares, case.name)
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
        zip_code=pl.lit(listener.zip_code, pl.String),
        latitude=pl.lit(listener.latitude, pl.Float64),
        longitude=pl.lit(listener.longitude, pl.Float64),
        distance_km=float(paths(site_frames(station.latitude, station.longitude), point)[0]),
        setting=pl.lit(setting),
    )
    return with_caveat(frame, bench.flags)
