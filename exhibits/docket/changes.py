"""The notice's questions about the RSS and daytime changes."""

from collections.abc import Iterator

from exhibits.docket.question import Figures, Question, by_scenario, listeners, total, under_each
from exhibits.docket.view import Docket
from exhibits.text.wording import EACH_STATION, ONE_TOWER_NOTE, counted, sentences
from warehouse.store import Row, rows


def _each_change_alone(docket: Docket) -> Question:
    found = docket.named("which_change_does_what")

    def count(scenario: str, period: str, column: str) -> int:
        return total(found, column, scenario=scenario, period=period)

    def counts(period: str, column: str) -> Figures:
        return lambda s: count(s, period, column)

    def each_alone(scenario: str) -> str:
        class_a, rss = (count(scenario, "night", f"by_{name}_change") for name in ("class_a", "rss"))
        return (
            f"the Class A change alone lets {counted(class_a, 'station')} gain at night, and the RSS change "
            f"alone {rss:,}; the daytime change alone lets {count(scenario, 'day', 'by_daytime_change'):,} gain by day"
        )

    return Question(
        "What does each change do alone? (¶15, ¶16)",
        under_each(docket, each_alone),
        by_scenario(
            "Stations that gain",
            docket,
            {
                "At night, by the Class A change": counts("night", "by_class_a_change"),
                "At night, by the RSS change": counts("night", "by_rss_change"),
                "At night, by all together": counts("night", "by_all_together"),
                "By day, by the Class A change": counts("day", "by_class_a_change"),
                "By day, by the daytime change": counts("day", "by_daytime_change"),
                "of them, as one tower": counts("day", "by_daytime_as_one_tower"),
                "By day, by all together": counts("day", "by_all_together"),
                "of those, as one tower": counts("day", "by_all_as_one_tower"),
            },
            docket.rows("SELECT DISTINCT basis, caveat FROM gain_by_change WHERE period <> 'critical'"),
        ),
        f"The changes need not add up, since a station is held by its tightest limit. {ONE_TOWER_NOTE}",
    )


def _why_a_part_costs_more(docket: Docket, losses: list[Row]) -> str:
    held = rows(
        docket.connection,
        """SELECT scenario, count(*) AS stations FROM gain_by_change
        WHERE period = 'night' AND rss_gain_w >= 1 AND gain_w < rss_gain_w GROUP BY ALL""",
    )
    return sentences(
        *(
            f"Under {docket.words.name(name)} the RSS change alone costs more than the whole. That is no error: "
            "the rest of that proposal is stricter than today's rules for "
            f"{counted(total(held, 'stations', scenario=name), 'station')}, "
            "and holds them below what the RSS change alone would allow."
            for name in docket.proposals
            if total(losses, "lost_to_rss_change", scenario=name)
            > total(losses, "lost_to_whole_proposal", scenario=name)
        )
    )


def changes_questions(docket: Docket) -> Iterator[Question]:
    yield _each_change_alone(docket)
    if not (found := docket.named("class_b_losses")):
        return
    today = listeners(docket.rows("FROM class_b_impact"), "population_before", scenario="current").span
    yield Question(
        "What would Class B stations lose at night? (¶15, ¶16)",
        f"They serve {today} today. "
        + under_each(docket, lambda s: f"they would lose {docket.listeners('B', s, 'lost').with_range}"),
        by_scenario(
            "Night listeners lost at the licensed power, as others gain",
            docket,
            {
                "To the RSS change alone": lambda s: listeners(
                    found, "lost_to_rss_change", scenario=s
                ).cell(),
                "To the whole proposal": lambda s: docket.listeners("B", s, "lost").cell_with_range(),
            },
            found,
        ),
        sentences(EACH_STATION, _why_a_part_costs_more(docket, found)),
    )
