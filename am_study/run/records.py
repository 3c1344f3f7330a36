"""The typed records that a run returns."""

import json
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, Self

from am_study.output.shell import command_line

# A row of a table or query, by column name. The data dictionary declares the columns.
Row = dict[str, Any]
_CLASS_C_CAP_W = 1000.0


@dataclass(frozen=True)
class RunOptions:
    """The options that repeat a run. Files are named without their folders, since the command appears in filings."""

    sources: tuple[str, ...] = ()
    frequencies_khz: tuple[int, ...] = ()  # empty if every channel was studied
    scenarios: tuple[str, ...] = ()
    cases: tuple[str, ...] = ()
    listenable_mv_m: float | None = None

    @classmethod
    def from_json(cls, text: str) -> Self:
        stored = json.loads(text)
        listenable_mv_m = stored.pop("listenable_mv_m")
        return cls(
            **{name: tuple(values) for name, values in stored.items()}, listenable_mv_m=listenable_mv_m
        )

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    def command(self, snapshot_id: str | None) -> str:
        """Return the `daytimer run` command that has these options."""
        words: list[object] = ["daytimer", "run"]
        if snapshot_id:
            words += ["--snapshot", snapshot_id]
        repeatable = {
            "--source": self.sources,
            "--frequency": self.frequencies_khz,
            "--scenario": self.scenarios,
            "--case": self.cases,
        }
        for flag, values in repeatable.items():
            for value in values:
                words += [flag, value]
        if self.listenable_mv_m:
            words += ["--listenable", f"{self.listenable_mv_m:g}"]
        return command_line(words)


@dataclass(frozen=True)
class RunInfo:
    """A row of the table `runs`."""

    run_id: int
    run_at: datetime
    version: str
    format_version: int
    is_sample: bool
    command: str
    frequencies: str | None
    population_source: str
    listenable_mv_m: float
    service_settings: str
    snapshot_id: str | None
    fingerprint: str
    caveat: str | None
    leading_case: str | None
    has_own_inputs: bool | None
    options: RunOptions

    @classmethod
    def from_row(cls, row: Row) -> Self:
        values = {field.name: row[field.name] for field in fields(cls)}
        values["options"] = RunOptions.from_json(row["options"])
        return cls(**values)

    @property
    def well_served(self) -> int:
        """The number of aural services with which a person is well served."""
        return int(json.loads(self.service_settings)["well_served"])


@dataclass(frozen=True)
class Station:
    """A row of the table `stations`."""

    facility_id: int
    call_sign: str
    frequency_khz: int
    station_class: str | None
    city: str | None
    state: str | None
    country: str
    is_daytimer: bool
    licensee: str | None
    day_w: float | None
    night_w: float | None
    critical_w: float | None
    latitude: float
    longitude: float
    source: str

    @property
    def is_at_class_c_night_cap(self) -> bool:
        """Whether it is a Class C that already has the maximum night power that §73.21(c)(1) allows."""
        return self.station_class == "C" and self.night_w == _CLASS_C_CAP_W

    def licensed_w(self, period: str) -> float | None:
        """Return the licensed power for `day`, `night` or `critical_hours`, or None if it has no such operation."""
        return {"day": self.day_w, "night": self.night_w, "critical_hours": self.critical_w}[period]
