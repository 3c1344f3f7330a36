"""Counties and states. People are keyed by their county's five-digit FIPS code, whose first two digits are the state's."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

# People whose county is unknown have their state's code followed by 000.
COUNTY_CODES_PER_STATE = 1000
HAS_COUNTY = pl.col("key") % COUNTY_CODES_PER_STATE > 0


class Areas(NamedTuple):
    """`state_codes` maps a two-digit FIPS code to a postal code. `counties` has a row for each `county_fips`."""

    state_codes: Mapping[str, str]
    counties: pl.DataFrame

    def with_codes(self, by_key: pl.DataFrame) -> pl.DataFrame:
        """Add `county_fips` and `state` to rows that have a `key`."""
        fips = pl.col("key").cast(pl.String).str.zfill(5)
        return by_key.with_columns(
            county_fips=fips, state=fips.str.head(2).replace_strict(self.state_codes, default=None)
        )

    def county_rows(self, coded: pl.DataFrame) -> pl.DataFrame:
        """Return the rows from `with_codes` whose county is known, joined to the columns of `counties`."""
        return coded.filter(HAS_COUNTY).join(self.counties, "county_fips", "left")
