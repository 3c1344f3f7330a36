import pytest

from am_study import Selection
from exhibits.docket import listeners, other_services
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


def test_the_query_for_note_8_begins_with_the_nations_total(shared, national_run):
    nation, *states = national_run.rows(named_queries()["class_a_alone"].sql)
    assert (nation["level"], {row["level"] for row in states}) == ("nation", {"state"})
    for column in ("groundwave_only_at_night", "skywave_only_at_night", "nothing_at_night"):
        assert nation[column] == sum(row[column] for row in states)
    assert nation["no_primary_or_fm_at_night"] == nation["skywave_only_at_night"] + nation["nothing_at_night"]


def test_every_loss_of_an_only_service_is_stated(shared, national_run):
    question = other_services.left_without_radio(Docket(national_run, Selection()))
    stated = figures_in(text_of(question))
    query = "FROM aural_totals WHERE level = 'nation' AND case_name = 'base' AND fm_radius_pct = 100"
    losses = [
        row[name] for row in national_run.rows(query) for name in ("lose_only_service", "lose_last_skywave")
    ]
    assert any(losses)
    assert all(pytest.approx(loss, rel=0.05) in stated for loss in losses if loss)
    assert not question.shown.facts["has_gains"]


def test_first_local_services_are_qualified(shared, national_run):
    (row,) = national_run.rows(
        "FROM answers.options WHERE is_primary_case AND option = 'alt_2_with_rollback'"
    )
    assert in_order(
        text_of(other_services.translators(Docket(national_run, Selection()))),
        f"{row['first_local_night_services']} of them would gain",
        f"only {row['first_local_reaching_community']} of them would reach",
        "already have a likely translator",
        "does not test that claim",
    )


def test_a_daytimers_summary_names_its_translator(shared, national_run):
    (station,) = national_run.stations("call_sign = 'WMIC'")
    findings = station_answer(StationTables(national_run, station.facility_id), station).findings
    assert any("W237EQ (95.3 MHz)" in finding and "probably" in finding for finding in findings)
