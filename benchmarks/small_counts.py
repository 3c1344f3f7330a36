"""How far a count can be trusted when its area is smaller than the Census's: tracts stand in for block groups.

Around every US transmitter, the tracts' people are spread as the engine spreads block groups', and counted in a circle.
The truth is the block groups' own count there, with each of those spread in turn.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
import scipy

from am_engine.physics.coverage.homes import disc_radii_km
from am_engine.physics.coverage.spots import OFFSETS
from am_engine.physics.geodesy import KM_PER_DEGREE, unit_vectors
from am_engine.runtime.compiled import Array
from am_study.inputs.loading import read_inputs

_NEAREST = 200


def _people_within(centres: pl.DataFrame, sites: pl.DataFrame, radius_km: Array) -> Array:
    lat, lon, people = (centres[name].to_numpy() for name in ("latitude", "longitude", "population"))
    points = unit_vectors(lat, lon)
    disc_km, found = disc_radii_km(points), []
    _, nearest = scipy.spatial.KDTree(points).query(
        unit_vectors(sites["latitude"], sites["longitude"]), _NEAREST
    )
    for (site_lat, site_lon), near, within_km in zip(sites.rows(), nearest, radius_km, strict=True):
        away_km = KM_PER_DEGREE * (
            lat[near] - site_lat + 1j * (lon[near] - site_lon) * np.cos(np.radians(site_lat))
        )
        found.append(
            people[near] @ (np.abs(away_km[:, None] + disc_km[near, None] * OFFSETS) < within_km).mean(axis=1)
        )
    return np.array(found)


def main(folder: Path) -> None:
    inputs = read_inputs([folder])
    groups = inputs["block_groups"].filter(pl.col("population") > 0)
    weighted = [
        (pl.col(name) * pl.col("population")).sum() / pl.col("population").sum()
        for name in ("latitude", "longitude")
    ]
    tracts = groups.group_by(pl.col("block_group").str.head(11), maintain_order=True).agg(
        *weighted, pl.col("population").sum()
    )
    sites = (
        inputs["stations"]
        .filter(~pl.col("state").is_in(["GU", "MP", "AS", "VI"]), country="US")
        .select("latitude", "longitude")
    )
    points = unit_vectors(tracts["latitude"], tracts["longitude"])
    _, home = scipy.spatial.KDTree(points).query(unit_vectors(sites["latitude"], sites["longitude"]))
    a_tract = tracts["population"].mean()
    print("count, in centres' worth of people: sites; estimate over truth at 10%, 50% and 90%")
    radii_km = [share * disc_radii_km(points)[home] for share in (0.15, 0.3, 0.6, 1.2, 2.4, 4)]
    estimate, truth = (
        np.concatenate([_people_within(each, sites, r) for r in radii_km]) for each in (tracts, groups)
    )
    for low, high in ((0.01, 0.1), (0.1, 1), (1, 5), (5, 25)):
        chosen = (estimate / a_tract >= low) & (estimate / a_tract < high) & (truth > 0)
        print(
            f"{low} to {high}: {chosen.sum():,};",
            np.percentile(estimate[chosen] / truth[chosen], [10, 50, 90]).round(2),
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
