"""The quantities. One quantity has one name, type and range wherever it appears."""

from data_contracts.schema import Column, Field, Table

BASES = ("licensed", "assumed_height", "assumed_pattern")


def _text(name: str, description: str, *allowed: str) -> Field:
    return Field(name, "VARCHAR", description, allowed=allowed)


def _number(name: str, description: str, low: float | None = 0, high: float | None = None) -> Field:
    return Field(name, "DOUBLE", description, low, high)


def _integer(name: str, description: str, low: float | None = 0, high: float | None = None) -> Field:
    return Field(name, "BIGINT", description, low, high)


def _flag(name: str, description: str) -> Field:
    return Field(name, "BOOLEAN", description)


def _station(role: str, who: str) -> list[Field]:
    return [
        _integer(f"{role}_facility_id", f"Facility id of {who}", 1),
        _text(f"{role}_call_sign", f"Call sign of {who}"),
        _integer(f"{role}_frequency_khz", f"Frequency of {who}", 530, 1700),
    ]


_STATIONS = [
    _integer("facility_id", "The FCC's facility id; call signs change, so this is the key", 1, 999_999_999),
    _text("call_sign", "Call sign"),
    _integer("frequency_khz", "Carrier frequency", 530, 1700),
    _number("frequency_mhz", "An FM station's frequency; NULL for AM", 87, 108),
    _text("station_class", "Class under §73.21; a foreign station's is as notified", "A", "B", "C", "D"),
    _text("city", "Community of licence"),
    _text("state", "State, territory or province"),
    _text("country", "The FCC's country code, which is not always the ISO one"),
    _text("licensee", "Licensee, where the source gives one"),
    _flag("is_daytimer", "A US station licensed by day and not at night"),
    _text(
        "period",
        "Period of operation: day, night or critical_hours; in twilight_power, presunrise or postsunset",
    ),
    _number("power_w", "Licensed power", 0, 1_000_000),
    _number("day_w", "Licensed day power"),
    _number("night_w", "Licensed night power; NULL if none"),
    _number("critical_w", "Licensed critical-hours power; NULL if the licence gives none"),
    _flag("directional", "Whether the antenna is directional"),
    _number("latitude", "Transmitter latitude, NAD83", -90, 90),
    _number("longitude", "Transmitter longitude, NAD83, east positive", -180, 180),
    _text(
        "notification_status",
        "A foreign notification's standing with the US; NULL if no source gives it",
        *("accepted", "conditional", "pending", "unstudied", "objected", "list_b", "cancelled"),
        *("proposed", "test"),
    ),
    _text("file_number", "The FCC's file number of the licence"),
    _integer("application_id", "The FCC's application id"),
    _text(
        "channel_type", "By §73.25 to §73.27", "us_clear", "foreign_clear", "regional", "local", "expanded"
    ),
    *_station("binding", "the station that sets the limit; NULL when a cap does"),
    *_station("protected", "the protected station"),
    *_station("other", "the other station of the pair"),
    *_station("interferer", "the interfering station"),
    _text("interferer_city", "Its community"),
    _text("interferer_state", "Its state, territory or province"),
    _text("interferer_country", "Its country's code; see `area_names`"),
    _number("interferer_power_w", "Its licensed power"),
]

