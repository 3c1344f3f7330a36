"""The notice's questions about who could run more power."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from exhibits.design.costs import totals_by_owner, totals_in_words, widest_scenario
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.docket import figures
from exhibits.docket.question import Chart, Question, by_scenario, listeners, question, stations, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases


def _daytimers(docket: Docket) -> Question:
    powers_w = {name: {case: list[float]() for case in docket.cases.names} for name in docket.scenarios}
    for row in docket.daytimers:
        powers_w[row["scenario"]][row["case_name"]].append(row["permitted_w"])

    def reach_class_b(scenario: str) -> Spread:
        return docket.cases.spread(docket.daytimers, "reaches_class_b", "stations", scenario=scenario)

    middle, class_b = docket.most(docket.outlook.median_w), docket.most(reach_class_b)
    chart = Chart(
        "night-power",
        partial(figures.power_distribution, powers_w, docket.words),
        "chart.night_power",
        rests_on=sorted({row["basis"] for row in docket.night_gains if row["is_daytimer"]}),
        figures=[middle.figure, class_b.figure],
    )
    is_blank = all(row["permitted_w"] < 1 for row in docket.daytimers)
    return question(
        "daytimers",
        None if is_blank else chart,
        median=middle,
        class_b=class_b,
        today=reach_class_b("current"),
        by_rms=all(row["knows_rms"] for row in docket.daytimers),
    )


def _stations_that_gain(docket: Docket) -> Question:
    found = docket.rows("FROM power_gains WHERE gains")

    def count(period: str, as_one_tower: bool, scenario: str) -> Spread:
        return stations(found, "gains", scenario=scenario, period=period, as_one_tower=as_one_tower)

    def median_w(period: str, scenario: str) -> Spread:
        wanted = [row for row in found if (row["scenario"], row["period"]) == (scenario, period)]
        gains_w = [row["gain_w"] for row in wanted if period == "night" or not row["as_one_tower"]]
        return without_cases(median(gains_w or [0]), "W")

    held = [row for row in found if row["period"] == "night" and docket.words.is_treaty(row["binding_rule"])]
    table = by_scenario(
        "Stations that could raise their power",
        docket,
        {
            "Stations that gain at night": docket.outlook.gainers,
            "their median gain at night, W": partial(median_w, "night"),
            "held by a treaty limit": lambda s: total(held, "gains", scenario=s),
            "Stations that gain by day": partial(count, "day", False),
            "their median gain by day, W": partial(median_w, "day"),
            "Unknown arrays by day, as one tower": partial(count, "day", True),
            "Stations that gain in critical hours": partial(count, "critical_hours", False),
            "Unknown arrays then, as one tower": partial(count, "critical_hours", True),
        },
        found,
    )
    day = docket.most(partial(count, "day", False))
    return question(
        "stations",
        table,
        sentence("note.alone"),
        night=docket.most(docket.outlook.gainers),
        day=day,
        apart=int(max(count("day", True, name).base for name in day.names)),
    )


def _with_an_array(docket: Docket) -> Iterator[Question]:
    if found := docket.named("daytimers_with_an_array"):
        answer = arrays_in_words(found, docket.words)
        yield question("arrays", design_totals(found), sentence("note.acting_alone"), answer=answer)


def _costs(docket: Docket) -> Iterator[Question]:
    if units := docket.unit_costs:
        costs = units.of_daytimers(docket.answers)
        widest = widest_scenario(costs)
        table = totals_by_owner([each for each in costs if each["scenario"] == widest])
        yield question(
            "costs", table, sentence("note.costs"), answer=totals_in_words(costs, units, docket.words)
        )


def _critical_hours(docket: Docket) -> Question:
    found = docket.named("critical_hours_alternatives")
    table = by_scenario(
        "Stations that now reduce power in critical hours",
        docket,
        {
            "Could keep the day power": lambda s: total(found, "regain_day_power", scenario=s),
            "of them, as one tower": lambda s: total(found, "regain_as_one_tower", scenario=s),
            "Share a channel with a foreign Class A": lambda s: total(found, "treaty_may_bind", scenario=s),
        },
        found,
        with_current=True,
    )
    return question(
        "critical_hours",
        table.resting_on("critical_treaty") if total(found, "treaty_may_bind") else table,
        reduced=total(found, "stations_reduced", scenario="current"),
        today=total(found, "regain_day_power", scenario="current"),
        most=docket.most(lambda s: stations(found, "regain_day_power", scenario=s)),
    )


def _small_owners(docket: Docket) -> Question:
    if not docket.extent.is_whole_list:
        return question("small_owners", extent=docket.extent)
    found = docket.named("small_owners")
    studied = {
        size: total(found, "stations", scenario=docket.proposals[0], stations_held=size)
        for size in dict.fromkeys(row["stations_held"] for row in found)
    }
    cells: list[list[Cell]] = [
        [size, count, *(total(found, "gainers", scenario=s, stations_held=size) for s in docket.proposals)]
        for size, count in studied.items()
    ]
    title = "Stations that gain at night, by the AM stations that their licensee holds"
    most = docket.most(lambda s: stations(found, "gainers", scenario=s, stations_held="1"))
    return question(
        "small_owners",
        Sheet(
            title,
            ("stations held", "studied", *map(docket.words.title, docket.proposals)),
            cells,
            found,
            ("listeners",),
        ),
        sentence("note.small_owners"),
        extent=docket.extent,
        most=most,
        under=docket.words.under(most.names[-1:]),
        gainers=total(found, "gainers", scenario=most.names[-1]),
        served=listeners(found, "new_listeners", scenario=most.names[-1], stations_held="1"),
        lone=studied.get("1", 0),
        studied=sum(studied.values()),
    )


def gainers_questions(docket: Docket) -> Iterator[Question]:
    if docket.daytimers:
        yield _daytimers(docket)
    yield from _with_an_array(docket)
    yield from _costs(docket)
    yield _stations_that_gain(docket)
    yield _critical_hours(docket)
    if docket.night_gains and not docket.scope.words:
        yield _small_owners(docket)
