"""The account of the method: a table of sentences by rule, each worded by the settings that could make it false."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from exhibits.text.wording import listed, sentences, under
from warehouse.store import Row

OTHERWISE = ...


class Sentence(NamedTuple):
    """`words` holds its wording for each value of `settings`, which are `section.key`; several make a tuple.

    A wording may name any setting, as `{section[key]}`. If scenarios can differ in it, it starts in lower case.
    """

    rule: str
    words: str | Mapping[Any, str]
    settings: str = ""


_PROPAGATION = (
    Sentence(
        "antennas",
        "Antenna patterns follow 47 CFR §73.150, §73.152 and §73.160. Without tower data a station is one tower of 90° "
        "and 300 mV/m at 1 km for 1 kW (a mainland Class A, 190° and 390 mV/m), even if it is directional.",
    ),
    Sentence(
        "propagation",
        "Groundwave follows §73.183 and §73.184 over Figure M3, unless measured conductivities were given; land outside "
        "M3 is 2 mS/m. Skywave follows §73.185 and §73.190.",
    ),
)
_NIGHT = (
    Sentence(
        "night_protection",
        "Night power is the most that protects every US Class A and B station, by single signal or by root sum square "
        "(RSS) as in §73.182 and at each scenario's levels, and every foreign station. US contours are protected on US "
        "land. A licensed power is never cut back.",
    ),
    Sentence(
        "power_cap",
        {
            50_000: "night power stops at the station's highest licensed power.",
            OTHERWISE: "night power stops at {power[night_cap_w]:,g} W, or at the station's highest licensed power if "
            "that is less.",
        },
        "power.night_cap_w",
    ),
    Sentence(
        "unknown_patterns",
        {
            False: "a directional interferer whose pattern is unknown is left out of an RSS that protects another station.",
            True: "a directional interferer whose pattern is unknown counts at full strength in an RSS that protects "
            "another station.",
        },
        "interferers.counts_unknown_patterns",
    ),
)
_TREATY = (
    Sentence(
        "treaty",
        "Foreign stations are protected at night, by day and in twilight by the method of the Region 2 agreement (Rio de "
        "Janeiro, 1981, Annex 2), as §73.28(b)(1) requires: with its skywave curve, and on that country's own land.",
    ),
    Sentence(
        "treaty_levels",
        {
            (0.5, 20, 50, 1.25): "the levels and ratios are that agreement's.",
            OTHERWISE: "the levels and ratios are not all that agreement's: a Class A's nominal night level is "
            "{foreign[class_a_contour_mv_m]:g} mV/m, the co-channel ratio {foreign[co_channel_ratio]:g}:1, the RSS "
            "exclusion {foreign[rss_exclusion_pct]:g}% and a Class B's floor {foreign[floor_mv_m]:g} mV/m.",
        },
        "foreign.class_a_contour_mv_m foreign.co_channel_ratio foreign.rss_exclusion_pct foreign.floor_mv_m",
    ),
    Sentence(
        "treaty_readings",
        "Where a contour runs past the border, the level protected there is the station's own field. This method stands "
        "in for the agreements with Canada and Mexico and for NARBA, whose texts were not available. Without tower data "
        "a Canadian or Mexican Class A is taken as a mainland US one. Interference from a foreign station follows the "
        "domestic formula.",
    ),
)
_INTERFERERS = (
    Sentence(
        "screens",
        'No rule says which stations count in an RSS. "Screened" leaves out Cuba; notifications that a source gives as '
        "objected to, on IFRB List B or cancelled, and nameless ones; foreign signals on adjacent channels; and US Class "
        'D night operations. "Neighbours" also leaves out every foreign country but Canada and Mexico, and "domestic" '
        'every one; "all listed" screens out nothing.',
    ),
    Sentence("screen", 'the base case takes "{words[screen]}" for an RSS that sets a limit.'),
    Sentence(
        "screen_countries",
        {
            "all": "",
            OTHERWISE: "a list takes the place of that choice of countries in a US station's RSS: {words[countries]}.",
        },
        "interferers.foreign_countries",
    ),
)
_CASES = (
    Sentence(
        "cases",
        'Each night figure is worked again in every case, and "in every case" means those in the table of cases. A case '
        "changes the settings that it names; this account is of the base case. A gain holds a proposal against today's "
        "rules within one case, with the same interferers on both sides. Figures in sentences have two significant digits "
        "where the cases differ by over a tenth, and three otherwise; the ends of a range are rounded outward. Tables "
        "for download have every digit.",
    ),
)
_DAY = (
    Sentence(
        "overlap",
        {
            (
                0.5,
                20,
                2,
                5,
                25,
                0.1,
                0.1,
                20,
                0.5,
                2,
                0.5,
            ): "day power follows the overlap table of §73.37(a).",
            OTHERWISE: "day power follows §73.37(a) with its levels changed, as the table of day levels gives them.",
        },
        """day.contour_mv_m day.co_channel_ratio day.first_adjacent_ratio day.second_adjacent_mv_m
        day.third_adjacent_mv_m class_a.day_contour_mv_m class_a.alaska_day_contour_mv_m class_a.co_channel_ratio
        class_a.first_adjacent_contour_mv_m class_a.first_adjacent_ratio class_a.day_received_mv_m""",
    ),
)
_DAY_SINCE_CASES = (
    Sentence("overlap_on_water", "Overlap on the Great Lakes is counted, and that at sea is not."),
    Sentence(
        "blanketing",
        {
            True: "The blanketing limit of §73.24(g) applies, with each Census block group's people spread over a disc.",
            False: "The blanketing limit of §73.24(g) is not checked, for want of the Census's block groups.",
        },
        "run.has_census",
    ),
    Sentence(
        "foreign_groundwave",
        "Toward a foreign station day power keeps the ratio at the edge of the protected area, and the treaty's contours "
        "that may not overlap across a border.",
    ),
    Sentence(
        "together",
        "Each limit holds the other stations as licensed, so not all could be granted. For powers that could be licensed "
        "at once, all gainers rise by equal decibels, each stopping at its first conflict.",
    ),
    Sentence(
        "narba_note",
        {
            True: "the note to §73.21(b) applies by day and at night.",
            False: "the note to §73.21(b) is not applied, by day or at night.",
        },
        "power.narba_note",
    ),
    Sentence("allotment", "The expanded band follows its allotments, so it gains nothing."),
)
_OTHER_PERIODS = (
    Sentence(
        "critical_hours",
        {
            False: "no Class A is protected in critical hours.",
            True: "critical hours follow §73.187, to a Class A's {critical_hours[contour_mv_m]:g} mV/m contour.",
        },
        "critical_hours.protects_class_a",
    ),
    Sentence(
        "critical_curves", "The curves of §73.187 are fitted to licences unless the FCC's were supplied."
    ),
    Sentence(
        "twilight", "Presunrise and postsunset power follow §73.99, with the diurnal factors of §73.185(f)."
    ),
    Sentence(
        "twilight_class_a",
        {
            "skywave": "",
            "rss": "a Class A is then protected by RSS and to its groundwave contour, in place of that rule's skywave one.",
        },
        "twilight.class_a_protection",
    ),
    Sentence(
        "twilight_class_b",
        {
            (25, 0.5): "",
            OTHERWISE: "a Class B's RSS after sunset has {twilight[class_b_exclusion_pct]:g}% exclusion and a floor of "
            "{twilight[class_b_floor_mv_m]:g} mV/m.",
        },
        "twilight.class_b_exclusion_pct twilight.class_b_floor_mv_m",
    ),
)
_SERVICE = (
    Sentence(
        "service",
        "Service is judged by desired-to-undesired ratio at each population point, by one method before and after. "
        "Primary service needs 2 mV/m in communities of 2,500 or more and 0.5 mV/m elsewhere "
        "(§73.182(d)); a Class A's needs {service[listenable_mv_m]:g} mV/m. Secondary service is a Class A's 50% skywave "
        "(§73.182(g)).",
    ),
    Sentence(
        "service_channels",
        {
            True: "Co-channel and first-adjacent signals count against service.",
            False: "Only co-channel signals count against service.",
        },
        "service.counts_first_adjacent",
    ),
    Sentence(
        "service_screen",
        'every US station counts against it, and the foreign ones that "{words[screen]}" keeps.',
    ),
    Sentence(
        "service_countries",
        {
            "all": "",
            OTHERWISE: "a list takes the place of that choice of countries: {words[service_countries]}.",
        },
        "words.service_countries",
    ),
    Sentence(
        "service_unknown_patterns",
        {
            False: "an interferer of unknown pattern counts at full strength against the service of a Class B, C or D "
            "station, but against a Class A's only if it gains.",
            True: "an interferer of unknown pattern counts at full strength against every station's service.",
        },
        "interferers.counts_unknown_patterns",
    ),
    Sentence(
        "after",
        {
            True: '"After" has every station that gains a watt or more at its permitted power, or by day at the power '
            "that could be licensed at once.",
            False: '"After" has every station that gains a watt or more at its permitted power.',
        },
        "run.has_cases",
    ),
    Sentence("people", "People are counted from {run[population_source]}. FM service is not counted."),
)
_PARAGRAPHS = (
    *(_PROPAGATION, _NIGHT, _TREATY, _INTERFERERS, _CASES),
    *((*_DAY, *_DAY_SINCE_CASES), _OTHER_PERIODS, _SERVICE),
)
# What a warehouse of format 1 holds, which must not be passed off as the above.
_EARLIER = Sentence(
    "earlier",
    "These figures came from an earlier daytimer, whose methods differ from today's and from parts of this account. It "
    "estimated treaty protection with the domestic formula, counted every listed station in an RSS, and worked no cases. "
    "Its day power is without the blanketing limit, the Great Lakes or the note to §73.21(b), and its day gains could "
    "not all be licensed at once. Repeat the run with `daytimer run` before relying on it.",
)
_EARLIER_PARAGRAPHS = ((_EARLIER,), _PROPAGATION, _NIGHT, (*_DAY, *_OTHER_PERIODS), _SERVICE)


def _countries(codes: str | Sequence[str]) -> str:
    return listed(codes) or "none" if codes != "all" else "all"


def settings_of(scenario: Row, run: Row, has_cases: bool) -> dict[str, Row]:
    """All that a sentence can depend on, by section: the scenario's settings, `service`, `run`, and some in `words`."""
    settings, service = json.loads(scenario["settings"]), json.loads(run["service_settings"])
    # Format 1 had neither setting, and worked so.
    who = {"counted": "all_listed", "counts_unknown_patterns": False} | settings["interferers"]
    return settings | {
        "interferers": who,
        "service": service,
        "run": run | {"has_cases": has_cases, "has_census": "Census" in run["population_source"]},
        "words": {
            "screen": who["counted"].replace("_", " "),
            "countries": _countries(who["foreign_countries"]),
            "service_countries": _countries(
                (who if service["foreign_countries"] == "all" else service)["foreign_countries"]
            ),
        },
    }


