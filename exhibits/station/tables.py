"""One station's results as small titled tables, for both the terminal and exhibits."""

import calendar
from collections.abc import Sequence
from functools import partial

from am_study import Row, Run
from am_study.run.stored import SCENARIO_ORDER
from exhibits.station.results import Results
from exhibits.text.cases import case_title
from exhibits.text.outcomes import outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, scenario_sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import EXCLUSION_REASONS, PERIODS, figure, grouped, sentences, single_tower_title

# This condition selects the limits that protect a US Class A station from skywave interference.
CLASS_A_RULES = "rule IN (SELECT rule FROM rules WHERE topic = 'class_a')"
_WITH_UPPER_BOUND = """night_power JOIN (SELECT facility_id, scenario, upper_bound_w FROM night_upper_bounds)
    USING (facility_id, scenario)"""


def local_hours(twilight: Row) -> str | None:
    return twilight["start_local"] and f"{twilight['start_local']:%H:%M}-{twilight['end_local']:%H:%M}"


def _margin_db(row: Row) -> FormattedNumber | None:
    margin_db = row["margin_db"]
    return None if margin_db is None else formatted_number(margin_db, f"{margin_db:.2f}")


def _with_suffix(text: str, suffix: str, applies: bool) -> str:
    return f"{text}{suffix}" if applies else text


def _decrease(before: str, after: str) -> ColumnSpec:
    return lambda row: None if row[after] is None else row[before] - row[after]


def night_limit_sheet(limits: Sequence[Row], words: RunWords) -> ResultSheet:
    return scenario_sheet(
        "Night limits, tightest first",
        limits,
        {
            "protects": partial(words.station, role="protected", period="night", described=set()),
            "rule": lambda limit: _with_suffix(
                words.label(limit["rule"]), ", from inside it", limit["inside_protected_area"]
            ),
            "skywave curve": "skywave_curve",
            "km to the point": "distance_km",
            "azimuth": "azimuth_deg",
            "may radiate mV/m": "permitted_radiation_mv_m",
            "limit W": "limit_w",
            "margin dB": _margin_db,
        },
    )


