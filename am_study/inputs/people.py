"""Builds the engine's population model from the input tables, and identifies the Primary Entry Points."""

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.coverage.places import Places
from am_engine.physics.geodesy import unit_vectors
from am_engine.runtime.compiled import Array
from am_engine.studies.national.areas import Areas
from am_engine.studies.national.population import Population
from data_contracts.catalog import ENTRY_POINTS
from data_contracts.frames import Frames, frame_of
from ingest.builtin import STATE_CODES
from ingest.entry_points import matched_entry_points
from ingest.fm_completeness import FULL_SERVICE, missing_from_fm_list
from ingest.towns import GAZETTEER, communities_of_license, us_towns


def _population(inputs: Frames) -> Population:
    return Population(inputs["block_groups"], us_towns(), STATE_CODES)


def _us_stations(inputs: Frames) -> pl.DataFrame:
    return inputs["stations"].filter(country="US")


def population_source(inputs: Frames) -> str:
    """Describe the source of the population data."""
    return (
        f"town populations ({GAZETTEER})" if inputs["block_groups"].is_empty() else "2020 Census block groups"
    )


def noise_settings_at(inputs: Frames, latitude: Array, longitude: Array) -> Array:
    """Return each place's index into the noise `SETTINGS`, based on the population nearby."""
    return _population(inputs).noise_settings_at(unit_vectors(latitude, longitude))


def uncounted_facility_ids(inputs: Frames) -> frozenset[int]:
    """Return the facility IDs of the US stations whose state or territory has no population data."""
    return _population(inputs).uncounted_facility_ids(_us_stations(inputs))


def places_of(inputs: Frames) -> Places:
    """Return the population points and towns at which service is evaluated."""
    return _population(inputs).places(_us_stations(inputs), communities_of_license(inputs["stations"]))


def homes_of(inputs: Frames) -> Homes | None:
    """Return the Census population used for the blanketing check, or None if there is no Census file."""
    return _population(inputs).homes()


def monitors_of(inputs: Frames) -> Places:
    """Return the location at which each US station monitors emergency alerts."""
    return _population(inputs).monitors(_us_stations(inputs), inputs["monitors"])


def block_group_codes_of(inputs: Frames) -> pl.Series:
    """Return the Census code of each center of population, in the order of `places_of`."""
    return _population(inputs).block_group_codes


def counted_fm_stations(inputs: Frames) -> pl.DataFrame | None:
    """Return the nation's full-service FM stations, or None if the sources do not list them all."""
    stations = inputs["fm_stations"]
    return None if missing_from_fm_list(stations) else stations.filter(fm_service=FULL_SERVICE)


def areas_of(inputs: Frames) -> Areas:
    """Return the counties and states over which population is totaled."""
    return Areas(STATE_CODES, inputs["counties"])


def entry_points_of(inputs: Frames) -> pl.DataFrame:
    """Return the user's list of Primary Entry Points, or else FEMA's, with each entry matched to a station."""
    return frame_of(
        ENTRY_POINTS, matched_entry_points(inputs["peps"].to_dicts(), inputs["stations"].to_dicts())
    )


def peps_of(inputs: Frames) -> dict[int, str]:
    """Return the call signs of the stations that are Primary Entry Points, by facility ID."""
    matched = entry_points_of(inputs).drop_nulls("facility_id")
    return dict(matched.select("facility_id", "call_sign").sort("facility_id").rows())
