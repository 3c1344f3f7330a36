"""A figure in each of the run's cases, and the words for its range, what drives it, and what flips."""

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from exhibits.text.rounding import Shown, Toward, in_words, rounded, shown
from exhibits.text.sheet import Cell, Pick, Sheet, sheet
from exhibits.text.wording import counted, grouped, listed, plain
from warehouse.caveats import NO_STATUS_CAVEAT
from warehouse.store import Connection, Row, rows

BASE = "base"
_MOST_CASES_NAMED, _LONGEST_CLAUSE = 3, 100
_LEAST_W = 0.01

# "listeners" counts a person once for each station.
Unit = Literal["W", "people", "listeners", "stations"]


@dataclass(frozen=True)
class Spread:
    """One figure by case. The leading case is first, and alone if the figure is worked once.

    `exact`, a licensed power, is never rounded.
    """

    by_case: Mapping[str, float]
    unit: Unit
    exact: float | None = None

    @property
    def base(self) -> float:
        """In the leading case."""
        return next(iter(self.by_case.values()))

    @property
    def low(self) -> float:
        return min(self.by_case.values())

    @property
    def high(self) -> float:
        return max(self.by_case.values())

    @property
    def varies(self) -> bool:
        """Whether the cases differ in any digit that could be shown."""
        return self._number(self.low, 0) != self._number(self.high, 0)

    def _number(self, value: float, width: float, toward: Toward = "nearest") -> str:
        if self.unit == "stations":
            return f"{value:,.0f}"
        if value == self.exact:
            return f"{value:,.10g}"
        if value < _LEAST_W:
            value = _LEAST_W if value and toward == "up" else 0
        return in_words(rounded(value, width, toward))

    def number(self, value: float, toward: Toward = "nearest") -> str:
        """Rounded as this range supports. Without cases, a head count is good for two digits."""
        is_rough = self.unit in ("people", "listeners") and len(self.by_case) == 1
        return self._number(value, value if is_rough else self.high - self.low, toward)

    def _with_unit(self, number: str) -> str:
        if self.unit == "people":
            return {"0": "no one", "1": "1 person"}.get(number, f"{number} people")
        if (number, self.unit) == ("0", "listeners"):
            return "no listeners"
        return f"{number} {self.unit.removesuffix('s') if number == '1' else self.unit}"

    @property
    def ends(self) -> str:
        """Such as "4.1 to 27 million", rounded outward."""
        low, high = self.number(self.low, "down"), self.number(self.high, "up")
        size = high.partition(" ")[2]
        return f"{low.removesuffix(f' {size}')} to {high}" if self.varies else self.number(self.base)

    @property
    def in_base(self) -> str:
        return self._with_unit(self.number(self.base))

    @property
    def with_range(self) -> str:
        """Such as "808 stations (629 to 1,566)"."""
        return self.in_base + f" ({self.ends})" * self.varies

    @property
    def at_least(self) -> str:
        return f"at least {self._with_unit(self.number(self.low, 'down'))}" if self.varies else self.in_base

    @property
    def span(self) -> str:
        if self.varies and not self.low:
            return f"up to {self._with_unit(self.number(self.high, 'up'))}"
        return self._with_unit(self.ends)

    def cell(self, which: str = BASE) -> float:
        """The `base`, `low` or `high` figure for a table. The base power keeps the digits that its working has."""
        if which == BASE:
            return self.base if self.unit == "W" else shown(self.base, self.number(self.base))
        value = self.low if which == "low" else self.high
        outward: Toward = "down" if which == "low" else "up"
        return shown(value, self.number(value, outward)) if self.varies else self.cell()

    def cell_with_range(self) -> Shown:
        return shown(self.base, self.number(self.base) + f" ({self.ends})" * self.varies)


def without_cases(value: float, unit: Unit, exact: float | None = None) -> Spread:
    """A figure that is worked once, such as any by day."""
    return Spread({BASE: value}, unit, exact)


def lead_phrase(case_name: str) -> str:
    return "the base case" if case_name == BASE else "the leading case"


