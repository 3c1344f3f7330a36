"""The stations that cause a Class A station's losses under one proposal. An exhibit can add this for several stations."""

from functools import cached_property

from am_study import Row, Station
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.losses import causes_of
from exhibits.station.measures import LOST, StationMeasures
from exhibits.station.tables import StationTables, period_name
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import formatted_number, people_cell
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import WHEN

_MAX_NAMED = 3
_MAX_SKYWAVE_ROWS = 10
_MAX_ROWS_PER_PERIOD = 5
# A station is named in the summary, or listed in the table, only if it adds this share of the strongest added signal.
_MIN_NAMED_SHARE = 0.25
_MIN_LISTED_SHARE = 0.05


class Causes:
    """Names the stations behind one station's skywave loss and its losses of primary service."""

    def __init__(self, tables: StationTables, station: Station, scenario: str) -> None:
        self._tables = tables
        self._station = station
        self._scenario = scenario
        self._measures = StationMeasures(tables, station, scenario)
        self._under = tables.words.under([scenario])

    def _described(self, period: str, powers_w: dict[int, float]) -> list[Row]:
        """Return a row for each interferer, in the order of `powers_w`, which holds their new powers by facility ID."""
        run = self._tables.run
        stations = {each.facility_id: each for each in run.stations("facility_id IN ?", list(powers_w))}
        query = "SELECT facility_id FROM unknown_arrays WHERE period = ?"
        single_towers = {row["facility_id"] for row in run.rows(query, period)}
        rows = []
        for facility_id, power_w in powers_w.items():
            other = stations[facility_id]
            licensed_w = other.licensed_w(period) or (other.day_w if period == "critical_hours" else None)
            rows.append(
                vars(other)
                | {
                    "period": period,
                    "place": self._tables.words.place(other),
                    "licensed_w": licensed_w,
                    "power_w": power_w,
                    "is_single_tower": facility_id in single_towers,
                }
            )
        return rows

    @cached_property
    def skywave_sources(self) -> list[Row]:
        """The stations that add interference where skywave listeners are lost, strongest first."""
        if not self._measures.has_skywave_loss(self._scenario):
            return []
        interferers = self._tables.run.new_interferers(self._station, self._scenario)
        if not interferers:
            return []
        rows = self._described("night", {each.facility_id: each.power_w for each in interferers})
        return [
            row | {"added_field_uv_m": 1000 * each.added_field_mv_m}
            for row, each in zip(rows, interferers, strict=True)
        ]

    def groundwave_sources(self, period: str) -> list[Row]:
        """Return the stations to which a loss of primary service is attributed, largest first."""
        causes = causes_of(self._tables, period, self._scenario)
        if not causes:
            return []
        rows = self._described(
            period, {row["interferer_facility_id"]: row["interferer_power_w"] for row in causes}
        )
        return [row | {"people": cause["population_lost"]} for row, cause in zip(rows, causes, strict=True)]

    def strongest_sources(self, min_share: float = _MIN_LISTED_SHARE) -> list[Row]:
        sources = self.skywave_sources[:_MAX_SKYWAVE_ROWS]
        return [
            row for row in sources if row["added_field_uv_m"] >= min_share * sources[0]["added_field_uv_m"]
        ]

    def skywave_sentence(self) -> str:
        """Name the strongest new interferers. A station of unknown pattern is named only if there is no other."""
        sources = self.strongest_sources(_MIN_NAMED_SHARE)
        named = ([row for row in sources if not row["is_single_tower"]] or sources)[:_MAX_NAMED]
        if not named:
            return ""
        return sentence(
            "class_a.skywave_sources",
            stations=named,
            skips_single_towers=named != sources[: len(named)],
            are_single_towers=named[0]["is_single_tower"],
        )

    @staticmethod
    def _sheet(
        title: str, rows: list[Row], first: dict[str, ColumnSpec], last: dict[str, ColumnSpec]
    ) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "Station": "call_sign",
            "Community": "place",
            "Frequency (kHz)": lambda row: formatted_number(row["frequency_khz"], str(row["frequency_khz"])),
            "Power today (W)": lambda row: (
                row["licensed_w"]
                or formatted_number(0, "daytime only" if row["period"] == "night" else "none")
            ),
            "New power (W)": lambda row: without_cases(row["power_w"], "W").cell(),
        }
        if not any(row["is_single_tower"] for row in rows):
            return sheet(title, rows, first | columns | last)
        columns = first | columns | last | {"Directional, pattern unknown": "is_single_tower"}
        return sheet(title, rows, columns).with_caveats("patterns")

    def _add_skywave(self, document: Document) -> None:
        sources = self.skywave_sources
        if not sources:
            return
        call = self._station.call_sign
        key = f"skywave-sources-{self._station.facility_id}"
        shown = self.strongest_sources()
        document.write(
            "class_a.skywave_causes",
            call=call,
            under=self._under,
            co_channel=sum(row["frequency_khz"] == self._station.frequency_khz for row in sources),
            adjacent=sum(row["frequency_khz"] != self._station.frequency_khz for row in sources),
            khz=str(self._station.frequency_khz),
            table=reference(key),
            is_all=shown == sources,
        )
        title = f"New interference to {call}'s skywave {self._under}"
        field: dict[str, ColumnSpec] = {"Average added signal (µV/m)": "added_field_uv_m"}
        note = sentence(
            "note.skywave_sources",
            has_adjacent=any(row["frequency_khz"] != self._station.frequency_khz for row in shown),
            counted_in_full=[
                row["call_sign"]
                for row in shown
                if row["is_single_tower"] and row["licensed_w"] and self._measures.omits_unknown_interferers
            ],
        )
        document.table(self._sheet(title, shown, {}, field), note, key)
        if shown != sources:
            document.to_workbook(self._sheet(f"{title}, every station", sources, {}, field))

    def _add_groundwave(self, document: Document) -> None:
        by_period = {
            period: rows
            for period in self._measures.loss_periods(self._scenario)
            if (rows := self.groundwave_sources(period))
        }
        if not by_period:
            return
        call = self._station.call_sign
        key = f"groundwave-sources-{self._station.facility_id}"
        every_row = [row for rows in by_period.values() for row in rows]
        shown = [row for rows in by_period.values() for row in rows[:_MAX_ROWS_PER_PERIOD]]
        losses = [
            {
                "when": WHEN[period],
                "people": self._measures.figure(period, LOST, self._scenario),
                "stations": len(rows),
                "largest": rows[0],
                "single_tower_people": sum(row["people"] for row in rows if row["is_single_tower"]),
                "known_people": sum(row["people"] for row in rows if not row["is_single_tower"]),
            }
            for period, rows in by_period.items()
        ]
        document.write(
            "class_a.groundwave_causes",
            call=call,
            losses=losses,
            table=reference(key),
            is_all=shown == every_row,
        )
        title = f"Causes of {call}'s loss of primary service {self._under}"
        first: dict[str, ColumnSpec] = {"Period": period_name}
        last: dict[str, ColumnSpec] = {"People who lose service": lambda row: people_cell(row["people"])}
        document.table(self._sheet(title, shown, first, last), sentence("note.blame"), key)
        if shown != every_row:
            document.to_workbook(self._sheet(f"{title}, every station", every_row, first, last))

    def add_to(self, document: Document) -> None:
        """Add the paragraphs and tables, without a heading. Nothing is added for a station that loses nothing."""
        has_loss = self._measures.has_skywave_loss(self._scenario) or self._measures.loss_periods(
            self._scenario
        )
        if has_loss and self._measures.omits_unknown_interferers:
            document.caveats.add(["patterns", "unknown_interferers"])
        self._add_skywave(document)
        self._add_groundwave(document)
