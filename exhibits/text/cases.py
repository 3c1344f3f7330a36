"""The run's cases: their names, a figure in each, what drives its range, and what flips."""

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from am_study.caveats import NO_STATUS_CAVEAT
from exhibits.text.paragraphs import is_written, sentence
from exhibits.text.sheet import Cell, Pick, Sheet, sheet
from exhibits.text.spread import BASE, Spread, Unit
from exhibits.text.wording import capitalised, grouped, plain
from warehouse.store import Connection, Row, rows

_LONGEST_CLAUSE = 100


def case_title(name: str) -> str:
    return sentence(f"case.{name}") if is_written(f"case.{name}") else capitalised(name.replace("_", " "))


def clause(text: str, otherwise: str) -> str:
    """A user's own words, short enough for a first page. The table of cases has them whole."""
    return textwrap.shorten(plain(text), _LONGEST_CLAUSE, placeholder=" ...").strip(". ") or otherwise


class Cases:
    """The cases of the latest run, the leading one first."""

    def __init__(self, connection: Connection, leading_only: bool = False) -> None:
        self._found = rows(
            connection, "FROM cases ORDER BY NOT leads, case_name <> ?, choice, case_name", BASE
        )
        if leading_only:
            self._found = self._found[:1]
        self.names = [row["case_name"] for row in self._found] or [BASE]
        self.lead = self.names[0]
        query = "FROM service_cases WHERE contains(caveat, ?) LIMIT 1"
        # To go among the rows that a sheet of night figures was made from.
        self.caveats: list[Row] = [
            {"caveat": NO_STATUS_CAVEAT} for _ in rows(connection, query, NO_STATUS_CAVEAT)
        ]
        self._by_choice = grouped(
            (row for row in self._found if row["case_name"] != BASE),
            lambda row: clause(row["choice"], f'the case "{case_title(row["case_name"])}"'),
        )

    def spread(self, found: Iterable[Row], column: str, unit: Unit, **wanted: object) -> Spread:
        """A column's sum in each case, over the rows that have the wanted values."""
        sums = dict.fromkeys(self.names, 0.0)
        for key, value in wanted.items():
            found = [row for row in found if row[key] == value]
        for row in found:
            sums[row["case_name"]] += row[column] or 0
        return self.of(sums, unit)

    def of(self, by_case: Mapping[str, float], unit: Unit, exact: float | None = None) -> Spread:
        """With its driver: the choice whose cases move it farthest."""
        figure = Spread(by_case, unit, exact)
        if figure.low == figure.high:
            return figure

        def width(choice: str) -> float:
            values = [by_case[BASE], *(by_case[row["case_name"]] for row in self._by_choice[choice])]
            return max(values) - min(values)

        return replace(figure, driver=max(self._by_choice, key=width))

    def exceptions(self, outcome_in: Callable[[str], object]) -> list[Row]:
        """The cases in which a conclusion is not the leading one's, each with its `clause` and its `choice`."""
        usual = outcome_in(self.lead)
        return [
            {
                "clause": clause(row["description"], f'the case "{case_title(row["case_name"])}" holds'),
                "choice": clause(row["choice"], "the reading") if row["case_name"] != BASE else "the reading",
            }
            for row in self._found
            if outcome_in(row["case_name"]) != usual
        ]

    def with_key(self, by_case: Sequence[Sheet]) -> list[Sheet]:
        """What each case assumes, and then these tables; or nothing, if there is nothing to compare."""
        columns: dict[str, Pick] = {
            "case": lambda case: case_title(case["case_name"]),
            "what if": lambda case: plain(case["description"]),
            "the choice that it varies": lambda case: plain(case["choice"]),
        }
        return (
            [sheet("What each case assumes", self._found, columns), *by_case]
            if by_case and self.names[1:]
            else []
        )

    def table(self, title: str, columns: Mapping[str, Spread]) -> Sheet:
        """A row a case, with every digit."""
        cells: list[list[Cell]] = [
            [
                case_title(name),
                *(s.by_case[name] if s.unit == "W" else int(s.by_case[name]) for s in columns.values()),
            ]
            for name in self.names
        ]
        return Sheet(title, ("case", *columns), cells)


def in_every_case(base_rows: str, case_table: str) -> str:
    """SQL for a table of cases, with the leading one from the main results."""
    return f"""(SELECT *, leading_case() AS case_name FROM ({base_rows})
        UNION ALL BY NAME FROM {case_table} WHERE case_name <> leading_case())"""


NIGHT_POWERS = in_every_case("FROM night_power", "night_cases")
NIGHT_GAINS = in_every_case("FROM night_gains", "night_case_gains")
# `night_gains`, where a row that was worked in one case is its own range.
RANGED_GAINS = """(SELECT * REPLACE (
    coalesce(lowest_w, proposed_w) AS lowest_w, coalesce(lowest_case, leading_case()) AS lowest_case,
    coalesce(highest_w, proposed_w) AS highest_w, coalesce(highest_case, leading_case()) AS highest_case,
    coalesce(gains_in_every_case, gains) AS gains_in_every_case, coalesce(gains_in_some_case, gains) AS gains_in_some_case
    ) FROM night_gains)"""
AUDIENCES = in_every_case(
    """SELECT facility_id, scenario, g.frequency_khz, 'primary' AS service, g.population_before, population_alone,
        population_together, coalesce(l.population_lost, b.population_before - b.population_after) AS population_lost
    FROM service_gains AS g LEFT JOIN class_b_impact AS b USING (facility_id, scenario)
    LEFT JOIN service_losses AS l USING (facility_id, scenario, period) WHERE period = 'night'
    UNION ALL BY NAME
    SELECT facility_id, scenario, l.frequency_khz, 'primary' AS service, population_before, population_lost
    FROM service_losses AS l JOIN stations USING (facility_id) WHERE period = 'night' AND station_class = 'C'
    UNION ALL BY NAME
    SELECT facility_id, scenario, frequency_khz, service, population_before,
        population_before - population_after AS population_lost
    FROM class_a_impact WHERE period = 'night' AND exclusion_pct = 50""",
    "audience_cases",
)
