"""Measures the error in a population count whose area is smaller than the Census units, using tracts as those units.

Around every US transmitter, tract populations are spread the way the engine spreads block groups, and counted
within a circle. The reference is the count from the block groups, spread in the same way.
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


def _people_within(centers: pl.DataFrame, sites: pl.DataFrame, radius_km: Array) -> Array:
    lat, lon, people = (centers[name].to_numpy() for name in ("latitude", "longitude", "population"))
    points = unit_vectors(lat, lon)
    disc_km = disc_radii_km(points)
    counts = []
    _, nearest = scipy.spatial.KDTree(points).query(
        unit_vectors(sites["latitude"], sites["longitude"]), _NEAREST
    )
    for (site_lat, site_lon), near, within_km in zip(sites.rows(), nearest, radius_km, strict=True):
        offsets_km = KM_PER_DEGREE * (
            lat[near] - site_lat + 1j * (lon[near] - site_lon) * np.cos(np.radians(site_lat))
        )
        counts.append(
            people[near]
            @ (np.abs(offsets_km[:, None] + disc_km[near, None] * OFFSETS) < within_km).mean(axis=1)
        )
    return np.array(counts)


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
    mean_tract_population = tracts["population"].mean()
    print("count, in multiples of the mean tract population: sites; estimate / reference at 10%, 50% and 90%")
    radii_km = [share * disc_radii_km(points)[home] for share in (0.15, 0.3, 0.6, 1.2, 2.4, 4)]
    estimate, reference = (
        np.concatenate([_people_within(units, sites, r) for r in radii_km]) for units in (tracts, groups)
    )
    for low, high in ((0.01, 0.1), (0.1, 1), (1, 5), (5, 25)):
        chosen = (
            (estimate / mean_tract_population >= low)
            & (estimate / mean_tract_population < high)
            & (reference > 0)
        )
        print(
            f"{low} to {high}: {chosen.sum():,};",
            np.percentile(estimate[chosen] / reference[chosen], [10, 50, 90]).round(2),
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
