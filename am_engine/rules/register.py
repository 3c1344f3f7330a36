"""The register of rules and methods, each declared once. A run publishes it as the table `rules`."""

from enum import IntEnum, unique
from functools import partial
from typing import NamedTuple, Self


class RuleEntry(NamedTuple):
    """The text that describes a rule. The entries with the same `topic` form one paragraph of the methodology.

    `method` is a Jinja template that can use `citation`, a scenario's sections, `service`, `run`, `inputs` (which
    optional data were used) and `scope` (what the document shows). Scenarios are
    compared line by line, so a sentence that can differ between scenarios has its own line and starts in lowercase.
    `clause` states that the rule limits a station's nighttime power, for rules whose label would read badly in such
    a sentence.
    """

    topic: str
    citation: str
    label: str
    method: str
    clause: str | None = None


# One constructor for each topic.
_propagation = partial(RuleEntry, "propagation")
_night = partial(RuleEntry, "night")
_class_a = partial(RuleEntry, "class_a")
_treaty = partial(RuleEntry, "treaty")
_interferers = partial(RuleEntry, "interferers")
_cases = partial(RuleEntry, "cases")
_day = partial(RuleEntry, "day")
_critical_hours = partial(RuleEntry, "critical_hours")
_twilight = partial(RuleEntry, "twilight")
_service = partial(RuleEntry, "service")
_listening = partial(RuleEntry, "listening")


