"""The register of rules and methods, each declared once. A run publishes it as the table `rules`."""

from enum import IntEnum, unique
from functools import partial
from typing import NamedTuple, Self


class Entry(NamedTuple):
    """What is said of a rule. The entries of one `topic` make a paragraph of the account of the method.

    `method` is a Jinja template over `citation`, a scenario's sections, `service` and `run`. Scenarios are compared a
    line at a time, so a sentence in which they can differ has its own line, and starts in lower case.
    `clause` says that the rule holds a station's night power, where "held to" its label would read badly.
    """

    topic: str
    citation: str
    label: str
    method: str
    clause: str | None = None


# The topics.
_propagation = partial(Entry, "propagation")
_night = partial(Entry, "night")
_class_a = partial(Entry, "class_a")
_treaty = partial(Entry, "treaty")
_interferers = partial(Entry, "interferers")
_cases = partial(Entry, "cases")
_day = partial(Entry, "day")
_critical_hours = partial(Entry, "critical_hours")
_twilight = partial(Entry, "twilight")
_service = partial(Entry, "service")
_listening = partial(Entry, "listening")


@unique
class Rule(IntEnum):
    """A member's name is what `binding_rule` holds, and its number is its code in the engine's arrays.

    The members stand in the order of the account. Some only state a method, and set no limit.
    """

    entry: Entry

    def __new__(cls, *words: str) -> Self:
        rule = int.__new__(cls, len(cls.__members__))
        rule._value_, rule.entry = int(rule), Entry(*words)
        return rule

    antennas = _propagation(
        "§73.150, §73.152 and §73.160",
        "antenna patterns",
        "Antenna patterns follow 47 CFR {{ citation }}. Without tower data a station is one tower of 90° and 300 mV/m "
        "at 1 km for 1 kW (a mainland Class A, 190° and 390 mV/m), even if it is directional.",
    )
    propagation = _propagation(
        "§73.183 to §73.186 and §73.190",
        "groundwave and skywave",
        "Groundwave follows §73.183 and §73.184 over Figure M3, unless measured conductivities were given; land outside "
        "M3 is 2 mS/m. Skywave follows §73.185 and §73.190.",
    )

    night_protection = _night(
        "§73.182",
        "night protection",
        "Night power is the most that protects every US Class A and B station, by single signal or by root sum square "
        "(RSS) as in {{ citation }} and at each scenario's levels, and every foreign station. US contours are protected "
        "on US land. A licensed power is never cut back.\n"
        "a directional interferer whose pattern is unknown {% if interferers.counts_unknown_patterns %}counts at full "
        "strength in an RSS that protects another station; but toward a mainland Class A, a US one on its channel counts "
        "for no more than today's single-signal rule permits it.{% else %}is left out of an RSS that protects another "
        "station.{% endif %}",
    )
    class_b_rss = _night(
        "§73.182(k)(2) and (k)(4); as proposed in Appendix A, §73.182(i)",
        "Class B RSS",
        "A new signal may not raise a Class B's RSS, but may always reach the scenario's floor ({{ citation }}).",
    )
    groundwave = _night(
        "§73.182(n), (q) and (r); as proposed in Appendix A, §73.182(l), (o) and (p)",
        "groundwave at a night contour",
        "Groundwave on the same or a first-adjacent channel must keep the ratio at a Class A's or B's groundwave contour "
        "({{ citation }}).",
    )
    permit = _night(
        "§73.3571(f)",
        "construction permit",
        "a construction permit that a source gives {% if power.protects_permits %}is protected at night as if it were "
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
        "Where a Class A is protected by single signal, each co-channel 10% skywave must keep the ratio all along its "
        "protected contour ({{ citation }}).",
    )
    class_a_rss = _class_a(
        "FCC 18-139 ¶12; as proposed in Appendix A, §73.182(i)",
        "Class A RSS",
        "Where it is protected by RSS, a new signal may not raise its co-channel RSS, but may always reach the level of "
        "that contour ({{ citation }}).",
    )
    class_a_adjacent = _class_a(
        "§73.182(l) and (q); as proposed in Appendix A, §73.182(j) and (o)",
        "skywave at an adjacent Class A contour",
        "Each first-adjacent 10% skywave must keep the ratio at its groundwave contour ({{ citation }}).",
    )

    treaty = _treaty(
        "§73.28(b)",
        "treaty protection",
        "Foreign stations are protected at night, by day and in twilight by the method of the Region 2 agreement (Rio de "
        "Janeiro, 1981, Annex 2), as §73.28(b)(1) requires: with its skywave curve, and on that country's own land.\n"
        "the levels and ratios are {% if (foreign.class_a_contour_mv_m, foreign.co_channel_ratio, "
        "foreign.rss_exclusion_pct, foreign.floor_mv_m) == (0.5, 20, 50, 1.25) %}that agreement's.{% else %}"
        "not all that agreement's: a Class A's nominal night level is {{ foreign.class_a_contour_mv_m }} mV/m, the "
        "co-channel ratio {{ foreign.co_channel_ratio }}:1, the RSS exclusion {{ foreign.rss_exclusion_pct }}% and a "
        "Class B's floor {{ foreign.floor_mv_m }} mV/m.{% endif %}\n"
        "Where a contour runs past the border, the level protected there is the station's own field. This method stands "
        "in for the agreements with Canada and Mexico and for NARBA, whose texts were not available. Without tower data "
        "a Canadian or Mexican Class A is taken as a mainland US one. Interference from a foreign station follows the "
        "domestic formula.",
    )
    foreign_class_a = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.2.2",
        "foreign Class A, by treaty",
        "At night the edge of a Class A's protected area is protected by single signal in Canada and Mexico, and by RSS "
        "elsewhere (4.10.2.2).",
    )
    foreign_rss = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.2.3",
        "foreign RSS, by treaty",
        "A Class B or C is protected by co-channel RSS at its site (4.10.2.3).",
    )
    foreign_adjacent = _treaty(
        "§73.28(b)(1); Region 2 Annex 2, 4.10.3",
        "groundwave on an adjacent channel abroad, by treaty",
        "On an adjacent channel only groundwave counts, one signal at a time (4.10.3).",
    )
    foreign_groundwave = _treaty(
        "§73.37, Note 2(2); Region 2 Annex 2, 4.10.2.1 and 4.10.3",
        "groundwave at a foreign station's protected area, by treaty",
        "Day power keeps the ratio at the edge of a foreign station's protected area (4.10.2.1).",
    )
    foreign_overlap = _treaty(
        "§73.37, Note 2(2); Region 2 Annex 2, 4.10.4.2",
        "overlap across a border",
        "It also keeps apart the contours that may not overlap across a border (4.10.4.2).",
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
        "A station farther away may put no more than 25 µV/m of 10% skywave on that land. That limit also holds "
        "for presunrise and postsunset power.",
        clause="limited by §73.25(b), which allows 25 µV/m of skywave on land in the Bahamas",
    )
    bahamas_groundwave = _treaty(
        "§73.25(b), note",
        "5 µV/m of groundwave in the Bahamas, §73.25(b)",
        "By day, any station on that channel may put no more than 5 µV/m of groundwave there.",
    )

    screens = _interferers(
        "none: a reading of §73.182(k)",
        "who counts in an RSS",
        'No rule says which stations count in an RSS. "Screened" leaves out Cuba; notifications that a source shows as '
        "anything but accepted, or as on IFRB List B, and those without a call sign; "
        "foreign signals on adjacent channels; and US Class "
        'D night operations. "Neighbours" also leaves out every foreign country but Canada and Mexico, and "domestic" '
        'every one; "all listed" screens out nothing. A notification whose status is unknown counts.\n'
        """the leading case takes "{{ interferers.counted | replace('_', ' ') }}" for an RSS that sets a limit.\n"""
        "{% if interferers.foreign_countries != 'all' %}a list takes the place of that choice of countries in a US "
        "station's RSS: {{ interferers.foreign_countries }}.{% endif %}",
    )

    cases = _cases(
        "none: this study's own method",
        "the cases and their range",
        'Each night figure is worked again in every case, and "in every case" means those in the table of cases. A case '
        "changes the settings that it names; this account is of the leading case. A gain holds a proposal against today's "
        "rules within one case, with the same interferers on both sides. Figures in sentences have two significant digits "
        "where the cases differ by over a tenth, and three otherwise; the ends of a range are rounded outward. Tables "
        "for download have every digit.",
    )

    overlap_caused = _day(
        "§73.37(a)",
        "overlap caused",
        "day power follows {% if (day.contour_mv_m, day.co_channel_ratio, day.first_adjacent_ratio) == (0.5, 20, 2) "
        "and (day.second_adjacent_mv_m, day.third_adjacent_mv_m) == (5, 25) "
        "and (class_a.day_contour_mv_m, class_a.alaska_day_contour_mv_m, class_a.co_channel_ratio) == (0.1, 0.1, 20) "
        "and (class_a.first_adjacent_contour_mv_m, class_a.first_adjacent_ratio) == (0.5, 2) "
        "and class_a.day_received_mv_m == 0.5 %}the overlap table of {{ citation }}."
        "{% else %}{{ citation }} with its levels changed, as the table of day levels gives them.{% endif %}\n"
        "Overlap on the Great Lakes is counted, and that at sea is not. Overlap that exists may stay, but not grow.",
    )
    overlap_received = _day(
        "§73.37(a) and (b)",
        "overlap received",
        "Overlap received is prohibited too; between Class C stations it is judged with both at 250 W ({{ citation }}).",
    )
    overlap_mutual = _day(
        "§73.37(a)",
        "overlap both ways",
        "An overlap of two contours of one level, 20 or 30 kHz apart, is both caused and received.",
    )
    class_c_provision = _day(
        "§73.37(c)",
        "Class C provision, §73.37(c)",
        "Whatever the overlap, a Class C may go to 1 kW, or from under 250 W to 500 W, but not past a treaty limit "
        "or the blanketing limit ({{ citation }}).",
    )
    blanketing = _day(
        "§73.24(g)",
        "blanketing, §73.24(g)",
        "The blanketing limit of {{ citation }} {% if 'Census' in run.population_source %}applies, with each Census "
        "block group's people spread over a disc{% else %}is not checked, for want of the Census's block groups"
        "{% endif %}.",
    )
    together = _day(
        "none: this study's own method",
        "all gainers at once",
        "Each limit holds the other stations as licensed, so not all could be granted. For powers that could be licensed "
        "at once, all gainers rise by equal decibels, each stopping at its first conflict.",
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
        "The expanded band follows its allotments, so it gains nothing ({{ citation }}).",
        clause="set by its expanded-band allotment",
    )

    class_a_critical_hours = _critical_hours(
        "§73.187",
        "radiation toward a Class A",
        "{% if critical_hours.protects_class_a %}critical hours follow {{ citation }}, to a Class A's "
        "{{ critical_hours.contour_mv_m }} mV/m contour.{% else %}no Class A is protected in critical hours.{% endif %}\n"
        "The curves of {{ citation }} are fitted to licences unless the FCC's were supplied.",
    )
    day_power = _critical_hours(
        "none: a reading of §73.187",
        "its permitted day power",
        "Otherwise a station may run in critical hours whatever it may run by day.",
    )
    licensed_reduction = _critical_hours(
        "none: a reading of §73.28(b)(1)",
        "licensed reduction stays (treaty)",
        "A licensed reduction on a channel with no mainland US Class A is taken to be a treaty's, and stays.",
    )

    twilight = _twilight(
        "§73.99",
        "presunrise and postsunset power",
        "Presunrise and postsunset power follow {{ citation }}, with the diurnal factors of §73.185(f). A station may use "
        "its night power in those hours too, so the higher of the two is shown.\n"
        "{% if twilight.class_a_protection == 'rss' %}a Class A is then protected by RSS and to its groundwave contour, "
        "in place of that rule's skywave one.{% endif %}\n"
        "{% if (twilight.class_b_exclusion_pct, twilight.class_b_floor_mv_m) != (25, 0.5) %}a Class B's RSS after sunset "
        "has {{ twilight.class_b_exclusion_pct }}% exclusion and a floor of {{ twilight.class_b_floor_mv_m }} mV/m."
        "{% endif %}",
    )
    minimum_power = _twilight(
        "§73.99(c) and (f)(6)(iv)",
        "minimum power",
        "The minimum powers of {{ citation }} apply, but not past a treaty limit or the cap.",
    )
    not_eligible = _twilight(
        "§73.99(b)(3) and (d)(3)",
        "not eligible",
        "Inside a Class A's protected contour, a station west of it has no postsunset power, and one east of it has "
        "presunrise power only in April ({{ citation }}).",
    )
    no_period = _twilight(
        "§73.99(b) and (d)", "no such period", "A period that would end before it starts has no power."
    )

    service = _service(
        "§73.182(d) and (g)",
        "primary and secondary service",
        "Service is judged by desired-to-undesired ratio at each population point, by one method before and after. "
        "Primary service needs 2 mV/m in communities of 2,500 or more and 0.5 mV/m elsewhere (§73.182(d)); a Class A's "
        "needs {{ service.listenable_mv_m }} mV/m. Secondary service is a Class A's 50% skywave (§73.182(g)).",
    )
    service_interferers = _service(
        "none: a reading of §73.182(k)",
        "who counts against service",
        "{% if service.counts_first_adjacent %}Co-channel and first-adjacent{% else %}Only co-channel{% endif %} signals "
        "count against service.\n"
        "every US station counts against it, and the foreign ones that "
        """"{{ interferers.counted | replace('_', ' ') }}" keeps.\n"""
        "{% set countries = (interferers if service.foreign_countries == 'all' else service).foreign_countries %}"
        "{% if countries != 'all' %}a list takes the place of that choice of countries: {{ countries }}.{% endif %}\n"
        "an interferer of unknown pattern counts at full strength against {% if interferers.counts_unknown_patterns %}"
        "every station's service, but at night is held toward a Class A as in its RSS"
        "{% else %}the service of a Class B, C or D station, but against a Class A's only if it "
        "gains{% endif %}.",
    )
    daytime_skywave = _service(
        "§73.185(f), by a reading",
        "interference in critical hours",
        "By day only groundwaves interfere. In critical hours each co-channel station's 10% skywave is added to its "
        "groundwave, times the diurnal factor of §73.185(f) for {{ service.before_sunset_h }} h before sunset at the "
        "path's midpoint.",
    )
    people = _service(
        "none: this study's own method",
        "people before and after",
        '"After" has every station that gains a watt or more at its permitted power, or in daylight at the power that '
        "could be licensed at once. Each person lost is laid to the signal in the RSS that grew most there. People are "
        "counted from {{ run.population_source }}, and near a tower each centre's are spread around it. "
        "FM service is not counted.",
    )
    listening = _listening(
        "none: ITU-R P.372, and §73.190 for fading",
        "hours of listening",
        "The share of hours is that in which the wanted programme, at a modulation of {{ service.modulation }}, stands "
        "26, 20 or 14 dB above every co-channel signal, the first-adjacent ones taken 20 dB down, and the man-made and "
        "atmospheric noise of ITU-R P.372"
        "{% if service.extra_noise_db %}, the first raised by {{ service.extra_noise_db }} dB{% endif %}. Each skywave "
        "fades on its own, log-normally, by the step of §73.190 from its 50% to its 10% value. "
        "Atmospheric noise is taken from all six four-hour blocks of each season, weighted by their hours of day or "
        "night. The share sets no limit.",
    )


def register_rows() -> list[dict[str, object]]:
    """The rows of the table `rules`."""
    return [{"rule": rule.name, "position": rule.value + 1, **rule.entry._asdict()} for rule in Rule]
