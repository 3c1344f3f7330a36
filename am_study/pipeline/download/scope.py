"""Which sources and station pages a refresh downloads."""

from dataclasses import dataclass

from am_study.settings import UserSettings
from ingest.download.pages import SOURCE as PAGES
from ingest.download.remotes import SOURCES_OF_STATIONS
from ingest.files import InputError


@dataclass(frozen=True)
class RefreshScope:
    """What a refresh downloads.

    Attributes
    ----------
    only : tuple of str
        The sources to use, by their names in `[addresses]`; all that are switched on, if empty.
    stations : tuple of str
        Call signs or facility ids. Only the station pages that bear on these are fetched; with the
        request's `force`, even those that are held.
    budget_minutes : float, optional
        How long to fetch station pages for, in place of the settings'.
    """

    only: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    budget_minutes: float | None = None

    def applied_to(self, settings: UserSettings) -> UserSettings:
        """The settings with every other source switched off. Raises InputError if the scope cannot be met."""
        if self.budget_minutes is not None and not self.budget_minutes >= 0:
            raise InputError(
                f"the time for station pages must be 0 minutes or more, not {self.budget_minutes}"
            )
        in_use = settings.sources_in_use()
        if unknown := [name for name in self.only if name not in in_use]:
            raise InputError(f"--only {unknown[0]}: the sources that are switched on are {', '.join(in_use)}")
        if self.only and not set(self.only) & set(SOURCES_OF_STATIONS):
            raise InputError(f"--only {self.only[0]} gives no list of stations; add --only am_query")
        if self.stations and PAGES not in (self.only or in_use):
            raise InputError(f"--for needs the source {PAGES}, which is switched off")
        off = {name: "" for name in in_use if self.only and name not in self.only}
        # Set outright, since the default address of the pages depends on that of the list.
        addresses = settings.addresses | {PAGES: settings.address_of(PAGES)} | off
        budget = {} if self.budget_minutes is None else {"budget_minutes": self.budget_minutes}
        pace = settings.station_pages.model_copy(update=budget)
        return settings.model_copy(update={"addresses": addresses, "station_pages": pace})
