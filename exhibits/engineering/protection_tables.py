"""The tables of a nighttime allocation study. Each protection has the same number in every table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from am_study.one_station.allocation import Allocation, Protection, RssSignal
from am_study.one_station.support import NightService
from exhibits.design.limits import rule_name
from exhibits.engineering.numbers import fixed_cell, precise_cell
from exhibits.engineering.subject import Subject
from exhibits.text.directory import Neighbor
from exhibits.text.rounding import formatted_number
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import EXCLUSION_REASONS, figure

# A skywave factor is customarily the field in µV/m for 100 mV/m radiated at 1 km.
FACTOR_SCALE = 100_000
_BAHAMAS = Neighbor("Bahamas", "Land in the Bahamas", None, None)


@dataclass(frozen=True)
class Line:
    """A protection, with its number in the tables."""

    subject: Subject
    number: int
    protection: Protection

    @cached_property
    def station(self) -> Neighbor:
        if self.protection.facility_id is None:
            return _BAHAMAS
        period = "permit" if self.protection.rule == "permit" else "night"
        directory = self.subject.words.directory
        return directory.neighbor(self.protection.facility_id, self.subject.station.facility_id, period)


Column = Callable[[Line], Cell]


def _sheet(title: str, night: Allocation, lines: Sequence[Line], columns: dict[str, Column]) -> ResultSheet:
    columns = {"No.": lambda line: line.number, "Station": lambda line: line.station.call_sign, **columns}
    cells = [[column(line) for column in columns.values()] for line in lines]
    return ResultSheet(title, tuple(columns), cells, night.caveat_rows)


def _level_columns(night: Allocation, lines: Sequence[Line]) -> dict[str, Column]:
    def rss(name: str) -> Column:
        return lambda line: precise_cell(getattr(line.protection.rss, name, None))

    columns: dict[str, Column] = {
        "Location": lambda line: line.station.place,
        "kHz": lambda line: formatted_number(
            line.protection.frequency_khz, str(line.protection.frequency_khz)
        ),
        "Protection": lambda line: rule_name(line.subject.words, line.protection.rule),
        "Level (mV/m)": lambda line: formatted_number(
            line.protection.level_mv_m, f"{line.protection.level_mv_m:.4g}"
        ),
    }
    if any(line.protection.rss for line in lines):
        columns |= {"RSS before (mV/m)": rss("before_mv_m"), "Smallest in RSS (mV/m)": rss("smallest_mv_m")}
        if night.power_w:
            columns["RSS after (mV/m)"] = rss("after_mv_m")
    columns["Ratio"] = lambda line: formatted_number(line.protection.ratio, f"{line.protection.ratio:.4g}")
    return columns


def _angles(line: Line) -> str:
    path = line.protection.path
    if path is None:
        return "Inside contour"
    if line.protection.test == "groundwave":
        return "Groundwave"
    low, high = f"{path.low_angle_deg:.1f}", f"{path.high_angle_deg:.1f}"
    return low if low == high else f"{low} to {high}"


def _radiation_columns(night: Allocation, lines: Sequence[Line]) -> dict[str, Column]:
    def of_path(name: str, line: Line, scale: float = 1) -> float | None:
        return getattr(line.protection.path, name) * scale if line.protection.path else None

    factor = "Propagation" if any(line.protection.test == "groundwave" for line in lines) else "Skywave"
    radiation = "Proposed radiation" if night.power_w else "Radiation at 1 kW"
    columns: dict[str, Column] = {
        "Distance (km)": lambda line: fixed_cell(of_path("distance_km", line), 1),
        "Bearing (° true)": lambda line: fixed_cell(
            of_path("azimuth_deg", line), 2 if night.antenna.is_array else 1
        ),
        "Vertical angles (°)": _angles,
        f"{factor} factor (µV/m)": lambda line: precise_cell(of_path("factor", line, FACTOR_SCALE)),
        "Permissible signal (µV/m)": lambda line: precise_cell(1000 * line.protection.allowed_field_mv_m),
        "Permissible radiation (mV/m)": lambda line: precise_cell(line.protection.permissible_mv_m),
        f"{radiation} (mV/m)": lambda line: precise_cell(of_path("radiation_mv_m", line)),
    }
    if night.power_w:
        columns["Margin (dB)"] = lambda line: fixed_cell(line.protection.margin_db, 2)
    columns["Power limit (W)"] = lambda line: precise_cell(line.protection.limit_w)
    return columns


def level_sheet(title: str, night: Allocation, lines: Sequence[Line]) -> ResultSheet:
    """Tabulate the level that is protected at each station."""
    return _sheet(title, night, lines, _level_columns(night, lines))


def radiation_sheet(title: str, night: Allocation, lines: Sequence[Line]) -> ResultSheet:
    """Tabulate the path to each station, and the permissible and proposed radiation."""
    return _sheet(title, night, lines, _radiation_columns(night, lines))


def complete_sheet(title: str, night: Allocation, lines: Sequence[Line]) -> ResultSheet:
    """Tabulate everything about every protection, for the workbook."""
    columns: dict[str, Column] = {
        "Facility ID": lambda line: str(line.protection.facility_id or ""),
        **_level_columns(night, lines),
        "Point latitude (°)": lambda line: line.protection.point[0],
        "Point longitude (°)": lambda line: line.protection.point[1],
        **_radiation_columns(night, lines),
    }
    return _sheet(title, night, lines, columns)


def _signal_cells(subject: Subject, signal: RssSignal, exclusion_pct: float) -> list[Cell]:
    station = subject.words.directory.neighbor(signal.facility_id, subject.station.facility_id, "night")
    if signal.left_out_reason is None:
        treatment = "Included"
    elif signal.left_out_reason == "exclusion":
        treatment = f"Excluded at {figure(exclusion_pct)}%"
    else:
        treatment = f"Not counted: {EXCLUSION_REASONS[signal.left_out_reason]}"
    return [
        station.call_sign,
        station.place,
        str(signal.frequency_khz),
        station.power_w,
        precise_cell(signal.contribution_mv_m),
        precise_cell(signal.running_rss_mv_m),
        treatment,
    ]


_RSS_HEADER = ("Station", "Location", "kHz", "Power (W)", "Contribution (mV/m)", "RSS (mV/m)", "Treatment")


def rss_sheet(night: Allocation, line: Line) -> ResultSheet:
    """Tabulate the signals in one protected station's RSS, and then the proposed signal."""
    rss = line.protection.rss
    assert rss is not None
    cells = [_signal_cells(line.subject, signal, rss.exclusion_pct) for signal in rss.signals]
    if night.power_w:
        subject = line.subject
        cells.append(
            [
                subject.call,
                subject.words.place(subject.station),
                str(night.operation.frequency_khz),
                night.power_w,
                precise_cell(rss.contribution_mv_m),
                precise_cell(rss.after_mv_m),
                "Proposed: enters the RSS"
                if rss.after_mv_m > rss.before_mv_m
                else "Proposed: does not enter the RSS",
            ]
        )
    title = ", ".join(filter(None, (f"RSS at {line.station.call_sign}", line.station.place)))
    return ResultSheet(f"{title} (No. {line.number})", _RSS_HEADER, cells)


def own_rss_sheet(subject: Subject, service: NightService) -> ResultSheet:
    """Tabulate the signals in the RSS at the station's own site."""
    cells = [_signal_cells(subject, signal, service.method.exclusion_pct) for signal in service.signals]
    return ResultSheet(f"Nighttime interference at {subject.call}'s site", _RSS_HEADER, cells)


def every_rss_sheet(lines: Sequence[Line]) -> ResultSheet:
    """Tabulate the signals in every RSS, for the workbook."""
    cells: list[list[Cell]] = [
        [
            line.number,
            line.station.call_sign,
            *_signal_cells(line.subject, signal, line.protection.rss.exclusion_pct),
        ]
        for line in lines
        if line.protection.rss
        for signal in line.protection.rss.signals
    ]
    return ResultSheet("Signals in every RSS", ("No.", "Protected station", *_RSS_HEADER), cells)