def day_limit_sheet(limits: Sequence[Row], words: RunWords) -> ResultSheet:
    described: set[int] = set()
    return scenario_sheet(
        "Day limits, tightest first",
        limits,
        {
            "other station": lambda limit: (
                f"{words.station(limit, 'other', 'day', described)}, {limit['other_frequency_khz']} kHz"
            ),
            "rule": lambda limit: _with_suffix(
                words.label(limit["rule"]), ", already there", limit["existing_overlap"]
            ),
            "own mV/m": "own_contour_mv_m",
            "other's mV/m": "other_contour_mv_m",
            "limit W": "limit_w",
            **({"margin dB": _margin_db} if limits and "margin_db" in limits[0] else {}),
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

    def on_channel(self, source: str, frequency_khz: int) -> list[Row]:
        """Return the rows for every station on a channel."""
        rows = self.run.rows(f"FROM {source} WHERE frequency_khz = ?", frequency_khz)
        return self.run.without_sweeps(rows)

    @property
    def is_on_a_clear_channel(self) -> bool:
        """Whether the station is on a channel that has a US Class A station."""
        return bool(self.select("class_a_impact")) or any(
            row["channel_type"] == "us_clear" for row in self.night().source_rows
        )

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
                "period": lambda row: PERIODS[row["period"]],
                "kHz": lambda row: str(row["frequency_khz"]),
                "power W": "power_w",
                "antenna": lambda row: "directional" if row["directional"] else "non-directional",
                "site, NAD83": lambda row: f"{row['latitude']:.4f}, {row['longitude']:.4f}",
                "file number": "file_number",
                "tower data": lambda row: (
                    ", ".join(filter(None, (row["antenna_source"], row["antenna_status"], row["detail"])))
                    or "none"
                ),
            },
        )

    def towers(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "period": "period",
            "tower": "tower_number",
            "height °": "height_deg",
            "top load °": "top_load_deg",
            "field ratio": "field_ratio",
            "phase °": "phase_deg",
            "spacing °": "spacing_deg",
            "orientation °": "orientation_deg",
            "from previous": "from_previous_tower",
        }
        return sheet("Towers", self.select("towers", order="period, tower_number"), columns)

    def night(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "permitted W": "permitted_w",
            "gain W": "gain_w",
            "upper bound W": "upper_bound_w",
            "domestic limit W": "domestic_limit_w",
            "US Class A alone W": "class_a_limit_w",
            "treaty limit W": "foreign_limit_w",
            "foreign Class A alone W": "foreign_class_a_limit_w",
            "set by": self._set_by("night"),
        }
        return scenario_sheet(
            self._title("Night power", "night"), self._with_gains(_WITH_UPPER_BOUND, "night"), columns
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
            "interferer": lambda row: _with_suffix(
                row["interferer_call_sign"],
                " (left out for this study)",
                row["interferer_facility_id"] == studied_id,
            ),
            "place": lambda row: row["interferer"].place,
            "kHz": lambda row: str(row["interferer_frequency_khz"]),
            "power W": lambda row: row["interferer"].power_w,
            **({"held to W": "held_to_w"} if any(row["held_to_w"] is not None for row in rows) else {}),
            "km": lambda row: row["interferer"].distance_km,
            "contribution mV/m": "contribution_mv_m",
            "included": "included",
            "why not": lambda row: "" if row["included"] else EXCLUSION_REASONS[row["left_out_reason"]],
        }
        return sheet(
            f"{title}: {figure(rows[0]['rss_mv_m'])} mV/m ({method})" if rows else title, rows, columns
        )

    def nif(self) -> ResultSheet:
        """Tabulate the nighttime interference-free level. The table is empty if the station was not studied."""
        methods = {"in_force": "in force, with first adjacents", "co_channel": "proposed, co-channel"}
        rows = [
            row
            | {"method": label, "counted": row[f"nif_{name}_mv_m"], "left out": row[f"nif_{name}_low_mv_m"]}
            for row in self.select("station_nif", order="1")
            for name, label in methods.items()
        ]
        columns: dict[str, ColumnSpec] = {
            "50% RSS": "method",
            "unknown patterns counted, mV/m": "counted",
            "left out, mV/m": "left out",
        }
        return sheet("Night interference-free level (NIF)", rows, columns)

    def day(self) -> ResultSheet:
        rows = self._with_gains("day_power", "day")
        columns: dict[str, ColumnSpec] = {"permitted W": "permitted_w", "gain W": "gain_w"}
        # Omit these columns if they were not calculated, because a blank cell would suggest that there is no limit.
        if any(row["together_w"] for row in rows):
            columns |= {
                "all gainers at once W": "together_w",
                "domestic limit W": "domestic_limit_w",
                "treaty limit W": "foreign_limit_w",
                "foreign Class A alone W": "foreign_class_a_limit_w",
            }
            # Without population data, a blank here would also suggest that there is no limit.
            if self.has_population:
                columns["blanketing limit W"] = "blanketing_limit_w"
        return scenario_sheet(
            self._title("Day power", "day"), rows, columns | {"set by": self._set_by("day")}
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
            self._title("Critical-hours power", "critical_hours"),
            self._with_gains("critical_hours", "critical_hours"),
            {
                "permitted W": "permitted_w",
                "gain W": "gain_w",
                "permitted by day W": "day_permitted_w",
                "set by": self._set_by("day"),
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
            "month": lambda row: calendar.month_abbr[row["month"]],
            "§73.99": "paragraph",
            "local time": local_hours,
            "may run W": "usable_w",
            "by §73.99 alone W": "permitted_w",
        }
        if any(row["first_half_hour_w"] is not None for row in rows):
            columns["first half hour W"] = "first_half_hour_w"
        return scenario_sheet(
            self._title(f"{period.capitalize()} power", "day"),
            rows,
            columns | {"set by": self._set_by("night")},
        )

    def changes_alone(self) -> ResultSheet:
        where = """class_a_gain_w IS NOT NULL
            AND greatest(class_a_gain_w, rss_gain_w, day_rules_gain_w, abs(gain_w)) >= 1"""
        rows = self.select("gain_by_change", where, f"period DESC, {SCENARIO_ORDER}")
        columns: dict[str, ColumnSpec] = {
            "period": lambda row: PERIODS[row["period"]],
            "scenario": "scenario",
            "Class A change": "class_a_gain_w",
            "RSS change": "rss_gain_w",
            "daytime change": "day_rules_gain_w",
            "all together": "gain_w",
        }
        return sheet(self._title("Gain in watts from each change alone"), rows, columns)

    def limited_stations(self) -> ResultSheet:
        """Tabulate the stations whose nighttime power is limited by this one."""
        source = """(SELECT binding_facility_id, scenario, count(*) AS stations,
            list(call_sign ORDER BY call_sign) AS calls FROM night_power GROUP BY ALL)"""
        rows = self.select(source, by="binding_facility_id")
        return sheet(
            "Studied stations whose night power is set by protecting this one",
            rows,
            {
                "scenario": "scenario",
                "stations": "stations",
                "call signs": lambda row: _with_suffix(
                    " ".join(row["calls"][:10]), " ...", row["stations"] > 10
                ),
            },
        )

    def limited_stations_that_gain(self) -> list[Row]:
        """Return the nighttime gains of the stations that this one limits today, largest first."""
        source = """(SELECT g.scenario, g.call_sign, g.gain_w, s.latitude, s.longitude, today.binding_facility_id
            FROM night_gains AS g JOIN stations AS s USING (facility_id) JOIN night_power AS today USING (facility_id)
            WHERE g.gains AND today.scenario = 'current')"""
        return self.select(source, order="gain_w DESC, call_sign, scenario", by="binding_facility_id")

    def service_gained(self) -> ResultSheet:
        return sheet(
            self._title("New primary service, alone and with every gainer on the air"),
            self.select(
                "service_gains",
                "scenario <> 'current' AND area_alone_km2 + coalesce(population_alone, 0) > 0",
                f"period DESC, {SCENARIO_ORDER}",
            ),
            {
                "period": lambda row: PERIODS[row["period"]],
                "scenario": "scenario",
                "power W": "power_w",
                "people today": "population_before",
                "new, alone": "population_alone",
                "new, together": "population_together",
                "new km², alone": "area_alone_km2",
            },
        )

    def class_b_loss(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "people today": "population_before",
            "lost to the RSS change alone": _decrease("population_before", "population_after_rss_alone"),
            "lost to the whole proposal": _decrease("population_before", "population_after"),
        }
        return scenario_sheet(
            self._title("Night audience at the licensed power, as others gain", "night"),
            self.select(
                "class_b_impact", "least(population_after, population_after_rss_alone) < population_before"
            ),
            columns,
        )

    def class_a_service(self, exclusion_pct: int) -> ResultSheet:
        where = (
            f"scenario <> 'current' AND exclusion_pct = {exclusion_pct:d} AND population_before IS NOT NULL"
        )
        return sheet(
            self._title(f"People served free of interference, at {exclusion_pct}% exclusion"),
            self.select("class_a_impact", where, f"period DESC, service, {SCENARIO_ORDER}"),
            {
                "service": lambda row: (
                    f"{row['period']} {'groundwave' if row['service'] == 'primary' else 'skywave'}"
                ),
                "scenario": "scenario",
                "protected on paper today": "population_on_paper",
                "served today": "population_before",
                "served after": "population_after",
                "lost": _decrease("population_before", "population_after"),
                "lost at 0.1 mV/m": _decrease("population_before_0_1", "population_after_0_1"),
            },
        )

    def alert_reach(self) -> ResultSheet:
        columns: dict[str, ColumnSpec] = {
            "people today": "population_before",
            "people lost": _decrease("population_before", "population_after"),
            "stations today": "stations_before",
            "stations lost": _decrease("stations_before", "stations_after"),
        }
        return scenario_sheet(
            self._title("Night reach as a Primary Entry Point", "night"),
            self.select("eas_impact", "scenario <> 'current'"),
            columns,
        )

    def alert_reach_by_case(self) -> ResultSheet:
        rows = self.select("eas_cases", "scenario <> 'current'")
        by_case = grouped(rows, lambda row: row["case_name"])

        def reach(scenario: str) -> ColumnSpec:
            return lambda case: next(
                f"{row['stations_before'] - row['stations_after']:,} of {row['stations_before']:,}"
                for row in case["rows"]
                if row["scenario"] == scenario
            )

        return sheet(
            self._title("Stations that would no longer receive it at night, by case", "night"),
            [
                {"case_name": name, "rows": by_case[name]}
                for name in self.results.cases.names
                if name in by_case and any(row["stations_after"] < row["stations_before"] for row in rows)
            ],
            {
                "case": lambda case: case_title(case["case_name"]),
                **{self.words.title(name): reach(name) for name in self.words.proposals},
            },
        )
