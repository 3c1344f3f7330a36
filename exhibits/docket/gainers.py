"""The notice's questions about who could run more power."""

from functools import partial

from exhibits.design.costs import totals_by_owner, totals_in_words, widest_scenario
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.docket import figures
from exhibits.docket.question import Chart, Question, by_scenario, listeners, question, stations, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases


def daytimers(docket: Docket) -> Question | None:
    if not (counts := docket.answers["class_b_in_reach"]):
        return None
    found = docket.answers["daytimer_power_by_case"]
    powers_w = {name: {case: list[float]() for case in docket.cases.names} for name in docket.scenarios}
    for row in found:
        powers_w[row["scenario"]][row["case_name"]].append(row["permitted_w"])

    def reach_class_b(scenario: str) -> Spread:
        return docket.cases.spread(counts, "reach_class_b", "stations", scenario=scenario)

    middle, class_b = docket.most(docket.outlook.median_w), docket.most(reach_class_b)
    chart = Chart(
        "night-power",
        partial(figures.power_distribution, powers_w, docket.words),
        "chart.night_power",
        rests_on=sorted({row["basis"] for row in docket.night_gains if row["is_daytimer"]}),
        figures=[middle.figure, class_b.figure],
    )
    is_blank = all(row["permitted_w"] < 1 for row in found)
    return question(
        "daytimers",
        None if is_blank else chart,
        median=middle,
        class_b=class_b,
        today=reach_class_b("current"),
    )


def stations_that_gain(docket: Docket) -> Question:
    found = docket.answers["stations_that_gain"]

    def count(period: str, column: str, scenario: str) -> Spread:
        return stations(found, column, scenario=scenario, period=period)

    def median_w(period: str, column: str, scenario: str) -> Spread:
        medians_w = {(row["scenario"], row["period"]): row[column] for row in found}
        return without_cases(medians_w.get((scenario, period)) or 0, "W")

    table = by_scenario(
        "Stations that could raise their power",
        docket,
        {
            "Stations that gain at night": docket.outlook.gainers,
            "their median gain at night, W": partial(median_w, "night", "median_all_bases_w"),
            "held by a treaty limit": lambda s: total(
                found, "gainers_limited_by_treaty", scenario=s, period="night"
            ),
            "Stations that gain by day": partial(count, "day", "gainers_own_antenna"),
            "their median gain by day, W": partial(median_w, "day", "median_own_antenna_all_bases_w"),
            "Unknown arrays by day, as one tower": partial(count, "day", "gainers_as_one_tower"),
            "Stations that gain in critical hours": partial(count, "critical_hours", "gainers_own_antenna"),
            "Unknown arrays then, as one tower": partial(count, "critical_hours", "gainers_as_one_tower"),
        },
        docket.answers.footnotes("power_gains"),
    )
    day = docket.most(partial(count, "day", "gainers_own_antenna"))
    return question(
        "stations",
        table,
        sentence("note.alone"),
        night=docket.most(docket.outlook.gainers),
        day=day,
        apart=int(max(count("day", "gainers_as_one_tower", name).base for name in day.names)),
    )


def with_an_array(docket: Docket) -> Question | None:
    if not (found := docket.answers["daytimers_with_an_array"]):
        return None
    answer = arrays_in_words(found, docket.words)
    return question("arrays", design_totals(found), sentence("note.acting_alone"), answer=answer)


def costs(docket: Docket) -> Question | None:
    if not (units := docket.unit_costs):
        return None
    found = units.of_daytimers(docket.answers)
    widest = widest_scenario(found)
    table = totals_by_owner([each for each in found if each["scenario"] == widest])
    return question(
        "costs", table, sentence("note.costs"), answer=totals_in_words(found, units, docket.words)
    )


def critical_hours(docket: Docket) -> Question:
    found = docket.answers["critical_hours_alternatives"]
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


def small_owners(docket: Docket) -> Question | None:
    if not docket.scope.is_nation:
        return None
    if not docket.extent.is_whole_list:
        return question("small_owners", extent=docket.extent) if docket.night_gains else None
    if not (found := docket.answers["small_owners"]):
        return None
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