def _worded(sentence: Sentence, settings: Mapping[str, Row]) -> str:
    if not isinstance(words := sentence.words, str):
        found = [
            settings[section][key] for section, key in (name.split(".") for name in sentence.settings.split())
        ]
        value = tuple(found) if found[1:] else found[0]
        words = next(text for when, text in words.items() if when is OTHERWISE or when == value)
    return words.format_map(settings)


def _said(sentence: Sentence, scenarios: Mapping[str, Mapping[str, Row]]) -> str:
    """Once, if the scenarios agree in it, and otherwise for each group that does."""
    alike: dict[str, list[str]] = {}
    for name, settings in scenarios.items():
        alike.setdefault(_worded(sentence, settings), []).append(name)
    said = [
        f"{under(names, 'and')}, {text}" if len(alike) > 1 else text for text, names in alike.items() if text
    ]
    return sentences(*(text[0].upper() + text[1:] for text in said))


def method_paragraphs(scenarios: Mapping[str, Mapping[str, Row]], has_cases: bool) -> list[str]:
    """`scenarios` holds `settings_of` each, by name."""
    return [
        sentences(*(_said(sentence, scenarios) for sentence in paragraph))
        for paragraph in (_PARAGRAPHS if has_cases else _EARLIER_PARAGRAPHS)
    ]
