"""What `daytimer listen` prints."""

from collections.abc import Iterator, Sequence

from am_engine import Case
from am_study import Row, Run
from am_study.console import printable
from daytimer.cli.reports.text_table import fitted_table, prose
from exhibits.text.cases import case_title, short_clause
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.directory import Directory
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.spread import BASE
from exhibits.text.wording import WHEN, figure, grouped, percent, power_words, sentences

# A share of the hours, or a difference between two shares, that is smaller than this is not reported.
_LEAST_SHARE = 0.01
# The two alternatives of 2018 replaced this proposal, so it comes after them.
_REPLACED_PROPOSAL = "fnprm_2015"
_PERIODS = {"night": "Nighttime", "day": "Daytime"}
_GRADES = {
    "share_20_db": "Hours clear (20 dB)",
    "share_14_db": "Hours usable (14 dB)",
    "share_26_db": "Hours at 26 dB",
}
# One signal's rows, such as those of the nighttime skywave. There is one for each scenario, and today's is first.
Signal = Sequence[Row]


def _is_heard(signal: Signal) -> bool:
    return any(row["share_14_db"] >= _LEAST_SHARE for row in signal)


def _clear_share(row: Row) -> str | None:
    return percent(row["share_20_db"]) if row["power_w"] else None


def _assumption(case: Case) -> str:
    if case.name == BASE:
        return "the base case is used"
    return short_clause(case.description, f'the case "{case_title(case.name)}" is used')