_NIGHT = [
    _text("scenario", "Name of the set of rules; see `scenarios`"),
    _text(
        "basis",
        "What was assumed: nothing, a tower's height, a pattern, or the critical-hours curves",
        *BASES,
        "fitted_curves",
    ),
    _text("caveat", "What a reader must know before relying on this row"),
    _flag("assumed_conductivity", "The station or the binding one is outside Figure M3, on 2 mS/m"),
    _number("licensed_night_w", "Licensed night power; NULL if none"),
    _number("class_a_limit_w", "The limit set by co-channel US Class A stations alone, uncapped"),
    _number(
        "domestic_limit_w",
        "The limit set by US stations alone, uncapped; groundwave is followed to twice the cap",
    ),
    _number(
        "foreign_class_a_limit_w",
        "The treaty limit set by co-channel foreign Class A stations alone, uncapped",
    ),
    _number("foreign_limit_w", "The treaty limit, by the Region 2 agreement, uncapped"),
    _number(
        "cap_w",
        "The most that the study allows, whatever the protections. It is usually the station's highest licensed power, "
        "which is the study's assumption and not a rule",
    ),
    _number(
        "rules_limit_w",
        "The most night power that the rules allow with this antenna, without the study's assumption that the station "
        "keeps its transmitter. Blanketing is not checked. NULL on a local channel, where it is not calculated",
    ),
    _number("permitted_w", "The least of the limits and the cap", 0, 50_000),
    _number(
        "permitted_high_w",
        "`permitted_w` in the same case, with every interferer of unknown pattern at full RMS in every direction. "
        "Another case can permit more; `night_upper_bounds` covers them all",
        0,
        50_000,
    ),
    _number("upper_bound_w", "The highest `permitted_high_w` of any case", 0, 50_000),
    _text("binding_rule", "The protection that sets the limit; see `rules`"),
    _flag("reaches_class_b", "The permitted or licensed power is 250 W or gives an RMS of 107.5 mV/m"),
    _number("nif_mv_m", "Night interference-free level at the site, unknown patterns at full RMS"),
    _number("current_w", "The higher of the licensed power and what the rules in force permit"),
    _number("proposed_w", "The higher of the licensed power and what the proposal permits"),
    _number("proposed_high_w", "The higher of the licensed power and `upper_bound_w`, which no case exceeds"),
    _number(
        "without_narba_w", "What the NARBA note's absence would permit; NULL unless that note sets the limit"
    ),
    _number(
        "held_to_w", "The power at which an unknown pattern counts toward a Class A, if under its licence"
    ),
    _number("gain_w", "`proposed_w` less `current_w`: the effect of the rule change alone", None),
    _flag("gains", "The gain is at least 1 W"),
    _text("power_band", "The band that `proposed_w` falls in"),
    _integer("stations", "Number of stations"),
    _integer("rank", "1 is the tightest limit, or the strongest signal", 1),
    _text("rule", "The protection applied; see `rules`"),
    _flag("inside_protected_area", "The station stands inside the protected area, so there is no path"),
    _number("point_latitude", "Latitude of the tightest point", -90, 90),
    _number("point_longitude", "Longitude of the tightest point", -180, 180),
    _number("distance_km", "Distance from the station to the point"),
    _number("azimuth_deg", "True bearing from the station to the point", 0, 360),
    _number("low_angle_deg", "Lower pertinent angle of departure, §73.190(d)", 0, 90),
    _number("high_angle_deg", "Upper pertinent angle of departure, §73.190(d)", 0, 90),
    _number("skywave_factor", "Skywave at the point for each mV/m radiated, by `skywave_curve`"),
    _text("skywave_curve", "The domestic formula or the treaty's table, and the share of the time"),
    _number("groundwave_factor", "Groundwave at the point for each mV/m radiated"),
    _number("contour_mv_m", "Level of the protected contour"),
    _text("rss_method", "How the RSS is summed; joins to `rss_contributions`"),
    _number("rss_mv_m", "Root sum square of the included contributions"),
    _number("smallest_included_mv_m", "The smallest contribution in that RSS"),
    _number("protection_ratio", "Desired to undesired field"),
    _number("allowed_field_mv_m", "The field that the station may put at the point"),
    _number("permitted_radiation_mv_m", "The allowed field divided by the path's factor, at 1 km"),
    _number("radiation_at_1_kw_mv_m", "What the station's antenna radiates that way with 1 kW"),
    _number("limit_w", "The power that this protection allows"),
    _number("margin_db", "How far this limit lies above the permitted power; NULL at 0 W", -1e-6),
    _number("contribution_mv_m", "Skywave times the protection ratio"),
    Field(
        "allowed_by_azimuth_mv_m",
        "DOUBLE[]",
        "Every 5° from north, the horizontal field at which the first limit that way is reached; NULL for none",
    ),
    Field(
        "pattern_by_azimuth_mv_m",
        "DOUBLE[]",
        "Every 5° from north, the horizontal field at the permitted power",
    ),
    _text("sweep", "Name of the sweep; NULL for the run's own scenarios"),
    _flag(
        "is_unbeaten",
        "No other scenario of its sweep does as well on primary service gained and lost, and better on one",
    ),
    _flag("is_swept", "It comes from a sweep, which gives only night power and night service totals"),
    _flag("included", "Whether the contribution is in the RSS"),
    _text(
        "left_out_reason",
        "Why it is not: too small, or not counted; NULL if it is included",
        *("exclusion", "unknown_pattern", "class_d", "duplicate", "foreign_adjacent", "country", "cuba"),
        *("objected", "list_b", "cancelled", "allotment"),
        *("conditional", "pending", "unstudied", "proposed", "test"),
    ),
    _number("limit_to_licence", "`permitted_w` divided by the licensed power"),
    _number("class_a_limit_to_licence", "`class_a_limit_w` divided by the licensed power"),
    _flag("is_clean_case", "The station and its only co-channel US Class A are both non-directional"),
    _number("median_limit_to_licence", "Median of `limit_to_licence`"),
    _number("within_25_pct", "Share of stations with a limit within 25% of the licence", 0, 100),
    _number("within_3_db_pct", "Share with a limit from half to twice the licence", 0, 100),
    _number("under_half_pct", "Share with a limit under half the licence", 0, 100),
]

