"""Describes a designed nighttime array in text and tables, and adds it to a station's exhibit."""

import math

from am_study import Row, Run
from am_study.costs import UnitCosts
from am_study.one_station.application import Application
from am_study.one_station.design import Design
from exhibits.design import figures
from exhibits.design.checklist import checklist_sheet, verdict_in_words
from exhibits.design.costs import bill_sheet, cost_in_words
from exhibits.render.document import Document
from exhibits.station.tables import night_limit_sheet
from exhibits.text.cases import case_title
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.rounding import formatted_number
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet, sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped, sentences, watts

_MAX_LIMITS = 10


class DesignReport:
    """Builds the sentences and tables for a design. `answer` is its row, with the columns of `night_designs`."""

    def __init__(self, run: Run, design: Design, unit_costs: UnitCosts | None = None) -> None:
        self.result = design
        self.unit_costs = unit_costs
        self.answer = design.answer.row(0, named=True)
        self.pattern = design.pattern.to_dicts()
        self.words = RunWords(run, {self.answer["scenario"]: design.scenario_title})
        # If this array was designed to tolerate drift, this is the best array without that requirement.
        self.without_drift = next(iter(design.without_drift.to_dicts()), None)
        self.top_loads_deg = [tower.top_load_deg for tower in design.antenna.towers]

    @property
    def is_array(self) -> bool:
        return bool(self.answer["tower_count"] > 1)

    @property
    def rms_note(self) -> str:
        """A sentence on how the RMS of a user's antenna was determined. It is empty for an antenna from the search."""
        size = self.result.given_size
        return sentence("design.given_size", size=size, is_one_ohm=size.is_one_ohm) if size else ""

    @property
    def fault(self) -> str:
        """A sentence on why the RMS of a user's antenna violates the rules. It is empty if there is no violation."""
        size = self.result.given_size
        if size is None or not (size.is_too_weak or size.is_too_strong(self.is_array)):
            return ""
        return sentence("design.fault", size=size, is_weak=size.is_too_weak, is_one_ohm=size.is_one_ohm)

    def findings(self) -> list[str]:
        """Return the summary paragraphs."""
        answer = self.answer
        without_drift = self.without_drift
        texts = paragraphs(
            "design.answer",
            answer=answer,
            under=self.words.under([answer["scenario"]]),
            served=_audience(answer["population_designed"]),
            served_by_one=_audience(answer["population_single_tower"]),
            set_by=self.words.set_by(answer),
            fault=self.fault,
            powers=Spread(self.result.by_case_w, "W"),
            lowest_case=case_title(min(self.result.by_case_w, key=self.result.by_case_w.__getitem__)),
            lead=self.words.lead,
            fits=sum(power_w >= answer["nominal_w"] for power_w in self.result.by_case_w.values()),
            beside=without_drift,
            served_beside=without_drift and _audience(without_drift["population_at_drift_w"]),
        )
        if unit_costs := self.unit_costs:
            texts.append(
                cost_in_words(
                    unit_costs.cost_of(answer, self.result.kept_towers, self.result.people_today),
                    unit_costs,
                    self.result.people_today,
                    not self.result.kept_towers,
                )
            )
        return texts

    def limits_sheet(self, count: int) -> ResultSheet:
        """Tabulate the `count` tightest limits, with margins above the nominal power that a license would specify."""
        title = self.words.title(self.answer["scenario"])
        nominal_w = self.answer["nominal_w"]
        limits = [
            row | {"scenario": title, "margin_db": _margin_db(row["limit_w"], nominal_w)}
            for row in self.result.night_limits.sort("rank").head(count).to_dicts()
        ]
        return night_limit_sheet(limits, self.words)

    def cost_sheet(self) -> ResultSheet:
        return bill_sheet(
            self.unit_costs.bill(self.answer, self.result.kept_towers) if self.unit_costs else []
        )

    def comparison(self) -> ResultSheet:
        answer = self.answer
        without_drift = self.without_drift
        antennas = [("A single tower", answer["single_tower_w"], answer["population_single_tower"])]
        if without_drift:
            antennas += [
                (
                    "The best array, as tuned",
                    without_drift["designed_w"],
                    without_drift["population_designed"],
                ),
                (
                    "the same, cut back to hold under drift",
                    without_drift["drift_w"],
                    without_drift["population_at_drift_w"],
                ),
            ]
        antennas.append(("This design", answer["designed_w"], answer["population_designed"]))
        cells: list[list[Cell]] = [
            [name, power_w, "unknown" if people is None else without_cases(people, "people").cell()]
            for name, power_w, people in antennas
        ]
        return ResultSheet(
            "Night service, the station acting alone",
            ("antenna", "permitted W", "people served"),
            cells,
            [answer],
        )

    def towers(self) -> list[Row]:
        """Return each tower's parameters, and its position in meters east and north of the origin."""
        names = ("field_ratios", "phases_deg", "spacings_deg", "orientations_deg", "heights_deg")
        meters_per_degree = self.result.meters_per_degree
        towers = []
        for index, (ratio, phase, spacing, bearing, height) in enumerate(
            zip(*map(self.answer.get, names), strict=True)
        ):
            east_m = spacing * meters_per_degree * math.sin(math.radians(bearing))
            north_m = spacing * meters_per_degree * math.cos(math.radians(bearing))
            parameters = {
                "field ratio": f"{ratio:.3g}",
                "phase °": f"{phase:+.1f}",
                "spacing °": f"{spacing:.1f}",
                "orientation °": f"{bearing:.1f}",
                "height °": f"{height:.1f}",
            }
            towers.append(
                {
                    "tower": index + 1,
                    **{name: formatted_number(float(text), text) for name, text in parameters.items()},
                    "top load °": self.top_loads_deg[index],
                    "height m": height * meters_per_degree,
                    "spacing m": spacing * meters_per_degree,
                    "east_m": east_m,
                    "north_m": north_m,
                    "basis": self.answer["basis"],
                    "caveat": self.answer["caveat"],
                }
            )
        return towers

    def tower_sheet(self) -> ResultSheet:
        towers = self.towers()
        hidden = ["east_m", "north_m", "basis", "caveat"]
        if not any(self.top_loads_deg):
            hidden.append("top load °")
        title = f"Towers. {self.sizes}" if self.is_array else "The tower"
        return sheet(title, towers, {name: name for name in towers[0] if name not in hidden})

    @property
    def sizes(self) -> str:
        """The RMS, RSS and Q values that §73.150(b)(3) requires."""
        antenna = self.result.antenna
        sizes_mv_m = {
            "theoretical RMS": antenna.rms_mv_m,
            "standard RMS": antenna.standard_rms_mv_m,
            "RSS": antenna.rss_mv_m,
            "Q": antenna.horizontal_q_mv_m,
        }
        values = ", ".join(f"{name} {mv_m:.4g}" for name, mv_m in sizes_mv_m.items())
        return f"At {watts(max(self.answer['nominal_w'], 1))}, in mV/m at 1 km: {values}"

    def horizontal_sheet(self) -> ResultSheet:
        """Tabulate the horizontal plane pattern, in three side-by-side groups of azimuths."""
        horizontal = [row for row in self.pattern if row["elevation_deg"] == 0]
        cells: list[list[Cell]] = [
            [
                cell
                for row in horizontal[index::24]
                for cell in (row["azimuth_deg"], _field(row, "theoretical"), _field(row, "standard"))
            ]
            for index in range(24)
        ]
        header = ("azimuth °", "theoretical", "standard") * 3
        return ResultSheet("Horizontal plane pattern, in mV/m at 1 km", header, cells)

    def vertical_sheet(self) -> ResultSheet:
        """Tabulate the standard pattern, with a column for each elevation angle."""
        by_azimuth = grouped(
            (row for row in self.pattern if row["elevation_deg"]), lambda row: row["azimuth_deg"]
        )
        cells = [
            [azimuth, *(_field(row, "standard") for row in rows)] for azimuth, rows in by_azimuth.items()
        ]
        header = ("azimuth °", *(f"{angle}°" for angle in range(5, 61, 5)))
        return ResultSheet("Standard pattern by angle of elevation, in mV/m at 1 km", header, cells)


