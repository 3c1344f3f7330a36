"""The formats in which one file stands alone, by their kind in `sources`. The FCC's databases are in `read`."""

from collections.abc import Callable
from dataclasses import dataclass

from ingest.files import InputFile
from ingest.readers import (
    alerts,
    am_query,
    antenna_table,
    census,
    conductivity_table,
    curve_table,
    m3,
    station_page,
    station_table,
)
from ingest.readers.common.headings import Headings
from ingest.reading import Reading


@dataclass(frozen=True)
class Format:
    """A kind of file, and its reader."""

    read: Callable[[InputFile], Reading]
    header: Headings | None = None  # the columns that it is known by, if it has a header
    may_repeat: bool = False  # if not, a later file of the kind replaces an earlier one
    is_all_or_nothing: bool = False  # an antenna or a curve with a row left out would be a different one


# A header that fits two formats is taken for the first.
FORMATS = {
    "station_table": Format(station_table.read_station_table, station_table.STATIONS, may_repeat=True),
    "antenna_table": Format(
        antenna_table.read_towers, antenna_table.TOWERS, may_repeat=True, is_all_or_nothing=True
    ),
    "augmentation_table": Format(
        antenna_table.read_augmentations,
        antenna_table.AUGMENTATIONS,
        may_repeat=True,
        is_all_or_nothing=True,
    ),
    "curve_table": Format(curve_table.read_curve_table, curve_table.CURVES, is_all_or_nothing=True),
    "conductivity_table": Format(
        conductivity_table.read_conductivities,
        conductivity_table.CONDUCTIVITIES,
        may_repeat=True,
        is_all_or_nothing=True,
    ),
    "pep_table": Format(alerts.read_pep_table, alerts.PEPS),
    "monitor_table": Format(alerts.read_monitor_table, alerts.MONITORS),
    "removal_table": Format(
        station_table.read_removals, station_table.REMOVALS, may_repeat=True, is_all_or_nothing=True
    ),
    "census_counties": Format(census.read_counties, census.COUNTIES),
    "census_block_groups": Format(census.read_block_groups, census.BLOCK_GROUPS),
    "am_query": Format(am_query.read_am_query, may_repeat=True),
    "am_query_2020": Format(am_query.read_am_query, may_repeat=True),
    "station_page": Format(station_page.read_station_page, may_repeat=True),
    "station_pages": Format(station_page.read_page_collection, may_repeat=True),
    "m3": Format(m3.read_m3),
    "pep_json": Format(alerts.read_pep_json),
}
