"""The tables of the service study. Every count is of AM service alone: FM is not counted."""

from data_contracts.fields import table

_UNKNOWN = (
    "; NULL, like its other counts of people, if there are no population data for its state or territory"
)
_NO_GAIN = {"more people after than before": "population_after <= population_before"}

SERVICE_GAINS = table(
    "service_gains",
    "One row a studied station, scenario and period (night, day or critical_hours): the primary service that it would add",
    """facility_id call_sign scenario period frequency_khz channel_type power_w population_before? population_alone?
    population_together? population_under_current? area_alone_km2? area_together_km2? nif_mv_m? nif_together_mv_m?
    reaches_community? basis caveat?""",
    key="facility_id scenario period",
    rules={"more people together than alone": "population_together <= population_alone"},
    power_w="The permitted power if the station gains a watt or more, and otherwise the licensed power",
    population_before=f"People with its primary service today{_UNKNOWN}",
    nif_mv_m="Night limit at the site today, by the service yardstick",
)

SERVICE_LOSSES = table(
    "service_losses",
    "One row a US station of any class, scenario and period (night, day or critical_hours): the primary service that "
    "it loses with every gainer on the air, at 50% exclusion. `service_blame` says to whom",
    """facility_id call_sign scenario period frequency_khz channel_type population_before? population_lost?
    population_lost_together? population_before_0_1? population_lost_0_1? population_before_secondary?
    population_lost_secondary? basis caveat?""",
    key="facility_id scenario period",
    rules={
        "the losses do not nest": "population_lost BETWEEN population_lost_together AND population_before"
    },
    population_before=f"People with its primary service today{_UNKNOWN}",
    population_lost="People lost at its licensed power",
    population_before_0_1="`population_before` at 0.1 mV/m; NULL but for a Class A",
)

SERVICE_BLAME = table(
    "service_blame",
    "One row a station, scenario, case, period, service and interferer: who causes each loss of `service_losses`. "
    "Every station's night losses are here in every case, so choose one before adding. Day and critical hours are "
    "calculated in the leading case only",
    """facility_id call_sign scenario case_name period service frequency_khz rank interferer_facility_id
    interferer_call_sign interferer_power_w population_lost population_lost_0_1? caveat?""",
    key="facility_id scenario case_name period service rank",
    rank="1 is the most to blame",
    interferer_power_w="Its power with every gainer on the air",
    population_lost="People lost at whose place this interferer's signal grew most, of those in the RSS",
    population_lost_0_1="The same at 0.1 mV/m; NULL but for a Class A's groundwave in the leading case",
)

TOWN_GAINS = table(
    "town_gains",
    "One row a station, scenario, period and town whose centre it would newly serve alone; see `towns`",
    "facility_id call_sign scenario period frequency_khz town_id served_together caveat?",
    key="facility_id scenario period town_id",
)

CLASS_A_IMPACT = table(
    "class_a_impact",
    "One row a US Class A, scenario, period, service and exclusion: its interference-free audience before and "
    "after every gainer is on the air. Primary and secondary service overlap, so never add them",
    """facility_id call_sign scenario period service exclusion_pct frequency_khz level_mv_m population_on_paper?
    population_protected? population_before? population_after? population_before_counted? population_after_counted?
    population_before_0_1? population_after_0_1? population_before_0_5? population_after_0_5? basis caveat?""",
    key="facility_id scenario period service exclusion_pct",
    rules=_NO_GAIN,
    level_mv_m="The least field counted as service: the listenable level, or that of §73.182(g) for skywave",
    population_before="People served today, interferers of unknown pattern left out",
)

CLASS_A_CELLS = table(
    "class_a_cells",
    "A Class A's night audience at 50% exclusion by map cell: an eighth of a degree, or a quarter for secondary",
    "facility_id call_sign scenario service frequency_khz latitude longitude population_before population_after caveat?",
    key="facility_id scenario service latitude longitude",
    rules=_NO_GAIN,
    latitude="Latitude of the cell's centre of population",
    longitude="Longitude of the cell's centre of population",
)

CLASS_B_IMPACT = table(
    "class_b_impact",
    "One row a US Class B and scenario: its night primary audience, at its licensed power, as others gain",
    """facility_id call_sign scenario frequency_khz channel_type population_before? population_after?
    population_after_rss_alone? basis caveat?""",
    key="facility_id scenario",
    rules=_NO_GAIN,
)

NET_SERVICE = table(
    "net_service",
    "One row a scenario and area (the nation, a state or a county): the studied stations' night AM service, each person "
    "counted once. First, second, only and no service are NULL unless every US station was studied",
    """scenario level state? county_fips? county? population gain_any_primary lose_any_primary gain_first_primary?
    gain_second_primary? lose_only_primary? lose_any_secondary no_primary_before? no_primary_after?
    only_class_a_before? only_class_a_after? only_secondary_before? only_secondary_after? caveat?""",
    key="scenario level state county_fips",
    rules={
        "the unserved do not add up": "no_primary_after = no_primary_before - gain_first_primary + lose_only_primary"
    },
)

