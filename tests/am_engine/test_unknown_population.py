"""A station in a state or territory without population data has an unknown audience, and never one of zero."""

import polars as pl
import pytest

from am_engine import Ground, load_scenario
from am_engine.studies.all_studies import study_all
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.unknown_population import AUDIENCE_COLUMNS
from am_study import Selection
from am_study.inputs.loading import operations_of, read_inputs
from am_study.inputs.people import places_of
from data_contracts.catalog import STUDY_TABLES
from exhibits.docket.exhibit import questions_of
from exhibits.docket.view import Docket
from exhibits.station.answer import station_answer
from exhibits.station.tables import StationTables

# These count the people of a place, or are left out for a station whose audience is unknown.
_NOT_AN_AUDIENCE = {"class_a_cells", "skywave_listening_maps", "day_power", "service_blame"}
# These take their counts from other tables.
_DERIVED_FROM_OTHERS = {"option_stations", "eas_impact", "eas_cases"}


@pytest.fixture(scope="module")
def michigan_only():
    """The sample's stations, with one invented block group beside WMIC as the whole Census file."""
    inputs = read_inputs()
    group = {
        "block_group": ["261510001001"],
        "population": [1000],
        "latitude": [43.42],
        "longitude": [-82.83],
    }
    return inputs | {"block_groups": pl.DataFrame(group)}


def test_only_stations_in_the_files_states_have_audiences(michigan_only):
    question = ServiceQuestion([load_scenario("current"), load_scenario("alt_2")], places_of(michigan_only))
    tables = study_all(operations_of(michigan_only), Ground.uniform(8), question, [660])
    losses = tables["service_losses"].filter(scenario="current", period="day")
    audiences = dict(losses.select("call_sign", "population_before").rows())
    assert audiences.pop("WMIC") == 1000
    assert "WFAN" in audiences
    assert set(audiences.values()) == {None}
    assert tables["class_a_impact"]["population_on_paper"].is_null().all()
    assert tables["station_listening"].drop_nulls("people_before")["call_sign"].unique().to_list() == ["WMIC"]


def test_a_station_without_a_state_takes_that_of_the_nearest_town(michigan_only):
    stations = michigan_only["stations"].with_columns(state=pl.lit(None, pl.String))
    uncounted = places_of(michigan_only | {"stations": stations}).uncounted_facility_ids
    ids = dict(stations.select("call_sign", "facility_id").rows())
    assert ids["WMIC"] not in uncounted
    assert ids["WUMY"] in uncounted


def test_every_count_of_an_audience_can_be_unknown():
    for table in STUDY_TABLES:
        counts = [column for column in table.columns if column.name.startswith(("population", "people"))]
        if "facility_id" in table.column_names and table.name not in _NOT_AN_AUDIENCE:
            assert all(column.nullable for column in counts), table.name
            if table.name not in _DERIVED_FROM_OTHERS:
                assert {column.name for column in counts} == set(AUDIENCE_COLUMNS.get(table.name, ())), (
                    table.name
                )


def test_a_guam_stations_answer_says_that_its_audience_is_unknown(national_run):
    station = national_run.station("KICH")
    answer = station_answer(StationTables(national_run, station.facility_id), station)
    assert "KICH's audience is unknown, because there are no population data for Guam." in " ".join(
        answer.findings
    )
    assert not [row for row in answer.table.cells if "People" in row[0]]


def test_guams_docket_counts_no_people(national_run):
    docket = Docket(national_run, Selection(state="GU"))
    assert "gain or lose service is unknown" in docket.outlook.describe_listeners()
    text = " ".join(paragraph for question in questions_of(docket) for paragraph in question.answer)
    assert "no one" not in text.lower()
    assert "no listeners" not in text


def test_a_channels_listeners_say_which_station_they_leave_out(national_run):
    text = Docket(national_run, Selection(frequency_khz=1440)).outlook.describe_listeners()
    assert "The counts of listeners leave out KKMP, for which there are no population data." in text
