from dataclasses import replace

import numpy as np

from am_engine import load_scenario
from am_engine.physics.coverage.places import MONITOR
from am_engine.studies.all_studies import study_all
from am_engine.studies.common.band import Band
from am_engine.studies.service.alerts import study_alerts, with_adjacent_powers
from am_engine.studies.service.plan import ServicePlan, ServiceQuestion
from tests.am_engine.test_service import FLAT, along_the_meridian
from tests.invented import station


def test_a_partial_run_counts_adjacent_channel_gains_and_reports_no_station_cut_off():
    operations = [station(1, "B", "night", 50_000), station(2, "D", "day", 50_000, 700, frequency_khz=1010)]
    scenarios = [load_scenario("current"), load_scenario("alt_2")]
    north_km = np.arange(10.0, 300, 5)
    monitors = along_the_meridian(north_km, [0] * len(north_km), kind=MONITOR)
    monitors = replace(monitors, key=np.arange(len(north_km)) + 10)
    question = ServiceQuestion(scenarios, along_the_meridian([10], [1]))

    def alerts(frequencies_khz, is_whole_band):
        powers = study_all(operations, FLAT, question, frequencies_khz)["powers_after_gains"]
        band = Band(operations, FLAT)
        plan = ServicePlan(scenarios, monitors, frozenset({1}), powers=powers)
        tables = study_alerts(
            band, with_adjacent_powers(band, plan, frequencies_khz), frequencies_khz, is_whole_band
        )
        return tables["eas_cases"].filter(scenario="alt_2").row(0, named=True), tables["eas_stations"]

    (reach, whole), (narrowed_reach, narrowed) = alerts([1000, 1010], True), alerts([1000], False)
    assert narrowed_reach == reach | {"stations_left_without": None}
    assert whole["left_without"].sum() == reach["stations_before"] - reach["stations_after"] > 0
    assert set(narrowed["left_without"]) == {False, None}
