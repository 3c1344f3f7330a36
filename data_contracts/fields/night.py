"""Fields for nighttime limits, the RSS calculations behind them, and their comparison with existing licenses."""

from data_contracts.fields.builders import choice, flag, integer, number, number_list, text

NIGHT_FIELDS = [
    number(
        "class_a_limit_w",
        "Highest nighttime power that protects co-channel US Class A stations, before any cap; NULL if none "
        "sets a limit",
    ),
    number(
        "domestic_limit_w",
        "Highest nighttime power that protects all US stations, before any cap; NULL if none sets a limit. "
        "Groundwave limits are searched only up to twice the cap",
    ),
    number(
        "foreign_class_a_limit_w",
        "Highest nighttime power that gives co-channel foreign Class A stations their treaty protection, "
        "before any cap; NULL if none sets a limit",
    ),
    number(
        "foreign_limit_w",
        "Highest nighttime power that gives all foreign stations their treaty protection, by the method of "
        "the Region 2 agreement and before any cap; NULL if none sets a limit",
    ),
    number(
        "cap_w",
        "Highest nighttime power that the study allows, even if protection of other stations would allow "
        "more. It is usually the station's highest licensed power, which is the study's assumption and not a "
        "rule",
    ),
    number(
        "rules_limit_w",
        "Highest nighttime power that the rules allow with this antenna, without the study's assumption that "
        "the station keeps its transmitter. Blanketing is not checked. NULL on a local channel, where it is "
        "not calculated",
    ),
    number(
        "permitted_high_w",
        "Nighttime power that would be permitted if every interferer of unknown pattern radiated its full RMS "
        "in every direction. Another case can permit more; `night_upper_bounds` covers all cases",
        0,
        50_000,
    ),
    number(
        "upper_bound_w",
        "Highest nighttime power permitted in any case, even if every interferer of unknown pattern radiates "
        "its full RMS in every direction",
        0,
        50_000,
    ),
    flag(
        "reaches_class_b",
        "True if the permitted or licensed nighttime power qualifies for Class B: it is at least 250 W, or "
        "produces an RMS of at least 107.5 mV/m at 1 km",
    ),
    number(
        "least_class_b_w",
        "Lowest nighttime power that qualifies for Class B with the station's antenna: 250 W, or less if that "
        "produces an RMS of 107.5 mV/m at 1 km",
        0,
        250,
    ),
    integer(
        "limits_digest",
        "Checksum of a daytimer's site, cap and limits in every direction; NULL for other stations. A new run "
        "drops a stored antenna design if this changes",
    ),
    flag(
        "inside_protected_area",
        "True if the station's site lies inside the protected area, so there is no path to calculate",
    ),
    number(
        "low_angle_deg",
        "Lower pertinent angle of departure toward the protected point, §73.190(d); 0 for groundwave",
        0,
        90,
    ),
    number(
        "high_angle_deg",
        "Upper pertinent angle of departure toward the protected point, §73.190(d); 0 for groundwave",
        0,
        90,
    ),
    number(
        "skywave_factor",
        "Skywave field at the protected point for each mV/m radiated at 1 km, from the curve in "
        "`skywave_curve`; NULL for a groundwave limit",
    ),
    text(
        "skywave_curve",
        "The propagation curve used; NULL for a groundwave limit",
        {
            "§73.190, 10%": "the FCC's formula, for the field exceeded 10% of the time",
            "§73.190, 50%": "the FCC's formula, for the median field",
            "Region 2, 10%": "the treaty's table, for the field exceeded 10% of the time",
            "Region 2, 50%": "the treaty's table, for the median field",
        },
    ),
    number(
        "groundwave_factor",
        "Groundwave field at the protected point for each mV/m radiated at 1 km; NULL for a skywave limit",
    ),
    number(
        "contour_mv_m",
        "Field strength of the protected contour. For a foreign station, it is the field strength protected "
        "at the point",
    ),
    number(
        "protection_ratio", "Required ratio of the desired field to the undesired field, such as 20 for 20:1"
    ),
    number("allowed_field_mv_m", "Strongest field that the station may produce at the protected point"),
    number(
        "permitted_radiation_mv_m",
        "Permissible radiation toward the protected point, at 1 km: the allowed field divided by the path's "
        "skywave or groundwave factor",
    ),
    number(
        "radiation_at_1_kw_mv_m",
        "Radiation from the station's antenna toward the protected point, at 1 km, with a power of 1 kW",
    ),
    number(
        "margin_db",
        "How far this limit lies above the station's permitted power; NULL if the permitted power is 0 W",
        -1e-6,
    ),
    number_list(
        "allowed_by_azimuth_mv_m",
        "Horizontal field at 1 km at which the station reaches its most restrictive limit in each direction, "
        "every 5° from true north. An entry is NULL where there is no limit",
    ),
    number_list(
        "pattern_by_azimuth_mv_m",
        "The station's horizontal field at 1 km at its permitted nighttime power, every 5° from true north",
    ),
]

