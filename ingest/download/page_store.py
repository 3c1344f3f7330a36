"""The station pages fetched so far: a text file a facility, kept from one refresh to the next."""

import re
import zipfile
from collections.abc import Iterable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from ingest.files import files_in
from ingest.readers.station_page import PAGE_MARK, collected_pages

COLLECTION = "station_pages.zip"
_HEADING = re.compile(
    re.escape(PAGE_MARK) + r"\d+, (fetched|failed) (\d{4}-\d\d-\d\d), for list rows (\w+)\n"
)


class Held(NamedTuple):
    """When a facility's page was last asked for, and a hash of its rows in the list at the time."""

    day: date
    rows_key: str


class PageStore:
    """Each page is written whole or not at all, so a refresh that is killed loses one page at most."""

    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir / "station_pages"

    def _held(self, path: Path) -> Held | None:
        try:
            with path.open(encoding="utf-8") as file:
                heading = _HEADING.fullmatch(file.readline(200))
            return Held(date.fromisoformat(heading[2]), heading[3]) if heading else None
        except (OSError, ValueError):
            return None

    def page(self, facility_id: int) -> Held | None:
        """The facility's page, if one is kept."""
        return self._held(self.folder / f"{facility_id}.txt")

    def failure(self, facility_id: int) -> Held | None:
        """The last request for its page, if that failed."""
        return self._held(self.folder / f"{facility_id}.failed")

    def _write(self, name: str, facility_id: int, outcome: str, rows_key: str, text: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        heading = (
            f"{PAGE_MARK}{facility_id}, {outcome} {datetime.now(UTC):%Y-%m-%d}, for list rows {rows_key}"
        )
        # A page's own words may not pass for the start of another.
        lines = [heading, *filter(None, text.replace("===", "").splitlines()), ""]
        draft = self.folder / ".draft"
        draft.write_text("\n".join(lines), encoding="utf-8", newline="\n")
        draft.replace(self.folder / name)

    def keep(self, facility_id: int, rows_key: str, text: str) -> None:
        """Keep a page's text in place of any earlier one."""
        self._write(f"{facility_id}.txt", facility_id, "fetched", rows_key, text)
        (self.folder / f"{facility_id}.failed").unlink(missing_ok=True)

    def note_failure(self, facility_id: int, rows_key: str, cause: str) -> None:
        """Note that a page could not be had. An earlier one stays."""
        self._write(f"{facility_id}.failed", facility_id, "failed", rows_key, cause)

    def collect(self, facility_ids: Iterable[int], earlier: Path | None, target: Path) -> Path | None:
        """One zip of these facilities' pages, whose bytes depend on the pages alone. `earlier` fills any gaps."""
        fallback = {at: text for at, _, text in collected_pages(files_in(earlier)[0])} if earlier else {}
        pages = [
            (self.folder / f"{at}.txt").read_text(encoding="utf-8") if self.page(at) else fallback.get(at, "")
            for at in sorted(facility_ids)
        ]
        if not any(pages):
            return None
        target.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(target, "w") as archive:
            archive.writestr(zipfile.ZipInfo("station_pages.txt"), "".join(pages), zipfile.ZIP_DEFLATED)
        return target