_CASES = [
    _text("case_name", "Name of the reading; see `cases`"),
    _flag("leads", "It has the full working: every table without a `case_name` is of this case"),
    _text("leading_case", "The case that has the full working"),
    _integer(
        "limits_digest",
        "For a daytimer, a checksum of its limits in every direction; designs last while it does",
    ),
    _text("choice", "The open question that the case answers differently"),
    _flag("proposals_only", "It leaves alone a scenario whose night rules are those in force"),
    _flag("only_where_changed", "It changes a setting only in a scenario that itself changes that setting"),
    _number(
        "baseline_w",
        "The limit under the rules in force with the scenario's own `[interferers]`, from which its gain is "
        "measured; NULL if those are `current`'s",
    ),
    _number(
        "older_rule_w", "The limit with Class B stations protected as before 1991, by a 50% co-channel RSS"
    ),
    _number(
        "neighbour_class_a_limit_w",
        "The treaty limit set by co-channel Canadian and Mexican Class A stations",
    ),
    _number("neighbour_class_b_c_limit_w", "The same, by their Class B and C stations"),
    _flag("neighbour_class_a_is_directional", "One of those Class A stations is directional"),
    _flag("neighbour_class_b_c_is_directional", "One of those Class B and C stations is directional"),
    _number("lowest_w", "The lowest `proposed_w` of any case; NULL if no case was worked, as for a sweep"),
    _number("highest_w", "The highest `proposed_w` of any case"),
    _text("lowest_case", "The case that gives `lowest_w`"),
    _text("highest_case", "The case that gives `highest_w`"),
    _flag(
        "gains_in_every_case", "Each case gives it 1 W or more over what the rules in force do in that case"
    ),
    _flag("gains_in_some_case", "At least one case does"),
    _number("older_rule_to_licence", "`older_rule_w` divided by the licensed power"),
    _number("median_older_rule_to_licence", "Median of `older_rule_to_licence`"),
    _number("older_rule_within_3_db_pct", "Share with `older_rule_w` from half to twice the licence", 0, 100),
    _text("protected_class", "Class of the protected stations", "A", "B or C"),
    _number("limit_over_licence_db", "How far the limit lies above the licensed power", None),
    _number("median_over_licence_db", "Median of `limit_over_licence_db`", None),
    _integer("stations_within", "Stations whose limit is within 1 dB of the licence"),
    _integer("stations_under", "Stations whose limit is over 1 dB under the licence"),
]

