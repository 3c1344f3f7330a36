from polars.testing import assert_frame_equal

from data_contracts.catalog import STUDY_TABLES
from warehouse.store import open_warehouse


def results(data_dir, where="true"):
    with open_warehouse(data_dir) as db:
        columns = {
            t.name: "* REPLACE (geometry::VARCHAR AS geometry)" if t.name == "contours" else "*"
            for t in STUDY_TABLES
            # No run fills the first, and the sample has no counties.
            if t.name not in ("night_designs", "county_listening", "county_station_listening")
        }
        return {
            name: db.sql(f"SELECT {picked} FROM {name} WHERE {where}").pl()
            for name, picked in columns.items()
        }


def assert_same_results(ours, theirs):
    for name, frame in ours.items():
        assert frame.height > 0, name
        assert_frame_equal(frame, theirs[name], check_exact=True)
