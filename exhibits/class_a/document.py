"""Assembles a Class A station's exhibit, which is about one proposal and compares the others in one table."""

from am_study import Row, Run, Station, WarehouseError
from am_study.run.stored import ScenarioChoice
from am_study.wording import listed
from exhibits.class_a import assumptions, proposals
from exhibits.class_a.causes import Causes
from exhibits.class_a.maps import ClassAMaps
from exhibits.class_a.monitors import LostMonitors
from exhibits.cover import Cover, file_name
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.station.class_a_answer import ClassAAnswer
from exhibits.station.figures import contours_of
from exhibits.station.first_table import summary_table
from exhibits.station.losses import weak_signal_losses
from exhibits.station.measures import LOST, StationMeasures
from exhibits.station.other_services import describe_other_services, describe_underserved
from exhibits.station.sensitivity import sensitivity_tables
from exhibits.station.tables import StationTables
from exhibits.text.method import class_a_scope
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import other_classes_in_words
from exhibits.text.rounding import formatted_number, people_cell
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import sentences, single_tower_title

_MAX_TOWNS = 8
# A town near a larger one is left out, so that a city is not listed again as its districts.
_NEARBY_KM = 30
_TOWNS_LOSING_SKYWAVE = f"""WITH losing AS (
        SELECT *, population * (share_before - share_after) AS listeners_lost
        FROM town_listening JOIN towns USING (town_id)
        WHERE facility_id = ? AND scenario = ? AND service = 'skywave' AND share_before - share_after >= 0.01
        ORDER BY listeners_lost DESC, town_id LIMIT 200
    )
    FROM losing AS town ANTI JOIN losing AS larger ON larger.population > town.population
        AND great_circle_km(town.latitude, town.longitude, larger.latitude, larger.longitude) < {_NEARBY_KM}
    ORDER BY listeners_lost DESC, town_id LIMIT ?"""


def _chosen_proposal(tables: StationTables, station: Station, choice: ScenarioChoice | None) -> str:
    """Return the name of the filer's proposal, or by default the one with the largest loss."""
    measures = StationMeasures(tables, station)
    if choice is None:
        return measures.largest_loss(measures.proposals)
    scenario = tables.run.scenario(choice)
    if scenario.name not in measures.proposals:
        raise WarehouseError(
            f"the last run has no proposal named {scenario.name!r}; its proposals are {listed(measures.proposals)}"
        )
    studied = tables.run.scenario(scenario.name)
    if scenario.model_dump(exclude={"title"}) != studied.model_dump(exclude={"title"}):
        raise WarehouseError(
            f"the scenario {scenario.name!r} has changed since the last run; study it again with `daytimer run --add`"
        )
    return scenario.name