_OTHER_PERIODS = [
    _number("licensed_w", "Licensed power in this period"),
    _number("licensed_day_w", "Licensed day power"),
    _flag("existing_overlap", "The contours already overlap, which holds the station at its licensed power"),
    _number(
        "together_w",
        "A day power that every station could have at once: all gainers rise by equal decibels until they conflict",
    ),
    _number(
        "blanketing_limit_w",
        "The most power that complies with §73.24(g). It is under `licensed_w` if the station already blankets too many "
        "people, and the license then stands. NULL if every increase up to the cap complies, or there are no Census data",
    ),
    _integer("blanketed_people", "People inside 1 V/m at `blanketing_limit_w`"),
    _integer(
        "people_in_25_mv_m", "People inside 25 mV/m at `blanketing_limit_w`, of whom 1% may be blanketed"
    ),
    _number("own_contour_mv_m", "The station's contour in the overlap table"),
    _number("other_contour_mv_m", "The other station's contour"),
    _number(
        "touching_w", "The power at which the two contours meet on land; 0 if the station is inside the other"
    ),
    _integer("separation_khz", "Difference in frequency", 0, 30),
    _flag("both_non_directional", "Neither antenna is directional, so no pattern is assumed"),
    _flag("both_class_c", "Both are Class C, between which §73.37(c) allows overlap"),
    _number("day_permitted_w", "`permitted_w` of `day_power`"),
    _number(
        "with_day_increase_w", "Critical-hours power if the station raised its day power to `day_permitted_w`"
    ),
    _flag(
        "cuts_back_day_increase", "The scenario allows more day power than critical hours would let it keep"
    ),
    _flag("treaty_may_bind", "A foreign Class A shares the channel, so a treaty may still limit the power"),
    _text("antenna_basis", "What was assumed about antennas", *BASES),
    _integer("month", "1 is January", 1, 12),
    _text("paragraph", "The paragraph of §73.99 that the station falls under"),
    _text("time_zone", "IANA time zone of the transmitter site"),
    Field("start_local", "TIME", "Start, in local time with daylight saving"),
    Field("end_local", "TIME", "End, in local time with daylight saving"),
    _number(
        "usable_w", "The higher of `permitted_w` and the night power, which may be used in these hours too"
    ),
    _number("first_half_hour_w", "Regional postsunset: power at the start of the first half hour"),
    _number("second_half_hour_w", "Regional postsunset: power at the start of the second half hour"),
    _number("second_hour_w", "Regional postsunset: power at the start of the second hour"),
    _number("after_6pm_w", "Regional postsunset: power from 6 pm to the end, when no minimum applies"),
    _number("night_limit_w", "What the binding point would allow in full night"),
    _number("diurnal_factor", "§73.185(f), at the midpoint of the binding path", 0, 1),
    _text(
        "change",
        "The one section of the scenario that is applied; `class_a` includes `[critical_hours]`",
        *("class_a", "rss", "day"),
    ),
    _number(
        "class_a_gain_w", "Gain from the Class A change alone, including its critical-hours protection", None
    ),
    _number("rss_gain_w", "Gain from the RSS change alone", None),
    _number("day_rules_gain_w", "Gain from the Class B, C and D daytime change alone", None),
    _number("nif_in_force_mv_m", "50% RSS with first adjacents, unknown patterns counted"),
    _number("nif_in_force_low_mv_m", "The same, unknown patterns left out"),
    _number("nif_co_channel_mv_m", "50% RSS of co-channel signals, as proposed; unknown patterns counted"),
    _number("nif_co_channel_low_mv_m", "The same, unknown patterns left out"),
    _integer("figure_khz", "Frequency of the figure: 500, 1000 or 1600", 500, 1600),
]

_ANTENNAS = [
    _integer("ant_sys_id", "The FCC's id of the antenna system"),
    _integer("tower_count", "Towers found", 0, 30),
    _text(
        "antenna_status",
        "`passed` the self-check, used as an `estimate`, or `flagged` and not used",
        "passed",
        "estimate",
        "flagged",
    ),
    _flag("is_users_own", "It comes from the user's antenna table, and not from the FCC"),
    _flag("is_standard", "An array radiates its standard pattern; false for a foreign theoretical one"),
    _number("rms_theoretical_mv_m", "Theoretical RMS at 1 km, at `power_w`"),
    _number("rms_standard_mv_m", "Standard RMS as stored"),
    _number("rms_augmented_mv_m", "Augmented RMS as stored"),
    _number("computed_standard_mv_m", "Standard RMS as computed from the towers"),
    _number(
        "rms_from_power_mv_m", "The RMS that the power would give these towers, with one ohm of loss each"
    ),
    _number("q_mv_m", "Q as stored; NULL where the formula gives it"),
    _integer("tower_number", "Place in the array, from 1", 1),
    _number("height_deg", "Electrical height; A of §73.160 for a top-loaded or sectionalized tower", 5, 350),
    _number("top_load_deg", "B of §73.160", -180, 360),
    _number("sectional_height_deg", "C of §73.160; 0 unless sectionalized", 0, 400),
    _number("sectional_top_load_deg", "D of §73.160", -180, 360),
    _number("field_ratio", "Field relative to the other towers", 0, 1000),
    _number("phase_deg", "Relative phase", -720, 720),
    _number("spacing_deg", "Electrical distance from the origin, or from the previous tower", -3600, 3600),
    _number("orientation_deg", "True bearing of that spacing", -360, 360),
    _flag("from_previous_tower", "The tower reference switch"),
    _number("span_deg", "Whole span of the augmentation", 0.1, 360),
    _number("field_mv_m", "Radiation at the central azimuth, at 1 km"),
]

