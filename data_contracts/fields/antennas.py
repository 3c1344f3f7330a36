"""Fields for licensed antennas and for designed nighttime arrays."""

from data_contracts.fields.builders import choice, flag, integer, number, number_list, text

_DRIFT = "field ratios drift by 5% and phases by 3°"

ANTENNA_FIELDS = [
    integer("augmentation_number", "Number of the augmentation within its antenna, starting at 1", 1),
    integer("ant_sys_id", "The FCC's ID for the antenna system"),
    integer("tower_count", "Number of towers found in the antenna data", 0, 30),
    choice(
        "antenna_status",
        "Result of checking the antenna data",
        {
            "passed": "the data passed the check and are used",
            "estimate": "the data are used, but part of them is assumed",
            "flagged": "the data failed the check and are not used",
        },
    ),
    flag("is_users_own", "True if the antenna comes from the user's antenna table and not from the FCC"),
    flag(
        "is_standard",
        "True if an array is modeled with its standard pattern; false for a foreign array modeled with its "
        "theoretical pattern",
    ),
    number("rms_theoretical_mv_m", "RMS of the theoretical pattern at 1 km, at `power_w`"),
    number("rms_standard_mv_m", "RMS of the standard pattern at 1 km, as the source reports it"),
    number("rms_augmented_mv_m", "RMS of the augmented pattern at 1 km, as the source reports it"),
    number("computed_standard_mv_m", "RMS of the standard pattern at 1 km, calculated from the tower data"),
    number(
        "rms_from_power_mv_m",
        "RMS at 1 km that these towers would produce at `power_w`, with one ohm of loss in each tower",
    ),
    number(
        "q_mv_m",
        "Q factor of the standard pattern, as the source reports it; NULL if the formula in §73.150 is used",
    ),
    integer("tower_number", "The tower's number in the array, starting at 1", 1),
    number(
        "height_deg",
        "Electrical height of the tower. For a top-loaded or sectionalized tower, it is A in §73.160",
        5,
        350,
    ),
    number("top_load_deg", "Top loading of the tower, or of its lower section: B in §73.160", -180, 360),
    number(
        "sectional_height_deg",
        "Total height of a sectionalized tower: C in §73.160. It is 0 for any other tower",
        0,
        400,
    ),
    number(
        "sectional_top_load_deg",
        "Top loading of a sectionalized tower's upper section: D in §73.160",
        -180,
        360,
    ),
    number("field_ratio", "The tower's field relative to the other towers in the array", 0, 1000),
    number("phase_deg", "The tower's phase relative to the other towers in the array", -720, 720),
    number(
        "spacing_deg",
        "The tower's electrical distance from the array's origin, or from the previous tower if "
        "`from_previous_tower` is true",
        -3600,
        3600,
    ),
    number(
        "orientation_deg",
        "True bearing of the tower from the array's origin, or from the previous tower if "
        "`from_previous_tower` is true",
        -360,
        360,
    ),
    flag(
        "from_previous_tower",
        "The FCC's tower reference switch: true if spacing and orientation are measured from the previous tower",
    ),
    number("span_deg", "Total width of the augmentation, centered on its azimuth", 0.1, 360),
    number("field_mv_m", "Radiation at the augmentation's central azimuth, at 1 km"),
]

DESIGN_FIELDS = [
    choice(
        "objective",
        "What the array was designed to maximize",
        {"people": "the number of people served at night", "power": "the permitted nighttime power"},
    ),
    number(
        "single_tower_w",
        "Nighttime power that the rules allow with a single tower, either the station's own or an assumed "
        "one. Unlike `night_power.permitted_w`, it may exceed the station's licensed power",
        0,
        50_000,
    ),
    number(
        "designed_w",
        "Nighttime power permitted with the designed array. It equals `single_tower_w` if no array does better",
        0,
        50_000,
    ),
    number(
        "nominal_w",
        "The design's permitted power (`designed_w`), rounded down to a nominal power under §73.31",
        0,
        50_000,
    ),
    integer(
        "population_single_tower",
        "People who would receive the station's nighttime primary service from a single tower at "
        "`single_tower_w`, if no other station changes",
    ),
    integer(
        "population_designed",
        "People who would receive the station's nighttime primary service from the designed array at "
        "`designed_w`, if no other station changes",
    ),
    text("why_no_array", "Why no array does better than a single tower; NULL if one does"),
    number(
        "rss_over_rms",
        "RSS of the towers' fields divided by the pattern's RMS. A high ratio makes an array hard to keep in "
        "adjustment",
    ),
    number(
        "drift_margin_db",
        f"Smallest protection margin at `nominal_w` when {_DRIFT}. It is negative if a limit would be exceeded",
        None,
    ),
    flag(
        "holds_drift", f"True if `designed_w` was limited so that every protection is still met when {_DRIFT}"
    ),
    number(
        "drift_w",
        f"Highest power, up to `designed_w`, at which the design meets every protection when {_DRIFT}",
    ),
    number(
        "single_least_class_b_w",
        "Lowest nighttime power that qualifies for Class B with a single tower: 250 W, or less if that "
        "produces an RMS of 107.5 mV/m at 1 km",
        0,
        250,
    ),
    number_list("field_ratios", "Each tower's field relative to the first tower"),
    number_list("phases_deg", "Each tower's phase. A positive phase leads"),
    number_list("spacings_deg", "Each tower's electrical distance from the array's origin"),
    number_list("orientations_deg", "Each tower's true bearing from the array's origin"),
    number_list("heights_deg", "Each tower's electrical height"),
]
