"""Specifies which sources and station pages a refresh downloads."""

from dataclasses import dataclass

from am_study.settings import UserSettings
from ingest.download.pages import SOURCE as PAGES
from ingest.download.remotes import STATION_SOURCES
from ingest.files import InputError


@dataclass(frozen=True)
class RefreshScope:
    """What a refresh downloads.

    Attributes
    ----------
    only : tuple of str
        The sources to use, by their names in `[addresses]`. If empty, every enabled source is used.
    stations : tuple of str
        Call signs or facility IDs. Only the station pages that affect these stations are fetched. If the request
        has `force`, pages that are already stored are fetched again.
    budget_minutes : float, optional
        The time limit for fetching station pages. It overrides the settings file.
    """

    only: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    budget_minutes: float | None = None

    def applied_to(self, settings: UserSettings) -> UserSettings:
        """Return the settings with every other source disabled. Raises InputError if the scope is invalid."""
        if self.budget_minutes is not None and not self.budget_minutes >= 0:
            raise InputError(
                f"the time for station pages must be 0 minutes or more, not {self.budget_minutes}"
            )
        in_use = settings.sources_in_use()
        if unknown := [name for name in self.only if name not in in_use]:
            raise InputError(f"--only {unknown[0]}: the sources that are enabled are {', '.join(in_use)}")
        if self.only and not set(self.only) & set(STATION_SOURCES):
            raise InputError(f"--only {self.only[0]} does not include a station list; add --only am_query")
        if self.stations and PAGES not in (self.only or in_use):
            raise InputError(f"--for needs the source {PAGES}, which is disabled")
        disabled = {name: "" for name in in_use if self.only and name not in self.only}
        # Set each address explicitly, since some defaults depend on the address of the station list.
        addresses = settings.addresses | {name: settings.address_of(name) for name in in_use} | disabled
        budget = {} if self.budget_minutes is None else {"budget_minutes": self.budget_minutes}
        page_settings = settings.station_pages.model_copy(update=budget)
        return settings.model_copy(update={"addresses": addresses, "station_pages": page_settings})