@unique
class Rule(IntEnum):
    """The rules. A member's name is the value of `binding_rule`, and its number is its code in the engine's arrays.

    The members are in the order in which the methodology presents them. Some only describe a method and set no
    limit.
    """

    entry: RuleEntry

    def __new__(cls, *fields: str) -> Self:
        rule = int.__new__(cls, len(cls.__members__))
        rule._value_ = int(rule)
        rule.entry = RuleEntry(*fields)
        return rule

    antennas = _propagation(
        "§73.150, §73.152 and §73.160",
        "antenna patterns",
        "Antenna patterns follow 47 CFR {{ citation }}. A station without tower data is modeled as a single tower of "
        "90° and 300 mV/m at 1 km for 1 kW (190° and 390 mV/m for a mainland Class A), even if it is directional.",
    )
    propagation = _propagation(
        "§73.183 to §73.186 and §73.190",
        "groundwave and skywave",
        "Groundwave follows §73.183 and §73.184 with the conductivities of Figure M3{% if inputs.has_measurements %}, "
        "except on the radials for which measured conductivities were supplied.{% else %}. No measured conductivities "
        "were used.{% endif %} Land outside Figure M3 is assumed to be 2 mS/m. Skywave follows §73.185 and §73.190.",
    )

    night_protection = _night(
        "§73.182",
        "night protection",
        "A station's night power is the highest that protects every US Class A and B station and every foreign "
        "station. US stations are protected at each scenario's levels, by the single-signal or root sum square (RSS) "
        "method of {{ citation }}. US contours are protected on US land. A licensed power is never reduced.\n"
        "a directional interferer whose pattern is unknown {% if interferers.counts_unknown_patterns %}counts at "
        "full strength in an RSS that protects another station, except that a US station's signal toward a "
        "co-channel mainland Class A is capped at what today's single-signal rule permits.{% else %}is left out of "
        "an RSS that protects another station.{% endif %}",
    )
    class_b_rss = _night(
        "§73.182(k)(2) and (k)(4); as proposed in Appendix A, §73.182(i)",
        "Class B RSS",
        "A new signal may not increase a Class B station's RSS, but may always be as strong as the scenario's floor "
        "({{ citation }}).\n"
        "{% if rss.floor_mv_m != 0.5 %}the floor of {{ rss.floor_mv_m }} mV/m is this study's assumption.{% endif %}",
    )
    groundwave = _night(
        "§73.182(n), (q) and (r); as proposed in Appendix A, §73.182(l), (o) and (p)",
        "groundwave at a night contour",
        "A co-channel or first-adjacent groundwave signal must meet the protection ratio at a Class A or B station's "
        "groundwave contour ({{ citation }}).",
    )
    permit = _night(
        "§73.3571(f)",
        "construction permit",
        "a construction permit in the source data {% if power.protects_permits %}is protected at night as if it were "
        "built ({{ citation }}), and is not counted as an interferer{% else %}is not protected{% endif %}.",
    )
    power_cap = _night(
        "§73.21 and §73.99(a)",
        "maximum power",
        "No increase exceeds the maximum powers of {{ citation }}.\n"
        "{% if power.night_cap_w != 50000 %}night power is limited to {{ power.night_cap_w }} W.{% endif %}",
        clause="at the maximum allowed",
    )
    assumed_cap = _night(
        "none: this study's assumption",
        "its highest licensed power (this study's assumption)",
        "The study assumes that each station keeps its transmitter, so its night power goes no higher than the higher "
        "of its licensed day and night powers. That is not an FCC rule, and it does not apply to a new night antenna that "
        "is designed or supplied for a station.",
        clause="limited only by this study's assumption that it keeps its present transmitter",
    )

    class_a_single_signal = _class_a(
        "§73.182(l); as proposed in Appendix A, §73.182(j)",
        "skywave at a Class A contour",
        "Where a Class A is protected by the single-signal method, each co-channel 10% skywave must meet the "
        "protection ratio all along its protected contour ({{ citation }}).",
    )
    class_a_rss = _class_a(
        "FCC 18-139 ¶12; as proposed in Appendix A, §73.182(i)",
        "Class A RSS",
        "Where a Class A is protected by RSS, a new signal may not increase its co-channel RSS, but may always be as "
        "strong as the level of its protected contour ({{ citation }}).",
    )
    class_a_adjacent = _class_a(
        "§73.182(l) and (q); as proposed in Appendix A, §73.182(j) and (o)",
        "skywave at an adjacent Class A contour",
        "Each first-adjacent 10% skywave must meet the protection ratio at a Class A station's groundwave contour "
        "({{ citation }}).",
    )

    treaty = _treaty(
        "§73.28(b)",
        "treaty protection",
        "Foreign stations are protected by "
        "the method of the Region 2 agreement (Rio de Janeiro, 1981, Annex 2), as §73.28(b)(1) requires. The study "
        "uses that agreement's skywave curve, and protects each station within its own country.\n"
        "the levels and ratios are {% if (foreign.class_a_contour_mv_m, foreign.co_channel_ratio, "
        "foreign.rss_exclusion_pct, foreign.floor_mv_m) == (0.5, 20, 50, 1.25) %}that agreement's.{% else %}not all "
        "that agreement's: a Class A's nominal night level is {{ foreign.class_a_contour_mv_m }} mV/m, the "
        "co-channel ratio is {{ foreign.co_channel_ratio }}:1, the RSS exclusion is "
        "{{ foreign.rss_exclusion_pct }}%, and a Class B's floor is {{ foreign.floor_mv_m }} mV/m.{% endif %}\n"
        "Where a contour crosses the border, the level protected there is the station's own field. The "
        "agreements with Canada and Mexico and the North American Regional Broadcasting Agreement (NARBA) were not "
        "applied, and this method is used in their place. A Canadian or Mexican Class A without tower data is "
        "modeled like a mainland US Class A. Interference from a foreign station follows the domestic formula.",
    )
    foreign_class_a = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.2.2",
        "foreign Class A, by treaty",
        "At night, the boundary of a foreign Class A station's protected area is protected by the single-signal "
        "method in Canada and Mexico, and by RSS elsewhere (4.10.2.2).",
    )
    foreign_rss = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.2.3",
        "foreign RSS, by treaty",
        "A foreign Class B or C station is protected by co-channel RSS at its site (4.10.2.3).",
    )
    foreign_adjacent = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.3",
        "groundwave on an adjacent channel abroad, by treaty",
        "Toward a foreign station on an adjacent channel, only groundwave counts, and each signal is considered "
        "separately (4.10.3).",
    )
    foreign_groundwave = _treaty(
        "§73.37, Note 2(2); Region 2 Annex 2, 4.10.2.1 and 4.10.3",
        "groundwave at a foreign station's protected area, by treaty",
        "Day power must meet the protection ratio at the boundary of a foreign station's protected area (4.10.2.1).",
    )
    foreign_overlap = _treaty(
        "§73.37, Note 2(2); Region 2 Annex 2, 4.10.4.2",
        "overlap across a border",
        "Day power must avoid the contour overlaps that are prohibited across a border (4.10.4.2).",
    )
    bahamas_distance = _treaty(
        "§73.25(b), note",
        "within 650 miles of the Bahamas, §73.25(b)",
        "On 1540 kHz, no station may operate at night within 650 miles of land in the Bahamas ({{ citation }}).",
        clause="barred by §73.25(b), because it is on 1540 kHz within 650 miles of the Bahamas",
    )
    bahamas_skywave = _treaty(
        "§73.25(b), note",
        "25 µV/m of skywave in the Bahamas, §73.25(b)",
        "At night, and before sunrise and after sunset, a station on 1540 kHz may place no more than 25 µV/m of 10% "
        "skywave on land in the Bahamas.",
        clause="limited by §73.25(b), which allows 25 µV/m of skywave on land in the Bahamas",
    )
    bahamas_groundwave = _treaty(
        "§73.25(b), note",
        "5 µV/m of groundwave in the Bahamas, §73.25(b)",
        "In the daytime, a station on 1540 kHz may place no more than 5 µV/m of groundwave on land in the Bahamas.",
    )

    screens = _interferers(
        "none: an assumption about §73.182(k)",
        "who counts in an RSS",
        'No rule specifies which stations count in an RSS. "Screened" omits Cuba; notifications that a source shows '
        "as not accepted or as on IFRB List B; notifications without a call sign; foreign signals on adjacent "
        'channels; and US Class D night operations. The case "US, Canada and Mexico" also omits every other '
        'foreign country, and "US interferers only" omits them all. "Every listed interferer" omits nothing. A '
        "notification whose status is unknown counts.\n"
        "the primary case uses \"{{ interferers.counted | replace('_', ' ') }}\" for an RSS that sets a limit.\n"
        "{% if interferers.foreign_countries != 'all' %}a list takes the place of that choice of countries in a US "
        "station's RSS: {{ interferers.foreign_countries }}.{% endif %}",
    )

    cases = _cases(
        "none: this study's own method",
        "the cases and their range",
        "{% if scope.others_as_licensed %}The nighttime power limit{% else %}Each figure in the table of "
        "sensitivity{% endif %} is recalculated in every case. "
        "A case changes only the assumption that it names, and the method is described "
        "here for the primary case. {% if not scope.others_as_licensed %}A gain compares a proposal with today's "
        "rules within one case, with the same interferers on both sides. The exception is a directional interferer of "
        "unknown pattern, which can count against a Class A station's service only after it gains power. {% endif %}"
        "Counts of people are rounded to two significant digits.",
    )

    overlap_caused = _day(
        "§73.37(a)",
        "overlap caused",
        "day power follows {% if (day.contour_mv_m, day.co_channel_ratio, day.first_adjacent_ratio) == (0.5, 20, 2) "
        "and (day.second_adjacent_mv_m, day.third_adjacent_mv_m) == (5, 25) and (class_a.day_contour_mv_m, "
        "class_a.alaska_day_contour_mv_m, class_a.co_channel_ratio) == (0.1, 0.1, 20) and "
        "(class_a.first_adjacent_contour_mv_m, class_a.first_adjacent_ratio) == (0.5, 2) and "
        "class_a.day_received_mv_m == 0.5 %}the overlap table of {{ citation }}.{% else %}{{ citation }} with its "
        "levels changed, as shown in the table of daytime rules.{% endif %}\n"
        "Overlap on the Great Lakes is counted, but overlap at sea is not. Existing overlap may remain, but may not "
        "increase.",
    )
    overlap_received = _day(
        "§73.37(a) and (b)",
        "overlap received",
        "Receiving overlap is also prohibited. Between Class C stations, overlap is evaluated with both stations at "
        "250 W ({{ citation }}).",
    )
    overlap_mutual = _day(
        "§73.37(a)",
        "overlap both ways",
        "For stations 20 or 30 kHz apart, an overlap of two contours of the same level counts as both caused and "
        "received.",
    )
    class_c_provision = _day(
        "§73.37(c)",
        "Class C provision, §73.37(c)",
        "Regardless of overlap, a Class C station may increase to 1 kW, or from under 250 W to 500 W, but may not "
        "exceed a treaty limit or the blanketing limit ({{ citation }}).",
    )
    blanketing = _day(
        "§73.24(g)",
        "blanketing, §73.24(g)",
        "The blanketing limit of {{ citation }} {% if 'Census' in run.population_source %}applies, with the population "
        "of each Census block group spread over a circle{% else %}is not checked, because Census block groups were not "
        "supplied{% endif %}.",
    )
    together = _day(
        "none: this study's own method",
        "all gainers at once",
        "Each daytime limit assumes that the other stations remain as licensed, so not all of the increases could be "
        "granted. To find powers that could be licensed at once, every station that gains power increases by the "
        "same number of decibels until it reaches its first conflict.",
    )
    narba_note = _day(
        "§73.21(b), note",
        "5 kW toward the Bahamas and the Dominican Republic, §73.21(b)",
        "the note to §73.21(b) {% if power.narba_note %}applies by day and{% else %}is not applied, by day or{% endif %} "
        "at night{% if power.narba_note %}, except in Alaska, Hawaii and the Pacific{% endif %}.",
    )
    allotment = _day(
        "§73.30",
        "expanded-band allotment",
        "Expanded-band stations are limited by their allotments, so they gain no power ({{ citation }}).",
        clause="set by its expanded-band allotment",
    )

    class_a_critical_hours = _critical_hours(
        "§73.187",
        "radiation toward a Class A",
        "{% if critical_hours.protects_class_a %}critical hours follow {{ citation }}, to a Class A's "
        "{{ critical_hours.contour_mv_m }} mV/m contour.{% else %}no Class A is protected in critical "
        "hours.{% endif %}\n"
        "{% if inputs.has_curves %}The permissible radiation comes from readings of Figures 9 to 11 of §73.190 that "
        "were supplied for this study.{% else %}The permissible radiation comes from curves that were fitted to "
        "licensed powers, and not from Figures 9 to 11 of §73.190.{% endif %}",
    )
    day_power = _critical_hours(
        "none: an assumption about §73.187",
        "its permitted day power",
        "A station with no other limit may use its permitted day power during critical hours.",
    )
    licensed_reduction = _critical_hours(
        "none: an assumption about §73.28(b)(1)",
        "licensed reduction stays (treaty)",
        "A licensed critical-hours power reduction on a channel with no mainland US Class A is assumed to be "
        "required by treaty, and remains in force.",
    )

    twilight = _twilight(
        "§73.99",
        "presunrise and postsunset power",
        "Presunrise and postsunset power follow {{ citation }}, with the diurnal factors of §73.185(f). A station "
        "may use its night power in those hours too, so the higher of the two is shown.\n"
        "{% if twilight.class_a_protection == 'rss' %}a Class A is then protected by RSS and to its groundwave "
        "contour, in place of the skywave contour of §73.99.{% endif %}\n"
        "{% if (twilight.class_b_exclusion_pct, twilight.class_b_floor_mv_m) != (25, 0.5) %}a Class B's RSS after "
        "sunset has {{ twilight.class_b_exclusion_pct }}% exclusion and a floor of {{ twilight.class_b_floor_mv_m }} "
        "mV/m.{% endif %}",
    )
    minimum_power = _twilight(
        "§73.99(c) and (f)(6)(iv)",
        "minimum power",
        "The minimum powers of {{ citation }} apply, but may not exceed a treaty limit or the maximum power.",
    )
    not_eligible = _twilight(
        "§73.99(b)(3) and (d)(3)",
        "not eligible",
        "Inside a Class A's protected contour, a station west of it has no postsunset power, and one east of it has "
        "presunrise power only in April ({{ citation }}).",
    )
    no_period = _twilight(
        "§73.99(b) and (d)",
        "no such period",
        "No power is shown for a presunrise or postsunset period that would end before it starts.",
    )

    service = _service(
        "§73.182(d) and (g)",
        "primary and secondary service",
        "Service is determined by the ratio of the desired signal to the RSS of the interference at each population "
        "point. This study assumes today's RSS method both before and after a change, so that a change of method is "
        "not counted as a change of service. Primary service requires 2 mV/m in communities of 2,500 or more and "
        "0.5 mV/m elsewhere (§73.182(d)).\n"
        "{% if scope.class_a_service %}A Class A station's primary service needs {{ service.listenable_mv_m }} mV/m. "
        "Secondary service is a Class A station's 50% skywave (§73.182(g)).{% endif %}",
    )
    service_interferers = _service(
        "none: an assumption about §73.182(k)",
        "who counts against service",
        "{% if service.counts_first_adjacent %}Co-channel and first-adjacent{% else %}Only co-channel{% endif %} "
        "signals count against service.\n"
        "every US station counts against service, as do the foreign stations that "
        "\"{{ interferers.counted | replace('_', ' ') }}\" includes.\n"
        "{% set countries = (interferers if service.foreign_countries == 'all' else service).foreign_countries "
        "%}{% if countries != 'all' %}a list takes the place of that choice of countries: "
        "{{ countries }}.{% endif %}\n"
        "an interferer of unknown pattern counts at full strength against "
        "{% if interferers.counts_unknown_patterns %}every station's service, but at night its signal toward a Class "
        "A is capped as it is in that station's RSS{% else %}the service of a Class B, C or D station"
        "{% if scope.class_a_service %}, but against a Class A station's only if it gains power{% endif %}{% endif %}.",
    )
    daytime_skywave = _service(
        "§73.185(f), as this study applies it",
        "interference in critical hours",
        "In the daytime, only groundwaves interfere. In critical hours, each co-channel station's 10% skywave is "
        "added to its groundwave. That skywave is multiplied by the diurnal factor of §73.185(f) for "
        "{{ service.before_sunset_h }} h before sunset at the path's midpoint.",
    )
    people = _service(
        "none: this study's own method",
        "people before and after",
        "{% if scope.others_as_licensed %}Service is calculated with every other station operating as licensed."
        "{% else %}Gains and losses of service assume that every station that gains a watt or more operates at its "
        "permitted power or, in the daytime, at the power that could be licensed at once. Each person's loss of "
        "service is attributed to the signal in the RSS that increased most at that location.{% endif %} People are "
        "counted from {{ run.population_source }}. Near a tower, the people at each population point are spread over "
        "the surrounding area.",
    )
    listening = _listening(
        "none: ITU-R P.372, and §73.190 for fading",
        "hours of listening",
        "The share of hours is the fraction of hours in which the desired program, at a modulation of "
        "{{ service.modulation }}, is at least 26, 20 or 14 dB above the sum of the co-channel signals, the "
        "first-adjacent signals reduced by 20 dB, and the man-made and atmospheric noise of ITU-R "
        "P.372{% if service.extra_noise_db %}, with man-made noise raised by {{ service.extra_noise_db }} "
        "dB{% endif %}. Each skywave fades independently and log-normally, with a spread set by the difference "
        "between its 50% and 10% values in §73.190. Atmospheric noise is taken from all six four-hour blocks of each "
        "season, weighted by their hours of day or night. The share of hours does not limit any station's power.",
    )


def register_rows() -> list[dict[str, object]]:
    """Return the rows of the table `rules`."""
    return [{"rule": rule.name, "position": rule.value + 1, **rule.entry._asdict()} for rule in Rule]
