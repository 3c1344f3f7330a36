import pytest

from am_study import Selection
from exhibits.docket import listeners, other_services
from exhibits.docket.view import Docket
from exhibits.station.answer import station_answer
from exhibits.station.other_services import describe_other_services, underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.text.spread import without_cases


def text_of(question):
    return " ".join(question.answer)


def test_without_fm_the_documents_say_that_it_was_not_counted(sample_run):
    docket = Docket(sample_run, Selection())
    assert "FM was not counted" in text_of(other_services.left_without_radio(docket))
    assert "not known" in text_of(other_services.translators(docket))
    station = next(station for station in docket.stations if station.call_sign == "WMIC")
    tables = StationTables(sample_run, station.facility_id)
    assert not underserved_listeners(tables).cells
    assert "FM was not counted" in describe_other_services(tables, station)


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
    for question in (listeners.new_service, listeners.lost_service, listeners.first_service):
        answer = text_of(question(docket))
        assert "Counting FM" in answer or not any(word in answer for word in ("first", "only"))


def test_a_daytimers_summary_names_its_translator(shared, national_run):
    (station,) = national_run.stations("call_sign = 'WMIC'")
    findings = station_answer(StationTables(national_run, station.facility_id), station).findings
    assert any("W237EQ (95.3 MHz)" in finding and "probably" in finding for finding in findings)
