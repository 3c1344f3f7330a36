"""A designed night array in words and tables, and the part of a station's exhibit that shows it."""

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
from exhibits.text.rounding import shown
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet, sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped, sentences, watts

_MOST_LIMITS = 10


class ShownDesign:
    """The sentences and tables of a design. `answer` is its row, as in `night_designs`."""

    def __init__(self, run: Run, design: Design, unit_costs: UnitCosts | None = None) -> None:
        self.found, self.unit_costs = design, unit_costs
        self.answer, self.pattern = design.answer.row(0, named=True), design.pattern.to_dicts()
        self.words = RunWords(run, {self.answer["scenario"]: design.scenario_title})
        # The best array without regard to drift, if this one was designed to hold under it.
        self.without_drift = next(iter(design.without_drift.to_dicts()), None)
        self.top_loads_deg = [tower.top_load_deg for tower in design.antenna.towers]

    @property
    def is_array(self) -> bool:
        return bool(self.answer["tower_count"] > 1)

    @property
    def how_sized(self) -> str:
        """Empty for an antenna that the search sized."""
        size = self.found.given_size
        return sentence("design.given_size", size=size, is_one_ohm=size.is_one_ohm) if size else ""

    @property
    def fault(self) -> str:
        """Empty unless the antenna is from a user's table, and the rules do not allow its size."""
        size = self.found.given_size
        if size is None or not (size.is_too_weak or size.is_too_strong(self.is_array)):
            return ""
        return sentence("design.fault", size=size, is_weak=size.is_too_weak, is_one_ohm=size.is_one_ohm)

    def findings(self) -> list[str]:
        """The answer, a paragraph at a time."""
        answer, beside = self.answer, self.without_drift
        said = paragraphs(
            "design.answer",
            answer=answer,
            under=self.words.under([answer["scenario"]]),
            served=_audience(answer["population_designed"]),
            served_by_one=_audience(answer["population_single_tower"]),
            set_by=self.words.set_by(answer),
            fault=self.fault,
            powers=Spread(self.found.by_case_w, "W"),
            lowest_case=case_title(min(self.found.by_case_w, key=self.found.by_case_w.__getitem__)),
            lead=self.words.lead,
            fits=sum(power_w >= answer["nominal_w"] for power_w in self.found.by_case_w.values()),
            beside=beside,
            served_beside=beside and _audience(beside["population_at_drift_w"]),
        )
        if units := self.unit_costs:
            said.append(
                cost_in_words(
                    units.cost_of(answer, self.found.kept_towers, self.found.people_today),
                    units,
                    self.found.people_today,
                    not self.found.kept_towers,
                )
            )
        return said

    def limits_sheet(self, most: int) -> Sheet:
        """With margins over the power that a licence would state."""
        title, nominal_w = self.words.title(self.answer["scenario"]), self.answer["nominal_w"]
        limits = [
            row | {"scenario": title, "margin_db": _margin_db(row["limit_w"], nominal_w)}
            for row in self.found.night_limits.sort("rank").head(most).to_dicts()
        ]
        return night_limit_sheet(limits, self.words)

    def cost_sheet(self) -> Sheet:
        return bill_sheet(
            self.unit_costs.bill(self.answer, self.found.kept_towers) if self.unit_costs else []
        )

    def comparison(self) -> Sheet:
        answer, beside = self.answer, self.without_drift
        lines = [("A single tower", answer["single_tower_w"], answer["population_single_tower"])]
        if beside:
            lines += [
                ("The best array, as tuned", beside["designed_w"], beside["population_designed"]),
                (
                    "the same, cut back to hold under drift",
                    beside["drift_w"],
                    beside["population_at_drift_w"],
                ),
            ]
        lines.append(("This design", answer["designed_w"], answer["population_designed"]))
        cells: list[list[Cell]] = [
            [name, power_w, "unknown" if people is None else without_cases(people, "people").cell()]
            for name, power_w, people in lines
        ]
        return Sheet(
            "Night service, the station acting alone",
            ("antenna", "permitted W", "people served"),
            cells,
            [answer],
        )

    def towers(self) -> list[Row]:
        """Each tower, with its place in metres east and north of the origin."""
        names = ("field_ratios", "phases_deg", "spacings_deg", "orientations_deg", "heights_deg")
        metres, found = self.found.meters_per_degree, []
        for k, (ratio, phase, spacing, bearing, height) in enumerate(
            zip(*map(self.answer.get, names), strict=True)
        ):
            east, north = (spacing * metres * along(math.radians(bearing)) for along in (math.sin, math.cos))
            stated = {
                "field ratio": f"{ratio:.3g}",
                "phase °": f"{phase:+.1f}",
                "spacing °": f"{spacing:.1f}",
            }
            stated |= {"orientation °": f"{bearing:.1f}", "height °": f"{height:.1f}"}
            found.append(
                {"tower": k + 1, **{name: shown(float(text), text) for name, text in stated.items()}}
                | {
                    "top load °": self.top_loads_deg[k],
                    "height m": height * metres,
                    "spacing m": spacing * metres,
                }
                | {
                    "east_m": east,
                    "north_m": north,
                    "basis": self.answer["basis"],
                    "caveat": self.answer["caveat"],
                }
            )
        return found

    def tower_sheet(self) -> Sheet:
        towers, hidden = self.towers(), ["east_m", "north_m", "basis", "caveat"]
        if not any(self.top_loads_deg):
            hidden.append("top load °")
        title = f"Towers. {self.sizes}" if self.is_array else "The tower"
        return sheet(title, towers, {name: name for name in towers[0] if name not in hidden})

    @property
    def sizes(self) -> str:
        """§73.150(b)(3)."""
        antenna = self.found.antenna
        sizes_mv_m = {
            "theoretical RMS": antenna.rms_mv_m,
            "standard RMS": antenna.standard_rms_mv_m,
            "RSS": antenna.rss_mv_m,
            "Q": antenna.horizontal_q_mv_m,
        }
        each = ", ".join(f"{name} {mv_m:.4g}" for name, mv_m in sizes_mv_m.items())
        return f"At {watts(max(self.answer['nominal_w'], 1))}, in mV/m at 1 km: {each}"

    def horizontal_sheet(self) -> Sheet:
        """Three runs of azimuth side by side."""
        flat = [row for row in self.pattern if row["elevation_deg"] == 0]
        cells: list[list[Cell]] = [
            [
                cell
                for row in flat[k::24]
                for cell in (row["azimuth_deg"], _field(row, "theoretical"), _field(row, "standard"))
            ]
            for k in range(24)
        ]
        header = ("azimuth °", "theoretical", "standard") * 3
        return Sheet("Horizontal plane pattern, in mV/m at 1 km", header, cells)

    def vertical_sheet(self) -> Sheet:
        """A column for each angle of elevation."""
        raised = grouped(
            (row for row in self.pattern if row["elevation_deg"]), lambda row: row["azimuth_deg"]
        )
        cells = [[azimuth, *(_field(row, "standard") for row in found)] for azimuth, found in raised.items()]
        header = ("azimuth °", *(f"{angle}°" for angle in range(5, 61, 5)))
        return Sheet("Standard pattern by angle of elevation, in mV/m at 1 km", header, cells)


