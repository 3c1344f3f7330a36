"""Rechecks an engineering statement from the text of its PDF, as its reader would. Nothing here uses the engine."""

import cmath
import math
import re
from dataclasses import dataclass

import pypdf

NUMBER = r"[-+]?\d[\d,]*\.?\d*"
KM_PER_DEGREE = 111.18


def number(text):
    return None if text == "-" else float(text.replace(",", ""))


def text_of(pdf):
    """Return the PDF's text on one line, without the pages' headers and footers."""
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages).split())
    text = re.sub(
        r"MB Docket No\. 13-249 ?(Written Ex Parte Presentation|SAMPLE DATA[^.]*\. Not for filing\.) ?Exhibit 1",
        "",
        text,
    )
    return " ".join(re.sub(r"Engineering Statement for [^.]{0,60}?Page \d+ of \d+", "", text).split())


def table_text(text, title):
    """Return the text from a table's title to the next table or paragraph."""
    return re.search(rf"Table \d+: {title}(.*?)(?= Table \d+: | \d+\. ?[A-Z])", text)[1]


def skywave(site, distance_km, bearing_deg):
    """Return the 10% skywave in µV/m for 100 mV/m at 1 km, and the two vertical angles, by §73.190."""
    latitude, longitude, bearing, half = map(
        math.radians, (*site, bearing_deg, distance_km / KM_PER_DEGREE / 2)
    )
    middle = math.asin(
        math.sin(latitude) * math.cos(half) + math.cos(latitude) * math.sin(half) * math.cos(bearing)
    )
    longitude += math.atan2(
        math.sin(bearing) * math.sin(half) * math.cos(latitude),
        math.cos(half) - math.sin(latitude) * math.sin(middle),
    )
    pole = math.radians(78.5)
    geomagnetic = math.asin(
        math.sin(middle) * math.sin(pole)
        + math.cos(middle) * math.cos(pole) * math.cos(math.radians(69) + longitude)
    )
    geomagnetic_deg = min(abs(math.degrees(geomagnetic)), 60)
    slant_km = math.hypot(200, distance_km)
    absorption = 2 * math.pi + 4.95 * math.tan(math.radians(geomagnetic_deg)) ** 2
    median_db = 97.5 - 20 * math.log10(slant_km) - absorption * math.sqrt(slant_km / 1000)
    arc = math.radians(distance_km / 444.54)
    angles_deg = [max(math.degrees(math.atan(k / math.tan(arc)) - arc), 0) for k in (0.00565, 0.00938)]
    return 10 ** ((median_db + max(6, 0.2 * geomagnetic_deg - 2)) / 20), angles_deg


def vertical_factor(height_deg, angle):
    height = math.radians(height_deg)
    return (math.cos(height * math.sin(angle)) - math.cos(height)) / (
        (1 - math.cos(height)) * math.cos(angle)
    )


