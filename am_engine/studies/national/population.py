"""The population model, which turns block groups and towns into the places at which service is calculated."""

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
# A block group's code begins with the FIPS codes of its state and county.
_STATE_FIPS = pl.col("block_group").str.head(2)
_COUNTY_FIPS = pl.col("block_group").str.head(5)


def _points(rows: pl.DataFrame) -> Array:
    return unit_vectors(rows["latitude"], rows["longitude"])


def _places(*parts: pl.DataFrame) -> Places:
    table = pl.concat([part.select(_COLUMNS) for part in parts], how="vertical_relaxed")
    kind, key, latitude, longitude, population, is_community = (np.array(column) for column in table)
    return Places(kind, key, latitude, longitude, population, is_community)


@dataclass(frozen=True, eq=False)
class Population:
    """Where people live. If there are no block groups, the towns' populations are used instead.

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
        """The centers of population, in an order that does not depend on the order of the Census file."""
        return self.block_groups.sort("block_group") if self.has_census else self.towns

    @property
    def block_group_codes(self) -> pl.Series:
        """The Census codes of the centers of population, in the order of `places`. It is empty without the Census."""
        return self._centers["block_group"] if self.has_census else self.block_groups["block_group"]

    def _people(self, towns: pl.DataFrame) -> pl.DataFrame:
        """Return the centers of population, with the columns `key` (the county) and `is_community`."""
        if not self.has_census:
            keys = {state: int(fips) * COUNTY_CODES_PER_STATE for fips, state in self.state_codes.items()}
            return towns.with_columns(key=pl.col("state").replace_strict(keys, default=0))
        is_community = in_community(
            *(self._centers[name].to_numpy() for name in ("latitude", "longitude", "population"))
        )
        return self._centers.with_columns(key=_COUNTY_FIPS.cast(pl.Int64), is_community=is_community)

    def noise_settings_at(self, points: Array) -> Array:
        """Return an index into the noise `SETTINGS` for each point, given as a unit vector."""
        return settings_at(points, _points(self._centers), self._centers["population"].to_numpy())

    def uncounted_facility_ids(self, us_stations: pl.DataFrame) -> frozenset[int]:
        """Return the stations whose state or territory has no population data. For example, the Census file omits Guam."""
        if self.has_census:
            codes = (
                self.block_groups.filter(pl.col("population") > 0).select(_STATE_FIPS.unique()).to_series()
            )
            counted = {state for code, state in self.state_codes.items() if code in codes}
        else:
            counted = set(self.towns["state"].unique())
        uncounted = set(self.state_codes.values()) - counted

        states = dict(us_stations.select("facility_id", "state").rows())
        # A user's own station may have no state, in which case the state of the nearest town is used.
        towns = _points(self.towns)
        for row in us_stations.filter(pl.col("state").is_null()).iter_rows(named=True):
            nearest = (towns @ unit_vectors(row["latitude"], row["longitude"])).argmax()
            states[row["facility_id"]] = self.towns["state"][int(nearest)]
        return frozenset(facility_id for facility_id, state in states.items() if state in uncounted)

    def places(self, us_stations: pl.DataFrame, communities: dict[int, int]) -> Places:
        """Return the centers of population followed by the towns. `communities` maps a facility ID to its town's ID."""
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
        """Return the Census population for the blanketing check, or None without it. Towns are too coarse to use."""
        if not self.has_census:
            return None
        return homes_at(self._centers["latitude"], self._centers["longitude"], self._centers["population"])

    def monitors(self, us_stations: pl.DataFrame, listed: pl.DataFrame) -> Places:
        """Return the point at which each station monitors alerts: its transmitter site, unless `listed` has another."""
        sites = us_stations.select("facility_id", "latitude", "longitude")
        monitors = sites.update(listed, on="facility_id").sort("facility_id")
        places = _places(
            monitors.with_columns(kind=MONITOR, key="facility_id", population=0, is_community=False)
        )
        return replace(places, setting=self.noise_settings_at(_points(monitors)))
