"""The settings file, `daytimer.toml` in the data folder: download addresses, retries, retention and other options."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import Field, field_validator

from am_engine.rules.scenario import DEFAULT_HALF_WIDTH_DEG, Countries, Level, Settings
from am_engine.rules.toml_file import read_toml, validated
from ingest.download.rate_limit import RateLimit, RetryPolicy
from ingest.download.remotes import COMPANIONS, REMOTES, Remote
from ingest.readers.common.fcc_layouts import LAYOUTS
from warehouse.datapackage import DEFAULT_LICENSE

FILE_NAME = "daytimer.toml"
Positive = Annotated[float, Field(gt=0, le=86_400)]


class DownloadSettings(Settings):
    """`[download]`: the retry limits and timeouts for downloads."""

    attempts: Annotated[int, Field(ge=1, le=20)] = RetryPolicy.attempts
    timeout_s: Positive = RetryPolicy.timeout_s
    first_wait_s: Positive = RetryPolicy.first_wait_s
    longest_wait_s: Positive = RetryPolicy.longest_wait_s
    longest_transfer_s: Positive = RetryPolicy.longest_transfer_s


class RefreshSettings(Settings):
    """`[refresh]`: how many snapshots to keep, when a source or a refresh is late, and how much the list may shrink."""

    keep_snapshots: Annotated[int, Field(ge=1)] = 14
    stale_after_days: Positive = 7
    overdue_after_hours: Positive = 36
    largest_drop_pct: Annotated[float, Field(ge=0, le=100)] = 5


class StationPageSettings(Settings):
    """`[station_pages]`: how fast AM Query's station pages are fetched, for how long, and how long they are kept."""

    interval_s: Annotated[float, Field(ge=0, le=60)] = RateLimit().interval_s
    budget_minutes: Annotated[float, Field(ge=0, le=10_000)] = RateLimit().budget_minutes
    keep_days: Positive | None = RateLimit().keep_days


class ServiceSettings(Settings):
    """`[service]`: what counts as service."""

    listenable_mv_m: Level = 0.5
    counts_first_adjacent: bool = True
    foreign_countries: Countries = "all"
    before_sunset_h: Annotated[float, Field(ge=0, le=2)] = 1.0
    modulation: Annotated[float, Field(ge=0.1, le=1)] = 0.3
    extra_noise_db: Annotated[float, Field(ge=-10, le=30)] = 0.0
    well_served: Annotated[int, Field(ge=2, le=10)] = 5


class ConductivitySettings(Settings):
    """`[conductivity]`: how far to either side a measured radial applies."""

    half_width_deg: Annotated[float, Field(ge=1, le=180)] = DEFAULT_HALF_WIDTH_DEG


class ExhibitSettings(Settings):
    """`[exhibits]`: the exhibits that each refresh regenerates."""

    watch: tuple[str, ...] = ()
    folder: str = "exhibits"
    filer: str | None = None
    keep_snapshots: bool = True


class SiteSettings(Settings):
    """`[site]`: whether each refresh rebuilds the public site, and the publishing terms of the site and the export."""

    renew: bool = False
    folder: str = "site"
    with_designs: bool = False
    with_own_tables: bool = False
    licence: str = DEFAULT_LICENSE


class NotifySettings(Settings):
    """`[notify]`: where to report a refresh that failed or is stale."""

    webhook: str = ""
    blocks: tuple[str, ...] = ()

    @field_validator("webhook")
    @classmethod
    def _is_an_address(cls, webhook: str) -> str:
        if webhook and not webhook.startswith(("http://", "https://")):
            raise ValueError("it must start with http:// or https://")
        return webhook

    @field_validator("blocks")
    @classmethod
    def _have_types(cls, blocks: tuple[str, ...]) -> tuple[str, ...]:
        if any(block.count("/") != 1 for block in blocks):
            raise ValueError(
                "each must be TYPE/NAME, as `prefect block ls` shows it, such as slack-webhook/radio"
            )
        return blocks

    @property
    def is_on(self) -> bool:
        return bool(self.webhook or self.blocks)


