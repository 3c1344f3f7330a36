"""The notice's questions about who could run more power."""

from collections.abc import Iterator
from statistics import median

from exhibits.design.totals import ALONE, array_words, design_totals, designs_missing
from exhibits.docket import figures
from exhibits.docket.question import Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.cases import Spread
from exhibits.text.sheet import Sheet
from exhibits.text.wording import EACH_STATION, ONE_TOWER_NOTE, counted, sentences

_CLASS_B_W = 250


def _stations_that_gain(docket: Docket) -> Question:
    found = docket.rows("FROM power_gains WHERE gains")

    def count(scenario: str, period: str, as_one_tower: bool) -> int:
        return total(found, "gains", scenario=scenario, period=period, as_one_tower=as_one_tower)

    def median_w(scenario: str, period: str) -> float | None:
        wanted = [row for row in found if (row["scenario"], row["period"]) == (scenario, period)]
        gains_w = [row["gain_w"] for row in wanted if period == "night" or not row["as_one_tower"]]
        return median(gains_w) if gains_w else None

    held = [row for row in found if row["period"] == "night" and docket.words.is_treaty(row["binding_rule"])]
    answer = under_each(
        docket,
        lambda s: (
            f"{docket.outlook.gainers(s).with_range} could at night, and {count(s, 'day', False):,} by day"
        ),
    )
    apart = "The day's count leaves out stations whose own array is unknown."
    table = by_scenario(
        "Stations that could raise their power",
        docket,
        {
            "Stations that gain at night": lambda s: docket.outlook.gainers(s).cell_with_range(),
            "their median gain at night, W": lambda s: median_w(s, "night"),
            "held by a treaty limit": lambda s: total(held, "gains", scenario=s),
            "Stations that gain by day": lambda s: count(s, "day", False),
            "their median gain by day, W": lambda s: median_w(s, "day"),
            "and unknown arrays by day, as one tower": lambda s: count(s, "day", True),
            "Stations that gain in critical hours": lambda s: count(s, "critical", False),
            "and unknown arrays then, as one tower": lambda s: count(s, "critical", True),
        },
        found,
    )
    return Question(
        "How many stations could raise their power? (¶12, note 8)",
        sentences(answer, apart * any(count(s, "day", True) for s in docket.proposals)),
        table,
        f"Each station is taken alone. {ONE_TOWER_NOTE}",
    )


def _daytimers(docket: Docket) -> Question:
    powers_w = {name: {case: list[float]() for case in docket.cases.names} for name in docket.scenarios}
    for row in docket.daytimers:
        powers_w[row["scenario"]][row["case_name"]].append(row["permitted_w"])

    def could_run(scenario: str) -> str:
        by_case = powers_w[scenario]
        reach = Spread({c: sum(w >= _CLASS_B_W for w in each) for c, each in by_case.items()}, "stations")
        middle = Spread({case: median(each) for case, each in by_case.items()}, "W")
        return f"the median daytimer could run {middle.with_range}, and {reach.with_range} could reach 250 W"

    return Question(
        "What could the daytimers run at night? (¶1, ¶4)",
        f"Under today's rules, {could_run('current')}, the least for Class B. {under_each(docket, could_run)}",
        note=f"The night power open to daytimers, of every basis together. Lines are {docket.words.lead}, and bands the "
        "range of the cases.",
        chart=("night-power", lambda: figures.power_distribution(powers_w, docket.words)),
    )


def _with_an_array(docket: Docket) -> Iterator[Question]:
    if not (found := docket.named("daytimers_with_an_array")):
        return
    by_proposal = [
        f"Under {docket.words.name(row['scenario'])}, {row['reach_250_w_with_an_array']:,} could reach 250 W "
        f"({row['of_them_in_every_case']:,} in every case), against {row['reach_250_w_with_one_tower']:,} with one."
        for row in found
    ]
    lead = f"Each daytimer was given the best array of {array_words(found)} that a search found."
    yield Question(
        "What would an array buy them? (¶4, ¶12)",
        sentences(lead, *by_proposal, designs_missing(found)),
        design_totals(found),
        ALONE,
    )


def _critical_hours(docket: Docket) -> Question:
    heading = "What would the critical-hours alternatives give back? (¶12)"
    if not (found := docket.named("critical_hours_alternatives")):
        return Question(heading, "None of these stations now reduces its power in critical hours.")
    reduced = counted(
        total(found, "stations_reduced", scenario="current"), "station now reduces", "stations now reduce"
    )
    regain = {name: total(found, "regain_day_power", scenario=name) for name in docket.scenarios}
    return Question(
        heading,
        f"{reduced} power in critical hours. Today's rules, as worked here, would let {regain['current']:,} keep the "
        f"day power. {under_each(docket, lambda s: f'{regain[s]:,} could')}",
        by_scenario(
            "Stations that now reduce power",
            docket,
            {
                "Could keep the day power": regain.get,
                "of them, as one tower": lambda s: total(found, "regain_as_one_tower", scenario=s),
                "Share a channel with a foreign Class A": lambda s: total(
                    found, "treaty_may_bind", scenario=s
                ),
            },
            found,
            with_current=True,
        ),
        f"On a foreign Class A's channel a treaty may still limit them. {ONE_TOWER_NOTE}",
    )


def _small_owners(docket: Docket) -> Question:
    heading = "What would small entities gain? (¶13)"
    if not docket.extent.is_whole_list:
        return Question(heading, docket.extent.unknown("a station is its licensee's only one"))
    found = docket.named("small_owners")
    sizes = list(dict.fromkeys(row["stations_held"] for row in found))
    studied = {
        size: total(found, "stations", scenario=docket.proposals[0], stations_held=size) for size in sizes
    }

    def share(scenario: str) -> str:
        small = total(found, "gainers", scenario=scenario, stations_held="1")
        every = total(found, "gainers", scenario=scenario)
        served = listeners(found, "new_listeners", scenario=scenario, stations_held="1").span
        return f"they are {small:,} of the {every:,} that gain, and would newly serve {served}"

    lone, in_all = studied.get("1", 0), sum(studied.values())
    return Question(
        heading,
        f"Of the {in_all:,} stations with a night study, {lone:,} are their licensee's only AM station. "
        + under_each(docket, share),
        Sheet(
            "Stations that gain at night, by the AM stations that their licensee holds",
            ("stations held", "studied", *map(docket.words.title, docket.proposals)),
            [
                [
                    size,
                    count,
                    *(total(found, "gainers", scenario=s, stations_held=size) for s in docket.proposals),
                ]
                for size, count in studied.items()
            ],
            found,
        ),
        "Licensees are told apart by name, so a group that holds each station in its own company looks small. "
        + EACH_STATION,
    )


def gainers_questions(docket: Docket) -> Iterator[Question]:
    yield _stations_that_gain(docket)
    if docket.daytimers:
        yield _daytimers(docket)
    yield from _with_an_array(docket)
    yield _critical_hours(docket)
    if docket.night_gains and not docket.scope.words:
        yield _small_owners(docket)
