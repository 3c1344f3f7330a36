"""The notice's questions about which stations could increase power."""

from functools import partial

from exhibits.design.costs import scenario_with_most_listeners, totals_by_owner, totals_in_words
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.docket import figures
from exhibits.docket.by_proposal import REPLACED_PROPOSAL, under_each
from exhibits.docket.question import (
    Chart,
    Question,
    RowFunction,
    by_antenna,
    by_scenario,
    question,
    stations,
    total,
)
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread

_OWNER_SIZES = {
    "1": "One",
    "2-5": "Two to five",
    "6-20": "Six to twenty",
    "over 20": "More than twenty",
    "unknown": "Licensee not known",
}
_KEEPING_POWER_UNDER_A_TREATY = """SELECT scenario, count(*) AS stations FROM critical_hours
    WHERE licensed_w < licensed_day_w AND permitted_w >= licensed_day_w AND treaty_may_bind
        AND facility_id NOT IN (SELECT facility_id FROM unknown_arrays WHERE period = 'critical_hours')
    GROUP BY scenario"""


def _curve_falls_below(powers_w: list[float], today_w: list[float]) -> bool:
    """Return whether fewer stations reach some power of at least 1 W than today."""
    pairs = zip(sorted(powers_w), sorted(today_w), strict=False)
    return any(before_w >= 1 and after_w < before_w for after_w, before_w in pairs)


def daytimers(docket: Docket) -> Question | None:
    outlook = docket.outlook
    counts = docket.answers["class_b_in_reach"]
    if not counts:
        return None
    powers_w = {name: list[float]() for name in ("current", *outlook.proposals)}
    for row in docket.answers["daytimer_power_by_case"]:
        if row["case_name"] == docket.cases.primary_name:
            powers_w[row["scenario"]].append(row["permitted_w"])

    def reach_class_b(scenario: str) -> Spread:
        return docket.cases.spread(counts, "reach_class_b", "stations", scenario=scenario)

    def median(scenario: str) -> str:
        figure = outlook.median_w(scenario)
        return str(figure) if figure.base else ""

    count = outlook.count(is_daytimer=True)
    chart = Chart(
        "night-power",
        partial(figures.power_distribution, powers_w, docket.words),
        "chart.night_power",
        {
            "daytimers": count,
            "single_towers": outlook.count(is_daytimer=True, antenna_known=False),
            "replaced_is_lower": _curve_falls_below(powers_w.get(REPLACED_PROPOSAL, []), powers_w["current"]),
        },
        sorted({row["basis"] for row in docket.night_gains if row["is_daytimer"]}),
    )
    has_curves = count > 1 and any(max(each) >= 1 for each in powers_w.values())
    return question(
        "daytimers",
        chart if has_curves else None,
        medians=under_each(docket.words, median),
        gaining=outlook.each(partial(outlook.gainers, kind="daytimers")),
        class_b=outlook.each(reach_class_b),
        class_b_today=reach_class_b("current"),
    )


def stations_that_gain(docket: Docket) -> Question:
    outlook = docket.outlook
    at_night = outlook.stations
    known_by_day, single_tower_by_day = (
        partial(outlook.stations, period="day", antenna_known=is_known) for is_known in (True, False)
    )
    day_rows = by_antenna("By day", known_by_day, single_tower_by_day, docket)
    rows: list[tuple[str, RowFunction]] = [
        ("At night", at_night),
        ("in Class D, daytimers", partial(at_night, is_daytimer=True)),
        ("in Class D, others", partial(at_night, is_daytimer=False, station_class="D")),
        ("in Class B", partial(at_night, is_daytimer=False, station_class="B")),
        day_rows[0],
        *((f"in Class {name}", partial(known_by_day, station_class=name)) for name in "DCB"),
        *day_rows[1:],
    ]
    source_rows = [*docket.power_caveats, *docket.cases.caveats]
    return question(
        "stations",
        by_scenario("Stations that could increase power, by class", docket, rows, source_rows),
        sentence("note.stations"),
        night=outlook.each(at_night),
        single_tower_at_night=outlook.each(partial(at_night, antenna_known=False)),
        day=outlook.each(known_by_day),
        single_tower_by_day=outlook.each(single_tower_by_day),
    )


def with_an_array(docket: Docket) -> Question | None:
    rows = docket.answers["daytimers_with_an_array"]
    if not rows:
        return None
    answer = arrays_in_words(rows, docket.words)
    return question("arrays", design_totals(rows), sentence("note.acting_alone"), answer=answer)


def costs(docket: Docket) -> Question | None:
    unit_costs = docket.unit_costs
    if not unit_costs:
        return None
    rows = unit_costs.of_daytimers(docket.answers)
    scenario = scenario_with_most_listeners(rows)
    table = totals_by_owner([row for row in rows if row["scenario"] == scenario])
    return question(
        "costs", table, sentence("note.costs"), answer=totals_in_words(rows, unit_costs, docket.words)
    )


def critical_hours(docket: Docket) -> Question | None:
    rows = docket.answers["critical_hours_alternatives"]
    if not rows:
        return None

    def known(scenario: str) -> Spread:
        return stations(rows, "regain_known_antenna", scenario=scenario)

    def single_tower(scenario: str) -> Spread:
        return stations(rows, "regain_as_one_tower", scenario=scenario)

    table = by_scenario(
        "Stations that now reduce power in critical hours",
        docket,
        by_antenna("Could keep full daytime power", known, single_tower, docket),
        rows,
        with_current=True,
    )
    single_towers = total(rows, "reduced_as_one_tower", scenario="current")
    foreign = total(rows, "treaty_may_bind", scenario="current")
    freest = docket.outlook.most_affecting(lambda name: known(name).base)
    under_treaty = docket.answers.rows(_KEEPING_POWER_UNDER_A_TREATY)
    return question(
        "critical_hours",
        table.with_caveats("critical_treaty") if foreign else table,
        known_count=total(rows, "stations_reduced", scenario="current") - single_towers,
        known=docket.outlook.each(known),
        known_today=known("current"),
        single_tower_count=single_towers,
        single_tower=docket.outlook.each(single_tower),
        foreign=foreign,
        keeping={
            "stations": int(known(freest).base),
            "under_treaty": total(under_treaty, "stations", scenario=freest),
            "under": docket.words.under([freest]),
        },
    )


def small_owners(docket: Docket) -> Question | None:
    if not docket.scope.is_nation:
        return None
    if not docket.extent.is_whole_list:
        return question("small_owners", extent=docket.extent) if docket.night_gains else None
    rows = docket.answers["small_owners"]
    if not rows:
        return None
    proposals = docket.outlook.proposals
    cells: list[list[Cell]] = [
        [label, studied, *(total(rows, "gainers", scenario=name, stations_held=size) for name in proposals)]
        for size, label in _OWNER_SIZES.items()
        if (studied := total(rows, "stations", scenario=proposals[0], stations_held=size))
    ]
    header = (
        "AM stations that the licensee holds",
        "Class B and D stations",
        *map(docket.words.title, proposals),
    )
    return question(
        "small_owners",
        ResultSheet("Stations that would gain nighttime power, by size of licensee", header, cells, rows),
        sentence("note.small_owners"),
        extent=docket.extent,
        gaining=docket.outlook.each(lambda name: stations(rows, "gainers", scenario=name, stations_held="1")),
        studied=total(rows, "stations", scenario=proposals[0], stations_held="1"),
    )
