"""Invented stations and arrays, written in any mix of the industry's notations, are read back with the intended values."""

import csv
import io
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources

one_of = st.sampled_from
# A state's spellings, and a whole degree of latitude and west longitude that lies inside it.
PLACES = [
    (("KS", "Kansas", "kansas"), 38, 98),
    (("AK", "Alaska"), 64, 147),
    (("NM", "New Mexico", "N.M."), 34, 106),
]
YES, NO = ("1", "1.0", "Y", "yes", "TRUE", "x"), ("0", "0.0", "N", "No", "false")
DIRECTIONAL = {
    (): ("", "no", "None", "non-directional", "ND-U", "FALSE"),
    ("day",): ("D", "Day", "daytime only", "DA-D"),
    ("night",): ("N", "night", "Nighttime", "DA-N"),
    ("day", "night"): ("DN", "Day/Night", "day and night", "D, N", "yes", "DA-2", "Directional"),
}
HOURS = {
    "day": ("D", "Daytime"),
    "night": ("N", "night", "NIG"),
    "unlimited": ("U", "Day/Night", "Unlimited", "both"),
    "critical_hours": ("C", "Critical Hours"),
}
DAMAGE = (
    "#N/A",
    "#REF!",
    "#DIV/0!",
    "#####",
    "?",
    "TBD",
    "see note",
    "1.2.3",
    "12 furlongs",
    "1/2/2024",
    "--5",
    "nan?",
)
LOST = ("", " ", "-", "n/a")


@st.composite
def coordinate(draw, degrees, side):
    minutes, tenths = draw(st.integers(0, 59)), draw(st.integers(0, 599))
    value, d, m, s = (
        degrees + minutes / 60 + tenths / 36_000,
        degrees,
        f"{minutes:02}",
        f"{tenths / 10:04.1f}",
    )
    sign = "-" * (side == "W")
    spellings = [
        *(f"{sign}{value:.9f}", f"{value:.9f}° {side}", f"{side}{value:.9f}", f"{sign}{d} {m} {s}"),
        *(
            f"{d}°{m}′{s}″{side}",
            f"{d}° {m}' {s}\" {side}",
            f"{d}º{m}’{s}” {side.lower()}",
            f"{d}°{m}'{s}''{side}",
        ),
        *(
            f"{d}-{m}-{s} {side}",
            f"{d}-{m}-{s}{side}",
            f"{side} {d} {m} {s}",
            f"{sign}{d}:{m}:{s}",
            f"{d}d{m}m{s}s {side}",
        ),
        *(f"{d:03}{m}{s}{side}", f"{d}° {minutes + tenths / 600:.7f}' {side}"),
    ]
    return float(f"{sign}{value}"), draw(one_of(spellings))


@st.composite
def power(draw, period):
    power_w = draw(st.integers(1, 50_000))
    heading, clean_cell = draw(
        one_of(
            [
                (f"{period}_kw", power_w / 1000),
                (f"{period} power (kW)", power_w / 1000),
                (f"{period.title()} (W)", power_w),
            ]
        )
    )
    spellings = (
        f"{clean_cell}",
        f"{power_w / 1000} kW",
        f"{power_w}W",
        f"{power_w} watts",
        f"{power_w / 1000}KW",
    )
    return power_w, heading, draw(one_of(spellings))


@st.composite
def stations(draw):
    """Rows of headings and cells, the values meant, and the columns that may not be blank."""
    states, *degrees = draw(one_of(PLACES))
    (latitude, typed_latitude), (longitude, typed_longitude) = (
        draw(coordinate(*at)) for at in zip(degrees, "NW", strict=True)
    )
    day, night, khz = draw(power("day")), draw(power("night")), 10 * draw(st.integers(54, 170))
    directional = draw(one_of(list(DIRECTIONAL)))
    required = [
        (("facility_id", "Facility ID No."), ("77", "77.0", " 77 ")),
        (
            ("frequency_khz", "Frequency (kHz)", "Freq"),
            (f"{khz}", f"{khz} kHz", f"{khz}KHZ", f"{khz / 1000} MHz"),
        ),
        (("country",), ("US", "USA", "United States", "u.s.")),
        (("station_class", "Class"), ("B", "b", "Class B")),
        (("latitude", "Lat", "Latitude (NAD83)"), (typed_latitude,)),
        (("longitude", "Long.", "Longitude (deg)"), (typed_longitude,)),
    ]
    others = [
        (("state", "ST"), states),
        (("directional", "Antenna Mode"), DIRECTIONAL[directional]),
        *(((heading,), (cell,)) for _, heading, cell in (day, night)),
    ]
    columns = [[draw(one_of(choices)) for choices in column] for column in required + others]
    # Any word could be a call sign, so damage to that cell cannot be detected.
    columns.append(
        [
            draw(one_of(("call_sign", "Call Sign", "Call"))),
            draw(one_of(("TEST", "test", "TEST(AM)", "TEST-AM"))),
        ]
    )
    meant = [
        [77, "TEST", khz, "US", states[0], "B", latitude, longitude, period, power_w, period in directional]
        for period, power_w in (("day", day[0]), ("night", night[0]))
    ]
    return [list(row) for row in zip(*columns, strict=True)], meant, len(required), len(columns) - 1


