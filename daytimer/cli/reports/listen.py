"""What `daytimer listen` prints."""

from collections.abc import Iterator, Sequence

from daytimer.cli.reports.text_table import fitted_table, prose
from exhibits.text.cases import BASE
from exhibits.text.directory import Directory
from exhibits.text.listening import GRADES, GRADES_DB, PREDICTION, USUAL_GRADE_DB, percent
from exhibits.text.run_words import RunWords
from exhibits.text.wording import (
    ONE_TOWER,
    WHEN,
    capitalised,
    figure,
    grouped,
    listed,
    power_words,
    sentences,
)
from flows.steps.console import printable
from warehouse.earlier import methods_warning
from warehouse.store import Connection, Row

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
    def __init__(self, connection: Connection, heard: Sequence[Row]) -> None:
        self._first, self._words = heard[0], RunWords.of(connection)
        self._directory = Directory(connection, (self._first["latitude"], self._first["longitude"]))
        self._signals = grouped(heard, lambda row: (row["period"], row["service"]))

    def heading(self) -> str:
        at = self._first
        where = at["town"] or f"{at['latitude']:g}, {at['longitude']:g}"
        how = f"{figure(at['distance_km'])} km away, {at['setting']} noise"
        return f"{at['call_sign']}, {at['frequency_khz']} kHz, heard at {where}: {how}"

    def _spoiler(self, row: Row) -> str:
        if row["share_20_db"] > 1 - _LEAST_SHARE:
            return "nothing spoils it"
        if row["spoiled_by"] == "noise":
            return "noise spoils it"
        other = self._directory.neighbour(row["interferer_facility_id"], row["facility_id"], row["period"])
        return f"other stations spoil it, above all {other._replace(power_w=row['interferer_power_w'])}"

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
        call, when = self._first["call_sign"], WHEN[period]
        if not any(row["power_w"] for found in signals for row in found):
            return f"{call} is off the air {when} under every scenario."
        found = max(
            signals, key=lambda rows: sum(row["share_14_db"] + row["field_mv_m"] * 1e-9 for row in rows)
        )
        today, *after = found
        whose = f"{call}'s {today['service']}" + (f", with {ONE_TOWER}," if today["as_one_tower"] else "")
        if all(row["share_14_db"] < _LEAST_SHARE for row in found):
            said = f"{capitalised(when)} {whose} is hardly ever heard here, under any scenario"
            if all(row["share_20_db_in_noise_alone"] < _LEAST_SHARE for row in found):
                return f"{said}: it is too weak for the noise alone."
            return sentences(f"{said}.", *self._spoilers(found), self._range(found))
        changes = grouped((row for row in after if row["power_w"]), lambda row: percent(row["share_20_db"]))
        now, unit = percent(today["share_20_db"]), "" if today["power_w"] else " of the hours"
        if today["power_w"]:
            changes.pop(now, None)
        then = listed(
            [
                f"{share}{unit} {self._words.under([row['scenario'] for row in rows])}"
                for share, rows in changes.items()
            ]
        )
        if today["power_w"]:
            said = f"{capitalised(when)} {whose} is heard here at 20 dB in {now} of the hours today"
            said += f", and would be in {then}." if then else ", and under every proposal." if after else "."
        else:
            said = f"{call} is off the air {when} today. {whose} would be heard here at 20 dB in {then}."
        return sentences(said, *self._spoilers(found), self._range(found))

    def _range(self, found: Sequence[Row]) -> str:
        first = next(row for row in found if row["power_w"])
        low, high = (percent(first[f"share_20_db_{end}"]) for end in ("lowest", "highest"))
        if low == high:
            return ""
        return f"Other readings of the rules put the share {self._words.under([first['scenario']])} at {low} to {high}."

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
        reading = "the base case" if case == BASE else f"the case {case}"
        caveats = dict.fromkeys((self._first["caveat"] or "").split("; "))
        return sentences(
            "What this rests on:",
            PREDICTION,
            GRADES,
            f"Every gainer is on the air, and interferers count as in {reading};",
            "--case gives another reading.",
            self._words.baseline_warning,
            *(f"{capitalised(each)}." for each in caveats if each),
        )


def listen_report(connection: Connection, heard: Sequence[Row], width: int) -> str:
    """From the rows of `daytimer.listen`."""
    report = _Report(connection, heard)
    parts = [
        prose([report.heading()], width),
        prose([methods_warning(connection), report.answer("night"), report.answer("day")], width),
        report.table(width),
        prose([report.rests_on()], width),
    ]
    return printable("\n\n".join(filter(None, parts)))
