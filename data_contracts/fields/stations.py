"""Fields that identify a station and describe its license."""

from data_contracts.codes import PERIODS
from data_contracts.fields.builders import choice, flag, integer, number, related_station, text

STATION_FIELDS = [
    integer(
        "facility_id",
        "The station's FCC facility ID. Join on this column, because call signs change",
        1,
        999_999_999,
    ),
    text("call_sign", "The station's call sign"),
    integer("frequency_khz", "The station's carrier frequency", 530, 1700),
    number("frequency_mhz", "An FM station's frequency; NULL for an AM station", 87, 108),
    choice(
        "station_class",
        "The station's class under §73.21. A foreign station has the class that its country notified",
        {
            "A": "clear-channel station with protected skywave service",
            "B": "full-time station with protected groundwave service",
            "C": "local-channel station",
            "D": "daytime station, with no protected nighttime service",
        },
    ),
    text("city", "The station's community of license"),
    text("state", "Postal code of the state, territory or province"),
    text("country", "The FCC's two-letter country code, which is not always the ISO code; see `area_names`"),
    text("licensee", "Name of the station's licensee; NULL if no source lists it"),
    flag("is_daytimer", "True for a US station that is licensed to operate by day but not at night"),
    text("period", "Period of operation", PERIODS),
    number("power_w", "The station's licensed power in this period", 0, 1_000_000),
    number("day_w", "Licensed daytime power; NULL if the station has none"),
    number("night_w", "Licensed nighttime power; NULL if the station has none"),
    number("critical_w", "Licensed critical-hours power; NULL if the license specifies none"),
    flag("directional", "True if the station's antenna is directional"),
    number("latitude", "Latitude of the transmitter site, NAD83", -90, 90),
    number("longitude", "Longitude of the transmitter site, NAD83. West is negative", -180, 180),
    choice(
        "notification_status",
        "Status of a foreign station's notification to the US; NULL if no source reports one",
        {
            "accepted": "the US has accepted it",
            "conditional": "accepted with conditions",
            "pending": "not yet decided",
            "unstudied": "not yet studied",
            "objected": "the US has objected to it",
            "list_b": "on IFRB List B",
            "cancelled": "no longer in force",
            "proposed": "only proposed",
            "test": "a test record",
        },
    ),
    text("file_number", "The FCC's file number for the license"),
    integer("application_id", "The FCC's application ID for the license"),
    choice(
        "channel_type",
        "Type of channel that the station is on",
        {
            "us_clear": "a US clear channel, §73.25(a) and (b)",
            "foreign_clear": "another country's clear channel, §73.25(c)",
            "regional": "a regional channel, §73.26",
            "local": "a local channel, §73.27",
            "expanded": "the expanded band, above 1605 kHz",
        },
    ),
    *related_station(
        "binding",
        "the station whose protection limits this station's power; NULL if `binding_rule` involves no other "
        "station",
    ),
    *related_station("protected", "the protected station"),
    *related_station("other", "the other station in the pair"),
    *related_station("interferer", "the interfering station"),
    text("interferer_city", "The interfering station's community"),
    text("interferer_state", "The interfering station's state, territory or province"),
    text("interferer_country", "The interfering station's country code; see `area_names`"),
    number("interferer_power_w", "The interfering station's licensed nighttime power"),
    text(
        "stations_held",
        "Number of US AM stations listed under the licensee's name",
        {
            "1": "one station",
            "2-5": "two to five stations",
            "6-20": "six to twenty stations",
            "over 20": "more than twenty stations",
            "unknown": "no source names the licensee",
        },
    ),
]
