"""The station pages fetched so far: a text file a facility, kept from one refresh to the next."""

import hashlib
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
    re.escape(PAGE_MARK)
    + r"\d+, (?P<outcome>fetched|failed) (?P<day>\d{4}-\d\d-\d\d), for list rows (?P<rows_key>\w+)"
    + r", checksum \w+"
)


class Held(NamedTuple):
    """When a facility's page was last asked for, a hash of its rows in the list at the time, and what came."""

    day: date
    rows_key: str
    text: str


def _filed(facility_id: int, outcome: str, held: Held) -> str:
    """The content of a page's file."""
    heading = f"{PAGE_MARK}{facility_id}, {outcome} {held.day}, for list rows {held.rows_key}"
    checksum = hashlib.sha256(f"{heading}\n{held.text}".encode()).hexdigest()[:16]
    return f"{heading}, checksum {checksum}\n{held.text}"


def as_kept(text: str) -> str:
    """A page's text without blank lines, and with no words that could pass for the start of another page."""
    return "".join(f"{line}\n" for line in text.replace("===", "").splitlines() if line)


def _is_users_file(path: Path) -> bool:
    """Whether a file lacks the heading that starts all of ours. One that a crash left empty or zeroed is ours."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return bool(content.strip(b"\0")) and not content.startswith(PAGE_MARK.encode())


class PageStore:
    """Each page is written whole or not at all, and one that is damaged since counts as none."""

    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir / "station_pages"

    def _path(self, facility_id: int, suffix: str) -> Path:
        """Where a facility's file is kept. If the user has a file of the usual name, ours goes beside it."""
        path = self.folder / f"{facility_id}.{suffix}"
        return self.folder / f"{facility_id}.daytimer.{suffix}" if _is_users_file(path) else path

    def _held(self, facility_id: int, suffix: str) -> Held | None:
        try:
            filed = self._path(facility_id, suffix).read_text(encoding="utf-8")
            first_line, _, text = filed.partition("\n")
            if not (heading := _HEADING.fullmatch(first_line)):
                return None
            held = Held(date.fromisoformat(heading["day"]), heading["rows_key"], text)
        except (OSError, ValueError):
            return None
        return held if filed == _filed(facility_id, heading["outcome"], held) else None

    def page(self, facility_id: int) -> Held | None:
        """The facility's page, if one is kept."""
        return self._held(facility_id, "txt")

    def failure(self, facility_id: int) -> Held | None:
        """The last request for its page, if that failed."""
        return self._held(facility_id, "failed")

    def _write(self, path: Path, content: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / ".daytimer-draft"
        draft.write_text(content, encoding="utf-8", newline="\n")
        draft.replace(path)

    def keep(self, facility_id: int, rows_key: str, text: str, day: date | None = None) -> None:
        """Keep a page's text in place of any earlier one. It is today's, unless a day is given."""
        held = Held(day or datetime.now(UTC).date(), rows_key, as_kept(text))
        self._write(self._path(facility_id, "txt"), _filed(facility_id, "fetched", held))

    def note_failure(self, facility_id: int, rows_key: str, cause: str) -> None:
        """Note that a page could not be had. An earlier one stays."""
        held = Held(datetime.now(UTC).date(), rows_key, as_kept(cause))
        self._write(self._path(facility_id, "failed"), _filed(facility_id, "failed", held))

    def forget_failure(self, facility_id: int) -> None:
        """Note that the page has come after all."""
        self._path(facility_id, "failed").unlink(missing_ok=True)

    def collect(self, facility_ids: Iterable[int], earlier: Path | None, target: Path) -> Path | None:
        """One zip of these facilities' pages, whose bytes depend on the pages alone. `earlier` fills any gaps."""
        fallback = {at: text for at, _, text in collected_pages(files_in(earlier)[0])} if earlier else {}
        pages = [
            _filed(at, "fetched", held) if (held := self.page(at)) else fallback.get(at, "")
            for at in sorted(facility_ids)
        ]
        if not any(pages):
            return None
        target.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(target, "w") as archive:
            archive.writestr(zipfile.ZipInfo("station_pages.txt"), "".join(pages), zipfile.ZIP_DEFLATED)
        return target