class _ClassAExhibit:
    """Adds the sections of one station's exhibit to a document."""

    def __init__(self, document: Document, tables: StationTables, station: Station, scenario: str) -> None:
        self._document = document
        self._tables = tables
        self._station = station
        self._scenario = scenario
        self._words = tables.words
        self._measures = StationMeasures(tables, station, scenario)
        self._answer = ClassAAnswer(self._measures)
        self._maps = ClassAMaps(tables, station, scenario)
        self._causes = Causes(tables, station, scenario)
        self._monitors = LostMonitors(tables, station, scenario)
        self._period = "night" if station.night_w else "day"
        self._facts = {"call": station.call_sign, "under": self._words.under([scenario])}
        self._maps_shown: set[str] = set()
        self._compares_proposals = False

    def _add_map(self, name: str) -> bool:
        """Add a map unless it is already in the document or would be blank, and return whether it was added."""
        if name in self._maps_shown:
            return False
        if name == "skywave-loss":
            is_measurable = self._measures.has_skywave_loss(self._scenario)
            drawing = self._maps.skywave_loss(self._causes.strongest_sources()) if is_measurable else None
        elif name == "groundwave-loss":
            drawing = self._maps.groundwave_loss()
        else:
            drawing = self._maps.protection(self._period)
        if drawing is None:
            return False
        self._maps_shown.add(name)
        one_tower = self._measures.is_single_tower(self._period)
        caveats = {"prediction": name == "skywave-loss", "patterns": one_tower}
        self._document.picture(
            name,
            drawing,
            f"chart.class_a_{name.replace('-', '_')}",
            [caveat for caveat, applies in caveats.items() if applies],
            **self._facts,
            period=self._period,
            one_tower=one_tower,
        )
        return True

    def _limitations(self) -> ResultSheet:
        """Return an empty table that carries the limitations of the summary's figures, even if no table shows them."""
        source_rows = [*self._tables.select("service_losses"), *self._tables.results.cases.caveats]
        applies = {
            "patterns": self._measures.omits_unknown_interferers,
            "unknown_interferers": self._measures.omits_unknown_interferers,
            "prediction": self._period == "night",
            # Figure M3 does not cover Alaska.
            "conductivity": self._station.state == "AK",
        }
        return ResultSheet("", (), [], source_rows, tuple(name for name in applies if applies[name]))

    def add_summary(self, filers_note: list[str]) -> None:
        document = self._document
        answer = self._answer
        document.add_paragraphs(answer.single_tower(), *self._words.warnings)
        if self._tables.has_population:
            document.add_paragraphs(
                sentences(answer.skywave(), self._causes.skywave_sentence()),
                sentences(
                    answer.groundwave(), proposals.costlier_critical_hours(self._measures, self._scenario)
                ),
            )
            document.caveats.add_from(self._limitations())
        else:
            state = self._station.state and self._words.place.state(self._station.state)
            document.write(
                "station.unknown_audience", call=self._station.call_sign, state=state, has_day_limit=False
            )
        first_map = next(filter(self._add_map, ("skywave-loss", "groundwave-loss", "protection")), None)
        table, note = summary_table(self._measures)
        citations = []
        if first_map:
            citations.append(
                sentence("class_a.first_map", **self._facts, name=first_map, figure=reference(first_map))
            )
        if table.cells:
            has_others = len(self._measures.proposals) > 1
            citations.append(
                sentence("class_a.comparison", table=reference("proposals"), has_others=has_others)
            )
        document.add_paragraphs(answer.alerts(), sentences(answer.uncertainty(), *citations), *filers_note)
        document.table(table, note, "proposals")
        self._compares_proposals = bool(table.cells)

    def _protection(self, scenario: str) -> Row:
        """Return a scenario's protected contours, with the level of one that depends on existing interference."""
        rules = proposals.protection(self._measures, scenario)
        contours = [row for row in self._maps.protected_contours("night") if row["scenario"] == scenario]
        return rules | {
            "night_mv_m": contours[0]["level_mv_m"] if rules["follows_interference"] and contours else None
        }

    def add_proposal(self, filer: str | None) -> None:
        document = self._document
        station = self._station
        document.heading("The station and the proposal")
        day, night = (
            str(without_cases(power_w, "W", power_w)) if power_w else ""
            for power_w in (station.day_w, station.night_w)
        )
        document.write(
            "class_a.introduction",
            call=station.call_sign,
            filer=filer,
            facility=str(station.facility_id),
            place=self._words.place(station),
            khz=str(station.frequency_khz),
            powers=sentence("station.powers", day=day, night=night),
            proposal=self._words.name(self._scenario),
        )
        document.write(
            "class_a.protection",
            **self._facts,
            in_alaska=station.state == "AK",
            has_night=self._period == "night",
            figure=reference("protection") if self._maps.protected_contours(self._period) else "",
            today=self._protection("current"),
            proposed=self._protection(self._scenario),
            night_loss=self._measures.value("night", LOST, self._scenario),
            loss_on_contour=assumptions.loss_with_rss_on_contour(self._measures, self._scenario),
        )
        document.add_paragraphs(proposals.why_no_skywave_loss(self._measures, self._scenario))
        if other_classes := other_classes_in_words(self._words, [self._scenario]):
            document.write("class_a.other_classes", changes=other_classes)
        self._add_map("protection")
        if self._compares_proposals:
            others = proposals.other_proposals(self._measures, self._scenario)
            document.add_paragraphs(sentences(others, proposals.separate_alternatives(self._measures)))

    def _towns(self) -> ResultSheet:
        def percent_of(column: str) -> ColumnSpec:
            return lambda row: formatted_number(100 * row[column], f"{100 * row[column]:.0f}")

        rows = self._tables.run.rows(
            _TOWNS_LOSING_SKYWAVE, self._station.facility_id, self._scenario, _MAX_TOWNS
        )
        columns: dict[str, ColumnSpec] = {
            "Community": lambda row: f"{row['town']}, {self._words.place.state(row['state'])}",
            "Population": lambda row: people_cell(row["population"]),
            "Hours today (%)": percent_of("share_before"),
            f"Hours {self._facts['under']} (%)": percent_of("share_after"),
        }
        title = f"Share of nighttime hours with clear reception of {self._station.call_sign}'s skywave"
        return sheet(single_tower_title(title, self._tables.unknown_arrays, "night"), rows, columns)

    def add_listeners(self) -> None:
        document = self._document
        document.heading("Listeners who would be affected")
        if self._measures.has_skywave_loss(self._scenario) and (towns := self._towns()).cells:
            document.write(
                "class_a.towns", call=self._station.call_sign, table=reference("towns"), nearby_km=_NEARBY_KM
            )
            document.table(towns, key="towns")
        document.add_paragraphs(
            assumptions.results_at_26_db(self._measures, self._scenario),
            assumptions.skywave_by_the_rules(self._measures, self._scenario),
        )
        if not self._measures.loss_periods(self._scenario):
            return
        if underserved := describe_underserved(self._tables, self._station, self._scenario):
            document.caveats.add(["fm_contours"])
        citation = ""
        if self._maps.groundwave_cells:
            citation = sentence("class_a.groundwave_map", **self._facts, figure=reference("groundwave-loss"))
        other_services = underserved or describe_other_services(self._tables, self._station, [self._scenario])
        document.add_paragraphs(sentences(citation, other_services))
        self._add_map("groundwave-loss")

    def add_causes_and_alerts(self) -> None:
        self._document.heading("Stations that would cause the loss")
        self._causes.add_to(self._document)
        self._document.heading("Emergency alerts")
        self._monitors.add_to(self._document)

    def add_sensitivity(self) -> None:
        document = self._document
        measures = self._measures
        if self._tables.has_population and measures.omits_unknown_interferers:
            effect = assumptions.effect_of_unknown_interferers(measures, self._scenario)
            document.caveats.quantify("unknown_interferers", effect)
        if not (sheets := sensitivity_tables(measures)):
            return
        document.heading("Sensitivity to assumptions")
        keys = ("cases", "figures-by-case")
        guide = sentence(
            "class_a.cases",
            call=self._station.call_sign,
            assumptions=reference(keys[0]),
            figures=reference(keys[1]),
            has_loss=measures.has_skywave_loss(self._scenario)
            or "night" in measures.loss_periods(self._scenario),
        )
        document.add_paragraphs(sentences(sentence("cases", words=self._words), guide))
        for table, key in zip(sheets, keys, strict=True):
            document.table(table, key=key)

    def add_appendixes(self) -> None:
        document = self._document
        document.heading("Appendix: stations that could no longer monitor alerts")
        self._monitors.add_long_lists(document)
        if (weak_signals := weak_signal_losses(self._tables, [self._scenario])).cells:
            document.heading("Appendix: weaker signals")
            level_mv_m = document.run_info.listenable_mv_m
            document.write("class_a.weak_signals", level_mv_m=level_mv_m, table=reference("weak-signals"))
            document.table(weak_signals, key="weak-signals")
        document.heading("Appendix: facilities")
        towers = self._tables.towers()
        document.write(
            "class_a.facilities",
            call=self._station.call_sign,
            facilities=reference("facilities"),
            towers=reference("towers-by-period") if towers.cells else "",
        )
        document.table(self._tables.facilities(), key="facilities")
        document.table(towers, key="towers-by-period")
        if (by_the_rules := self._tables.class_a_service(50)).cells:
            document.to_workbook(by_the_rules)