class UserSettings(Settings):
    """All of the settings in `daytimer.toml`."""

    addresses: dict[str, str] = Field(default_factory=dict)
    download: DownloadSettings = DownloadSettings()
    refresh: RefreshSettings = RefreshSettings()
    station_pages: StationPageSettings = StationPageSettings()
    service: ServiceSettings = ServiceSettings()
    conductivity: ConductivitySettings = ConductivitySettings()
    exhibits: ExhibitSettings = ExhibitSettings()
    site: SiteSettings = SiteSettings()
    notify: NotifySettings = NotifySettings()
    lms_columns: dict[str, dict[str, str]] = Field(default_factory=dict)

    @field_validator("addresses")
    @classmethod
    def _known_sources(cls, addresses: dict[str, str]) -> dict[str, str]:
        names = [*(remote.name for remote in REMOTES), *COMPANIONS]
        for name, address in addresses.items():
            if name not in names:
                raise ValueError(f"{name} must be one of {', '.join(names)}")
            schemes = ("ftp://",) if name == "cdbs_ftp" else ("http://", "https://")
            if address and not address.startswith(schemes):
                raise ValueError(f"{name} must start with {' or '.join(schemes)}, or be empty")
            if address and name == "station_pages" and "{facility_id}" not in address:
                raise ValueError("station_pages must contain {facility_id}")
        return addresses

    @field_validator("lms_columns")
    @classmethod
    def _known_columns(cls, tables: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for table, columns in tables.items():
            if f"lms_{table}" not in LAYOUTS:
                raise ValueError(f"{table} is not an LMS table that daytimer reads")
            known = LAYOUTS[f"lms_{table}"].columns
            if unknown := set(columns) - set(known):
                raise ValueError(f"{table} has no column {min(unknown)}; its columns are {', '.join(known)}")
        return tables

    def with_listenable(self, listenable_mv_m: float | None) -> "UserSettings":
        """Return the settings with the listenable level overridden, unless `listenable_mv_m` is None."""
        service = self.service.model_copy(update={"listenable_mv_m": listenable_mv_m})
        return self.model_copy(update={"service": service}) if listenable_mv_m else self

    def address_of(self, name: str) -> str:
        """Return a source's address, or an empty string if the source is disabled."""
        defaults = {remote.name: remote.address for remote in REMOTES}
        followers = COMPANIONS | {r.name: (r.follows, r.address) for r in REMOTES if r.follows}
        if name in followers:
            main, default = followers[name]
            return self.addresses.get(name, default if self.address_of(main) == defaults[main] else "")
        return self.addresses.get(name, defaults[name])

    def remotes(self) -> list[Remote]:
        """Return the sources that are downloaded as files."""
        ftp = {"cdbs": self.address_of("cdbs_ftp")}
        chosen = (
            replace(r, address=self.address_of(r.name), ftp_address=ftp.get(r.name, "")) for r in REMOTES
        )
        return [remote for remote in chosen if remote.address]

    def sources_in_use(self) -> list[str]:
        """Return the names of the sources that are enabled."""
        return [name for name in (*(r.name for r in REMOTES), "station_pages") if self.address_of(name)]


def load_settings(data_dir: Path) -> UserSettings:
    """Load a data folder's settings, or return the defaults if it has no settings file."""
    path = data_dir / FILE_NAME
    return validated(UserSettings, read_toml(path), path) if path.is_file() else UserSettings()


def load_notify_settings(data_dir: Path) -> NotifySettings:
    """Load only `[notify]`, so that a mistake in another section can itself be reported."""
    path = data_dir / FILE_NAME
    section = {"notify": read_toml(path).get("notify", {})} if path.is_file() else {}
    return validated(UserSettings, section, path).notify
