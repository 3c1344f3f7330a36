"""Makes one small request to a source, and checks that the answer is the start of what a refresh needs."""

import re
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from am_engine.decoding import decode
from ingest.download.errors import MissingFileError
from ingest.download.ftp import download_by_ftp
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import Remote
from ingest.download.server import DATED_FOLDERS_TRIED, fcc_today
from ingest.download.transfer import download_start
from ingest.files import InputError
from ingest.parsed_input import ParsedInput
from ingest.read import read_all
from ingest.recognize import find_sources
from ingest.reconcile.quarantine import check_bad_row_limits

SAMPLE_BYTES = 2**16
_ZIP_SIGNATURE = b"PK\x03\x04"
# The FCC builds the answer to a query before it sends any of it, so a probe asks for one channel.
_ONE_CHANNEL = {"am_query": "660", "fm_query": "93.9"}
_SMALLEST_CDBS_FILE = "am_augs.zip"


class UnexpectedContentError(Exception):
    """A server answered with something that daytimer cannot read."""

    def __init__(self, cause: str, content: bytes) -> None:
        super().__init__(cause)
        self.excerpt = decode(content[:3000])


def _narrowed(remote: Remote) -> Remote:
    address = urlsplit(remote.address)
    query = dict(parse_qsl(address.query))
    if remote.name not in _ONE_CHANNEL or "fre2" not in query:
        return remote
    channel = dict.fromkeys(("freq", "fre2"), _ONE_CHANNEL[remote.name])
    return replace(remote, address=address._replace(query=urlencode(query | channel)).geturl())


def first_bytes(remote: Remote, retry_policy: RetryPolicy) -> bytes:
    """Return the start of a source's first file. Like a refresh, this looks in earlier dated folders if it must."""
    days = [fcc_today() - timedelta(days_ago) for days_ago in range(DATED_FOLDERS_TRIED)]
    *newer, oldest = dict.fromkeys(next(iter(_narrowed(remote).files(day).values())) for day in days)
    for url in newer:
        try:
            content = download_start(url, SAMPLE_BYTES, retry_policy)
        except MissingFileError:
            continue
        # Early in the day, a dated folder can hold zips with nothing in them.
        if content.startswith(_ZIP_SIGNATURE) or not content.startswith(b"PK"):
            return content
    return download_start(oldest, SAMPLE_BYTES, retry_policy)


def first_bytes_by_ftp(remote: Remote, retry_policy: RetryPolicy) -> bytes:
    files = remote.files(fcc_today())
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, _SMALLEST_CDBS_FILE)
        download_by_ftp(files.get(_SMALLEST_CDBS_FILE) or next(iter(files.values())), target, retry_policy)
        return target.read_bytes()[:SAMPLE_BYTES]


def read_start(remote: Remote, content: bytes) -> ParsedInput | None:
    """Read the rows at the start of a source. Return None for a zip or a page that links to the data.

    Raises UnexpectedContentError if the content is anything else.
    """
    if content.startswith(_ZIP_SIGNATURE):
        return None
    if remote.link_pattern and re.search(remote.link_pattern, decode(content), re.I):
        return None
    if remote.tables:
        raise UnexpectedContentError("the server did not send a zip archive", content)
    whole_lines = content.rpartition(b"\n")[0] + b"\n" if len(content) >= SAMPLE_BYTES else content
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, remote.file_name)
        path.write_bytes(whole_lines)
        try:
            recognized = find_sources([path])
            if not any(
                source.kind.startswith(remote.required_kinds) for source in recognized.sources.values()
            ):
                raise InputError("the server sent a different kind of table")
            # A part of the map cannot be read without the rest.
            if remote.name == "m3":
                return None
            parsed = read_all(recognized)
            check_bad_row_limits(parsed.ledger)
        except InputError as error:
            raise UnexpectedContentError(str(error).replace(str(path), remote.file_name), content) from None
    return parsed
