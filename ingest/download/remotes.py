"""The public sources, where they are, and what a good copy of each holds."""

from dataclasses import dataclass, replace
from datetime import date
from urllib.parse import parse_qsl, urlsplit

from ingest.readers.common.fcc_layouts import CDBS, LMS

_CENSUS = "https://www2.census.gov/geo/docs/reference/cenpop2020"
# In order of precedence.
SOURCES_OF_STATIONS = ("am_query", "lms", "cdbs")
# Two more addresses, each with the source that it goes with. Its default holds only while that source's does, so
# that settings which keep a refresh away from the FCC go on doing so.
COMPANIONS = {
    "station_pages": ("am_query", "https://transition.fcc.gov/fcc-bin/amq?list=0&facid={facility_id}"),
    "cdbs_ftp": ("cdbs", "ftp://ftp.fcc.gov/pub/Bureaus/MB/Databases/cdbs/{table}.zip"),
}


@dataclass(frozen=True)
class Remote:
    """In an address, `{table}` stands for each table in turn and `{date}` for MM-DD-YYYY."""

    name: str
    address: str
    file_name: str
    needs: tuple[str, ...]  # kinds of file, by the start of their names
    tables: tuple[str, ...] = ()
    optional_tables: tuple[str, ...] = ()
    changes_daily: bool = False
    has_stand_in: bool = False  # the run loses nothing without it
    link_pattern: str | None = None  # if the address gives a web page, the link on it to follow
    is_frozen: bool = False  # no copy is newer than another
    ftp_address: str = ""

    @property
    def is_default(self) -> bool:
        """Whether the address is the default one, whose data must be the whole country's."""
        return any(self.address == remote.address for remote in REMOTES)

    @property
    def asks_for_an_extract(self) -> bool:
        """Whether the address is an AM Query for part of the dial."""
        asked = dict(parse_qsl(urlsplit(self.address).query))
        return (asked.get("freq") or "530") not in ("530", "540") or (asked.get("fre2") or "1700") != "1700"

    def by_ftp(self) -> "Remote | None":
        """The same source at its FTP address, if it has one."""
        return replace(self, address=self.ftp_address, ftp_address="") if self.ftp_address else None

    def files(self, day: date) -> dict[str, str]:
        """Each file's name, and its address on that day."""
        address = self.address.replace("{date}", f"{day:%m-%d-%Y}")
        if "{table}" not in address:
            return {self.file_name: address}
        return {f"{table}.zip": address.replace("{table}", table) for table in self.tables}


REMOTES = (
    Remote(
        "am_query",
        "https://transition.fcc.gov/fcc-bin/amq?freq=530&fre2=1700&list=4&size=9",
        "am_query.txt",
        ("am_query",),
        changes_daily=True,
    ),
    Remote(
        "lms",
        "https://enterpriseefiling.fcc.gov/dataentry/api/download/dbfile/{date}/{table}.zip",
        "Current_LMS_Dump.zip",
        tuple(f"lms_{layout.table}" for layout in LMS[:4]),
        tuple(layout.table for layout in LMS),
        tuple(layout.table for layout in LMS[4:]),
        changes_daily=True,
    ),
    Remote(
        "cdbs",
        "https://transition.fcc.gov/ftp/Bureaus/MB/Databases/cdbs/{table}.zip",
        "all-cdbs-files.zip",
        tuple(f"cdbs_{layout.table}" for layout in CDBS[:6]),
        tuple(layout.table for layout in CDBS),
        tuple(layout.table for layout in CDBS[6:]),
        is_frozen=True,
    ),
    Remote(
        "m3",
        "",  # the FCC's host for it refuses scripts, and a copy is built in
        "m3.seq",
        ("m3",),
        has_stand_in=True,
        link_pattern=r"""href=["']([^"']*(?<![a-z0-9])m3(?:[-_.]?seq)?\.(?:seq(?:_?\.txt)?|zip))["']""",
    ),
    Remote(
        "census",
        f"{_CENSUS}/blkgrp/CenPop2020_Mean_BG.txt",
        "CenPop2020_Mean_BG.txt",
        ("census_block_groups",),
    ),
    Remote(
        "counties",
        f"{_CENSUS}/county/CenPop2020_Mean_CO.txt",
        "CenPop2020_Mean_CO.txt",
        ("census_counties",),
        has_stand_in=True,
    ),
)