@dataclass
class PrintedAntenna:
    """Each tower is (ratio, phase, spacing, orientation, height). The RMS is for 1 kW."""

    towers: list
    rms_mv_m: float

    @classmethod
    def read(cls, text):
        if single := re.search(rf"({NUMBER}) electrical degrees high, with an RMS field of ({NUMBER})", text):
            return cls([(1, 0, 0, 0, number(single[1]))], number(single[2]))
        rows = re.findall(
            rf"\d ({NUMBER}) ([-+\u2212]{NUMBER}) ({NUMBER}) ({NUMBER}) ({NUMBER}) {NUMBER}",
            table_text(text, "Parameters"),
        )
        power_w, rms_mv_m = re.search(
            rf"At ({NUMBER}) W, the RMS of its theoretical pattern is ({NUMBER})", text
        ).groups()
        return cls(
            [tuple(map(number, row)) for row in rows], number(rms_mv_m) / math.sqrt(number(power_w) / 1000)
        )

    def _relative_field(self, azimuth_deg, angle):
        total = 0
        for ratio, phase, spacing, orientation, height in self.towers:
            path_deg = spacing * math.cos(angle) * math.cos(math.radians(orientation - azimuth_deg))
            total += cmath.rect(ratio * vertical_factor(height, angle), math.radians(phase + path_deg))
        return abs(total)

    def __post_init__(self):
        self._scale = self.rms_mv_m / math.sqrt(
            sum(self._relative_field(deg, 0) ** 2 for deg in range(360)) / 360
        )

    def field_mv_m(self, power_w, azimuth_deg, angle_deg):
        """Return a single tower's field, or an array's standard field, by §73.150."""
        angle = math.radians(angle_deg)
        scale = self._scale * math.sqrt(power_w / 1000)
        theoretical = scale * self._relative_field(azimuth_deg, angle)
        if len(self.towers) == 1:
            return theoretical
        q = max(
            0.025 * scale * math.hypot(*(tower[0] for tower in self.towers)),
            10 * math.sqrt(max(power_w / 1000, 1)),
        )
        return 1.05 * math.hypot(
            theoretical, q * vertical_factor(min(tower[4] for tower in self.towers), angle)
        )

    def peak_mv_m(self, power_w, azimuth_deg, low_deg, high_deg):
        return max(
            self.field_mv_m(power_w, azimuth_deg, low_deg + (high_deg - low_deg) * step / 12)
            for step in range(13)
        )

    def power_w(self, permissible_mv_m, *direction):
        low_w, high_w = 1e-3, 1e8
        while high_w / low_w > 1.00001:
            middle_w = math.sqrt(low_w * high_w)
            if self.peak_mv_m(middle_w, *direction) > permissible_mv_m:
                high_w = middle_w
            else:
                low_w = middle_w
        return low_w


def site_of(text):
    parts = re.search(
        r"(\d+)° (\d+)\u2032 ([\d.]+)\u2033 N (\d+)° (\d+)\u2032 ([\d.]+)\u2033 W", text
    ).groups()
    values = list(map(float, parts))
    latitude, longitude = (
        degrees + minutes / 60 + seconds / 3600 for degrees, minutes, seconds in (values[:3], values[3:])
    )
    return latitude, -longitude


def printed_limits(text):
    """Return a dict for each row of the two tables of protections. An operation must be proposed."""
    cell = rf"({NUMBER}|-)"
    kinds = "Class A contour|Class A RSS|Adjacent Class A|Class B RSS|Groundwave|Treaty, [A-Za-z ]+?"
    levels = re.findall(
        rf"\d{{3,4}} ({kinds}) {cell} {cell} {cell} {cell} ({NUMBER})", table_text(text, "Protected stations")
    )
    paths = re.findall(
        rf"(\d+) (\S+) ({NUMBER}) ({NUMBER}) (Groundwave|[\d.]+(?: to [\d.]+)?)" + f" ({NUMBER})" * 6,
        table_text(text, r"\S+ radiation toward"),
    )
    limits = []
    for (kind, *level), (row, call, distance, bearing, angles, *figures) in zip(levels, paths, strict=True):
        angles_deg = [0.0] if angles == "Groundwave" else list(map(float, angles.split(" to ")))
        limit = {"row": int(row), "call": call, "kind": kind, "angles": (angles_deg[0], angles_deg[-1])}
        names = "level before smallest after ratio distance bearing factor signal permissible proposed margin limit_w"
        limits.append(
            limit | dict(zip(names.split(), map(number, (*level, distance, bearing, *figures)), strict=True))
        )
    return limits


def permissible_signal_uv_m(limit, exclusion):
    """Apply the statement's own description of the rules to one row."""
    contribution_mv_m = limit["level"]
    if limit["before"] is not None:
        if limit["kind"].startswith("Treaty"):
            contribution_mv_m = math.sqrt(max(limit["level"] ** 2 - limit["before"] ** 2, 0))
        contribution_mv_m = max(contribution_mv_m, min(exclusion * limit["before"], limit["smallest"]))
    return 1000 * contribution_mv_m / limit["ratio"]


def printed_rss(text, row, exclusion):
    """Add up the signals in one RSS table, and return the RSS and its smallest signal."""
    table = table_text(text, rf"RSS at [^:]*?\(No\. {row}\)")
    signals = sorted(
        map(number, re.findall(rf"({NUMBER}) (?:{NUMBER} Included|- Excluded)", table)), reverse=True
    )
    included = []
    for signal in signals:
        if signal >= exclusion * math.hypot(*included):
            included.append(signal)
    return math.hypot(*included), included[-1]
