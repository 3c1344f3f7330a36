"""What a state's residents would gain and lose, from stations in any state. Each person is counted once."""

from am_study import Row
from exhibits.group.members import Group
from exhibits.station.first_table import count_cell
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import PERIODS, WHEN

GAINING = "people_gaining"
LOSING = "people_losing"
_LABELS = {
    GAINING: "Gain primary service from an AM station",
    LOSING: "Lose primary service from an AM station",
    "first_service_gained": "Gain their first AM or FM service",
    "only_service_lost": "Lose their only AM or FM service",
}
_TOTALS = f"""SELECT scenario, period, {", ".join(f"sum({column})::BIGINT AS {column}" for column in _LABELS)}
    FROM answers.county_changes WHERE state = upper(?) GROUP BY ALL HAVING sum(population) > 0"""
_NIGHT_BY_CASE = """FROM scenario_options JOIN option_totals USING (period, option)
    WHERE period = 'night' AND level = 'state' AND state = upper(?) AND scenario = ?"""


class Residents:
    """The figures for a whole state. They are empty for any other group, and for a state without population data."""

    def __init__(self, group: Group) -> None:
        self._group = group
        state = group.scope.state if group.scope.is_area else None
        rows = group.run.rows(_TOTALS, state) if state else []
        self._totals = {(row["scenario"], row["period"]): row for row in rows}
        by_case = group.run.rows(_NIGHT_BY_CASE, state, group.scenario) if rows else []
        self.night_by_case: dict[str, Row] = {row["case_name"]: row for row in by_case}

    def _value(self, scenario: str, period: str, column: str) -> int | None:
        return self._totals.get((scenario, period), {}).get(column)

    def summary(self) -> str:
        if not self._totals:
            return ""
        group = self._group
        periods = [
            {
                "when": WHEN[period],
                "gain": self._value(group.scenario, period, GAINING),
                "loss": self._value(group.scenario, period, LOSING),
            }
            for period in PERIODS
            if (group.scenario, period) in self._totals
        ]
        return sentence(
            "group.residents",
            state=group.state_name,
            under=group.under,
            periods=periods,
            has_single_towers=bool(group.run.rows("FROM unknown_arrays LIMIT 1")),
        )

    def sheet(self) -> ResultSheet:
        group = self._group
        cells: list[list[Cell]] = []
        caveats = set()
        for period in PERIODS:
            for column, label in _LABELS.items():
                values = [self._value(name, period, column) for name in group.proposals]
                if any(values):
                    cells.append([f"{label} {WHEN[period]}", *map(count_cell, values)])
                    caveats |= {"fm_contours"} if "FM" in label else set()
                    caveats |= {period} & {"critical_hours"}
        return ResultSheet(
            f"Residents of {group.state_name} who would gain or lose service, each counted once",
            ("People who would", *map(group.words.title, group.proposals)),
            cells,
            caveat_names=tuple(sorted(caveats)),
        )