def _field(row: Row, pattern: str) -> Cell:
    return shown(row[f"{pattern}_mv_m"], f"{row[f'{pattern}_mv_m']:.1f}")


def add_checklist(document: Document, application: Application | None, verdict: str = "") -> None:
    document.heading("Could it be granted?")
    document.say(verdict)
    document.table(checklist_sheet(application), sentence("note.checklist"))


def add_design_answer(document: Document, design: ShownDesign) -> None:
    """For the first page: the answer, the towers and the pattern."""
    first, *rest = design.findings() or [""]
    application = design.found.application
    verdict, fails = verdict_in_words(application, design.words), application and application.checklist.failed
    document.say(sentences(*((verdict, first) if fails else (first, verdict))), sentences(*rest))
    if design.is_array:
        document.table(design.tower_sheet(), sentence("note.towers"))
        pattern = figures.pattern_in_limits(
            design.found.night_radiation.row(0, named=True), design.pattern, 3.2
        )
        facts = {"call": design.answer["call_sign"], "sizes": design.sizes}
        document.picture("design-pattern", pattern, "chart.pattern", [design.answer["basis"]], True, **facts)


def add_design(document: Document, run: Run, design: ShownDesign) -> None:
    """The checklist, the cost and the working."""
    answer = design.answer
    add_checklist(document, design.found.application)
    document.heading("What it would cost")
    document.table(design.cost_sheet())
    document.heading("The night array")
    if answer["scenario"] not in document.words.scenarios:
        document.write("design.other_rules")
    if not design.is_array:
        document.say(design.how_sized)
        return
    document.say(
        sentences(
            design.how_sized or sentence("design.searched"),
            sentence("design.method"),
        )
    )
    if answer["drift_margin_db"] is not None:
        document.write(
            "design.drift", answer=answer, theoretical_margin_db=design.found.theoretical_drift_margin_db
        )
    call = answer["call_sign"]
    document.picture(
        "design-site",
        figures.site_plan(design.towers(), 90 * design.found.meters_per_degree),
        "chart.site_plan",
        call=call,
    )
    document.table(
        design.limits_sheet(_MOST_LIMITS), sentence("note.design_margins", nominal_w=answer["nominal_w"])
    )
    document.table(design.comparison(), design.fault)
    if contours := design.found.contours.to_dicts():
        document.picture(
            "design-service",
            figures.service_before_and_after(run, answer, contours),
            "chart.design_service",
            [answer["basis"]],
            call=call,
        )
    document.table(design.horizontal_sheet(), sentence("note.horizontal_pattern"))
    document.table(design.vertical_sheet())
    document.to_workbook(sheet("Design pattern, in full", design.pattern, {n: n for n in design.pattern[0]}))


def _audience(people: int | None) -> Spread | str:
    return "an unknown number of people" if people is None else without_cases(people, "people")


def _margin_db(limit_w: float, power_w: float) -> float | None:
    return round(10 * math.log10(limit_w / power_w), 2) if limit_w and power_w else None
