"""What `daytimer listen` prints."""

from collections.abc import Iterator, Sequence

from am_study import Row, Run
from am_study.console import printable
from daytimer.cli.reports.text_table import fitted_table, prose
from exhibits.text.cases import case_title
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.directory import Directory
from exhibits.text.listening import GRADES_DB, USUAL_GRADE_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet
from exhibits.text.spread import BASE
from exhibits.text.wording import WHEN, capitalised, figure, grouped, percent, power_words, sentences

# A signal that is heard less often than this, even at the loosest grade, gets a line and no table.
_LEAST_SHARE = 0.01


def _range_lines(found: Sequence[Row]) -> list[list[str]]:
    ends = {
        end: [percent(row[f"share_20_db_{end}"]) if row["power_w"] else "-" for row in found]
        for end in ("lowest", "highest")
    }
    return (
        []
        if ends["lowest"] == ends["highest"]
        else [[f"    {end} case", *shares] for end, shares in ends.items()]
    )


class _Report:
    def __init__(self, run: Run, heard: Sequence[Row]) -> None:
        self._first, self._words = heard[0], RunWords(run)
        self._directory = Directory(run, (self._first["latitude"], self._first["longitude"]))
        self._signals = grouped(heard, lambda row: (row["period"], row["service"]))

    def heading(self) -> str:
        at = self._first
        where = at["town"] or f"{at['latitude']:g}, {at['longitude']:g}"
        return sentence("listen.heading", at=at, khz=str(at["frequency_khz"]), where=where)

    def _spoiler(self, row: Row) -> str:
        spoiled_by, other = row["share_20_db"] <= 1 - _LEAST_SHARE and row["spoiled_by"], None
        if spoiled_by == "interference":
            other = self._directory.neighbour(
                row["interferer_facility_id"], row["facility_id"], row["period"]
            )
            other = other._replace(power_w=row["interferer_power_w"])
        return sentence("listen.spoiler", spoiled_by=spoiled_by, other=other)

    def _spoilers(self, found: Sequence[Row]) -> Iterator[str]:
        on_air = [row for row in found if row["power_w"]]
        for text, alike in grouped(on_air, self._spoiler).items():
            names = [row["scenario"] for row in alike]
            yield capitalised(
                f"{text}." if len(alike) == len(on_air) else f"{self._words.under(names, 'and')}, {text}."
            )

    def answer(self, period: str) -> str:
        """Of the signal that is heard more often."""
        signals = [found for (when, _), found in self._signals.items() if when == period]
        facts = {"call": self._first["call_sign"], "when": WHEN[period]}
        if not any(row["power_w"] for found in signals for row in found):
            return sentence("listen.answer", is_on=False, **facts)
        found = max(
            signals, key=lambda rows: sum(row["share_14_db"] + row["field_mv_m"] * 1e-9 for row in rows)
        )
        today, *after = found
        is_heard = any(row["share_14_db"] >= _LEAST_SHARE for row in found)
        is_too_weak = not is_heard and all(row["share_20_db_in_noise_alone"] < _LEAST_SHARE for row in found)
        # The proposals that move it farthest. The table has the others.
        changes = grouped((row for row in after if row["power_w"]), lambda row: percent(row["share_20_db"]))
        if today["power_w"]:
            changes.pop(percent(today["share_20_db"]), None)
        share = max(
            changes, key=lambda text: abs(changes[text][0]["share_20_db"] - today["share_20_db"]), default=""
        )
        whose = f"{facts['call']}'s {today['service']}"
        said = sentence(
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
        return said if is_too_weak else sentences(said, *self._spoilers(found), self._range(found))

    def _range(self, found: Sequence[Row]) -> str:
        first = next(row for row in found if row["power_w"])
        low, high = (percent(first[f"share_20_db_{end}"]) for end in ("lowest", "highest"))
        return (
            sentence("listen.range", under=self._words.under([first["scenario"]]), low=low, high=high)
            if low != high
            else ""
        )

    def table(self, width: int) -> str:
        lines = []
        for (period, service), found in self._signals.items():
            if any(max(row["share_14_db"], row["share_20_db_highest"]) >= _LEAST_SHARE for row in found):
                lines.append(
                    [
                        f"{period.capitalize()} {service}, mV/m",
                        *(figure(row["field_mv_m"]) if row["power_w"] else "off" for row in found),
                    ]
                )
                if len({row["power_w"] for row in found}) > 1:
                    lines.append(
                        [
                            "  from a power of",
                            *(power_words(row["power_w"]) if row["power_w"] else "-" for row in found),
                        ]
                    )
                for grade_db in GRADES_DB:
                    shares = (
                        percent(row[f"share_{grade_db}_db"]) if row["power_w"] else "-" for row in found
                    )
                    lines.append([f"  hours at {grade_db} dB", *shares])
                    if grade_db == USUAL_GRADE_DB:
                        lines += _range_lines(found)
        scenarios = [row["scenario"] for row in next(iter(self._signals.values()))]
        return fitted_table(["", *map(self._words.title, scenarios)], lines, width) if lines else ""

    def rests_on(self) -> str:
        case = self._first["case_name"]
        reading = "the base case" if case == BASE else f'the case "{case_title(case)}"'
        caveats = Caveats(self._words)
        is_one_tower = any(found[0]["as_one_tower"] for found in self._signals.values())
        caveats.of(
            Sheet("", (), [], [self._first], ("prediction", "patterns") if is_one_tower else ("prediction",))
        )
        said = (text for _, text in caveats.in_full())
        return sentences(
            f"{HEADING}:", *said, sentence("listen.reading", case=reading), self._words.baseline_warning
        )


def listen_report(run: Run, heard: Sequence[Row], width: int) -> str:
    """From the rows of `daytimer.listen`."""
    report = _Report(run, heard)
    parts = [
        prose([report.heading()], width),
        prose([report.answer("night"), report.answer("day")], width),
        report.table(width),
        prose([report.rests_on()], width),
    ]
    return printable("\n\n".join(filter(None, parts)))