_DESIGNS = [
    _text("objective", "What the array was designed for", "people", "power"),
    _number(
        "single_tower_w",
        "The night power that the rules allow a single tower, its own or the assumed one. Unlike "
        "`night_power.permitted_w`, it may exceed the station's licensed power",
        0,
        50_000,
    ),
    _number(
        "designed_w",
        "The night power permitted to the design; `single_tower_w` if no array beats that",
        0,
        50_000,
    ),
    _number("nominal_w", "`designed_w` rounded down as §73.31 asks", 0, 50_000),
    _integer(
        "population_single_tower", "People with its night primary service at `single_tower_w`, acting alone"
    ),
    _integer("population_designed", "The same for the design, at `designed_w`"),
    _text("why_no_array", "Why no array beats the single tower; NULL if one does"),
    _number("rss_over_rms", "The towers' RSS over the pattern's RMS"),
    _number(
        "drift_margin_db", "The least margin at `nominal_w`, with ratios off by 5% and phases by 3°", None
    ),
    _flag("holds_drift", "`designed_w` is held to what keeps every protection under that drift"),
    _number(
        "drift_w",
        "The most power, up to `designed_w`, at which the design keeps every protection under that drift",
    ),
    _number(
        "least_class_b_w",
        "The least night power for Class B with its antenna: 250 W, or what gives 107.5 mV/m",
        0,
        250,
    ),
    _number("single_least_class_b_w", "The same with the single tower", 0, 250),
    Field("field_ratios", "DOUBLE[]", "By tower: its field relative to the first"),
    Field("phases_deg", "DOUBLE[]", "By tower: its phase, leading if positive"),
    Field("spacings_deg", "DOUBLE[]", "By tower: its electrical distance from the origin"),
    Field("orientations_deg", "DOUBLE[]", "By tower: its true bearing from the origin"),
    Field("heights_deg", "DOUBLE[]", "By tower: its electrical height"),
]

