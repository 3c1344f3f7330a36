"""Write `ingest/data/zip_codes.parquet` from the centers of the Census Bureau's ZIP Code Tabulation Areas.

    python -m scripts.make_zip_codes zcta_centroids_2022.csv

The file has the columns `zcta`, `latitude` and `longitude`.
"""

import sys
from pathlib import Path

import polars as pl
from pyarrow.parquet import write_table

from ingest.zip_codes import STEPS_PER_DEGREE, ZIP_CODES


def write_zip_codes(source: Path, out: Path) -> None:
    areas = pl.read_csv(source, schema_overrides={"zcta": pl.String})
    table = areas.select(
        pl.col("zcta").cast(pl.Int32).alias("zip_code"),
        (pl.col("latitude", "longitude") * STEPS_PER_DEGREE).round().cast(pl.Int32),
    ).sort("zip_code")
    # Consecutive ZIP codes are near each other, so the differences between rows are small.
    write_table(
        table.to_arrow(), out, use_dictionary=False, column_encoding="DELTA_BINARY_PACKED", compression="zstd"
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_zip_codes(Path(sys.argv[1]), ZIP_CODES)
