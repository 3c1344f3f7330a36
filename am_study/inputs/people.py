"""The places at which service is judged, made from the inputs, and the tables that sum over them."""

from dataclasses import replace

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.surroundings import settings_at
from am_engine.physics.coverage.homes import Homes, disc_radii_km, homes_at
from am_engine.physics.coverage.places import COMMUNITY_PEOPLE, MONITOR, PEOPLE, TOWN, Places, in_community
from am_engine.physics.geodesy import unit_vectors
from am_engine.runtime.compiled import Array
from am_engine.runtime.disk_cache import cached_array, digest_of
from am_engine.studies.service.totals import NET_COLUMNS
from data_contracts.catalogue import ENTRY_POINTS
from data_contracts.frames import Frames, frame_of
from ingest import builtin
from ingest.entry_points import matched_entry_points
from ingest.towns import GAZETTEER, communities_of_licence, us_towns

_WORTH_KEEPING = 100_000
_COLUMNS = ("kind", "key", "latitude", "longitude", "population", "is_community")
# These hold of any set of stations. The other counts need everything else that a person can hear.
_OF_ANY_STATIONS = ("population", "gain_any_primary", "lose_any_primary", "lose_any_secondary")


def population_source(inputs: Frames) -> str:
    """Where the counts of people come from, in words."""
    return (
        f"town populations ({GAZETTEER})" if inputs["block_groups"].is_empty() else "2020 Census block groups"
    )


def _people(inputs: Frames, towns: pl.DataFrame) -> pl.DataFrame:
    """Keyed by county code; towns know only their state, so their county part is 000."""
    if (groups := inputs["block_groups"].sort("block_group")).is_empty():
        codes = {state: int(fips) * 1000 for fips, state in builtin.STATE_CODES.items()}
        return towns.with_columns(key=pl.col("state").replace_strict(codes, default=0))
    is_community = in_community(
        *(groups[name].to_numpy() for name in ("latitude", "longitude", "population"))
    )
    return groups.with_columns(
        key=pl.col("block_group").str.head(5).cast(pl.Int64), is_community=is_community
    )


def _places(*parts: pl.DataFrame) -> Places:
    table = pl.concat([part.select(_COLUMNS) for part in parts], how="vertical_relaxed")
    kind, key, latitude, longitude, population, is_community = (np.array(column) for column in table)
    return Places(kind, key, latitude, longitude, population, is_community)


def noise_settings_at(inputs: Frames, latitude: Array, longitude: Array) -> Array:
    """Indexes into the noise `SETTINGS`, by the people who live near each place."""
    people = us_towns() if inputs["block_groups"].is_empty() else inputs["block_groups"].sort("block_group")
    points, population = unit_vectors(latitude, longitude), people["population"].to_numpy()
    centres = unit_vectors(people["latitude"], people["longitude"])
    if len(points) < _WORTH_KEEPING:
        return settings_at(points, centres, population)
    name = f"settings-{digest_of(points.tobytes(), centres.tobytes(), population.tobytes())}"
    return cached_array(name, lambda: settings_at(points, centres, population))


def uncounted_facility_ids(inputs: Frames) -> frozenset[int]:
    """The US stations whose state or territory has no one in the population data, as Guam has none in the Census file."""
    groups, towns = inputs["block_groups"], us_towns()
    if groups.is_empty():
        counted = set(towns["state"].unique())
    else:
        codes = groups.filter(pl.col("population") > 0)["block_group"].str.head(2).unique()
        counted = {state for code, state in builtin.STATE_CODES.items() if code in codes}
    uncounted = set(builtin.STATE_CODES.values()) - counted

    stations = inputs["stations"].filter(country="US")
    states = dict(stations.select("facility_id", "state").rows())
    # A user's own station may have no state, and then takes that of the nearest town.
    centers = unit_vectors(towns["latitude"], towns["longitude"])
    for row in stations.filter(pl.col("state").is_null()).iter_rows(named=True):
        nearest = (centers @ unit_vectors(row["latitude"], row["longitude"])).argmax()
        states[row["facility_id"]] = towns["state"][int(nearest)]
    return frozenset(facility_id for facility_id, state in states.items() if state in uncounted)