_GROUND_AND_PEOPLE = [
    _number("from_km", "Where the stretch starts"),
    _number("half_width_deg", "How far to either side the radial applies", 0, 180),
    Field("geometry", "GEOMETRY", "Longitude and latitude in degrees"),
    _number("conductivity_ms_m", "Ground conductivity in mS/m, or one of M3's code values"),
    _text("block_group", "The Census Bureau's 12-digit code"),
    _integer("population", "People"),
    _text("county_fips", "The 5-digit county code"),
    _text("county", "County name"),
    _text("level", "The kind of area", "nation", "state", "county"),
    _text("area", "A state's postal code, or a country's name"),
    _integer("town_id", "GeoNames id"),
    _text("town", "Name of the town"),
    _text("population_source", "What people were counted from"),
    _number("listenable_mv_m", "The least Class A groundwave counted as service"),
    _integer("population_before", "People served today"),
    _integer("population_after", "People served with every gainer on the air"),
    _integer("population_alone", "People newly served if this station alone changes"),
    _integer("population_together", "People newly served with every gainer on the air"),
    _integer("population_under_current", "People that it could newly serve alone under the rules in force"),
    _integer(
        "population_on_paper",
        "People inside the contour that the rules in force protect, interference or not",
    ),
    _integer("population_protected", "People inside the contour that the scenario protects"),
    *(
        _integer(f"population_{when}{suffix}", f"`population_{when}` {how}")
        for suffix, how in (
            ("_counted", "in the case `patterns_counted`"),
            ("_0_1", "at 0.1 mV/m; NULL for secondary service"),
            ("_0_5", "at 0.5 mV/m; NULL for secondary service"),
        )
        for when in ("before", "after")
    ),
    _integer("population_after_rss_alone", "People served if the RSS change were the only one"),
    _integer("population_lost", "People lost who are laid to this interferer"),
    _integer("population_lost_together", "People lost though it takes its own gain too"),
    _integer("population_lost_0_1", "`population_lost` at 0.1 mV/m; NULL but for a Class A's groundwave"),
    _integer(
        "population_before_secondary",
        "People with its skywave service today; NULL but for a Class A at night",
    ),
    _integer("population_lost_secondary", "Those of them who lose it"),
    _number("area_alone_km2", "US land newly served if this station alone changes"),
    _number("area_together_km2", "US land newly served with every gainer on the air"),
    _number("nif_together_mv_m", "Night limit at the site with every gainer on the air"),
    _flag(
        "reaches_community",
        "Alone, it serves the centre of its community of licence; NULL if that was not found",
    ),
    _flag("served_together", "It still serves the town with every gainer on the air"),
    _text(
        "service",
        "`primary` by groundwave, or `secondary` by 50% skywave",
        "primary",
        "secondary",
        "groundwave",
        "skywave",
    ),
    _integer("exclusion_pct", "RSS exclusion", 0, 100),
    _number("level_mv_m", "Field strength of the contour"),
    _text("wave", "How the field travels", "groundwave", "50% skywave", "10% skywave"),
    _integer("gain_any_primary", "People who gain at least one primary service"),
    _integer("lose_any_primary", "People who lose at least one primary service, of any class"),
    _integer("gain_first_primary", "People with no primary service who gain one or more"),
    _integer("gain_second_primary", "People with one primary service who end with two or more"),
    _integer("lose_only_primary", "People with primary service who end with none"),
    _integer(
        "lose_any_0_1", "People who lose at least one Class A's groundwave of 0.1 mV/m or more; NULL at night"
    ),
    _integer("lose_any_secondary", "People who lose at least one Class A's skywave service"),
    *(
        _integer(f"{name}_{when}", f"People {who}, {when}")
        for name, who in (
            ("no_primary", "with no primary service"),
            ("only_class_a", "whose primary service is all from Class A stations"),
            ("only_secondary", "with no primary service, but a Class A's skywave"),
        )
        for when in ("before", "after")
    ),
    _integer("stations_before", "Other US AM stations whose monitoring point receives it today"),
    _integer("stations_after", "The same, with every gainer on the air"),
    _integer(
        "stations_left_without",
        "Stations that would be left with no AM Primary Entry Point; NULL unless every US station was studied",
    ),
    _text("peps_before", "Call signs received today; NULL if none"),
    _text("peps_after", "Call signs received with every gainer on the air; NULL if none"),
    _flag("left_without", "It receives an AM Primary Entry Point today, would not, and is not one itself"),
    _text("stations_held", "How many US AM stations the licensee holds"),
    _integer("gainers", "Stations that gain a watt or more"),
    _number("median_gain_w", "Median gain among the gainers"),
    _integer(
        "new_listeners", "`population_together` summed, so a person counts once for each station gained"
    ),
    _flag(
        "as_one_tower",
        "The station's own array is unknown, so the figures are for a single tower in its place",
    ),
    _integer("gainers_as_one_tower", "The part of `gainers` whose own array is unknown"),
    _integer(
        "new_listeners_as_one_tower", "The part of `new_listeners` of stations whose own array is unknown"
    ),
]

_LISTENING = [
    _text("setting", "The man-made noise of ITU-R P.372", "city", "residential", "rural"),
    _integer(
        "grade_db", "How far the programme stands above noise and interference together: 26, 20 or 14", 14, 26
    ),
    _text(
        "variation",
        "The run's settings; with 10 dB more man-made noise; or with twice the modulation",
        *("as_set", "more_noise", "more_modulation"),
    ),
    _number("modulation", "The average modulation", 0, 1),
    _number("extra_noise_db", "How far man-made noise is taken to exceed P.372's", None),
    _number("share", "The share of hours that reach the grade", 0, 1),
    _number("share_before", "The share of night hours that reach the grade today", 0, 1),
    _number("share_after", "The same, with every gainer on the air", 0, 1),
    _number("share_gained", "What those who hear more add to the average", 0, 1),
    _number("share_lost", "What those who hear less take from it", 0, 1),
    *(
        _number(f"share_{db}_db", f"The share of hours, from 0 to 1, that reach {db} dB", 0, 1)
        for db in (26, 20, 14)
    ),
    _integer("people_before", "People, each weighted by the share of night hours that reach the grade today"),
    _integer("people_after", "The same, with every gainer on the air, this station among them"),
    Field("rings_km", "DOUBLE[]", "The radii of the rings"),
    Field("shares_before", "DOUBLE[]", "`share_before` on each ring in turn, every 15° from north"),
    Field("shares_after", "DOUBLE[]", "`share_after` at the same places"),
    *_station("monitor", "the monitoring station"),
    *_station("pep", "the entry point heard most often today; NULL if none is ever heard"),
]

