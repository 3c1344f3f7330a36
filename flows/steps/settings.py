"""The settings file: addresses, patience, retention and the like. It is `daytimer.toml` in the data folder."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field, field_validator

from am_engine.scenario import Countries, Level, Settings, read_toml, validated
from ingest.download.remotes import REMOTES, Remote
from ingest.download.transfer import Patience
from ingest.readers.common.fcc_layouts import LAYOUTS

FILE_NAME = "daytimer.toml"
Positive = Annotated[float, Field(gt=0, le=86_400)]


class Download(Settings):
    """`[download]`: how often and how long to try a server."""

    attempts: Annotated[int, Field(ge=1, le=20)] = Patience.attempts
    timeout_s: Positive = Patience.timeout_s
    first_wait_s: Positive = Patience.first_wait_s
    longest_wait_s: Positive = Patience.longest_wait_s
    longest_transfer_s: Positive = Patience.longest_transfer_s


class Refresh(Settings):
    """`[refresh]`: what is kept, and when a source is stale or has dwindled."""

    keep_snapshots: Annotated[int, Field(ge=1)] = 14
    stale_after_days: Positive = 7
    largest_drop_pct: Annotated[float, Field(ge=0, le=100)] = 5


class Service(Settings):
    """`[service]`: what counts as service."""

    listenable_mv_m: Level = 0.5
    counts_first_adjacent: bool = True
    foreign_countries: Countries = "all"


class Exhibits(Settings):
    """`[exhibits]`: those that each refresh renews."""

    watch: tuple[str, ...] = ()
    folder: str = "exhibits"
    filer: str | None = None


class UserSettings(Settings):
    """The whole file."""

    addresses: dict[str, str] = Field(default_factory=dict)
    download: Download = Download()
    refresh: Refresh = Refresh()
    service: Service = Service()
    exhibits: Exhibits = Exhibits()
    lms_columns: dict[str, dict[str, str]] = Field(default_factory=dict)

    @field_validator("addresses")
    @classmethod
    def _known_sources(cls, addresses: dict[str, str]) -> dict[str, str]:
        names = [remote.name for remote in REMOTES]
        for name, address in addresses.items():
            if name not in names or (address and not address.startswith(("http://", "https://"))):
                raise ValueError(f"{name} must be one of {', '.join(names)}, with an http(s) address or none")
        return addresses

    @field_validator("lms_columns")
    @classmethod
    def _known_columns(cls, tables: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for table, columns in tables.items():
            if f"lms_{table}" not in LAYOUTS:
                raise ValueError(f"{table} is not an LMS table that daytimer reads")
            if unknown := set(columns) - set(known := LAYOUTS[f"lms_{table}"].places):
                raise ValueError(f"{table} has no column {min(unknown)}; there are {', '.join(known)}")
        return tables

    def with_listenable(self, listenable_mv_m: float | None) -> "UserSettings":
        """The settings with a run's own listenable level, if it gives one."""
        service = self.service.model_copy(update={"listenable_mv_m": listenable_mv_m})
        return self.model_copy(update={"service": service}) if listenable_mv_m else self

    def remotes(self) -> list[Remote]:
        """The sources to download; an empty address switches one off."""
        chosen = (
            replace(remote, address=self.addresses.get(remote.name, remote.address)) for remote in REMOTES
        )
        return [remote for remote in chosen if remote.address]


def load_settings(data_dir: Path) -> UserSettings:
    """The settings of a data folder, or the defaults if it has no file of them."""
    path = data_dir / FILE_NAME
    return validated(UserSettings, read_toml(path), path) if path.is_file() else UserSettings()