def _field(row: Row, pattern: str) -> Cell:
    return formatted_number(row[f"{pattern}_mv_m"], f"{row[f'{pattern}_mv_m']:.1f}")


def add_checklist(document: Document, application: Application | None, verdict: str = "") -> None:
    document.heading("Could it be granted?")
    document.add_paragraphs(verdict)
    document.table(checklist_sheet(application), sentence("note.checklist"))


def add_design_answer(document: Document, design: DesignReport) -> None:
    """Add the first page's summary, tower table and pattern plot."""
    first, *rest = design.findings() or [""]
    application = design.result.application
    verdict = verdict_in_words(application, design.words)
    fails_a_check = application is not None and bool(application.checklist.failed)
    opening = sentences(verdict, first) if fails_a_check else sentences(first, verdict)
    document.add_paragraphs(opening, sentences(*rest))
    if design.is_array:
        document.table(design.tower_sheet(), sentence("note.towers"))
        pattern = figures.pattern_in_limits(
            design.result.night_radiation.row(0, named=True), design.pattern, 3.2
        )
        facts = {"call": design.answer["call_sign"], "sizes": design.sizes}
        document.picture("design-pattern", pattern, "chart.pattern", [design.answer["basis"]], **facts)


def add_design(document: Document, run: Run, design: DesignReport) -> None:
    """Add the checklist, the cost and the detailed calculations."""
    answer = design.answer
    add_checklist(document, design.result.application)
    document.heading("What it would cost")
    document.table(design.cost_sheet())
    document.heading("The night array")
    if answer["scenario"] not in document.words.scenarios:
        document.write("design.other_rules")
    if not design.is_array:
        document.add_paragraphs(design.rms_note)
        return
    document.add_paragraphs(
        sentences(
            design.rms_note or sentence("design.searched"),
            sentence("design.method"),
        )
    )
    if answer["drift_margin_db"] is not None:
        document.write(
            "design.drift", answer=answer, theoretical_margin_db=design.result.theoretical_drift_margin_db
        )
    call = answer["call_sign"]
    document.picture(
        "design-site",
        figures.site_plan(design.towers(), 90 * design.result.meters_per_degree),
        "chart.site_plan",
        call=call,
    )
    document.table(
        design.limits_sheet(_MAX_LIMITS), sentence("note.design_margins", nominal_w=answer["nominal_w"])
    )
    document.table(design.comparison(), design.fault)
    if contours := design.result.contours.to_dicts():
        document.picture(
            "design-service",
            figures.service_before_and_after(run, answer, contours),
            "chart.design_service",
            [answer["basis"]],
            call=call,
        )
    document.table(design.horizontal_sheet(), sentence("note.horizontal_pattern"))
    document.table(design.vertical_sheet())
    document.to_workbook(
        sheet("Design pattern, in full", design.pattern, {name: name for name in design.pattern[0]})
    )


def _audience(people: int | None) -> Spread | str:
    return "an unknown number of people" if people is None else without_cases(people, "people")


def _margin_db(limit_w: float, power_w: float) -> float | None:
    return round(10 * math.log10(limit_w / power_w), 2) if limit_w and power_w else None