class _ListenReport:
    def __init__(self, run: Run, heard: Sequence[Row], case: Case) -> None:
        self._run = run
        self._case = case
        self._words = RunWords(run)
        self._first = heard[0]
        self._directory = Directory(run, (self._first["latitude"], self._first["longitude"]))
        in_order = sorted(heard, key=lambda row: row["scenario"] == _REPLACED_PROPOSAL)
        self._signals = grouped(in_order, lambda row: (row["period"], row["service"]))

    def _best_signal(self, period: str) -> Signal:
        """Return whichever of the groundwave and the skywave is heard more often, or else is stronger."""
        return max(
            (signal for (when, _), signal in self._signals.items() if when == period),
            key=lambda signal: [sum(row[name] for row in signal) for name in ("share_14_db", "field_mv_m")],
            default=[],
        )

    def _where(self) -> str:
        at = self._first
        if at["town"]:
            town, state = at["town"].rsplit(", ", 1)
            return f"in {town}, {self._words.place.state(state)},"
        return (
            f"in ZIP code {at['zip_code']}"
            if at["zip_code"]
            else f"at {at['latitude']:g}, {at['longitude']:g}"
        )

    def _under(self, rows: Sequence[Row]) -> str:
        return self._words.under([row["scenario"] for row in rows], "and") if rows else ""

    def _obstacles(self, signal: Signal) -> Iterator[str]:
        """Name the main obstacle in each scenario in which reception is not nearly constant."""
        on_air = [row for row in signal if row["power_w"]]
        impaired = [row for row in on_air if row["share_20_db"] <= 1 - _LEAST_SHARE]
        for facility_id, rows in grouped(impaired, lambda row: row["interferer_facility_id"]).items():
            other = None
            if facility_id is not None:
                other = self._directory.neighbor(facility_id, rows[0]["facility_id"], rows[0]["period"])
                # Its power is left out if it differs between the scenarios that the sentence covers.
                powers_w = {row["interferer_power_w"] for row in rows}
                other = other._replace(power_w=powers_w.pop() if len(powers_w) == 1 else None)
            yield sentence(
                "listen.obstacle",
                under=self._under(rows) if len(rows) < len(on_air) else "",
                is_today=rows[0] is signal[0],
                other=other,
            )

    def answer(self, period: str) -> str:
        signal = self._best_signal(period)
        facts = {"call": self._first["call_sign"], "when": WHEN[period], "where": self._where()}
        on_air = [row for row in signal if row["power_w"]]
        if not on_air:
            return sentence("listen.off_the_air", under=self._under(signal[1:]), **facts)
        today, *proposals = signal
        if _is_heard(signal):
            by_share = grouped(proposals, _clear_share)
            unchanged = self._under(by_share.pop(_clear_share(today), []))
            shares = [(share or "none", self._under(rows)) for share, rows in by_share.items()]
            return sentences(
                sentence("listen.today", today=today, **facts),
                sentence("listen.proposed", today=today, shares=shares, unchanged=unchanged, **facts),
                *self._obstacles(signal),
            )
        is_too_weak = all(row["share_20_db_in_noise_alone"] < _LEAST_SHARE for row in signal)
        return sentences(
            "" if today["power_w"] else sentence("listen.today", today=today, **facts),
            sentence(
                "listen.not_heard",
                as_one_tower=today["as_one_tower"],
                is_on_today=bool(today["power_w"]),
                under=self._under(on_air),
                **facts,
            ),
            *([sentence("listen.too_weak")] if is_too_weak else self._obstacles(signal)),
        )

    def _table(self, signal: Signal, width: int) -> str:
        lines = [
            ["Power", *(power_words(row["power_w"]) if row["power_w"] else "off" for row in signal)],
            ["Field (mV/m)", *(figure(row["field_mv_m"]) if row["power_w"] else "-" for row in signal)],
        ]
        for column, label in _GRADES.items():
            lines.append([label, *(percent(row[column]) if row["power_w"] else "-" for row in signal)])
        title = f"{_PERIODS[signal[0]['period']]} {signal[0]['service']}"
        return fitted_table([title, *(self._words.title(row["scenario"]) for row in signal)], lines, width)

    def tables(self, width: int) -> list[str]:
        """Return a table for each period's better signal, and for the other one if it is ever heard clearly."""
        return [
            self._table(signal, width)
            for (period, _), signal in self._signals.items()
            if _is_heard(signal)
            and (
                signal is self._best_signal(period)
                or any(row["share_20_db"] >= _LEAST_SHARE for row in signal)
            )
        ]

    def uncertainty(self) -> str:
        """Name the assumption that changes a nighttime figure the most. The cases do not affect the daytime."""
        signal = self._best_signal("night")
        if {case.name for case in self._run.cases} == {self._case.name} or not signal:
            return ""

        def difference(row: Row, end: str) -> float:
            return abs(float(row[f"share_20_db_{end}"] - row["share_20_db"]))

        ends = [(row, end) for row in signal for end in ("lowest", "highest")]
        row, end = max(ends, key=lambda pair: difference(*pair))
        if difference(row, end) <= _LEAST_SHARE:
            return sentence("listen.certain") if _is_heard(signal) else ""
        return sentence(
            "listen.uncertain",
            assumption=_assumption(self._run.case(row[f"{end}_case_name"])),
            call=row["call_sign"],
            under=self._under([row]),
            share=row["share_20_db"],
            other_share=row[f"share_20_db_{end}"],
        )

    def assumptions(self) -> list[str]:
        is_one_tower = any(signal[0]["as_one_tower"] for signal in self._signals.values())
        names = ("prediction", "patterns") if is_one_tower else ("prediction",)
        caveats = Caveats(self._words)
        caveats.add_from(ResultSheet("", (), [], [self._first], names))
        assumption = "" if self._case.name == BASE else _assumption(self._case)
        site = sentence(
            "listen.site", at=self._first, khz=str(self._first["frequency_khz"]), assumption=assumption
        )
        return [HEADING, site, *caveats.in_full(), self._words.baseline_warning]


def listen_report(run: Run, heard: Sequence[Row], case: Case, width: int) -> str:
    """Report the rows that `daytimer.listen` returned for a case."""
    report = _ListenReport(run, heard, case)
    parts = [
        *(prose([report.answer(period)], width) for period in _PERIODS),
        *report.tables(width),
        prose([report.uncertainty()], width),
        prose(report.assumptions(), width),
    ]
    return printable("\n\n".join(filter(None, parts)))
