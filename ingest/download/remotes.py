"""The public data sources: their addresses, and what a valid copy of each must contain."""

from dataclasses import dataclass, replace
from datetime import date
from urllib.parse import parse_qsl, urlsplit

from ingest.readers.common.fcc_layouts import CALL_SIGN_HISTORY, CDBS, LMS

_CENSUS = "https://www2.census.gov/geo/docs/reference/cenpop2020"
# In order of precedence.
STATION_SOURCES = ("am_query", "lms", "cdbs")
FM_SOURCE = "fm_query"
# Two more addresses, each with the source that it belongs to. Its default applies only while that source uses its own
# default address, so that settings that redirect a source away from the FCC also disable its companion.
COMPANIONS = {
    "station_pages": ("am_query", "https://transition.fcc.gov/fcc-bin/amq?list=0&facid={facility_id}"),
    "cdbs_ftp": ("cdbs", "ftp://ftp.fcc.gov/pub/Bureaus/MB/Databases/cdbs/{table}.zip"),
}


@dataclass(frozen=True)
class Remote:
    """A downloadable source. In an address, `{table}` is replaced by each table's name and `{date}` by MM-DD-YYYY."""

    name: str
    address: str
    file_name: str
    required_kinds: tuple[str, ...]  # Prefixes of the file kinds that a copy must contain.
    tables: tuple[str, ...] = ()
    optional_tables: tuple[str, ...] = ()
    changes_daily: bool = False
    has_fallback: bool = False  # Built-in data can replace it, so a failed download does not affect the run.
    link_pattern: str | None = None  # The link to follow, if the address returns a web page.
    is_frozen: bool = False  # The source is no longer updated, so any copy is current.
    ftp_address: str = ""
    follows: str | None = (
        None  # As for COMPANIONS, the default address applies only while this source's does.
    )

    @property
    def is_default(self) -> bool:
        """Whether the address is the default one, whose data must cover the whole country."""
        return any(self.address == remote.address for remote in REMOTES)

    @property
    def is_extract(self) -> bool:
        """Whether the address is an AM Query for only part of the band."""
        query = dict(parse_qsl(urlsplit(self.address).query))
        return (query.get("freq") or "530") not in ("530", "540") or (query.get("fre2") or "1700") != "1700"

    def by_ftp(self) -> "Remote | None":
        """Return this source with its FTP address, or None if it has none."""
        return replace(self, address=self.ftp_address, ftp_address="") if self.ftp_address else None

    def files(self, day: date) -> dict[str, str]:
        """Return each file's address on the given day, keyed by file name."""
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
        tuple(layout.table for layout in (*CDBS, CALL_SIGN_HISTORY)),
        tuple(layout.table for layout in (*CDBS[6:], CALL_SIGN_HISTORY)),
        is_frozen=True,
    ),
    Remote(
        FM_SOURCE,
        "https://transition.fcc.gov/fcc-bin/fmq?freq=87.9&fre2=107.9&list=4&size=9",
        "fm_query.txt",
        ("fm_query",),
        changes_daily=True,
        follows="am_query",
    ),
    Remote(
        "m3",
        "",  # The FCC's server blocks automated downloads of this file, and a copy is built in.
        "m3.seq",
        ("m3",),
        has_fallback=True,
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
        has_fallback=True,
    ),
)