SERVICE_TOTALS = table(
    "service_totals",
    "One row a scenario, period (night, day or critical_hours) and area: the people who gain and who lose a studied "
    "station's primary service with every gainer on the air, each counted once",
    "scenario period level state? county_fips? county? population gain_any_primary lose_any_primary lose_any_0_1? caveat?",
    key="scenario period level state county_fips",
)

_NET = """gain_any_primary lose_any_primary lose_any_secondary gain_first_primary? gain_second_primary?
    lose_only_primary? caveat?"""

SERVICE_CASES = table(
    "service_cases",
    "One row a scenario and case: night AM service gained and lost over the whole country, counted as in `net_service`",
    f"scenario case_name {_NET} stations_left_without?",
    key="scenario case_name",
)

STATE_SERVICE_CASES = table(
    "state_service_cases",
    "`service_cases` for each state",
    f"scenario case_name state? {_NET}",
    key="scenario case_name state",
)

AUDIENCE_CASES = table(
    "audience_cases",
    "One row a US station, scenario, case and service: its night audience, at 50% exclusion",
    """facility_id call_sign scenario case_name service frequency_khz population_before? population_alone?
    population_together? population_lost? caveat?""",
    key="facility_id scenario case_name service",
    rules={"more people together than alone": "population_together <= population_alone"},
    population_alone="People newly served if this station alone changes; NULL for Class A",
    population_together="People newly served with every gainer on the air; NULL for Class A",
    population_lost="People lost at its licensed power with every gainer on the air",
)

EAS_IMPACT = table(
    "eas_impact",
    "One row a Class A Primary Entry Point and scenario: who can receive it at night, by groundwave or skywave",
    """facility_id call_sign scenario frequency_khz population_before? population_after? stations_before
    stations_after basis caveat?""",
    key="facility_id scenario",
    rules=_NO_GAIN,
)

EAS_CASES = table(
    "eas_cases",
    "One row an AM Primary Entry Point of any class, scenario and case: who can receive it at night",
    """facility_id call_sign scenario case_name frequency_khz station_class stations_before stations_after
    stations_left_without? population_before? population_after? caveat?""",
    key="facility_id scenario case_name",
    stations_left_without="Of `stations_before`, those that would be left with no AM Primary Entry Point; NULL unless "
    "every US station was studied",
    population_before="People with either of its services today; NULL but for a Class A",
)

EAS_STATIONS = table(
    "eas_stations",
    "One row a US AM station and scenario: the studied AM Primary Entry Points that its monitoring point receives at night",
    "facility_id call_sign scenario city? state? peps_before? peps_after? left_without? caveat?",
    key="facility_id scenario",
    left_without="It receives an AM Primary Entry Point today, would not, and is not one itself; NULL if that could "
    "turn on a station that was not studied",
)

CONTOURS = table(
    "contours",
    "One row a station, scenario and kind of contour, not clipped to land. A station under 1 W has none",
    "facility_id call_sign scenario kind frequency_khz wave level_mv_m power_w basis geometry caveat?",
    key="facility_id scenario kind",
    kind="`night_service` (its NIF contour) or `day_service`; `night_interfering` (the skywave that a co-channel "
    "Class A allows); for a Class A, `night_protected` or `day_protected`",
    power_w="The higher of the permitted and the licensed power; for `night_interfering`, the permitted power",
)

TOWNS = table(
    "towns",
    "US towns, from GeoNames",
    "town_id town state population latitude longitude",
    key="town_id",
    latitude="Latitude",
    longitude="Longitude",
)

OUTLINES = table(
    "outlines", "States and neighbouring countries, for maps", "area state? geometry", key="area"
)

COUNTY_OUTLINES = table(
    "county_outlines",
    "US counties as of 2017, for maps",
    "county_fips county state geometry",
    key="county_fips",
)

AREA_NAMES = table(
    "area_names",
    "The names behind the codes of countries, and of US states and territories",
    "country state? area",
    key="country state",
    area="Its name",
)

SERVICE_TABLES = (
    *(SERVICE_GAINS, TOWN_GAINS, CLASS_A_IMPACT, CLASS_A_CELLS, CLASS_B_IMPACT),
    *(NET_SERVICE, EAS_IMPACT, EAS_STATIONS, CONTOURS, SERVICE_CASES, STATE_SERVICE_CASES, AUDIENCE_CASES),
    *(SERVICE_LOSSES, SERVICE_BLAME, SERVICE_TOTALS, EAS_CASES),
)
MAP_TABLES = (TOWNS, OUTLINES, COUNTY_OUTLINES, AREA_NAMES)
