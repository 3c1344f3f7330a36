"""One station's results as small titled tables, for both the terminal and exhibits."""

import calendar
from collections.abc import Sequence
from functools import partial

from am_study import Row, Run
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.results import Results
from exhibits.text.outcomes import outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, people_cell
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, scenario_sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import (
    EXCLUSION_REASONS,
    PERIODS,
    capitalized,
    figure,
    grouped,
    sentences,
    single_tower_title,
)

BY_PERIOD = f"list_position({list(PERIODS)}, period)"
_MAX_CALL_SIGNS = 10


def local_hours(twilight: Row) -> str | None:
    return twilight["start_local"] and f"{twilight['start_local']:%H:%M}-{twilight['end_local']:%H:%M}"


def _margin_db(row: Row) -> FormattedNumber | None:
    margin_db = row["margin_db"]
    return None if margin_db is None else formatted_number(margin_db, f"{margin_db:.2f}")


def _with_suffix(text: str, suffix: str, applies: bool) -> str:
    return f"{text}{suffix}" if applies else text


def period_name(row: Row) -> str:
    """Return the period of a row, for the first column of a table."""
    period: str = row["period"]
    return capitalized(PERIODS.get(period, period))


def night_limit_sheet(limits: Sequence[Row], words: RunWords) -> ResultSheet:
    return scenario_sheet(
        "Nighttime limits, most restrictive first",
        limits,
        {
            "Protected station": partial(words.station, role="protected", period="night", described=set()),
            "Rule": lambda limit: _with_suffix(
                words.label(limit["rule"]), ", from inside the protected area", limit["inside_protected_area"]
            ),
            "Skywave curve": "skywave_curve",
            "Distance (km)": "distance_km",
            "Bearing (°)": "azimuth_deg",
            "Permissible radiation (mV/m)": "permitted_radiation_mv_m",
            "Power limit (W)": "limit_w",
            "Margin (dB)": _margin_db,
        },
    )


def day_limit_sheet(limits: Sequence[Row], words: RunWords) -> ResultSheet:
    described: set[int] = set()
    return scenario_sheet(
        "Daytime limits, most restrictive first",
        limits,
        {
            "Other station": lambda limit: (
                f"{words.station(limit, 'other', 'day', described)}, {limit['other_frequency_khz']} kHz"
            ),
            "Rule": lambda limit: _with_suffix(
                words.label(limit["rule"]), ", with an existing overlap", limit["existing_overlap"]
            ),
            "This station's contour (mV/m)": "own_contour_mv_m",
            "Other station's contour (mV/m)": "other_contour_mv_m",
            "Power limit (W)": "limit_w",
            **({"Margin (dB)": _margin_db} if limits and "margin_db" in limits[0] else {}),
        },
    )