def class_a_document(
    run: Run, station: Station, cover: Cover, scenario: ScenarioChoice | None = None
) -> Document:
    """Build the exhibit for a studied Class A station. By default it is about the proposal with the largest loss."""
    call = station.call_sign
    cover.statement.validate_notes([call])
    tables = StationTables(run, station.facility_id)
    # A run without a proposal is rejected when the document is opened.
    proposal = _chosen_proposal(tables, station, scenario) if tables.words.proposals else "current"
    subject = ", ".join(filter(None, (call, tables.words.place(station))))
    name = file_name(call) or str(station.facility_id)
    document = cover.open(run, name, f"Effect of {tables.words.name(proposal)} on {subject}")
    exhibit = _ClassAExhibit(document, tables, station, proposal)
    with figure_style():
        exhibit.add_summary(cover.statement.note_on(call))
        exhibit.add_proposal(document.filer)
        exhibit.add_listeners()
    exhibit.add_causes_and_alerts()
    exhibit.add_sensitivity()
    document.reserve_caveats_section()
    exhibit.add_appendixes()
    cover.close(
        document,
        run,
        [station.facility_id],
        station.facility_id,
        class_a_scope(run, station.frequency_khz),
        scenario=proposal,
    )
    document.contours = contours_of(run, station.facility_id)
    return document
