"""The notice's questions about the RSS and daytime changes."""

from functools import partial

from exhibits.docket.question import Question, RowFunction, by_scenario, listeners, question, stations, total
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread


def each_change_alone(docket: Docket) -> Question:
    rows = docket.answers["which_change_does_what"]

    def count(period: str, column: str, scenario: str) -> Spread:
        return stations(rows, column, scenario=scenario, period=period)

    def critical(column: str) -> RowFunction:
        return partial(count, "critical_hours", column)

    class_a, rss = (partial(count, "night", f"by_{name}_change") for name in ("class_a", "rss"))
    daytime = partial(count, "day", "by_daytime_change")
    table = by_scenario(
        "Stations that gain",
        docket,
        {
            "At night, by the Class A change": class_a,
            "At night, by the RSS change": rss,
            "At night, by all together": partial(count, "night", "by_all_together"),
            "By day, by the Class A change": partial(count, "day", "by_class_a_change"),
            "By day, by the daytime change": daytime,
            "of them, as one tower": partial(count, "day", "by_daytime_as_one_tower"),
            "By day, by all together": partial(count, "day", "by_all_together"),
            "of those, as one tower": partial(count, "day", "by_all_as_one_tower"),
            "In critical hours, by the Class A change": critical("by_class_a_change"),
            "In critical hours, by the daytime change": critical("by_daytime_change"),
            "In critical hours, by all together": critical("by_all_together"),
            "of these, modeled as a single tower": critical("by_all_as_one_tower"),
        },
        docket.answers.footnotes("gain_by_change"),
    )
    largest = {"class_a": docket.most(class_a), "rss": docket.most(rss), "day": docket.most(daytime)}
    return question("each_change", table, sentence("note.changes_alone"), **largest)


def class_b(docket: Docket) -> Question | None:
    rows = docket.answers["class_b_losses"]
    if not rows:
        return None

    def lost(scenario: str) -> Spread:
        by_case = docket.answers["listeners_by_case"]
        return docket.cases.spread(
            by_case, "primary_listeners_lost", "listeners", scenario=scenario, station_class="B"
        )

    table = by_scenario(
        "Night listeners lost at the licensed power, as others gain",
        docket,
        {
            "To the RSS change alone": lambda scenario: listeners(
                rows, "lost_to_rss_change", scenario=scenario
            ),
            "To the whole proposal": lost,
        },
        rows,
    )
    # The RSS change alone can cause a larger loss than the full proposal does.
    rss_costs_more = [
        name
        for name in docket.proposals
        if total(rows, "lost_to_rss_change", scenario=name)
        > total(rows, "lost_to_whole_proposal", scenario=name)
    ]
    has_loss = any(row["lost_to_rss_change"] or row["lost_to_whole_proposal"] for row in rows)
    return question(
        "class_b",
        table.with_caveats("listeners") if has_loss else None,
        sentence("note.rss_change_alone", under=docket.words.under(rss_costs_more, "and"))
        if rss_costs_more
        else "",
        most=docket.most(lost),
        today=listeners(rows[:1], "listeners_today_all_bases"),
    )
