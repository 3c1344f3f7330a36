"""Fields for FM stations."""

from data_contracts.fields.builders import choice, integer, number, text

FM_FIELDS = [
    choice(
        "fm_service",
        "The kind of FM station. Only full-service stations count as an aural service",
        {"FM": "full service", "FX": "translator", "FB": "booster", "FL": "low power"},
    ),
    text("fm_class", "The FM station's class under §73.211, such as A, B1 or C; NULL if the source has none"),
    number("erp_kw", "Effective radiated power: the higher of the horizontal and vertical powers", 0, 1000),
    number(
        "haat_m",
        "Height of the antenna above average terrain, in meters, which can be negative; NULL if the source has none",
        -2000,
        4000,
    ),
    integer(
        "primary_facility_id",
        "Facility ID of the station that a translator or booster rebroadcasts; NULL if no source names it",
        1,
        999_999_999,
    ),
]
