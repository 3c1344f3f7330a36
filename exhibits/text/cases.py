"""The run's cases: their titles, and a figure's value in each."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from am_study import Row, Run
from am_study.caveats import CaveatCode
from am_study.run.stored import StoredRun
from exhibits.text.paragraphs import has_template, sentence
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import BASE, Spread, Unit
from exhibits.text.wording import capitalized, plain

ON_CONTOUR = "class_a_on_contour"
_MAX_CLAUSE_LENGTH = 100


def case_title(name: str) -> str:
    """Return a case's display title. A user-defined case is titled from its name."""
    return sentence(f"case.{name}") if has_template(f"case.{name}") else capitalized(name.replace("_", " "))


def short_clause(text: str, default: str) -> str:
    """Shorten a user's description to fit on a first page. The table of cases prints it in full."""
    return textwrap.shorten(plain(text), _MAX_CLAUSE_LENGTH, placeholder=" ...").strip(". ") or default


def condition(run: StoredRun, case: str) -> str:
    """Return a case's assumption as a phrase, such as "if no foreign station counts as an interferer"."""
    if case == run.cases[0].name:
        return "in the primary case"
    if case == BASE:
        return "in the base case"
    clause = short_clause(next(each.description for each in run.cases if each.name == case), "")
    return f"if {clause}" if clause else f'in the case "{case_title(case)}"'


class Cases:
    """The cases of the latest run, with the primary case first."""

    def __init__(self, run: Run, primary_only: bool = False) -> None:
        self._run = run
        self._rows = run.rows("FROM cases ORDER BY NOT leads, case_name <> ?, choice, case_name", BASE)
        if primary_only:
            self._rows = self._rows[:1]
        self.names = [row["case_name"] for row in self._rows]
        self.primary_name = self.names[0]
        # Add these to the source rows of a sheet of nighttime figures, so that the sheet cites the caveat.
        self.caveats: list[Row] = [
            {"caveat": caveat.text} for caveat in run.caveats if caveat.code == CaveatCode.no_statuses
        ]

    def spread(self, rows: Iterable[Row], column: str, unit: Unit, **filters: object) -> Spread:
        """Sum a column for each case, over the rows that match `filters`."""
        sums = dict.fromkeys(self.names, 0.0)
        for key, value in filters.items():
            rows = [row for row in rows if row[key] == value]
        for row in rows:
            sums[row["case_name"]] += row[column] or 0
        return Spread(sums, unit)

    def _assumption(self, case: Row) -> str:
        """Return what a case assumes. The base case changes no setting, so it is described from the scenarios."""
        if case["case_name"] != BASE:
            return capitalized(plain(case["description"]))
        today, *proposals = self._run.scenarios
        return sentence(
            "cases.base",
            interferers=today.interferers.model_dump(mode="json"),
            rss_places=list(
                {each.class_a.rss_at for each in proposals if each.class_a.night_method == "rss"}
            ),
            floors_mv_m=sorted({each.rss.floor_mv_m for each in proposals} - {today.rss.floor_mv_m}),
        )

    def _with_primary_case_named(self, table: ResultSheet) -> ResultSheet:
        """Label the primary case's row with the term that a document's text uses for it."""
        title = case_title(self.primary_name)
        label = "Primary case" if self.primary_name == BASE else f"{title} (primary case)"
        return replace(
            table, cells=[[label if cell == title else cell for cell in row] for row in table.cells]
        )

    def with_case_descriptions(self, sheets: Sequence[ResultSheet]) -> list[ResultSheet]:
        """Return a table of what each case assumes, followed by `sheets`, or [] if there is nothing to compare."""
        if not sheets or len(self.names) == 1:
            return []
        columns: dict[str, ColumnSpec] = {
            "Case": lambda case: case_title(case["case_name"]),
            "Assumption": self._assumption,
        }
        descriptions = sheet("What each case assumes", self._rows, columns)
        return [self._with_primary_case_named(table) for table in (descriptions, *sheets)]
