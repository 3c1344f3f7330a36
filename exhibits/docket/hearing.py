"""The notice's questions about what can really be heard, and how reliably."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from exhibits.docket import hearing_charts as charts
from exhibits.docket.question import Question, under_each
from exhibits.docket.view import Docket
from exhibits.text.cases import Spread
from exhibits.text.listening import GRADES, PREDICTION, USUAL_GRADE_DB, percent, points, with_range
from exhibits.text.wording import EACH_STATION, counted, listed, sentences
from warehouse.store import Row, rows

# In points of the hours where a person counts once, and otherwise in per cent of the stations' own audience.
_OF_PEOPLE = "SELECT *, share_before AS before, 100 * (share_after - share_before) AS change FROM"
_OF_STATIONS = """SELECT scenario, case_name, service, grade_db, sum(people_before)::DOUBLE AS before,
        100 * (sum(people_after) / nullif(sum(people_before), 0) - 1) AS change
    FROM station_listening GROUP BY ALL"""
_MONITORS = """SELECT scenario, case_name, grade_db, count(*) AS stations, count(*) FILTER (share_before >= 0.5) AS reached,
        count(*) FILTER (share_before >= 0.5 AND share_after < 0.5) AS fall_below
    FROM eas_listening GROUP BY ALL"""
_WITH_KNOWN_ANTENNAS = """SELECT scenario, sum(population * before) / any_value(people) AS before,
        100 * sum(population * (after - before)) / any_value(people) AS change
    FROM (
        SELECT scenario, any_value(population) AS population, max(share_before) AS before, max(share_after) AS after
        FROM skywave_listening_maps
        WHERE facility_id NOT IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night')
        GROUP BY scenario, latitude, longitude
    ), (SELECT max(population) AS people FROM listening_totals) GROUP BY scenario"""
_AS_ONE_TOWER = """SELECT DISTINCT facility_id FROM station_listening JOIN unknown_arrays USING (facility_id)
    WHERE service = 'skywave' AND period = 'night'"""


def _how_often(share: float) -> str:
    return (
        "Hardly ever," if share < 0.05 else "Only part of the time," if share < 0.9 else "Yes, nearly always,"
    )


def _listenable_field(found: Sequence[Row]) -> Question:
    by_key = {
        (r["variation"], r["period"], r["setting"], r["grade_db"], r["field_mv_m"]): r["share"] for r in found
    }

    def share(
        field_mv_m: float, grade_db: int = 26, setting: str = "residential", variation: str = "as_set"
    ) -> str:
        return percent(by_key[variation, "day", setting, grade_db, field_mv_m])

    usual = next(row for row in found if row["variation"] == "as_set")
    return Question(
        "Can 0.1 mV/m be heard in today's noise? (¶11, ¶13)",
        sentences(
            f"{_how_often(by_key['as_set', 'day', 'residential', 26, 0.1])} at the Commission's own 26 dB.",
            f"By day in a residential area, with no interference at all, 0.1 mV/m reaches that grade in {share(0.1)} of "
            f"the hours, where 0.5 mV/m does in {share(0.5)} and 2 mV/m in {share(2)}.",
            f"It reaches the loosest grade, 14 dB, in {share(0.1, 14, 'rural')} of the hours in the country, and in "
            f"{share(0.1, 14)} in a residential area.",
            f"That last figure would be {share(0.1, 14, variation='more_noise')} if man-made noise has risen by 10 dB, and "
            f"{share(0.1, 14, variation='more_modulation')} with twice the modulation.",
        ),
        note=sentences(
            f"At 35° N, 90° W and {usual['frequency_khz']:,} kHz, with {usual['modulation']:.0%} modulation.",
            f"Man-made noise is set {usual['extra_noise_db']:+g} dB from P.372's."
            if usual["extra_noise_db"]
            else "",
            GRADES,
            PREDICTION,
        ),
        chart=("hours-by-field", partial(charts.hours_by_field, found)),
    )


def _hours(docket: Docket) -> list[Row]:
    if not docket.counts_each_once:
        return docket.rows(_OF_STATIONS)
    if docket.scope.state:
        return rows(
            docket.connection, f"{_OF_PEOPLE} state_listening WHERE state = upper(?)", docket.scope.state
        )
    return rows(docket.connection, f"{_OF_PEOPLE} listening_totals")


def _stand_ins(docket: Docket) -> str:
    """A single tower sends skywave where the real array has its nulls, so the best of many is overstated."""
    source = partial(rows, docket.connection) if docket.counts_each_once else docket.rows
    if not (count := len(source(_AS_ONE_TOWER))):
        return ""
    said = f"A single tower stands in for the unknown array of {counted(count, 'Class A station')}"
    known = {row["scenario"]: row for row in rows(docket.connection, _WITH_KNOWN_ANTENNAS)}
    if docket.scope.words or not (names := [name for name in docket.proposals if name in known]):
        return f"{said}."
    changes = listed([f"{points(known[name]['change'])} under {docket.words.name(name)}" for name in names])
    today = percent(known[names[0]]["before"])
    return f"{said}. Without them, the skywave share is {today} today, and its change in points is {changes}."


def _hours_heard(docket: Docket, found: Sequence[Row]) -> Question:
    services = [
        name for name in ("groundwave", "skywave") if any(r["service"] == name and r["before"] for r in found)
    ]
    once = docket.counts_each_once

    def figure(column: str, scenario: str, service: str, grade_db: int = USUAL_GRADE_DB) -> Spread:
        return docket.cases.spread(
            found, column, "people", scenario=scenario, service=service, grade_db=grade_db
        )

    def today(service: str) -> str:
        before = figure("before", "current", service)
        if once:
            return f"best {service} in {with_range(before, percent)} of the hours"
        return f"{service} is heard by {Spread(before.by_case, 'listeners').with_range}"

    def change(scenario: str) -> str:
        unit = " points" if once else "%"
        said = (
            f"the {name} figure by {with_range(figure('change', scenario, name), points, unit)}"
            for name in services
        )
        return f"the gainers would move {', and '.join(said)}"

    subject = "the average person hears their" if once else "in an average hour these stations'"
    among = "" if docket.extent.is_whole_band or not once else ", of the stations studied"
    return Question(
        "How often is AM heard at night, and how would that change? (¶13, ¶14)",
        sentences(
            f"At {USUAL_GRADE_DB} dB today{among}, {subject} {', and '.join(map(today, services))}.",
            under_each(docket, change),
            _stand_ins(docket),
        ),
        note=sentences(
            f"With every gainer on the air. Bars are {docket.words.lead}, and lines the range of the cases.",
            "Skywave is that of Class A stations." if once else EACH_STATION,
            "Any station of unknown array is worked as one tower.",
        ),
        chart=(
            "hours-heard",
            partial(charts.change_in_hours, partial(figure, "change"), services, docket.words, once),
        )
        if docket.proposals
        else None,
    )


def _alert_reliability(docket: Docket, found: Sequence[Row]) -> Question:
    def figure(column: str, scenario: str, grade_db: int) -> Spread:
        return docket.cases.spread(found, column, "stations", scenario=scenario, grade_db=grade_db)

    def at_two_grades(column: str, scenario: str, verb: str) -> str:
        usual, loose = (figure(column, scenario, grade_db) for grade_db in (USUAL_GRADE_DB, 14))
        return (
            f"{usual.with_range} {verb} at {USUAL_GRADE_DB} dB, and {loose.cell_with_range().text} at 14 dB"
        )

    def falls(scenario: str) -> str:
        if not any(figure("fall_below", scenario, grade_db).high for grade_db in (USUAL_GRADE_DB, 14)):
            return "none would fall below half"
        return at_two_grades("fall_below", scenario, "would fall below half")

    which = "an" if docket.extent.is_whole_band else "a studied"
    hear = f"can hear {which} AM Primary Entry Point in at least half the night hours"
    by_entry_point = docket.named("alert_reliability")
    chart: Callable[[], charts.Figure] = partial(charts.entry_points, by_entry_point, docket.words)
    return Question(
        "How reliably do the Primary Entry Points reach other stations at night? (¶14)",
        sentences(
            f"Of {counted(found[0]['stations'], 'AM station')} today, {at_two_grades('reached', 'current', hear)}.",
            "The rest are below half already.",
            under_each(docket, falls),
            "These counts go by hours and include noise; those of the last answer go by the rules' all-or-nothing test.",
        ),
        note=f"Entry points of every class, in {docket.words.lead}, with every gainer on the air. The workbook names each "
        'station below half, on the sheet "Which stations hear no AM". FM and satellite sources of alerts are not counted.',
        chart=("alert-reliability", chart)
        if any(row["stations_at_14_db"] for row in by_entry_point)
        else None,
    )


def hearing_questions(docket: Docket) -> Iterator[Question]:
    """None, for a warehouse of a release that had no listening study."""
    if found := rows(docket.connection, "FROM listenable_shares ORDER BY field_mv_m"):
        yield _listenable_field(found)
    found = _hours(docket)
    if any(row["before"] for row in found):
        yield _hours_heard(docket, found)


def reliability_questions(docket: Docket) -> Iterator[Question]:
    if found := docket.rows(_MONITORS):
        yield _alert_reliability(docket, found)
