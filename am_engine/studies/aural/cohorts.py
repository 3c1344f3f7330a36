"""Groups people into cohorts, so that their services can be counted with ordinary arrays.

A cohort is the people of one place who receive exactly the same stations in every trial. Most places are one cohort.
A place that a service boundary passes through is several.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.spots import SPOTS, SPOTS_PER_PART, WHOLE_PLACE
from am_engine.runtime.compiled import Array


class Cohorts(NamedTuple):
    """Each cohort's place and population, and a row of `services` for each service that it receives in any trial.

    `services` has the columns of `served`, and `cohort`, which is an index into the two arrays.
    """

    place: Array
    people: Array
    services: pl.DataFrame


def listed_spots(divided: pl.DataFrame, population: Array) -> pl.DataFrame:
    """Expand rows of `served` that cover part of a place into one row for each spot, with the `people` who live there."""
    masks = divided["spots"].to_numpy().astype("<u8")
    row, bit = np.nonzero(np.unpackbits(masks.view(np.uint8), bitorder="little").reshape(-1, SPOTS_PER_PART))
    spot = divided["part"].to_numpy()[row].astype(np.int64) * SPOTS_PER_PART + bit
    residents = population[divided["place"].to_numpy()[row]]
    return divided[row].with_columns(spot=spot, people=residents // SPOTS + (spot < residents % SPOTS))


def split_into_cohorts(served: pl.DataFrame, places: Array, population: Array) -> Cohorts:
    """Divide the people of `places` into cohorts. `population` is indexed by place."""
    residents = pl.DataFrame({"place": places.astype(np.int32), "people": population[places]})
    served = served.join(residents, "place", "semi").with_row_index("row")
    whole = served.filter(part=WHOLE_PLACE)
    divided = served.filter(pl.col("part") != WHOLE_PLACE)

    # Spots that are covered by the same rows form a cohort.
    covered = (
        listed_spots(divided.select("row", "place", "part", "spots"), population)
        .group_by("place", "spot", "people")
        .agg(pl.col("row").sort())
        .group_by("place", "row")
        .agg(pl.col("people").sum())
    )
    # Everyone else in the place receives only the stations that serve all of it.
    remaining = pl.concat([residents, covered.select("place", -pl.col("people"))]).group_by("place").sum()
    cohorts = pl.concat([covered, remaining], how="diagonal").with_row_index("cohort")

    services = pl.concat(
        [
            whole.join(cohorts.select("cohort", "place"), "place"),
            divided.join(cohorts.select("cohort", "row").drop_nulls().explode("row"), "row"),
        ]
    )
    return Cohorts(cohorts["place"].to_numpy(), cohorts["people"].to_numpy(), services)
