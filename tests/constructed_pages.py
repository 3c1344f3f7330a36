"""AM Query station pages constructed for a list of operations. Their antennas are invented, and they are not FCC records.

The 2016 layout follows a real page. The 2026 one follows a description of it, since no real one has been seen;
according to that description, every foreign record is marked Auxiliary.
"""

import math
import random
from collections import defaultdict

from am_engine import Antenna, Tower
from am_engine.physics.antenna_power import rms_from_power_mv_m
from tests.constructed import _dms, _nad27

HOURS = {"day": "Daytime", "night": "Nighttime", "critical_hours": "Critical Hours", "unlimited": "Unlimited"}


def invented_antenna(o):
    """Invent one tower, or two to four in a line, seeded by facility and period.

    A quarter of the arrays state their Q.
    """
    rng = random.Random(f"{o['facility_id']} {o['period']}")
    height_deg = 190 if o["station_class"] == "A" and not o["directional"] else rng.choice((75, 90, 110))
    bearing_deg, spacing_deg, step_deg = (
        rng.randrange(360),
        rng.randrange(80, 130),
        rng.randrange(60, 120),
    )
    count = rng.randint(2, 4) if o["directional"] else 1
    towers = tuple(
        Tower(
            height_deg,
            0,
            0,
            0,
            round(math.comb(count - 1, k) * 0.9**k, 3),
            k * step_deg % 360,
            k * spacing_deg,
            bearing_deg,
        )
        for k in range(count)
    )
    power_w = o["power_w"] if o["directional"] else 1000
    antenna = Antenna(towers, round(rms_from_power_mv_m(towers, power_w), 2), power_w)
    q_mv_m = round(1.2 * antenna.horizontal_q_mv_m, 2) if count > 1 and o["facility_id"] % 4 == 2 else None
    standard_mv_m = 1.05 * math.hypot(antenna.rms_mv_m, q_mv_m or antenna.horizontal_q_mv_m) * (count > 1)
    return {"page_towers": towers, "rms": antenna.rms_mv_m, "rms_standard": standard_mv_m, "q": q_mv_m}


def _table(rows):
    cells = ("".join(f"<td><span> {cell} </span></td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>\n" for row in cells) + "</table>"


def _tower_cells(number, t, is_old):
    is_loaded = bool(t.top_load_deg)
    place = (t.phase_deg, t.spacing_deg, t.orientation_deg, 0 if is_loaded else t.height_deg)
    reference = int(t.from_previous_tower)
    switches = (reference, int(is_loaded)) if is_old else (f"{reference}#", (chr(is_loaded), "")[number % 2])
    loading = (t.height_deg * is_loaded, t.top_load_deg, 0, 0)
    return (
        number,
        f"{t.field_ratio:.3f}",
        *(f"{v:.2f}" for v in place),
        *switches,
        *(f"{v:.2f}" for v in loading),
        1234567,
    )


def _record(o, is_old):
    o = o if "page_towers" in o else invented_antenna(o) | o
    is_us = o["country"] == "US"
    hours = HOURS[o["period"]]
    towers = o["page_towers"]
    (ns, *lat), (ew, *lon) = map(_dms, _nad27(o) if is_old else (o["latitude"], o["longitude"]), ("NS", "EW"))
    auxiliary = " -- Auxiliary" if o.get("is_auxiliary", not (is_us or is_old)) else ""
    period = hours if is_old else f"({hours}) {'Directional' if o['directional'] else 'Non-directional'}"
    count = (
        f"{len(towers)} towers in the directional array"
        if len(towers) > 1
        else f"1 tower {'CDBS' if is_old else 'LMS'}"
    )
    rows = "Tower information: " + _table(_tower_cells(k, t, is_old) for k, t in enumerate(towers, 1))
    augmentations = [
        (k, f"{a:.2f}&deg;", f"{s:.2f}&deg;", f"{f:.2f}")
        for k, (a, s, f) in enumerate(o.get("augmentations", ()), 1)
    ]
    lines = [
        f"<b>{o['call_sign']}  {o['state'] or '-'} CONSTRUCTED  {'USA' if is_us else o['country']}"
        "&nbsp;<a>&nbsp;AM&nbsp;</a>"
        f"<i>{hours}{auxiliary}</i> {o.get('status', 'LIC' if is_us else 'CP')}</b>",
        f"{o['frequency_khz']} kHz",
        "Coordination Status: Canada: {} Mexico: {} Region 2: {}".format(*o.get("statuses", "---")),
        f"File No: {o.get('page_file_number', 'BL-20200101AAA')}"
        + (f" Facility ID No.: {o['facility_id']}" if is_old else ""),
        "{}&deg; {:02}' {:.2f}\" ".format(*lat)
        + f"{ns} Latitude  Power: {o['power_w'] / 1000} kilowatts (kW) {period}",
        "{}&deg; {:02}' {:.2f}\" ".format(*lon) + f"{ew} Longitude ({'NAD 27' if is_old else 'NAD 83'})",
        f"Number of Augmentations to standard directional pattern: {len(augmentations)}",
        f"Augmentations: {_table(augmentations)}" if augmentations else "",
        f"Nonstandard or special Q factor: {o.get('q')}" if o.get("q") else "",
        *(
            f"<abbr title='root mean square'>RMS</abbr> {name}: {o.get(key) or 0:.2f} mV/m at 1 kilometer"
            for name, key in (
                ("Standard", "rms_standard"),
                ("Augmented", "rms_augmented"),
                ("Theoretical", "rms"),
            )
        ),
        *((count, rows) if is_old else (rows, count)),
    ]
    return "\n".join(f"<span>{line}</span>" for line in lines if line)


def station_page(operations, year=2026):
    records = "\n".join(_record(o, year == 2016) for o in operations)
    title = "<title>AM Query Results -- CONSTRUCTED, not an FCC record</title>"
    return f"<html><head>{title}</head><body><pre>\n{records}\n</pre></body></html>"


def served_pages(operations):
    """Return each facility's page, keyed by its path on the test server. The two layouts alternate."""
    by_facility = defaultdict(list)
    for o in operations:
        by_facility[o["facility_id"]].append(o)
    return {
        f"/page/{facility_id}": station_page(rows, (2016, 2026)[facility_id % 2]).encode()
        for facility_id, rows in by_facility.items()
    }