def places_of(inputs: Frames) -> Places:
    """The people, and the towns."""
    towns = us_towns().with_columns(is_community=pl.col("population") >= COMMUNITY_PEOPLE)
    people = _people(inputs, towns).with_columns(kind=PEOPLE)
    places = _places(people, towns.with_columns(kind=TOWN, key="town_id", population=0))
    disc_km = np.append(
        disc_radii_km(unit_vectors(people["latitude"], people["longitude"])), np.zeros(towns.height)
    )
    setting = noise_settings_at(inputs, places.latitude, places.longitude)
    return replace(
        places,
        communities=communities_of_licence(inputs["stations"]),
        disc_km=disc_km,
        setting=setting,
        uncounted_facility_ids=uncounted_facility_ids(inputs),
    )


def homes_of(inputs: Frames) -> Homes | None:
    """The Census's people, for blanketing. Towns are too coarse to stand in for them."""
    groups = inputs["block_groups"].sort("block_group")
    return (
        None if groups.is_empty() else homes_at(groups["latitude"], groups["longitude"], groups["population"])
    )


def monitors_of(inputs: Frames) -> Places:
    """Where each US station listens for alerts: at its transmitter, unless the inputs say otherwise."""
    sites = inputs["stations"].filter(country="US").select("facility_id", "latitude", "longitude")
    monitors = sites.update(inputs["monitors"], on="facility_id").sort("facility_id")
    places = _places(monitors.with_columns(kind=MONITOR, key="facility_id", population=0, is_community=False))
    return replace(places, setting=noise_settings_at(inputs, places.latitude, places.longitude))


def entry_points_of(inputs: Frames) -> pl.DataFrame:
    """The user's list of Primary Entry Points, or else FEMA's, with the station that each one is."""
    return frame_of(
        ENTRY_POINTS, matched_entry_points(inputs["peps"].to_dicts(), inputs["stations"].to_dicts())
    )


def peps_of(inputs: Frames) -> dict[int, str]:
    """The call signs of the stations among them."""
    found = entry_points_of(inputs).drop_nulls("facility_id")
    return dict(found.select("facility_id", "call_sign").sort("facility_id").rows())


def with_county_and_state(by_county: pl.DataFrame) -> pl.DataFrame:
    fips = pl.col("key").cast(pl.String).str.zfill(5)
    return by_county.with_columns(
        county_fips=fips, state=fips.str.head(2).replace_strict(builtin.STATE_CODES, default=None)
    )


def service_totals(
    by_county: pl.DataFrame, counties: pl.DataFrame, leading_case: str, in_detail: bool, is_whole_band: bool
) -> Frames:
    """`net_service`, of counties, states and the nation; and `in_detail`, the other periods and cases too."""
    named = with_county_and_state(by_county)
    sums = pl.col(*NET_COLUMNS).sum()
    levels = {
        "nation": named.group_by("scenario", "case_name", "period").agg(sums),
        "state": named.group_by("scenario", "case_name", "period", "state").agg(sums),
        "county": named.filter(pl.col("key") % 1000 > 0).join(counties, "county_fips", "left"),
    }
    unknown = {
        name: pl.lit(None, pl.Int64)
        for name in NET_COLUMNS
        if not is_whole_band and name not in _OF_ANY_STATIONS
    }
    every = pl.concat(
        [rows.with_columns(**unknown, level=pl.lit(level)) for level, rows in levels.items()], how="diagonal"
    )
    night = every.filter(period="night")
    net = {"net_service": night.filter(case_name=leading_case)}
    if not in_detail:
        return net
    at_0_1 = pl.when(pl.col("period") != "night").then("lose_any_secondary")
    return net | {
        "service_cases": night.filter(level="nation"),
        "state_service_cases": night.filter(level="state"),
        "service_totals": every.filter(case_name=leading_case)
        .with_columns(lose_any_0_1=at_0_1)
        .drop(set(NET_COLUMNS) - set(_OF_ANY_STATIONS)),
    }
