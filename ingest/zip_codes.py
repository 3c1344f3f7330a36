"""Looks up the center of a ZIP code's area, from the Census Bureau's ZIP Code Tabulation Areas of 2022."""

from functools import cache
from pathlib import Path

import polars as pl

from ingest.files import InputError

ZIP_CODES = Path(__file__).parent / "data" / "zip_codes.parquet"
# The file stores coordinates as whole numbers of these steps, which are about 11 m long.
STEPS_PER_DEGREE = 10_000


@cache
def zip_code_centers() -> pl.DataFrame:
    """Return each five-digit `zip_code` that has an area, with the `latitude` and `longitude` of its center."""
    return pl.read_parquet(ZIP_CODES).with_columns(
        pl.col("zip_code").cast(pl.String).str.zfill(5),
        (pl.col("latitude", "longitude") / STEPS_PER_DEGREE).round(4),
    )


def find_zip_code(zip_code: str) -> tuple[float, float]:
    """Return the latitude and longitude of a ZIP code's center. Raises InputError if it has no area."""
    found = zip_code_centers().filter(zip_code=zip_code)
    if found.is_empty():
        raise InputError(
            f"the Census Bureau lists no area for ZIP code {zip_code}. A ZIP code that serves only PO boxes or "
            "one organization usually has none. Give the ZIP code of a street address, or a town and state."
        )
    return found["latitude"].item(), found["longitude"].item()
