"""Tables as they are read from outside files, and as they stand once settled."""

from data_contracts.fields import table

LICENCE_RECORDS = table(
    "licence_records",
    "One row a licence and period, as read, before duplicates are settled",
    """source line facility_id call_sign frequency_khz station_class? city? state? country licensee? period
    power_w directional latitude longitude file_number? application_id? notification_status?""",
    # A rule that meets a NULL passes, so a blank state is spelt out.
    rules={
        "country must be a two-letter code": "length(country) = 2",
        "power must be above zero": "power_w > 0",
        "a US station needs a class": "country <> 'US' OR station_class IS NOT NULL",
        "over the 50 kW limit for a US station: are these watts in a kW column?": (
            "country <> 'US' OR power_w <= 50000"
        ),
        "far too much for a Class C station, or a Class D at night: are these watts in a kW column?": (
            "country <> 'US' OR power_w <= 1000 OR station_class IN ('A', 'B')"
            " OR (station_class = 'D' AND period <> 'night')"
            " OR (station_class = 'C' AND power_w <= 5000)"
        ),
        "the longitude is east, outside Region 2: west longitudes are negative": (
            "longitude < 0 OR coalesce(state, '') IN ('GU', 'MP') OR (coalesce(state, '') = 'AK' AND longitude > 170)"
        ),
        "Guam and the Marianas have east (positive) longitudes": (
            "longitude > 0 OR country <> 'US' OR coalesce(state, '') NOT IN ('GU', 'MP')"
        ),
        "the site is south of every US state: check the latitude": (
            "country <> 'US' OR latitude > 13 OR coalesce(state, '') = 'AS'"
        ),
        "not a multiple of 10 kHz": "frequency_khz % 10 = 0 OR coalesce(state, '') IN ('GU', 'MP', 'AS')",
    },
)

STATIONS = table(
    "stations",
    "One row a facility, US and foreign. Frequency and site are the day ones where they differ; see `operations`",
    """facility_id call_sign frequency_khz station_class? city? state? country is_daytimer licensee?
    day_w? night_w? critical_w? latitude longitude source""",
    key="facility_id",
)

OPERATIONS = table(
    "operations",
    "One row a facility and period (day, night or critical_hours): what the study took as licensed",
    """facility_id call_sign period frequency_khz station_class? state? country power_w directional
    latitude longitude file_number? source line notification_status?""",
    key="facility_id period",
    rules={"unknown period": "period IN ('day', 'night', 'critical_hours')"},
)

PERMITS = table(
    "permits",
    "One row a US facility with a construction permit for Class A or B at night: protected, but not on the air",
    """facility_id call_sign frequency_khz station_class city? state? country power_w directional latitude longitude
    file_number? source line""",
    key="facility_id",
    power_w="The night power that the permit gives",
)

REMOVED_STATIONS = table(
    "removed_stations",
    "One row a facility that the user took out of the study: it is neither protected nor an interferer",
    "facility_id call_sign frequency_khz station_class? city? country reason? source line",
    key="facility_id",
    reason="The user's reason",
)

MEASURED_CONDUCTIVITY = table(
    "measured_conductivity",
    "One row a stretch of a measured radial (§73.186) and a period whose site it serves: used in place of Figure M3",
    "facility_id call_sign period azimuth_deg from_km distance_km conductivity_ms_m half_width_deg? source line",
    key="facility_id period azimuth_deg from_km",
    azimuth_deg="The radial's true bearing",
    distance_km="Where the stretch ends",
    conductivity_ms_m="Measured conductivity in mS/m",
)

SOURCES = table(
    "sources",
    "One row an input file of the latest run",
    """source kind sha256 size_bytes file_date? rows_read rows_used rows_rejected rows_out_of_scope
    data_date? data_date_basis?""",
    key="source",
)

REJECTED_RECORDS = table(
    "rejected_records",
    "One row an input row that the study did not use, with the reason",
    "source line facility_id? call_sign? reason detail? raw_text?",
)

ANTENNAS = table(
    "antennas",
    "One row an operation that has antenna data, with its source and the result of the self-check",
    """facility_id call_sign period antenna_status detail? tower_count power_w rms_theoretical_mv_m?
    rms_standard_mv_m? computed_standard_mv_m? rms_augmented_mv_m? rms_from_power_mv_m? q_mv_m? is_standard
    is_users_own ant_sys_id? source line""",
    key="facility_id period",
    power_w="The power at which the RMS, Q and augmentations hold",
    detail="Why it is flagged, or what is assumed",
)

TOWERS = table(
    "towers",
    "One row a tower of an antenna in `antennas`",
    """facility_id period tower_number height_deg top_load_deg sectional_height_deg sectional_top_load_deg
    field_ratio phase_deg spacing_deg orientation_deg from_previous_tower source line""",
)

AUGMENTATIONS = table(
    "augmentations",
    "One row an augmentation (§73.152) of an antenna in `antennas`",
    "facility_id period azimuth_deg span_deg field_mv_m source line",
    azimuth_deg="Central azimuth",
)

BLOCK_GROUPS = table(
    "block_groups",
    "Census centres of population, if the sources hold them",
    "block_group population latitude longitude",
    key="block_group",
    latitude="Latitude",
    longitude="Longitude",
    rules={"the longitude is east: west longitudes are negative": "longitude < 0 OR longitude > 140"},
)
COUNTIES = table("counties", "County names", "county_fips county", key="county_fips")
M3_REGIONS = table("m3_regions", "The regions of a downloaded Figure M3", "geometry conductivity_ms_m")

CRITICAL_CURVES = table(
    "critical_curves",
    "A user's readings of Figures 9 to 11",
    "figure_khz distance_km azimuth_deg field_mv_m",
    rules={"field_mv_m must be above zero": "field_mv_m > 0"},
)

PEPS = table(
    "peps",
    "A user's list of Primary Entry Points",
    "call_sign frequency_khz city? state?",
    city="The city that the list gives",
    state="The state or territory that the list gives",
)
MONITORS = table(
    "monitors",
    "A user's monitoring points",
    "facility_id latitude longitude",
    key="facility_id",
    latitude="Latitude",
    longitude="Longitude",
    rules=BLOCK_GROUPS.rules,
)

# Empty unless the sources hold them.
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
    *SIDE_TABLES,
)
