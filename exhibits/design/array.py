"""A designed night array in words and tables, and the part of a station's exhibit that shows it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exhibits.design import figures
from exhibits.design.checklist import checklist_sheet, fails, verdict_in_words
from exhibits.design.costs import UnitCosts, bill_sheet, cost_in_words
from exhibits.design.site_needs import metres_a_degree
from exhibits.design.sizing import GivenSize
from exhibits.render.document import Document
from exhibits.station.tables import night_limit_sheet
from exhibits.text.cases import case_title
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.rounding import shown
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet, scenario_sheet, sheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import grouped, sentences, watts
from warehouse.store import Connection, Row

_MOST_LIMITS = 10


@dataclass(frozen=True)
class ShownDesign:
    """A design as plain rows. `answer` is as in `night_designs`, and `sizes_mv_m` has the RMS, RSS and Q by name.

    `words` are today's, as the engine that made it is, whatever the warehouse's are.
    """

    answer: Row
    limits: Sequence[Row]
    radiation: Row
    pattern: Sequence[Row]
    contours: Sequence[Row]
    by_case_w: Mapping[str, float]
    sizes_mv_m: Mapping[str, float]
    top_loads_deg: Sequence[float]
    theoretical_drift_margin_db: float
    words: RunWords
    given_size: GivenSize | None = None
    checklist: Sequence[Row] = ()
    without_drift: Row | None = None  # the best array without regard to drift, if this one holds under it
    kept_towers: int = 0
    people_today: int = 0
    unit_costs: UnitCosts | None = None

    @property
    def is_array(self) -> bool:
        return bool(self.answer["tower_count"] > 1)

    @property
    def fault(self) -> str:
        return self.given_size.fault(self.is_array) if self.given_size else ""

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
            powers=Spread(self.by_case_w, "W"),
            lowest_case=case_title(min(self.by_case_w, key=self.by_case_w.__getitem__)),
            lead=self.words.lead,
            fits=sum(power_w >= answer["nominal_w"] for power_w in self.by_case_w.values()),
            beside=beside,
            served_beside=beside and _audience(beside["population_at_drift_w"]),
        )
        if units := self.unit_costs:
            said.append(
                cost_in_words(
                    units.cost_of(answer, self.kept_towers, self.people_today),
                    units,
                    self.people_today,
                    not self.kept_towers,
                )
            )
        return said

    def limits_sheet(self, most: int) -> Sheet:
        """With margins over the power that a licence would state."""
        title, nominal_w = self.words.title(self.answer["scenario"]), self.answer["nominal_w"]
        limits = [
            row | {"scenario": title, "margin_db": _margin_db(row["limit_w"], nominal_w)}
            for row in self.limits[:most]
        ]
        return night_limit_sheet(limits, self.words)

    def cost_sheet(self) -> Sheet:
        return bill_sheet(self.unit_costs.bill(self.answer, self.kept_towers) if self.unit_costs else [])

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
        metres, found = metres_a_degree(self.answer["frequency_khz"]), []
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
        each = ", ".join(f"{name} {mv_m:.4g}" for name, mv_m in self.sizes_mv_m.items())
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


def add_checklist(document: Document, checklist: Sequence[Row], verdict: str = "") -> None:
    document.heading("Could it be granted?")
    document.say(verdict)
    document.table(checklist_sheet(checklist), sentence("note.checklist"))


def add_design_answer(document: Document, design: ShownDesign) -> None:
    """For the first page: the answer, the towers and the pattern."""
    first, *rest = design.findings() or [""]
    verdict = verdict_in_words(design.checklist, design.words)
    document.say(
        sentences(*((verdict, first) if fails(design.checklist) else (first, verdict))), sentences(*rest)
    )
    if design.is_array:
        document.table(design.tower_sheet(), sentence("note.towers"))
        pattern = figures.pattern_in_limits(design.radiation, design.pattern, 3.2)
        facts = {"call": design.answer["call_sign"], "sizes": design.sizes}
        document.picture("design-pattern", pattern, "chart.pattern", [design.answer["basis"]], True, **facts)


def add_design(document: Document, connection: Connection, design: ShownDesign) -> None:
    """The checklist, the cost and the working."""
    answer = design.answer
    add_checklist(document, design.checklist)
    document.heading("What it would cost")
    document.table(design.cost_sheet())
    document.heading("The night array")
    if answer["scenario"] not in document.words.scenarios:
        document.write("design.other_rules")
    if not design.is_array:
        document.say(design.given_size.how if design.given_size else "")
        return
    document.say(
        sentences(
            design.given_size.how if design.given_size else sentence("design.searched"),
            sentence("design.method"),
        )
    )
    if answer["drift_margin_db"] is not None:
        document.write(
            "design.drift", answer=answer, theoretical_margin_db=design.theoretical_drift_margin_db
        )
    call = answer["call_sign"]
    document.picture(
        "design-site",
        figures.site_plan(design.towers(), answer["frequency_khz"]),
        "chart.site_plan",
        call=call,
    )
    document.table(
        design.limits_sheet(_MOST_LIMITS), sentence("note.design_margins", nominal_w=answer["nominal_w"])
    )
    document.table(design.comparison(), design.fault)
    if design.contours:
        document.picture(
            "design-service",
            figures.service_before_and_after(connection, answer, design.contours),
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


def stored_designs(found: Sequence[Row]) -> Sheet:
    """One station's rows of `night_designs`."""

    def array(row: Row) -> str:
        if row["why_no_array"]:
            return f"none: {row['why_no_array']}"
        parts = zip(
            row["field_ratios"], row["phases_deg"], row["spacings_deg"], row["orientations_deg"], strict=True
        )
        return "; ".join(f"{r:.3g} at {p:+.1f}°, {s:.1f}° away on {o:.1f}°" for r, p, s, o in list(parts)[1:])

    return scenario_sheet(
        "With a designed night array, the station acting alone",
        found,
        {
            "one tower W": "single_tower_w",
            "array W": "designed_w",
            "in its lowest case W": "lowest_w",
            "people, one tower": "population_single_tower",
            "people, array": "population_designed",
            "each further tower's ratio, phase and place": array,
        },
    )
