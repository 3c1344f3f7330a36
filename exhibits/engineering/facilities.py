"""The licensed and proposed facilities."""

from am_study import Row
from am_study.one_station.allocation import Allocation
from exhibits.design.towers import augmentation_sheet, tower_sheet
from exhibits.engineering.numbers import degrees_minutes_seconds, precise
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import PERIODS


def _operations(subject: Subject) -> list[Row]:
    licensed = {row["period"]: row for row in subject.rows("operations")}
    rows = [
        licensed[period] | {"operation": f"Licensed, {PERIODS[period]}"}
        for period in ("day", "critical_hours", "night")
        if period in licensed
    ]
    if day_w := subject.study.day_w:
        rows.append(licensed["day"] | {"operation": "Proposed, day", "power_w": day_w, "file_number": None})
    if night := subject.proposed_night:
        rows.append(
            vars(night.operation)
            | {"operation": "Proposed, night", "power_w": night.power_w, "file_number": None}
        )
    return rows


def _facilities_sheet(subject: Subject, title: str) -> ResultSheet:
    rows = _operations(subject)

    def antenna(row: Row) -> str:
        if row["operation"].startswith("Proposed") and row["period"] in subject.unknown_arrays:
            return "Modeled as a single tower"
        return "Directional" if row["directional"] else "Nondirectional"

    columns: dict[str, ColumnSpec] = {
        "Operation": "operation",
        "Frequency (kHz)": lambda row: str(row["frequency_khz"]),
        "Power (W)": "power_w",
        "Antenna": antenna,
        "Latitude (NAD83)": lambda row: degrees_minutes_seconds(row["latitude"], "NS"),
        "Longitude (NAD83)": lambda row: degrees_minutes_seconds(row["longitude"], "EW"),
    }
    if any(row["file_number"] for row in rows):
        columns["File number"] = lambda row: row["file_number"] or ""
    return sheet(title, rows, columns)


def _add_night_antenna(document: Document, subject: Subject, night: Allocation) -> None:
    antenna = night.antenna
    design = subject.design
    document.write(
        "engineering.antenna",
        call=subject.call,
        antenna=antenna,
        basis=night.operation.basis.name,
        is_assumed=night.operation.antenna is None,
        is_new=design is not None and (antenna.is_array or design.result.given_size is not None),
        has_design=design is not None,
        rms_note=design.rms_note if design else "",
        kept_towers=design.result.kept_towers if design else 0,
        rms=precise(antenna.rms_mv_m),
        rms_at_1_kw=precise(antenna.at_power(1000).rms_mv_m),
        standard_rms=precise(antenna.standard_rms_mv_m),
        rss=precise(antenna.rss_mv_m),
        q=precise(antenna.horizontal_q_mv_m),
        table=reference("towers"),
    )
    if night.operation.antenna is not None:
        title = "Parameters of the nighttime antenna"
        note = sentence("engineering.towers_note") if antenna.is_array else ""
        document.table(tower_sheet(antenna, night.meters_per_degree, title), note, key="towers")
        document.table(augmentation_sheet(antenna))


def add_facilities(document: Document, subject: Subject) -> None:
    is_proposed = subject.study.application is not None
    title = "Licensed and proposed facilities" if is_proposed else "Licensed facilities"
    document.heading("Facilities")
    document.write(
        "engineering.facilities",
        call=subject.call,
        table=reference("facilities"),
        licensee=(subject.station.licensee or "").rstrip("."),
        is_proposed=is_proposed,
        keeps_day=bool(subject.station.day_w) and not subject.study.day_w,
    )
    document.table(_facilities_sheet(subject, title), key="facilities")
    if subject.study.night:
        _add_night_antenna(document, subject, subject.study.night)
