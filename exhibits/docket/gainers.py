"""The notice's questions about which stations could increase power."""

from functools import partial

from exhibits.design.costs import scenario_with_most_listeners, totals_by_owner, totals_in_words
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.docket import figures
from exhibits.docket.question import Chart, Question, by_scenario, listeners, question, stations, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread, without_cases


def daytimers(docket: Docket) -> Question | None:
    counts = docket.answers["class_b_in_reach"]
    if not counts:
        return None
    rows = docket.answers["daytimer_power_by_case"]
    powers_w = {name: {case: list[float]() for case in docket.cases.names} for name in docket.scenarios}
    for row in rows:
        powers_w[row["scenario"]][row["case_name"]].append(row["permitted_w"])

    def reach_class_b(scenario: str) -> Spread:
        return docket.cases.spread(counts, "reach_class_b", "stations", scenario=scenario)

    median = docket.most(docket.outlook.median_w)
    class_b = docket.most(reach_class_b)
    chart = Chart(
        "night-power",
        partial(figures.power_distribution, powers_w, docket.words),
        "chart.night_power",
        caveat_names=sorted({row["basis"] for row in docket.night_gains if row["is_daytimer"]}),
        figures=[median.figure, class_b.figure],
    )
    is_blank = all(row["permitted_w"] < 1 for row in rows)
    return question(
        "daytimers",
        None if is_blank else chart,
        median=median,
        class_b=class_b,
        today=reach_class_b("current"),
    )


def stations_that_gain(docket: Docket) -> Question:
    rows = docket.answers["stations_that_gain"]

    def count(period: str, column: str, scenario: str) -> Spread:
        return stations(rows, column, scenario=scenario, period=period)

    def median_w(period: str, column: str, scenario: str) -> Spread:
        medians_w = {(row["scenario"], row["period"]): row[column] for row in rows}
        return without_cases(medians_w.get((scenario, period)) or 0, "W")

    table = by_scenario(
        "Stations that could raise their power",
        docket,
        {
            "Stations that gain at night": docket.outlook.gainers,
            "their median gain at night, W": partial(median_w, "night", "median_all_bases_w"),
            "held by a treaty limit": lambda scenario: total(
                rows, "gainers_limited_by_treaty", scenario=scenario, period="night"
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


def critical_hours(docket: Docket) -> Question:
    rows = docket.answers["critical_hours_alternatives"]
    table = by_scenario(
        "Stations that now reduce power in critical hours",
        docket,
        {
            "Could keep the day power": lambda scenario: total(rows, "regain_day_power", scenario=scenario),
            "of them, as one tower": lambda scenario: total(rows, "regain_as_one_tower", scenario=scenario),
            "Share a channel with a foreign Class A": lambda scenario: total(
                rows, "treaty_may_bind", scenario=scenario
            ),
        },
        rows,
        with_current=True,
    )
    return question(
        "critical_hours",
        table.with_caveats("critical_treaty") if total(rows, "treaty_may_bind") else table,
        reduced=total(rows, "stations_reduced", scenario="current"),
        today=total(rows, "regain_day_power", scenario="current"),
        most=docket.most(lambda scenario: stations(rows, "regain_day_power", scenario=scenario)),
    )


def small_owners(docket: Docket) -> Question | None:
    if not docket.scope.is_nation:
        return None
    if not docket.extent.is_whole_list:
        return question("small_owners", extent=docket.extent) if docket.night_gains else None
    rows = docket.answers["small_owners"]
    if not rows:
        return None
    studied = {
        size: total(rows, "stations", scenario=docket.proposals[0], stations_held=size)
        for size in dict.fromkeys(row["stations_held"] for row in rows)
    }
    cells: list[list[Cell]] = [
        [
            size,
            count,
            *(total(rows, "gainers", scenario=scenario, stations_held=size) for scenario in docket.proposals),
        ]
        for size, count in studied.items()
    ]
    title = "Stations that gain at night, by the AM stations that their licensee holds"
    largest = docket.most(lambda scenario: stations(rows, "gainers", scenario=scenario, stations_held="1"))
    return question(
        "small_owners",
        ResultSheet(
            title,
            ("stations held", "studied", *map(docket.words.title, docket.proposals)),
            cells,
            rows,
            ("listeners",),
        ),
        sentence("note.small_owners"),
        extent=docket.extent,
        most=largest,
        under=docket.words.under(largest.names[-1:]),
        gainers=total(rows, "gainers", scenario=largest.names[-1]),
        served=listeners(rows, "new_listeners", scenario=largest.names[-1], stations_held="1"),
        lone=studied.get("1", 0),
        studied=sum(studied.values()),
    )
