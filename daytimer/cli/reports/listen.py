"""What `daytimer listen` prints."""

from collections.abc import Iterator, Sequence

from am_study import Row, Run
from am_study.console import printable
from daytimer.cli.reports.text_table import fitted_table, prose
from exhibits.text.cases import case_title
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.directory import Directory
from exhibits.text.listening import DEFAULT_GRADE_DB, GRADES_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.spread import BASE
from exhibits.text.wording import WHEN, capitalized, figure, grouped, percent, power_words, sentences

# A signal that is heard less often than this, even at the loosest grade, is reported in a sentence and left
# out of the table.
_LEAST_SHARE = 0.01


def _range_lines(rows: Sequence[Row]) -> list[list[str]]:
    ends = {
        end: [percent(row[f"share_20_db_{end}"]) if row["power_w"] else "-" for row in rows]
        for end in ("lowest", "highest")
    }
    return (
        []
        if ends["lowest"] == ends["highest"]
        else [[f"    {end} case", *shares] for end, shares in ends.items()]
    )


class _ListenReport:
    def __init__(self, run: Run, heard: Sequence[Row]) -> None:
        self._first, self._words = heard[0], RunWords(run)
        self._directory = Directory(run, (self._first["latitude"], self._first["longitude"]))
        self._signals = grouped(heard, lambda row: (row["period"], row["service"]))

    def heading(self) -> str:
        at = self._first
        where = at["town"] or f"{at['latitude']:g}, {at['longitude']:g}"
        return sentence("listen.heading", at=at, khz=str(at["frequency_khz"]), where=where)

    def _main_cause(self, row: Row) -> str:
        """Name the noise or the station that most often prevents reception, unless reception is nearly constant."""
        spoiled_by = row["spoiled_by"] if row["share_20_db"] <= 1 - _LEAST_SHARE else None
        other = None
        if spoiled_by == "interference":
            other = self._directory.neighbor(row["interferer_facility_id"], row["facility_id"], row["period"])
            other = other._replace(power_w=row["interferer_power_w"])
        return sentence("listen.spoiler", spoiled_by=spoiled_by, other=other)

    def _main_causes(self, rows: Sequence[Row]) -> Iterator[str]:
        on_air = [row for row in rows if row["power_w"]]
        for text, alike in grouped(on_air, self._main_cause).items():
            names = [row["scenario"] for row in alike]
            yield capitalized(
                f"{text}." if len(alike) == len(on_air) else f"{self._words.under(names, 'and')}, {text}."
            )

    def answer(self, period: str) -> str:
        """Describe one period's reception of whichever signal, groundwave or skywave, is heard more often."""
        signals = [rows for (when, _), rows in self._signals.items() if when == period]
        facts = {"call": self._first["call_sign"], "when": WHEN[period]}
        if not any(row["power_w"] for rows in signals for row in rows):
            return sentence("listen.answer", is_on=False, **facts)
        rows = max(
            signals, key=lambda each: sum(row["share_14_db"] + row["field_mv_m"] * 1e-9 for row in each)
        )
        today, *after = rows
        is_heard = any(row["share_14_db"] >= _LEAST_SHARE for row in rows)
        is_too_weak = not is_heard and all(row["share_20_db_in_noise_alone"] < _LEAST_SHARE for row in rows)
        # The sentence names only the proposals that change the share the most. The table has the others.
        changes = grouped((row for row in after if row["power_w"]), lambda row: percent(row["share_20_db"]))
        if today["power_w"]:
            changes.pop(percent(today["share_20_db"]), None)
        share = max(
            changes, key=lambda text: abs(changes[text][0]["share_20_db"] - today["share_20_db"]), default=""
        )
        whose = f"{facts['call']}'s {today['service']}"
        text = sentence(
            "listen.answer",
            is_on=True,
            is_heard=is_heard,
            is_too_weak=is_too_weak,
            whose=f"{whose}, as one tower," if today["as_one_tower"] else whose,
            today=today,
            after=share,
            under=share and self._words.under([row["scenario"] for row in changes[share]]),
            has_proposals=bool(after),
            **facts,
        )
        return text if is_too_weak else sentences(text, *self._main_causes(rows), self._range(rows))

    def _range(self, rows: Sequence[Row]) -> str:
        first = next(row for row in rows if row["power_w"])
        low, high = (percent(first[f"share_20_db_{end}"]) for end in ("lowest", "highest"))
        return (
            sentence("listen.range", under=self._words.under([first["scenario"]]), low=low, high=high)
            if low != high
            else ""
        )

    def table(self, width: int) -> str:
        lines = []
        for (period, service), rows in self._signals.items():
            if any(max(row["share_14_db"], row["share_20_db_highest"]) >= _LEAST_SHARE for row in rows):
                lines.append(
                    [
                        f"{period.capitalize()} {service}, mV/m",
                        *(figure(row["field_mv_m"]) if row["power_w"] else "off" for row in rows),
                    ]
                )
                if len({row["power_w"] for row in rows}) > 1:
                    lines.append(
                        [
                            "  from a power of",
                            *(power_words(row["power_w"]) if row["power_w"] else "-" for row in rows),
                        ]
                    )
                for grade_db in GRADES_DB:
                    shares = (percent(row[f"share_{grade_db}_db"]) if row["power_w"] else "-" for row in rows)
                    lines.append([f"  hours at {grade_db} dB", *shares])
                    if grade_db == DEFAULT_GRADE_DB:
                        lines += _range_lines(rows)
        scenarios = [row["scenario"] for row in next(iter(self._signals.values()))]
        return fitted_table(["", *map(self._words.title, scenarios)], lines, width) if lines else ""

    def assumptions(self) -> str:
        case = self._first["case_name"]
        case_words = "the base case" if case == BASE else f'the case "{case_title(case)}"'
        caveats = Caveats(self._words)
        is_one_tower = any(rows[0]["as_one_tower"] for rows in self._signals.values())
        caveats.of(
            ResultSheet(
                "", (), [], [self._first], ("prediction", "patterns") if is_one_tower else ("prediction",)
            )
        )
        notes = caveats.in_full()
        return sentences(
            f"{HEADING}:", *notes, sentence("listen.reading", case=case_words), self._words.baseline_warning
        )


def listen_report(run: Run, heard: Sequence[Row], width: int) -> str:
    """Report the rows that `daytimer.listen` returned."""
    report = _ListenReport(run, heard)
    parts = [
        prose([report.heading()], width),
        prose([report.answer("night"), report.answer("day")], width),
        report.table(width),
        prose([report.assumptions()], width),
    ]
    return printable("\n\n".join(filter(None, parts)))
