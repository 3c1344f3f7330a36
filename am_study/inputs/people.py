"""Gives the input tables to the engine's population model, and finds the Primary Entry Points among the stations."""

import polars as pl

from am_engine.physics.coverage.homes import Homes
from am_engine.physics.coverage.places import Places
from am_engine.physics.geodesy import unit_vectors
from am_engine.runtime.compiled import Array
from am_engine.studies.national.areas import Areas
from am_engine.studies.national.population import Population
from data_contracts.catalogue import ENTRY_POINTS
from data_contracts.frames import Frames, frame_of
from ingest.builtin import STATE_CODES
from ingest.entry_points import matched_entry_points
from ingest.towns import GAZETTEER, communities_of_licence, us_towns


def _population(inputs: Frames) -> Population:
    return Population(inputs["block_groups"], us_towns(), STATE_CODES)


def _us_stations(inputs: Frames) -> pl.DataFrame:
    return inputs["stations"].filter(country="US")


def population_source(inputs: Frames) -> str:
    """Where the counts of people come from, in words."""
    return (
        f"town populations ({GAZETTEER})" if inputs["block_groups"].is_empty() else "2020 Census block groups"
    )


def noise_settings_at(inputs: Frames, latitude: Array, longitude: Array) -> Array:
    """Indexes into the noise `SETTINGS`, by the people who live near each place."""
    return _population(inputs).noise_settings_at(unit_vectors(latitude, longitude))


def uncounted_facility_ids(inputs: Frames) -> frozenset[int]:
    """The US stations whose state or territory has no one in the population data."""
    return _population(inputs).uncounted_facility_ids(_us_stations(inputs))


def places_of(inputs: Frames) -> Places:
    """The people and the towns."""
    return _population(inputs).places(_us_stations(inputs), communities_of_licence(inputs["stations"]))


def homes_of(inputs: Frames) -> Homes | None:
    """The Census's people, for blanketing, or None without the Census file."""
    return _population(inputs).homes()


def monitors_of(inputs: Frames) -> Places:
    """Where each US station listens for alerts."""
    return _population(inputs).monitors(_us_stations(inputs), inputs["monitors"])


def areas_of(inputs: Frames) -> Areas:
    """The counties and states by which people are summed."""
    return Areas(STATE_CODES, inputs["counties"])


def entry_points_of(inputs: Frames) -> pl.DataFrame:
    """The user's list of Primary Entry Points, or else FEMA's, with the station that each one is."""
    return frame_of(
        ENTRY_POINTS, matched_entry_points(inputs["peps"].to_dicts(), inputs["stations"].to_dicts())
    )


def peps_of(inputs: Frames) -> dict[int, str]:
    """The call signs of the stations among them."""
    found = entry_points_of(inputs).drop_nulls("facility_id")
    return dict(found.select("facility_id", "call_sign").sort("facility_id").rows())