_PROVENANCE = [
    _integer(
        "rows_out_of_scope", "CDBS and LMS rows of other services and past filings: counted, not listed"
    ),
    _text("snapshot_id", "The snapshot that the run read"),
    _text("fingerprint", "Hash of the inputs, settings and code; a run with the same is skipped"),
    _text("subject", "What moved", "licence", "answer"),
    _text("item", "The column that moved"),
    _text("old_value", "Its value in the previous run; NULL if it is new"),
    _text("new_value", "Its value in this run; NULL if it is gone"),
    _text("source", "Input file; `archive.zip/member` inside a zip"),
    _integer("line", "Line of the input file, from 1"),
    _text("kind", "The layout that the file was recognised as"),
    _text("sha256", "SHA-256 of the file, or of the zip that holds it"),
    _integer("size_bytes", "Size of that file"),
    Field("file_date", "DATE", "When the file was last saved or copied; `data_date` is the date of its data"),
    _text("data_date", "The data's own date, as precise as is known: 2020, 2026-01 or 2026-01-15; else NULL"),
    _text("data_date_basis", "How that date is known"),
    _integer("rows_read", "Data rows in the file"),
    _integer("rows_used", "Rows that the study used"),
    _integer("rows_rejected", "Rows listed in `rejected_records`"),
    _text("reason", "Why the row was not used"),
    _text("detail", "The particulars"),
    _text("raw_text", "The row as it was read, cut at 1,000 characters"),
    _integer("run_id", "Number of the run in this warehouse, from 1", 1),
    Field("run_at", "TIMESTAMP", "When the run was published, UTC"),
    _text("version", "Version of daytimer"),
    _integer("format_version", "Version of the warehouse's format", 1),
    _flag(
        "has_own_inputs",
        "The run used the user's own tables, scenarios or cases; NULL if its release did not record this",
    ),
    _flag("is_sample", "The run used the built-in sample, which has neighbours missing"),
    _text("command", "A command that repeats the run, given the files in `sources`"),
    Field(
        "options",
        "JSON",
        "The options in `command`: the names of its sources, scenarios and cases, its frequencies and its listenable level",
    ),
    _text("caveat_code", "A code that stays the same when the caveat is reworded"),
    _text("frequencies", "The frequencies studied, in kHz; NULL for all"),
    _text("description", "What it is"),
    _text("citation", "Where it comes from"),
    _text("title", "What exhibits and the site call it"),
    _integer("position", "Its place in the order that they are shown in, from 1", 1),
    _text("label", "The rule in a few words"),
    _text("topic", "The paragraph of the account of the method that it belongs to"),
    _text("method", "How it is worked: a Jinja template a line, over `citation` and the run's settings"),
    _text("clause", 'How a sentence says that it sets a night power; NULL if by "held to" and the label'),
    Field("service_settings", "JSON", "The yardstick of the service study"),
    Field("settings", "JSON", "Every setting in force"),
    Field(
        "settings_in_case",
        "JSON",
        "The scenario's settings as its case changes them. For a sweep in your own case, the key `case` holds "
        "that case's definition",
    ),
]

FIELDS = {
    field.name: field
    for field in [
        *_STATIONS,
        *_NIGHT,
        *_CASES,
        *_OTHER_PERIODS,
        *_ANTENNAS,
        *_DESIGNS,
        *_GROUND_AND_PEOPLE,
        *_LISTENING,
        *_PROVENANCE,
    ]
}


# A table that has one of these columns counts people, and so depends on the source of the population data.
AUDIENCE_COLUMNS = frozenset(
    {
        "population",
        "population_before",
        "population_lost",
        "population_designed",
        "people_before",
        "gain_any_primary",
    }
)


def table(
    name: str,
    description: str,
    columns: str,
    key: str = "",
    rules: dict[str, str] | None = None,
    **notes: str,
) -> Table:
    """Declare a table by its columns' names; `?` marks one that may be NULL, and a note rewords one."""
    names = [(word.rstrip("?"), word.endswith("?")) for word in columns.split()]
    declared = tuple(
        Column(FIELDS[n], nullable, notes.get(n, FIELDS[n].description)) for n, nullable in names
    )
    return Table(name, description, declared, tuple(key.split()), rules or {})
