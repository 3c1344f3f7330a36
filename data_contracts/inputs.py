"""The input tables: records as read from the sources, and the tables that result from reconciling them."""

from data_contracts.fields import table

LICENSE_RECORDS = table(
    "license_records",
    "One row per license and period, as read from the sources, before duplicates are reconciled",
    """source line facility_id call_sign frequency_khz station_class? city? state? country licensee? period
    power_w directional latitude longitude file_number? application_id? notification_status?""",
    # A rule passes if it evaluates to NULL, so the rules replace a missing state with an empty string.
    rules={
        "country must be a two-letter code": "length(country) = 2",
        "power must be above zero": "power_w > 0",
        "a US station needs a class": "country <> 'US' OR station_class IS NOT NULL",
        "the power is over the 50 kW limit for a US station: are these watts in a kW column?": (
            "country <> 'US' OR power_w <= 50000"
        ),
        "the power is too high for a Class C station, or for a Class D at night: are these watts in a kW column?": (
            "country <> 'US' OR power_w <= 1000 OR station_class IN ('A', 'B')"
            " OR (station_class = 'D' AND period <> 'night')"
            " OR (station_class = 'C' AND power_w <= 5000)"
        ),
        "the longitude is east, outside Region 2: west longitudes are negative": (
            "longitude < 0 OR coalesce(state, '') IN ('GU', 'MP') OR (coalesce(state, '') = 'AK' AND "
            "longitude > 170)"
        ),
        "Guam and the Marianas have east (positive) longitudes": (
            "longitude > 0 OR country <> 'US' OR coalesce(state, '') NOT IN ('GU', 'MP')"
        ),
        "the site is south of every US state: check the latitude": (
            "country <> 'US' OR latitude > 13 OR coalesce(state, '') = 'AS'"
        ),
        "the frequency is not a multiple of 10 kHz": "frequency_khz % 10 = 0 OR coalesce(state, '') IN ('GU', "
        "'MP', 'AS')",
    },
)

STATIONS = table(
    "stations",
    "One row per US or foreign station. The frequency and site are those used by day; `operations` has them "
    "for each period",
    """facility_id call_sign frequency_khz station_class? city? state? country is_daytimer licensee?
    day_w? night_w? critical_w? latitude longitude source""",
    key="facility_id",
)

OPERATIONS = table(
    "operations",
    "One row per station and period: the operation that the study treats as licensed",
    """facility_id call_sign period frequency_khz station_class? state? country power_w directional
    latitude longitude file_number? source line notification_status?""",
    key="facility_id period",
    rules={"period must be day, night or critical_hours": "period IN ('day', 'night', 'critical_hours')"},
)

PERMITS = table(
    "permits",
    "One row per US station with a construction permit for Class A or B operation at night. A permit is "
    "protected, but is not counted as an interferer",
    """facility_id call_sign frequency_khz station_class city? state? country power_w directional latitude longitude
    file_number? source line""",
    key="facility_id",
    power_w="Nighttime power authorized by the construction permit",
    file_number="The FCC's file number for the construction permit",
)

REMOVED_STATIONS = table(
    "removed_stations",
    "One row per station that the user removed from the study. It is neither protected nor counted as an "
    "interferer",
    "facility_id call_sign frequency_khz station_class? city? country reason? source line",
    key="facility_id",
    values={"reason": {}},
    reason="The user's reason for removing the station",
)

MEASURED_CONDUCTIVITY = table(
    "measured_conductivity",
    "One row per segment of a measured radial (§73.186) and period in which the station uses that site. These "
    "values replace Figure M3 for the station's groundwave",
    "facility_id call_sign period azimuth_deg from_km distance_km conductivity_ms_m half_width_deg? source line",
    key="facility_id period azimuth_deg from_km",
    azimuth_deg="True bearing of the measured radial",
    distance_km="Distance from the station at which this segment of the radial ends",
    conductivity_ms_m="Measured ground conductivity in mS/m",
)

SOURCES = table(
    "sources",
    "One row per input file of the latest run",
    """source kind sha256 size_bytes file_date? rows_read rows_used rows_rejected rows_out_of_scope
    data_date? data_date_basis?""",
    key="source",
)

REJECTED_RECORDS = table(
    "rejected_records",
    "One row per input row that the study did not use, with the reason",
    "source line facility_id? call_sign? reason detail? raw_text?",
    key="source line",
)

ANTENNAS = table(
    "antennas",
    "One row per station and period that has antenna data, with the source of the data and the result of "
    "checking them",
    """facility_id call_sign period antenna_status detail? tower_count power_w rms_theoretical_mv_m?
    rms_standard_mv_m? computed_standard_mv_m? rms_augmented_mv_m? rms_from_power_mv_m? q_mv_m? is_standard
    is_users_own ant_sys_id? source line""",
    key="facility_id period",
    power_w="Power at which the antenna's RMS, Q and augmentations are specified",
    detail="Why the antenna data failed the check, or what was assumed; NULL if they passed",
)

