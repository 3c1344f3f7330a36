"""The population model: the places at which service is judged, made from block groups and towns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from am_engine.physics.coverage.hearing.surroundings import settings_at
from am_engine.physics.coverage.homes import Homes, disc_radii_km, homes_at
from am_engine.physics.coverage.nearby import COMMUNITY_PEOPLE
from am_engine.physics.coverage.places import MONITOR, PEOPLE, TOWN, Places, in_community
from am_engine.physics.geodesy import unit_vectors
from am_engine.runtime.compiled import Array
from am_engine.studies.national.areas import COUNTY_CODES_PER_STATE

_COLUMNS = ("kind", "key", "latitude", "longitude", "population", "is_community")
# A block group's code begins with those of its state and its county.
_STATE_FIPS, _COUNTY_FIPS = pl.col("block_group").str.head(2), pl.col("block_group").str.head(5)


def _points(rows: pl.DataFrame) -> Array:
    return unit_vectors(rows["latitude"], rows["longitude"])


def _places(*parts: pl.DataFrame) -> Places:
    table = pl.concat([part.select(_COLUMNS) for part in parts], how="vertical_relaxed")
    kind, key, latitude, longitude, population, is_community = (np.array(column) for column in table)
    return Places(kind, key, latitude, longitude, population, is_community)


@dataclass(frozen=True, eq=False)
class Population:
    """Where people live. If there are no block groups, the towns' populations stand in for them.

    Both frames have `latitude`, `longitude` and `population`. Block groups also have their Census code, `block_group`,
    and towns have `town_id` and `state`. `state_codes` maps a two-digit FIPS code to a postal code.
    """

    block_groups: pl.DataFrame
    towns: pl.DataFrame
    state_codes: Mapping[str, str]

    @property
    def has_census(self) -> bool:
        return not self.block_groups.is_empty()

    @cached_property
    def _centers(self) -> pl.DataFrame:
        """The centers of population, in an order that does not depend on the Census file's."""
        return self.block_groups.sort("block_group") if self.has_census else self.towns

    def _people(self, towns: pl.DataFrame) -> pl.DataFrame:
        """The centers of population, each with its county's `key` and whether it `is_community`."""
        if not self.has_census:
            keys = {state: int(fips) * COUNTY_CODES_PER_STATE for fips, state in self.state_codes.items()}
            return towns.with_columns(key=pl.col("state").replace_strict(keys, default=0))
        is_community = in_community(
            *(self._centers[name].to_numpy() for name in ("latitude", "longitude", "population"))
        )
        return self._centers.with_columns(key=_COUNTY_FIPS.cast(pl.Int64), is_community=is_community)

    def noise_settings_at(self, points: Array) -> Array:
        """For each unit vector, an index into the noise `SETTINGS`."""
        return settings_at(points, _points(self._centers), self._centers["population"].to_numpy())

    def uncounted_facility_ids(self, us_stations: pl.DataFrame) -> frozenset[int]:
        """The stations whose state or territory has no one in the data, as Guam has no one in the Census file."""
        if self.has_census:
            codes = (
                self.block_groups.filter(pl.col("population") > 0).select(_STATE_FIPS.unique()).to_series()
            )
            counted = {state for code, state in self.state_codes.items() if code in codes}
        else:
            counted = set(self.towns["state"].unique())
        uncounted = set(self.state_codes.values()) - counted

        states = dict(us_stations.select("facility_id", "state").rows())
        # A user's own station may have no state, and then takes that of the nearest town.
        towns = _points(self.towns)
        for row in us_stations.filter(pl.col("state").is_null()).iter_rows(named=True):
            nearest = (towns @ unit_vectors(row["latitude"], row["longitude"])).argmax()
            states[row["facility_id"]] = self.towns["state"][int(nearest)]
        return frozenset(facility_id for facility_id, state in states.items() if state in uncounted)

    def places(self, us_stations: pl.DataFrame, communities: dict[int, int]) -> Places:
        """The people and then the towns. `communities` maps a facility to the town of its license."""
        towns = self.towns.with_columns(is_community=pl.col("population") >= COMMUNITY_PEOPLE)
        people = self._people(towns).with_columns(kind=PEOPLE)
        return replace(
            _places(people, towns.with_columns(kind=TOWN, key="town_id", population=0)),
            communities=communities,
            disc_km=np.append(disc_radii_km(_points(people)), np.zeros(towns.height)),
            setting=np.concatenate([self.noise_settings_at(_points(part)) for part in (people, towns)]),
            uncounted_facility_ids=self.uncounted_facility_ids(us_stations),
        )

    def homes(self) -> Homes | None:
        """The Census's people, for blanketing. Towns are too coarse to stand in for them."""
        if not self.has_census:
            return None
        return homes_at(self._centers["latitude"], self._centers["longitude"], self._centers["population"])

    def monitors(self, us_stations: pl.DataFrame, listed: pl.DataFrame) -> Places:
        """Where each station listens for alerts: at its transmitter, unless another point is `listed` for it."""
        sites = us_stations.select("facility_id", "latitude", "longitude")
        monitors = sites.update(listed, on="facility_id").sort("facility_id")
        places = _places(
            monitors.with_columns(kind=MONITOR, key="facility_id", population=0, is_community=False)
        )
        return replace(places, setting=self.noise_settings_at(_points(monitors)))
