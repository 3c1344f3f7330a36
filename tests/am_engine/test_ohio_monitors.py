"""Compares the listening model with the off-air links to AM Primary Entry Points in Ohio's 2018 emergency alert plan.

The links were model-labeled from the plan's map. `docs/method/accuracy.md` reports the result.
"""

import csv

import pytest

from am_study import Run


@pytest.fixture(scope="module")
def links(shared):
    path = shared / "formats" / "ohio_eas_am_monitors_2018.csv"
    if not path.is_file():
        pytest.skip("needs the monitoring links of Ohio's plan, which are not part of the project")
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.slow
def test_the_model_finds_ten_of_the_eleven_links_reliable_at_night(links, shared, national_dir):
    """A link in the plan is presumably usable, so each one that the model rejects counts against the model."""
    unreliable = {20: [], 14: []}
    with Run(national_dir) as run:
        for link in links:
            site = float(link["monitor_latitude"]), float(link["monitor_longitude"])
            today = run.listen(run.station(link["source_facility_id"]), site).filter(scenario="current")
            assert today["distance_km"][0] == pytest.approx(float(link["distance_km"]), abs=1.5)
            assert today.filter(period="day")["share_20_db"].max() >= 0.5
            for grade_db, rejected in unreliable.items():
                if today.filter(period="night")[f"share_{grade_db}_db"].max() < 0.5:
                    rejected.append((link["source_call"], link["monitor_call_2018"]))
    assert len(links) == 11
    assert unreliable == {20: [("WTAM", "WIOT")], 14: [("WTAM", "WIOT")]}
