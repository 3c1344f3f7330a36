"""The run's cases: their names, a figure in each, what drives its range, and what flips."""

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from am_study import Row, Run
from am_study.caveats import CaveatCode
from exhibits.text.paragraphs import is_written, sentence
from exhibits.text.sheet import Cell, Pick, Sheet, sheet
from exhibits.text.spread import BASE, Spread, Unit
from exhibits.text.wording import capitalised, grouped, plain

_LONGEST_CLAUSE = 100


def case_title(name: str) -> str:
    return sentence(f"case.{name}") if is_written(f"case.{name}") else capitalised(name.replace("_", " "))


def clause(text: str, otherwise: str) -> str:
    """A user's own words, short enough for a first page. The table of cases has them whole."""
    return textwrap.shorten(plain(text), _LONGEST_CLAUSE, placeholder=" ...").strip(". ") or otherwise


class Cases:
    """The cases of the latest run, the leading one first."""

    def __init__(self, run: Run, leading_only: bool = False) -> None:
        self._found = run.rows("FROM cases ORDER BY NOT leads, case_name <> ?, choice, case_name", BASE)
        if leading_only:
            self._found = self._found[:1]
        self.names = [row["case_name"] for row in self._found]
        self.lead = self.names[0]
        # These go among the rows that a sheet of night figures was made from.
        self.caveats: list[Row] = [
            {"caveat": each.text} for each in run.caveats if each.code == CaveatCode.no_statuses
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
