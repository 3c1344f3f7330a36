"""The single-file formats, keyed by their kind in `sources`. The FCC's multi-table databases are handled in `read`."""

from collections.abc import Callable
from dataclasses import dataclass

from ingest.files import InputFile
from ingest.parsed_input import ParsedInput
from ingest.readers import (
    alerts,
    am_query,
    antenna_table,
    census,
    conductivity_table,
    curve_table,
    fm_query,
    fm_table,
    m3,
    station_page,
    station_table,
)
from ingest.readers.common.headings import TableSpec


@dataclass(frozen=True)
class FileFormat:
    """A kind of file, and its reader."""

    read: Callable[[InputFile], ParsedInput]
    header: TableSpec | None = None  # The columns that identify the format, if it has a header.
    may_repeat: bool = False  # If false, a later file of this kind replaces an earlier one.
    # If true, one bad row rejects the file, because leaving a row out would change the antenna or curve.
    is_all_or_nothing: bool = False


# If a header matches two formats, the first one is used.
FORMATS = {
    "station_table": FileFormat(station_table.read_station_table, station_table.STATIONS, may_repeat=True),
    "fm_table": FileFormat(fm_table.read_fm_table, fm_table.FM_STATIONS, may_repeat=True),
    "antenna_table": FileFormat(
        antenna_table.read_towers, antenna_table.TOWERS, may_repeat=True, is_all_or_nothing=True
    ),
    "augmentation_table": FileFormat(
        antenna_table.read_augmentations,
        antenna_table.AUGMENTATIONS,
        may_repeat=True,
        is_all_or_nothing=True,
    ),
    "curve_table": FileFormat(curve_table.read_curve_table, curve_table.CURVES, is_all_or_nothing=True),
    "conductivity_table": FileFormat(
        conductivity_table.read_conductivities,
        conductivity_table.CONDUCTIVITIES,
        may_repeat=True,
        is_all_or_nothing=True,
    ),
    "pep_table": FileFormat(alerts.read_pep_table, alerts.PEPS),
    "monitor_table": FileFormat(alerts.read_monitor_table, alerts.MONITORS),
    "removal_table": FileFormat(
        station_table.read_removals, station_table.REMOVALS, may_repeat=True, is_all_or_nothing=True
    ),
    "census_counties": FileFormat(census.read_counties, census.COUNTIES),
    "census_block_groups": FileFormat(census.read_block_groups, census.BLOCK_GROUPS),
    "am_query": FileFormat(am_query.read_am_query, may_repeat=True),
    "am_query_2020": FileFormat(am_query.read_am_query, may_repeat=True),
    "fm_query": FileFormat(fm_query.read_fm_query, may_repeat=True),
    "station_page": FileFormat(station_page.read_station_page, may_repeat=True),
    "station_pages": FileFormat(station_page.read_page_collection, may_repeat=True),
    "m3": FileFormat(m3.read_m3),
    "pep_json": FileFormat(alerts.read_pep_json),
}