class StationTables:
    """One station's tables, excluding sweep scenarios."""

    def __init__(self, run: Run, facility_id: int, results: Results | None = None) -> None:
        self._facility_id = facility_id
        self.results = results or Results(run, [facility_id])
        self.run = run
        self.words = self.results.words
        # The periods in which the station's array is modeled as a single tower.
        self.unknown_arrays = [row["period"] for row in self.select("unknown_arrays", order="period")]

    def select(
        self, source: str, where: str = "true", order: str = SCENARIO_ORDER, by: str = "facility_id"
    ) -> list[Row]:
        return self.results.select(self._facility_id, source, where, order, by)

    @property
    def has_population(self) -> bool:
        """Whether the run had population data for the station's state or territory. If not, its audience is unknown."""
        return not self.select("service_losses", "population_before IS NULL")

    def _title(self, title: str, period: str | None = None) -> str:
        return single_tower_title(title, self.unknown_arrays, period)

    def _set_by(self, period: str) -> ColumnSpec:
        return partial(self.words.set_by, period=period, described=set())

    def _with_gains(self, table: str, period: str) -> list[Row]:
        gains = f"(SELECT facility_id, scenario, gain_w, gains FROM power_gains WHERE period = '{period}')"
        return self.select(f"{table} LEFT JOIN {gains} USING (facility_id, scenario)")

    def facilities(self) -> ResultSheet:
        antennas = (
            "(SELECT facility_id, period, antenna_status, detail, source AS antenna_source FROM antennas)"
        )
        rows = self.select(
            f"operations LEFT JOIN {antennas} USING (facility_id, period)",
            order="period = 'critical_hours', period",
        )
        return sheet(
            "Licensed facilities",
            rows,
            {
                "Period": period_name,
                "Frequency (kHz)": lambda row: str(row["frequency_khz"]),
                "Power (W)": "power_w",
                "Antenna": lambda row: "directional" if row["directional"] else "nondirectional",
                "Coordinates (NAD83)": lambda row: f"{row['latitude']:.4f}, {row['longitude']:.4f}",
                "File number": "file_number",
                "Tower data": lambda row: (
                    ", ".join(filter(None, (row["antenna_source"], row["antenna_status"], row["detail"])))
                    or "none"
                ),
            },
        )

    def towers(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "Period": period_name,
            "Tower": "tower_number",
            "Height (°)": "height_deg",
            "Top loading (°)": "top_load_deg",
            "Field ratio": "field_ratio",
            "Phase (°)": "phase_deg",
            "Spacing (°)": "spacing_deg",
            "Orientation (°)": "orientation_deg",
            "Measured from previous tower": "from_previous_tower",
        }
        return sheet("Towers", self.select("towers", order="period, tower_number"), columns)

    def night(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "Calculated limit (W)": "permitted_w",
            "Increase (W)": "gain_w",
            "US limit (W)": "domestic_limit_w",
            "US Class A limit (W)": "class_a_limit_w",
            "Treaty limit (W)": "foreign_limit_w",
            "Limited by": self._set_by("night"),
        }
        return scenario_sheet(
            self._title("Nighttime power limits", "night"), self._with_gains("night_power", "night"), columns
        )

    def _tightest(self, table: str, count: int) -> list[Row]:
        """Return the `count` tightest limits in each scenario, plus its tightest treaty limit regardless of rank."""
        rows = self.select(table, order=f"{SCENARIO_ORDER}, rank")
        treaty_ranks = {
            row["scenario"]: row["rank"] for row in reversed(rows) if self.words.is_treaty(row["rule"])
        }
        return [
            row for row in rows if row["rank"] <= count or row["rank"] == treaty_ranks.get(row["scenario"])
        ]

    def night_limits(self, count: int) -> ResultSheet:
        return night_limit_sheet(self._tightest("night_limits", count), self.words)

    def day_limits(self, count: int) -> ResultSheet:
        return day_limit_sheet(self._tightest("day_limits", count), self.words)

    def rss(self, method: str, title: str, studied_id: int | None = None) -> ResultSheet:
        rows: list[Row] = [
            row
            | {
                "interferer": self.words.directory.neighbor(
                    row["interferer_facility_id"], row["facility_id"], "night"
                )
            }
            for row in self.select("rss_contributions", order="rank")
            if row["rss_method"] == method
        ]
        columns: dict[str, ColumnSpec] = {
            "Interfering station": lambda row: _with_suffix(
                row["interferer_call_sign"],
                " (the station being studied, so not counted)",
                row["interferer_facility_id"] == studied_id,
            ),
            "Community": lambda row: row["interferer"].place,
            "Frequency (kHz)": lambda row: str(row["interferer_frequency_khz"]),
            "Power (W)": lambda row: row["interferer"].power_w,
            **(
                {"Power counted (W)": "held_to_w"}
                if any(row["held_to_w"] is not None for row in rows)
                else {}
            ),
            "Distance (km)": lambda row: row["interferer"].distance_km,
            "Contribution (mV/m)": "contribution_mv_m",
            "Included": "included",
            "Reason for exclusion": lambda row: (
                "" if row["included"] else EXCLUSION_REASONS[row["left_out_reason"]]
            ),
        }
        return sheet(
            f"{title}: {figure(rows[0]['rss_mv_m'])} mV/m ({method})" if rows else title, rows, columns
        )

    def nif(self) -> ResultSheet:
        """Tabulate the nighttime interference-free level. The table is empty if the station was not studied."""
        methods = {
            "in_force": "Today's, with first-adjacent stations",
            "co_channel": "Proposed, with co-channel stations only",
        }
        rows = [
            row
            | {"method": label, "counted": row[f"nif_{name}_mv_m"], "left out": row[f"nif_{name}_low_mv_m"]}
            for row in self.select("station_nif", order="1")
            for name, label in methods.items()
        ]
        columns: dict[str, ColumnSpec] = {
            "RSS method, at 50% exclusion": "method",
            "With unknown patterns (mV/m)": "counted",
            "Without unknown patterns (mV/m)": "left out",
        }
        return sheet("Nighttime interference-free (NIF) level", rows, columns)

    def day(self) -> ResultSheet:
        rows = self._with_gains("day_power", "day")
        columns: dict[str, ColumnSpec] = {"Calculated limit (W)": "permitted_w", "Increase (W)": "gain_w"}
        # Omit these columns if they were not calculated, because a blank cell would suggest that there is no limit.
        if any(row["together_w"] for row in rows):
            columns |= {
                "If all increase at once (W)": "together_w",
                "US limit (W)": "domestic_limit_w",
                "Treaty limit (W)": "foreign_limit_w",
            }
            # Without population data, a blank here would also suggest that there is no limit.
            if self.has_population:
                columns["Blanketing limit (W)"] = "blanketing_limit_w"
        return scenario_sheet(
            self._title("Daytime power limits", "day"), rows, columns | {"Limited by": self._set_by("day")}
        )

    def day_note(self) -> str:
        rows = self.day().source_rows
        without_narba_w = {
            row["scenario"]: row["without_narba_w"]
            for row in rows
            if (row["without_narba_w"] or 0) > row["permitted_w"]
        }
        without_narba = outcomes(
            self.words, lambda name: without_cases(without_narba_w[name], "W"), list(without_narba_w)
        )
        return sentences(
            sentence("note.day_power") if any(row["together_w"] for row in rows) else "",
            sentence("station.without_narba", most=without_narba[0]) if without_narba else "",
        )

    def critical_hours(self) -> ResultSheet:
        return scenario_sheet(
            self._title("Critical-hours power limits", "critical_hours"),
            self._with_gains("critical_hours", "critical_hours"),
            {
                "Calculated limit (W)": "permitted_w",
                "Increase (W)": "gain_w",
                "Daytime limit (W)": "day_permitted_w",
                "Limited by": self._set_by("day"),
            },
        )

    def twilight_rows(self) -> list[Row]:
        """Return the presunrise and postsunset rows.

        Nighttime power may also be used during these hours, so the first half hour's power is at least `usable_w`.
        """
        source = """(SELECT * REPLACE (
            if(first_half_hour_w < usable_w, usable_w, first_half_hour_w) AS first_half_hour_w) FROM twilight_power)"""
        return self.select(source, order=f"{SCENARIO_ORDER}, month, period")

    def twilight(self, period: str, months: Sequence[int] = range(1, 13)) -> ResultSheet:
        """Tabulate presunrise or postsunset power. Scenarios that agree in every month share their rows."""
        period_rows = (row for row in self.twilight_rows() if row["period"] == period)
        by_scenario = grouped(period_rows, lambda row: row["scenario"])
        groups = grouped(
            by_scenario, lambda name: repr([row | {"scenario": None} for row in by_scenario[name]])
        )
        rows = [
            row | {"scenario": ", ".join(names)}
            for names in groups.values()
            for row in by_scenario[names[0]]
            if row["month"] in months
        ]
        columns: dict[str, ColumnSpec] = {
            "Month": lambda row: calendar.month_abbr[row["month"]],
            "Paragraph of §73.99": "paragraph",
            "Local time": local_hours,
            "Usable power (W)": "usable_w",
            "Limit under §73.99 (W)": "permitted_w",
        }
        if any(row["first_half_hour_w"] is not None for row in rows):
            columns["First half hour (W)"] = "first_half_hour_w"
        return scenario_sheet(
            self._title(f"{period.capitalize()} power", "day"),
            rows,
            columns | {"Limited by": self._set_by("night")},
        )

    def changes_alone(self) -> ResultSheet:
        where = """class_a_gain_w IS NOT NULL
            AND greatest(class_a_gain_w, rss_gain_w, day_rules_gain_w, abs(gain_w)) >= 1"""
        rows = self.select("gain_by_change", where, f"period DESC, {SCENARIO_ORDER}")
        columns: dict[str, ColumnSpec] = {
            "Period": period_name,
            "Scenario": "scenario",
            "Class A protection (W)": "class_a_gain_w",
            "RSS method (W)": "rss_gain_w",
            "Daytime protection (W)": "day_rules_gain_w",
            "Whole proposal (W)": "gain_w",
        }
        return sheet(self._title("Power increase from each part of a proposal"), rows, columns)

    def limited_stations(self) -> ResultSheet:
        """Tabulate the stations whose nighttime power is limited by this one."""
        source = """(SELECT binding_facility_id, scenario, count(*) AS stations,
            list(call_sign ORDER BY call_sign) AS calls FROM night_power GROUP BY ALL)"""
        rows = self.select(source, by="binding_facility_id")
        return sheet(
            "Stations whose nighttime power is limited by this one",
            rows,
            {
                "Scenario": "scenario",
                "Stations": "stations",
                "Call signs": lambda row: _with_suffix(
                    ", ".join(row["calls"][:_MAX_CALL_SIGNS]),
                    " and others",
                    row["stations"] > _MAX_CALL_SIGNS,
                ),
            },
        )

    def service_gained(self) -> ResultSheet:
        """Tabulate the people and land that would gain primary service, beside the gain if no other station changed."""
        where = "scenario <> 'current' AND area_alone_km2 + coalesce(population_alone, 0) > 0"
        columns: dict[str, ColumnSpec] = {"Period": period_name, "Scenario": "scenario"}
        if self.has_population:
            columns["People who gain service"] = lambda row: people_cell(row["population_together"])
            columns["People if no other station increases"] = lambda row: people_cell(row["population_alone"])
        return sheet(
            self._title("Primary service gained"),
            self.select("service_gains", where, f"{BY_PERIOD}, {SCENARIO_ORDER}"),
            columns | {"Area gained (km²)": "area_together_km2"},
        )

    def class_a_service(self, exclusion_pct: int) -> ResultSheet:
        """Tabulate a Class A station's losses by the rules' all-or-nothing test, which only an appendix may show."""
        where = f"exclusion_pct = {exclusion_pct:d} AND population_after < population_before"
        return sheet(
            self._title(f"Service lost by the rules' all-or-nothing test, at {exclusion_pct}% RSS exclusion"),
            self.select("class_a_impact", where, f"{BY_PERIOD}, service, {SCENARIO_ORDER}"),
            {
                "Period": period_name,
                "Signal": lambda row: "groundwave" if row["service"] == "primary" else "skywave",
                "Scenario": "scenario",
                "People served today": lambda row: people_cell(row["population_before"]),
                "People who lose service": lambda row: people_cell(
                    row["population_before"] - row["population_after"]
                ),
            },
        )