def lead_note(case_name: str, description: str) -> str:
    """What every document says of its leading case."""
    if case_name == BASE:
        return "The base case leads: a figure is of that reading of the rules unless marked."
    clause = _clause(description, "its own settings hold")
    return f'The case "{case_name}" leads: a figure is of the reading in which {clause}, unless marked.'


def _clause(text: str, otherwise: str) -> str:
    """A user's own words, short enough for a first page. The table of cases has them whole."""
    return textwrap.shorten(plain(text), _LONGEST_CLAUSE, placeholder=" ...").strip(". ") or otherwise


class Cases:
    """The cases of the latest run, the leading one first."""

    def __init__(self, connection: Connection) -> None:
        self._found = rows(
            connection, "FROM cases ORDER BY NOT leads, case_name <> ?, choice, case_name", BASE
        )
        self.names = [row["case_name"] for row in self._found] or [BASE]
        self.lead = self.names[0]
        query = "FROM service_cases WHERE contains(caveat, ?) LIMIT 1"
        self.lack_statuses = bool(rows(connection, query, NO_STATUS_CAVEAT))

    @property
    def caveats(self) -> list[Row]:
        """To go among the rows that a sheet was made from."""
        return [{"caveat": NO_STATUS_CAVEAT}] * self.lack_statuses

    @property
    def explanation(self) -> str:
        if len(self.names) == 1:
            return ""
        return f"The {len(self.names)} cases are fair readings of what the rules leave open at night."

    def spread(self, found: Iterable[Row], column: str, unit: Unit, **wanted: object) -> Spread:
        """A column's sum in each case, over the rows that have the wanted values."""
        sums = dict.fromkeys(self.names, 0.0)
        for row in found:
            if all(row[key] == value for key, value in wanted.items()):
                sums[row["case_name"]] += row[column] or 0
        return Spread(sums, unit)

    def driver(self, *spreads: Spread) -> str:
        """The choice whose cases move any of these figures farthest; empty if none moves."""
        by_choice = grouped(
            (row for row in self._found if row["case_name"] != BASE),
            lambda row: _clause(row["choice"], f"the case {row['case_name']}"),
        )
        widths = [
            (max(values) - min(values), choice)
            for spread in spreads
            if spread.varies
            for choice, cases in by_choice.items()
            if (values := [spread.by_case[BASE], *(spread.by_case[row["case_name"]] for row in cases)])
        ]
        return max(widths)[1] if widths else ""

    def drivers(self, figures: Mapping[str, Iterable[Spread]]) -> str:
        """A sentence on what drives each of some named ranges."""
        choices = {name: self.driver(*spreads) for name, spreads in figures.items()}
        moved = grouped(filter(choices.get, choices), choices.get)
        clauses = [f"for {listed(names)}, {choice}" for choice, names in moved.items()]
        if not clauses[1:]:
            return "".join(f"The choice that matters most is {choice}." for choice in moved)
        return f"The choice that matters most is, {'; and '.join(clauses)}."

    def flip(self, outcome_in: Callable[[str], str]) -> str:
        """Where a conclusion differs between cases: "A in the base case, but B if ...". Otherwise empty."""
        usual, others = outcome_in(self.lead), dict[str, list[str]]()
        for row in self._found:
            if (outcome := outcome_in(row["case_name"])) != usual:
                clause = _clause(row["description"], f"the case {row['case_name']} holds")
                others.setdefault(outcome, []).append(f"if {clause}")
        parts = []
        for outcome, clauses in others.items():
            unnamed = len(clauses) - _MOST_CASES_NAMED
            rest = [f"in {counted(unnamed, 'other case')}"] * (unnamed > 0)
            parts.append(f"{outcome} {', or '.join(clauses[:_MOST_CASES_NAMED] + rest)}")
        return f"{usual} in {lead_phrase(self.lead)}, but {', and '.join(parts)}" if parts else ""

    def with_key(self, by_case: Sequence[Sheet]) -> list[Sheet]:
        """What each case assumes, and then these tables; or nothing, if there is nothing to compare."""
        columns: dict[str, Pick] = {
            "case": "case_name",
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
            [name, *(s.by_case[name] if s.unit == "W" else int(s.by_case[name]) for s in columns.values())]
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
