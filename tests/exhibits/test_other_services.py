import pytest

from am_study import Selection
from exhibits.docket import alerts, other_services
from exhibits.docket.view import Docket
from exhibits.station.answer import station_answer
from exhibits.station.other_services import describe_other_services, underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.text.spread import without_cases
from tests.exhibits.reading import figures_in, in_order
from warehouse.queries import named_queries


def text_of(question):
    return " ".join(question.answer)


def test_without_fm_the_documents_say_that_it_was_not_counted(sample_run):
    docket = Docket(sample_run, Selection())
    assert "FM was not counted" in text_of(other_services.left_without_radio(docket))
    assert "cannot say" in text_of(other_services.translators(docket))
    station = next(station for station in docket.stations if station.call_sign == "WMIC")
    tables = StationTables(sample_run, station.facility_id)
    assert not underserved_listeners(tables).cells
    assert "FM service was not counted" in describe_other_services(tables, station)


@pytest.mark.parametrize("state", [None, "MT"])
def test_the_answers_about_fm_quote_the_warehouse(shared, national_run, state):
    docket = Docket(national_run, Selection(state=state))
    query = """FROM aural_totals WHERE level = ? AND state IS NOT DISTINCT FROM ? AND scenario = 'current'
        AND case_name = 'base' AND period = 'night' AND fm_radius_pct = 100"""
    (today,) = national_run.rows(query, "state" if state else "nation", state)
    note_8 = other_services.only_class_a(docket)
    assert str(without_cases(today["class_a_skywave_only_before"], "people")) in text_of(note_8)
    marked = note_8.shown.draw().axes[0].collections[-1]
    assert 0 < len(marked.get_offsets()) < today["without_fm"] / 100
    assert "FM" in text_of(alerts.local_service(docket))


def test_the_query_for_note_8_begins_with_the_nations_total(shared, national_run):
    nation, *states = national_run.rows(named_queries()["class_a_alone"].sql)
    assert (nation["level"], {row["level"] for row in states}) == ("nation", {"state"})
    for column in ("groundwave_only_at_night", "skywave_only_at_night", "nothing_at_night"):
        assert nation[column] == sum(row[column] for row in states)
    assert nation["no_primary_or_fm_at_night"] == nation["skywave_only_at_night"] + nation["nothing_at_night"]


def test_the_nighttime_losses_of_an_only_service_are_stated(shared, national_run):
    text = text_of(other_services.left_without_radio(Docket(national_run, Selection())))
    query = """FROM aural_totals WHERE level = 'nation' AND case_name = 'base' AND period = 'night'
        AND scenario LIKE 'alt%' AND fm_radius_pct = ?"""
    losses = [row["lose_last_skywave"] for row in national_run.rows(query, 100)]
    losses += [row["lose_only_service"] for row in national_run.rows(query, 75)]
    assert all(pytest.approx(loss, rel=0.05) in figures_in(text) for loss in losses)
    assert "Every station that loses skywave service by that test is modeled as a single tower." in text


def test_a_communitys_only_station_is_said_to_reach_it_or_not(shared, national_run):
    (row,) = national_run.rows(
        "FROM answers.options WHERE is_primary_case AND option = 'alt_2_with_rollback'"
    )
    assert in_order(
        text_of(other_services.translators(Docket(national_run, Selection()))),
        "does not test that claim",
        f"Of those daytimers, {row['first_local_night_services']} would gain",
        f"Only {row['first_local_reaching_community']} of them would reach",
        "probably have a translator already",
    )


def test_a_daytimers_summary_names_its_translator(shared, national_run):
    (station,) = national_run.stations("call_sign = 'WMIC'")
    findings = station_answer(StationTables(national_run, station.facility_id), station).findings
    assert any("W237EQ (95.3 MHz)" in finding and "probably" in finding for finding in findings)
