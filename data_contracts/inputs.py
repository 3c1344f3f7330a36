"""Tables as they are read from outside files, and as they stand once settled."""

from data_contracts.fields import table

LICENCE_RECORDS = table(
    "licence_records",
    "One row a licence and period, as read, before duplicates are settled",
    """source line facility_id call_sign frequency_khz station_class? city? state? country licensee? period
    power_w directional latitude longitude file_number? application_id?""",
    rules={
        "country must be a two-letter code": "length(country) = 2",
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
            "longitude < 0 OR state IN ('GU', 'MP') OR (state = 'AK' AND longitude > 170)"
        ),
        "Guam and the Marianas have east (positive) longitudes": (
            "longitude > 0 OR country <> 'US' OR state NOT IN ('GU', 'MP')"
        ),
        "the site is south of every US state: check the latitude": (
            "country <> 'US' OR latitude > 13 OR state = 'AS'"
        ),
        "not a multiple of 10 kHz": "frequency_khz % 10 = 0 OR state IN ('GU', 'MP', 'AS')",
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
    "One row a facility and period (day, night or critical): what the study took as licensed",
    """facility_id call_sign period frequency_khz station_class? state? country power_w directional
    latitude longitude file_number? source line""",
    key="facility_id period",
    rules={"unknown period": "period IN ('day', 'night', 'critical')"},
)

SOURCES = table(
    "sources",
    "One row an input file of the latest run",
    "source kind sha256 size_bytes file_date? rows_read rows_used rows_rejected",
    key="source",
)

REJECTED_RECORDS = table(
    "rejected_records",
    "One row an input row that the study did not use, with the reason",
    "source line facility_id? call_sign? reason detail? raw_text?",
)

INPUT_TABLES = (STATIONS, OPERATIONS, SOURCES, REJECTED_RECORDS)