TOWERS = table(
    "towers",
    "One row per tower of each antenna in `antennas`",
    """facility_id period tower_number height_deg top_load_deg sectional_height_deg sectional_top_load_deg
    field_ratio phase_deg spacing_deg orientation_deg from_previous_tower source line""",
    key="facility_id period tower_number",
)

AUGMENTATIONS = table(
    "augmentations",
    "One row per pattern augmentation (§73.152) of each antenna in `antennas`",
    "facility_id period azimuth_deg span_deg field_mv_m source line augmentation_number?",
    key="facility_id period augmentation_number",
    azimuth_deg="Central azimuth of the augmentation, from true north",
)

BLOCK_GROUPS = table(
    "block_groups",
    "One row per Census block group, with its center of population. It is empty unless the sources include "
    "the Census file",
    "block_group population latitude longitude",
    key="block_group",
    rules={"the longitude is east: west longitudes are negative": "longitude < 0 OR longitude > 140"},
    latitude="Latitude of the block group's center of population",
    longitude="Longitude of the block group's center of population",
    population="Number of people who live in the block group",
)
COUNTIES = table(
    "counties",
    "One row per county, with its name. It is empty unless the sources include the Census county file",
    "county_fips county",
    key="county_fips",
)
M3_REGIONS = table(
    "m3_regions",
    "One row per ground conductivity region of Figure M3. It is empty unless the sources include that map",
    "geometry conductivity_ms_m",
)

CRITICAL_CURVES = table(
    "critical_curves",
    "The user's values from the critical-hours curves, Figures 9 to 11 of §73.190. It is empty unless the "
    "user supplies them",
    "figure_khz distance_km azimuth_deg field_mv_m",
    rules={"field_mv_m must be above zero": "field_mv_m > 0"},
    distance_km="Distance from a station to a point on the Class A station's protected contour",
    azimuth_deg="True bearing from a station to a point on the Class A station's protected contour",
    field_mv_m="Permissible radiation at 1 km, as read from the figure",
)

PEPS = table(
    "peps",
    "The user's own list of Primary Entry Points. It is empty unless the user supplies one",
    "call_sign frequency_khz city? state? facility_id?",
    facility_id="Facility ID of the matching AM station; NULL if the sources have no match",
    city="The Primary Entry Point's city, as listed",
    state="The Primary Entry Point's state or territory, as listed",
)
MONITORS = table(
    "monitors",
    "The points where stations monitor emergency alerts, if the user supplies them. Any other station is "
    "assumed to monitor at its transmitter site",
    "facility_id latitude longitude",
    key="facility_id",
    rules=BLOCK_GROUPS.rules,
    latitude="Latitude of the station's monitoring point",
    longitude="Longitude of the station's monitoring point",
)

FM_STATIONS = table(
    "fm_stations",
    "One row per licensed US FM station, translator, booster or low-power station. It is empty unless the "
    "sources include an FM list",
    """facility_id call_sign frequency_mhz fm_service fm_class? city? state? latitude longitude erp_kw haat_m?
    licensee? primary_facility_id? source line""",
    key="facility_id",
    rules={
        "ERP must be above zero": "erp_kw > 0",
        "the frequency is not an FM channel, which is an odd tenth of a MHz from 87.9 to 107.9": (
            "frequency_mhz > 87.8 AND abs((frequency_mhz * 10) % 2 - 1) < 0.001"
        ),
        "the longitude is east: west longitudes are negative": (
            "longitude < 0 OR coalesce(state, '') IN ('GU', 'MP') OR (coalesce(state, '') = 'AK' AND "
            "longitude > 170)"
        ),
    },
    frequency_mhz="The station's carrier frequency",
)

FCC_CALL_SIGNS = table(
    "fcc_call_signs",
    "One row per US AM station and earlier call sign in the FCC's table `call_sign_history`. It is empty unless the "
    "sources include that table. `former_call_signs` adds the other evidence",
    "facility_id former_call_sign",
    key="facility_id former_call_sign",
)

# These tables are empty unless the sources include their data.
SIDE_TABLES = (BLOCK_GROUPS, COUNTIES, M3_REGIONS, CRITICAL_CURVES, PEPS, MONITORS)
INPUT_TABLES = (
    STATIONS,
    OPERATIONS,
    ANTENNAS,
    TOWERS,
    AUGMENTATIONS,
    SOURCES,
    REJECTED_RECORDS,
    REMOVED_STATIONS,
    MEASURED_CONDUCTIVITY,
    PERMITS,
    FM_STATIONS,
    FCC_CALL_SIGNS,
    *SIDE_TABLES,
)
