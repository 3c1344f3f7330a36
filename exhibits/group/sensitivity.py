"""How a group's nighttime totals depend on the assumptions: a sentence for each conclusion, and one table."""

from collections.abc import Mapping

from exhibits.group.members import GAINS_POWER, Group
from exhibits.group.residents import GAINING, LOSING, Residents
from exhibits.station.first_table import count_cell
from exhibits.station.measures import GAINED, LOST, SKYWAVE_LOST
from exhibits.text.cases import case_title, condition
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import sentences

_MAX_CASES_NAMED = 2
_HEADINGS = {
    GAINS_POWER: "Stations that gain power",
    GAINED: "Listeners gained",
    LOST: "Listeners lost",
    SKYWAVE_LOST: "Skywave listeners lost",
    GAINING: "Residents who gain service",
    LOSING: "Residents who lose service",
}


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


class Sensitivity:
    """The nighttime totals in each case, for the stations with known antennas and for a state's residents."""

    def __init__(self, group: Group, residents: Residents) -> None:
        self._group = group
        self._cases = group.results.cases
        stations = [member.measures.night_cases.get(group.scenario, {}) for member in group.known("night")]
        self._totals: dict[str, dict[str, float]] = {}
        if all(any(case in rows for rows in stations) for case in self._cases.names):
            for column in (GAINS_POWER, GAINED, LOST, SKYWAVE_LOST):
                self._totals[column] = {
                    case: sum(rows[case][column] or 0 for rows in stations if case in rows)
                    for case in self._cases.names
                }
        if set(self._cases.names) <= set(residents.night_by_case):
            for column in (GAINING, LOSING):
                self._totals[column] = {
                    case: residents.night_by_case[case][column] for case in self._cases.names
                }

    def _conclusion(self, template: str, net_by_case: Mapping[str, float]) -> str:
        """Say whether a net gain or loss holds in every case, or else name the cases that change it most."""
        net = net_by_case[self._cases.primary_name]
        reversing = [case for case, value in net_by_case.items() if _sign(value) != _sign(net)]
        reversing.sort(key=lambda case: -abs(net_by_case[case] - net))
        exceptions = [
            {"net": net_by_case[case], "condition": condition(self._group.run, case)}
            for case in reversing[:_MAX_CASES_NAMED]
        ]
        if not net and not exceptions:
            return ""
        subject = sentence(
            template,
            state=self._group.state_name,
            has_single_towers=bool(self._group.single_towers("night")),
        )
        return sentence(
            "group.uncertainty",
            subject=subject,
            net=net,
            exceptions=exceptions,
            more=len(reversing) - len(exceptions),
        )

    def summary(self) -> str:
        if len(self._cases.names) == 1:
            return ""
        return sentences(
            *(
                self._conclusion(
                    template,
                    {case: self._totals.get(gain, {}).get(case, 0) - lost for case, lost in losses.items()},
                )
                for template, gain, loss in (
                    ("group.net_residents", GAINING, LOSING),
                    ("group.net_listeners", GAINED, LOST),
                    ("group.net_skywave", "", SKYWAVE_LOST),
                )
                if (losses := self._totals.get(loss))
            )
        )

    def sheets(self) -> list[ResultSheet]:
        """Return what each case assumes and the table of totals, or [] if no total differs between cases."""
        if all(len(set(by_case.values())) == 1 for by_case in self._totals.values()):
            return []
        shown = {column: by_case for column, by_case in self._totals.items() if any(by_case.values())}
        cells: list[list[Cell]] = [
            [
                case_title(case),
                *(
                    by_case[case] if column == GAINS_POWER and by_case[case] else count_cell(by_case[case])
                    for column, by_case in shown.items()
                ),
            ]
            for case in self._cases.names
        ]
        title = sentence(
            "group.cases_title",
            under=self._group.under,
            has_single_towers=bool(self._group.single_towers("night")),
            has_residents=GAINING in shown or LOSING in shown,
        )
        header = ("Case", *map(_HEADINGS.__getitem__, shown))
        return self._cases.with_case_descriptions([ResultSheet(title, header, cells, self._cases.caveats)])
