from polars.testing import assert_frame_equal

from data_contracts.catalog import STUDY_TABLES
from warehouse.store import open_warehouse

# No run fills the first table. The others need the Census or FM stations, which the sample does not have.
EMPTY_FOR_THE_SAMPLE = (
    *("night_designs", "county_listening", "county_station_listening", "block_group_services"),
    *("aural_totals", "aural_block_groups", "aural_stations"),
)


def results(data_dir, where="true"):
    with open_warehouse(data_dir) as db:
        columns = {
            t.name: "* REPLACE (geometry::VARCHAR AS geometry)" if t.name == "contours" else "*"
            for t in STUDY_TABLES
            if t.name not in EMPTY_FOR_THE_SAMPLE
        }
        return {
            name: db.sql(f"SELECT {picked} FROM {name} WHERE {where}").pl()
            for name, picked in columns.items()
        }


def assert_same_results(ours, theirs):
    for name, frame in ours.items():
        assert frame.height > 0, name
        assert_frame_equal(frame, theirs[name], check_exact=True)
