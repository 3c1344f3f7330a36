"""The notice's questions about FM: who depends on Class A stations, and which daytimers have a translator."""

from collections.abc import Sequence
from functools import partial

from am_study import Row
from exhibits.decision.losses import most_losing_only_service
from exhibits.decision.without_radio import REDUCED_RADIUS_PCT
from exhibits.docket.by_proposal import ByProposal
from exhibits.docket.outlook import LOSS
from exhibits.docket.question import Chart, Question, question, total
from exhibits.docket.view import Docket
from exhibits.figures.point_map import PointLayer, point_map
from exhibits.text.spread import Spread, without_cases

_MAX_STATES = 3
_GRAY_DOT = {"marker": "o", "s": 8, "color": "#636363", "linewidths": 0}
_BLACK_CROSS = {"marker": "x", "s": 12, "color": "black", "linewidths": 0.8}
_BLUE_RING = {"marker": "o", "s": 12, "facecolors": "none", "edgecolors": "#2166ac", "linewidths": 0.7}
_RED_SQUARE = {"marker": "s", "s": 14, "color": "#b2182b", "linewidths": 0}
# The layers of the map for note 8: a column of `underserved_places`, with its label and marker.
_TODAY_LAYERS = {
    "nothing_before": ("No service, not even skywave", _BLACK_CROSS),
    "class_a_skywave_only_before": ("Only Class A skywave", _BLUE_RING),
    "class_a_groundwave_only_before": ("Only Class A groundwave", _RED_SQUARE),
}


def _people(rows: Sequence[Row], column: str, **filters: object) -> Spread:
    return without_cases(total(rows, column, **filters), "people")


def _map(docket: Docket, name: str, layers: Sequence[PointLayer], caveat: str) -> Chart | None:
    if not any(layer.rows for layer in layers):
        return None
    draw = partial(point_map, docket.run, layers, docket.region)
    return Chart(name.replace("_", "-"), draw, f"chart.{name}", caveat_names=(caveat,))


def _people_layers(docket: Docket) -> list[PointLayer]:
    places = docket.answers.of_area("underserved_places", "underserved_places")
    today = [row for row in places if row["scenario"] == "current"]
    return [
        PointLayer(label, [row for row in today if row[column]], style)
        for column, (label, style) in _TODAY_LAYERS.items()
    ]


def _only_class_a_without_fm(docket: Docket) -> Question | None:
    if not docket.counts_each_once:
        return None
    if not docket.extent.is_whole_band:
        return question("only_class_a", extent=docket.extent)
    rows = docket.answers.of_area("only_class_a", "only_class_a")
    return question(
        "only_class_a",
        extent=docket.extent,
        groundwave=_people(rows, "primary_from_class_a_only"),
        skywave=_people(rows, "skywave_only"),
    )


def only_class_a(docket: Docket) -> Question | None:
    """Answer note 8, counting FM if the run did."""
    if not docket.counts_fm:
        return _only_class_a_without_fm(docket)
    in_area = docket.answers.of_area("class_a_alone", "class_a_alone")
    rows = [row for row in in_area if row["level"] == "state"]
    am_alone = docket.answers.of_area("only_class_a", "only_class_a")
    dependent = [row for row in rows if row["groundwave_only_at_night"] + row["skywave_only_at_night"]]
    return question(
        "class_a_alone",
        _map(docket, "class_a_alone", _people_layers(docket), "fm_contours"),
        groundwave=_people(rows, "groundwave_only_at_night"),
        skywave=_people(rows, "skywave_only_at_night"),
        by_day=_people(rows, "groundwave_only_by_day"),
        nothing=_people(rows, "nothing_at_night"),
        groundwave_reduced=_people(rows, "groundwave_only_at_night_reduced_fm"),
        skywave_reduced=_people(rows, "skywave_only_at_night_reduced_fm"),
        am_alone=_people(am_alone, "primary_from_class_a_only"),
        states=[docket.words.place.state(row["state"]) for row in dependent[:_MAX_STATES] if len(rows) > 1],
    )


def _skywave_losers(docket: Docket) -> list[Row]:
    """Return the stations in any state that would lose skywave service by the rules' test."""
    answers = docket.answers if docket.scope.is_nation else docket.run.answers()
    return [row for row in answers["skywave_by_the_rules"] if row["listeners_lost"]]


def left_without_radio(docket: Docket) -> Question | None:
    """Answer ¶10: whether the people who lose an AM service have others."""
    if not docket.counts_each_once:
        return None
    if not docket.counts_fm:
        return question("left_without_radio", extent=docket.extent)
    outlook = docket.outlook
    rows = docket.answers.of_area("first_and_only_service", "first_and_only_service_by_state")

    def people(column: str) -> ByProposal:
        return outlook.each(partial(outlook.people, column=column))

    def with_smaller_fm(column: str) -> ByProposal:
        return outlook.each(
            lambda name: _people(
                rows, column, scenario=name, period="night", fm_radius_pct=REDUCED_RADIUS_PCT
            )
        )

    return question(
        "left_without_radio",
        extent=docket.extent,
        losing=people(LOSS),
        only=people("lose_only_service"),
        underserved=people("become_underserved"),
        last_skywave=people("lose_last_skywave"),
        is_all_single_towers=not any(row["antenna_known"] for row in _skywave_losers(docket)),
        only_with_smaller_fm=with_smaller_fm("lose_only_service"),
        most=most_losing_only_service(docket.run.scores(docket.scope)),
        well_served=docket.run.info.well_served,
    )


def translators(docket: Docket) -> Question | None:
    """Answer note 17: whether the daytimers already have nighttime service by FM translator."""
    scenario = docket.outlook.most_affecting(lambda name: docket.outlook.gainers(name, "daytimers").base)
    daytimers = [row for row in docket.answers["daytimer_translators"] if row["scenario"] == scenario]
    if not daytimers:
        return None
    known = [row for row in daytimers if row["has_translator"] is not None]
    with_translator = [row for row in known if row["has_translator"]]
    without = [row for row in known if not row["has_translator"]]
    only_station = [row for row in daytimers if row["is_only_local_station"]]
    only_and_gaining = [row for row in only_station if row["gains"]]
    likely = [row for row in with_translator if row["translator_basis"] == "likely"]
    listed = [row for row in with_translator if row["translator_basis"] != "likely"]
    layers = [
        PointLayer("Has a listed translator", listed, _BLACK_CROSS),
        PointLayer("Has a likely translator", likely, _GRAY_DOT),
        PointLayer("None found", [row for row in without if not row["is_only_local_station"]], _BLUE_RING),
        PointLayer(
            "None found, and no full-time station",
            [row for row in without if row["is_only_local_station"]],
            _RED_SQUARE,
        ),
    ]
    return question(
        "translators",
        _map(docket, "translators", layers, "translators"),
        daytimers=len(daytimers),
        unknown=len(daytimers) - len(known),
        with_translator=len(with_translator),
        likely=len(likely),
        without=len(without),
        without_gaining=sum(row["gains"] for row in without),
        is_community_known=all(row["is_only_local_station"] is not None for row in daytimers),
        only_station=len(only_station),
        only_station_gaining=len(only_and_gaining),
        reaching=sum(bool(row["reaches_community"]) for row in only_and_gaining),
        not_located=sum(row["reaches_community"] is None for row in only_and_gaining),
        gaining_with_translator=sum(bool(row["has_translator"]) for row in only_and_gaining),
        under=docket.words.under([scenario]),
    )