@st.composite
def arrays(draw):
    period = draw(one_of(list(HOURS)))
    headings = [
        ("facility_id", "Facility ID"),
        ("hours", "Hours of Operation"),
        ("elec_hgt_deg", "Electrical Height (deg)", "Height (degrees)"),
        ("field_ratio", "Field Ratio"),
        ("phasing_deg", "Phase (deg)", "Phase°"),
        ("spacing_deg", "Spacing [degrees]"),
        ("orientation_deg", "Orientation (°T)", "Bearing"),
        ("tower_ref_switch", "Twr Ref."),
    ]
    rows, meant = [[draw(one_of(choices)) for choices in headings]], []
    for number in range(draw(st.integers(2, 4))):
        height, ratio, phase, spacing, bearing = (
            draw(st.integers(*limits)) / 10
            for limits in ((500, 2200), (1, 30), (-1800, 1800), (1, 4000), (0, 3599))
        )
        is_chained = number > 0 and draw(st.booleans())
        angles = [
            draw(one_of(("{}", "{}°", "{:+}º", "{} deg", "{} degrees"))).format(a)
            for a in (height, phase, spacing, bearing)
        ]
        rows.append(
            [
                "77",
                draw(one_of(HOURS[period])),
                angles[0],
                f"{ratio}",
                *angles[1:],
                draw(one_of(YES if is_chained else NO)),
            ]
        )
        meant.append([77, period, height, ratio, phase, spacing, bearing, is_chained])
    return rows, meant, len(headings), len(headings)


def read_back(rows, separator, order):
    """The values read, or None if the table or any row of it is refused."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([row[k] for k in order if k < len(row)] for row in rows)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "mine.csv").write_text(text.getvalue(), "utf-8")
        try:
            parsed = read_all(find_sources([path]))
        except InputError:
            return None
    if parsed.ledger.rejects:
        return None
    facts = "facility_id call_sign frequency_khz country state station_class latitude longitude period power_w directional"
    parts = "height_deg field_ratio phase_deg spacing_deg orientation_deg from_previous_tower"
    return [[row[name] for name in facts.split()] for row in parsed.licenses] + [
        [antenna.license["facility_id"], antenna.license["period"], *(tower[name] for name in parts.split())]
        for antenna in parsed.antennas
        for tower in antenna.towers
    ]


def about(meant):
    return [pytest.approx(row, abs=1e-7) for row in meant]


TABLES, SEPARATORS, ORDERS = stations() | arrays(), one_of(",;\t"), st.permutations(range(11))


@settings(max_examples=200)
@given(TABLES, SEPARATORS, ORDERS)
def test_any_mix_of_notations_reads_back(table, separator, order):
    rows, meant, _, _ = table
    assert read_back(rows, separator, order) == about(meant)


@settings(max_examples=200)
@given(TABLES, SEPARATORS, ORDERS, st.data())
def test_a_damaged_cell_gives_the_same_values_or_a_refusal(table, separator, order, data):
    rows, meant, required, judged = table
    row, column = data.draw(st.integers(1, len(rows) - 1)), data.draw(st.integers(0, judged - 1))
    # A blank in an optional column has a meaning, so it does not count as damage.
    cell = rows[row][column]
    rows[row][column] = data.draw(
        one_of([*DAMAGE, f"{cell}?", f"~{cell}", f"{cell} approx", *LOST * (column < required)])
    )
    assert read_back(rows, separator, order) in (None, about(meant))