RSS_FIELDS = [
    text(
        "rss_method",
        "How the root sum square (RSS) of interference is calculated: its exclusion, its ratios and the "
        "stations counted. It joins to `rss_contributions`",
    ),
    number(
        "rss_mv_m", "Root sum square (RSS) of the included interference contributions at the station's site"
    ),
    number("smallest_included_mv_m", "Smallest contribution included in the protected station's RSS"),
    number(
        "contribution_mv_m",
        "The interferer's skywave field at the station's site, multiplied by the protection ratio",
    ),
    flag("included", "True if this interferer's contribution is included in the RSS"),
    choice(
        "left_out_reason",
        "Why the contribution is not in the RSS; NULL if it is included",
        {
            "exclusion": "too weak under the exclusion rule",
            "unknown_pattern": "a directional station whose pattern is unknown",
            "class_d": "a US Class D station",
            "duplicate": "a second notification of a foreign station that is already counted",
            "foreign_adjacent": "a foreign station on an adjacent channel",
            "country": "in a country that this RSS method does not count",
            "cuba": "a Cuban station",
            "objected": "a notification that the US objected to",
            "list_b": "a notification on IFRB List B",
            "cancelled": "a notification that is no longer in force",
            "allotment": "a foreign notification with no call sign",
            "conditional": "a notification accepted with conditions",
            "pending": "a notification not yet decided",
            "unstudied": "a notification not yet studied",
            "proposed": "a notification that is only proposed",
            "test": "a test record",
        },
    ),
    number(
        "held_to_w",
        "Reduced power at which an interferer of unknown pattern is counted toward a Class A station, because "
        "its license could not allow more in that direction; NULL if no reduction applies",
    ),
    number(
        "nif_mv_m",
        "Nighttime interference-free (NIF) level at the station's site, with interferers of unknown pattern "
        "counted at their full RMS",
    ),
    number(
        "nif_in_force_mv_m",
        "Nighttime interference-free level by the method in force (50% RSS of co-channel and first-adjacent "
        "signals), counting interferers of unknown pattern",
    ),
    number(
        "nif_in_force_low_mv_m",
        "Nighttime interference-free level by the method in force (50% RSS of co-channel and first-adjacent "
        "signals), omitting interferers of unknown pattern",
    ),
    number(
        "nif_co_channel_mv_m",
        "Nighttime interference-free level by the proposed method (50% RSS of co-channel signals only), "
        "counting interferers of unknown pattern",
    ),
    number(
        "nif_co_channel_low_mv_m",
        "Nighttime interference-free level by the proposed method (50% RSS of co-channel signals only), "
        "omitting interferers of unknown pattern",
    ),
]

BACKTEST_FIELDS = [
    number(
        "limit_to_licence",
        "Calculated nighttime limit (`permitted_w`) divided by the licensed nighttime power",
    ),
    number(
        "class_a_limit_to_licence",
        "Limit set by co-channel US Class A stations (`class_a_limit_w`) divided by the licensed nighttime power",
    ),
    flag(
        "is_clean_case",
        "True if the channel has exactly one US Class A station outside Alaska, and neither this station nor "
        "any US Class A station on the channel is directional at night",
    ),
    number("median_limit_to_licence", "Median ratio of the calculated nighttime limit to the licensed power"),
    number(
        "within_25_pct",
        "Percentage of stations whose calculated limit is within 25% of their licensed power",
        0,
        100,
    ),
    number(
        "within_3_db_pct",
        "Percentage of stations whose calculated limit is from half to twice their licensed power",
        0,
        100,
    ),
    number(
        "under_half_pct",
        "Percentage of stations whose calculated limit is less than half their licensed power",
        0,
        100,
    ),
    number(
        "older_rule_w",
        "Nighttime power permitted if Class B stations are protected as they were before 1991, by a 50% RSS "
        "of co-channel signals",
    ),
    number(
        "older_rule_to_licence",
        "Limit under the pre-1991 Class B protection (`older_rule_w`) divided by the licensed nighttime power",
    ),
    number(
        "median_older_rule_to_licence",
        "Median ratio of the limit under the pre-1991 Class B protection to the licensed power",
    ),
    number(
        "older_rule_within_3_db_pct",
        "Percentage of stations whose limit under the pre-1991 Class B protection is from half to twice their "
        "licensed power",
        0,
        100,
    ),
    number(
        "neighbour_class_a_limit_w",
        "Treaty limit on nighttime power set by co-channel Canadian and Mexican Class A stations; NULL if "
        "none was found",
    ),
    number(
        "neighbour_class_b_c_limit_w",
        "Treaty limit on nighttime power set by co-channel Canadian and Mexican Class B and C stations; NULL "
        "if none was found",
    ),
    flag(
        "neighbour_class_a_is_directional",
        "True if any co-channel Canadian or Mexican Class A station is directional at night",
    ),
    flag(
        "neighbour_class_b_c_is_directional",
        "True if any co-channel Canadian or Mexican Class B or C station is directional at night",
    ),
    choice(
        "protected_class",
        "Class of the co-channel Canadian and Mexican stations that are protected",
        {"A": "Class A stations", "B or C": "Class B and Class C stations"},
    ),
    number(
        "limit_over_licence_db",
        "How far the treaty limit lies above the licensed nighttime power. It is negative if the limit is lower",
        None,
    ),
    number(
        "median_over_licence_db",
        "Median of how far the treaty limit lies above the licensed nighttime power",
        None,
    ),
    integer(
        "stations_within", "Number of stations whose treaty limit is within 1 dB of their licensed power"
    ),
    integer(
        "stations_under", "Number of stations whose treaty limit is more than 1 dB below their licensed power"
    ),
]
